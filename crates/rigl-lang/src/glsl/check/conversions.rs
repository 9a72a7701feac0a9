//! Implicit conversions: those of GLSL 1.20 (4.1.10), and those that NVIDIA's compiler took over
//! from Cg.

use super::{Checked, Checker};
use crate::glsl::tree::{ExprId, Op};
use crate::glsl::types::{ScalarType, Shape, Type};
use crate::glsl::{Leniency, Version};

/// How far a lenient conversion strays. Among overloads the lowest sum wins, so each step weighs
/// more than those before it can add up to in one call.
const INT_TO_FLOAT: u32 = 1;
const OTHER_SCALAR: u32 = 8;
const REPEATED_SCALAR: u32 = 64;
const DROPPED_COMPONENT: u32 = 512;

/// `None` if not even a lenient compiler converts `from` to `to`.
pub fn conversion_cost(from: &Type, to: &Type) -> Option<u32> {
    if from == to {
        return Some(0);
    }
    let (from, to) = (from.shape()?, to.shape()?);
    let of_scalars = match (from.scalar, to.scalar) {
        (from, to) if from == to => 0,
        (ScalarType::Int, ScalarType::Float) => INT_TO_FLOAT,
        _ => OTHER_SCALAR,
    };
    let shrinks =
        from.is_matrix() == to.is_matrix() && to.columns <= from.columns && to.rows <= from.rows;
    let of_sizes = match () {
        _ if shrinks => DROPPED_COMPONENT * (from.components() - to.components()) as u32,
        _ if from.is_scalar() && to.is_vector() => REPEATED_SCALAR,
        _ => return None,
    };
    Some(of_scalars + of_sizes)
}

impl Checker {
    /// Whether `from` is `to`, or converts to it by the specification.
    pub fn converts(&self, from: &Type, to: &Type) -> bool {
        from == to
            || (self.unit.version == Version::V120
                && conversion_cost(from, to) == Some(INT_TO_FLOAT))
    }

    pub fn convert(&mut self, value: ExprId, to: &Type) -> Checked {
        let from = self.ty(value).clone();
        if from == *to {
            return Ok(value);
        }
        if !self.converts(&from, to) {
            let problem = format!("expected `{to}`, found `{from}`");
            let shapes = conversion_cost(&from, to).and(from.shape().zip(to.shape()));
            let Some((from, to)) = shapes else {
                return Err(problem);
            };
            let leniency = match (from.scalar, to.scalar) {
                _ if from.of(to.scalar) != to => Leniency::VectorSize,
                (ScalarType::Int, ScalarType::Float) => Leniency::IntToFloat,
                _ => Leniency::ScalarConversion,
            };
            self.tolerance.allow(leniency, problem)?;
        }
        self.add(to.clone(), Op::Construct, vec![value])
    }

    /// Converts an integer operand to float if the other one is float and the language allows it.
    pub(super) fn promote(&mut self, operand: ExprId, other: ExprId) -> Checked {
        if let (Some(own), Some(other)) = (self.ty(operand).shape(), self.ty(other).shape()) {
            let promoted = Type::Numeric(own.of(other.scalar));
            if self.converts(self.ty(operand), &promoted) {
                return self.convert(operand, &promoted);
            }
        }
        Ok(operand)
    }

    /// Converts two operands that do not suit their operator to the shapes that `choose` gives.
    /// It gets both with the wider of their scalar types. `None` if that cannot be done.
    pub(super) fn convert_operands(
        &mut self,
        operands: [ExprId; 2],
        choose: impl FnOnce([Shape; 2]) -> [Shape; 2],
    ) -> Option<[ExprId; 2]> {
        let shapes = [self.ty(operands[0]).shape()?, self.ty(operands[1]).shape()?];
        let widest = [ScalarType::Float, ScalarType::Int, ScalarType::Bool]
            .into_iter()
            .find(|&scalar| shapes.iter().any(|shape| shape.scalar == scalar))?;
        let chosen = choose(shapes.map(|shape| shape.of(widest)));
        let [left, right] = [0, 1].map(|side| {
            self.convert(operands[side], &Type::Numeric(chosen[side]))
                .ok()
        });
        Some([left?, right?])
    }
}

/// One shape for both: a scalar is repeated, and the longer of two vectors is cut.
pub fn common_shape([left, right]: [Shape; 2]) -> [Shape; 2] {
    let takes_left = right.is_scalar() || (!left.is_scalar() && left.rows <= right.rows);
    [if takes_left { left } else { right }; 2]
}

/// Numbers that can be combined: a vector is cut to the size that the other operand takes.
pub fn arithmetic_shapes(shapes: [Shape; 2]) -> [Shape; 2] {
    let [left, right] = shapes.map(|shape| match shape.scalar {
        ScalarType::Bool => shape.of(ScalarType::Int),
        _ => shape,
    });
    let cut = |shape: Shape, most: u8| match shape.is_vector() && most > 1 {
        true => Shape::vector(shape.scalar, shape.rows.min(most)),
        false => shape,
    };
    let taken_by_left = if left.is_matrix() {
        left.columns
    } else {
        left.rows
    };
    [cut(left, right.rows), cut(right, taken_by_left)]
}
