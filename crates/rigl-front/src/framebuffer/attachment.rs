//! Attaching images to framebuffer objects (ARB_framebuffer_object, 4.4.2).

use std::{ops::Range, sync::Arc};

use rigl_hal::{Gpu, MAX_COLOR_TARGETS};
use rigl_shader::TextureTarget;

use super::{
    FramebufferTarget, Surface,
    renderbuffer::{Renderbuffer, check_target},
};
use crate::{
    Context,
    decode::{GlEnum, decode, numbered},
    error::{GlError, GlResult, require},
    gl,
    texture::{Texture, format::InternalFormat},
};

/// The attachment points after those for colour.
pub(super) const DEPTH: usize = MAX_COLOR_TARGETS;
pub(super) const STENCIL: usize = DEPTH + 1;

/// The points that an enum names.
pub(super) fn points(attachment: u32) -> GlResult<Range<usize>> {
    match (attachment, numbered(attachment, gl::COLOR_ATTACHMENT0, 32)) {
        (gl::DEPTH_ATTACHMENT, _) => Ok(DEPTH..DEPTH + 1),
        (gl::STENCIL_ATTACHMENT, _) => Ok(STENCIL..STENCIL + 1),
        (gl::DEPTH_STENCIL_ATTACHMENT, _) => Ok(DEPTH..STENCIL + 1),
        (_, Some(color @ ..MAX_COLOR_TARGETS)) => Ok(color..color + 1),
        (_, Some(_)) => Err(GlError::operation(
            "there are not so many colour attachments",
        )),
        _ => Err(GlError::enumerant("no such attachment point")),
    }
}

/// What can be known of an attached image without the device.
#[derive(Clone, Copy, Debug)]
pub(super) struct Description {
    pub format: InternalFormat,
    pub size: [u32; 2],
    pub samples: u32,
}

impl Description {
    /// GL counts no samples in an image that is not multisampled.
    pub fn gl_samples(self) -> u32 {
        if self.samples > 1 { self.samples } else { 0 }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Attached {
    Renderbuffer(Arc<Renderbuffer>),
    Texture {
        texture: Arc<Texture>,
        level: u32,
        face: u32,
        slice: u32,
    },
}

impl PartialEq for Attached {
    fn eq(&self, other: &Self) -> bool {
        match other {
            Self::Renderbuffer(renderbuffer) => self.is_renderbuffer(renderbuffer),
            Self::Texture { texture, .. } => {
                self.is_texture(texture) && self.place() == other.place()
            }
        }
    }
}

impl Attached {
    pub fn is_texture(&self, other: &Arc<Texture>) -> bool {
        matches!(self, Self::Texture { texture, .. } if Arc::ptr_eq(texture, other))
    }

    pub(super) fn is_renderbuffer(&self, other: &Arc<Renderbuffer>) -> bool {
        matches!(self, Self::Renderbuffer(renderbuffer) if Arc::ptr_eq(renderbuffer, other))
    }

    fn place(&self) -> [u32; 3] {
        if let Self::Texture {
            level, face, slice, ..
        } = *self
        {
            [level, face, slice]
        } else {
            [0; 3]
        }
    }

    /// `None` if the image does not exist.
    pub(super) fn description(&self) -> Option<Description> {
        match self {
            Self::Renderbuffer(renderbuffer) => renderbuffer.storage.lock().as_ref().map(|it| it.0),
            Self::Texture {
                texture,
                level,
                face,
                slice,
            } => {
                let shape = texture
                    .shape(*level, *face)
                    .filter(|shape| *slice < shape.size[2])?;
                Some(Description {
                    format: shape.format,
                    size: [shape.size[0], shape.size[1]],
                    samples: 1,
                })
            }
        }
    }

    pub(super) fn scale(&self) -> u32 {
        let Self::Renderbuffer(renderbuffer) = self else {
            return 1;
        };
        renderbuffer
            .storage
            .lock()
            .as_ref()
            .and_then(|it| it.1.as_ref())
            .map_or(1, |it| it.scale)
    }

    pub(super) fn surface(&self, gpu: &Arc<dyn Gpu>) -> GlResult<Surface> {
        match self {
            Self::Renderbuffer(renderbuffer) => (renderbuffer.storage.lock().as_ref())
                .and_then(|(_, surface)| surface.clone())
                .ok_or(GlError::framebuffer("a renderbuffer has no storage")),
            Self::Texture {
                texture,
                level,
                face,
                slice,
            } => texture.surface(gpu, *level, *face, *slice),
        }
    }
}

impl Context {
    fn attach(
        &self,
        target: FramebufferTarget,
        attachment: u32,
        image: GlResult<Option<Attached>>,
    ) -> GlResult {
        let object = self.framebuffers.objects[target.role()].as_ref();
        let object = object.ok_or(GlError::operation("no framebuffer object is bound"))?;
        let (image, points) = (image?, points(attachment)?);
        self.edit_framebuffer(object).images[points].fill(image);
        Ok(())
    }

    pub(crate) fn framebuffer_renderbuffer(
        &mut self,
        target: FramebufferTarget,
        attachment: u32,
        renderbuffer_target: u32,
        name: u32,
    ) -> GlResult {
        check_target(renderbuffer_target)?;
        let found = self.shared.images.renderbuffers.lock().get(name).cloned();
        let image = found
            .map(Attached::Renderbuffer)
            .ok_or(GlError::operation("no such renderbuffer"));
        self.attach(target, attachment, (name != 0).then_some(image).transpose())
    }

    /// With the name 0, the arguments that describe the image are ignored.
    pub(crate) fn framebuffer_texture(
        &mut self,
        target: FramebufferTarget,
        attachment: u32,
        sides: usize,
        texture_target: u32,
        name: u32,
        level: i32,
        slice: i32,
    ) -> GlResult {
        let image = || {
            let texture = self
                .named_texture(name)
                .ok_or(GlError::operation("no such texture"))?;
            let named = self
                .image(sides, texture_target, 0)
                .map(|image| image.target);
            let is_target = TextureTarget::from_gl(texture_target).is_some();
            let named = match named {
                Ok(named) if named.texture == texture.target && !named.is_proxy => named,
                Err(unknown) if !is_target => return Err(unknown),
                _ => return Err(GlError::operation("the texture has another target")),
            };
            let (level, slice) = (self.texture_level(texture.target, level)?, decode(slice)?);
            let exists = slice < self.max_texture_size(TextureTarget::D3);
            require(exists, GlError::value("no texture has such a slice"))?;
            Ok(Attached::Texture {
                texture,
                level,
                face: named.face,
                slice,
            })
        };
        self.attach(target, attachment, (name != 0).then(image).transpose())
    }

    /// Detaches an object that is being deleted from the framebuffers that are bound.
    pub(crate) fn detach_everywhere(&self, is_deleted: impl Fn(&Attached) -> bool) {
        for object in self.framebuffers.objects.iter().flatten() {
            for image in &mut self.edit_framebuffer(object).images {
                image.take_if(|image| is_deleted(image));
            }
        }
    }
}
