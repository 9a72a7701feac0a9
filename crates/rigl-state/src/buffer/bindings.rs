//! The buffers that a context has bound, and the commands that work on them (2.9, 6.1.13).

use std::sync::Arc;

use parking_lot::Mutex;

use rigl_hal::copy_streamed;

use super::{Access, Buffer, BufferTarget, Store, Usage, Written, name_of, range_within};
use crate::{
    api::Api,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require, try_zeroed},
    gl,
    limits::MAX_BUFFER_BYTES,
    memory::{AddressSpace, Input, Output},
    names::Names,
    opaque::Opaque,
    persist_as,
    value::Value,
};
/// The buffer bound to each target.
#[derive(Clone, Debug, Default)]
pub struct BufferBindings([Option<Arc<Buffer>>; 6]);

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

    pub fn bound(&self, target: BufferTarget) -> GlResult<&Buffer> {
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
        let reused = store.bytes.len() == size && store.mapping.is_none();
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
            map_parameters: store.map_parameters,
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

    /// `glCopyBufferSubData`.
    pub fn copy(&self, targets: [BufferTarget; 2], offsets: [usize; 2], size: usize) -> GlResult {
        let (source, target) = (self.bound(targets[0])?, self.bound(targets[1])?);
        // Locking one buffer at a time takes a copy, but two threads cannot deadlock.
        let copy = {
            let bytes = source.read()?;
            let range = range_within(offsets[0], size, bytes.len())?;
            let mut copy = try_zeroed(size)?;
            copy.copy_from_slice(&bytes[range]);
            copy
        };
        let overlaps = std::ptr::eq(source, target) && offsets[0].abs_diff(offsets[1]) < size;
        require(!overlaps, GlError::value("the ranges overlap"))?;
        target
            .write(|length| range_within(offsets[1], size, length))?
            .copy_from_slice(&copy);
        Ok(())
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
            gl::BUFFER_MAPPED => store.mapping.is_some().into(),
            gl::BUFFER_ACCESS_FLAGS => Value::bits([store.mapping.map_or(0, |it| it.flags.bits())]),
            gl::BUFFER_MAP_OFFSET => store.mapping.map_or(0, |it| it.offset).into(),
            gl::BUFFER_MAP_LENGTH => store.mapping.map_or(0, |it| it.length).into(),
            gl::BUFFER_SERIALIZED_MODIFY_APPLE => store.map_parameters.is_serialized.into(),
            gl::BUFFER_FLUSHING_UNMAP_APPLE => store.map_parameters.flushes_at_unmap.into(),
            _ => return Err(UNKNOWN_PARAMETER),
        })
    }

    pub fn query(&self, pname: u32) -> Option<Value> {
        let target = match pname {
            gl::ARRAY_BUFFER_BINDING => BufferTarget::Array,
            gl::ELEMENT_ARRAY_BUFFER_BINDING => BufferTarget::ElementArray,
            gl::PIXEL_PACK_BUFFER_BINDING => BufferTarget::PixelPack,
            gl::PIXEL_UNPACK_BUFFER_BINDING => BufferTarget::PixelUnpack,
            gl::COPY_READ_BUFFER => BufferTarget::CopyRead,
            gl::COPY_WRITE_BUFFER => BufferTarget::CopyWrite,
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
            let all = [Array, ElementArray, PixelPack, PixelUnpack, CopyRead, CopyWrite];
            all.into_iter().filter_map(bound).collect()
        },
        |saved| {
            let mut bindings = Self::default();
            saved.into_iter().for_each(|(target, buffer)| bindings[target] = Some(buffer));
            Some(bindings)
        };
}
