//! Rectangles in window coordinates, as programs give them.

use rigl_hal::Rect;

use crate::{
    decode::{Decode, decode},
    error::GlResult,
    value::Value,
};

/// A rectangle in window coordinates, which may lie outside the window.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rectangle {
    pub offset: [i32; 2],
    pub size: [u32; 2],
}

impl Decode<[i32; 4]> for Rectangle {
    fn decode([x, y, width, height]: [i32; 4]) -> GlResult<Self> {
        Ok(Self {
            offset: [x, y],
            size: [decode(width)?, decode(height)?],
        })
    }
}

impl From<Rectangle> for Value {
    fn from(Rectangle { offset, size }: Rectangle) -> Self {
        Self::numbers(offset.map(f64::from).into_iter().chain(size.map(f64::from)))
    }
}

impl Rectangle {
    pub fn of_size(size: [u32; 2]) -> Self {
        Self {
            offset: [0; 2],
            size,
        }
    }

    /// The part that lies in a framebuffer of this size, if any does.
    pub fn within(self, size: [u32; 2]) -> Option<Rect> {
        let edge = |axis: usize, extent: u32| {
            (i64::from(self.offset[axis]) + i64::from(extent)).clamp(0, size[axis].into()) as u32
        };
        let offset = [0, 1].map(|axis| edge(axis, 0));
        let size = [0, 1].map(|axis| edge(axis, self.size[axis]) - offset[axis]);
        (!size.contains(&0)).then_some(Rect { offset, size })
    }

    /// Where a part of this rectangle starts within it.
    pub fn offset_of(self, part: Rect) -> [u32; 2] {
        [0, 1].map(|axis| part.offset[axis].wrapping_sub(self.offset[axis] as u32))
    }
}
