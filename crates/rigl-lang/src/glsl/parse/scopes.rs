//! What names mean at each point of a shader (GLSL 1.20, 4.2).

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Parser;
use crate::StageKind;
use crate::glsl::preprocess::Token;
use crate::glsl::tree::{FunctionId, Precision, VariableId};
use crate::glsl::types::{ScalarType, Type};
use crate::glsl::{Result, builtin_variables};

#[derive(Clone)]
pub enum Symbol {
    Variable(VariableId),
    Struct(Type),
    Function,
}

struct Scope {
    names: FxHashMap<Rc<str>, Symbol>,
    float_precision: Option<Precision>,
    int_precision: Precision,
}

pub struct Scopes {
    /// The first is the global scope.
    stack: Vec<Scope>,
    pub functions: FxHashMap<Rc<str>, Vec<FunctionId>>,
}

impl Scopes {
    pub fn new(kind: StageKind) -> Self {
        let (float_precision, int_precision) = match kind {
            StageKind::Vertex => (Some(Precision::High), Precision::High),
            StageKind::Fragment => (None, Precision::Medium),
        };
        let global = Scope {
            names: FxHashMap::default(),
            float_precision,
            int_precision,
        };
        Self {
            stack: vec![global],
            functions: FxHashMap::default(),
        }
    }

    fn current(&mut self) -> &mut Scope {
        self.stack
            .last_mut()
            .expect("the global scope is never left")
    }

    pub fn enter(&mut self) {
        let scope = Scope {
            names: FxHashMap::default(),
            ..*self.current()
        };
        self.stack.push(scope);
    }

    pub fn leave(&mut self) {
        self.stack.pop();
    }

    pub fn is_global(&self) -> bool {
        self.stack.len() == 1
    }

    pub fn find(&self, name: &str) -> Option<&Symbol> {
        self.stack
            .iter()
            .rev()
            .find_map(|scope| scope.names.get(name))
    }

    pub fn find_here(&mut self, name: &str) -> Option<Symbol> {
        self.current().names.get(name).cloned()
    }

    pub fn declare(&mut self, name: &Token, symbol: Symbol) -> Result<()> {
        match (
            self.current()
                .names
                .insert(name.text.clone(), symbol.clone()),
            symbol,
        ) {
            (None, _) | (Some(Symbol::Function), Symbol::Function) => Ok(()),
            _ => Err(name
                .at
                .error(format!("`{}` is already declared", name.text))),
        }
    }

    /// Lets the current scope declare the name again.
    pub fn forget(&mut self, name: &str) {
        self.current().names.remove(name);
    }

    pub fn default_precision(&mut self, scalar: ScalarType) -> Option<Precision> {
        match scalar {
            ScalarType::Float => self.current().float_precision,
            _ => Some(self.current().int_precision),
        }
    }

    pub fn set_default_precision(&mut self, scalar: ScalarType, precision: Precision) {
        match scalar {
            ScalarType::Float => self.current().float_precision = Some(precision),
            _ => self.current().int_precision = precision,
        }
    }
}

impl Parser<'_> {
    /// A built-in variable joins the unit when it is first named.
    pub(super) fn find_variable(&mut self, name: &Token) -> Result<VariableId> {
        let error = |problem| name.at.error(format!("`{}` {problem}", name.text));
        match self.scopes.find(&name.text) {
            Some(&Symbol::Variable(id)) => Ok(id),
            Some(_) => Err(error("is not a variable")),
            None => {
                let builtin = builtin_variables::find(
                    &name.text,
                    self.kind,
                    self.version,
                    self.varying_components,
                    self.fragment_samplers,
                    self.behaviors().enabled,
                );
                let id = self
                    .check
                    .unit
                    .add_variable(builtin.ok_or_else(|| error("is not declared"))?);
                self.scopes.stack[0]
                    .names
                    .insert(name.text.clone(), Symbol::Variable(id));
                Ok(id)
            }
        }
    }

    pub(super) fn find_struct(&self, name: &str) -> Option<Type> {
        match self.scopes.find(name) {
            Some(Symbol::Struct(ty)) => Some(ty.clone()),
            None if name.starts_with("gl_") => builtin_variables::state_type(name),
            _ => None,
        }
    }
}
