//! The parts of Cg that NVIDIA's compiler accepted in GLSL, since it was one compiler for both.
//! The functions that GLSL has under another name are in `lenient_functions.rs`.

use std::f32::consts::LOG10_2;

use naga::BinaryOperator as Binary;

use super::{At, Parser};
use crate::glsl::check::Checked;
use crate::glsl::preprocess::{Kind, Token};
use crate::glsl::tree::ExprId;
use crate::glsl::types::{Scalar, Type};
use crate::glsl::{Leniency, Result};

/// Every kind of float has 32 bits here.
pub fn type_named(word: &str) -> Option<Type> {
    let (stem, size) = word.split_at(
        word.find(|it: char| it.is_ascii_digit())
            .unwrap_or(word.len()),
    );
    let in_glsl = match (stem, size) {
        ("samplerCUBE", "") => "samplerCube".into(),
        ("samplerRECT" | "samplerRect", "") => "sampler2DRect".into(),
        ("half" | "fixed" | "double", "") => "float".into(),
        ("float" | "half" | "fixed", "2x2" | "3x3" | "4x4") => format!("mat{size}"),
        ("float" | "half" | "fixed" | "hvec" | "fvec", _) => format!("vec{size}"),
        ("int", _) => format!("ivec{size}"),
        ("bool", _) => format!("bvec{size}"),
        _ => return None,
    };
    Type::named(&in_glsl)
}

impl Parser<'_> {
    pub(super) fn is_at_cast(&self) -> bool {
        self.peek().is("(")
            && self.peek_ahead(2).is(")")
            && self.is_type_name(&self.peek_ahead(1).text)
    }

    /// `(type) value`.
    pub(super) fn cast(&mut self) -> Result<ExprId> {
        let at = self.next().at;
        self.tolerate(Leniency::Cg, at, "GLSL has constructors, not casts")?;
        let ty = self.type_name()?;
        self.expect(")")?;
        let value = self.nested(Self::unary)?;
        self.check.construct(ty, vec![value]).at(at)
    }

    /// An expression, or the parts of a `ty` between braces.
    pub(super) fn initial_value(&mut self, ty: &Type) -> Result<ExprId> {
        if !self.peek().is("{") {
            return self.assignment();
        }
        let at = self.next().at;
        self.tolerate(
            Leniency::Cg,
            at,
            "GLSL has constructors, not lists in braces",
        )?;
        let mut parts = Vec::new();
        while !self.eat("}") {
            if matches!(ty, Type::Struct(_)) && parts.len() == ty.part_count() {
                return Err(self.unexpected("`}`"));
            }
            let part = ty.part(parts.len());
            parts.push(self.nested(|this| this.initial_value(&part))?);
            if !self.peek().is("}") {
                self.expect(",")?;
            }
        }
        self.check.construct(ty.clone(), parts).at(at)
    }

    /// Calls a function that stands for an expression in GLSL. `None` if it is not one of those.
    pub(super) fn call_cg_function(
        &mut self,
        name: &Token,
        arguments: &[ExprId],
    ) -> Checked<Option<ExprId>> {
        let has_matrix = arguments.iter().any(|&it| {
            self.check
                .ty(it)
                .shape()
                .is_some_and(|shape| shape.is_matrix())
        });
        let call = |this: &mut Self, in_glsl, arguments| {
            this.call(&Token::new(Kind::Word, in_glsl, name.at), arguments)
        };
        Ok(Some(match (&*name.text, arguments) {
            ("mul", &[left, right]) if has_matrix => {
                self.check.combine("mul", Binary::Multiply, [left, right])?
            }
            ("fmod", &[left, right]) => {
                self.check.combine("fmod", Binary::Modulo, [left, right])?
            }
            ("log10", &[value]) => {
                let operands = [
                    call(self, "log2", vec![value])?,
                    self.check.literal(Scalar::Float(LOG10_2)),
                ];
                self.check.combine("log10", Binary::Multiply, operands)?
            }
            // The fourth coordinate is the level or the bias, so the vector is evaluated twice.
            ("tex2Dlod" | "tex2Dbias", &[sampler, vector]) if self.check.is_repeatable(vector) => {
                let arguments = vec![
                    sampler,
                    self.check.field(vector, "xy")?,
                    self.check.field(vector, "w")?,
                ];
                call(
                    self,
                    if name.is("tex2Dlod") {
                        "texture2DLod"
                    } else {
                        "texture2D"
                    },
                    arguments,
                )?
            }
            _ => return Ok(None),
        }))
    }
}
