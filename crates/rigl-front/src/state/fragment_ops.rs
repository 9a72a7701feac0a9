//! The state of the per-fragment operations (4.1), write masks (4.2.2) and clear values (4.2.3).

use glam::Vec4;
use rigl_hal::{Blend, BlendEquation, BlendFactor, BlendOp, Compare, LogicOp, StencilOp};

use super::{enables::Enables, rasterization::Faces};
use crate::{
    Context,
    decode::{Decode, GlEnum, decode, gl_enum},
    error::{GlResult, require},
    number::{saturate, saturate_color},
    value::Value,
};

gl_enum!(Compare "comparison" {
    Never = NEVER, Less = LESS, Equal = EQUAL, LessEqual = LEQUAL,
    Greater = GREATER, NotEqual = NOTEQUAL, GreaterEqual = GEQUAL, Always = ALWAYS,
});
gl_enum!(StencilOp "stencil operation" {
    Keep = KEEP, Zero = ZERO, Replace = REPLACE, Invert = INVERT,
    Increment = INCR, Decrement = DECR, IncrementWrap = INCR_WRAP, DecrementWrap = DECR_WRAP,
});
gl_enum!(BlendOp "blend equation" {
    Add = FUNC_ADD, Subtract = FUNC_SUBTRACT, ReverseSubtract = FUNC_REVERSE_SUBTRACT,
    Min = MIN, Max = MAX,
});
gl_enum!(BlendFactor "blend factor" {
    Zero = ZERO, One = ONE, SourceAlphaSaturate = SRC_ALPHA_SATURATE,
    SourceColor = SRC_COLOR, OneMinusSourceColor = ONE_MINUS_SRC_COLOR,
    TargetColor = DST_COLOR, OneMinusTargetColor = ONE_MINUS_DST_COLOR,
    SourceAlpha = SRC_ALPHA, OneMinusSourceAlpha = ONE_MINUS_SRC_ALPHA,
    TargetAlpha = DST_ALPHA, OneMinusTargetAlpha = ONE_MINUS_DST_ALPHA,
    ConstantColor = CONSTANT_COLOR, OneMinusConstantColor = ONE_MINUS_CONSTANT_COLOR,
    ConstantAlpha = CONSTANT_ALPHA, OneMinusConstantAlpha = ONE_MINUS_CONSTANT_ALPHA,
});
gl_enum!(LogicOp "logic operation" {
    Clear = CLEAR, And = AND, AndReverse = AND_REVERSE, Copy = COPY,
    AndInverted = AND_INVERTED, NoOp = NOOP, Xor = XOR, Or = OR,
    Nor = NOR, Equivalent = EQUIV, Invert = INVERT, OrReverse = OR_REVERSE,
    CopyInverted = COPY_INVERTED, OrInverted = OR_INVERTED, Nand = NAND, Set = SET,
});

