//! Buffer objects (2.9).
//!
//! A buffer's bytes live on the CPU, because small draws copy their vertices into a batch, and a
//! draw's indices have to be scanned for their range. The renderer keeps a copy on the device for
//! large draws.

mod bindings;
mod deferred;
mod mapping;

use std::{
    any::Any,
    ops::Range,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

use parking_lot::{
    MappedRwLockReadGuard, MappedRwLockWriteGuard, Mutex, RwLock, RwLockReadGuard, RwLockWriteGuard,
};

pub use self::bindings::*;
use self::{
    deferred::DeferredWrites,
    mapping::{MapParameters, Mapping},
};
use crate::{
    error::{GlError, GlResult, require},
    gl_enum,
    limits::MAX_BUFFER_BYTES,
    names::Label,
    opaque::Opaque,
    persist::{Loaded, Node, Persist, Reader, Revision, SnapshotError, Writer, ensure, fields},
};

gl_enum!(pub enum BufferTarget "buffer target" {
    Array = ARRAY_BUFFER,
    ElementArray = ELEMENT_ARRAY_BUFFER,
    PixelPack = PIXEL_PACK_BUFFER,
    PixelUnpack = PIXEL_UNPACK_BUFFER,
    CopyRead = COPY_READ_BUFFER,
    CopyWrite = COPY_WRITE_BUFFER,
});

gl_enum!(#[derive(Default)] pub enum Usage "usage" {
    StreamDraw = STREAM_DRAW, StreamRead = STREAM_READ, StreamCopy = STREAM_COPY,
    #[default]
    StaticDraw = STATIC_DRAW, StaticRead = STATIC_READ, StaticCopy = STATIC_COPY,
    DynamicDraw = DYNAMIC_DRAW, DynamicRead = DYNAMIC_READ, DynamicCopy = DYNAMIC_COPY,
});

gl_enum!(#[derive(Default)] pub enum Access "access" {
    Read = READ_ONLY,
    Write = WRITE_ONLY,
    #[default]
    ReadWrite = READ_WRITE,
});

#[derive(Debug, Default)]
pub struct Store {
    pub bytes: Vec<u8>,
    pub usage: Usage,
    pub access: Access,
    /// The program holds the address of `bytes`, so nothing here may touch them.
    mapping: Option<Mapping>,
    map_parameters: MapParameters,
    /// They are finished before anything reads or writes `bytes`.
    deferred: DeferredWrites,
}

pub type BufferBytes<'a> = MappedRwLockReadGuard<'a, [u8]>;

const MAPPED: GlError = GlError::operation("the buffer is mapped");

fn range_within(offset: usize, size: usize, length: usize) -> GlResult<Range<usize>> {
    let end = offset.checked_add(size).filter(|&end| end <= length);
    Ok(offset..end.ok_or(GlError::value("the range ends past the buffer"))?)
}

/// The name of a bound buffer, or 0.
pub fn name_of(buffer: &Option<Arc<Buffer>>) -> u32 {
    buffer.as_ref().map_or(0, |buffer| buffer.name)
}

#[derive(Debug, Default)]
pub struct Buffer {
    pub name: u32,
    pub label: Label,
    store: RwLock<Store>,
    /// Locked after `store`, and valid while that is.
    renderer_side: Mutex<RendererSide>,
    stamp: Stamp,
}

/// Stands for a buffer's bytes as they are now. No other bytes of any buffer ever have the same.
#[derive(Debug)]
struct Stamp(AtomicU64);

impl Stamp {
    fn next() -> u64 {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        NEXT.fetch_add(1, Ordering::Relaxed)
    }

    fn renew(&self) {
        self.0.store(Self::next(), Ordering::Relaxed);
    }
}

impl Default for Stamp {
    fn default() -> Self {
        Self(Self::next().into())
    }
}

#[derive(Debug, Default)]
struct RendererSide {
    cache: Opaque,
    /// What the program has written since the renderer last looked.
    written: Option<Written>,
}

/// How a buffer's bytes have changed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Written {
    /// The buffer has kept its size and all bytes outside this range.
    Part(Range<usize>),
    All,
}

impl Buffer {
    /// A buffer with no name, for the front end's own data.
    pub fn anonymous(bytes: Vec<u8>) -> Self {
        Self {
            store: RwLock::new(Store {
                bytes,
                ..Store::default()
            }),
            ..Self::default()
        }
    }

