//! The accumulation buffer (4.2.4), which lives on the CPU.

use std::sync::Arc;

use glam::Vec4;
use rigl_hal::{Aspect, Rect};

use super::{DRAW, Drawable, READ, copy::covering};
use crate::{
    Context,
    decode::gl_enum,
    draw::rectangles::RectangleKind,
    error::{GlError, GlResult, require, try_zeroed},
    number::saturate,
    pixel::{Layout, Pixels, Transfer},
};

/// What GL is told. The values are floats, which are finer.
pub(super) const ACCUMULATION_BITS: u32 = 16;

gl_enum!(pub(crate) enum AccumOp "accumulation operation" {
    Accumulate = ACCUM, Load = LOAD, Return = RETURN, Multiply = MULT, Add = ADD,
});

fn signed_unit(color: Vec4) -> Vec4 {
    color.clamp(Vec4::NEG_ONE, Vec4::ONE)
}

impl Drawable {
    /// Visits the values within a rectangle, each with its place in a tight copy of that.
    fn accumulate(&self, rect: Rect, mut visit: impl FnMut(usize, &mut Vec4)) -> GlResult {
        let mut images = self.images.lock();
        let [stride, rows] = images.stored_size().map(|side| side as usize);
        if images.accumulation.is_empty() {
            images.accumulation = try_zeroed(stride * rows)?;
        }
        let ([x, y], [width, height]) = (
            rect.offset.map(|n| n as usize),
            rect.size.map(|n| n as usize),
        );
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

impl Context {
    fn accumulating_window(&self) -> Option<Arc<Drawable>> {
        self.window(DRAW)
            .filter(|drawable| drawable.config().accumulation)
            .cloned()
    }

    pub(crate) fn clear_accum(&mut self, color: Vec4) -> GlResult {
        self.state.accumulation_clear = signed_unit(color);
        Ok(())
    }

    pub(super) fn clear_accumulation(&self, rect: Rect) -> GlResult {
        let Some(window) = self.accumulating_window() else {
            return Ok(());
        };
        window.accumulate(rect, |_, value| *value = self.state.accumulation_clear)
    }

    pub(crate) fn accum(&mut self, op: AccumOp, factor: f32) -> GlResult {
        let window = self.accumulating_window();
        let window = window.ok_or(GlError::operation("there is no accumulation buffer"))?;
        let reads_it = self
            .window(READ)
            .is_some_and(|read| Arc::ptr_eq(read, &window));
        require(
            reads_it,
            GlError::operation("the read and draw framebuffers differ"),
        )?;
        let source = self.read_source()?;
        let Some(rect) = self
            .scissored(source.size)
            .filter(|_| !self.feedback.is_active())
        else {
            return Ok(());
        };
        match op {
            AccumOp::Multiply => window.accumulate(rect, |_, it| *it = signed_unit(*it * factor)),
            AccumOp::Add => window.accumulate(rect, |_, it| *it = signed_unit(*it + factor)),
            AccumOp::Accumulate | AccumOp::Load => {
                let pixels =
                    source
                        .surface(Aspect::Color)?
                        .read(&*self.gpu()?, rect, Aspect::Color)?;
                let (colors, kept) = (pixels.bytes.as_chunks().0, f32::from(op != AccumOp::Load));
                window.accumulate(rect, |index, value| {
                    let color = Vec4::from_array(colors[index].map(f32::from));
                    *value = signed_unit(*value * kept + color * (factor / 255.0));
                })
            }
            AccumOp::Return => {
                let mut pixels = Pixels::zeroed(Layout::RGBA8, [rect.size[0], rect.size[1], 1])?;
                let colors = pixels.bytes.as_chunks_mut().0;
                window.accumulate(rect, |index, value| {
                    colors[index] = (*value * factor)
                        .to_array()
                        .map(|c| (saturate(c) * 255.0 + 0.5) as u8);
                })?;
                let image = self.upload_image(&pixels, Aspect::Color, &Transfer::NONE)?;
                self.draw_rectangles(
                    RectangleKind::Replace(image),
                    std::iter::once(covering(rect)),
                )
            }
        }
    }
}
