//! The buffers that a context has bound, and the commands that work on them (2.9, 6.1.13).

use std::{ops::Range, sync::Arc};

use parking_lot::Mutex;

use rigl_hal::copy_streamed;

use super::{Access, Buffer, BufferTarget, MAPPED, Store, Usage, Written, name_of};
use crate::{
    api::Api,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require, try_zeroed},
    gl,
    limits::MAX_BUFFER_BYTES,
    memory::{Address, AddressSpace, Input, Output},
    names::Names,
    opaque::Opaque,
    persist_as,
    value::Value,
};
/// The buffer bound to each target.
#[derive(Clone, Debug, Default)]
pub struct BufferBindings([Option<Arc<Buffer>>; 4]);

impl std::ops::Index<BufferTarget> for BufferBindings {
    type Output = Option<Arc<Buffer>>;

    fn index(&self, target: BufferTarget) -> &Self::Output {
        &self.0[target as usize]
    }
}

impl std::ops::IndexMut<BufferTarget> for BufferBindings {
    fn index_mut(&mut self, target: BufferTarget) -> &mut Self::Output {
        &mut self.0[target as usize]
    }
}

fn range_within(offset: usize, size: usize, length: usize) -> GlResult<Range<usize>> {
    let end = offset.checked_add(size).filter(|&end| end <= length);
    Ok(offset..end.ok_or(GlError::value("the range ends past the buffer"))?)
}

impl BufferBindings {
    pub fn bind(&mut self, buffers: &Mutex<Names<Arc<Buffer>>>, target: BufferTarget, name: u32) {
        let new = || {
            Arc::new(Buffer {
                name,
                ..Buffer::default()
            })
        };
        self[target] =
            (name != 0).then(|| Arc::clone(buffers.lock().get_or_insert_with(name, new)));
    }

    /// Binds a buffer from an attribute stack, unless it has been deleted since.
    pub fn restore(
        &mut self,
        buffers: &Names<Arc<Buffer>>,
        target: BufferTarget,
        saved: Option<Arc<Buffer>>,
    ) {
        let exists = |saved: &Arc<Buffer>| {
            buffers
                .get(saved.name)
                .is_some_and(|named| Arc::ptr_eq(named, saved))
        };
        self[target] = saved.filter(exists);
    }

    pub fn unbind(&mut self, deleted: &Arc<Buffer>) {
        for binding in &mut self.0 {
            binding.take_if(|bound| Arc::ptr_eq(bound, deleted));
        }
    }

    fn bound(&self, target: BufferTarget) -> GlResult<&Buffer> {
        self[target]
            .as_deref()
            .ok_or(GlError::operation("no buffer is bound"))
    }

    pub fn buffer_data(
        &self,
        memory: &AddressSpace,
        target: BufferTarget,
        size: usize,
        data: Input<'_, u8>,
        usage: Usage,
    ) -> GlResult {
        let buffer = self.bound(target)?;
        require(
            size <= MAX_BUFFER_BYTES,
            GlError::out_of_memory("a buffer is at most 2,000 MiB"),
        )?;
        let data = (!data.is_null())
            .then(|| data.read(memory, size))
            .transpose()?;
        let mut store = buffer.finished_store();
        // Streaming programs respecify a buffer at one size in every frame. The source may be
        // the buffer's own mapping, though.
        let reused = store.bytes.len() == size && !store.mapped;
        let mut bytes = if reused {
            std::mem::take(&mut store.bytes)
        } else {
            try_zeroed(size)?
        };
        if let Some(data) = data {
            copy_streamed(&mut bytes, &data);
        }
        store.end_mapping(memory);
        *store = Store {
            bytes,
            usage,
            ..Store::default()
        };
        buffer.note_written(Written::All);
        if size == 0 {
            // This is how programs free a buffer's memory, and no draw will come to notice.
            buffer.renderer_side.lock().cache = Opaque::default();
        }
        Ok(())
    }

