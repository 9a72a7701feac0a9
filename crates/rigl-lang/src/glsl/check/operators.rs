//! Operators (GLSL 1.20, 5.7 to 5.10).

use naga::BinaryOperator as Binary;

use super::conversions::{arithmetic_shapes, common_shape};
use super::{Checked, Checker};
use crate::glsl::tree::{ExprId, Op, VariableId};
use crate::glsl::types::{Scalar, ScalarType, Shape, Type};
use crate::glsl::{Leniency, Version};

fn operator(symbol: &str) -> Option<Binary> {
    Some(match symbol {
        "+" | "++" => Binary::Add,
        "-" | "--" => Binary::Subtract,
        "*" => Binary::Multiply,
        "/" => Binary::Divide,
        "<" => Binary::Less,
        ">" => Binary::Greater,
        "<=" => Binary::LessEqual,
        ">=" => Binary::GreaterEqual,
        "==" => Binary::Equal,
        "!=" | "^^" => Binary::NotEqual,
        "&&" => Binary::LogicalAnd,
        "||" => Binary::LogicalOr,
        _ => return None,
    })
}

/// The operators that these versions reserve, and GLSL 1.30 has.
fn reserved_operator(symbol: &str) -> Option<Binary> {
    Some(match symbol {
        "%" => Binary::Modulo,
        "&" => Binary::And,
        "|" => Binary::InclusiveOr,
        "^" | "~" => Binary::ExclusiveOr,
        "<<" => Binary::ShiftLeft,
        ">>" => Binary::ShiftRight,
        _ => return None,
    })
}

fn number(ty: &Type) -> Option<Shape> {
    ty.shape().filter(|shape| shape.scalar != ScalarType::Bool)
}

fn arithmetic_result(operator: Binary, left: &Type, right: &Type) -> Option<Type> {
    let (left, right) = (number(left)?, number(right)?);
    let is_product = operator == Binary::Multiply && (left.is_matrix() || right.is_matrix());
    let is_bitwise = matches!(
        operator,
        Binary::And
            | Binary::InclusiveOr
            | Binary::ExclusiveOr
            | Binary::ShiftLeft
            | Binary::ShiftRight
    );
    let shape = match () {
        _ if left.scalar != right.scalar || (is_bitwise && left.scalar != ScalarType::Int) => None,
        _ if left.is_scalar() => Some(right),
        _ if right.is_scalar() => Some(left),
        _ if !is_product => (left == right).then_some(left),
        _ if left.is_vector() => {
            (left.rows == right.rows).then_some(Shape::matrix(1, right.columns))
        }
        _ => (left.columns == right.rows).then_some(Shape::matrix(right.columns, left.rows)),
    };
    shape.map(Type::Numeric)
}

impl Checker {
    fn operator(&mut self, symbol: &str) -> Checked<Binary> {
        if let Some(operator) = operator(symbol) {
            return Ok(operator);
        }
        let problem = format!("the operator `{symbol}` is reserved");
        let operator = reserved_operator(symbol).ok_or(&problem)?;
        self.tolerance
            .allow(Leniency::Glsl130, problem)
            .map(|()| operator)
    }

    pub fn unary(&mut self, symbol: &str, operand: ExprId) -> Checked {
        let ty = self.ty(operand).clone();
        match symbol {
            "!" if ty.shape().is_some_and(Shape::is_scalar) => {
                let operand = self.convert(operand, &Type::BOOL)?;
                self.add(Type::BOOL, Op::Not, vec![operand])
            }
            "-" if number(&ty).is_some() => self.add(ty, Op::Negate, vec![operand]),
            // A constructor leaves the value as it is, and makes it no l-value.
            "+" if number(&ty).is_some() => self.add(ty, Op::Construct, vec![operand]),
            "++" | "--" => self.increment(symbol, operand, |step| Op::Assign(Some(step))),
            "~" => {
                let all_bits = self.literal(Scalar::Int(-1));
                self.binary(symbol, operand, all_bits)
            }
            _ => Err(format!("`{symbol}` does not apply to `{ty}`")),
        }
    }

    pub fn increment(&mut self, symbol: &str, target: ExprId, op: fn(Binary) -> Op) -> Checked {
        let ty = self.ty(target).clone();
        let shape = number(&ty).ok_or_else(|| format!("`{symbol}` does not apply to `{ty}`"))?;
        self.write(target)?;
        let one = self.literal(Scalar::Int(1).to(shape.scalar));
        let step = self.operator(symbol)?;
        self.add(ty, op(step), vec![target, one])
    }

    pub fn binary(&mut self, symbol: &str, left: ExprId, right: ExprId) -> Checked {
        let operator = self.operator(symbol)?;
        self.combine(symbol, operator, [left, right])
    }

