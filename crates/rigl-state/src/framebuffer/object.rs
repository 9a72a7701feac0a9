//! Framebuffer objects and their completeness (ARB_framebuffer_object, 4.4.1 and 4.4.4).

use std::{ops::Deref, sync::Arc};

use parking_lot::{Mutex, MutexGuard};
use rigl_hal::Aspect;
use rigl_shader::BaseFormat;

use super::{Attached, ColorBufferName, DEPTH, Renderbuffer, Role, STENCIL, Selection};
use crate::{
    error::GlError,
    gl, gl_enum,
    names::Label,
    pixel::{Base, ImageInfo},
    tracked::Generation,
};

gl_enum!(pub enum FramebufferTarget "framebuffer target" {
    Both = FRAMEBUFFER, Draw = DRAW_FRAMEBUFFER, Read = READ_FRAMEBUFFER,
});

impl FramebufferTarget {
    /// The binding that commands other than `glBindFramebuffer` mean.
    pub fn role(self) -> Role {
        if self == Self::Read {
            Role::Read
        } else {
            Role::Draw
        }
    }
}

#[derive(Debug)]
pub struct Framebuffer {
    pub name: u32,
    pub label: Label,
    pub(super) attachments: Mutex<Attachments>,
    pub(super) generation: Generation,
}

/// Why a framebuffer is incomplete: the status, and the reason for the log.
#[derive(Clone, Copy, Debug)]
pub struct Incomplete(pub u32, pub &'static str);

pub const UNDEFINED: Incomplete = Incomplete(gl::FRAMEBUFFER_UNDEFINED, "there is no drawable");

impl From<Incomplete> for GlError {
    fn from(Incomplete(_, reason): Incomplete) -> Self {
        Self::framebuffer(reason)
    }
}

fn check(condition: bool, status: u32, reason: &'static str) -> Result<(), Incomplete> {
    if condition {
        Ok(())
    } else {
        Err(Incomplete(status, reason))
    }
}

fn suits(point: usize, ImageInfo { format, size, .. }: ImageInfo) -> bool {
    let is_drawable = match point {
        DEPTH => format.has(Aspect::Depth),
        STENCIL => format.has(Aspect::Stencil),
        _ => {
            matches!(format.base, Base::Color(_))
                && format.compression.is_none()
                && !format.is_of_vendor()
        }
    };
    is_drawable && !size.contains(&0)
}

impl Framebuffer {
    pub fn new(name: u32, generation: &Generation) -> Self {
        let attachments = Attachments {
            images: Default::default(),
            selection: Selection::only(gl::COLOR_ATTACHMENT0),
        };
        Self {
            name,
            label: Label::default(),
            attachments: Mutex::new(attachments),
            generation: generation.clone(),
        }
    }

    /// Locks the framebuffer for reading.
    pub fn attachments(&self) -> impl Deref<Target = Attachments> {
        self.attachments.lock()
    }

    /// Locks the framebuffer for a change, which every context then notices.
    pub(super) fn edit(&self) -> MutexGuard<'_, Attachments> {
        let attachments = self.attachments.lock();
        self.generation.advance();
        attachments
    }
}

#[derive(Clone, Debug)]
pub struct Attachments {
    /// The colour attachments, then depth and stencil.
    pub images: [Option<Attached>; STENCIL + 1],
    pub selection: Selection,
}

impl Attachments {
    pub fn color(&self, buffer: ColorBufferName) -> Option<&Attached> {
        if let ColorBufferName::Attachment(point) = buffer {
            self.images[point].as_ref()
        } else {
            None
        }
    }

    /// Two renderbuffers that hold depth and stencil apart. The renderer joins them.
    pub fn separate_pair(&self) -> Option<(&Renderbuffer, &Renderbuffer)> {
        match &self.images[DEPTH..] {
            [
                Some(Attached::Renderbuffer(depth)),
                Some(Attached::Renderbuffer(stencil)),
            ] => (!Arc::ptr_eq(depth, stencil)).then_some((depth, stencil)),
            _ => None,
        }
    }

    /// The size that all images have at least, and their number of samples.
    ///
    /// A selected buffer need not have an image. GL 4.1 dropped that rule, and programs that
    /// draw only depth have come to depend on it.
    pub fn completeness(&self) -> Result<([u32; 2], u32), Incomplete> {
        let mut common: Option<([u32; 2], u32)> = None;
        let mut samples_agree = true;
        let mut has_intensity = false;
        for (point, image) in self.images.iter().enumerate() {
            let Some(image) = image else { continue };
            let unfit = Incomplete(
                gl::FRAMEBUFFER_INCOMPLETE_ATTACHMENT,
                "an attached image is unfit",
            );
            let image = image
                .info()
                .filter(|&image| suits(point, image))
                .ok_or(unfit)?;
            let (size, samples) = common.get_or_insert((image.size, image.samples));
            *size = [0, 1].map(|axis| size[axis].min(image.size[axis]));
            samples_agree &= *samples == image.samples;
            has_intensity |= image.format.base == Base::Color(BaseFormat::Intensity);
        }
        let missing = Incomplete(
            gl::FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT,
            "nothing is attached",
        );
        let common = common.ok_or(missing)?;
        check(
            samples_agree,
            gl::FRAMEBUFFER_INCOMPLETE_MULTISAMPLE,
            "the sample counts differ",
        )?;

        let depth = &self.images[DEPTH];
        let stencil = &self.images[STENCIL];
        let is_packed = depth.is_none() || stencil.is_none() || depth == stencil;
        let is_joinable = || {
            self.separate_pair()
                .is_some_and(|(depth, stencil)| depth.can_join(stencil))
        };
        check(
            is_packed || is_joinable(),
            gl::FRAMEBUFFER_UNSUPPORTED,
            "depth and stencil are separate images",
        )?;
        // Blending would have to find the target's alpha in red.
        check(
            !has_intensity,
            gl::FRAMEBUFFER_UNSUPPORTED,
            "an intensity image is attached",
        )?;
        Ok(common)
    }
}
