//! Images on the device, and the flat parts of them that framebuffers are made of.

use std::sync::Arc;

use rigl_hal::{
    Aspect, Attachment, Format, Gpu, GpuResult, ImageDescription, ImageId, ImageRegion, Owned,
    Rect, Shape,
};

use crate::{
    error::GlResult,
    pixel::{Layout, Pixels},
    texture::format::{ALPHA, InternalFormat},
};

pub(crate) type Image = Arc<Owned<ImageId>>;

pub(crate) fn create_image(gpu: &Arc<dyn Gpu>, description: &ImageDescription) -> GpuResult<Image> {
    Ok(Arc::new(Owned::new(gpu, gpu.create_image(description)?)))
}

/// One level of a flat image, face of a cube or slice of a volume.
#[derive(Clone, Debug)]
pub(crate) struct Surface {
    pub image: Image,
    pub level: u32,
    pub layer: u32,
    pub format: InternalFormat,
    pub size: [u32; 2],
    pub samples: u32,
}

impl Surface {
    /// An image of its own, which is all zeros.
    pub fn new(
        gpu: &Arc<dyn Gpu>,
        format: InternalFormat,
        size: [u32; 2],
        samples: u32,
    ) -> GpuResult<Self> {
        let description = ImageDescription {
            shape: Shape::Flat,
            format: format.storage,
            size: [size[0], size[1], 1],
            levels: 1,
            samples,
        };
        Ok(Self {
            image: create_image(gpu, &description)?,
            level: 0,
            layer: 0,
            format,
            size,
            samples,
        })
    }

    pub fn attachment(&self) -> Attachment {
        Attachment { image: self.image.id(), level: self.level, layer: self.layer }
    }

    pub fn whole(&self) -> Rect {
        Rect { offset: [0; 2], size: self.size }
    }

    pub fn region(&self, Rect { offset: [x, y], size: [width, height] }: Rect) -> ImageRegion {
        let (offset, size) = ([x, y, self.layer], [width, height, 1]);
        ImageRegion { image: self.image.id(), level: self.level, offset, size }
    }

    pub fn read(&self, gpu: &dyn Gpu, rect: Rect, aspect: Aspect) -> GlResult<Pixels> {
        read_region(gpu, &self.region(rect), self.format.storage, aspect, self.format.channels())
    }
}

/// Reads texels as they are stored, but with 0 for colour and 1 for alpha outside `channels`.
pub(crate) fn read_region(
    gpu: &dyn Gpu,
    region: &ImageRegion,
    format: Format,
    aspect: Aspect,
    channels: u8,
) -> GlResult<Pixels> {
    let mut pixels = Pixels::zeroed(Layout::of(format, aspect), region.size)?;
    gpu.read_image(region, aspect, &mut pixels.bytes)?;
    if aspect == Aspect::Color {
        reset_missing_channels(&mut pixels, channels);
    }
    Ok(pixels)
}

/// The pixels are RGBA of an unsigned integer type.
pub(crate) fn reset_missing_channels(pixels: &mut Pixels, channels: u8) {
    let width = pixels.layout.element.bytes();
    for byte in (0..4 * width).filter(|byte| channels >> (byte / width) & 1 == 0) {
        let value = if 1 << (byte / width) == ALPHA { u8::MAX } else { 0 };
        pixels.bytes.chunks_exact_mut(4 * width).for_each(|pixel| pixel[byte] = value);
    }
}
