//! The names that the command tables' expressions can use.

pub(super) use std::sync::Arc;

pub(super) use glam::{Mat4, Vec2, Vec3, Vec4};
pub(super) use rigl_hal::{BlendFactor, BlendOp, Compare, LogicOp, PolygonMode, StencilOp};
pub(super) use rigl_shader::{Attribute, MaterialProperty};

pub(super) use crate::{
    Address, Context, DebugProc, Fixed, GlString, Input, Output,
    decode::{decode, size},
    error::{GlError, GlResult},
    gl,
    limits::*,
    number::{Number, coordinates, normalized},
    params::Params,
    program::{
        assembly::{Bank, ProgramTarget},
        attributes::generic_attribute,
        generic_index,
        objects::ObjectKind,
        queries::Variables,
        uniforms::UniformData,
    },
    state::{
        fragment_ops::{Rectangle, decode_each},
        hints::Hint,
        lighting::{ShadeModel, light_index},
        matrix_stack::{MatrixMode, column_major, parallel, perspective, rotation},
        palette::PaletteIndex,
        rasterization::{Faces, Winding},
        texture_unit::unit_index,
        transform::clip_plane_index,
    },
    vertex::{
        evaluators::{Axis, Map},
        immediate::{Influences, tex_coord_attribute},
        primitive::Mode,
    },
};
pub(super) use crate::{
    framebuffer::AccumOp,
    pixel::{CopyKind, PixelMap, Pixels, Runs},
    texture::{CompressedSubImage, ImageName, PaletteTarget, PaletteUpdate, SubImage, TexImage},
};
pub(super) use {rigl_hal::Filter, rigl_shader::TextureTarget};
