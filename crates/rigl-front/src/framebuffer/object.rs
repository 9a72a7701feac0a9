//! Framebuffer objects and their completeness (ARB_framebuffer_object, 4.4.1 and 4.4.4).

use std::sync::Arc;

use parking_lot::{Mutex, MutexGuard};
use rigl_hal::{Aspect, Gpu};
use rigl_shader::BaseFormat;

use super::{
    Buffers, DRAW, READ, Renderbuffer, Selection, SharedImages,
    attachment::{Attached, DEPTH, Description, STENCIL},
    selection::ColorBuffer,
};
use crate::{
    Context,
    debug::Label,
    decode::gl_enum,
    error::{GlError, GlResult},
    gl,
    texture::format::Base,
};

gl_enum!(pub(crate) enum FramebufferTarget "framebuffer target" {
    Both = FRAMEBUFFER, Draw = DRAW_FRAMEBUFFER, Read = READ_FRAMEBUFFER,
});

impl FramebufferTarget {
    /// The binding that commands other than `glBindFramebuffer` mean.
    pub(super) fn role(self) -> usize {
        if self == Self::Read { READ } else { DRAW }
    }
}

#[derive(Debug)]
pub(crate) struct Framebuffer {
    pub name: u32,
    pub label: Label,
    pub(super) attachments: Mutex<Attachments>,
}

#[derive(Clone, Debug)]
pub(super) struct Attachments {
    /// The colour attachments, then depth and stencil.
    pub images: [Option<Attached>; STENCIL + 1],
    pub selection: Selection,
}

/// Why a framebuffer is incomplete: the status, and the reason for the log.
#[derive(Clone, Copy, Debug)]
pub(super) struct Incomplete(pub u32, pub &'static str);

pub(super) const UNDEFINED: Incomplete =
    Incomplete(gl::FRAMEBUFFER_UNDEFINED, "there is no drawable");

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

fn suits(point: usize, Description { format, size, .. }: Description) -> bool {
    let is_drawable = match point {
        DEPTH => format.has(Aspect::Depth),
        STENCIL => format.has(Aspect::Stencil),
        _ => matches!(format.base, Base::Color(_)) && format.compression.is_none(),
    };
    is_drawable && !size.contains(&0)
}

impl Attachments {
    fn color(&self, buffer: ColorBuffer) -> Option<&Attached> {
        if let ColorBuffer::Attachment(point) = buffer {
            self.images[point].as_ref()
        } else {
            None
        }
    }

    fn separate_pair(&self) -> Option<(&Renderbuffer, &Renderbuffer)> {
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
    fn completeness(&self) -> Result<([u32; 2], u32), Incomplete> {
        let mut common: Option<([u32; 2], u32)> = None;
        let (mut samples_agree, mut has_intensity) = (true, false);
        for (point, image) in self.images.iter().enumerate() {
            let Some(image) = image else { continue };
            let unfit = Incomplete(
                gl::FRAMEBUFFER_INCOMPLETE_ATTACHMENT,
                "an attached image is unfit",
            );
            let image = image
                .description()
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

        let (depth, stencil) = (&self.images[DEPTH], &self.images[STENCIL]);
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

    pub fn buffers(
        &self,
        gpu: &Arc<dyn Gpu>,
        shared: &SharedImages,
        role: usize,
    ) -> GlResult<Buffers> {
        let (size, samples) = self.completeness()?;
        // Textures are not scaled, so a renderbuffer that is drawn with one loses its scale.
        let scale = self
            .images
            .iter()
            .flatten()
            .map(Attached::scale)
            .min()
            .unwrap_or(1);
        for image in self
            .images
            .iter()
            .flatten()
            .filter(|image| image.scale() != scale)
        {
            if let Attached::Renderbuffer(renderbuffer) = image {
                renderbuffer.rescale(gpu, scale)?;
                shared.note_change();
            }
        }
        if let Some((depth, stencil)) = self.separate_pair()
            && depth.join(stencil, gpu)?
        {
            shared.note_change();
        }
        let surface = |image: Option<&Attached>| image.map(|image| image.surface(gpu)).transpose();
        let mut buffers = Buffers::new(size, samples, scale);
        for (slot, buffer) in buffers.colors.iter_mut().zip(self.selection.colors(role)) {
            *slot = surface(self.color(buffer))?;
        }
        buffers.depth = surface(self.images[DEPTH].as_ref())?;
        buffers.stencil = surface(self.images[STENCIL].as_ref())?;
        Ok(buffers)
    }
}

impl Context {
    pub(super) fn edit_framebuffer<'a>(
        &self,
        object: &'a Framebuffer,
    ) -> MutexGuard<'a, Attachments> {
        let attachments = object.attachments.lock();
        self.shared.images.note_change();
        attachments
    }

    /// As in EXT_framebuffer_object, the name need not have been generated.
    pub(crate) fn bind_framebuffer(&mut self, target: FramebufferTarget, name: u32) -> GlResult {
        let new = || {
            let selection = Selection::only(gl::COLOR_ATTACHMENT0);
            let attachments = Mutex::new(Attachments {
                images: Default::default(),
                selection,
            });
            Arc::new(Framebuffer {
                name,
                label: Label::default(),
                attachments,
            })
        };
        let mut names = self.shared.images.framebuffers.lock();
        let object = (name != 0).then(|| Arc::clone(names.get_or_insert_with(name, new)));
        let roles = match target {
            FramebufferTarget::Both => DRAW..=READ,
            _ => target.role()..=target.role(),
        };
        self.framebuffers.objects[roles].fill(object);
        self.framebuffers.changed = true;
        Ok(())
    }

    pub(crate) fn delete_framebuffers(&mut self, names: &[u32]) -> GlResult {
        for &name in names {
            let Some(deleted) = self.shared.images.framebuffers.lock().remove(name) else {
                continue;
            };
            for binding in &mut self.framebuffers.objects {
                binding.take_if(|bound| Arc::ptr_eq(bound, &deleted));
            }
            self.framebuffers.changed = true;
        }
        Ok(())
    }

    pub(crate) fn check_framebuffer_status(&self, target: FramebufferTarget) -> u32 {
        let incomplete = match &self.framebuffers.objects[target.role()] {
            Some(object) => object.attachments.lock().completeness().err(),
            None => self.framebuffers.drawables[target.role()]
                .is_none()
                .then_some(UNDEFINED),
        };
        incomplete.map_or(gl::FRAMEBUFFER_COMPLETE, |Incomplete(status, _)| status)
    }
}
