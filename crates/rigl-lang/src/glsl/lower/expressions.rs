//! Operators, constructors and calls.

use naga::{BinaryOperator as Binary, Expression, RelationalFunction, Statement};

use super::Lowerer;
use super::values::naga_scalar;
use crate::glsl::link::FunctionRef;
use crate::glsl::tree::{Direction, ExprId, FunctionId, Op};
use crate::glsl::types::{ScalarType, Shape, Type};
use crate::ir::Value;

/// A scalar, vector or matrix.
pub(super) type Numeric = (Value, Shape);

impl Lowerer<'_, '_> {
    /// Evaluates an expression of any type, `void` included, for its effects.
    pub(super) fn execute(&mut self, id: ExprId) {
        let expr = &self.unit[id];
        match (&expr.op, &expr.operands[..]) {
            _ if !expr.has_effects => {}
            (&Op::Call(function), arguments) => _ = self.call(function, arguments),
            (Op::Sequence, operands) => operands.iter().for_each(|&operand| self.execute(operand)),
            (Op::Select, &[condition, accept, reject]) => {
                let condition = self.value(condition);
                let [accept, reject] =
                    [accept, reject].map(|arm| self.block(|this| this.execute(arm)));
                self.ir.push(Statement::If {
                    condition,
                    accept,
                    reject,
                });
            }
            _ => _ = self.value(id),
        }
    }

    pub(super) fn value(&mut self, id: ExprId) -> Value {
        let expr = &self.unit[id];
        let (ty, operands) = (&expr.ty, &expr.operands[..]);
        match expr.op {
            Op::Constant(ref value) => self.constant(ty, value),
            Op::Variable(_) | Op::Part(_) | Op::Index | Op::Swizzle(_) => {
                let place = self.place(id);
                self.read(&place, ty)
            }
            Op::Negate => {
                let operand = self.numeric(operands[0]);
                self.by_columns(operand.1, &[operand], |this, columns| {
                    this.ir.negate(columns[0])
                })
            }
            Op::Not => {
                let operand = self.value(operands[0]);
                self.ir.not(operand)
            }
            Op::Binary(operator) => self.binary(operator, operands[0], operands[1]),
            Op::Assign(None) => {
                let (place, value) = (self.place(operands[0]), self.value(operands[1]));
                self.write(&place, value);
                value
            }
            Op::Assign(Some(operator)) => self.update(operator, operands[0], operands[1]).1,
            Op::Postfix(operator) => self.update(operator, operands[0], operands[1]).0,
            Op::Select => self.select(ty, operands[0], [operands[1], operands[2]]),
            Op::Sequence => {
                self.execute(operands[0]);
                self.value(operands[1])
            }
            Op::Construct => match *ty {
                Type::Numeric(shape) => self.construct(shape, operands),
                _ => self.build_parts(ty, |this, index| this.value(operands[index])),
            },
            Op::Builtin(function) => self.builtin(function, ty, operands),
            Op::Call(function) => self.call(function, operands).expect("`void` has no value"),
        }
    }

    pub(super) fn numeric(&mut self, id: ExprId) -> Numeric {
        (
            self.value(id),
            self.unit[id]
                .ty
                .shape()
                .expect("the checker wants a number here"),
        )
    }

    /// Applies `operation` to each column of a result, with scalar operands widened to match.
    pub(super) fn by_columns(
        &mut self,
        shape: Shape,
        operands: &[Numeric],
        operation: impl Fn(&mut Self, &[Value]) -> Value,
    ) -> Value {
        let column = |this: &mut Self, index| {
            let operand = |&(value, own): &Numeric| match own {
                _ if own.is_matrix() => this.ir.part(value, index),
                _ if own.is_scalar() => this.ir.splat(value, shape.rows.into()),
                _ => value,
            };
            let columns: Vec<_> = operands.iter().map(operand).collect();
            operation(this, &columns)
        };
        if shape.is_matrix() {
            self.build_parts(&Type::Numeric(shape), column)
        } else {
            column(self, 0)
        }
    }

    fn binary(&mut self, operator: Binary, left: ExprId, right: ExprId) -> Value {
        match operator {
            Binary::LogicalAnd | Binary::LogicalOr if self.unit[right].has_effects => {
                let left = self.value(left);
                self.branch(&Type::BOOL, left, |this, taken| {
                    if taken == (operator == Binary::LogicalAnd) {
                        this.value(right)
                    } else {
                        left
                    }
                })
            }
            Binary::Equal | Binary::NotEqual => {
                let (a, b) = (self.value(left), self.value(right));
                self.compare(operator, &self.unit[left].ty, a, b)
            }
            _ => {
                let (left, right) = (self.numeric(left), self.numeric(right));
                self.arithmetic(operator, left, right)
            }
        }
    }

    fn arithmetic(&mut self, operator: Binary, left: Numeric, mut right: Numeric) -> Value {
        if operator == Binary::Multiply {
            return self.ir.binary(operator, left.0, right.0);
        }
        if matches!(operator, Binary::ShiftLeft | Binary::ShiftRight) {
            right.0 = self.ir.convert(right.0, naga::Scalar::U32);
        }
        if matches!(operator, Binary::Divide | Binary::Modulo) && right.1.scalar == ScalarType::Int
        {
            // GLSL allows a literal zero here and naga does not, unless a conversion hides it.
            right.0 = self.ir.convert(right.0, naga::Scalar::I32);
        }
        let shape = if left.1.is_scalar() { right.1 } else { left.1 };
        self.by_columns(shape, &[left, right], |this, it| {
            this.ir.binary(operator, it[0], it[1])
        })
    }

