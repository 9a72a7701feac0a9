//! Sends an element of the arrays as the commands that `glArrayElement` stands for (2.8).

use std::sync::LazyLock;

use glam::Vec4;
use rigl_front::gl;
use rigl_shader::Attribute;
use rigl_state::vertex::{Column, Selection};

use super::{Encoded, Encoder, conversions::render_opcode, draws::read_span};
use crate::{
    arrays::{ArrayName, GENERIC_ARRAY},
    command::Words,
};

/// The command that sets each array's attribute, and how many components it takes.
const COMMANDS: [(u32, &str, usize); 12] = [
    (gl::VERTEX_ARRAY, "glVertex4fv", 4),
    (gl::NORMAL_ARRAY, "glNormal3fv", 3),
    (gl::COLOR_ARRAY, "glColor4fv", 4),
    (gl::SECONDARY_COLOR_ARRAY, "glSecondaryColor3fv", 3),
    (gl::FOG_COORD_ARRAY, "glFogCoordfv", 1),
    (gl::INDEX_ARRAY, "glIndexfv", 1),
    (gl::EDGE_FLAG_ARRAY, "glEdgeFlagv", 1),
    (gl::TEXTURE_COORD_ARRAY, "glMultiTexCoord4fv", 4),
    (gl::WEIGHT_ARRAY_ARB, "glWeightfvARB", 4),
    (gl::MATRIX_INDEX_ARRAY_ARB, "glMatrixIndexuivARB", 4),
    (gl::VERTEX_WEIGHT_ARRAY_EXT, "glVertexWeightfvEXT", 1),
    (GENERIC_ARRAY, "glVertexAttrib4fvARB", 4),
];

static OPCODES: LazyLock<[Option<u32>; COMMANDS.len()]> =
    LazyLock::new(|| COMMANDS.map(|(_, name, _)| render_opcode(name)));

impl Encoder {
    pub(super) fn array_element(&mut self, words: &Words) -> Encoded<u64> {
        let index = usize::try_from(words[0] as i32).map_err(|_| gl::INVALID_VALUE)?;
        self.send_vertex(index).map(|()| 0)
    }

    pub(super) fn send_vertex(&mut self, index: usize) -> Encoded {
        let enabled = self.shadow.state().vertex_arrays.arrays.enabled;
        let is_position =
            |it: &Attribute| [Attribute::POSITION, Attribute::generic(0)].contains(it);
        let others = enabled.iter().filter(|it| !is_position(it));
        others
            .chain([Attribute::POSITION])
            .try_for_each(|it| self.send_attribute(it, index))
    }

    fn send_attribute(&mut self, attribute: Attribute, index: usize) -> Encoded {
        let arrays = &self.shadow.state().vertex_arrays.arrays;
        let Some((array, name)) = arrays.source(attribute).zip(ArrayName::of(attribute)) else {
            return Ok(());
        };
        let (span, mut vectors) = (index..index + 1, [Vec4::ZERO]);
        let bytes = read_span(&*self.memory, array, &span)?;
        let mut column = Column {
            vectors: &mut vectors,
            step: 1,
        };
        array
            .format
            .convert(attribute, &bytes, &Selection::all(span), &mut column);
        let ([value], given) = (vectors, array.format.size);

        let row = COMMANDS
            .iter()
            .position(|it| it.0 == name.array)
            .ok_or(gl::INVALID_ENUM)?;
        let mut count = COMMANDS[row].2;
        let payload = self.start();
        match name.array {
            gl::EDGE_FLAG_ARRAY => {
                count = 0;
                payload.u8((value.x != 0.0).into())
            }
            gl::WEIGHT_ARRAY_ARB | gl::MATRIX_INDEX_ARRAY_ARB => {
                count = given.into();
                payload.u32(given.into())
            }
            gl::TEXTURE_COORD_ARRAY => payload.u32(gl::TEXTURE0 + name.index),
            GENERIC_ARRAY => payload.u32(name.index),
            _ => payload,
        }
        // A vector of matrix indices already holds integers.
        .u32s(value.to_array().map(f32::to_bits).into_iter().take(count));
        self.render(OPCODES[row].ok_or(gl::INVALID_OPERATION)?)
    }
}
