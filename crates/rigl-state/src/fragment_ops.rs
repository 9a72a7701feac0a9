//! The state of the per-fragment operations (4.1), write masks (4.2.2) and clear values (4.2.3).

use glam::Vec4;
use rigl_hal::{
    Blend, BlendEquation, BlendFactor, BlendOp, Compare, LogicOp, MAX_COLOR_TARGETS, StencilOp,
};

use crate::{
    decode::GlEnum,
    enables::Enables,
    error::{GlError, GlResult, require},
    gl, gl_enum,
    number::saturate,
    persist::is_unit,
    rasterization::Faces,
    record,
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

#[derive(Clone, Debug)]
pub struct ColorBuffer {
    pub alpha_compare: Compare,
    pub alpha_reference: f32,
    pub blend: Blend,
    pub blend_color: Vec4,
    pub logic_op: LogicOp,
    /// For each draw buffer: red, green, blue and alpha, from the lowest bit.
    pub write_masks: [u8; MAX_COLOR_TARGETS],
    /// A bit for each draw buffer whose blending is not as `BLEND` says.
    pub blend_exceptions: u8,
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
            write_masks: [0xF; _],
            blend_exceptions: 0,
            clear_color: Vec4::ZERO,
            index_mask: u32::MAX,
            clear_index: 0.0,
        }
    }
}

/// From a `GLboolean` each for red, green, blue and alpha.
pub fn channel_mask(channels: [u8; 4]) -> u8 {
    channels
        .iter()
        .rfold(0, |mask, &on| mask << 1 | u8::from(on != 0))
}

/// The reverse of [`channel_mask`].
pub fn channel_flags(mask: u8) -> Value {
    Value::numbers([0, 1, 2, 3].map(|bit| mask >> bit & 1))
}

/// The first draw buffer is never an exception.
pub fn are_blend_exceptions(bits: &u8) -> bool {
    bits & 1 == 0 && bits >> MAX_COLOR_TARGETS == 0
}

impl ColorBuffer {
    pub fn set_alpha_test(&mut self, compare: Compare, reference: f32) {
        self.alpha_compare = compare;
        self.alpha_reference = reference;
    }

    /// The factors are the source's and the target's, for colour and then for alpha.
    pub fn set_blend_factors(&mut self, factors: [BlendFactor; 4]) -> GlResult {
        let saturates = [factors[1], factors[3]].contains(&BlendFactor::SourceAlphaSaturate);
        require(!saturates, BlendFactor::UNKNOWN)?;
        let Blend { color, alpha } = &mut self.blend;
        [color.source, color.target, alpha.source, alpha.target] = factors;
        Ok(())
    }

    /// For colour, then for alpha.
    pub fn set_blend_equations(&mut self, ops: [BlendOp; 2]) {
        [self.blend.color.op, self.blend.alpha.op] = ops;
    }

    pub fn query(&self, pname: u32) -> Option<Value> {
        Some(match pname {
            gl::ALPHA_TEST_FUNC => self.alpha_compare.into(),
            gl::ALPHA_TEST_REF => Value::normalized([self.alpha_reference]),
            gl::BLEND_SRC | gl::BLEND_SRC_RGB => self.blend.color.source.into(),
            gl::BLEND_DST | gl::BLEND_DST_RGB => self.blend.color.target.into(),
            gl::BLEND_SRC_ALPHA => self.blend.alpha.source.into(),
            gl::BLEND_DST_ALPHA => self.blend.alpha.target.into(),
            gl::BLEND_EQUATION_RGB => self.blend.color.op.into(),
            gl::BLEND_EQUATION_ALPHA => self.blend.alpha.op.into(),
            gl::BLEND_COLOR => Value::color(self.blend_color),
            gl::LOGIC_OP_MODE => self.logic_op.into(),
            gl::COLOR_WRITEMASK => channel_flags(self.write_masks[0]),
            gl::COLOR_CLEAR_VALUE => Value::color(self.clear_color),
            gl::INDEX_WRITEMASK => Value::bits([self.index_mask]),
            gl::INDEX_CLEAR_VALUE => self.clear_index.into(),
            _ => return None,
        })
    }
}

#[derive(Clone, Debug)]
pub struct Depth {
    pub compare: Compare,
    pub write: bool,
    pub clear_value: f32,
    /// EXT_depth_bounds_test.
    pub bounds: [f32; 2],
}

impl Default for Depth {
    fn default() -> Self {
        Self {
            compare: Compare::Less,
            write: true,
            clear_value: 1.0,
            bounds: [0.0, 1.0],
        }
    }
}