/// A rectangle in window coordinates, which may lie outside the window.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rectangle {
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
    /// The part that lies in a framebuffer of this size, if any does.
    pub fn within(self, size: [u32; 2]) -> Option<rigl_hal::Rect> {
        let edge = |axis: usize, extent: u32| {
            (i64::from(self.offset[axis]) + i64::from(extent)).clamp(0, size[axis].into()) as u32
        };
        let offset = [0, 1].map(|axis| edge(axis, 0));
        let size = [0, 1].map(|axis| edge(axis, self.size[axis]) - offset[axis]);
        (!size.contains(&0)).then_some(rigl_hal::Rect { offset, size })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ColorBuffer {
    pub alpha_compare: Compare,
    pub alpha_reference: f32,
    pub blend: Blend,
    pub blend_color: Vec4,
    pub logic_op: LogicOp,
    /// Red, green, blue and alpha, from the lowest bit.
    pub write_mask: u8,
    pub clear_color: Vec4,
    pub index_mask: u32,
    pub clear_index: f32,
}

impl Default for ColorBuffer {
    fn default() -> Self {
        let replace = BlendEquation {
            source: BlendFactor::One,
            target: BlendFactor::Zero,
            op: BlendOp::Add,
        };
        Self {
            alpha_compare: Compare::Always,
            alpha_reference: 0.0,
            blend: Blend {
                color: replace,
                alpha: replace,
            },
            blend_color: Vec4::ZERO,
            logic_op: LogicOp::Copy,
            write_mask: 0xF,
            clear_color: Vec4::ZERO,
            index_mask: u32::MAX,
            clear_index: 0.0,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Depth {
    pub compare: Compare,
    pub write: bool,
    pub clear_value: f32,
}

impl Default for Depth {
    fn default() -> Self {
        Self {
            compare: Compare::Less,
            write: true,
            clear_value: 1.0,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Stencil {
    /// The front, GL 2.0's back, and EXT_stencil_two_side's back, which is separate state.
    pub sides: [StencilSide; 3],
    /// EXT_stencil_two_side's active face is the back.
    pub back_is_active: bool,
    pub clear_value: i32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct StencilSide {
    pub compare: Compare,
    pub reference: i32,
    pub compare_mask: u32,
    pub write_mask: u32,
    /// When the stencil test fails, when the depth test fails, and when both pass.
    pub operations: [StencilOp; 3],
}

impl Default for StencilSide {
    fn default() -> Self {
        Self {
            compare: Compare::Always,
            reference: 0,
            compare_mask: u32::MAX,
            write_mask: u32::MAX,
            operations: [StencilOp::Keep; 3],
        }
    }
}

impl Stencil {
    /// What a command changes. `None` is one that names no face.
    fn addressed(&mut self, faces: Option<Faces>) -> &mut [StencilSide] {
        match faces {
            None if self.back_is_active => &mut self.sides[2..],
            _ => &mut self.sides[faces.unwrap_or(Faces::Both).sides()],
        }
    }

    /// What a query that names no face reads.
    pub fn active(&self) -> &StencilSide {
        &self.sides[if self.back_is_active { 2 } else { 0 }]
    }

    /// What front and back faces use.
    pub fn in_effect(&self, enables: Enables) -> [&StencilSide; 2] {
        let two_side = enables.contains(Enables::STENCIL_TEST_TWO_SIDE_EXT);
        [&self.sides[0], &self.sides[if two_side { 2 } else { 1 }]]
    }
}

pub(crate) fn decode_each<E: GlEnum, const N: usize>(raw: [u32; N]) -> GlResult<[E; N]> {
    let mut decoded = [decode(raw[0])?; N];
    for (slot, raw) in decoded.iter_mut().zip(raw) {
        *slot = decode(raw)?;
    }
    Ok(decoded)
}

impl Context {
    /// The pixels that the scissor test lets through in a framebuffer of this size, if any.
    pub(crate) fn scissored(&self, size: [u32; 2]) -> Option<rigl_hal::Rect> {
        let whole = Rectangle {
            offset: [0; 2],
            size,
        };
        if self.enabled(Enables::SCISSOR_TEST) {
            *self.state.scissor
        } else {
            whole
        }
        .within(size)
    }

    pub(crate) fn scissor(&mut self, rectangle: Rectangle) -> GlResult {
        *self.state.scissor = rectangle;
        Ok(())
    }

    pub(crate) fn alpha_func(&mut self, compare: Compare, reference: f32) -> GlResult {
        let buffer = &mut self.state.color_buffer;
        (buffer.alpha_compare, buffer.alpha_reference) = (compare, saturate(reference));
        Ok(())
    }

    /// The factors are the source's and the target's, for colour and then for alpha.
    pub(crate) fn blend_func(&mut self, factors: [BlendFactor; 4]) -> GlResult {
        let saturates = [factors[1], factors[3]].contains(&BlendFactor::SourceAlphaSaturate);
        require(!saturates, BlendFactor::UNKNOWN)?;
        let Blend { color, alpha } = &mut self.state.color_buffer.blend;
        [color.source, color.target, alpha.source, alpha.target] = factors;
        Ok(())
    }

    pub(crate) fn blend_equation(&mut self, ops: [BlendOp; 2]) -> GlResult {
        let Blend { color, alpha } = &mut self.state.color_buffer.blend;
        [color.op, alpha.op] = ops;
        Ok(())
    }

    pub(crate) fn blend_color(&mut self, color: Vec4) -> GlResult {
        self.state.color_buffer.blend_color = saturate_color(color);
        Ok(())
    }

    pub(crate) fn logic_op(&mut self, op: LogicOp) -> GlResult {
        self.state.color_buffer.logic_op = op;
        Ok(())
    }

    pub(crate) fn color_mask(&mut self, channels: [u8; 4]) -> GlResult {
        let mask = channels
            .iter()
            .rfold(0, |mask, &on| mask << 1 | u8::from(on != 0));
        self.state.color_buffer.write_mask = mask;
        Ok(())
    }

    pub(crate) fn clear_color(&mut self, color: Vec4) -> GlResult {
        self.state.color_buffer.clear_color = saturate_color(color);
        Ok(())
    }

    pub(crate) fn index_mask(&mut self, mask: u32) -> GlResult {
        self.state.color_buffer.index_mask = mask;
        Ok(())
    }

    pub(crate) fn clear_index(&mut self, index: f32) -> GlResult {
        self.state.color_buffer.clear_index = index;
        Ok(())
    }

    pub(crate) fn depth_func(&mut self, compare: Compare) -> GlResult {
        self.state.depth.compare = compare;
        Ok(())
    }

    pub(crate) fn depth_mask(&mut self, write: bool) -> GlResult {
        self.state.depth.write = write;
        Ok(())
    }

    pub(crate) fn clear_depth(&mut self, depth: f32) -> GlResult {
        self.state.depth.clear_value = saturate(depth);
        Ok(())
    }

    pub(crate) fn stencil_func(
        &mut self,
        faces: Option<Faces>,
        compare: Compare,
        reference: i32,
        mask: u32,
    ) -> GlResult {
        for side in self.state.stencil.addressed(faces) {
            (side.compare, side.reference, side.compare_mask) = (compare, reference, mask);
        }
        Ok(())
    }

    pub(crate) fn stencil_op(
        &mut self,
        faces: Option<Faces>,
        operations: [StencilOp; 3],
    ) -> GlResult {
        self.state
            .stencil
            .addressed(faces)
            .iter_mut()
            .for_each(|side| side.operations = operations);
        Ok(())
    }

    pub(crate) fn stencil_mask(&mut self, faces: Option<Faces>, mask: u32) -> GlResult {
        self.state
            .stencil
            .addressed(faces)
            .iter_mut()
            .for_each(|side| side.write_mask = mask);
        Ok(())
    }

    pub(crate) fn active_stencil_face(&mut self, face: Faces) -> GlResult {
        require(face != Faces::Both, Faces::UNKNOWN)?;
        self.state.stencil.back_is_active = face == Faces::Back;
        Ok(())
    }

    pub(crate) fn clear_stencil(&mut self, value: i32) -> GlResult {
        self.state.stencil.clear_value = value;
        Ok(())
    }
}
