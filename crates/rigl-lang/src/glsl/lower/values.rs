//! Types and constants in naga's terms, and values taken apart and put together.

use std::num::NonZeroU32;

use naga::{ArraySize, Expression, Handle, Literal, Span, StructMember, TypeInner};

use super::Lowerer;
use crate::glsl::types::{Scalar, ScalarType, Struct, Type};
use crate::ir::{Value, vector_size};

pub(super) fn naga_scalar(scalar: ScalarType) -> naga::Scalar {
    match scalar {
        ScalarType::Float => naga::Scalar::F32,
        ScalarType::Int => naga::Scalar::I32,
        ScalarType::Bool => naga::Scalar::BOOL,
    }
}

fn literal(scalar: Scalar) -> Expression {
    Expression::Literal(match scalar {
        Scalar::Float(value) if value.is_nan() => Literal::F32(0.0),
        Scalar::Float(value) => Literal::F32(value.clamp(f32::MIN, f32::MAX)),
        Scalar::Int(value) => Literal::I32(value),
        Scalar::Bool(value) => Literal::Bool(value),
    })
}

/// naga wants a layout even for private data. Nothing depends on it.
fn nominal_size(ty: &Type) -> u32 {
    16 * ty.size()
}

/// The type of each part of a value, with its share of the value's scalars.
fn split<'a, T>(ty: &'a Type, mut scalars: &'a [T]) -> impl Iterator<Item = (Type, &'a [T])> {
    (0..ty.part_count()).map(move |index| {
        let (part, share);
        part = ty.part(index);
        (share, scalars) = scalars.split_at(part.components() as usize);
        (part, share)
    })
}

impl Lowerer<'_, '_> {
    pub(super) fn ty(&mut self, ty: &Type) -> Handle<naga::Type> {
        match ty {
            Type::Numeric(shape) if shape.is_matrix() => self.ir.ty(TypeInner::Matrix {
                columns: vector_size(shape.columns.into()),
                rows: vector_size(shape.rows.into()),
                scalar: naga::Scalar::F32,
            }),
            Type::Numeric(shape) => self
                .ir
                .vector_type(naga_scalar(shape.scalar), shape.rows.into()),
            Type::Sampler(_) | Type::Void => self.ir.vector_type(naga::Scalar::I32, 1),
            Type::Array(element, length) => {
                let size = ArraySize::Constant(NonZeroU32::new(*length).unwrap_or(NonZeroU32::MIN));
                let base = self.ty(element);
                self.ir.ty(TypeInner::Array {
                    base,
                    size,
                    stride: nominal_size(element),
                })
            }
            Type::Struct(definition) => self.struct_type(definition),
        }
    }

    fn struct_type(&mut self, definition: &Struct) -> Handle<naga::Type> {
        if let Some(&known) = self.structs.get(&std::ptr::from_ref(definition)) {
            return known;
        }
        let (mut members, mut span) = (Vec::new(), 0);
        for (name, member) in &definition.members {
            let (name, ty) = (Some(name.clone()), self.ty(member));
            members.push(StructMember {
                name,
                ty,
                binding: None,
                offset: span,
            });
            span += nominal_size(member);
        }
        let (name, inner) = (
            Some(definition.name.clone()),
            TypeInner::Struct { members, span },
        );
        let handle = self
            .ir
            .module
            .types
            .insert(naga::Type { name, inner }, Span::UNDEFINED);
        self.structs.insert(definition, handle);
        handle
    }

    pub(super) fn compose(&mut self, ty: &Type, components: Vec<Value>) -> Value {
        let ty = self.ty(ty);
        self.ir.add(Expression::Compose { ty, components })
    }

    pub(super) fn constant(&mut self, ty: &Type, value: &[Scalar]) -> Value {
        let scalar = |&scalar| match scalar {
            Scalar::Float(value) => self.ir.float(value),
            _ => self.ir.add(literal(scalar)),
        };
        let scalars: Vec<_> = value.iter().map(scalar).collect();
        self.assemble(ty, &scalars)
    }

    /// The initial value of a global, where naga allows only finite numbers.
    pub(super) fn module_constant(&mut self, ty: &Type, value: &[Scalar]) -> Value {
        let expression = if ty.part_count() == 0 {
            literal(value[0])
        } else {
            let components = split(ty, value)
                .map(|(ty, value)| self.module_constant(&ty, value))
                .collect();
            Expression::Compose {
                ty: self.ty(ty),
                components,
            }
        };
        self.ir
            .module
            .global_expressions
            .append(expression, Span::UNDEFINED)
    }

    pub(super) fn assemble(&mut self, ty: &Type, scalars: &[Value]) -> Value {
        if ty.part_count() == 0 {
            return scalars[0];
        }
        let parts = split(ty, scalars)
            .map(|(ty, scalars)| self.assemble(&ty, scalars))
            .collect();
        self.compose(ty, parts)
    }

    pub(super) fn flatten(&mut self, ty: &Type, value: Value) -> Vec<Value> {
        if ty.part_count() == 0 {
            return vec![value];
        }
        let flatten_part = |index| {
            let part = self.ir.part(value, index);
            self.flatten(&ty.part(index), part)
        };
        (0..ty.part_count()).flat_map(flatten_part).collect()
    }

    /// A value made by calling `part` with the index of each of its parts.
    pub(super) fn build_parts(
        &mut self,
        ty: &Type,
        mut part: impl FnMut(&mut Self, usize) -> Value,
    ) -> Value {
        let parts = (0..ty.part_count())
            .map(|index| part(self, index))
            .collect();
        self.compose(ty, parts)
    }
}
