//! EGL_KHR_image_base, with GL's 2D textures, cube maps and renderbuffers as its sources.

use khronos_egl::{self as egl, Boolean, Enum, Error, Int};
use rigl_front::{ShareError, SharedImage};

use super::{Attributes, Handle, call, create, require};
use crate::context::with_current;

enum Source {
    Texture { cube_face: Option<u32> },
    Renderbuffer,
}

impl Source {
    fn of(target: Enum) -> Result<Self, Error> {
        Ok(match target as Int {
            egl::GL_TEXTURE_2D => Self::Texture { cube_face: None },
            face @ egl::GL_TEXTURE_CUBE_MAP_POSITIVE_X..=egl::GL_TEXTURE_CUBE_MAP_NEGATIVE_Z => {
                Self::Texture {
                    cube_face: Some((face - egl::GL_TEXTURE_CUBE_MAP_POSITIVE_X) as u32),
                }
            }
            egl::GL_RENDERBUFFER => Self::Renderbuffer,
            _ => return Err(Error::BadParameter),
        })
    }
}

pub extern "C" fn create_image(
    display: Handle,
    context: Handle,
    target: Enum,
    name: usize,
    attributes: Attributes,
) -> Handle {
    create(display, |display| {
        let record = (context != 0)
            .then(|| display.contexts.get(context).ok_or(Error::BadContext))
            .transpose()?;
        let source = Source::of(target)?;
        let (record, mut level) = (record.ok_or(Error::BadContext)?, 0);
        for (attribute, value) in attributes.pairs() {
            match attribute {
                egl::GL_TEXTURE_LEVEL => level = value,
                // The contents are always preserved.
                egl::IMAGE_PRESERVED => {}
                _ => return Err(Error::BadParameter),
            }
        }
        let name = u32::try_from(name).map_err(|_| Error::BadParameter)?;
        let (device, share_group) = (&display.system.device, &record.context.share_group());
        // Sharing may move the image, which draws that are still in the batch would miss.
        with_current(|cx| cx.submit_draws("eglCreateImageKHR"));
        let image = match source {
            Source::Renderbuffer => {
                SharedImage::of_renderbuffer(device, share_group.objects(), name)
            }
            Source::Texture { cube_face } => {
                let is_pbuffer = display.surfaces.all().iter().any(|surface| {
                    let bound = surface.texture.lock();
                    bound
                        .as_ref()
                        .is_some_and(|it| it.is_image_of(share_group, name))
                });
                require(!is_pbuffer, Error::BadAccess)?;
                let level = u32::try_from(level).map_err(|_| Error::BadMatch)?;
                SharedImage::of_texture(device, share_group.objects(), name, level, cube_face)
            }
        };
        let image = image.map_err(|error| match error {
            ShareError::BadObject => Error::BadParameter,
            ShareError::BadLevel => Error::BadMatch,
            ShareError::AlreadyShared => Error::BadAccess,
            ShareError::OutOfMemory => Error::BadAlloc,
        })?;
        let handle = image.handle();
        display.images.lock().insert(handle, image);
        Ok(handle)
    })
}

pub extern "C" fn destroy_image(display: Handle, image: Handle) -> Boolean {
    call(display, |display| {
        display
            .images
            .lock()
            .remove(&image)
            .map(drop)
            .ok_or(Error::BadParameter)
    })
}
