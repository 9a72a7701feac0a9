//! Constant folding.

use naga::{BinaryOperator as Binary, MathFunction as Math, RelationalFunction};

use crate::glsl::builtin_functions::BuiltinFunction;
use crate::glsl::tree::{ExprId, Op, Unit};
use crate::glsl::types::{Constant, Scalar, Shape, Type};

#[derive(Clone, Copy)]
struct Operand<'a> {
    ty: &'a Type,
    scalars: &'a [Scalar],
}

impl Operand<'_> {
    /// A scalar stands for every component.
    fn at(self, index: usize) -> Scalar {
        self.scalars[index % self.scalars.len()]
    }
}

pub fn fold(unit: &Unit, id: ExprId) -> Option<Constant> {
    let expr = &unit[id];
    let operand = |&id: &ExprId| {
        Some(Operand {
            ty: &unit[id].ty,
            scalars: unit.constant(id)?,
        })
    };
    let operands = expr
        .operands
        .iter()
        .map(operand)
        .collect::<Option<Vec<_>>>()?;
    let (first, count) = (*operands.first()?, expr.ty.components() as usize);
    Some(match &expr.op {
        &Op::Part(index) => {
            first.scalars[first.ty.before_part(index, Type::components) as usize..][..count].into()
        }
        Op::Swizzle(lanes) => lanes.iter().map(|&lane| first.at(lane.into())).collect(),
        Op::Negate => each(count, |n| {
            apply(Binary::Multiply, first.at(n), minus_one(first.at(n)))
        }),
        Op::Not => [Scalar::Bool(!first.at(0).is_true())].into(),
        &Op::Binary(operator) => binary(operator, first, operands[1], count),
        Op::Select => operands[if first.at(0).is_true() { 1 } else { 2 }]
            .scalars
            .into(),
        Op::Sequence => operands[1].scalars.into(),
        Op::Construct => construct(&expr.ty, &operands),
        &Op::Builtin(function) => builtin(function, &operands, count)?,
        _ => return None,
    })
}

fn each(count: usize, component: impl Fn(usize) -> Scalar) -> Constant {
    (0..count).map(component).collect()
}

fn minus_one(like: Scalar) -> Scalar {
    if let Scalar::Int(_) = like {
        Scalar::Int(-1)
    } else {
        Scalar::Float(-1.0)
    }
}

fn apply(operator: Binary, left: Scalar, right: Scalar) -> Scalar {
    use Scalar::{Bool, Float, Int};
    match (operator, left, right) {
        (Binary::Add, Int(a), Int(b)) => Int(a.wrapping_add(b)),
        (Binary::Subtract, Int(a), Int(b)) => Int(a.wrapping_sub(b)),
        (Binary::Multiply, Int(a), Int(b)) => Int(a.wrapping_mul(b)),
        // Dividing by zero gives an unspecified value, and is no error.
        (Binary::Divide, Int(a), Int(b)) => Int(a.checked_div(b).unwrap_or(a)),
        (Binary::Modulo, Int(a), Int(b)) => Int(a.checked_rem(b).unwrap_or(0)),
        (Binary::And, Int(a), Int(b)) => Int(a & b),
        (Binary::InclusiveOr, Int(a), Int(b)) => Int(a | b),
        (Binary::ExclusiveOr, Int(a), Int(b)) => Int(a ^ b),
        (Binary::ShiftLeft, Int(a), Int(b)) => Int(a.wrapping_shl(b as u32)),
        (Binary::ShiftRight, Int(a), Int(b)) => Int(a.wrapping_shr(b as u32)),
        (Binary::Modulo, a, b) => Float(a.float() % b.float()),
        (Binary::Add, a, b) => Float(a.float() + b.float()),
        (Binary::Subtract, a, b) => Float(a.float() - b.float()),
        (Binary::Multiply, a, b) => Float(a.float() * b.float()),
        (Binary::Divide, a, b) => Float(a.float() / b.float()),
        (Binary::Less, a, b) => Bool(a < b),
        (Binary::LessEqual, a, b) => Bool(a <= b),
        (Binary::Greater, a, b) => Bool(a > b),
        (Binary::GreaterEqual, a, b) => Bool(a >= b),
        (Binary::LogicalAnd, a, b) => Bool(a.is_true() && b.is_true()),
        (Binary::LogicalOr, a, b) => Bool(a.is_true() || b.is_true()),
        (_, a, b) => Bool((a == b) == (operator == Binary::Equal)),
    }
}

