//! Operators and built-in functions (GLSL 1.20, chapters 5 and 8), in terms of scalars.

use naga::{BinaryOperator, MathFunction, RelationalFunction, UnaryOperator};

use super::{
    compile::Compiler,
    operations::Function::{self, *},
    value::{Kind, Value},
};

const SIGN_BIT: u32 = 1 << 31;

fn truth(holds: bool) -> i32 {
    -i32::from(holds)
}

fn transpose(matrix: &Value) -> Value {
    let columns = matrix.parts();
    let row = |row: usize| {
        columns
            .iter()
            .map(move |it| it.parts()[row].clone())
            .collect()
    };
    (0..columns[0].parts().len()).map(row).collect()
}

impl Compiler<'_> {
    /// Applies a function to each scalar. An operand that is a scalar goes with all of the others'.
    fn each(&mut self, function: Function, operands: &[&Value], kind: Kind) -> Value {
        if let Some(registers) = operands
            .iter()
            .map(|it| it.register())
            .collect::<Option<Vec<_>>>()
        {
            return Value::Scalar(self.compute(function, &registers), kind);
        }
        let count = operands
            .iter()
            .map(|it| it.parts().len())
            .fold(0, usize::max);
        let part = |index: usize| {
            let parts = operands
                .iter()
                .map(|it| &it.parts()[index % it.parts().len()]);
            self.each(function, &parts.collect::<Vec<_>>(), kind)
        };
        (0..count).map(part).collect()
    }

    fn floats(&mut self, function: Function, operands: &[&Value]) -> Value {
        self.each(function, operands, Kind::Float)
    }

    fn test(&mut self, function: Function, operands: &[&Value]) -> Value {
        self.each(function, operands, Kind::Boolean)
    }

    fn float(&mut self, value: f32) -> Value {
        self.constant(value.to_bits(), Kind::Float)
    }

    fn scaled(&mut self, value: &Value, factor: f32) -> Value {
        let factor = self.float(factor);
        self.floats(Multiply, &[value, &factor])
    }

    pub(super) fn select(&mut self, condition: &Value, accept: &Value, reject: &Value) -> Value {
        match (accept, reject) {
            // A struct's members differ in kind.
            (Value::Parts(accept), Value::Parts(reject)) => {
                let conditions = condition.parts().iter().cycle();
                let parts = conditions.zip(accept.iter().zip(reject.iter()));
                parts
                    .map(|(it, (accept, reject))| self.select(it, accept, reject))
                    .collect()
            }
            _ => self.each(
                Select,
                &[condition, accept, reject],
                accept.kind().unwrap_or(Kind::Float),
            ),
        }
    }

    /// The sum of the products of two values' parts: a dot product, or a matrix times a vector.
    fn dot(&mut self, left: &Value, right: &Value) -> Value {
        let (left, right) = (left.parts(), right.parts());
        let first = self.floats(Multiply, &[&left[0], &right[0]]);
        let others = left.iter().zip(right).skip(1);
        others.fold(first, |sum, (left, right)| {
            self.floats(MultiplyAdd, &[left, right, &sum])
        })
    }

    fn length(&mut self, vector: &Value) -> Value {
        let square = self.dot(vector, vector);
        self.floats(Sqrt, &[&square])
    }

    fn saturate(&mut self, value: &Value) -> Value {
        let [zero, one] = [0.0, 1.0].map(|it| self.float(it));
        let raised = self.floats(Max, &[value, &zero]);
        self.floats(Min, &[&raised, &one])
    }

    pub(super) fn unary(&mut self, operator: UnaryOperator, operand: &Value) -> Option<Value> {
        let kind = operand.kind()?;
        let (function, bits) = match (operator, kind) {
            (UnaryOperator::Negate, Kind::Float) => (Xor, SIGN_BIT),
            (UnaryOperator::Negate, _) => (OfIntegers(i32::wrapping_mul), !0),
            _ => (Xor, !0),
        };
        let other = self.constant(bits, kind);
        Some(self.each(function, &[operand, &other], kind))
    }

    pub(super) fn binary(
        &mut self,
        operator: BinaryOperator,
        left: &Value,
        right: &Value,
    ) -> Option<Value> {
        use BinaryOperator as Operator;
        let kind = left.kind()?;
        let by_kind = |float, integer| {
            if kind == Kind::Float {
                float
            } else {
                OfIntegers(integer)
            }
        };
        let arithmetic = |float, integer| (by_kind(float, integer), kind);
        let comparison = |float, integer| (by_kind(float, integer), Kind::Boolean);
        let (function, kind) = match (operator, left.rank(), right.rank()) {
            (Operator::Multiply, 2, 1) => return Some(self.dot(left, right)),
            (Operator::Multiply, 1.., 2) => {
                return Some(right.parts().iter().map(|it| self.dot(left, it)).collect());
            }
            (Operator::Greater, ..) => return self.binary(Operator::Less, right, left),
            (Operator::GreaterEqual, ..) => return self.binary(Operator::LessEqual, right, left),
            (Operator::NotEqual, ..) => {
                let equal = self.binary(Operator::Equal, left, right)?;
                return self.unary(UnaryOperator::LogicalNot, &equal);
            }
            (Operator::Add, ..) => arithmetic(Add, i32::wrapping_add),
            (Operator::Subtract, ..) => arithmetic(Subtract, i32::wrapping_sub),
            (Operator::Multiply, ..) => arithmetic(Multiply, i32::wrapping_mul),
            // naga has an integer that cannot be divided stay as it is.
            (Operator::Divide, ..) => arithmetic(Divide, |a, b| a.checked_div(b).unwrap_or(a)),
            (Operator::Less, ..) => comparison(Less, |a, b| truth(a < b)),
            (Operator::LessEqual, ..) => comparison(LessEqual, |a, b| truth(a <= b)),
            (Operator::Equal, ..) => comparison(Equal, |a, b| truth(a == b)),
            (Operator::And | Operator::LogicalAnd, ..) => (And, kind),
            (Operator::InclusiveOr | Operator::LogicalOr, ..) => (Or, kind),
            (Operator::ShiftRight, ..) => (OfIntegers(|a, b| a.wrapping_shr(b as u32)), kind),
            _ => return None,
        };
        Some(self.each(function, &[left, right], kind))
    }

    pub(super) fn relational(
        &mut self,
        function: RelationalFunction,
        booleans: &Value,
    ) -> Option<Value> {
        let function = match function {
            RelationalFunction::All => And,
            RelationalFunction::Any => Or,
            _ => return None,
        };
        let parts = booleans.parts().iter().cloned();
        parts.reduce(|so_far, next| self.test(function, &[&so_far, &next]))
    }

    pub(super) fn convert(&mut self, value: &Value, to: Kind) -> Option<Value> {
        Some(match (value.kind()?, to) {
            (from, _) if from == to => value.clone(),
            (Kind::Boolean, _) => {
                let one = if to == Kind::Float {
                    1_f32.to_bits()
                } else {
                    1
                };
                let one = self.constant(one, to);
                self.each(And, &[value, &one], to)
            }
            (from, Kind::Boolean) => {
                let zero = self.constant(0, from);
                self.binary(BinaryOperator::NotEqual, value, &zero)?
            }
            (_, Kind::Integer) => self.each(FloatToInteger, &[value], to),
            (_, Kind::Float) => self.each(IntegerToFloat, &[value], to),
        })
    }

    pub(super) fn math(&mut self, function: MathFunction, arguments: &[Value]) -> Option<Value> {
        use MathFunction as Math;
        let kind = arguments.first()?.kind()?;
        let direct = match (function, kind) {
            (Math::Min, Kind::Float) => Min,
            (Math::Max, Kind::Float) => Max,
            (Math::Min, _) => OfIntegers(Ord::min),
            (Math::Max, _) => OfIntegers(Ord::max),
            (Math::Clamp, _) => {
                let raised = self.math(Math::Max, arguments.get(..2)?)?;
                return self.math(Math::Min, &[raised, arguments.get(2)?.clone()]);
            }
            (_, Kind::Integer | Kind::Boolean) => return None,
            (Math::Sqrt, _) => Sqrt,
            (Math::Sin, _) => OfFloat(f32::sin),
            (Math::Cos, _) => OfFloat(f32::cos),
            (Math::Tan, _) => OfFloat(f32::tan),
            (Math::Asin, _) => OfFloat(f32::asin),
            (Math::Acos, _) => OfFloat(f32::acos),
            (Math::Atan, _) => OfFloat(f32::atan),
            (Math::Atan2, _) => OfFloats(f32::atan2),
            (Math::Exp, _) => OfFloat(f32::exp),
            (Math::Exp2, _) => OfFloat(f32::exp2),
            (Math::Log, _) => OfFloat(f32::ln),
            (Math::Log2, _) => OfFloat(f32::log2),
            (Math::Pow, _) => OfFloats(f32::powf),
            (Math::Floor, _) => OfFloat(f32::floor),
            (Math::Ceil, _) => OfFloat(f32::ceil),
            (Math::Fract, _) => OfFloat(|x| x - x.floor()),
            (Math::Sign, _) => OfFloat(|x| if x == 0.0 { 0.0 } else { x.signum() }),
            _ => return self.composite_math(function, arguments),
        };
        Some(self.each(direct, &Vec::from_iter(arguments), kind))
    }

    /// The functions of floats that GLSL defines in terms of others.
    fn composite_math(&mut self, function: MathFunction, arguments: &[Value]) -> Option<Value> {
        use MathFunction as Math;
        let [zero, one] = [0.0, 1.0].map(|it| self.float(it));
        Some(match (function, arguments) {
            (Math::Abs, [x]) => {
                let magnitude = self.constant(!SIGN_BIT, Kind::Float);
                self.floats(And, &[x, &magnitude])
            }
            (Math::Saturate, [x]) => self.saturate(x),
            (Math::Radians, [x]) => self.scaled(x, 1_f32.to_radians()),
            (Math::Degrees, [x]) => self.scaled(x, 1_f32.to_degrees()),
            (Math::InverseSqrt, [x]) => {
                let root = self.floats(Sqrt, &[x]);
                self.floats(Divide, &[&one, &root])
            }
            (Math::Mix, [x, y, share]) => {
                let rest = self.floats(Subtract, &[&one, share]);
                let from_x = self.floats(Multiply, &[x, &rest]);
                self.floats(MultiplyAdd, &[y, share, &from_x])
            }
            (Math::Step, [edge, x]) => {
                let has_passed = self.test(LessEqual, &[edge, x]);
                self.convert(&has_passed, Kind::Float)?
            }
            (Math::SmoothStep, [low, high, x]) => {
                let [passed, span] = [x, high].map(|it| self.floats(Subtract, &[it, low]));
                let share = self.floats(Divide, &[&passed, &span]);
                let share = self.saturate(&share);
                let [minus_two, three] = [-2.0, 3.0].map(|it| self.float(it));
                let factor = self.floats(MultiplyAdd, &[&share, &minus_two, &three]);
                let square = self.floats(Multiply, &[&share, &share]);
                self.floats(Multiply, &[&square, &factor])
            }
            (Math::Dot, [x, y]) => self.dot(x, y),
            (Math::Length, [x]) => self.length(x),
            (Math::Distance, [x, y]) => {
                let between = self.floats(Subtract, &[x, y]);
                self.length(&between)
            }
            (Math::Normalize, [x]) => {
                let length = self.length(x);
                self.floats(Divide, &[x, &length])
            }
            (Math::Cross, [x, y]) => {
                let turned = |vector: &Value, by: usize| -> Value {
                    vector
                        .parts()
                        .iter()
                        .cycle()
                        .skip(by)
                        .take(3)
                        .cloned()
                        .collect()
                };
                let [first, second] = [(1, 2), (2, 1)]
                    .map(|(i, j)| self.floats(Multiply, &[&turned(x, i), &turned(y, j)]));
                self.floats(Subtract, &[&first, &second])
            }
            (Math::FaceForward, [normal, incident, reference]) => {
                let facing = self.dot(reference, incident);
                let is_forward = self.test(Less, &[&facing, &zero]);
                let reversed = self.scaled(normal, -1.0);
                self.select(&is_forward, normal, &reversed)
            }
            (Math::Reflect, [incident, normal]) => {
                let cosine = self.dot(normal, incident);
                let factor = self.scaled(&cosine, -2.0);
                self.floats(MultiplyAdd, &[normal, &factor, incident])
            }
            (Math::Refract, [incident, normal, ratio]) => {
                let cosine = self.dot(normal, incident);
                let [cosine_squared, ratio_squared] =
                    [&cosine, ratio].map(|it| self.floats(Multiply, &[it, it]));
                let minus_sine_squared = self.floats(Subtract, &[&cosine_squared, &one]);
                let k = self.floats(MultiplyAdd, &[&ratio_squared, &minus_sine_squared, &one]);
                let root = self.floats(Sqrt, &[&k]);
                let factor = self.floats(MultiplyAdd, &[ratio, &cosine, &root]);
                let bent = self.floats(Multiply, &[ratio, incident]);
                let along_normal = self.floats(Multiply, &[&factor, normal]);
                let refracted = self.floats(Subtract, &[&bent, &along_normal]);
                let is_reflected = self.test(Less, &[&k, &zero]);
                self.floats(Select, &[&is_reflected, &zero, &refracted])
            }
            (Math::Transpose, [matrix]) => transpose(matrix),
            _ => return None,
        })
    }
}
