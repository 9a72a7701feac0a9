//! Puts pixels into an image of their own, from which they can be drawn.

use rigl_hal::{Aspect, Format};
use rigl_state::{
    error::GlResult,
    pixel::{InternalFormat, Layout, Pixels, Transfer},
};

use crate::{device::Device, image::Image};

/// Puts one aspect of some pixels into a new image. Stencil goes into red.
pub fn upload_image(
    device: &Device,
    pixels: &Pixels,
    aspect: Aspect,
    transfer: &Transfer<'_>,
) -> GlResult<Image> {
    let (storage, stored) = match aspect {
        Aspect::Color if pixels.layout.pixel_bytes() > 4 => (Format::Rgba16, Aspect::Color),
        Aspect::Color | Aspect::Stencil => (Format::Rgba8, Aspect::Color),
        Aspect::Depth => (Format::DepthStencil, Aspect::Depth),
    };
    let plane = pixels.converted(Layout::of(storage, aspect), transfer)?;
    let in_red = |values: &[u8]| values.iter().flat_map(|&value| [value, 0, 0, 0]).collect();
    let widened: Option<Vec<u8>> = (aspect == Aspect::Stencil).then(|| in_red(&plane.bytes));
    let format = InternalFormat {
        storage,
        ..InternalFormat::RGBA8
    };
    let surface = device.create_surface(format, [pixels.size[0], pixels.size[1]], 1, 1)?;
    // No draw in a batch can use a new image, so none has to be sent first.
    device.unbatched().write_image(
        &surface.region(surface.whole()),
        stored,
        widened.as_ref().unwrap_or(&plane.bytes),
    )?;
    Ok(surface.image)
}
