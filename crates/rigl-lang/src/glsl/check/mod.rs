//! Type checking. Each method checks one operation, folds it if it can, and adds it to the unit.

mod access;
mod calls;
mod fold;
mod operators;

pub(super) use calls::best_overload;

use super::Version;
use super::tree::{Expr, ExprId, Op, Unit};
use super::types::{Constant, Scalar, ScalarType, Shape, Type};
use crate::{StageKind, limits};

/// The error is a message, to which the parser adds a location.
pub(super) type Checked<T = ExprId> = Result<T, String>;

pub(super) struct Checker {
    pub unit: Unit,
    operations: u64,
}

impl Checker {
    pub fn new(kind: StageKind, version: Version) -> Self {
        let unit = Unit {
            kind,
            version,
            all_invariant: false,
            variables: Vec::new(),
            functions: Vec::new(),
            expressions: Vec::new(),
            statements: Vec::new(),
            initializers: Vec::new(),
        };
        Self {
            unit,
            operations: 0,
        }
    }

    pub fn ty(&self, id: ExprId) -> &Type {
        &self.unit[id].ty
    }

    /// Counts work against the limit, so that a short source cannot ask for a huge amount.
    pub fn charge(&mut self, operations: u64) -> Checked<()> {
        self.operations += operations;
        if self.operations > limits::OPERATIONS {
            return Err(format!(
                "the shader is past the limit of {} operations",
                limits::OPERATIONS
            ));
        }
        Ok(())
    }

    pub fn constant(&mut self, ty: Type, value: Constant) -> ExprId {
        self.leaf(ty, Op::Constant(value))
    }

    pub fn literal(&mut self, value: Scalar) -> ExprId {
        let ty = match value {
            Scalar::Float(_) => Type::FLOAT,
            Scalar::Int(_) => Type::INT,
            Scalar::Bool(_) => Type::BOOL,
        };
        self.constant(ty, [value].into())
    }

    fn leaf(&mut self, ty: Type, op: Op) -> ExprId {
        self.unit.add_expression(Expr {
            ty,
            op,
            operands: Vec::new(),
            depth: 1,
            has_effects: false,
        })
    }

    fn add(&mut self, ty: Type, op: Op, operands: Vec<ExprId>) -> Checked {
        let inputs = || operands.iter().map(|&operand| &self.unit[operand]);
        let depth = 1 + inputs().map(|input| input.depth).max().unwrap_or(0);
        if depth > limits::EXPRESSION_DEPTH {
            let limit = limits::EXPRESSION_DEPTH;
            return Err(format!(
                "the expression is past the limit of {limit} levels"
            ));
        }
        if !matches!(op, Op::Part(_)) && inputs().any(|input| input.ty.is_unsized()) {
            return Err("an array without a size can only be indexed, and by a constant".into());
        }
        let has_effects = matches!(op, Op::Assign(_) | Op::Postfix(_) | Op::Call(_))
            || inputs().any(|input| input.has_effects);
        let id = self.unit.add_expression(Expr {
            ty,
            op,
            operands,
            depth,
            has_effects,
        });
        self.charge(self.unit.cost(id))?;
        if let Some(value) = fold::fold(&self.unit, id) {
            self.charge(value.len() as u64)?;
            let expr = &mut self.unit[id];
            (expr.op, expr.operands, expr.depth) = (Op::Constant(value), Vec::new(), 1);
        }
        Ok(id)
    }

    /// Whether `from` is `to`, or converts to it implicitly (GLSL 1.20, 4.1.10).
    pub fn converts(&self, from: &Type, to: &Type) -> bool {
        let widened = |shape: Shape| Type::Numeric(shape.of(ScalarType::Float));
        from == to
            || (self.unit.version == Version::V120
                && from
                    .shape()
                    .is_some_and(|it| it.scalar == ScalarType::Int && widened(it) == *to))
    }

    pub fn convert(&mut self, value: ExprId, to: &Type) -> Checked {
        match self.ty(value) {
            from if from == to => Ok(value),
            from if self.converts(from, to) => self.add(to.clone(), Op::Construct, vec![value]),
            from => Err(format!("expected `{to}`, found `{from}`")),
        }
    }

    /// The value of an integral constant expression.
    pub fn integer(&self, id: ExprId) -> Checked<i32> {
        match self.unit.constant(id) {
            Some(value) if *self.ty(id) == Type::INT => Ok(value[0].int()),
            _ => Err("expected a constant expression of type `int`".into()),
        }
    }
}