impl Depth {
    pub fn set_bounds(&mut self, least: f32, most: f32) -> GlResult {
        require(least <= most, GlError::value("the bounds are reversed"))?;
        self.bounds = [least, most].map(saturate);
        Ok(())
    }

    pub fn query(&self, pname: u32) -> Option<Value> {
        Some(match pname {
            gl::DEPTH_FUNC => self.compare.into(),
            gl::DEPTH_WRITEMASK => self.write.into(),
            gl::DEPTH_BOUNDS_EXT => Value::normalized(self.bounds),
            gl::DEPTH_CLEAR_VALUE => Value::normalized([self.clear_value]),
            _ => return None,
        })
    }
}

#[derive(Clone, Debug, Default)]
pub struct Stencil {
    /// The front, GL 2.0's back, and EXT_stencil_two_side's back, which is separate state.
    pub sides: [StencilSide; 3],
    /// EXT_stencil_two_side's active face is the back.
    pub back_is_active: bool,
    pub clear_value: i32,
}

#[derive(Clone, Copy, Debug)]
pub struct StencilSide {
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

    pub fn set_test(&mut self, faces: Option<Faces>, compare: Compare, reference: i32, mask: u32) {
        for side in self.addressed(faces) {
            side.compare = compare;
            side.reference = reference;
            side.compare_mask = mask;
        }
    }

    /// ATI_separate_stencil has a comparison for the front and for the back, but one of the rest.
    pub fn set_tests(&mut self, compares: [Compare; 2], reference: i32, mask: u32) {
        for (face, compare) in [Faces::Front, Faces::Back].into_iter().zip(compares) {
            self.set_test(Some(face), compare, reference, mask);
        }
    }

    pub fn set_operations(&mut self, faces: Option<Faces>, operations: [StencilOp; 3]) {
        for side in self.addressed(faces) {
            side.operations = operations;
        }
    }

    pub fn set_write_mask(&mut self, faces: Option<Faces>, mask: u32) {
        for side in self.addressed(faces) {
            side.write_mask = mask;
        }
    }

    pub fn set_active_face(&mut self, face: Faces) -> GlResult {
        require(face != Faces::Both, Faces::UNKNOWN)?;
        self.back_is_active = face == Faces::Back;
        Ok(())
    }

    pub fn query(&self, pname: u32) -> Option<Value> {
        let active = self.active();
        let back = &self.sides[1];
        Some(match pname {
            gl::STENCIL_FUNC => active.compare.into(),
            gl::STENCIL_REF => active.reference.clamp(0, u8::MAX.into()).into(),
            gl::STENCIL_VALUE_MASK => Value::bits([active.compare_mask]),
            gl::STENCIL_WRITEMASK => Value::bits([active.write_mask]),
            gl::STENCIL_FAIL => active.operations[0].into(),
            gl::STENCIL_PASS_DEPTH_FAIL => active.operations[1].into(),
            gl::STENCIL_PASS_DEPTH_PASS => active.operations[2].into(),
            gl::STENCIL_BACK_FUNC => back.compare.into(),
            gl::STENCIL_BACK_REF => back.reference.clamp(0, u8::MAX.into()).into(),
            gl::STENCIL_BACK_VALUE_MASK => Value::bits([back.compare_mask]),
            gl::STENCIL_BACK_WRITEMASK => Value::bits([back.write_mask]),
            gl::STENCIL_BACK_FAIL => back.operations[0].into(),
            gl::STENCIL_BACK_PASS_DEPTH_FAIL => back.operations[1].into(),
            gl::STENCIL_BACK_PASS_DEPTH_PASS => back.operations[2].into(),
            gl::STENCIL_CLEAR_VALUE => self.clear_value.into(),
            gl::ACTIVE_STENCIL_FACE_EXT => if self.back_is_active {
                Faces::Back
            } else {
                Faces::Front
            }
            .into(),
            _ => return None,
        })
    }
}

record! {
    ColorBuffer {
        alpha_compare,
        alpha_reference,
        blend,
        blend_color,
        logic_op,
        write_masks if write_masks.iter().all(|&mask| mask <= 0xF),
        blend_exceptions if are_blend_exceptions(blend_exceptions),
        clear_color,
        index_mask, clear_index,
    };
    Blend { color, alpha };
    BlendEquation { source, target if *target != BlendFactor::SourceAlphaSaturate, op };
    Depth { compare, write, clear_value if is_unit(clear_value), bounds if bounds.iter().all(is_unit) };
    Stencil { sides, back_is_active, clear_value };
    StencilSide { compare, reference, compare_mask, write_mask, operations };
}
