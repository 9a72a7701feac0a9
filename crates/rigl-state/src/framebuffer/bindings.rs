//! The framebuffers that a context has bound.

use std::sync::Arc;

use super::{
    DrawableConfig, Framebuffer, FramebufferTarget, Incomplete, Renderbuffer, Selection,
    SharedImages, UNDEFINED,
};
use crate::{
    error::{GlError, GlResult, require},
    gl,
};

/// The two uses of a framebuffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Draw,
    Read,
}

/// What a context draws to and reads from. The pairs are by [`Role`].
#[derive(Default)]
pub struct Framebuffers {
    pub(super) drawables: [Option<DrawableConfig>; 2],
    /// Each stands in for a drawable while it is bound.
    pub(super) objects: [Option<Arc<Framebuffer>>; 2],
    pub(super) renderbuffer: Option<Arc<Renderbuffer>>,
    pub window_selection: Selection,
    pub(super) has_had_drawable: bool,
    /// A binding or the selection has changed since the last draw.
    pub(super) changed: bool,
}

impl Framebuffers {
    #[inline]
    pub fn object(&self, role: Role) -> Option<&Arc<Framebuffer>> {
        self.objects[role as usize].as_ref()
    }

    /// The config of the drawable that has a role, unless a framebuffer object stands in for it.
    pub fn window(&self, role: Role) -> Option<DrawableConfig> {
        self.drawables[role as usize].filter(|_| self.object(role).is_none())
    }

    /// Notes the context's drawables. Returns whether it now draws to one for the first time.
    pub fn set_drawables(&mut self, configs: [Option<DrawableConfig>; 2]) -> bool {
        self.drawables = configs;
        self.changed = true;
        let first = configs[Role::Draw as usize].filter(|_| !self.has_had_drawable);
        if let Some(config) = first {
            self.has_had_drawable = true;
            self.window_selection = Selection::of_window(config.double_buffered);
        }
        first.is_some()
    }

    #[inline]
    pub fn has_changed(&self) -> bool {
        self.changed
    }

    #[inline]
    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    /// As in EXT_framebuffer_object, the name need not have been generated.
    pub fn bind(&mut self, shared: &SharedImages, target: FramebufferTarget, name: u32) {
        let new = || Arc::new(Framebuffer::new(name, &shared.generation));
        let object = (name != 0)
            .then(|| Arc::clone(shared.framebuffers.lock().get_or_insert_with(name, new)));
        match target {
            FramebufferTarget::Both => self.objects.fill(object),
            _ => self.objects[target.role() as usize] = object,
        }
        self.changed = true;
    }

    pub fn delete(&mut self, shared: &SharedImages, names: &[u32]) {
        for &name in names {
            let Some(deleted) = shared.framebuffers.lock().remove(name) else {
                continue;
            };
            for binding in &mut self.objects {
                binding.take_if(|bound| Arc::ptr_eq(bound, &deleted));
            }
            self.changed = true;
        }
    }

    /// `glCheckFramebufferStatus`.
    pub fn status(&self, target: FramebufferTarget) -> u32 {
        let incomplete = match self.object(target.role()) {
            Some(object) => object.attachments().completeness().err(),
            None => self.window(target.role()).is_none().then_some(UNDEFINED),
        };
        incomplete.map_or(gl::FRAMEBUFFER_COMPLETE, |Incomplete(status, _)| status)
    }

    /// Checks `glDiscardFramebufferEXT`, and says whether it names the colour, depth and stencil.
    pub fn discarded(&self, target: u32, attachments: &[u32]) -> GlResult<[bool; 3]> {
        require(
            target == gl::FRAMEBUFFER,
            GlError::enumerant("no such framebuffer target"),
        )?;
        let known = match self.object(Role::Draw) {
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
        )?;
        Ok(known.map(|it| attachments.contains(&it)))
    }
}
