//! One image in several textures and renderbuffers, also across share groups
//! (EGL_KHR_gl_image, OES_EGL_image).

use std::sync::Arc;

use rigl_shader::TextureTarget;
use rigl_state::{
    error::{GlError, GlResult},
    memory::Address,
    opaque::Opaque,
    scale::Scale,
    shared::SharedObjects,
    texture::LevelShape,
};

use super::TextureOnDevice;
use crate::{
    device::Device,
    image::{LevelImage, Surface},
    transfer::rescaled,
};

/// Dropping it frees the handle. The siblings keep the image.
pub struct SharedImage {
    device: Arc<Device>,
    handle: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ShareError {
    #[error("the name is not that of an object that can be shared")]
    BadObject,
    #[error("the texture has no such level")]
    BadLevel,
    #[error("the image is shared already")]
    AlreadyShared,
    #[error("out of memory")]
    OutOfMemory,
}

impl SharedImage {
    /// A level of a 2D texture, or of this face of a cube map.
    pub fn of_texture(
        device: &Arc<Device>,
        objects: &SharedObjects,
        name: u32,
        level: u32,
        cube_face: Option<u32>,
    ) -> Result<Self, ShareError> {
        let (target, faces) = match cube_face {
            Some(_) => (TextureTarget::Cube, 6),
            None => (TextureTarget::D2, 1),
        };
        let face = cube_face.unwrap_or(0);
        let texture = objects
            .images
            .texture(name)
            .filter(|it| it.target == target);
        let texture = texture.ok_or(ShareError::BadObject)?;
        let location = TextureOnDevice::visit(&texture, |definition, on_device| {
            let has_only_level_0 = definition
                .levels
                .keys()
                .copied()
                .eq((0..faces).map(|face| (0, face)));
            if definition.complete_levels(target).is_none() && !(has_only_level_0 && level == 0) {
                return Err(ShareError::BadObject);
            }
            let image = on_device
                .storage
                .get_mut(level, face)
                .ok()
                .filter(|it| !it.shape.is_empty());
            if image.ok_or(ShareError::BadLevel)?.is_shared {
                return Err(ShareError::AlreadyShared);
            }
            let shared = on_device
                .storage
                .share(device.unbatched(), definition, level, face);
            shared.map_err(|_| ShareError::OutOfMemory)
        })?;
        // It may have had a compact copy.
        texture.note_move();
        Self::new(device, location)
    }

    pub fn of_renderbuffer(
        device: &Arc<Device>,
        objects: &SharedObjects,
        name: u32,
    ) -> Result<Self, ShareError> {
        let renderbuffer = objects
            .images
            .renderbuffer(name)
            .ok_or(ShareError::BadObject)?;
        let surface = renderbuffer.image::<Surface>().filter(|it| it.samples == 1);
        let mut surface = surface.ok_or(ShareError::BadObject)?;
        // Its siblings could not follow it to another scale.
        if surface.scale != Scale::ONE {
            surface = rescaled(device.unbatched(), &surface, Scale::ONE)
                .map_err(|_| ShareError::OutOfMemory)?;
            renderbuffer.replace_image(Opaque::new(surface.clone()));
        }
        if renderbuffer.mark_shared() {
            return Err(ShareError::AlreadyShared);
        }
        let Surface {
            image,
            level,
            layer,
            format,
            size: [width, height],
            ..
        } = surface;
        let shape = LevelShape {
            format,
            size: [width, height, 1],
            border: [0; 3],
        };
        Self::new(
            device,
            LevelImage {
                image,
                level,
                layer,
                shape,
                scale: Scale::ONE,
                texels: shape.size,
            },
        )
    }

    fn new(device: &Arc<Device>, location: LevelImage) -> Result<Self, ShareError> {
        let mut table = device.shared_images.lock();
        let handle = table
            .generate_range(1)
            .map_err(|_| ShareError::OutOfMemory)?;
        table.insert(handle, location);
        Ok(Self {
            device: Arc::clone(device),
            handle,
        })
    }

    /// What GL's commands take. It is not 0.
    pub fn handle(&self) -> usize {
        self.handle as usize
    }
}

impl Drop for SharedImage {
    fn drop(&mut self) {
        self.device.shared_images.lock().remove(self.handle);
    }
}

pub fn find_shared_image(device: &Device, handle: Address) -> GlResult<LevelImage> {
    let find = |handle| device.shared_images.lock().get(handle).cloned();
    u32::try_from(handle.0)
        .ok()
        .and_then(find)
        .ok_or(GlError::value("no such EGL image"))
}
