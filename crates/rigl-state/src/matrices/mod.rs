//! The matrix stacks (2.11.2) and the matrix palette (ARB_matrix_palette).

mod mode;
mod palette;
mod stack;
mod standard;

use glam::{Mat4, Vec4};

pub use self::{mode::*, palette::*, stack::*, standard::*};
use crate::{
    error::GlResult,
    gl,
    limits::{MAX_PROGRAM_MATRICES, MAX_TEXTURE_UNITS, MAX_VERTEX_UNITS},
    record,
    tracked::Tracked,
    value::Value,
};

#[derive(Debug, Default)]
pub struct Matrices {
    pub modelview: Tracked<[MatrixStack; MAX_VERTEX_UNITS]>,
    pub projection: Tracked<MatrixStack>,
    pub texture: Tracked<[MatrixStack; MAX_TEXTURE_UNITS]>,
    pub color: MatrixStack,
    pub palette: Palette,
    pub program: Tracked<[MatrixStack; MAX_PROGRAM_MATRICES]>,
}

impl Matrices {
    pub fn stack(&self, selected: SelectedMatrix) -> &MatrixStack {
        match selected {
            SelectedMatrix::Modelview(unit) => &self.modelview[unit],
            SelectedMatrix::Projection => &self.projection,
            SelectedMatrix::Texture(unit) => &self.texture[unit],
            SelectedMatrix::Color => &self.color,
            SelectedMatrix::Palette(index) => self.palette.stack(index),
            SelectedMatrix::Program(index) => &self.program[index],
        }
    }

    #[inline(always)]
    pub fn stack_mut(&mut self, selected: SelectedMatrix) -> &mut MatrixStack {
        let stack: &mut MatrixStack = match selected {
            SelectedMatrix::Modelview(unit) => &mut self.modelview[unit],
            SelectedMatrix::Projection => &mut self.projection,
            SelectedMatrix::Texture(unit) => &mut self.texture[unit],
            SelectedMatrix::Color => {
                // A draw sees it only through a program parameter that tracks it.
                self.program.touch();
                &mut self.color
            }
            SelectedMatrix::Palette(index) => self.palette.stack_mut(index),
            SelectedMatrix::Program(index) => &mut self.program[index],
        };
        stack.touched = true;
        stack
    }

    /// `MODELVIEW0`, which transforms lights and planes as they are set.
    #[inline]
    pub fn main_modelview(&self) -> Mat4 {
        self.modelview[0].top
    }

    /// Takes a plane from object to eye space, with the inverse of `MODELVIEW0`.
    pub fn eye_plane(&self, plane: Vec4) -> Vec4 {
        let inverse = self.main_modelview().as_dmat4().inverse();
        // The result is undefined for a singular matrix, but NaN would clip everything.
        if inverse.is_finite() {
            (inverse.transpose() * plane.as_dvec4()).as_vec4()
        } else {
            plane
        }
    }

    /// `glLoadPaletteFromModelViewMatrixOES`.
    pub fn load_palette_from_modelview(&mut self, index: PaletteIndex) {
        self.stack_mut(SelectedMatrix::Palette(index)).top = self.main_modelview();
    }

    /// `unit` is the active texture unit, or the error for one that has no matrix.
    pub fn query(&self, pname: u32, unit: GlResult<usize>) -> GlResult<Option<Value>> {
        let matrix = |stack: &MatrixStack| Value::from(stack.top);
        let transposed = |stack: &MatrixStack| Value::from(stack.top.transpose());
        let bits = |stack: &MatrixStack| Value::bits(stack.top.to_cols_array().map(f32::to_bits));
        let depth = |stack: &MatrixStack| Value::from(stack.depth());
        Ok(Some(match pname {
            gl::MODELVIEW_MATRIX | gl::MODELVIEW0_ARB => matrix(&self.modelview[0]),
            gl::MODELVIEW1_MATRIX_EXT | gl::MODELVIEW1_ARB => matrix(&self.modelview[1]),
            gl::MODELVIEW2_ARB => matrix(&self.modelview[2]),
            gl::MODELVIEW3_ARB => matrix(&self.modelview[3]),
            gl::PROJECTION_MATRIX => matrix(&self.projection),
            gl::TEXTURE_MATRIX => matrix(&self.texture[unit?]),
            gl::COLOR_MATRIX_SGI => matrix(&self.color),
            gl::TRANSPOSE_MODELVIEW_MATRIX => transposed(&self.modelview[0]),
            gl::TRANSPOSE_PROJECTION_MATRIX => transposed(&self.projection),
            gl::TRANSPOSE_TEXTURE_MATRIX => transposed(&self.texture[unit?]),
            gl::TRANSPOSE_COLOR_MATRIX => transposed(&self.color),
            gl::MODELVIEW_MATRIX_FLOAT_AS_INT_BITS_OES => bits(&self.modelview[0]),
            gl::PROJECTION_MATRIX_FLOAT_AS_INT_BITS_OES => bits(&self.projection),
            gl::TEXTURE_MATRIX_FLOAT_AS_INT_BITS_OES => bits(&self.texture[unit?]),
            gl::MODELVIEW_STACK_DEPTH => depth(&self.modelview[0]),
            gl::MODELVIEW1_STACK_DEPTH_EXT => depth(&self.modelview[1]),
            gl::PROJECTION_STACK_DEPTH => depth(&self.projection),
            gl::TEXTURE_STACK_DEPTH => depth(&self.texture[unit?]),
            gl::COLOR_MATRIX_STACK_DEPTH_SGI => depth(&self.color),
            _ => return Ok(None),
        }))
    }
}

record! {
    Matrices { modelview, projection, texture, color, palette, program };
}
