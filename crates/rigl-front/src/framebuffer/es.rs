//! What iPhone programs do with framebuffers: APPLE_framebuffer_multisample and
//! EXT_discard_framebuffer.

use rigl_hal::{Aspect, Filter};

use super::{DRAW, READ};
use crate::{
    Context,
    error::{GlError, GlResult, require},
    gl,
};

impl Context {
    pub(crate) fn resolve_multisample_framebuffer(&mut self) -> GlResult {
        let (source, target) = (self.buffers(READ)?, self.buffers(DRAW)?);
        source
            .surface(Aspect::Color)
            .and(target.surface(Aspect::Color))?;
        let fits = source.samples > 1 && target.samples == 1 && source.size == target.size;
        require(
            fits,
            GlError::operation("the target is not a single-sampled twin of the source"),
        )?;
        let whole = [0, 0, source.size[0] as i32, source.size[1] as i32];
        self.blit_framebuffer(whole, whole, gl::COLOR_BUFFER_BIT, Filter::Nearest)
    }

    /// The contents become undefined, so they may as well stay.
    pub(crate) fn discard_framebuffer(&self, target: u32, attachments: &[u32]) -> GlResult {
        require(
            target == gl::FRAMEBUFFER,
            GlError::enumerant("no such framebuffer target"),
        )?;
        let known = match self.framebuffers.objects[DRAW] {
            None => [gl::COLOR_EXT, gl::DEPTH_EXT, gl::STENCIL_EXT],
            Some(_) => [
                gl::COLOR_ATTACHMENT0,
                gl::DEPTH_ATTACHMENT,
                gl::STENCIL_ATTACHMENT,
            ],
        };
        require(
            attachments.iter().all(|it| known.contains(it)),
            GlError::enumerant("no such attachment"),
        )
    }
}
