//! Buffer objects (2.9). Their bytes live on the CPU; `derived` keeps what draws make of them.

mod commands;
pub(crate) mod derived;

use std::sync::Arc;

use parking_lot::{
    MappedRwLockReadGuard, MappedRwLockWriteGuard, Mutex, RwLock, RwLockReadGuard, RwLockWriteGuard,
};

use crate::{
    Address,
    debug::Label,
    decode::gl_enum,
    error::{GlError, GlResult, require},
};

gl_enum!(pub(crate) enum BufferTarget "buffer target" {
    Array = ARRAY_BUFFER,
    ElementArray = ELEMENT_ARRAY_BUFFER,
    PixelPack = PIXEL_PACK_BUFFER,
    PixelUnpack = PIXEL_UNPACK_BUFFER,
});
gl_enum!(#[derive(Default)] pub(crate) enum Usage "usage" {
    StreamDraw = STREAM_DRAW, StreamRead = STREAM_READ, StreamCopy = STREAM_COPY,
    #[default]
    StaticDraw = STATIC_DRAW, StaticRead = STATIC_READ, StaticCopy = STATIC_COPY,
    DynamicDraw = DYNAMIC_DRAW, DynamicRead = DYNAMIC_READ, DynamicCopy = DYNAMIC_COPY,
});
gl_enum!(#[derive(Default)] pub(crate) enum Access "access" {
    Read = READ_ONLY,
    Write = WRITE_ONLY,
    #[default]
    ReadWrite = READ_WRITE,
});

/// The buffer bound to each target.
#[derive(Clone, Debug, Default)]
pub(crate) struct BufferBindings([Option<Arc<Buffer>>; 4]);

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

#[derive(Debug, Default)]
pub(crate) struct Buffer {
    pub name: u32,
    pub label: Label,
    pub store: RwLock<Store>,
    /// Locked after `store`, and valid while that is.
    pub derived: Mutex<derived::Derived>,
}

#[derive(Debug, Default)]
pub(crate) struct Store {
    pub bytes: Vec<u8>,
    pub usage: Usage,
    pub access: Access,
    /// The program holds the address of `bytes`, so nothing here may touch them.
    pub mapped: bool,
    /// The copy in a guest's heap that it holds the address of instead.
    pub guest_copy: Option<Address>,
}

pub(crate) type BufferBytes<'a> = MappedRwLockReadGuard<'a, [u8]>;

const MAPPED: GlError = GlError::operation("the buffer is mapped");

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
        let store = self.store.read_recursive();
        require(!store.mapped, MAPPED)?;
        Ok(RwLockReadGuard::map(store, |store| &store.bytes[..]))
    }

    pub fn write(&self) -> GlResult<MappedRwLockWriteGuard<'_, [u8]>> {
        let store = self.store.write();
        require(!store.mapped, MAPPED)?;
        self.derived.lock().invalidate();
        Ok(RwLockWriteGuard::map(store, |store| &mut store.bytes[..]))
    }
}

/// The name of a bound buffer, or 0.
pub(crate) fn name_of(buffer: &Option<Arc<Buffer>>) -> u32 {
    buffer.as_ref().map_or(0, |buffer| buffer.name)
}
