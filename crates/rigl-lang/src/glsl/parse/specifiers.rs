//! Type specifiers: names, structures and array sizes (GLSL 1.20, 4.1).

use rustc_hash::FxHashSet;

use super::scopes::Symbol;
use super::{At, Parser, require};
use crate::glsl::tree::Precision;
use crate::glsl::types::Type;
use crate::glsl::{Leniency, Result, Version};

/// A type as a declaration gives it.
#[derive(Clone)]
pub struct Specifier {
    pub ty: Type,
    pub precision: Option<Precision>,
}

impl Parser<'_> {
    pub(super) fn is_type_name(&self, word: &str) -> bool {
        self.builtin_type(word).is_some()
            || self.find_struct(word).is_some()
            || self.lenient_type(word).is_some()
    }

    pub(super) fn type_name(&mut self) -> Result<Type> {
        let token = self.peek();
        let word = &*token.text;

        let ty = if let Some((ty, extension)) = self.builtin_type(word) {
            self.note_use(extension, token.at);
            ty
        } else if let Some(ty) = self.find_struct(word) {
            ty
        } else if let Some((ty, leniency)) = self.lenient_type(word) {
            let problem = format!("`{word}` is not a type here");
            self.tolerate(leniency, token.at, problem)?;
            ty
        } else if Type::named(word).is_some() {
            return Err(token.at.error(format!(
                "`{word}` needs another GLSL version or an `#extension`"
            )));
        } else {
            return Err(self.unexpected("a type"));
        };
        self.position += 1;
        Ok(ty)
    }

    pub(super) fn specifier(&mut self) -> Result<Specifier> {
        self.specifier_with(None)
    }

    /// `early` is a precision that stood among the other qualifiers.
    pub(super) fn specifier_with(&mut self, early: Option<Precision>) -> Result<Specifier> {
        let (at, given) = (self.peek().at, self.precision_qualifier()?.or(early));
        let ty = if self.eat("struct") {
            self.nested(Self::structure)?
        } else {
            self.type_name()?
        };
        if self.peek().is("[") && self.version == Version::V110 {
            self.check.need_120("array types need GLSL 1.20").at(at)?;
        }
        let ty = self.array_suffix(ty)?;
        Ok(Specifier {
            precision: self.effective_precision(given, &ty, at)?,
            ty,
        })
    }

    /// Makes `element` an array if brackets follow.
    pub(super) fn array_suffix(&mut self, element: Type) -> Result<Type> {
        let at = self.peek().at;
        if !self.eat("[") {
            return Ok(element);
        }
        let mut length = 0;
        if !self.peek().is("]") {
            let size = self.nested(Self::conditional)?;
            length = self.check.integer(size).at(at)?;
            require(length > 0, at, "an array's size must be positive")?;
        }
        self.expect("]")?;
        Type::array(element, length as u32).at(at)
    }

    fn structure(&mut self) -> Result<Type> {
        let at = self.peek().at;
        let name = if self.peek().is("{") {
            None
        } else {
            Some(self.new_name()?)
        };
        self.expect("{")?;
        let (mut members, mut names) = (Vec::new(), FxHashSet::default());
        while members.is_empty() || !self.eat("}") {
            if self.peek().is("struct") && self.version != Version::V110 {
                let problem = "a structure cannot be defined inside another";
                self.tolerate(Leniency::NestedDeclaration, self.peek().at, problem)?;
            }
            let Specifier { ty, .. } = self.specifier()?;
            loop {
                let member = self.new_name()?;
                let ty = self.array_suffix(ty.clone())?;
                require(
                    ty.size() > 0,
                    member.at,
                    "a member cannot be `void` or lack a size",
                )?;
                require(
                    names.insert(&member.text),
                    member.at,
                    "two members have this name",
                )?;
                members.push((member.text.to_string(), ty));
                if !self.eat(",") {
                    break;
                }
            }
            self.expect(";")?;
        }
        let ty = Type::structure(name.map_or("struct", |name| &name.text), members).at(at)?;
        if let Some(name) = name {
            let is_function =
                self.scopes.is_global() && self.scopes.functions.contains_key(&name.text);
            require(!is_function, name.at, "a function has this name")?;
            self.scopes.declare(name, Symbol::Struct(ty.clone()))?;
        }
        Ok(ty)
    }
}
