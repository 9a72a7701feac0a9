//! Where values are: variables, uniforms and their parts. Every index is clamped.

use naga::Expression;

use super::Lowerer;
use super::values::naga_scalar;
use crate::glsl::tree::{ExprId, Op, Storage, VariableId};
use crate::glsl::types::{ScalarType, Type};
use crate::ir::{Offset, Value};

#[derive(Clone)]
pub(super) enum Place {
    Pointer(Value),
    Uniform {
        word: Offset,
        sampler: Offset,
    },
    Value(Value),
    /// Some components of a vector of the given type.
    Lanes(Box<Place>, Type, Vec<u8>),
}

impl Lowerer<'_, '_> {
    /// Evaluates the indices of an expression, but does not read it.
    pub(super) fn place(&mut self, id: ExprId) -> Place {
        let unit = self.unit;
        let expr = &unit[id];
        match (&expr.op, &expr.operands[..]) {
            (&Op::Variable(variable), _) => self.variable(variable),
            (&Op::Part(index), &[base]) => {
                let place = self.place(base);
                self.part(&place, &unit[base].ty, index)
            }
            (Op::Swizzle(lanes), &[base]) => Place::Lanes(
                Box::new(self.place(base)),
                unit[base].ty.clone(),
                lanes.clone(),
            ),
            (Op::Index, &[base, index]) => {
                let ty = &unit[base].ty;
                let place = match unit.constant(base) {
                    Some(value) => Place::Pointer(self.table(ty, value)),
                    None => self.place(base),
                };
                let index = self.value(index);
                self.element(place, ty, index)
            }
            _ => Place::Value(self.value(id)),
        }
    }

    fn variable(&mut self, id: VariableId) -> Place {
        let Some(index) = self.executable.global_index(self.unit_index, id) else {
            return Place::Pointer(self.local(id));
        };
        let global = &self.executable.globals[index];
        match global.variable.storage {
            Storage::Uniform | Storage::State => Place::Uniform {
                word: Offset::at(global.offset),
                sampler: Offset::at(global.first_sampler),
            },
            _ => Place::Pointer(self.global(index)),
        }
    }

    fn part(&mut self, place: &Place, ty: &Type, index: usize) -> Place {
        match *place {
            Place::Pointer(pointer) => Place::Pointer(self.ir.part(pointer, index)),
            Place::Uniform { word, sampler } => Place::Uniform {
                word: word.plus(ty.before_part(index, Type::components)),
                sampler: sampler.plus(ty.before_part(index, Type::samplers)),
            },
            _ => {
                let value = self.read(place, ty);
                Place::Value(self.ir.part(value, index))
            }
        }
    }

    fn element(&mut self, place: Place, ty: &Type, index: Value) -> Place {
        let index = self.ir.clamp_index(index, ty.part_count() as u32);
        match place {
            Place::Pointer(base) => Place::Pointer(self.ir.add(Expression::Access { base, index })),
            Place::Value(base) => Place::Value(self.ir.add(Expression::Access { base, index })),
            Place::Uniform { word, sampler } => Place::Uniform {
                word: self.ir.advance(word, index, ty.part(0).components()),
                sampler: self.ir.advance(sampler, index, ty.part(0).samplers()),
            },
            Place::Lanes(vector, vector_type, lanes) => {
                let lanes = lanes.iter().map(|&lane| self.ir.int(lane.into())).collect();
                let base = self.ir.vector(naga::Scalar::I32, lanes);
                let lane = self.ir.add(Expression::Access { base, index });
                self.element(*vector, &vector_type, lane)
            }
        }
    }

    pub(super) fn read(&mut self, place: &Place, ty: &Type) -> Value {
        match (place, ty) {
            (&Place::Pointer(pointer), _) => self.ir.load(pointer),
            (&Place::Value(value), _) => value,
            (Place::Lanes(vector, vector_type, lanes), _) => {
                let vector = self.read(vector, vector_type);
                self.ir.swizzle(vector, lanes)
            }
            (&Place::Uniform { sampler, .. }, Type::Sampler(_)) => self.ir.offset_value(sampler),
            (&Place::Uniform { word, .. }, Type::Numeric(shape)) if !shape.is_matrix() => {
                let count = shape.components();
                if shape.scalar != ScalarType::Bool {
                    return self.ir.load_uniform(word, count, naga_scalar(shape.scalar));
                }
                let integers = self.ir.load_uniform(word, count, naga::Scalar::I32);
                self.ir.convert(integers, naga::Scalar::BOOL)
            }
            (Place::Uniform { .. }, _) => self.build_parts(ty, |this, index| {
                let part = this.part(place, ty, index);
                this.read(&part, &ty.part(index))
            }),
        }
    }

    pub(super) fn write(&mut self, place: &Place, value: Value) {
        match place {
            &Place::Pointer(pointer) => self.ir.store(pointer, value),
            Place::Lanes(vector, _, lanes) => {
                if let Place::Pointer(pointer) = **vector {
                    self.ir.store_lanes(pointer, lanes, value);
                }
            }
            // The leniency that lets a shader write to a uniform drops the write.
            Place::Uniform { .. } => {}
            Place::Value(_) => unreachable!("the checker lets only variables be written"),
        }
    }
}