    #[inline]
    pub fn read(&self) -> GlResult<BufferBytes<'_>> {
        // One draw may read a buffer through several arrays.
        let mut store = self.store.read_recursive();
        if !store.deferred.is_empty() {
            drop(store);
            // Holding a read lock keeps new writes from being deferred, so this thread has none.
            store = RwLockWriteGuard::downgrade(self.finished_store());
        }
        require(store.mapping.is_none(), MAPPED)?;
        Ok(RwLockReadGuard::map(store, |store| &store.bytes[..]))
    }

    /// Locks the store for writing, with all deferred writes done.
    fn finished_store(&self) -> RwLockWriteGuard<'_, Store> {
        let mut store = self.store.write();
        let Store {
            bytes, deferred, ..
        } = &mut *store;
        deferred.finish(bytes);
        store
    }

    /// Raises the error of a read, but does not wait for deferred writes.
    pub fn unmapped_size(&self) -> GlResult<usize> {
        let store = self.store.read_recursive();
        require(store.mapping.is_none(), MAPPED).map(|()| store.bytes.len())
    }

    /// As [`Self::write`], but `write` gets the range only when the bytes are next needed.
    /// `is_whole` says that it leaves none of them as they were.
    pub fn write_later(
        &self,
        range: impl FnOnce(usize) -> GlResult<Range<usize>>,
        is_whole: bool,
        write: impl FnOnce(&mut [u8]) -> GlResult + Send + Sync + 'static,
    ) -> GlResult {
        let Store {
            bytes,
            mapping,
            deferred,
            ..
        } = &mut *self.store.write();
        require(mapping.is_none(), MAPPED)?;
        let range = range(bytes.len())?;
        self.note_written(Written::Part(range.clone()));
        deferred.add(bytes, range, is_whole, Box::new(write));
        Ok(())
    }

    /// Locks the bytes for writing. `range` gets their length, and says which will change.
    pub fn write(
        &self,
        range: impl FnOnce(usize) -> GlResult<Range<usize>>,
    ) -> GlResult<MappedRwLockWriteGuard<'_, [u8]>> {
        let store = self.finished_store();
        require(store.mapping.is_none(), MAPPED)?;
        let range = range(store.bytes.len())?;
        self.note_written(Written::Part(range.clone()));
        Ok(RwLockWriteGuard::map(store, |store| {
            &mut store.bytes[range]
        }))
    }

    /// A number that changes whenever the bytes do or are mapped, and is never 0. With it a draw
    /// can use what it knows of the buffer without locking that. Between threads, GL itself asks
    /// the program to order a write and a draw.
    #[inline]
    pub fn stamp(&self) -> u64 {
        self.stamp.0.load(Ordering::Relaxed)
    }

    fn note_written(&self, now: Written) {
        self.stamp.renew();
        let written = &mut self.renderer_side.lock().written;
        *written = Some(match (written.take(), now) {
            (None, now) => now,
            (Some(Written::Part(a)), Written::Part(b)) => {
                Written::Part(a.start.min(b.start)..a.end.max(b.end))
            }
            _ => Written::All,
        });
    }

    /// Gives the renderer the bytes, what has changed in them since its last visit, and what it
    /// has made of them so far.
    #[inline]
    pub fn visit_cache<Cache: Any + Send + Sync + Default, T>(
        &self,
        visit: impl FnOnce(&[u8], Option<Written>, &mut Cache) -> GlResult<T>,
    ) -> GlResult<T> {
        let bytes = self.read()?;
        let RendererSide { cache, written } = &mut *self.renderer_side.lock();
        visit(&bytes, written.take(), cache.get_or_default())
    }
}

impl Persist for Buffer {
    const IS_OBJECT: bool = true;

    fn revision(&self) -> Option<Revision> {
        let is_mapped = self.store.read().mapping.is_some();
        (!is_mapped).then(|| Revision::new(self.stamp(), &self.label))
    }

    fn save(&self, writer: &mut Writer) -> Node {
        let Self {
            name,
            label,
            store: _,
            renderer_side: _,
            stamp: _,
        } = self;
        fields([
            ("name", name.save(writer)),
            ("label", label.save(writer)),
            ("store", self.finished_store().save(writer)),
        ])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let name = reader.field(node, "name")?;
        ensure(name != 0, "name")?;
        Ok(Self {
            name,
            label: reader.field(node, "label")?,
            store: RwLock::new(reader.field(node, "store")?),
            ..Self::default()
        })
    }
}

impl Persist for Store {
    fn save(&self, writer: &mut Writer) -> Node {
        let Self {
            bytes,
            usage,
            access,
            mapping,
            map_parameters,
            deferred: _,
        } = self;
        if mapping.is_some_and(|it| it.guest_copy.is_none()) {
            let reason = "a buffer is mapped into the host's memory, which no save state holds";
            return writer.fail(SnapshotError::Mismatch(reason));
        }
        fields([
            ("bytes", bytes.save(writer)),
            ("usage", usage.save(writer)),
            ("access", access.save(writer)),
            ("mapping", mapping.save(writer)),
            ("map_parameters", map_parameters.save(writer)),
        ])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let bytes: Vec<u8> = reader.field(node, "bytes")?;
        let mapping: Option<Mapping> = reader.field(node, "mapping")?;
        let fits = |it: Mapping| range_within(it.offset, it.length, bytes.len()).is_ok();
        ensure(mapping.is_none_or(fits), "mapping")?;
        ensure(bytes.len() <= MAX_BUFFER_BYTES, "bytes")?;
        let usage = reader.field(node, "usage")?;
        let access = reader.field(node, "access")?;
        Ok(Self {
            bytes,
            usage,
            access,
            mapping,
            map_parameters: reader.field(node, "map_parameters")?,
            deferred: DeferredWrites::default(),
        })
    }
}
