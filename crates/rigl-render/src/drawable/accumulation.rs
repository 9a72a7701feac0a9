//! The accumulation buffer (4.2.4): 32-bit floats on the device, with one for each of the
//! program's pixels whatever the resolution scale.
//!
//! A device need not be able to blend such floats. So each operation draws a weighted sum of the
//! colour buffer and a copy of the earlier sums.

use glam::Vec4;
use rigl_hal::{Aspect, Aspects, Clear, Format, GpuResult, Rect};
use rigl_state::{
    error::{GlResult, try_zeroed},
    gl_enum,
    pixel::{InternalFormat, RGBA},
};

use super::Drawable;
use crate::{
    device::{Device, Encoder},
    image::{Area, Buffers, Surface},
    own_draw::{OwnDraw, PixelQuad, Writes},
    transfer::copy_area,
};

gl_enum!(pub enum AccumOp "accumulation operation" {
    Accumulate = ACCUM, Load = LOAD, Return = RETURN, Multiply = MULT, Add = ADD,
});

#[derive(Clone)]
pub(crate) struct Accumulation {
    sums: Surface,
    /// What an operation reads: copies of the sums and of the colour buffer.
    earlier_sums: Surface,
    colors: Surface,
}

/// Lays an image of the buffer's size over it.
pub(crate) fn in_place(rect: Rect) -> PixelQuad {
    let window = PixelQuad::covering(rect).window;
    PixelQuad {
        window,
        texels: window,
    }
}

impl Accumulation {
    /// All sums are 0.
    pub fn new(device: &Device, size: [u32; 2]) -> GpuResult<Self> {
        let floats = InternalFormat {
            storage: Format::Rgba32Float,
            ..InternalFormat::RGBA8
        };
        Ok(Self {
            sums: device.create_plain_surface(floats, size)?,
            earlier_sums: device.create_plain_surface(floats, size)?,
            colors: device.create_plain_surface(InternalFormat::RGBA8, size)?,
        })
    }

    /// The part of a rectangle that the buffer has. A window may have shrunk since it was chosen.
    fn part(&self, Rect { offset, size }: Rect) -> Option<Rect> {
        let size =
            [0, 1].map(|axis| size[axis].min(self.sums.size[axis].saturating_sub(offset[axis])));
        (!size.contains(&0)).then_some(Rect { offset, size })
    }

    pub fn clear(&self, encoder: Encoder<'_>, rect: Rect, color: Vec4) -> GlResult {
        let Some(rect) = self.part(rect) else {
            return Ok(());
        };
        let targets = Buffers::only(&self.sums, Aspect::Color).target().targets;
        let colors = [Some(color.to_array()), None, None, None];
        Ok(encoder.clear(&Clear {
            targets,
            rect,
            colors,
            depth: None,
            stencil: None,
        })?)
    }

    /// Sets each sum to `weights[0] * colour + weights[1] * sum + weights[2]`.
    pub fn update(
        &self,
        encoder: Encoder<'_>,
        rect: Rect,
        colors: Option<&Surface>,
        weights: [f32; 3],
    ) -> GlResult {
        let Some(rect) = self.part(rect) else {
            return Ok(());
        };
        if let Some(surface) = colors {
            let copy = Area {
                surface: &self.colors,
                rect,
            };
            copy_area(encoder, Area { surface, rect }, copy, Aspect::Color)?;
        }
        if weights[1] != 0.0 {
            encoder.copy_image(
                &self.sums.region(rect),
                &self.earlier_sums.region(rect),
                Aspects::COLOR,
            )?;
        }
        let images = [&self.colors.image, &self.earlier_sums.image];
        let draw = OwnDraw {
            target: &Buffers::only(&self.sums, Aspect::Color).target(),
            scissor: rect,
            quad: in_place(rect),
            writes: Writes::WeightedSum {
                images,
                weights,
                mask: RGBA,
            },
        };
        draw.run(encoder).map(drop)
    }

    /// What `RETURN` draws.
    pub fn returned(&self, factor: f32, mask: u8) -> Writes<'_> {
        Writes::WeightedSum {
            images: [&self.sums.image; 2],
            weights: [factor, 0.0, 0.0],
            mask,
        }
    }

    /// Four for each pixel, or none if all are zero.
    pub fn read(&self, encoder: Encoder<'_>) -> GlResult<Vec<f32>> {
        let [width, height] = self.sums.size.map(|side| side as usize);
        let mut sums: Vec<f32> = try_zeroed(4 * width * height)?;
        encoder.read_image(
            &Area::whole(&self.sums).region(),
            Aspect::Color,
            bytemuck::cast_slice_mut(&mut sums),
        )?;
        if sums.iter().all(|&sum| sum == 0.0) {
            sums.clear();
        }
        Ok(sums)
    }

    pub fn write(&self, encoder: Encoder<'_>, sums: &[f32]) -> GpuResult {
        encoder.write_image(
            &Area::whole(&self.sums).region(),
            Aspect::Color,
            bytemuck::cast_slice(sums),
        )
    }
}

impl Drawable {
    /// It is made when it is first used.
    pub(crate) fn accumulation(&self) -> GpuResult<Accumulation> {
        let mut images = self.images.lock();
        if let Some(known) = &images.accumulation {
            return Ok(known.clone());
        }
        let new = Accumulation::new(&self.device, images.stored_size())?;
        Ok(images.accumulation.insert(new).clone())
    }
}