    /// Applies an operator that is known to be allowed. `symbol` is how the shader wrote it.
    pub fn combine(
        &mut self,
        symbol: &str,
        operator: Binary,
        [left, right]: [ExprId; 2],
    ) -> Checked {
        let mismatch = |this: &Self| this.mismatch(symbol, left, right);
        let mut operands = [self.promote(left, right)?, self.promote(right, left)?];
        if self.result_type(symbol, operator, operands).is_none() {
            let choose = match symbol {
                "&&" | "||" | "^^" => |_| [Shape::vector(ScalarType::Bool, 1); 2],
                "==" | "!=" => common_shape,
                _ => arithmetic_shapes,
            };
            operands = self
                .convert_operands(operands, choose)
                .ok_or_else(|| mismatch(self))?;
        }
        let ty = self
            .result_type(symbol, operator, operands)
            .ok_or_else(|| mismatch(self))?;
        if self.ty(operands[0]).shape().is_none() {
            let compared = self.ty(operands[0]).clone();
            self.need_first_class(&compared, &mismatch(self))?;
        }
        self.add(ty, Op::Binary(operator), operands.into())
    }

    fn result_type(&self, symbol: &str, operator: Binary, operands: [ExprId; 2]) -> Option<Type> {
        let [a, b] = operands.map(|operand| self.ty(operand));
        let boolean = |valid: bool| (valid && a == b).then_some(Type::BOOL);
        match symbol {
            "&&" | "||" | "^^" => boolean(*a == Type::BOOL),
            "==" | "!=" => boolean(*a != Type::Void),
            "<" | ">" | "<=" | ">=" => boolean(number(a).is_some_and(Shape::is_scalar)),
            _ => arithmetic_result(operator, a, b),
        }
    }

    /// `symbol` is `=` or a compound assignment.
    pub fn assign(&mut self, symbol: &str, target: ExprId, value: ExprId) -> Checked {
        let ty = self.ty(target).clone();
        self.write(target)?;
        if symbol == "=" {
            if self.unit.version == Version::Es100 && matches!(ty, Type::Array(..)) {
                self.need_120("an array cannot be assigned in GLSL ES 1.00")?;
            }
            let value = self.convert(value, &ty)?;
            return self.add(ty, Op::Assign(None), vec![target, value]);
        }
        let operator = self.operator(&symbol[..symbol.len() - 1])?;
        let promoted = self.promote(value, target)?;
        if arithmetic_result(operator, &ty, self.ty(promoted)).as_ref() == Some(&ty) {
            return self.add(ty, Op::Assign(Some(operator)), vec![target, promoted]);
        }
        let mismatch = self.mismatch(symbol, target, value);
        if !self.is_repeatable(target) {
            // It may be evaluated only once, so the value has to adapt.
            let value = self
                .convert(value, &ty)
                .ok()
                .filter(|_| arithmetic_result(operator, &ty, &ty).as_ref() == Some(&ty));
            return self.add(
                ty,
                Op::Assign(Some(operator)),
                vec![target, value.ok_or(mismatch)?],
            );
        }
        // `i *= 0.5` computes with floats, and converts only the result.
        let result = self.combine(symbol, operator, [target, value])?;
        let result = self.convert(result, &ty).map_err(|_| mismatch)?;
        self.add(ty, Op::Assign(None), vec![target, result])
    }

    /// The assignment that a declaration makes. `value` has the variable's type.
    pub fn initialize(&mut self, variable: VariableId, value: ExprId) -> Checked {
        let ty = self.unit[variable].ty.clone();
        let target = self.leaf(ty.clone(), Op::Variable(variable));
        self.add(ty, Op::Assign(None), vec![target, value])
    }

    pub fn select(&mut self, condition: ExprId, accept: ExprId, reject: ExprId) -> Checked {
        let condition = self.convert(condition, &Type::BOOL)?;
        let mismatch = self.mismatch("?:", accept, reject);
        let mut arms = [self.promote(accept, reject)?, self.promote(reject, accept)?];
        if self.ty(arms[0]) != self.ty(arms[1]) {
            arms = self.convert_operands(arms, common_shape).ok_or(&mismatch)?;
        }
        let ty = self.ty(arms[0]).clone();
        self.need_first_class(&ty, &mismatch)?;
        self.add(ty, Op::Select, vec![condition, arms[0], arms[1]])
    }

    pub fn sequence(&mut self, first: ExprId, second: ExprId) -> Checked {
        self.add(self.ty(second).clone(), Op::Sequence, vec![first, second])
    }

    /// Checks that values of a type can be compared and selected.
    fn need_first_class(&mut self, ty: &Type, problem: &str) -> Checked<()> {
        match ty {
            _ if ty.has_sampler() => Err(problem.into()),
            _ if ty.has_array() => self.need_120(problem),
            _ => Ok(()),
        }
    }

    fn mismatch(&self, symbol: &str, left: ExprId, right: ExprId) -> String {
        format!(
            "`{symbol}` does not apply to `{}` and `{}`",
            self.ty(left),
            self.ty(right)
        )
    }
}