fn binary(operator: Binary, left: Operand, right: Operand, count: usize) -> Constant {
    match (operator, left.ty.shape(), right.ty.shape()) {
        (Binary::Equal | Binary::NotEqual, ..) => [Scalar::Bool(
            (left.scalars == right.scalars) == (operator == Binary::Equal),
        )]
        .into(),
        (Binary::Multiply, Some(a), Some(b))
            if (a.is_matrix() || b.is_matrix()) && !a.is_scalar() && !b.is_scalar() =>
        {
            let inner = usize::from(b.rows);
            let rows = a.components() / inner;
            each(count, |n| {
                let (column, row) = (n / rows, n % rows);
                let term =
                    |k| left.at(k * rows + row).float() * right.at(column * inner + k).float();
                Scalar::Float((0..inner).map(term).sum())
            })
        }
        _ => each(count, |n| apply(operator, left.at(n), right.at(n))),
    }
}

fn construct(ty: &Type, arguments: &[Operand]) -> Constant {
    let scalars = arguments
        .iter()
        .flat_map(|argument| argument.scalars)
        .copied();
    let Some(shape) = ty.shape() else {
        return scalars.collect();
    };
    let scalars: Vec<_> = scalars.map(|scalar| scalar.to(shape.scalar)).collect();
    let only = arguments[0].ty.shape().filter(|_| arguments.len() == 1);
    shape.arrange(only, &scalars, Scalar::Float).into()
}

impl Shape {
    /// The components that a constructor makes from the flattened `given` ones (GLSL 1.20, 5.4.2).
    /// `only` is the shape of the argument, if there is just one.
    pub(in crate::glsl) fn arrange<T: Copy>(
        self,
        only: Option<Shape>,
        given: &[T],
        mut literal: impl FnMut(f32) -> T,
    ) -> Vec<T> {
        let cells =
            (0..self.columns).flat_map(|column| (0..self.rows).map(move |row| (column, row)));
        match only {
            Some(source) if source.is_scalar() && !self.is_matrix() => {
                vec![given[0]; self.components()]
            }
            Some(source) if source.is_scalar() => cells
                .map(|(column, row)| {
                    if column == row {
                        given[0]
                    } else {
                        literal(0.0)
                    }
                })
                .collect(),
            Some(source) if source.is_matrix() && self.is_matrix() => cells
                .map(
                    |(column, row)| match column < source.columns && row < source.rows {
                        true => given[usize::from(column * source.rows + row)],
                        false => literal((column == row).into()),
                    },
                )
                .collect(),
            _ => given[..self.components()].to_vec(),
        }
    }
}

fn builtin(function: BuiltinFunction, arguments: &[Operand], count: usize) -> Option<Constant> {
    let (x, last) = (arguments[0], arguments[arguments.len() - 1]);
    let pairwise = |operator| each(count, |n| apply(operator, x.at(n), last.at(n)));
    Some(match function {
        BuiltinFunction::Math(function) => {
            let like_x = |value: f64| match x.at(0) {
                Scalar::Int(_) => Scalar::Int(value as i32),
                _ => Scalar::Float(value as f32),
            };
            let component = |n| math(function, arguments, n).map(like_x);
            (0..count).map(component).collect::<Option<_>>()?
        }
        BuiltinFunction::Mod => each(count, |n| {
            let (x, y) = (x.at(n).float(), last.at(n).float());
            Scalar::Float(x - y * (x / y).floor())
        }),
        BuiltinFunction::MatrixCompMult => pairwise(Binary::Multiply),
        BuiltinFunction::Compare(operator) => pairwise(operator),
        BuiltinFunction::Reduce(how) => {
            let sought = Scalar::Bool(how == RelationalFunction::Any);
            [Scalar::Bool(
                x.scalars.contains(&sought) == sought.is_true(),
            )]
            .into()
        }
        BuiltinFunction::Not => each(count, |n| Scalar::Bool(!x.at(n).is_true())),
        BuiltinFunction::Derivative(_) => each(count, |_| Scalar::Float(0.0)),
        _ => return None,
    })
}

