//! `glInterleavedArrays` (2.8, table 2.5).

use rigl_shader::Attribute;

use super::{ArrayFormat, VertexArrays, is_normalized};
use crate::{
    api::Api,
    buffer::BufferBindings,
    decode::size,
    error::{GlError, GlResult},
    gl,
    memory::Address,
};

/// The sizes of the texture coordinates, colour, normal and position, and the colour's type.
fn layout(format: u32) -> Option<([i32; 4], u32)> {
    let sizes = match format {
        gl::V2F => [0, 0, 0, 2],
        gl::V3F => [0, 0, 0, 3],
        gl::C4UB_V2F => return Some(([0, 4, 0, 2], gl::UNSIGNED_BYTE)),
        gl::C4UB_V3F => return Some(([0, 4, 0, 3], gl::UNSIGNED_BYTE)),
        gl::C3F_V3F => [0, 3, 0, 3],
        gl::N3F_V3F => [0, 0, 3, 3],
        gl::C4F_N3F_V3F => [0, 4, 3, 3],
        gl::T2F_V3F => [2, 0, 0, 3],
        gl::T4F_V4F => [4, 0, 0, 4],
        gl::T2F_C4UB_V3F => return Some(([2, 4, 0, 3], gl::UNSIGNED_BYTE)),
        gl::T2F_C3F_V3F => [2, 3, 0, 3],
        gl::T2F_N3F_V3F => [2, 0, 3, 3],
        gl::T2F_C4F_N3F_V3F => [2, 4, 3, 3],
        gl::T4F_C4F_N3F_V4F => [4, 4, 3, 4],
        _ => return None,
    };
    Some((sizes, gl::FLOAT))
}

impl VertexArrays {
    pub fn interleaved_arrays(
        &mut self,
        buffers: &BufferBindings,
        format: u32,
        stride: i32,
        mut pointer: Address,
    ) -> GlResult {
        use Attribute as A;
        size(stride)?;
        let (sizes, color_type) = layout(format).ok_or(GlError::enumerant("no such format"))?;
        let types = [gl::FLOAT, color_type, gl::FLOAT, gl::FLOAT];
        let bytes = |i: usize| sizes[i] * if types[i] == gl::FLOAT { 4 } else { 1 };
        let stride = if stride == 0 {
            (0..4).map(bytes).sum()
        } else {
            stride
        };

        for other in [
            A::EDGE_FLAG,
            A::COLOR_INDEX,
            A::SECONDARY_COLOR,
            A::FOG_COORD,
            A::VERTEX_WEIGHT,
        ] {
            self.arrays.enabled.set(other, false);
        }
        for (i, attribute) in [self.client_tex_coord(), A::COLOR, A::NORMAL, A::POSITION]
            .into_iter()
            .enumerate()
        {
            self.arrays.enabled.set(attribute, sizes[i] > 0);
            if sizes[i] > 0 {
                let normalized = is_normalized(attribute);
                let format = ArrayFormat::new(
                    Api::Gl,
                    attribute,
                    sizes[i],
                    types[i],
                    normalized,
                    stride,
                    pointer,
                )?;
                self.specify(attribute, format, buffers);
                pointer = pointer.offset(bytes(i) as usize);
            }
        }
        Ok(())
    }
}
