//! Function prototypes, definitions and calls (GLSL 1.20, 6.1).

use super::scopes::Symbol;
use super::specifiers::Specifier;
use super::{At, Parser, require};
use crate::glsl::builtin_functions::overloads;
use crate::glsl::check::{Checked, best_overload};
use crate::glsl::preprocess::Token;
use crate::glsl::tree::{
    Definition, Direction, Expr, ExprId, Function, FunctionId, Op, Parameter, Storage, Variable,
};
use crate::glsl::types::Type;
use crate::glsl::{Result, Version};
use crate::limits;

impl<'a> Parser<'a> {
    /// What follows the result type.
    pub(super) fn function(&mut self, result: Specifier) -> Result<()> {
        let name = self.new_name()?;
        let Specifier {
            ty: result,
            precision,
        } = result;
        let returnable = !result.has_sampler()
            && !result.is_unsized()
            && (self.version == Version::V120 || !matches!(result, Type::Array(..)));
        require(
            returnable,
            name.at,
            &format!("a function cannot return `{result}`"),
        )?;
        let is_global = self.scopes.is_global();
        require(
            is_global || self.version == Version::V110,
            name.at,
            "a function belongs at global scope",
        )?;
        // In GLSL 1.10, functions and variables have separate name spaces.
        if self.version != Version::V110 || self.find_struct(&name.text).is_some() {
            self.scopes.declare(name, Symbol::Function)?;
        }
        self.scoped(|this| {
            let (names, parameters) = this.parenthesized(Self::parameter)?.into_iter().unzip();
            let function = Function {
                name: name.text.to_string(),
                parameters,
                result,
                precision,
                definition: None,
            };
            let is_definition = is_global && this.peek().is("{");
            let id = this
                .declare_function(name, function, is_definition)
                .at(name.at)?;
            if is_definition {
                this.define(id, name, names)
            } else {
                this.expect(";")
            }
        })
    }

    fn parameter(&mut self) -> Result<(Option<&'a Token>, Parameter)> {
        let (at, is_const) = (self.peek().at, self.eat("const"));
        let directions = [
            ("in", Direction::In),
            ("out", Direction::Out),
            ("inout", Direction::InOut),
        ];
        let direction = directions
            .into_iter()
            .find(|it| self.eat(it.0))
            .map_or(Direction::In, |it| it.1);
        let Specifier { ty, .. } = self.specifier()?;
        let unnamed = self.peek().is(",") || self.peek().is(")");
        let name = if unnamed {
            None
        } else {
            Some(self.new_name()?)
        };
        let ty = self.array_suffix(ty)?;
        require(
            ty.size() > 0,
            at,
            "a parameter cannot be `void` or lack a size",
        )?;
        let is_old_array = self.version == Version::V110 && matches!(ty, Type::Array(..));
        let writable = !is_const && !ty.has_sampler() && !is_old_array;
        require(
            writable || direction == Direction::In,
            at,
            "this parameter can only be `in`",
        )?;
        self.check.charge(ty.size().into()).at(at)?;
        Ok((
            name,
            Parameter {
                ty,
                direction,
                is_const,
            },
        ))
    }

    fn declare_function(
        &mut self,
        name: &Token,
        new: Function,
        is_definition: bool,
    ) -> Checked<FunctionId> {
        let types = || new.parameters.iter().map(|parameter| &parameter.ty);
        if name.is("main") && (new.result != Type::Void || !new.parameters.is_empty()) {
            return Err("`main` takes and returns nothing".into());
        }
        let builtins = if self.is_es() {
            overloads(&name.text, self.kind, self.version)
        } else {
            Vec::new()
        };
        if builtins
            .iter()
            .any(|it| self.is_enabled(it.extension) && it.parameters.iter().eq(types()))
        {
            return Err(format!("the built-in `{}` cannot be redefined", name.text));
        }
        let known = self.scopes.functions.entry(name.text.clone()).or_default();
        let unit = &mut self.check.unit;
        let same = |id: &&FunctionId| unit[**id].parameters.iter().map(|it| &it.ty).eq(types());
        if let Some(&id) = known.iter().find(same) {
            let old = &unit[id];
            if unit.version == Version::Es100 && !is_definition && old.definition.is_none() {
                return Err(format!("`{}` already has a prototype", name.text));
            }
            let agrees = (&old.parameters, &old.result, old.precision)
                == (&new.parameters, &new.result, new.precision);
            return if agrees {
                Ok(id)
            } else {
                Err(format!("`{}` differs from its prototype", name.text))
            };
        }
        if known.len() == limits::OVERLOADS {
            return Err(format!(
                "`{}` is past the limit of {} overloads",
                name.text,
                limits::OVERLOADS
            ));
        }
        let id = unit.add_function(new);
        known.push(id);
        Ok(id)
    }

