//! Qualifiers, and the rules on what they may qualify (GLSL 1.20, 4.3 to 4.6; ES 1.00, 4.5).

use super::{At, Parser, require};
use crate::StageKind;
use crate::glsl::preprocess::Extension;
use crate::glsl::tree::{Precision, Storage, Variable};
use crate::glsl::types::{ScalarType, Type};
use crate::glsl::{Location, Result, Version};

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Qualifiers {
    pub location: Option<u32>,
    pub invariant: bool,
    pub centroid: bool,
    pub is_const: bool,
    pub storage: Option<Storage>,
}

impl Parser<'_> {
    fn eat_keyword(&mut self, word: &str) -> bool {
        self.peek().is(word) && self.is_keyword(word) && self.eat(word)
    }

    pub(super) fn qualifiers(&mut self) -> Result<Qualifiers> {
        let location = self.layout()?;
        let (invariant, centroid) = (self.eat_keyword("invariant"), self.eat_keyword("centroid"));
        let is_const = self.eat("const");
        let storage = match &*self.peek().text {
            _ if is_const => None,
            "attribute" => Some(Storage::Attribute),
            "uniform" => Some(Storage::Uniform),
            "varying" => Some(Storage::Varying),
            _ => None,
        };
        self.position += usize::from(storage.is_some());
        Ok(Qualifiers {
            location,
            invariant,
            centroid,
            is_const,
            storage,
        })
    }

    /// `layout(location = N)`, from EXT_separate_shader_objects.
    fn layout(&mut self) -> Result<Option<u32>> {
        let (extension, at) = (Extension::GL_EXT_separate_shader_objects, self.peek().at);
        if !(self.is_enabled(extension) && self.scopes.is_global() && self.eat("layout")) {
            return Ok(None);
        }
        self.note_use(extension, at);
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

    pub(super) fn precision_qualifier(&mut self) -> Option<Precision> {
        let precision = match &*self.peek().text {
            _ if !self.is_es() => return None,
            "lowp" => Precision::Low,
            "mediump" => Precision::Medium,
            "highp" => Precision::High,
            _ => return None,
        };
        self.position += 1;
        Some(precision)
    }

    /// The rest of `precision highp float;`.
    pub(super) fn default_precision(&mut self) -> Result<()> {
        let precision = self
            .precision_qualifier()
            .ok_or_else(|| self.unexpected("a precision"))?;
        let at = self.peek().at;
        match self.type_name()? {
            Type::Numeric(shape) if shape.is_scalar() && shape.scalar != ScalarType::Bool => {
                self.scopes.set_default_precision(shape.scalar, precision);
            }
            Type::Sampler(_) => {}
            ty => return Err(at.error(format!("`{ty}` cannot have a default precision"))),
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
                require(
                    precision.is_some(),
                    at,
                    "no precision is declared for `float`",
                )?;
                Ok(precision)
            }
            Type::Sampler(_) => Ok(given.or(Some(Precision::Low))),
            _ => require(
                given.is_none(),
                at,
                &format!("`{ty}` cannot have a precision"),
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
            require(
                crosses_stages,
                name.at,
                "only a variable that passes between stages can be invariant",
            )?;
            require(
                self.scopes.is_global(),
                name.at,
                "`invariant` belongs at global scope",
            )?;
            require(
                !variable.used,
                name.at,
                "a variable cannot become invariant after its use",
            )?;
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
            _ if ty.has_sampler() && *storage != Storage::Uniform => {
                "a sampler is a uniform or a parameter"
            }
            _ if (variable.invariant || variable.centroid) && !is_varying => {
                "only a varying can be `invariant` or `centroid`"
            }
            _ if variable.location.is_some() && !is_varying && *storage != Storage::Attribute => {
                "only an attribute or a varying can have a location"
            }
            _ if ty.is_unsized() && self.version == Version::Es100 => "an array needs a size",
            _ => return Ok(()),
        };
        Err(at.error(format!("`{}`: {problem}", variable.name)))
    }
}
