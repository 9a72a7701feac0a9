//! The images that draws write and that reads come from.

use arrayvec::ArrayVec;
use rigl_hal::{Aspect, MAX_COLOR_TARGETS, Targets};

use super::{
    selection::ColorBuffer,
    surface::{Image, Surface},
};
use crate::{
    Context,
    error::{GlError, GlResult},
};

/// The selected images of a complete framebuffer.
#[derive(Clone, Debug)]
pub(crate) struct Buffers {
    /// By draw buffer. For reading, the first is the read buffer.
    pub colors: [Option<Surface>; MAX_COLOR_TARGETS],
    pub depth: Option<Surface>,
    pub stencil: Option<Surface>,
    pub size: [u32; 2],
    pub samples: u32,
}

impl Buffers {
    pub(super) fn new(size: [u32; 2], samples: u32) -> Self {
        Self { colors: Default::default(), depth: None, stencil: None, size, samples }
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

    pub(super) fn target(&self) -> DrawTarget {
        let depth_stencil = self.depth.as_ref().or(self.stencil.as_ref());
        let surfaces = self.colors.iter().flatten().chain(depth_stencil);
        let colors = self.colors.each_ref().map(Option::as_ref);
        DrawTarget {
            targets: Targets {
                colors: colors.map(|color| color.map(Surface::attachment)),
                depth_stencil: depth_stencil.map(Surface::attachment),
                size: self.size,
            },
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
    /// At least 1.
    pub samples: u32,
    /// The channels that each target really has. The others hold nothing that means anything.
    pub color_masks: [u8; MAX_COLOR_TARGETS],
    pub has_depth: bool,
    pub has_stencil: bool,
    /// Keeps the attachments alive.
    pub images: ArrayVec<Image, { MAX_COLOR_TARGETS + 1 }>,
}

const NO_DRAWABLE: GlError = GlError::framebuffer("the context has no drawable");

impl Context {
    pub(crate) fn draw_target(&mut self) -> GlResult<DrawTarget> {
        Ok(self.draw_destination()?.target())
    }

    /// Whether [`Self::draw_target`] has to be called again.
    #[inline]
    pub(crate) fn take_target_changed(&mut self) -> bool {
        let framebuffers = &mut self.framebuffers;
        let generation = framebuffers.drawables[0].as_ref().map_or(0, |it| it.generation());
        let seen = std::mem::replace(&mut framebuffers.seen_generation, generation);
        std::mem::take(&mut framebuffers.changed) || seen != generation
    }

    pub(crate) fn draw_destination(&mut self) -> GlResult<Buffers> {
        let selected = self.framebuffers.window_selection.draw;
        let colors = selected.map(|raw| ColorBuffer::from_gl(raw).unwrap_or(ColorBuffer::None));
        self.framebuffers.drawables[0].as_ref().ok_or(NO_DRAWABLE)?.buffers(&colors, true)
    }

    pub(crate) fn read_source(&mut self) -> GlResult<Buffers> {
        let color = ColorBuffer::from_gl(self.framebuffers.window_selection.read)?;
        self.framebuffers.drawables[1].as_ref().ok_or(NO_DRAWABLE)?.buffers(&[color], false)
    }
}
