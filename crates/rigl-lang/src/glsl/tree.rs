//! A checked shader. Nodes refer to each other by index, so that dropping one never recurses.

use std::ops::{Index, IndexMut};

use naga::BinaryOperator;

use super::Version;
use super::builtin_functions::BuiltinFunction;
use super::types::{Constant, Type};
use crate::{Input, Output, StageKind};

#[derive(Debug)]
pub(super) struct Unit {
    pub kind: StageKind,
    pub version: Version,
    /// `#pragma STDGL invariant(all)`.
    pub all_invariant: bool,
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    pub expressions: Vec<Expr>,
    pub statements: Vec<Stmt>,
    /// The assignments that initialise globals with values that are not constant.
    pub initializers: Vec<ExprId>,
}

macro_rules! arena {
    ($id:ident, $node:ty, $field:ident, $add:ident) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(super) struct $id(pub usize);

        impl Unit {
            pub fn $add(&mut self, node: $node) -> $id {
                self.$field.push(node);
                $id(self.$field.len() - 1)
            }
        }

        impl Index<$id> for Unit {
            type Output = $node;

            fn index(&self, id: $id) -> &$node {
                &self.$field[id.0]
            }
        }

        impl IndexMut<$id> for Unit {
            fn index_mut(&mut self, id: $id) -> &mut $node {
                &mut self.$field[id.0]
            }
        }
    };
}

arena!(VariableId, Variable, variables, add_variable);
arena!(FunctionId, Function, functions, add_function);
arena!(ExprId, Expr, expressions, add_expression);
arena!(StmtId, Stmt, statements, add_statement);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Storage {
    Local,
    Global,
    Uniform,
    Attribute,
    Varying,
    /// A built-in uniform.
    State,
    /// A built-in variable, or the first element of a built-in array.
    Input(Input),
    Output(Output),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Precision {
    Low,
    Medium,
    High,
}

#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub name: String,
    pub ty: Type,
    pub storage: Storage,
    pub is_const: bool,
    pub invariant: bool,
    pub centroid: bool,
    pub precision: Option<Precision>,
    pub location: Option<u32>,
    pub initializer: Option<Initializer>,
    /// One more than the largest constant index that it was given.
    pub least_length: u32,
    /// Whether any code, even code that cannot run, names it.
    pub used: bool,
    pub written: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Initializer {
    Constant(Constant),
    /// One of [`Unit::initializers`].
    Computed,
}

impl Variable {
    pub fn new(name: &str, ty: Type, storage: Storage) -> Self {
        Self {
            name: name.to_owned(),
            ty,
            storage,
            is_const: false,
            invariant: false,
            centroid: false,
            precision: None,
            location: None,
            initializer: None,
            least_length: 0,
            used: false,
            written: false,
        }
    }

    pub fn initial_value(&self) -> Option<&Constant> {
        match &self.initializer {
            Some(Initializer::Constant(value)) => Some(value),
            _ => None,
        }
    }

    /// Gives an array that was declared without a size the one that its use implies.
    pub fn resolve_implicit_length(&mut self) {
        if let Type::Array(_, length @ 0) = &mut self.ty {
            *length = self.least_length.max(1);
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    In,
    Out,
    InOut,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Parameter {
    pub ty: Type,
    pub direction: Direction,
    pub is_const: bool,
}

#[derive(Debug)]
pub(super) struct Function {
    pub name: String,
    pub parameters: Vec<Parameter>,
    pub result: Type,
    pub precision: Option<Precision>,
    pub definition: Option<Definition>,
}

#[derive(Debug)]
pub(super) struct Definition {
    pub parameters: Vec<VariableId>,
    pub body: StmtId,
    /// Every function that it calls, even from code that cannot run.
    pub callees: Vec<FunctionId>,
}

#[derive(Debug)]
pub(super) struct Expr {
    pub ty: Type,
    pub op: Op,
    pub operands: Vec<ExprId>,
    pub depth: u32,
    pub has_effects: bool,
    /// It was folded, but is no constant expression in this version of the language.
    pub is_leniently_constant: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Op {
    Constant(Constant),
    Variable(VariableId),
    /// A member, or an element at a constant index.
    Part(usize),
    /// Operands: the base and the index.
    Index,
    /// Its operand is never another swizzle.
    Swizzle(Vec<u8>),
    Negate,
    Not,
    /// `Equal` and `NotEqual` compare whole values. The logical operators short-circuit.
    Binary(BinaryOperator),
    /// Operands: the target and the value, which the operator combines with the target.
    Assign(Option<BinaryOperator>),
    /// Like `Assign`, but yields the old value.
    Postfix(BinaryOperator),
    Select,
    Sequence,
    Construct,
    Builtin(BuiltinFunction),
    Call(FunctionId),
}

#[derive(Debug)]
pub(super) enum Stmt {
    Expr(ExprId),
    /// Nothing follows a jump in it.
    Block(Vec<StmtId>),
    If {
        condition: ExprId,
        accept: StmtId,
        reject: StmtId,
    },
    Loop {
        condition: Option<ExprId>,
        step: Option<ExprId>,
        body: StmtId,
    },
    DoWhile {
        body: StmtId,
        condition: ExprId,
    },
    Return(Option<ExprId>),
    Break,
    Continue,
    Discard,
}

impl Unit {
    pub fn constant(&self, id: ExprId) -> Option<&Constant> {
        if let Op::Constant(value) = &self[id].op {
            Some(value)
        } else {
            None
        }
    }

    /// The scalars that an expression works on, which is about the code that it becomes.
    pub fn cost(&self, id: ExprId) -> u64 {
        let expr = &self[id];
        let operands = expr
            .operands
            .iter()
            .map(|&operand| u64::from(self[operand].ty.size()));
        match expr.op {
            Op::Constant(_) | Op::Variable(_) | Op::Part(_) | Op::Index => 0,
            _ => 1 + operands.sum::<u64>(),
        }
    }
}
