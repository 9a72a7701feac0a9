//! Declarations of variables (GLSL 1.20, chapter 4).

use super::qualifiers::Qualifiers;
use super::scopes::Symbol;
use super::specifiers::Specifier;
use super::{At, Parser, require};
use crate::glsl::preprocess::{Kind, Token};
use crate::glsl::tree::{ExprId, Initializer, Storage, Variable, VariableId};
use crate::glsl::types::Type;
use crate::glsl::{Leniency, Location, Result};
use crate::limits;

impl Parser<'_> {
    pub(super) fn starts_declaration(&self) -> bool {
        let word = &*self.peek().text;
        match word {
            "const" | "attribute" | "uniform" | "varying" | "struct" => true,
            "invariant" | "centroid" | "precision" | "lowp" | "mediump" | "highp"
                if self.is_at_qualifier(&[word]) =>
            {
                true
            }
            _ if self.is_type_name(word) => !self.peek_ahead(self.past_brackets(1)).is("("),
            // Two names in a row can only be a declaration, whose error is the clearer one.
            _ => self.peek().kind == Kind::Word && self.peek_ahead(1).kind == Kind::Word,
        }
    }

    /// The distance to the token after the brackets, if any, that start at `distance`.
    fn past_brackets(&self, mut distance: usize) -> usize {
        let mut open = 0;
        loop {
            let token = self.peek_ahead(distance);
            if token.kind == Kind::End || (open == 0 && !token.is("[")) {
                return distance;
            }
            open += i32::from(token.is("[")) - i32::from(token.is("]"));
            distance += 1;
        }
    }

    /// Returns the assignments that initialise local variables.
    pub(super) fn declaration(&mut self) -> Result<Vec<ExprId>> {
        let mut assignments = Vec::new();
        if self.is_at_qualifier(&["precision"]) {
            self.next();
            return self.default_precision().map(|()| assignments);
        }
        let qualifiers = self.qualifiers()?;
        if qualifiers
            == (Qualifiers {
                invariant: true,
                ..Qualifiers::default()
            })
        {
            return self.invariant_names().map(|()| assignments);
        }
        let specifier = self.specifier_with(qualifiers.precision)?;
        if self.peek_ahead(1).is("(") && self.peek().kind == Kind::Word {
            let (at, problem) = (
                self.peek().at,
                "a function's result cannot have a qualifier",
            );
            require(qualifiers.storage.is_none(), at, problem)?;
            if qualifiers != Qualifiers::default() {
                self.tolerate(Leniency::Qualifiers, at, problem)?;
            }
            return self.function(specifier).map(|()| assignments);
        }
        if !self.peek().is(";") {
            assignments.extend(self.declarator(qualifiers, &specifier)?.1);
            while self.eat(",") {
                assignments.extend(self.declarator(qualifiers, &specifier)?.1);
            }
        }
        self.expect(";").map(|()| assignments)
    }

    /// One name, with its size and its initialiser. Returns the assignment for a local.
    pub(super) fn declarator(
        &mut self,
        qualifiers: Qualifiers,
        specifier: &Specifier,
    ) -> Result<(VariableId, Option<ExprId>)> {
        let name = self.identifier()?;
        let ty = self.array_suffix(specifier.ty.clone())?;
        let Qualifiers {
            location,
            invariant,
            centroid,
            is_const,
            storage,
            precision: _,
        } = qualifiers;
        let plain = if self.scopes.is_global() {
            Storage::Global
        } else {
            Storage::Local
        };
        let variable = Variable::new(&name.text, ty, storage.unwrap_or(plain));
        let precision = specifier.precision;
        let mut variable = Variable {
            location,
            invariant,
            centroid,
            is_const,
            precision,
            ..variable
        };
        let is_builtin = name.text.starts_with("gl_");
        if !is_builtin || name.is("gl_TexCoord") {
            self.check_storage(&variable, name.at)?;
        }
        let value = if self.eat("=") {
            Some(self.initializer(&mut variable, name.at)?)
        } else {
            None
        };
        require(
            value.is_some() || !is_const,
            name.at,
            "a constant needs an initialiser",
        )?;
        self.check.charge(variable.ty.size().into()).at(name.at)?;

        let computed = value.filter(|_| variable.initial_value().is_none());
        let id = self.declare_variable(name, variable)?;
        let assign = |value| match is_builtin {
            true => {
                let target = self.check.variable(id);
                self.check.assign("=", target, value)
            }
            false => self.check.initialize(id, value),
        };
        let assignment = computed.map(assign).transpose().at(name.at)?;
        if self.scopes.is_global() {
            self.check.unit.initializers.extend(assignment);
        }
        Ok((id, assignment))
    }

    fn initializer(&mut self, variable: &mut Variable, at: Location) -> Result<ExprId> {
        let problem = "this variable cannot have an initialiser";
        match variable.storage {
            Storage::Local | Storage::Global if !matches!(variable.ty, Type::Array(..)) => {}
            Storage::Local | Storage::Global | Storage::Uniform if !variable.ty.has_sampler() => {
                self.check.need_120(problem).at(at)?
            }
            _ => return Err(at.error(problem)),
        }
        let value = self.initial_value(&variable.ty)?;
        if let (Type::Array(_, length @ 0), Type::Array(_, given)) =
            (&mut variable.ty, self.check.ty(value))
        {
            *length = *given;
        }
        let value = self.check.convert(value, &variable.ty).at(at)?;
        let constant = self.check.unit.constant(value).cloned();
        let needs_constant = variable.is_const
            || variable.storage == Storage::Uniform
            || (variable.storage == Storage::Global && self.is_es());
        if needs_constant && !self.check.is_constant_expression(value) {
            let problem = "the initialiser must be a constant expression";
            // No code runs when a program is linked, which is when its uniforms get their values.
            require(
                constant.is_some() || variable.storage != Storage::Uniform,
                at,
                problem,
            )?;
            self.tolerate(Leniency::NonConstant, at, problem)?;
        }
        if variable.is_const || variable.storage != Storage::Local {
            variable.initializer =
                Some(constant.map_or(Initializer::Computed, Initializer::Constant));
        }
        Ok(value)
    }

    fn declare_variable(&mut self, name: &Token, variable: Variable) -> Result<VariableId> {
        if name.text.starts_with("gl_") {
            return self.redeclare_builtin(name, variable);
        }
        if let Some(Symbol::Variable(id)) = self.scopes.find_here(&name.text) {
            let old = &self.check.unit[id];
            if old.ty.is_unsized() && old.storage == variable.storage {
                return self.give_size(id, variable, name.at);
            }
            let problem = format!("`{}` is already declared", name.text);
            let is_repeat = (&old.ty, old.storage, old.is_const, &old.initializer)
                == (
                    &variable.ty,
                    variable.storage,
                    variable.is_const,
                    &variable.initializer,
                )
                && old.initializer != Some(Initializer::Computed);
            require(is_repeat || !self.scopes.is_global(), name.at, &problem)?;
            self.tolerate(Leniency::Redeclaration, name.at, problem)?;
            if self.scopes.is_global() {
                return Ok(id);
            }
            self.scopes.forget(&name.text);
        }
        let id = self.check.unit.add_variable(variable);
        self.scopes.declare(name, Symbol::Variable(id)).map(|()| id)
    }

    /// The language allows this only to give `gl_TexCoord` its size.
    fn redeclare_builtin(&mut self, name: &Token, variable: Variable) -> Result<VariableId> {
        let problem = "names that begin with `gl_` are reserved";
        let id = self
            .find_variable(name)
            .map_err(|_| name.at.error(problem))?;
        let old = &self.check.unit[id];
        if old.ty.is_unsized() && variable.storage == Storage::Varying {
            let fits = variable.ty.part_count() <= limits::TEXTURE_COORDS as usize;
            require(
                fits,
                name.at,
                "the size is larger than `gl_MaxTextureCoords`",
            )?;
            return self.give_size(id, variable, name.at);
        }
        require(old.ty == variable.ty, name.at, problem)?;
        // It may be given another precision.
        if matches!(old.storage, Storage::Input(crate::Input::LastFragData(_)))
            && variable.storage == Storage::Global
        {
            return Ok(id);
        }
        self.tolerate(Leniency::Redeclaration, name.at, problem)
            .map(|()| id)
    }

    /// Declares an array without a size for the second time.
    fn give_size(&mut self, id: VariableId, new: Variable, at: Location) -> Result<VariableId> {
        let old = &mut self.check.unit[id];
        let same_kind = matches!(&new.ty, Type::Array(element, _) if **element == old.ty.part(0));
        require(
            same_kind && old.ty.is_unsized(),
            at,
            "the variable is already declared otherwise",
        )?;
        let fits = new.ty.is_unsized() || new.ty.part_count() >= old.least_length as usize;
        require(fits, at, "the array was indexed past this size")?;
        (old.ty, old.initializer, old.is_const) = (new.ty, new.initializer, new.is_const);
        Ok(id)
    }
}
