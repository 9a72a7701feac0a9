//! The commands of buffer objects (2.9, 6.1.13).

use std::{ops::Range, sync::Arc};

use super::{Access, Buffer, BufferTarget, MAPPED, Store, Usage};
use crate::{
    Address, Context, Input, Output,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require, try_zeroed},
    gl,
    limits::MAX_BUFFER_BYTES,
    value::Value,
};

fn range_within(offset: usize, size: usize, length: usize) -> GlResult<Range<usize>> {
    let end = offset.checked_add(size).filter(|&end| end <= length);
    Ok(offset..end.ok_or(GlError::value("the range ends past the buffer"))?)
}

impl Store {
    fn address(&mut self) -> Address {
        // Exposed, because the program writes through it.
        self.guest_copy
            .unwrap_or(Address(self.bytes.as_mut_ptr().expose_provenance() as u64))
    }
}

impl Context {
    fn bound_buffer(&self, target: BufferTarget) -> GlResult<&Buffer> {
        self.state.buffers[target]
            .as_deref()
            .ok_or(GlError::operation("no buffer is bound"))
    }

    pub(crate) fn bind_buffer(&mut self, target: BufferTarget, name: u32) -> GlResult {
        let new = || {
            Arc::new(Buffer {
                name,
                ..Buffer::default()
            })
        };
        self.state.buffers[target] = (name != 0)
            .then(|| Arc::clone(self.shared.buffers.lock().get_or_insert_with(name, new)));
        Ok(())
    }

    /// Binds a buffer from an attribute stack, unless it has been deleted since.
    pub(crate) fn restore_buffer_binding(
        &mut self,
        target: BufferTarget,
        saved: Option<Arc<Buffer>>,
    ) {
        let buffers = self.shared.buffers.lock();
        self.state.buffers[target] = saved.filter(|saved| {
            buffers
                .get(saved.name)
                .is_some_and(|it| Arc::ptr_eq(it, saved))
        });
    }

    pub(crate) fn delete_buffers(&mut self, names: &[u32]) -> GlResult {
        for &name in names {
            let Some(deleted) = self.shared.buffers.lock().remove(name) else {
                continue;
            };
            self.end_mapping(&mut deleted.store.write());
            for binding in &mut self.state.buffers.0 {
                binding.take_if(|bound| Arc::ptr_eq(bound, &deleted));
            }
            self.arrays_mut().unbind(&deleted);
        }
        Ok(())
    }

    pub(crate) fn buffer_data(
        &mut self,
        target: BufferTarget,
        size: usize,
        data: Input<'_, u8>,
        usage: Usage,
    ) -> GlResult {
        let buffer = self.bound_buffer(target)?;
        require(
            size <= MAX_BUFFER_BYTES,
            GlError::out_of_memory("a buffer is at most 1 GiB"),
        )?;
        let data = (!data.is_null())
            .then(|| data.read(&self.memory, size))
            .transpose()?;
        let mut store = buffer.store.write();
        // Streaming programs respecify a buffer at one size in every frame. The source may be
        // the buffer's own mapping, though.
        let reused = store.bytes.len() == size && !store.mapped;
        let mut bytes = if reused {
            std::mem::take(&mut store.bytes)
        } else {
            try_zeroed(size)?
        };
        if let Some(data) = data {
            bytes.copy_from_slice(&data);
        }
        self.end_mapping(&mut store);
        *store = Store {
            bytes,
            usage,
            ..Store::default()
        };
        buffer.derived.lock().invalidate();
        Ok(())
    }

    pub(crate) fn buffer_sub_data(
        &mut self,
        target: BufferTarget,
        offset: usize,
        size: usize,
        data: Input<'_, u8>,
    ) -> GlResult {
        let mut bytes = self.bound_buffer(target)?.write()?;
        let range = range_within(offset, size, bytes.len())?;
        bytes[range].copy_from_slice(&data.read(&self.memory, size)?);
        Ok(())
    }

    pub(crate) fn get_buffer_sub_data(
        &self,
        target: BufferTarget,
        offset: usize,
        size: usize,
        data: Output<'_, u8>,
    ) -> GlResult {
        let bytes = self.bound_buffer(target)?.read()?;
        self.write(data, &bytes[range_within(offset, size, bytes.len())?])
    }

    pub(crate) fn map_buffer(&mut self, target: BufferTarget, access: Access) -> GlResult<Address> {
        let buffer = self.bound_buffer(target)?;
        let mut store = buffer.store.write();
        require(!store.mapped, MAPPED)?;
        store.guest_copy = self.memory.place(&store.bytes)?;
        (store.mapped, store.access) = (true, access);
        if access != Access::Read {
            buffer.derived.lock().invalidate();
        }
        Ok(store.address())
    }

    fn end_mapping(&self, store: &mut Store) {
        store.mapped = false;
        self.memory.release(store.guest_copy.take());
    }

    /// False means that the contents are lost, because a guest's copy can no longer be read.
    pub(crate) fn unmap_buffer(&mut self, target: BufferTarget) -> GlResult<bool> {
        let mut store = self.bound_buffer(target)?.store.write();
        require(store.mapped, GlError::operation("the buffer is not mapped"))?;
        let written = store.guest_copy.filter(|_| store.access != Access::Read);
        let is_intact = written.is_none_or(|copy| self.memory.read(copy, &mut store.bytes).is_ok());
        self.end_mapping(&mut store);
        Ok(is_intact)
    }

    pub(crate) fn get_buffer_parameter(&self, target: BufferTarget, pname: u32) -> GlResult<Value> {
        let store = self.bound_buffer(target)?.store.read();
        Ok(match pname {
            gl::BUFFER_SIZE => store.bytes.len().into(),
            gl::BUFFER_USAGE => store.usage.into(),
            gl::BUFFER_ACCESS if self.api != crate::Api::Gl => Access::Write.into(),
            gl::BUFFER_ACCESS => store.access.into(),
            gl::BUFFER_MAPPED => store.mapped.into(),
            _ => return Err(UNKNOWN_PARAMETER),
        })
    }

    pub(crate) fn get_buffer_pointer(&self, target: BufferTarget, pname: u32) -> GlResult<Address> {
        require(pname == gl::BUFFER_MAP_POINTER, UNKNOWN_PARAMETER)?;
        let mut store = self.bound_buffer(target)?.store.write();
        Ok(if store.mapped {
            store.address()
        } else {
            Address::NULL
        })
    }
}
