//! The state and the limits of shaders and assembly programs.

use rigl_lang::limits;

use crate::{Api, Context, gl, limits::*, value::Value};

impl Context {
    pub(super) fn program_query(&self, pname: u32) -> Option<Value> {
        let programs = &self.state.programs;
        let current_stack = || self.stack(self.state.transform.matrix_mode).ok();
        Some(match pname {
            gl::CURRENT_PROGRAM => programs.current_name().into(),

            gl::PROGRAM_ERROR_POSITION_ARB => programs
                .assembly
                .error
                .as_ref()
                .map_or((-1).into(), |error| error.position.into()),
            gl::CURRENT_MATRIX_ARB => current_stack()?.top.into(),
            gl::TRANSPOSE_CURRENT_MATRIX_ARB => current_stack()?.top.transpose().into(),
            gl::CURRENT_MATRIX_STACK_DEPTH_ARB => current_stack()?.depth().into(),

            gl::MAX_PROGRAM_MATRICES_ARB => MAX_PROGRAM_MATRICES.into(),
            gl::MAX_PROGRAM_MATRIX_STACK_DEPTH_ARB => MAX_MATRIX_STACK_DEPTH.into(),
            gl::MAX_VERTEX_ATTRIBS => MAX_VERTEX_ATTRIBS.into(),
            gl::MAX_TEXTURE_IMAGE_UNITS | gl::MAX_VERTEX_TEXTURE_IMAGE_UNITS => {
                limits::SAMPLERS.into()
            }
            gl::MAX_COMBINED_TEXTURE_IMAGE_UNITS => MAX_TEXTURE_IMAGE_UNITS.into(),
            gl::MAX_VERTEX_UNIFORM_COMPONENTS | gl::MAX_FRAGMENT_UNIFORM_COMPONENTS => {
                limits::UNIFORM_COMPONENTS.into()
            }
            gl::MAX_VARYING_FLOATS => self.device.varying_components().into(),
            _ if self.api != Api::Gles2 => return None,
            gl::MAX_VERTEX_UNIFORM_VECTORS | gl::MAX_FRAGMENT_UNIFORM_VECTORS => {
                (limits::UNIFORM_COMPONENTS / 4).into()
            }
            gl::MAX_VARYING_VECTORS => (self.device.varying_components() / 4).into(),
            gl::PROGRAM_PIPELINE_BINDING_EXT => programs.bound_pipeline.into(),
            gl::SHADER_COMPILER => true.into(),
            gl::NUM_SHADER_BINARY_FORMATS => 0.into(),
            gl::SHADER_BINARY_FORMATS => Value::bits([]),
            _ => return None,
        })
    }
}
