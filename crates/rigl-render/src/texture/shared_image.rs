//! One image in several textures and renderbuffers, also across share groups
//! (EGL_KHR_gl_texture_2D_image, OES_EGL_image).

use std::sync::Arc;

use rigl_shader::TextureTarget;
use rigl_state::{
    error::{GlError, GlResult},
    memory::Address,
    shared::SharedObjects,
};

use super::TextureOnDevice;
use crate::{device::Device, image::LevelImage};

/// Dropping it frees the handle. The siblings keep the image.
pub struct SharedImage {
    device: Arc<Device>,
    handle: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ShareError {
    #[error("the name is not that of a 2D texture that can be shared")]
    BadTexture,
    #[error("the texture has no such level")]
    BadLevel,
    #[error("the image is shared already")]
    AlreadyShared,
    #[error("out of memory")]
    OutOfMemory,
}

impl SharedImage {
    pub fn of_texture(
        device: &Arc<Device>,
        objects: &SharedObjects,
        name: u32,
        level: u32,
    ) -> Result<Self, ShareError> {
        let texture = objects
            .images
            .texture(name)
            .filter(|it| it.target == TextureTarget::D2);
        let texture = texture.ok_or(ShareError::BadTexture)?;
        let location = TextureOnDevice::visit(&texture, |definition, on_device| {
            let has_only_level_0 = definition.levels.keys().eq([&(0, 0)]);
            if definition.complete_levels(texture.target).is_none() && !has_only_level_0 {
                return Err(ShareError::BadTexture);
            }
            let image = on_device
                .storage
                .get_mut(level, 0)
                .ok()
                .filter(|it| !it.shape.is_empty());
            if image.ok_or(ShareError::BadLevel)?.is_shared {
                return Err(ShareError::AlreadyShared);
            }
            let shared = on_device
                .storage
                .share(device.unbatched(), definition, level);
            shared.map_err(|_| ShareError::OutOfMemory)
        })?;
        // It may have had a compact copy.
        texture.note_move();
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
