//! Puts pixels into an image of their own, from which they can be drawn.

use rigl_hal::{Aspect, Format};
use rigl_state::{
    error::GlResult,
    pixel::{ColorRange, InternalFormat, Layout, PixelFormat, PixelView, Transfer},
};

use crate::{device::Device, image::Image, packing::Packing};

/// Puts one aspect of some pixels into a new image. Stencil goes into red.
pub fn upload_image(
    device: &Device,
    pixels: PixelView<'_>,
    aspect: Aspect,
    transfer: &Transfer<'_>,
) -> GlResult<Image> {
    let as_given = Packing::as_given(pixels.layout, device.limits())
        .filter(|it| !it.is_swizzled() && transfer.keeps(Aspect::Color));
    let exceeds_unit_range = transfer.range != ColorRange::Unit
        && (pixels.layout.element.exceeds_unit_range() || !transfer.keeps(aspect));
    let (storage, stored) = match aspect {
        Aspect::Color if exceeds_unit_range => (Format::Rgba32Float, Aspect::Color),
        Aspect::Color if let Some(packing) = as_given => (packing.format, Aspect::Color),
        Aspect::Color if pixels.layout.pixel_bytes() > 4 => (Format::Rgba16, Aspect::Color),
        Aspect::Color | Aspect::Stencil => (Format::Rgba8, Aspect::Color),
        Aspect::Depth => (Format::FloatDepthStencil, Aspect::Depth),
    };
    let format = InternalFormat {
        storage,
        ..InternalFormat::RGBA8
    };
    let surface = device.create_plain_surface(format, [pixels.size[0], pixels.size[1]])?;
    let region = surface.region(surface.whole());
    let layout = Layout::of(storage, stored);
    // No draw in a batch can use a new image, so none has to be sent first.
    let encoder = device.unbatched();
    if aspect == Aspect::Stencil {
        let mut values = pixels.to_layout(Layout::of(storage, aspect), transfer)?;
        values.layout.format = PixelFormat::Red;
        encoder.write_pixels(&region, layout, values.view(), &Transfer::NONE)?;
    } else {
        encoder.write_pixels(&region, layout, pixels, transfer)?;
    }
    Ok(surface.image)
}
