//! The words that each version of the language keeps for itself (GLSL 1.20, 3.6).

use super::{Parser, cg};
use crate::TextureTarget;
use crate::glsl::preprocess::{Extension, Kind};
use crate::glsl::types::Type;
use crate::glsl::{Leniency, Version};

impl Parser<'_> {
    /// Whether the word has a meaning in the language.
    pub(super) fn is_keyword(&self, word: &str) -> bool {
        match word {
            "attribute" | "const" | "uniform" | "varying" | "break" | "continue" | "do" | "for"
            | "while" | "if" | "else" | "in" | "out" | "inout" | "true" | "false" | "discard"
            | "return" | "struct" => true,
            "invariant" => self.version != Version::V110,
            "lowp" | "mediump" | "highp" | "precision" => self.is_es(),
            "centroid" => self.version == Version::V120,
            _ => {
                self.builtin_type(word).is_some()
                    || matches!(Type::named(word), Some(Type::Sampler(_)))
            }
        }
    }

    /// Whether the word is set aside for later versions.
    pub(super) fn is_reserved(&self, word: &str) -> bool {
        match word {
            "asm" | "class" | "union" | "enum" | "typedef" | "template" | "this" | "packed"
            | "goto" | "switch" | "default" | "inline" | "noinline" | "volatile" | "public"
            | "static" | "extern" | "external" | "interface" | "long" | "short" | "double"
            | "half" | "fixed" | "unsigned" | "input" | "output" | "hvec2" | "hvec3" | "hvec4"
            | "dvec2" | "dvec3" | "dvec4" | "fvec2" | "fvec3" | "fvec4" | "sampler3DRect"
            | "sizeof" | "cast" | "namespace" | "using" => true,
            "lowp" | "mediump" | "highp" | "precision" => self.version == Version::V120,
            "flat" | "superp" => self.is_es(),
            _ => false,
        }
    }

    /// Whether the shader has given the name to something of its own.
    pub(super) fn is_declared(&self, name: &str) -> bool {
        self.scopes.find(name).is_some() || self.scopes.functions.contains_key(name)
    }

    /// Whether the next token is one of these words, and stands as a qualifier. In a version that
    /// lacks the word it could be a name, but no name other than a type's has a word after it.
    pub(super) fn is_at_qualifier(&self, words: &[&str]) -> bool {
        let word = &*self.peek().text;
        words.contains(&word)
            && (self.is_keyword(word)
                || (self.peek_ahead(1).kind == Kind::Word && self.find_struct(word).is_none()))
    }

    /// A type that only a leniency lets `word` name.
    pub(super) fn lenient_type(&self, word: &str) -> Option<(Type, Leniency)> {
        if !self.is_lenient() || self.is_declared(word) {
            return None;
        }
        match Type::named(word) {
            Some(Type::Sampler(_)) if self.is_es() => None,
            Some(ty @ Type::Sampler(_)) => Some((ty, Leniency::ExtensionDirective)),
            Some(ty) => Some((ty, Leniency::Glsl120)),
            None => cg::type_named(word)
                .filter(|ty| !(self.is_es() && ty.has_sampler()))
                .map(|ty| (ty, Leniency::Cg)),
        }
    }

    /// The type that `word` names at this point, and the extension that provides it.
    pub(super) fn builtin_type(&self, word: &str) -> Option<(Type, Extension)> {
        let ty = Type::named(word)?;
        let extension = match ty {
            Type::Numeric(_) if word.contains('x') && self.version != Version::V120 => {
                Extension::GL_NV_non_square_matrices
            }
            Type::Sampler(ty) if ty.target == TextureTarget::Rectangle => {
                Extension::GL_ARB_texture_rectangle
            }
            Type::Sampler(_) if self.is_es() && word == "sampler3D" => Extension::GL_OES_texture_3D,
            Type::Sampler(_) if self.is_es() && word == "sampler2DShadow" => {
                Extension::GL_EXT_shadow_samplers
            }
            Type::Sampler(_) if self.is_es() && !matches!(word, "sampler2D" | "samplerCube") => {
                return None;
            }
            _ => Extension::empty(),
        };
        self.is_enabled(extension).then_some((ty, extension))
    }
}
