//! Reads a stage's uniform block: an array of `vec4` rows that values fill with no padding.

use std::num::NonZeroU32;

use naga::{
    AddressSpace, ArraySize, BinaryOperator, Expression, GlobalVariable, Handle, ResourceBinding,
    Scalar, TypeInner,
};

use super::{Builder, Value};
use crate::stage::{Code, Stage};

#[derive(Clone, Copy)]
pub(super) struct Block {
    global: Handle<GlobalVariable>,
    /// Floats, unless the block holds integers: a GPU may flush those as denormal floats.
    scalar: Scalar,
}

/// A position of which part may be known only at run time: `fixed + 4 * rows + singles`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Offset {
    pub fixed: u32,
    rows: Option<Value>,
    singles: Option<Value>,
}

impl Offset {
    pub fn at(fixed: u32) -> Self {
        Self {
            fixed,
            ..Self::default()
        }
    }

    pub fn plus(self, count: u32) -> Self {
        Self {
            fixed: self.fixed + count,
            ..self
        }
    }

    pub fn is_fixed(self) -> bool {
        self.rows.is_none() && self.singles.is_none()
    }
}

impl Builder<'_> {
    pub(super) fn declare_uniforms(&mut self, stage: &Stage) {
        let Some(rows) = NonZeroU32::new(stage.interface.uniform_words as u32 / 4) else {
            return;
        };
        let scalar = match &stage.code {
            Code::Glsl(executable, _) if executable.has_integer_uniforms => Scalar::I32,
            _ => Scalar::F32,
        };
        let base = self.vector_type(scalar, 4);
        let ty = self.ty(TypeInner::Array {
            base,
            size: ArraySize::Constant(rows),
            stride: 16,
        });
        let binding = ResourceBinding {
            group: 0,
            binding: self.kind.uniform_binding(),
        };
        let global = self.declare("uniforms".into(), ty, AddressSpace::Uniform, Some(binding));
        self.uniforms = Some(Block { global, scalar });
    }

    /// `offset + index * stride`.
    pub fn advance(&mut self, mut offset: Offset, index: Value, stride: u32) -> Offset {
        let (sum, factor) = match stride {
            0 => return offset,
            _ if stride.is_multiple_of(4) => (&mut offset.rows, stride / 4),
            _ => (&mut offset.singles, stride),
        };
        let term = self.with_int(BinaryOperator::Multiply, index, factor);
        *sum = Some(self.sum(*sum, term));
        offset
    }

    /// An offset as one integer.
    pub fn offset_value(&mut self, offset: Offset) -> Value {
        let fixed = self.int(offset.fixed as i32);
        let rows = offset
            .rows
            .map(|rows| self.with_int(BinaryOperator::Multiply, rows, 4));
        let partial = self.sum(rows, fixed);
        self.sum(offset.singles, partial)
    }

    /// Reads one to four consecutive words as floats or integers.
    pub fn load_uniform(&mut self, offset: Offset, count: usize, scalar: Scalar) -> Value {
        let block = self.uniforms.expect("the stage has uniforms");
        let lane = (offset.fixed % 4) as usize;
        let value = if offset.singles.is_none() && lane + count <= 4 {
            let row = self.row(block, offset);
            let row = self.load(row);
            if count == 4 {
                row
            } else {
                self.swizzle(row, &[0, 1, 2, 3][lane..][..count])
            }
        } else {
            let words = (0..count as u32)
                .map(|word| self.word(block, offset.plus(word)))
                .collect();
            self.vector(block.scalar, words)
        };
        if scalar == block.scalar {
            value
        } else {
            self.bitcast(value, scalar, count)
        }
    }

    fn word(&mut self, block: Block, offset: Offset) -> Value {
        let pointer = if offset.singles.is_none() {
            let row = self.row(block, offset);
            self.part(row, offset.fixed as usize % 4)
        } else {
            let word = self.offset_value(offset);
            let two = self.add(Expression::Literal(naga::Literal::U32(2)));
            let rows = Some(self.binary(BinaryOperator::ShiftRight, word, two));
            let base = self.row(
                block,
                Offset {
                    rows,
                    ..Offset::default()
                },
            );
            let index = self.with_int(BinaryOperator::And, word, 3);
            self.add(Expression::Access { base, index })
        };
        self.load(pointer)
    }

    /// A pointer to the row that holds an offset without `singles`.
    fn row(&mut self, block: Block, offset: Offset) -> Value {
        let base = self.global(block.global);
        let mut rows = offset.rows;
        if let Some(first_row) = self.indices.as_ref().map(|it| it.first_row) {
            let first_row = self.load_global(first_row);
            rows = Some(self.sum(rows, first_row));
        }
        let Some(rows) = rows else {
            return self.part(base, offset.fixed as usize / 4);
        };
        let index = self.with_int(BinaryOperator::Add, rows, offset.fixed / 4);
        self.add(Expression::Access { base, index })
    }

    fn with_int(&mut self, op: BinaryOperator, left: Value, right: u32) -> Value {
        if matches!(
            (op, right),
            (BinaryOperator::Add, 0) | (BinaryOperator::Multiply, 1)
        ) {
            return left;
        }
        let right = self.int(right as i32);
        self.binary(op, left, right)
    }

    fn sum(&mut self, left: Option<Value>, right: Value) -> Value {
        left.map_or(right, |left| self.binary(BinaryOperator::Add, left, right))
    }
}
