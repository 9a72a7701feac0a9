//! The variant of a shader that reads its part of a draw (see `rigl-hal`'s `part.rs`).
//!
//! It is built by the same code as the ordinary shader. That code indexes by the part wherever it
//! reads a texture or a block that parts can differ in, and [`move_resources`] then puts those
//! resources where the indices lead.

use std::num::NonZeroU32;

use naga::{
    AddressSpace, ArraySize, BuiltIn, Interpolation, Module, Scalar, Span, StorageAccess, Type,
    TypeInner,
};
use rigl_hal::{PART_BLOCKS, STREAM_BINDING, TEXTURE_TABLE_ENTRIES, texture_word};

use crate::builder::{Builder, Value, location};

const UINT: TypeInner = TypeInner::Scalar(Scalar::U32);
/// Inputs get the ranks of their numbers as locations, and no varying has this one.
const AFTER_ALL_VARYINGS: usize = 63;

impl Builder {
    /// For a vertex shader. The part is also passed on to the fragment stage, at this location.
    pub(crate) fn take_part_from_instance(&mut self, output_location: usize) {
        let header = self.built_in("header_row", UINT, BuiltIn::InstanceIndex);
        let binding = location(output_location, Some(Interpolation::Flat));
        self.output("part", UINT, binding, header);
        self.header = Some(header);
    }

    pub(crate) fn take_part_from_vertex_stage(&mut self) {
        let binding = location(AFTER_ALL_VARYINGS, Some(Interpolation::Flat));
        self.header = Some(self.input("header_row", UINT, binding));
    }

    /// The row of the stream at which the block of this binding starts. `None` if it is bound.
    pub(crate) fn first_row_of(&mut self, binding: usize) -> Option<Value> {
        self.header_word(PART_BLOCKS.iter().position(|&it| it == binding)?)
    }

    /// The table's entry for the texture of this slot. `None` if it is bound.
    pub(crate) fn texture_entry(&mut self, slot: u32) -> Option<Value> {
        self.header_word(texture_word(slot) as usize)
    }

    fn header_word(&mut self, word: usize) -> Option<Value> {
        let (header, word) = (self.header?, self.index(word));
        Some(self.call("header_word", &[header, word]))
    }
}

/// Makes each image and sampler a view of the table, and each part's block a view of the stream.
pub(crate) fn move_resources(module: &mut Module) {
    let entries = NonZeroU32::new(TEXTURE_TABLE_ENTRIES).expect("the table has entries");
    for (_, variable) in module.global_variables.iter_mut() {
        let Some(at) = &mut variable.binding else {
            continue;
        };
        let is_of_part = PART_BLOCKS.contains(&(at.binding as usize));
        let inner = match (variable.space, &module.types[variable.ty].inner) {
            (AddressSpace::Handle, _) => {
                at.binding %= 2;
                TypeInner::BindingArray {
                    base: variable.ty,
                    size: ArraySize::Constant(entries),
                }
            }
            (AddressSpace::Uniform, &TypeInner::Array { base, stride, .. }) if is_of_part => {
                at.binding = STREAM_BINDING;
                variable.space = AddressSpace::Storage {
                    access: StorageAccess::LOAD,
                };
                let size = ArraySize::Dynamic;
                TypeInner::Array { base, size, stride }
            }
            _ => continue,
        };
        variable.ty = module
            .types
            .insert(Type { name: None, inner }, Span::UNDEFINED);
    }
}
