//! Attaching images to framebuffer objects (ARB_framebuffer_object, 4.4.2).

use std::{ops::Range, sync::Arc};

use rigl_hal::{Capabilities, MAX_COLOR_TARGETS};
use rigl_shader::TextureTarget;

use super::{
    FramebufferTarget, Framebuffers, Renderbuffer, SharedImages, check_renderbuffer_target,
};
use crate::{
    decode::{GlEnum, decode, numbered},
    error::{GlError, GlResult, require},
    gl,
    pixel::ImageInfo,
    texture::{ImageName, Texture, max_texture_size, texture_level},
};

/// The attachment points after those for colour.
pub const DEPTH: usize = MAX_COLOR_TARGETS;

pub const STENCIL: usize = DEPTH + 1;

/// The points that an enum names.
pub fn points(attachment: u32) -> GlResult<Range<usize>> {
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

#[derive(Clone, Debug)]
pub enum Attached {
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

    pub fn is_renderbuffer(&self, other: &Arc<Renderbuffer>) -> bool {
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
    pub fn info(&self) -> Option<ImageInfo> {
        match self {
            Self::Renderbuffer(renderbuffer) => renderbuffer.info(),
            Self::Texture {
                texture,
                level,
                face,
                slice,
            } => {
                let shape = texture
                    .shape(*level, *face)
                    .filter(|shape| *slice < shape.size[2])?;
                Some(ImageInfo {
                    format: shape.format,
                    size: [shape.size[0], shape.size[1]],
                    samples: 1,
                })
            }
        }
    }
}

impl Framebuffers {
    fn attach(
        &self,
        target: FramebufferTarget,
        attachment: u32,
        image: GlResult<Option<Attached>>,
    ) -> GlResult {
        let object = self.object(target.role());
        let object = object.ok_or(GlError::operation("no framebuffer object is bound"))?;
        let image = image?;
        let points = points(attachment)?;
        object.edit().images[points].fill(image);
        Ok(())
    }

    pub fn attach_renderbuffer(
        &self,
        shared: &SharedImages,
        target: FramebufferTarget,
        attachment: u32,
        renderbuffer_target: u32,
        name: u32,
    ) -> GlResult {
        check_renderbuffer_target(renderbuffer_target)?;
        let found = shared.renderbuffer(name);
        let image = found
            .map(Attached::Renderbuffer)
            .ok_or(GlError::operation("no such renderbuffer"));
        self.attach(target, attachment, (name != 0).then_some(image).transpose())
    }

    /// With the name 0, the arguments that describe the image are ignored.
    pub fn attach_texture(
        &self,
        shared: &SharedImages,
        limits: &Capabilities,
        target: FramebufferTarget,
        attachment: u32,
        sides: usize,
        texture_target: u32,
        name: u32,
        level: i32,
        slice: i32,
    ) -> GlResult {
        let image = || {
            let texture = shared
                .texture(name)
                .ok_or(GlError::operation("no such texture"))?;
            let named =
                ImageName::decode(limits, sides, texture_target, 0).map(|image| image.target);
            let is_target = TextureTarget::from_gl(texture_target).is_some();
            let named = match named {
                Ok(named) if named.texture == texture.target && !named.is_proxy => named,
                Err(unknown) if !is_target => return Err(unknown),
                _ => return Err(GlError::operation("the texture has another target")),
            };
            let level = texture_level(limits, texture.target, level)?;
            let slice = decode(slice)?;
            let exists = slice < max_texture_size(limits, TextureTarget::D3);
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
    pub fn detach_everywhere(&self, is_deleted: impl Fn(&Attached) -> bool) {
        for object in self.objects.iter().flatten() {
            for image in &mut object.edit().images {
                image.take_if(|image| is_deleted(image));
            }
        }
    }
}
