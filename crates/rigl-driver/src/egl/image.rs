//! EGL_KHR_image_base, with EGL_KHR_gl_texture_2D_image as its one source.

use khronos_egl::{self as egl, Boolean, Enum, Error, Int};
use rigl_front::{ShareError, SharedImage};

use super::{Attributes, Handle, call, create, require};

pub extern "C" fn create_image(
    display: Handle,
    context: Handle,
    target: Enum,
    texture: usize,
    attributes: Attributes,
) -> Handle {
    create(display, |display| {
        let record = (context != 0)
            .then(|| display.contexts.get(context).ok_or(Error::BadContext))
            .transpose()?;
        require(target as Int == egl::GL_TEXTURE_2D, Error::BadParameter)?;
        let (record, mut level) = (record.ok_or(Error::BadContext)?, 0);
        for (name, value) in attributes.pairs() {
            match name {
                egl::GL_TEXTURE_LEVEL => {
                    level = u32::try_from(value).map_err(|_| Error::BadMatch)?
                }
                // The contents are always preserved.
                egl::IMAGE_PRESERVED => {}
                _ => return Err(Error::BadParameter),
            }
        }
        let name = u32::try_from(texture).map_err(|_| Error::BadParameter)?;
        let image = SharedImage::of_texture(
            &display.system.device,
            record.context.share_group.objects(),
            name,
            level,
        );
        let image = image.map_err(|error| match error {
            ShareError::BadTexture => Error::BadParameter,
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
