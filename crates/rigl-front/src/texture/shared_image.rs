//! One image in several textures and renderbuffers, also across share groups
//! (EGL_KHR_gl_texture_2D_image, OES_EGL_image).

use std::sync::Arc;

use rigl_shader::TextureTarget;

use super::levels::Home;
use crate::{
    Address, Context, Device, ShareGroup,
    error::{GlError, GlResult, require},
    gl,
    names::Names,
};

/// The images that can still gain siblings, by handle.
#[derive(Default)]
pub(crate) struct SharedImageTable(parking_lot::Mutex<Names<Home>>);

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
        group: &ShareGroup,
        name: u32,
        level: u32,
    ) -> Result<Self, ShareError> {
        let texture = group.images.textures.lock().get(name).cloned();
        let texture = texture
            .filter(|it| it.target == TextureTarget::D2)
            .ok_or(ShareError::BadTexture)?;
        let mut contents = texture.contents.lock();
        let is_usable = contents.complete_levels(texture.target).is_some()
            || contents.levels.has_only_level_0();
        if !is_usable {
            return Err(ShareError::BadTexture);
        }
        let image = contents
            .levels
            .get_mut(level, 0)
            .ok()
            .filter(|it| !it.shape.is_empty());
        if image.ok_or(ShareError::BadLevel)?.is_shared {
            return Err(ShareError::AlreadyShared);
        }
        let (base, mut table) = (
            contents.parameters.base_level,
            device.shared_images.0.lock(),
        );
        let home = contents
            .levels
            .share(&device.gpu, base, level)
            .map_err(|_| ShareError::OutOfMemory)?;
        let handle = table
            .generate_range(1)
            .map_err(|_| ShareError::OutOfMemory)?;
        table.insert(handle, home);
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
        self.device.shared_images.0.lock().remove(self.handle);
    }
}

impl Context {
    fn shared_image(&self, handle: Address) -> GlResult<Home> {
        let find = |handle| self.device.shared_images.0.lock().get(handle).cloned();
        u32::try_from(handle.0)
            .ok()
            .and_then(find)
            .ok_or(GlError::value("no such EGL image"))
    }

    pub(crate) fn egl_image_target_texture(&mut self, target: u32, handle: Address) -> GlResult {
        require(
            target == gl::TEXTURE_2D,
            GlError::enumerant("the target is not TEXTURE_2D"),
        )?;
        let home = self.shared_image(handle)?;
        self.edit_texture(self.bound_texture(TextureTarget::D2))
            .levels
            .adopt(home);
        Ok(())
    }

    pub(crate) fn egl_image_target_renderbuffer(
        &mut self,
        target: u32,
        handle: Address,
    ) -> GlResult {
        self.adopt_renderbuffer_storage(target, self.shared_image(handle)?.slice(0))
    }
}
