//! What differs from one draw buffer to the next (EXT_draw_buffers2), and ES's rules for several
//! (EXT_draw_buffers).

use rigl_hal::MAX_COLOR_TARGETS;

use super::State;
use crate::{
    api::Api,
    enables::Enables,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    fragment_ops::channel_flags,
    framebuffer::{ColorBufferName, Role, Selection},
    gl,
    value::Value,
};

pub fn draw_buffer_index(index: u32) -> GlResult<usize> {
    let index = Some(index as usize).filter(|&index| index < MAX_COLOR_TARGETS);
    index.ok_or(GlError::value("there are not so many draw buffers"))
}

impl State {
    fn blends(&self, draw_buffer: usize) -> bool {
        let is_exception = self.color_buffer.blend_exceptions >> draw_buffer & 1 != 0;
        self.enabled(Enables::BLEND) != is_exception
    }

    /// `FRONT_AND_BACK` is one draw buffer, but two of the device's targets.
    #[inline]
    fn by_target<T: Copy + PartialEq>(
        &self,
        by_draw_buffer: [T; MAX_COLOR_TARGETS],
    ) -> [T; MAX_COLOR_TARGETS] {
        let as_first = [by_draw_buffer[0]; _];
        let first_buffer = || self.framebuffers.selection(Role::Draw).colors(Role::Draw)[0];
        if by_draw_buffer == as_first || first_buffer() == ColorBufferName::BothSides {
            as_first
        } else {
            by_draw_buffer
        }
    }

    /// Whether blending is enabled, for each colour target.
    #[inline]
    pub fn blend_enables(&self) -> [bool; MAX_COLOR_TARGETS] {
        self.by_target(std::array::from_fn(|index| self.blends(index)))
    }

    /// For each colour target.
    #[inline]
    pub fn color_write_masks(&self) -> [u8; MAX_COLOR_TARGETS] {
        self.by_target(self.color_buffer.write_masks)
    }

    /// `glEnableIndexedEXT` and `glDisableIndexedEXT`.
    pub fn set_enabled_indexed(&mut self, capability: u32, index: u32, on: bool) -> GlResult {
        let was_on = self.is_enabled_indexed(capability, index)?;
        let toggled = u8::from(was_on != on) << index;
        let mut exceptions = self.color_buffer.blend_exceptions ^ toggled;
        // `BLEND` itself is that of the first draw buffer.
        if exceptions & 1 != 0 {
            self.enables.toggle(Enables::BLEND);
            exceptions ^= (1 << MAX_COLOR_TARGETS) - 1;
        }
        self.color_buffer.blend_exceptions = exceptions;
        Ok(())
    }

    pub fn is_enabled_indexed(&self, capability: u32, index: u32) -> GlResult<bool> {
        require(
            capability == gl::BLEND,
            GlError::enumerant("only blending is enabled by index"),
        )?;
        Ok(self.blends(draw_buffer_index(index)?))
    }

    pub fn get_indexed(&self, pname: u32, index: u32) -> GlResult<Value> {
        match pname {
            gl::BLEND => self.is_enabled_indexed(pname, index).map(Value::from),
            gl::COLOR_WRITEMASK => {
                let mask = self.color_buffer.write_masks[draw_buffer_index(index)?];
                Ok(channel_flags(mask))
            }
            _ => Err(UNKNOWN_PARAMETER),
        }
    }

    /// Comes before the array of `glDrawBuffers` is read. In ES, a surface takes exactly one entry.
    pub fn checked_draw_buffer_count(&self, count: i32) -> GlResult<i32> {
        let takes_any = self.api == Api::Gl || self.framebuffers.object(Role::Draw).is_some();
        let is_wrong = !takes_any && count != 1 && (0..=MAX_COLOR_TARGETS as i32).contains(&count);
        require(
            !is_wrong,
            GlError::operation("a surface has one draw buffer"),
        )
        .map(|()| count)
    }

    /// `glDrawBuffers`. In ES each buffer has one place in the list.
    pub fn draw_buffers(&mut self, names: [u32; MAX_COLOR_TARGETS]) -> GlResult {
        if self.api == Api::Gl {
            return self.framebuffers.draw_buffers(names);
        }
        let allowed = match self.framebuffers.object(Role::Draw) {
            Some(_) => std::array::from_fn(|index| gl::COLOR_ATTACHMENT0 + index as u32),
            None => Selection::only(gl::BACK).draw,
        };
        for (name, allowed) in names.into_iter().zip(allowed) {
            self.api.check_enum(name)?;
            ColorBufferName::from_gl(name)?;
            require(
                name == allowed || name == gl::NONE,
                GlError::operation("the buffer cannot have this place in the list"),
            )?;
        }
        match names[0] {
            gl::BACK => self.framebuffers.draw_to_window(),
            _ => self.framebuffers.draw_buffers(names),
        }
    }
}
