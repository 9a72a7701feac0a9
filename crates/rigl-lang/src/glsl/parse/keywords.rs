//! The words that each version of the language keeps for itself (GLSL 1.20, 3.6).

use super::Parser;
use crate::TextureTarget;
use crate::glsl::Version;
use crate::glsl::preprocess::Extension;
use crate::glsl::types::Type;

impl Parser<'_> {
    pub(super) fn is_keyword(&self, word: &str) -> bool {
        match word {
            "attribute" | "const" | "uniform" | "varying" | "break" | "continue" | "do" | "for"
            | "while" | "if" | "else" | "in" | "out" | "inout" | "true" | "false" | "discard"
            | "return" | "struct" => true,
            "asm" | "class" | "union" | "enum" | "typedef" | "template" | "this" | "packed"
            | "goto" | "switch" | "default" | "inline" | "noinline" | "volatile" | "public"
            | "static" | "extern" | "external" | "interface" | "long" | "short" | "double"
            | "half" | "fixed" | "unsigned" | "input" | "output" | "hvec2" | "hvec3" | "hvec4"
            | "dvec2" | "dvec3" | "dvec4" | "fvec2" | "fvec3" | "fvec4" | "sampler3DRect"
            | "sizeof" | "cast" | "namespace" | "using" => true,
            "invariant" | "lowp" | "mediump" | "highp" | "precision" => {
                self.version != Version::V110
            }
            "centroid" => self.version == Version::V120,
            "flat" | "superp" => self.is_es(),
            _ => {
                self.builtin_type(word).is_some()
                    || matches!(Type::named(word), Some(Type::Sampler(_)))
            }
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
            Type::Sampler(_) if self.is_es() && !matches!(word, "sampler2D" | "samplerCube") => {
                return None;
            }
            _ => Extension::empty(),
        };
        self.is_enabled(extension).then_some((ty, extension))
    }
}
