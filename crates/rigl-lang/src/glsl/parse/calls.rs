//! Finds the function that a call means (GLSL 1.20, 6.1).

use super::Parser;
use super::scopes::Symbol;
use crate::glsl::builtin_functions::{Overload, overloads};
use crate::glsl::check::{Checked, best_overload, conversion_cost};
use crate::glsl::lenient_functions::lenient_overloads;
use crate::glsl::preprocess::{Extension, Token};
use crate::glsl::tree::{Direction, ExprId, FunctionId};
use crate::glsl::types::Type;
use crate::glsl::{Leniency, Version};

enum Callee {
    Own(FunctionId),
    Builtin(Overload),
}

impl Parser<'_> {
    pub(super) fn call(&mut self, name: &Token, arguments: Vec<ExprId>) -> Checked {
        let hidden = matches!(self.scopes.find(&name.text), Some(Symbol::Variable(_)));
        if hidden && self.version != Version::V110 {
            let problem = format!("`{}` is not a function", name.text);
            self.check
                .tolerance
                .allow(Leniency::FunctionLookup, problem)?;
        }
        let callee = match self.specified_callee(&name.text, &arguments) {
            Ok(callee) => callee,
            Err(problem) if !self.is_lenient() => return Err(problem),
            Err(problem) => match self.nearest_callee(&name.text, &arguments) {
                Some((callee, Some(leniency))) => self
                    .check
                    .tolerance
                    .allow(leniency, problem)
                    .map(|()| callee)?,
                Some((callee, None)) => callee,
                None => {
                    let value = self.call_cg_function(name, &arguments)?.ok_or(&problem)?;
                    return self
                        .check
                        .tolerance
                        .allow(Leniency::Cg, problem)
                        .map(|()| value);
                }
            },
        };
        match callee {
            Callee::Own(id) => self.check.call(id, arguments),
            Callee::Builtin(overload) => {
                self.note_use(overload.extension, name.at);
                self.check.call_builtin(&overload, arguments)
            }
        }
    }

    fn own_functions(&self, name: &str) -> &[FunctionId] {
        self.scopes.functions.get(name).map_or(&[], Vec::as_slice)
    }

    /// Outside ES, a shader's own function hides every built-in of its name (GLSL 1.20, 4.2).
    fn hides_builtins(&self, name: &str) -> bool {
        !self.own_functions(name).is_empty() && !self.is_es()
    }

    fn parameters<'c>(&'c self, callee: &'c Callee) -> Vec<(&'c Type, Direction)> {
        match callee {
            &Callee::Own(id) => self.check.unit[id]
                .parameters
                .iter()
                .map(|it| (&it.ty, it.direction))
                .collect(),
            Callee::Builtin(overload) => overload
                .parameters
                .iter()
                .map(|ty| (ty, Direction::In))
                .collect(),
        }
    }

    fn fits(&self, callee: &Callee, arguments: &[ExprId], exactly: bool) -> bool {
        self.check
            .fits(self.parameters(callee).into_iter(), arguments, exactly)
    }

    /// Prefers an exact match to one that needs conversions, then the shader's own to a built-in.
    fn specified_callee(&self, name: &str, arguments: &[ExprId]) -> Checked<Callee> {
        let visible = overloads(name, self.kind, self.version)
            .into_iter()
            .filter(|it| self.is_enabled(it.extension) && !self.hides_builtins(name));
        let mut builtins: Vec<_> = visible.map(Callee::Builtin).collect();
        for exactly in [true, false] {
            let fits = |callee: &Callee| self.fits(callee, arguments, exactly);
            let own = self.own_functions(name).iter().map(|&id| Callee::Own(id));
            if let Some(callee) = best_overload(name, own.filter(fits))? {
                return Ok(callee);
            }
            // Where a built-in fits twice, as `equal` can, its float form comes first.
            if let Some(index) = builtins.iter().position(fits) {
                return Ok(builtins.swap_remove(index));
            }
        }
        let types: Vec<_> = arguments
            .iter()
            .map(|&id| self.check.ty(id).to_string())
            .collect();
        Err(format!(
            "no function matches `{name}({})`",
            types.join(", ")
        ))
    }

    /// The function that the arguments suit with the least conversion, and the leniency that it
    /// takes to call it. The conversions answer for themselves.
    fn nearest_callee(
        &self,
        name: &str,
        arguments: &[ExprId],
    ) -> Option<(Callee, Option<Leniency>)> {
        let own = self.own_functions(name).iter().map(|&id| {
            let callee = Callee::Own(id);
            // One that fits by the specification was refused only for being ambiguous.
            let leniency = self
                .fits(&callee, arguments, false)
                .then_some(Leniency::FunctionLookup);
            (callee, leniency)
        });
        let builtins = overloads(name, self.kind, self.version)
            .into_iter()
            .map(|overload| {
                let leniency = match () {
                    _ if self.is_enabled(overload.extension) => self
                        .hides_builtins(name)
                        .then_some(Leniency::FunctionLookup),
                    _ if overload.extension.intersects(Extension::TEXTURE_LOD) => {
                        Some(Leniency::TextureLevel)
                    }
                    _ => Some(Leniency::ExtensionDirective),
                };
                (Callee::Builtin(overload), leniency)
            });
        let further = lenient_overloads(name, self.kind, self.version)
            .into_iter()
            .map(|(overload, leniency)| (Callee::Builtin(overload), Some(leniency)));
        let priced = own
            .chain(builtins)
            .chain(further)
            .filter_map(|it| Some((self.cost(&it.0, arguments)?, it)));
        // Of equals, the first is taken.
        priced
            .min_by_key(|(cost, _)| *cost)
            .map(|(_, candidate)| candidate)
    }

    fn cost(&self, callee: &Callee, arguments: &[ExprId]) -> Option<u32> {
        let parameters = Some(self.parameters(callee)).filter(|it| it.len() == arguments.len())?;
        let cost = |((parameter, direction), &argument): ((&Type, _), _)| {
            let argument = self.check.ty(argument);
            match direction {
                Direction::In => conversion_cost(argument, parameter),
                Direction::Out if self.check.converts(parameter, argument) => {
                    conversion_cost(parameter, argument)
                }
                Direction::Out | Direction::InOut => (argument == parameter).then_some(0),
            }
        };
        parameters.into_iter().zip(arguments).map(cost).sum()
    }
}