/// Component `n` of the result.
fn math(function: Math, arguments: &[Operand], n: usize) -> Option<f64> {
    let get = |argument: usize, n| match arguments.get(argument).map(|it| it.at(n)) {
        Some(Scalar::Int(value)) => value.into(),
        Some(other) => other.float().into(),
        None => 0.0,
    };
    let size = arguments[0].scalars.len();
    let dot = |a, b| (0..size).map(|n| get(a, n) * get(b, n)).sum::<f64>();
    let [x, y, z]: [f64; 3] = [0, 1, 2].map(|argument| get(argument, n));
    Some(match function {
        Math::Radians => x.to_radians(),
        Math::Degrees => x.to_degrees(),
        Math::Sin => x.sin(),
        Math::Cos => x.cos(),
        Math::Tan => x.tan(),
        Math::Asin => x.asin(),
        Math::Acos => x.acos(),
        Math::Atan => x.atan(),
        Math::Atan2 => x.atan2(y),
        Math::Pow => x.powf(y),
        Math::Exp => x.exp(),
        Math::Log => x.ln(),
        Math::Exp2 => x.exp2(),
        Math::Log2 => x.log2(),
        Math::Sqrt => x.sqrt(),
        Math::InverseSqrt => x.sqrt().recip(),
        Math::Abs => x.abs(),
        Math::Sign => f64::from(x > 0.0) - f64::from(x < 0.0),
        Math::Floor => x.floor(),
        Math::Ceil => x.ceil(),
        Math::Round => x.round_ties_even(),
        Math::Trunc => x.trunc(),
        Math::Saturate => x.clamp(0.0, 1.0),
        Math::Sinh => x.sinh(),
        Math::Cosh => x.cosh(),
        Math::Tanh => x.tanh(),
        Math::Fract => x - x.floor(),
        Math::Min => x.min(y),
        Math::Max => x.max(y),
        Math::Clamp => x.max(y).min(z),
        Math::Mix => x * (1.0 - z) + y * z,
        Math::Step => (y >= x).into(),
        Math::SmoothStep => {
            let t = ((z - x) / (y - x)).clamp(0.0, 1.0);
            t * t * (3.0 - 2.0 * t)
        }
        Math::Length => dot(0, 0).sqrt(),
        Math::Distance => (0..size)
            .map(|n| (get(0, n) - get(1, n)).powi(2))
            .sum::<f64>()
            .sqrt(),
        Math::Dot => dot(0, 1),
        Math::Cross => get(0, n + 1) * get(1, n + 2) - get(0, n + 2) * get(1, n + 1),
        Math::Normalize => x / dot(0, 0).sqrt(),
        Math::FaceForward if dot(2, 1) < 0.0 => x,
        Math::FaceForward => -x,
        Math::Reflect => x - 2.0 * dot(1, 0) * y,
        Math::Refract => {
            let k = 1.0 - z * z * (1.0 - dot(1, 0).powi(2));
            if k < 0.0 {
                0.0
            } else {
                z * x - (z * dot(1, 0) + k.sqrt()) * y
            }
        }
        Math::Outer => x * get(1, n / size),
        Math::Transpose => {
            let columns = arguments[0].ty.part_count();
            get(0, n % columns * (size / columns) + n / columns)
        }
        _ => return None,
    })
}
