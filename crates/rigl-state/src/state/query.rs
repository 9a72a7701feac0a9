//! `glGet` (6.1). Each group answers for its own names, and no query waits for the device.

use super::State;
use crate::{
    api::Api,
    error::{GlResult, UNKNOWN_PARAMETER},
    extensions::GlString,
    gl,
    matrices::MatrixMode,
    memory::Address,
    value::Value,
};

impl State {
    pub fn get(&self, pname: u32) -> GlResult<Value> {
        // A texture unit's own state is an error to ask for when the active unit has none.
        let unit = self.coordinate_unit();
        let of_unit = match self.matrices.query(pname, unit)? {
            Some(matrix) => Some(matrix),
            None => self
                .current
                .query(pname, unit)?
                .or(self.raster_position.query(pname, unit)?),
        };
        of_unit
            .or_else(|| self.transform.query(pname))
            .or_else(|| self.viewport.query(pname))
            .or_else(|| self.lighting.query(pname))
            .or_else(|| self.fog.query(pname))
            .or_else(|| self.point.query(pname))
            .or_else(|| self.line.query(pname))
            .or_else(|| self.polygon.query(pname))
            .or_else(|| self.multisample.query(pname))
            .or_else(|| self.color_buffer.query(pname))
            .or_else(|| self.color_clamping.query(pname))
            .or_else(|| self.depth.query(pname))
            .or_else(|| self.stencil.query(pname))
            .or_else(|| self.evaluators.grids.query(pname))
            .or_else(|| self.own_query(pname))
            .or_else(|| self.implementation.query(pname))
            .or_else(|| self.buffers.query(pname))
            .or_else(|| self.vertex_arrays.query(self.api, pname))
            .or_else(|| self.programs.query(self.api, &self.implementation, pname))
            .or_else(|| self.bound_textures().query(self.api, self.limits(), pname))
            .or_else(|| self.pixel.query(pname))
            .or_else(|| {
                let mut mode = self.imaging_mode;
                mode.factor(pname).map(|it| Value::from(*it))
            })
            .or_else(|| self.framebuffers.query(&self.implementation, pname))
            .or_else(|| self.feedback.query(pname))
            .or_else(|| self.queries.query(pname))
            .or_else(|| self.debug.query(pname))
            .or_else(|| self.combiners.query(pname))
            .or_else(|| self.programs.ati.query(pname))
            .or_else(|| self.hints.get(pname).map(Value::from))
            .map(|value| self.reported(pname, value))
            .map_or_else(|| self.is_enabled(pname).map(Value::from), Ok)
    }

    /// The values that belong to no group.
    fn own_query(&self, pname: u32) -> Option<Value> {
        let current_stack = || self.stack(self.transform.matrix_mode).ok();
        Some(match pname {
            gl::ACTIVE_TEXTURE => Value::bits([gl::TEXTURE0 + self.active_texture as u32]),
            gl::SELECTED_TEXTURE_SGIS => {
                Value::bits([gl::TEXTURE0_SGIS + self.active_texture as u32])
            }
            gl::SCISSOR_BOX => (*self.scissor).into(),
            gl::ACCUM_CLEAR_VALUE => Value::color(self.accumulation_clear),
            gl::LIST_BASE => self.list_base.into(),
            gl::ATTRIB_STACK_DEPTH => self.attribute_stacks.server.len().into(),
            gl::CLIENT_ATTRIB_STACK_DEPTH => self.attribute_stacks.client.len().into(),
            gl::CURRENT_MATRIX_ARB => current_stack()?.top.into(),
            gl::TRANSPOSE_CURRENT_MATRIX_ARB => current_stack()?.top.transpose().into(),
            gl::CURRENT_MATRIX_STACK_DEPTH_ARB => current_stack()?.depth().into(),
            _ => return None,
        })
    }

    /// `MATRIX_PALETTE_ARB` names a matrix only as floats. Elsewhere it is the capability, and
    /// the program has room for one value.
    pub fn get_real(&self, pname: u32) -> GlResult<Value> {
        match (pname, self.api) {
            (gl::MATRIX_PALETTE_ARB, Api::Gl) => Ok(self.stack(MatrixMode::Palette)?.top.into()),
            _ => self.get(pname),
        }
    }

    pub fn get_pointer(&self, pname: u32) -> GlResult<Address> {
        let pointer = self.vertex_arrays.array_pointer(self.api, pname);
        pointer
            .or_else(|| self.feedback.pointer(pname))
            .or_else(|| self.debug.pointer(pname))
            .ok_or(UNKNOWN_PARAMETER)
    }

    pub fn get_string(&self, name: u32) -> GlResult<GlString> {
        self.implementation
            .get_string(self.api, name, self.programs.assembly.error.as_ref())
    }
}