    fn compare(&mut self, operator: Binary, ty: &Type, left: Value, right: Value) -> Value {
        let (fun, join) = match operator {
            Binary::Equal => (RelationalFunction::All, Binary::LogicalAnd),
            _ => (RelationalFunction::Any, Binary::LogicalOr),
        };
        if let Some(shape) = ty.shape().filter(|shape| !shape.is_matrix()) {
            let argument = self.ir.binary(operator, left, right);
            return if shape.is_scalar() {
                argument
            } else {
                self.ir.add(Expression::Relational { fun, argument })
            };
        }
        let mut results = Vec::new();
        for index in 0..ty.part_count() {
            let [left, right] = [left, right].map(|value| self.ir.part(value, index));
            results.push(self.compare(operator, &ty.part(index), left, right));
        }
        // Joining in pairs keeps the tree shallow however long an array is.
        while results.len() > 1 {
            let pair = |pair: &[Value]| {
                pair.get(1)
                    .map_or(pair[0], |&it| self.ir.binary(join, pair[0], it))
            };
            results = results.chunks(2).map(pair).collect();
        }
        results[0]
    }

    /// A compound assignment. Returns the old value and the new.
    fn update(&mut self, operator: Binary, target: ExprId, operand: ExprId) -> (Value, Value) {
        let ty = &self.unit[target].ty;
        let (place, operand) = (self.place(target), self.numeric(operand));
        let old = self.read(&place, ty);
        let new = self.arithmetic(operator, (old, ty.shape().unwrap_or(operand.1)), operand);
        self.write(&place, new);
        (old, new)
    }

    fn select(&mut self, ty: &Type, condition: ExprId, arms: [ExprId; 2]) -> Value {
        let condition = self.value(condition);
        let is_cheap = |arm: ExprId| !self.unit[arm].has_effects && self.unit[arm].depth <= 3;
        if ty.shape().is_some_and(|shape| !shape.is_matrix()) && arms.into_iter().all(is_cheap) {
            let [accept, reject] = arms.map(|arm| self.value(arm));
            return self.ir.select(condition, accept, reject);
        }
        self.branch(ty, condition, |this, taken| {
            this.value(arms[usize::from(!taken)])
        })
    }

    /// The value of `arm(condition)`, with only that arm evaluated.
    fn branch(
        &mut self,
        ty: &Type,
        condition: Value,
        arm: impl Fn(&mut Self, bool) -> Value,
    ) -> Value {
        let result = self.temporary("chosen", ty);
        let [accept, reject] = [true, false].map(|taken| {
            self.block(|this| {
                let value = arm(this, taken);
                this.ir.store(result, value);
            })
        });
        self.ir.push(Statement::If {
            condition,
            accept,
            reject,
        });
        self.ir.load(result)
    }

    fn construct(&mut self, shape: Shape, arguments: &[ExprId]) -> Value {
        let ty = Type::Numeric(shape);
        let mut given: Vec<_> = arguments
            .iter()
            .map(|&argument| self.numeric(argument))
            .collect();
        let has_matrix = shape.is_matrix() || given.iter().any(|it| it.1.is_matrix());
        let only = (given.len() == 1).then_some(given[0].1);
        if has_matrix
            || given.iter().map(|it| it.1.components()).sum::<usize>() > shape.components()
        {
            let scalar = |own: Shape| Shape::vector(own.scalar, 1);
            let scalars = |(value, own)| {
                self.flatten(&Type::Numeric(own), value)
                    .into_iter()
                    .map(move |it| (it, scalar(own)))
            };
            given = given
                .into_iter()
                .flat_map(scalars)
                .take(if has_matrix { 16 } else { shape.components() })
                .collect();
            let scalars = self.convert_all(given, shape.scalar);
            let scalars = shape.arrange(only, &scalars, |value| self.ir.float(value));
            return self.assemble(&ty, &scalars);
        }
        let parts = self.convert_all(given, shape.scalar);
        match only {
            Some(only) if only.is_scalar() => self.ir.splat(parts[0], shape.components()),
            Some(_) => parts[0],
            None => self.compose(&ty, parts),
        }
    }

    fn convert_all(&mut self, values: Vec<Numeric>, scalar: ScalarType) -> Vec<Value> {
        let convert = |(value, shape): Numeric| match shape.scalar == scalar {
            true => value,
            false => self.ir.convert(value, naga_scalar(scalar)),
        };
        values.into_iter().map(convert).collect()
    }

    /// Arguments are copied in and out, so that they never alias (GLSL 1.20, 6.1.1).
    fn call(&mut self, id: FunctionId, given: &[ExprId]) -> Option<Value> {
        let declared = &self.unit[id];
        let (mut arguments, mut copies) = (Vec::new(), Vec::new());
        for (parameter, &argument) in declared.parameters.iter().zip(given) {
            if parameter.direction == Direction::In {
                arguments.push(self.value(argument));
                continue;
            }
            let (place, copy) = (
                self.place(argument),
                self.temporary("argument", &parameter.ty),
            );
            if parameter.direction == Direction::InOut {
                let value = self.read(&place, &parameter.ty);
                self.ir.store(copy, value);
            }
            arguments.push(copy);
            copies.push((place, copy, parameter.ty != self.unit[argument].ty));
        }
        let callee = self.executable.resolve(FunctionRef {
            unit: self.unit_index,
            id,
        });
        let function = self.functions[&callee.expect("linking resolved every call")];
        let result =
            (declared.result != Type::Void).then(|| self.ir.add(Expression::CallResult(function)));
        self.ir.push(Statement::Call {
            function,
            arguments,
            result,
        });
        for (place, copy, converts) in copies {
            let value = self.ir.load(copy);
            let value = if converts {
                self.ir.convert(value, naga::Scalar::F32)
            } else {
                value
            };
            self.write(&place, value);
        }
        result
    }
}