    pub fn buffer_sub_data(
        &self,
        memory: &AddressSpace,
        target: BufferTarget,
        offset: usize,
        size: usize,
        data: Input<'_, u8>,
    ) -> GlResult {
        let mut bytes = self
            .bound(target)?
            .write(|length| range_within(offset, size, length))?;
        copy_streamed(&mut bytes, &data.read(memory, size)?);
        Ok(())
    }

    pub fn get_buffer_sub_data(
        &self,
        memory: &AddressSpace,
        target: BufferTarget,
        offset: usize,
        size: usize,
        data: Output<'_, u8>,
    ) -> GlResult {
        let bytes = self.bound(target)?.read()?;
        memory.write(data, &bytes[range_within(offset, size, bytes.len())?])
    }

    pub fn map_buffer(
        &self,
        memory: &AddressSpace,
        target: BufferTarget,
        access: Access,
    ) -> GlResult<Address> {
        let buffer = self.bound(target)?;
        let mut store = buffer.finished_store();
        require(!store.mapped, MAPPED)?;
        store.guest_copy = memory.place(&store.bytes)?;
        store.mapped = true;
        store.access = access;
        match access {
            Access::Read => buffer.stamp.renew(),
            _ => buffer.note_written(Written::All),
        }
        Ok(store.address())
    }

    /// False means that the contents are lost, because a guest's copy can no longer be read.
    pub fn unmap_buffer(&self, memory: &AddressSpace, target: BufferTarget) -> GlResult<bool> {
        let mut store = self.bound(target)?.store.write();
        require(store.mapped, GlError::operation("the buffer is not mapped"))?;
        let written = store.guest_copy.filter(|_| store.access != Access::Read);
        let is_intact =
            written.is_none_or(|copy| memory.read_bytes(copy, &mut store.bytes).is_ok());
        store.end_mapping(memory);
        Ok(is_intact)
    }

    pub fn get_buffer_parameter(
        &self,
        api: Api,
        target: BufferTarget,
        pname: u32,
    ) -> GlResult<Value> {
        let store = self.bound(target)?.store.read();
        Ok(match pname {
            gl::BUFFER_SIZE => store.bytes.len().into(),
            gl::BUFFER_USAGE => store.usage.into(),
            gl::BUFFER_ACCESS if api != Api::Gl => Access::Write.into(),
            gl::BUFFER_ACCESS => store.access.into(),
            gl::BUFFER_MAPPED => store.mapped.into(),
            _ => return Err(UNKNOWN_PARAMETER),
        })
    }

    pub fn get_buffer_pointer(&self, target: BufferTarget, pname: u32) -> GlResult<Address> {
        require(pname == gl::BUFFER_MAP_POINTER, UNKNOWN_PARAMETER)?;
        let mut store = self.bound(target)?.store.write();
        Ok(if store.mapped {
            store.address()
        } else {
            Address::NULL
        })
    }

    pub fn query(&self, pname: u32) -> Option<Value> {
        let target = match pname {
            gl::ARRAY_BUFFER_BINDING => BufferTarget::Array,
            gl::ELEMENT_ARRAY_BUFFER_BINDING => BufferTarget::ElementArray,
            gl::PIXEL_PACK_BUFFER_BINDING => BufferTarget::PixelPack,
            gl::PIXEL_UNPACK_BUFFER_BINDING => BufferTarget::PixelUnpack,
            _ => return None,
        };
        Some(name_of(&self[target]).into())
    }
}

persist_as! {
    BufferBindings as Vec<(BufferTarget, Arc<Buffer>)>:
        |it| {
            use BufferTarget::*;
            let bound = |target| Some((target, it[target].clone()?));
            [Array, ElementArray, PixelPack, PixelUnpack].into_iter().filter_map(bound).collect()
        },
        |saved| {
            let mut bindings = Self::default();
            saved.into_iter().for_each(|(target, buffer)| bindings[target] = Some(buffer));
            Some(bindings)
        };
}
