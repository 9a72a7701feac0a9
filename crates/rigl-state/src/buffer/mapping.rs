//! Mapping a buffer, or a range of it, into the program's memory (2.9, ARB_map_buffer_range,
//! APPLE_flush_buffer_range).
//!
//! The program gets the bytes that rigl keeps on the CPU, so no mapping waits for the device. The
//! flags matter only for how much has to be uploaded afterwards.

use std::ops::Range;

use super::{Access, Buffer, MAPPED, Store, Written, range_within};
use crate::{
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    memory::{Address, AddressSpace},
    persist_as, record,
};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct MapFlags: u32 {
        const READ = gl::MAP_READ_BIT;
        const WRITE = gl::MAP_WRITE_BIT;
        const INVALIDATE_RANGE = gl::MAP_INVALIDATE_RANGE_BIT;
        const INVALIDATE_BUFFER = gl::MAP_INVALIDATE_BUFFER_BIT;
        const FLUSH_EXPLICIT = gl::MAP_FLUSH_EXPLICIT_BIT;
        const UNSYNCHRONIZED = gl::MAP_UNSYNCHRONIZED_BIT;
    }
}

impl MapFlags {
    /// The argument of `glMapBufferRange`.
    pub fn check(bits: u32) -> GlResult<Self> {
        let flags = Self::from_bits(bits).ok_or(GlError::value("no such bit of access"))?;
        let only_for_writing =
            Self::INVALIDATE_RANGE | Self::INVALIDATE_BUFFER | Self::UNSYNCHRONIZED;
        let is_consistent = flags.intersects(Self::READ | Self::WRITE)
            && !(flags.contains(Self::READ) && flags.intersects(only_for_writing))
            && (flags.contains(Self::WRITE) || !flags.contains(Self::FLUSH_EXPLICIT));
        require(
            is_consistent,
            GlError::operation("the bits of access contradict each other"),
        )?;
        Ok(flags)
    }

    fn of(access: Access) -> Self {
        match access {
            Access::Read => Self::READ,
            Access::Write => Self::WRITE,
            Access::ReadWrite => Self::READ | Self::WRITE,
        }
    }

    fn access(self) -> Access {
        match (self.contains(Self::READ), self.contains(Self::WRITE)) {
            (true, true) => Access::ReadWrite,
            (true, false) => Access::Read,
            (false, _) => Access::Write,
        }
    }

