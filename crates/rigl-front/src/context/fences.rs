//! The commands of sync objects and fences.

use std::time::Duration;

use rigl_hal::Fence;
use rigl_state::{
    decode::size,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    memory::{Address, Output},
    value::Value,
};

use super::Context;

impl Context {
    /// Raises an error in place of returning it, for a command whose result is then not zero.
    pub(crate) fn or_raise<T>(&mut self, result: GlResult<T>, on_error: T) -> T {
        self.raise_failure(self.state.call, result)
            .unwrap_or(on_error)
    }

    /// Programs poll until this is true, so it is after an error.
    pub(crate) fn has_passed(&mut self, fence: GlResult<Fence>) -> bool {
        let result = fence.and_then(|fence| self.renderer.wait_for(fence, Duration::ZERO));
        self.or_raise(result, true)
    }

    pub(crate) fn finish_fence(&self, fence: Fence) -> GlResult {
        self.renderer.wait_for(fence, Duration::MAX).map(drop)
    }

    pub(crate) fn fence_sync(&mut self, condition: u32, flags: u32) -> GlResult<Address> {
        let syncs = &self.state.shared.syncs;
        syncs.create(condition, flags, || self.renderer.new_fence())
    }

    /// Looking at a fence starts the commands before it, whether or not the flag asks for that.
    pub(crate) fn client_wait_sync(
        &self,
        sync: Address,
        flags: u32,
        timeout: u64,
    ) -> GlResult<u32> {
        let fence = self.state.shared.syncs.get(sync)?.fence;
        require(
            flags & !gl::SYNC_FLUSH_COMMANDS_BIT == 0,
            GlError::value("no such flag"),
        )?;
        let passes_within = |nanoseconds| {
            self.renderer
                .wait_for(fence, Duration::from_nanos(nanoseconds))
        };
        Ok(if passes_within(0)? {
            gl::ALREADY_SIGNALED
        } else if timeout > 0 && passes_within(timeout)? {
            gl::CONDITION_SATISFIED
        } else {
            gl::TIMEOUT_EXPIRED
        })
    }

    /// All contexts' commands run in one order, so later ones already come after the fence.
    pub(crate) fn wait_sync(&self, sync: Address, flags: u32, timeout: u64) -> GlResult {
        self.state.shared.syncs.get(sync)?;
        require(
            flags == 0 && timeout == u64::MAX,
            GlError::value("the flags have to be 0, and the timeout TIMEOUT_IGNORED"),
        )
    }

    pub(crate) fn get_sync(
        &mut self,
        sync: Address,
        pname: u32,
        capacity: i32,
        length: Output<'_, i32>,
        values: Output<'_, i32>,
    ) -> GlResult {
        let fence = self.state.shared.syncs.get(sync)?.fence;
        let count = size(capacity)?.min(1);
        let value = match pname {
            gl::OBJECT_TYPE => gl::SYNC_FENCE,
            gl::SYNC_CONDITION => gl::SYNC_GPU_COMMANDS_COMPLETE,
            gl::SYNC_FLAGS => 0,
            gl::SYNC_STATUS if self.has_passed(Ok(fence)) => gl::SIGNALED,
            gl::SYNC_STATUS => gl::UNSIGNALED,
            _ => return Err(UNKNOWN_PARAMETER),
        };
        self.memory.write(values, &[value as i32][..count])?;
        self.memory.write_optional(length, &[count as i32])
    }

    pub(crate) fn set_fence(&mut self, name: u32, condition: u32) -> GlResult {
        require(
            condition == gl::ALL_COMPLETED_NV,
            GlError::enumerant("no such condition"),
        )?;
        self.state.fences.set(name, || self.renderer.new_fence())
    }

    pub(crate) fn get_fence(&mut self, name: u32, pname: u32) -> GlResult<Value> {
        let fence = self.state.fences.get(name)?;
        match pname {
            gl::FENCE_STATUS_NV => Ok(self.has_passed(Ok(fence)).into()),
            gl::FENCE_CONDITION_NV => Ok(Value::bits([gl::ALL_COMPLETED_NV])),
            _ => Err(UNKNOWN_PARAMETER),
        }
    }

    /// When an object of `glTestObjectAPPLE` is done with. Commands copy the program's texels and
    /// vertices before they return, so that is at once for all but fences.
    pub(crate) fn fence_of_object(&self, kind: u32, name: u32) -> GlResult<Fence> {
        let state = &self.state;
        let exists = match kind {
            gl::FENCE_APPLE => return state.fences.get_generated(name),
            gl::TEXTURE => name == 0 || state.shared.images.textures.lock().get(name).is_some(),
            gl::VERTEX_ARRAY => name == 0 || state.vertex_arrays.is_vertex_array(name),
            gl::DRAW_PIXELS_APPLE => true,
            _ => false,
        };
        require(exists, GlError::operation("no such object")).map(|()| Fence::default())
    }
}
