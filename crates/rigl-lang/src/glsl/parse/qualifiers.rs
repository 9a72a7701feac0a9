//! Qualifiers, and the rules on what they may qualify (GLSL 1.20, 4.3 to 4.6; ES 1.00, 4.5).

use super::{At, Parser, require};
use crate::glsl::preprocess::Extension;
use crate::glsl::tree::{Direction, Precision, Storage, Variable};
use crate::glsl::types::{ScalarType, Type};
use crate::glsl::{Leniency, Location, Result};
use crate::{Output, StageKind};

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Qualifiers {
    pub location: Option<u32>,
    pub invariant: bool,
    pub centroid: bool,
    pub is_const: bool,
    pub storage: Option<Storage>,
    /// Only if it came too early. In its own place it is a part of the type's specifier.
    pub precision: Option<Precision>,
}

const PRECISIONS: &[&str] = &["lowp", "mediump", "highp"];
const STORAGES: &[&str] = &[
    "const",
    "attribute",
    "uniform",
    "varying",
    "in",
    "out",
    "inout",
];
const OUT_OF_ORDER: &str = "the qualifiers are not in the order that the language gives";

impl Parser<'_> {
    pub(super) fn qualifiers(&mut self) -> Result<Qualifiers> {
        let mut found = Qualifiers {
            location: self.layout()?,
            ..Qualifiers::default()
        };
        // The order is `invariant`, `centroid`, then one word for the storage.
        let mut next_rank = 0;
        loop {
            found.precision = self.early_precision()?.or(found.precision);
            let token = self.peek();
            let rank = match &*token.text {
                word @ ("invariant" | "centroid") if self.is_at_qualifier(&[word]) => {
                    if !self.is_keyword(word) {
                        self.tolerate(
                            Leniency::Glsl120,
                            token.at,
                            format!("`{word}` needs GLSL 1.20"),
                        )?;
                    }
                    found.invariant |= word == "invariant";
                    found.centroid |= word == "centroid";
                    usize::from(word == "centroid")
                }
                word @ ("static" | "inline")
                    if self.is_at_qualifier(&[word]) && self.scopes.is_global() =>
                {
                    self.tolerate(
                        Leniency::Cg,
                        token.at,
                        format!("`{word}` is a reserved word"),
                    )?;
                    self.next();
                    continue;
                }
                "const" => {
                    found.is_const = true;
                    2
                }
                "attribute" | "uniform" | "varying" | "in" | "out" if found.storage.is_none() => {
                    found.storage = Some(self.storage()?);
                    2
                }
                _ => break,
            };
            if rank < next_rank {
                self.tolerate(Leniency::Qualifiers, token.at, OUT_OF_ORDER)?;
            }
            next_rank = rank + 1;
            self.next();
        }
        if let Some(Storage::Output(_)) = found.storage {
            let is_first = found.location.take().is_none_or(|it| it == 0);
            require(
                is_first,
                self.peek().at,
                "the only output has the location 0",
            )?;
        }
        // `const uniform` says no more than `uniform`.
        found.is_const &= found.storage.is_none();
        Ok(found)
    }

    /// What the next token, a storage qualifier, stands for.
    fn storage(&mut self) -> Result<Storage> {
        let token = self.peek();
        let storage = match (&*token.text, self.kind) {
            ("uniform", _) => Storage::Uniform,
            ("attribute", _) | ("in", StageKind::Vertex) => Storage::Attribute,
            ("out", StageKind::Fragment) => Storage::Output(Output::FragColor),
            _ => Storage::Varying,
        };
        if token.is("in") || token.is("out") {
            let problem = format!("`{}` is only for parameters", token.text);
            require(self.scopes.is_global(), token.at, &problem)?;
            self.tolerate(Leniency::Glsl130, token.at, problem)?;
        }
        Ok(storage)
    }

    /// Whether a parameter is `const`, its direction, and a precision that came too early.
    pub(super) fn parameter_qualifiers(&mut self) -> Result<(bool, Direction, Option<Precision>)> {
        let (mut is_const, mut direction, mut precision) = (false, None, None);
        loop {
            precision = self.early_precision()?.or(precision);
            let token = self.peek();
            let is_in_order = direction.is_none() && !(is_const && token.is("const"));
            match (&*token.text, direction) {
                ("const", _) => is_const = true,
                ("in", None) => direction = Some(Direction::In),
                ("out", None) => direction = Some(Direction::Out),
                ("inout", None) | ("out", Some(Direction::In)) => {
                    direction = Some(Direction::InOut)
                }
                ("uniform", _) => {
                    self.tolerate(Leniency::Cg, token.at, "a parameter cannot be `uniform`")?
                }
                _ => return Ok((is_const, direction.unwrap_or(Direction::In), precision)),
            }
            if !is_in_order {
                self.tolerate(Leniency::Qualifiers, token.at, OUT_OF_ORDER)?;
            }
            self.next();
        }
    }

    /// A precision that has another qualifier after it.
    fn early_precision(&mut self) -> Result<Option<Precision>> {
        if !self.is_at_qualifier(PRECISIONS) || !STORAGES.contains(&&*self.peek_ahead(1).text) {
            return Ok(None);
        }
        self.tolerate(Leniency::Qualifiers, self.peek().at, OUT_OF_ORDER)?;
        self.precision_qualifier()
    }

    /// `layout(location = N)`, from EXT_separate_shader_objects.
    fn layout(&mut self) -> Result<Option<u32>> {
        let (extension, at) = (Extension::GL_EXT_separate_shader_objects, self.peek().at);
        let is_known = self.is_enabled(extension) || self.check.tolerance.is_later_version;
        if !(is_known && self.scopes.is_global() && self.eat("layout")) {
            return Ok(None);
        }
        if self.is_enabled(extension) {
            self.note_use(extension, at);
        }
        ["(", "location", "="]
            .into_iter()
            .try_for_each(|text| self.expect(text))?;
        let value = self.conditional()?;
        let location = u32::try_from(self.check.integer(value).at(at)?);
        self.expect(")")?;
        location
            .map(Some)
            .map_err(|_| at.error("a location cannot be negative"))
    }

    pub(super) fn precision_qualifier(&mut self) -> Result<Option<Precision>> {
        if !self.is_at_qualifier(PRECISIONS) {
            return Ok(None);
        }
        let token = self.next();
        if !self.is_es() {
            self.tolerate(
                Leniency::Precision,
                token.at,
                "desktop GLSL has no precision qualifiers",
            )?;
        }
        Ok(Some(match &*token.text {
            "lowp" => Precision::Low,
            "mediump" => Precision::Medium,
            _ => Precision::High,
        }))
    }

    /// The rest of `precision highp float;`.
    pub(super) fn default_precision(&mut self) -> Result<()> {
        let precision = self
            .precision_qualifier()?
            .ok_or_else(|| self.unexpected("a precision"))?;
        let at = self.peek().at;
        match self.type_name()? {
            Type::Numeric(shape) if shape.is_scalar() && shape.scalar != ScalarType::Bool => {
                self.scopes.set_default_precision(shape.scalar, precision);
            }
            Type::Sampler(_) => {}
            ty => self.tolerate(
                Leniency::Precision,
                at,
                format!("`{ty}` cannot have a default precision"),
            )?,
        }
        self.expect(";")
    }

    /// The precision of a declaration. Everything is computed as `highp` all the same.
    pub(super) fn effective_precision(
        &mut self,
        given: Option<Precision>,
        ty: &Type,
        at: Location,
    ) -> Result<Option<Precision>> {
        match ty.without_array() {
            _ if !self.is_es() => Ok(None),
            Type::Numeric(shape) if shape.scalar != ScalarType::Bool => {
                let precision = given.or(self.scopes.default_precision(shape.scalar));
                if precision.is_none() {
                    self.tolerate(
                        Leniency::Precision,
                        at,
                        "no precision is declared for `float`",
                    )?;
                }
                Ok(precision)
            }
            Type::Sampler(_) => Ok(given.or(Some(Precision::Low))),
            _ if given.is_none() => Ok(None),
            _ => self
                .tolerate(
                    Leniency::Precision,
                    at,
                    format!("`{ty}` cannot have a precision"),
                )
                .map(|()| None),
        }
    }

    /// The rest of `invariant name, name;`.
    pub(super) fn invariant_names(&mut self) -> Result<()> {
        loop {
            let name = self.identifier()?;
            let id = self.find_variable(name)?;
            let variable = &self.check.unit[id];
            let crosses_stages = match variable.storage {
                Storage::Varying => true,
                Storage::Input(crate::Input::FrontFacing) => false,
                Storage::Input(_) => self.kind == StageKind::Fragment,
                Storage::Output(_) => self.kind == StageKind::Vertex || self.is_es(),
                _ => false,
            };
            let problem = match () {
                _ if !crosses_stages => {
                    Some("only a variable that passes between stages can be invariant")
                }
                _ if !self.scopes.is_global() => Some("`invariant` belongs at global scope"),
                _ => variable
                    .used
                    .then_some("a variable cannot become invariant after its use"),
            };
            if let Some(problem) = problem {
                self.tolerate(Leniency::Qualifiers, name.at, problem)?;
            }
            self.check.unit[id].invariant = true;
            if !self.eat(",") {
                return self.expect(";");
            }
        }
    }

    pub(super) fn check_storage(&self, variable: &Variable, at: Location) -> Result<()> {
        let Variable { ty, storage, .. } = variable;
        let is_float = |ty: &Type| ty.shape().is_some_and(|it| it.scalar == ScalarType::Float);
        let is_varying = *storage == Storage::Varying;
        let problem = match storage {
            _ if *ty == Type::Void => "a variable cannot be `void`",
            Storage::Uniform | Storage::Attribute | Storage::Varying
                if !self.scopes.is_global() =>
            {
                "uniforms, attributes and varyings belong at global scope"
            }
            Storage::Attribute if self.kind == StageKind::Fragment => {
                "a fragment shader has no attributes"
            }
            Storage::Attribute if !is_float(ty) => {
                "an attribute is a float, a float vector or a matrix"
            }
            Storage::Varying if !is_float(ty.without_array()) => {
                "a varying is a float, a float vector, a matrix, or an array of these"
            }
            Storage::Output(_)
                if *ty != Type::vec(4)
                    || self
                        .check
                        .unit
                        .variables
                        .iter()
                        .any(|it| it.storage == *storage) =>
            {
                "a fragment shader's one output is a `vec4`"
            }
            _ if ty.has_sampler() && *storage != Storage::Uniform => {
                "a sampler is a uniform or a parameter"
            }
            _ if (variable.invariant || variable.centroid) && !is_varying => {
                "only a varying can be `invariant` or `centroid`"
            }
            _ if variable.location.is_some() && !is_varying && *storage != Storage::Attribute => {
                "only an attribute or a varying can have a location"
            }
            _ if ty.is_unsized() && self.is_es() && !self.peek().is("=") => "an array needs a size",
            _ => return Ok(()),
        };
        Err(at.error(format!("`{}`: {problem}", variable.name)))
    }
}
