//! The names that the command tables' types and expressions can use.

pub use std::sync::Arc;

pub use glam::{Mat4, Vec2, Vec3, Vec4};
pub use rigl_hal::{BlendFactor, BlendOp, Compare, Filter, LogicOp, PolygonMode, StencilOp};
pub use rigl_render::{AccumOp, CopyKind};
pub use rigl_shader::{Attribute, CombinerInput, CombinerOutput, MaterialProperty, TextureTarget};
pub use rigl_state::{
    current::Influences,
    debug::{DebugProc, Message, MessageKind, get_label, set_label},
    decode::{decode, decode_each, size},
    error::{GlError, GlResult},
    evaluators::{Axis, Map},
    extensions::GlString,
    fragment_ops::channel_mask,
    framebuffer::read_draw_buffers,
    gl,
    hints::Hint,
    imaging::{FilterImage, FilterTarget, HistogramTarget},
    lighting::{ProvokingVertex, ShadeModel, light_index},
    limits::*,
    matrices::{MatrixMode, PaletteIndex, column_major, parallel, perspective, rotation},
    memory::{Address, Input, Output},
    number::{Fixed, Number, coordinates, normalized, saturate},
    params::Params,
    pixel::{Layout, PixelMap, Pixels, Runs},
    program::{
        Bank, NvTarget, ObjectKind, ProgramTarget, TrackTransform, UniformData, Variables,
        are_programs_resident, loaded_program, read_parameters, read_program_string, vertex_target,
        write_precision_format,
    },
    queries::{ConditionMode, QueryTarget},
    rasterization::{Faces, Multisample, Winding},
    rectangle::Rectangle,
    state::{Clamp, draw_buffer_index},
    texture::{
        CompressedSubImage, ImageName, PaletteTarget, PaletteUpdate, SubImage, TableStage, TexImage,
    },
    texture_unit::{sgis_unit_index, tex_coord_attribute, unit_index},
    transform::clip_plane_index,
    vendor::{AtiCommand, Portion, decode_output},
    vertex::{Mode, generic_attribute, generic_index},
};

/// What a table's expression may give: a `GlResult`, or the value of a command that cannot fail.
pub trait Outcome<T> {
    fn into_result(self) -> GlResult<T>;
}

impl<T> Outcome<T> for GlResult<T> {
    #[inline(always)]
    fn into_result(self) -> GlResult<T> {
        self
    }
}

impl Outcome<()> for () {
    #[inline(always)]
    fn into_result(self) -> GlResult {
        Ok(())
    }
}

impl Outcome<u32> for u32 {
    fn into_result(self) -> GlResult<u32> {
        Ok(self)
    }
}

/// A `GLboolean`.
impl Outcome<u8> for bool {
    fn into_result(self) -> GlResult<u8> {
        Ok(self.into())
    }
}