    fn writes_whole_range(self) -> bool {
        self.contains(Self::WRITE) && !self.contains(Self::FLUSH_EXPLICIT)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Mapping {
    pub offset: usize,
    pub length: usize,
    pub flags: MapFlags,
    /// The copy in a guest's heap that the program holds the address of instead.
    pub guest_copy: Option<Address>,
}

impl Mapping {
    fn range(self) -> Range<usize> {
        self.offset..self.offset + self.length
    }
}

/// APPLE_flush_buffer_range's parameters.
#[derive(Clone, Copy, Debug)]
pub struct MapParameters {
    pub is_serialized: bool,
    pub flushes_at_unmap: bool,
}

impl Default for MapParameters {
    fn default() -> Self {
        Self {
            is_serialized: true,
            flushes_at_unmap: true,
        }
    }
}

const NOT_MAPPED: GlError = GlError::operation("the buffer is not mapped");

impl Buffer {
    /// `glMapBuffer`.
    pub fn map(&self, memory: &AddressSpace, access: Access) -> GlResult<Address> {
        let mut store = self.finished_store();
        let mut flags = MapFlags::of(access);
        let is_explicit = access != Access::Read && !store.map_parameters.flushes_at_unmap;
        flags.set(MapFlags::FLUSH_EXPLICIT, is_explicit);
        let whole = 0..store.bytes.len();
        self.begin_mapping(&mut store, memory, whole, flags)
    }

    pub fn map_range(
        &self,
        memory: &AddressSpace,
        offset: usize,
        length: usize,
        access: u32,
    ) -> GlResult<Address> {
        let mut store = self.finished_store();
        let range = range_within(offset, length, store.bytes.len())?;
        let flags = MapFlags::check(access)?;
        require(length > 0, GlError::operation("the range is empty"))?;
        self.begin_mapping(&mut store, memory, range, flags)
    }

    fn begin_mapping(
        &self,
        store: &mut Store,
        memory: &AddressSpace,
        range: Range<usize>,
        flags: MapFlags,
    ) -> GlResult<Address> {
        require(store.mapping.is_none(), MAPPED)?;
        store.mapping = Some(Mapping {
            offset: range.start,
            length: range.len(),
            flags,
            guest_copy: memory.place(&store.bytes[range.clone()])?,
        });
        store.access = flags.access();
        match flags.writes_whole_range() {
            true if range.len() == store.bytes.len() => self.note_written(Written::All),
            true => self.note_written(Written::Part(range)),
            false => self.stamp.renew(),
        }
        Ok(store.mapped_address())
    }

    /// The offset counts from the start of the mapping. APPLE's command does not ask that the
    /// mapping be one that is flushed explicitly.
    pub fn flush_mapped_range(
        &self,
        memory: &AddressSpace,
        offset: usize,
        length: usize,
        must_be_explicit: bool,
    ) -> GlResult {
        let mut store = self.store.write();
        let mapping = store.mapping.ok_or(NOT_MAPPED)?;
        let is_explicit = mapping.flags.contains(MapFlags::FLUSH_EXPLICIT);
        require(
            is_explicit || !must_be_explicit,
            GlError::operation("the mapping is not flushed explicitly"),
        )?;
        range_within(offset, length, mapping.length)?;
        if is_explicit && length > 0 {
            let range = mapping.offset + offset..mapping.offset + offset + length;
            if let Some(copy) = mapping.guest_copy {
                memory.read_bytes(copy.offset(offset), &mut store.bytes[range.clone()])?;
            }
            self.note_written(Written::Part(range));
        }
        Ok(())
    }

    /// False means that the contents are lost, because a guest's copy can no longer be read.
    pub fn unmap(&self, memory: &AddressSpace) -> GlResult<bool> {
        let mut store = self.store.write();
        let mapping = store.mapping.ok_or(NOT_MAPPED)?;
        let written = mapping
            .guest_copy
            .filter(|_| mapping.flags.writes_whole_range());
        let bytes = &mut store.bytes[mapping.range()];
        let is_intact = written.is_none_or(|copy| memory.read_bytes(copy, bytes).is_ok());
        store.end_mapping(memory);
        Ok(is_intact)
    }

    /// Ends a mapping, as deleting the buffer does.
    pub fn abandon_mapping(&self, memory: &AddressSpace) {
        self.store.write().end_mapping(memory);
    }

    /// `glGetBufferPointerv`.
    pub fn mapped_address(&self, pname: u32) -> GlResult<Address> {
        require(pname == gl::BUFFER_MAP_POINTER, UNKNOWN_PARAMETER)?;
        Ok(self.store.write().mapped_address())
    }

    /// `glBufferParameteriAPPLE`.
    pub fn set_map_parameter(&self, pname: u32, value: i32) -> GlResult {
        let parameters = &mut self.store.write().map_parameters;
        match pname {
            gl::BUFFER_SERIALIZED_MODIFY_APPLE => parameters.is_serialized = value != 0,
            gl::BUFFER_FLUSHING_UNMAP_APPLE => parameters.flushes_at_unmap = value != 0,
            _ => return Err(UNKNOWN_PARAMETER),
        }
        self.stamp.renew();
        Ok(())
    }
}

impl Store {
    fn mapped_address(&mut self) -> Address {
        let Some(mapping) = self.mapping else {
            return Address::NULL;
        };
        // Exposed, because the program writes through it.
        let own = Address(self.bytes.as_mut_ptr().expose_provenance() as u64);
        mapping.guest_copy.unwrap_or(own.offset(mapping.offset))
    }

    pub(super) fn end_mapping(&mut self, memory: &AddressSpace) {
        memory.release(self.mapping.take().and_then(|it| it.guest_copy));
    }
}

record! {
    Mapping { offset, length, flags, guest_copy if guest_copy.is_some() };
    MapParameters { is_serialized, flushes_at_unmap };
}

persist_as! {
    MapFlags as u32: |it| it.bits(), |bits| Self::check(bits).ok();
}
