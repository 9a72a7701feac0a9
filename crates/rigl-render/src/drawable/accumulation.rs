//! The accumulation buffer (4.2.4), which lives on the CPU.

use glam::Vec4;
use rigl_hal::Rect;
use rigl_state::{
    error::{GlResult, try_zeroed},
    gl_enum,
    number::saturate,
    pixel::{Layout, Pixels},
};

use super::Drawable;

gl_enum!(pub enum AccumOp "accumulation operation" {
    Accumulate = ACCUM, Load = LOAD, Return = RETURN, Multiply = MULT, Add = ADD,
});

fn signed_unit(color: Vec4) -> Vec4 {
    color.clamp(Vec4::NEG_ONE, Vec4::ONE)
}

impl Drawable {
    /// Visits the values within a rectangle, each with its place in a tight copy of that.
    fn visit_sums(&self, rect: Rect, mut visit: impl FnMut(usize, &mut Vec4)) -> GlResult {
        let mut images = self.images.lock();
        let [stride, rows] = images.stored_size().map(|side| side as usize);
        if images.accumulation.is_empty() {
            images.accumulation = try_zeroed(stride * rows)?;
        }
        let [x, y] = rect.offset.map(|n| n as usize);
        let [width, height] = rect.size.map(|n| n as usize);
        for (row, values) in images
            .accumulation
            .chunks_mut(stride)
            .skip(y)
            .take(height)
            .enumerate()
        {
            for (column, value) in values.iter_mut().skip(x).take(width).enumerate() {
                visit(row * width + column, value);
            }
        }
        Ok(())
    }
}

impl Drawable {
    pub(crate) fn clear_accumulation(&self, rect: Rect, color: Vec4) -> GlResult {
        self.visit_sums(rect, |_, sum| *sum = color)
    }

    /// `MULT` and `ADD`.
    pub(crate) fn scale_and_bias_accumulation(
        &self,
        rect: Rect,
        scale: f32,
        bias: f32,
    ) -> GlResult {
        self.visit_sums(rect, |_, sum| *sum = signed_unit(*sum * scale + bias))
    }

    /// `ACCUM`, or `LOAD` if the sums so far are not kept. The pixels are RGBA bytes.
    pub(crate) fn accumulate(
        &self,
        rect: Rect,
        pixels: &Pixels,
        factor: f32,
        keeps_sums: bool,
    ) -> GlResult {
        let colors = pixels.bytes.as_chunks().0;
        self.visit_sums(rect, |index, sum| {
            let color = Vec4::from_array(colors[index].map(f32::from));
            *sum = signed_unit(*sum * f32::from(keeps_sums) + color * (factor / 255.0));
        })
    }

    /// The colours that `RETURN` draws.
    pub(crate) fn accumulated_colors(&self, rect: Rect, factor: f32) -> GlResult<Pixels> {
        let mut pixels = Pixels::zeroed(Layout::RGBA8, [rect.size[0], rect.size[1], 1])?;
        let colors = pixels.bytes.as_chunks_mut().0;
        self.visit_sums(rect, |index, sum| {
            colors[index] = (*sum * factor)
                .to_array()
                .map(|c| (saturate(c) * 255.0 + 0.5) as u8);
        })?;
        Ok(pixels)
    }
}
