//! Images on the device, and the flat parts of them that framebuffers are made of.

use std::sync::Arc;

use rigl_hal::{
    Aspect, Attachment, Blit, Filter, Format, Gpu, GpuResult, ImageDescription, ImageId,
    ImageRegion, Owned, Rect, Shape,
};

use crate::{
    Device,
    error::GlResult,
    limits::MAX_IMAGE_BYTES,
    pixel::{Layout, Pixels, pixel_count},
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
    /// In the program's pixels, as are the rectangles that the methods take.
    pub size: [u32; 2],
    pub samples: u32,
    /// The image has this many texels for each pixel, each way.
    pub scale: u32,
}

pub(crate) fn scaled(Rect { offset, size }: Rect, scale: u32) -> Rect {
    Rect {
        offset: offset.map(|edge| edge * scale),
        size: size.map(|side| side * scale),
    }
}

impl Device {
    /// The scale that the user asked for, or the largest at which such an image can be made.
    pub(crate) fn scale_for(&self, format: InternalFormat, size: [u32; 2], samples: u32) -> u32 {
        let fits = |&scale: &u32| {
            let size = size.map(|side| side.saturating_mul(scale));
            size.iter()
                .all(|&side| side <= self.capabilities.max_image_size)
                && image_bytes(format, size, samples) <= MAX_IMAGE_BYTES
        };
        (2..=self.settings.scale.unwrap_or(1))
            .rfind(fits)
            .unwrap_or(1)
    }
}

pub(crate) fn image_bytes(
    format: InternalFormat,
    [width, height]: [u32; 2],
    samples: u32,
) -> usize {
    pixel_count([width, height, samples]).saturating_mul(format.storage.texel_bytes(Aspect::Color))
}

impl Surface {
    /// An image of its own, which is all zeros.
    pub fn new(
        gpu: &Arc<dyn Gpu>,
        format: InternalFormat,
        size: [u32; 2],
        samples: u32,
    ) -> GpuResult<Self> {
        Self::with_scale(gpu, format, size, samples, 1)
    }

    pub fn with_scale(
        gpu: &Arc<dyn Gpu>,
        format: InternalFormat,
        size: [u32; 2],
        samples: u32,
        scale: u32,
    ) -> GpuResult<Self> {
        let description = ImageDescription {
            shape: Shape::Flat,
            format: format.storage,
            size: [size[0] * scale, size[1] * scale, 1],
            levels: 1,
            samples,
        };
        let image = create_image(gpu, &description)?;
        Ok(Self {
            image,
            level: 0,
            layer: 0,
            format,
            size,
            samples,
            scale,
        })
    }

    /// The same image, with a pixel for each texel.
    pub fn in_texels(&self) -> Self {
        Self {
            size: self.size.map(|side| side * self.scale),
            scale: 1,
            ..self.clone()
        }
    }

    pub fn attachment(&self) -> Attachment {
        Attachment {
            image: self.image.id(),
            level: self.level,
            layer: self.layer,
        }
    }

    pub fn whole(&self) -> Rect {
        Rect {
            offset: [0; 2],
            size: self.size,
        }
    }

    pub fn region(&self, rect: Rect) -> ImageRegion {
        let Rect {
            offset: [x, y],
            size: [width, height],
        } = scaled(rect, self.scale);
        let (offset, size) = ([x, y, self.layer], [width, height, 1]);
        ImageRegion {
            image: self.image.id(),
            level: self.level,
            offset,
            size,
        }
    }

    /// Each pixel is the texel at its centre: programs pick objects by their exact colours.
    pub fn read(&self, gpu: &dyn Gpu, rect: Rect, aspect: Aspect) -> GlResult<Pixels> {
        let (region, format) = (self.region(rect), self.format);
        read_region(gpu, &region, format.storage, aspect, format.channels())?
            .rescaled(self.scale, 1)
    }

    /// Scales all of one colour image to all of another. Both are single-sampled.
    pub fn blit_to(&self, gpu: &dyn Gpu, target: &Self, filter: Filter) -> GpuResult {
        let (from, to) = (self.region(self.whole()), target.region(target.whole()));
        gpu.blit_image(&Blit {
            from,
            to,
            mirror: [false; 2],
            filter,
        })
    }

    /// A copy at another scale. That of a multisampled image is all zeros.
    pub fn rescaled(&self, gpu: &Arc<dyn Gpu>, scale: u32) -> GlResult<Self> {
        let (copy, texels) = (
            Self::with_scale(gpu, self.format, self.size, self.samples, scale)?,
            self.in_texels(),
        );
        for &aspect in self.format.aspects().iter().filter(|_| self.samples == 1) {
            let pixels = texels
                .read(&**gpu, texels.whole(), aspect)?
                .rescaled(self.scale, scale)?;
            gpu.write_image(&copy.region(copy.whole()), aspect, &pixels.bytes)?;
        }
        Ok(copy)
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
        let value = if 1 << (byte / width) == ALPHA {
            u8::MAX
        } else {
            0
        };
        pixels
            .bytes
            .chunks_exact_mut(4 * width)
            .for_each(|pixel| pixel[byte] = value);
    }
}
