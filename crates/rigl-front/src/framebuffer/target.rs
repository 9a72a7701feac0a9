//! The images that draws write and that reads come from.

use std::sync::Arc;

use arrayvec::ArrayVec;
use rigl_hal::{Aspect, MAX_COLOR_TARGETS, Rect, Targets};

use super::{
    DRAW, Drawable, READ,
    object::UNDEFINED,
    surface::{Image, Surface, scaled},
};
use crate::{
    Context,
    error::{GlError, GlResult, require},
};

/// The selected images of a complete framebuffer.
#[derive(Clone, Debug)]
pub(crate) struct Buffers {
    /// By draw buffer. For reading, the first is the read buffer.
    pub colors: [Option<Surface>; MAX_COLOR_TARGETS],
    pub depth: Option<Surface>,
    pub stencil: Option<Surface>,
    /// In the program's pixels.
    pub size: [u32; 2],
    pub samples: u32,
    pub scale: u32,
}

impl Buffers {
    pub(super) fn new(size: [u32; 2], samples: u32, scale: u32) -> Self {
        Self {
            colors: Default::default(),
            depth: None,
            stencil: None,
            size,
            samples,
            scale,
        }
    }

    /// The image that a read of this kind comes from.
    pub fn surface(&self, aspect: Aspect) -> GlResult<&Surface> {
        let (surface, reason) = match aspect {
            Aspect::Color => (&self.colors[0], "there is no colour buffer"),
            Aspect::Depth => (&self.depth, "there is no depth buffer"),
            Aspect::Stencil => (&self.stencil, "there is no stencil buffer"),
        };
        surface.as_ref().ok_or(GlError::operation(reason))
    }

    pub fn require(&self, aspects: &[Aspect]) -> GlResult {
        aspects
            .iter()
            .try_for_each(|&aspect| self.surface(aspect).map(drop))
    }

    /// The images that a write of this kind goes to.
    pub(super) fn surfaces(&self, aspect: Aspect) -> impl Iterator<Item = &Surface> {
        let slots = match aspect {
            Aspect::Color => &self.colors[..],
            Aspect::Depth => std::slice::from_ref(&self.depth),
            Aspect::Stencil => std::slice::from_ref(&self.stencil),
        };
        slots.iter().flatten()
    }

    pub(super) fn only(surface: &Surface, aspect: Aspect) -> Self {
        let mut buffers = Self::new(surface.size, surface.samples, surface.scale);
        *match aspect {
            Aspect::Color => &mut buffers.colors[0],
            Aspect::Depth => &mut buffers.depth,
            Aspect::Stencil => &mut buffers.stencil,
        } = Some(surface.clone());
        buffers
    }

    pub(super) fn target(&self) -> DrawTarget {
        let depth_stencil = self.depth.as_ref().or(self.stencil.as_ref());
        let surfaces = self.colors.iter().flatten().chain(depth_stencil);
        let colors = self.colors.each_ref().map(Option::as_ref);
        DrawTarget {
            targets: Targets {
                colors: colors.map(|color| color.map(Surface::attachment)),
                depth_stencil: depth_stencil.map(Surface::attachment),
                size: self.size.map(|side| side * self.scale),
            },
            scale: self.scale,
            samples: self.samples,
            color_masks: colors.map(|color| color.map_or(0, |it| it.format.channels())),
            has_depth: self.depth.is_some(),
            has_stencil: self.stencil.is_some(),
            images: surfaces.map(|surface| surface.image.clone()).collect(),
        }
    }
}

/// The draw framebuffer, as a draw needs it.
#[derive(Clone, Debug)]
pub(crate) struct DrawTarget {
    pub targets: Targets,
    /// The texels for each of the program's pixels, each way.
    pub scale: u32,
    /// At least 1.
    pub samples: u32,
    /// The channels that each target really has. The others hold nothing that means anything.
    pub color_masks: [u8; MAX_COLOR_TARGETS],
    pub has_depth: bool,
    pub has_stencil: bool,
    /// Keeps the attachments alive.
    #[expect(dead_code)]
    pub images: ArrayVec<Image, { MAX_COLOR_TARGETS + 1 }>,
}

impl Context {
    /// The texels that the scissor test lets through, if any.
    pub(crate) fn scissored_texels(&self, target: &DrawTarget) -> Option<Rect> {
        let size = target.targets.size.map(|side| side / target.scale);
        self.scissored(size).map(|rect| scaled(rect, target.scale))
    }

    pub(crate) fn draw_target(&mut self) -> GlResult<DrawTarget> {
        match &self.framebuffers.redirection {
            Some(target) => Ok(target.clone()),
            None => Ok(self.draw_destination()?.target()),
        }
    }

    /// Whether [`Self::draw_target`] has to be called again.
    #[inline]
    pub(crate) fn take_target_changed(&mut self) -> bool {
        let generation = match self.window(DRAW) {
            Some(drawable) => drawable.generation(),
            None => self.shared.images.generation(),
        };
        let seen = std::mem::replace(&mut self.framebuffers.seen_generation, generation);
        std::mem::take(&mut self.framebuffers.changed) || seen != generation
    }

    /// The drawable that has a role, unless a framebuffer object stands in for it.
    #[inline]
    pub(super) fn window(&self, role: usize) -> Option<&Arc<Drawable>> {
        let framebuffers = &self.framebuffers;
        framebuffers.drawables[role]
            .as_ref()
            .filter(|_| framebuffers.objects[role].is_none())
    }

    pub(super) fn buffers(&mut self, role: usize) -> GlResult<Buffers> {
        if let Some(object) = self.framebuffers.objects[role].clone() {
            // An attached texture may have yet to move to the device.
            let gpu = self.gpu()?;
            return object
                .attachments
                .lock()
                .buffers(&gpu, &self.shared.images, role);
        }
        let drawable = self.framebuffers.drawables[role]
            .as_ref()
            .ok_or(UNDEFINED)?;
        drawable.buffers(self.framebuffers.window_selection.colors(role), role)
    }

    pub(crate) fn draw_destination(&mut self) -> GlResult<Buffers> {
        self.buffers(DRAW)
    }

    /// What pixels are read or copied from. Only a window's samples are resolved on the way.
    pub(crate) fn read_source(&mut self) -> GlResult<Buffers> {
        let source = self.buffers(READ)?;
        let is_readable = source.samples == 1 || self.window(READ).is_some();
        require(
            is_readable,
            GlError::operation("the read framebuffer is multisampled"),
        )?;
        Ok(source)
    }
}
