//! The built-in functions (GLSL 1.20, chapter 8).

use naga::{BinaryOperator as Binary, DerivativeControl, Expression, MathFunction as Math};

use super::Lowerer;
use super::expressions::Numeric;
use super::places::Place;
use crate::Input;
use crate::glsl::builtin_functions::{BuiltinFunction, LevelSource};
use crate::glsl::tree::ExprId;
use crate::glsl::types::Type;
use crate::ir::{Level, Lookup, Value};

/// The wave vectors of `noise`, in radians per unit. They point in unrelated directions, and
/// share no period.
const NOISE_WAVES: [[f32; 4]; 4] = [
    [3.7, 1.9, -2.3, 1.3],
    [-2.9, 3.5, 1.7, -2.1],
    [4.3, -3.1, 2.7, 3.3],
    [5.3, 4.7, -3.9, -2.5],
];

impl Lowerer<'_, '_> {
    pub(super) fn builtin(
        &mut self,
        function: BuiltinFunction,
        result: &Type,
        arguments: &[ExprId],
    ) -> Value {
        let operands: Vec<_> = match function {
            BuiltinFunction::Texture { .. } => Vec::new(),
            _ => arguments
                .iter()
                .map(|&argument| self.numeric(argument))
                .collect(),
        };
        let values: Vec<_> = operands.iter().map(|operand| operand.0).collect();
        let shape = result.shape().expect("built-in functions return numbers");
        match function {
            BuiltinFunction::Math(
                fun @ (Math::Min
                | Math::Max
                | Math::Clamp
                | Math::Mix
                | Math::Step
                | Math::SmoothStep),
            ) => self.by_columns(shape, &operands, |this, widened| this.ir.math(fun, widened)),
            BuiltinFunction::Math(fun) if operands[0].1.is_scalar() => {
                self.scalar_math(fun, &values)
            }
            BuiltinFunction::Math(Math::Outer) => self.build_parts(result, |this, column| {
                let factor = this.ir.part(values[1], column);
                this.ir.binary(Binary::Multiply, values[0], factor)
            }),
            BuiltinFunction::Math(fun) => self.ir.math(fun, &values),
            BuiltinFunction::Mod => self.by_columns(shape, &operands, |this, it| {
                let quotient = this.ir.binary(Binary::Divide, it[0], it[1]);
                let whole = this.ir.math(Math::Floor, &[quotient]);
                let multiple = this.ir.binary(Binary::Multiply, it[1], whole);
                this.ir.binary(Binary::Subtract, it[0], multiple)
            }),
            BuiltinFunction::MatrixCompMult => self.by_columns(shape, &operands, |this, it| {
                this.ir.binary(Binary::Multiply, it[0], it[1])
            }),
            BuiltinFunction::Compare(operator) => self.ir.binary(operator, values[0], values[1]),
            BuiltinFunction::Reduce(fun) => self.ir.add(Expression::Relational {
                fun,
                argument: values[0],
            }),
            BuiltinFunction::Not => self.ir.not(values[0]),
            BuiltinFunction::Derivative(axis) => self.ir.add(Expression::Derivative {
                axis,
                ctrl: DerivativeControl::None,
                expr: values[0],
            }),
            BuiltinFunction::Noise => {
                let components = (0..shape.rows)
                    .map(|seed| self.noise(operands[0], seed))
                    .collect();
                self.ir.vector(naga::Scalar::F32, components)
            }
            BuiltinFunction::Ftransform => self.ir.load_global(self.ir.input(Input::FixedPosition)),
            BuiltinFunction::Texture { projective, level } => {
                let texel = self.texture(arguments, projective, level);
                // ES gives a comparison as one number.
                if shape.is_scalar() {
                    self.ir.part(texel, 0)
                } else {
                    texel
                }
            }
        }
    }

    /// naga has the geometric functions only for vectors.
    fn scalar_math(&mut self, fun: Math, values: &[Value]) -> Value {
        let vectors = match fun {
            Math::Dot => return self.ir.binary(Binary::Multiply, values[0], values[1]),
            Math::Normalize => return self.ir.math(Math::Sign, values),
            Math::Reflect | Math::Refract => 2,
            Math::FaceForward => 3,
            _ => return self.ir.math(fun, values),
        };
        let (mut widened, zero) = (values.to_vec(), self.ir.float(0.0));
        for value in &mut widened[..vectors] {
            *value = self.ir.vector(naga::Scalar::F32, vec![*value, zero]);
        }
        let result = self.ir.math(fun, &widened);
        self.ir.part(result, 0)
    }

    /// A mean of sine waves that bend each other's phase: smooth, within [-1, 1], of mean 0, and
    /// with most of its energy between 0.5 and 1 cycles per unit (GLSL 1.20, 8.9).
    fn noise(&mut self, (point, shape): Numeric, seed: u8) -> Value {
        let mut sum = self.ir.float(0.0);
        for (index, wave) in NOISE_WAVES.iter().enumerate() {
            let wave = self.ir.floats(&wave[..shape.components()]);
            let travel = match shape.is_scalar() {
                true => self.ir.binary(Binary::Multiply, point, wave),
                false => self.ir.math(Math::Dot, &[point, wave]),
            };
            let shift = self
                .ir
                .float(1.7 * (index + 1) as f32 * f32::from(seed + 1));
            let phase = [shift, sum]
                .into_iter()
                .fold(travel, |a, b| self.ir.binary(Binary::Add, a, b));
            let sine = self.ir.math(Math::Sin, &[phase]);
            sum = self.ir.binary(Binary::Add, sum, sine);
        }
        let count = self.ir.float(NOISE_WAVES.len() as f32);
        self.ir.binary(Binary::Divide, sum, count)
    }

    fn texture(&mut self, arguments: &[ExprId], projective: bool, level: LevelSource) -> Value {
        let (ty, place) = (&self.unit[arguments[0]].ty, self.place(arguments[0]));
        let (coordinates, shape) = self.numeric(arguments[1]);
        let further: Vec<_> = arguments[2..].iter().map(|&it| self.value(it)).collect();
        let level = match (level, &further[..]) {
            (LevelSource::Gradients, &[x, y]) => Level::Gradients([x, y]),
            (LevelSource::Explicit, &[level]) => Level::Exact(level),
            (_, &[bias]) => Level::Bias(bias),
            _ => Level::Automatic,
        };
        let lookup = Lookup {
            coordinates,
            size: shape.components(),
            projective,
            level,
        };
        match (&place, ty) {
            (Place::Uniform { sampler, .. }, _) if sampler.is_fixed() => {
                self.ir.sample(sampler.fixed as usize, lookup)
            }
            (_, &Type::Sampler(sampler)) => {
                let selector = self.read(&place, ty);
                self.ir.sample_any(selector, sampler, lookup)
            }
            _ => unreachable!("the first argument of a lookup is a sampler"),
        }
    }
}
