//! Operators (GLSL 1.20, 5.7 to 5.10).

use naga::BinaryOperator as Binary;

use super::{Checked, Checker};
use crate::glsl::Version;
use crate::glsl::tree::{ExprId, Op, VariableId};
use crate::glsl::types::{Scalar, ScalarType, Shape, Type};

fn operator(symbol: &str) -> Checked<Binary> {
    Ok(match symbol {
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
        _ => return Err(format!("the operator `{symbol}` is reserved")),
    })
}

fn number(ty: &Type) -> Option<Shape> {
    ty.shape().filter(|shape| shape.scalar != ScalarType::Bool)
}

fn arithmetic_result(operator: Binary, left: &Type, right: &Type) -> Option<Type> {
    let (left, right) = (number(left)?, number(right)?);
    let is_product = operator == Binary::Multiply && (left.is_matrix() || right.is_matrix());
    let shape = match () {
        _ if left.scalar != right.scalar => None,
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
    pub fn unary(&mut self, symbol: &str, operand: ExprId) -> Checked {
        let ty = self.ty(operand).clone();
        match symbol {
            "!" if ty == Type::BOOL => self.add(ty, Op::Not, vec![operand]),
            "-" if number(&ty).is_some() => self.add(ty, Op::Negate, vec![operand]),
            // A constructor leaves the value as it is, and makes it no l-value.
            "+" if number(&ty).is_some() => self.add(ty, Op::Construct, vec![operand]),
            "++" | "--" => self.increment(symbol, operand, |step| Op::Assign(Some(step))),
            "~" => Err("the operator `~` is reserved".into()),
            _ => Err(format!("`{symbol}` does not apply to `{ty}`")),
        }
    }

    pub fn increment(&mut self, symbol: &str, target: ExprId, op: fn(Binary) -> Op) -> Checked {
        let ty = self.ty(target).clone();
        let shape = number(&ty).ok_or_else(|| format!("`{symbol}` does not apply to `{ty}`"))?;
        self.write(target)?;
        let one = self.literal(Scalar::Int(1).to(shape.scalar));
        self.add(ty, op(operator(symbol)?), vec![target, one])
    }

    pub fn binary(&mut self, symbol: &str, left: ExprId, right: ExprId) -> Checked {
        let operator = operator(symbol)?;
        let operands = [self.promote(left, right)?, self.promote(right, left)?];
        let [a, b] = operands.map(|operand| self.ty(operand));
        let boolean = |valid: bool| (valid && a == b).then_some(Type::BOOL);
        let ty = match symbol {
            "&&" | "||" | "^^" => boolean(*a == Type::BOOL),
            "==" | "!=" => boolean(*a != Type::Void && self.is_first_class(a)),
            "<" | ">" | "<=" | ">=" => boolean(number(a).is_some_and(Shape::is_scalar)),
            _ => arithmetic_result(operator, a, b),
        };
        let ty = ty.ok_or_else(|| self.mismatch(symbol, left, right))?;
        self.add(ty, Op::Binary(operator), operands.into())
    }

    /// `symbol` is `=` or a compound assignment.
    pub fn assign(&mut self, symbol: &str, target: ExprId, value: ExprId) -> Checked {
        let ty = self.ty(target).clone();
        self.write(target)?;
        if symbol == "=" {
            if self.unit.version == Version::Es100 && matches!(ty, Type::Array(..)) {
                return Err("an array cannot be assigned in GLSL ES 1.00".into());
            }
            let value = self.convert(value, &ty)?;
            return self.add(ty, Op::Assign(None), vec![target, value]);
        }
        let operator = operator(&symbol[..symbol.len() - 1])?;
        let promoted = self.promote(value, target)?;
        if arithmetic_result(operator, &ty, self.ty(promoted)).as_ref() != Some(&ty) {
            return Err(self.mismatch(symbol, target, value));
        }
        self.add(ty, Op::Assign(Some(operator)), vec![target, promoted])
    }

    /// The assignment that a declaration makes. `value` has the variable's type.
    pub fn initialize(&mut self, variable: VariableId, value: ExprId) -> Checked {
        let ty = self.unit[variable].ty.clone();
        let target = self.leaf(ty.clone(), Op::Variable(variable));
        self.add(ty, Op::Assign(None), vec![target, value])
    }

    pub fn select(&mut self, condition: ExprId, accept: ExprId, reject: ExprId) -> Checked {
        let condition = self.convert(condition, &Type::BOOL)?;
        let arms = [self.promote(accept, reject)?, self.promote(reject, accept)?];
        let ty = self.ty(arms[0]).clone();
        if ty != *self.ty(arms[1]) || !self.is_first_class(&ty) {
            return Err(self.mismatch("?:", accept, reject));
        }
        self.add(ty, Op::Select, vec![condition, arms[0], arms[1]])
    }

    pub fn sequence(&mut self, first: ExprId, second: ExprId) -> Checked {
        self.add(self.ty(second).clone(), Op::Sequence, vec![first, second])
    }

    /// Whether values of a type can be compared and selected.
    fn is_first_class(&self, ty: &Type) -> bool {
        !ty.has_sampler() && (self.unit.version == Version::V120 || !ty.has_array())
    }

    /// Converts an integer operand to float if the other one is float and the language allows it.
    fn promote(&mut self, operand: ExprId, other: ExprId) -> Checked {
        if let (Some(own), Some(other)) = (self.ty(operand).shape(), self.ty(other).shape()) {
            let promoted = Type::Numeric(own.of(other.scalar));
            if self.converts(self.ty(operand), &promoted) {
                return self.convert(operand, &promoted);
            }
        }
        Ok(operand)
    }

    fn mismatch(&self, symbol: &str, left: ExprId, right: ExprId) -> String {
        format!(
            "`{symbol}` does not apply to `{}` and `{}`",
            self.ty(left),
            self.ty(right)
        )
    }
}