    fn define(&mut self, id: FunctionId, name: &Token, names: Vec<Option<&Token>>) -> Result<()> {
        let function = &self.check.unit[id];
        require(
            function.definition.is_none(),
            name.at,
            "the function is already defined",
        )?;
        self.result = Some(function.result.clone());
        let mut parameters = Vec::new();
        for (parameter, given) in function.parameters.clone().into_iter().zip(names) {
            let given =
                given.ok_or_else(|| name.at.error("a definition must name its parameters"))?;
            let variable = Variable::new(&given.text, parameter.ty, Storage::Local);
            let variable = self.check.unit.add_variable(Variable {
                is_const: parameter.is_const,
                ..variable
            });
            self.scopes.declare(given, Symbol::Variable(variable))?;
            parameters.push(variable);
        }
        let (start, first_expression) = (self.position, self.check.unit.expressions.len());
        // In ES the body is a scope within that of the parameters.
        let body = if self.is_es() {
            self.scoped(Self::block)?
        } else {
            self.block()?
        };
        let next_pragma = self
            .global_pragmas
            .partition_point(|pragma| pragma.0 <= start);
        if let Some(&(index, at)) = self.global_pragmas.get(next_pragma) {
            require(
                index >= self.position,
                at,
                "this pragma belongs outside functions",
            )?;
        }
        let returns = self.tokens[start..self.position]
            .iter()
            .any(|token| token.is("return"));
        require(
            returns || self.result == Some(Type::Void),
            name.at,
            "the function never returns its value",
        )?;
        let callee = |expr: &Expr| {
            if let Op::Call(callee) = expr.op {
                Some(callee)
            } else {
                None
            }
        };
        let callees = self.check.unit.expressions[first_expression..]
            .iter()
            .filter_map(callee)
            .collect();
        self.check.unit[id].definition = Some(Definition {
            parameters,
            body,
            callees,
        });
        Ok(())
    }

    /// Prefers an exact match to one that needs conversions, then the shader's own to a built-in.
    pub(super) fn call(&mut self, name: &Token, arguments: Vec<ExprId>) -> Checked {
        let hidden = matches!(self.scopes.find(&name.text), Some(Symbol::Variable(_)));
        if hidden && self.version != Version::V110 {
            return Err(format!("`{}` is not a function", name.text));
        }
        let own = self
            .scopes
            .functions
            .get(&name.text)
            .cloned()
            .unwrap_or_default();
        let mut builtins = overloads(&name.text, self.kind, self.version);
        // Outside ES, a shader's own function hides every built-in of its name (GLSL 1.20, 4.2).
        builtins.retain(|it| self.is_enabled(it.extension) && (own.is_empty() || self.is_es()));
        for exactly in [true, false] {
            let check = &self.check;
            let fitting = own.iter().filter(|&&id| {
                let parameters = check.unit[id]
                    .parameters
                    .iter()
                    .map(|it| (&it.ty, it.direction));
                check.fits(parameters, &arguments, exactly)
            });
            if let Some(&id) = best_overload(&name.text, fitting)? {
                return self.check.call(id, arguments);
            }
            // Where a built-in fits twice, as `equal` can, its float form comes first.
            let fitting = builtins.iter().find(|overload| {
                check.fits(
                    overload.parameters.iter().map(|ty| (ty, Direction::In)),
                    &arguments,
                    exactly,
                )
            });
            if let Some(overload) = fitting {
                self.note_use(overload.extension, name.at);
                return self.check.call_builtin(overload, arguments);
            }
        }
        let types: Vec<_> = arguments
            .iter()
            .map(|&id| self.check.ty(id).to_string())
            .collect();
        Err(format!(
            "no function matches `{}({})`",
            name.text,
            types.join(", ")
        ))
    }
}
