//! Function prototypes and definitions (GLSL 1.20, 6.1).

use super::scopes::Symbol;
use super::specifiers::Specifier;
use super::{At, Parser, require};
use crate::glsl::builtin_functions::overloads;
use crate::glsl::check::Checked;
use crate::glsl::preprocess::Token;
use crate::glsl::tree::{
    Definition, Direction, Expr, Function, FunctionId, Op, Parameter, Storage, Variable,
};
use crate::glsl::types::Type;
use crate::glsl::{Leniency, Result, Version};
use crate::limits;

impl<'a> Parser<'a> {
    /// What follows the result type.
    pub(super) fn function(&mut self, result: Specifier) -> Result<()> {
        let name = self.new_name()?;
        let Specifier {
            ty: result,
            precision,
        } = result;
        let unreturnable = format!("a function cannot return `{result}`");
        require(
            !result.has_sampler() && !result.is_unsized(),
            name.at,
            &unreturnable,
        )?;
        if matches!(result, Type::Array(..)) || (self.is_es() && result.has_array()) {
            self.check.need_120(&unreturnable).at(name.at)?;
        }
        let is_global = self.scopes.is_global();
        if !is_global && self.version != Version::V110 {
            self.tolerate(
                Leniency::NestedDeclaration,
                name.at,
                "a function belongs at global scope",
            )?;
        }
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
        let at = self.peek().at;
        let (is_const, direction, precision) = self.parameter_qualifiers()?;
        let Specifier { ty, .. } = self.specifier_with(precision)?;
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
        if direction != Direction::In {
            let problem = "this parameter can only be `in`";
            require(!is_const && !ty.has_sampler(), at, problem)?;
            if self.version == Version::V110 && matches!(ty, Type::Array(..)) {
                self.check.need_120(problem).at(at)?;
            }
        }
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
            let problem = format!("the built-in `{}` cannot be redefined", name.text);
            self.check
                .tolerance
                .allow(Leniency::FunctionLookup, problem)?;
        }
        let known = self.scopes.functions.entry(name.text.clone()).or_default();
        let (unit, tolerance) = (&mut self.check.unit, &mut self.check.tolerance);
        let same = |id: &&FunctionId| unit[**id].parameters.iter().map(|it| &it.ty).eq(types());
        if let Some(&id) = known.iter().find(same) {
            let old = &unit[id];
            if unit.version == Version::Es100 && !is_definition && old.definition.is_none() {
                let problem = format!("`{}` already has a prototype", name.text);
                tolerance.allow(Leniency::Redeclaration, problem)?;
            }
            let differs = || format!("`{}` differs from its prototype", name.text);
            if (&old.parameters, &old.result) != (&new.parameters, &new.result) {
                return Err(differs());
            }
            if old.precision != new.precision {
                tolerance.allow(Leniency::Precision, differs())?;
            }
            return Ok(id);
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
        if let Some(&(index, at)) = self.global_pragmas.get(next_pragma)
            && index < self.position
        {
            self.tolerate(
                Leniency::NestedDeclaration,
                at,
                "this pragma belongs outside functions",
            )?;
        }
        let returns = self.tokens[start..self.position]
            .iter()
            .any(|token| token.is("return"));
        if !returns && self.result != Some(Type::Void) {
            self.tolerate(
                Leniency::ReturnValue,
                name.at,
                "the function never returns its value",
            )?;
        }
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
}
