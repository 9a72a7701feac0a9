//! A client's window or pixmap, as a place to show a picture.

use std::sync::Arc;

use rigl_glx::{
    Config, Error,
    picture::{Alpha, Pixels},
};
use rigl_hal::{GpuError, GpuResult, ImageId};
use rigl_platform::{NativeDrawable, System};
use x11rb::image::Image;

use crate::core::Server;

pub struct Target {
    server: Arc<Server>,
    device: Arc<rigl_vk::Device>,
    id: u32,
    is_pixmap: bool,
    pixels: Pixels,
}

impl Target {
    pub fn new(
        server: &Arc<Server>,
        system: &System,
        id: u32,
        config: &Config,
        is_pixmap: bool,
    ) -> Result<Self, Error> {
        let missing = if is_pixmap {
            Error::Pixmap
        } else {
            Error::Window
        };
        let geometry = server.geometry(id).ok_or(missing(id.into()))?;
        let alpha = if config.format.alpha_bits > 0 {
            Alpha::Present
        } else {
            Alpha::Absent
        };
        let screen = &server.setup.roots[config.screen..=config.screen];
        Ok(Self {
            server: Arc::clone(server),
            device: Arc::clone(&system.vulkan),
            id,
            is_pixmap,
            pixels: Pixels::of(screen, &geometry, alpha).ok_or(Error::Match)?,
        })
    }
}

impl NativeDrawable for Target {
    fn size(&self) -> GpuResult<[u32; 2]> {
        let geometry = self.server.geometry(self.id).ok_or(GpuError::SurfaceLost)?;
        Ok([geometry.width, geometry.height].map(u32::from))
    }

    fn present(&self, image: ImageId, _: [u32; 2], _: bool) -> GpuResult {
        let mut frame = self.device.download(image)?;
        let [width, height] = frame.size().map(|side| side as u16);
        let image = Image::allocate_native(width, height, self.pixels.depth, &self.server.setup);
        let mut image = image.map_err(|_| GpuError::SurfaceLost)?;
        self.pixels.encode(frame.texels()?, &mut image);
        self.server
            .put_image(self.id, &image)
            .ok_or(GpuError::SurfaceLost)
    }

    fn is_pixmap(&self) -> bool {
        self.is_pixmap
    }

    fn pixmap_contents(&self) -> GpuResult<Option<Vec<u8>>> {
        if !self.is_pixmap {
            return Ok(None);
        }
        let size = self.size()?.map(|side| side as u16);
        let image = self.server.get_image(self.id, size, self.pixels.depth);
        Ok(Some(
            self.pixels.decode(&image.ok_or(GpuError::SurfaceLost)?),
        ))
    }
}
