//! Type checking. Each method checks one operation, folds it if it can, and adds it to the unit.

mod access;
mod calls;
mod conversions;
mod fold;
mod operators;

pub(super) use calls::best_overload;
pub(super) use conversions::conversion_cost;

use super::tree::{Expr, ExprId, Op, Unit};
use super::types::{Constant, Scalar, Type};
use super::{Leniency, Tolerance, Version};
use crate::{StageKind, limits};

/// The error is a message, to which the parser adds a location.
pub(super) type Checked<T = ExprId> = Result<T, String>;

pub(super) struct Checker {
    pub unit: Unit,
    pub tolerance: Tolerance,
    /// Roots are taken of the absolute value. GLSL leaves those of negative numbers undefined.
    absolute_roots: bool,
    operations: u64,
}

impl Checker {
    pub fn new(
        kind: StageKind,
        version: Version,
        tolerance: Tolerance,
        absolute_roots: bool,
    ) -> Self {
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
            tolerance,
            absolute_roots,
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
            is_leniently_constant: false,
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
        let is_foldable = match op {
            Op::Sequence => self.unit.version != Version::V120,
            Op::Builtin(_) => self.unit.version != Version::V110,
            _ => true,
        };
        let is_leniently_constant =
            !is_foldable || inputs().any(|input| input.is_leniently_constant);
        let id = self.unit.add_expression(Expr {
            ty,
            op,
            operands,
            depth,
            has_effects,
            is_leniently_constant,
        });
        self.charge(self.unit.cost(id))?;
        if (is_foldable || self.tolerance.is_lenient)
            && let Some(value) = fold::fold(&self.unit, id)
        {
            self.charge(value.len() as u64)?;
            let expr = &mut self.unit[id];
            (expr.op, expr.operands, expr.depth) = (Op::Constant(value), Vec::new(), 1);
        }
        Ok(id)
    }

    /// Guards a feature that came with GLSL 1.20.
    pub fn need_120(&mut self, problem: &str) -> Checked<()> {
        match self.unit.version {
            Version::V120 => Ok(()),
            _ => self.tolerance.allow(Leniency::Glsl120, problem),
        }
    }

    /// Whether an expression may stand in the tree twice. The bound on its depth keeps nested
    /// uses from doubling the code again and again.
    pub fn is_repeatable(&self, id: ExprId) -> bool {
        const MAX_DEPTH: u32 = 12;
        !self.unit[id].has_effects && self.unit[id].depth <= MAX_DEPTH
    }

    /// Whether the language counts an expression as constant.
    pub fn is_constant_expression(&self, id: ExprId) -> bool {
        self.unit.constant(id).is_some() && !self.unit[id].is_leniently_constant
    }

    /// The value of an integral constant expression.
    pub fn integer(&mut self, id: ExprId) -> Checked<i32> {
        let problem = "expected a constant expression of type `int`";
        let value = self.unit.constant(id).filter(|_| *self.ty(id) == Type::INT);
        let value = value.ok_or(problem)?[0].int();
        if !self.is_constant_expression(id) {
            self.tolerance.allow(Leniency::NonConstant, problem)?;
        }
        Ok(value)
    }
}
