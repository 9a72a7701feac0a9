//! The parameters of colour tables and of convolution, which `PIXEL_MODE_BIT` saves.

use glam::Vec4;

use super::FilterTarget;
use crate::{
    decode::numbered,
    error::{GlResult, UNKNOWN_PARAMETER},
    gl, gl_enum,
    params::Params,
    pixel::UNSCALED,
    record,
    texture::TableStage,
    value::Value,
};

gl_enum!(pub enum BorderMode "border mode" {
    Reduce = REDUCE, Constant = CONSTANT_BORDER, Replicate = REPLICATE_BORDER,
});

/// Each pair is a scale and a bias.
#[derive(Clone, Copy, Debug)]
pub struct ImagingMode {
    /// For the entries that each stage's table is given.
    pub tables: [[Vec4; 2]; 3],
    pub filters: [FilterMode; 3],
    pub post_convolution: [Vec4; 2],
}

#[derive(Clone, Copy, Debug)]
pub struct FilterMode {
    /// For the weights that the filter is given.
    pub factors: [Vec4; 2],
    pub border_mode: BorderMode,
    pub border_color: Vec4,
}

record! {
    ImagingMode { tables, filters, post_convolution };
    FilterMode { factors, border_mode, border_color };
}

impl Default for ImagingMode {
    fn default() -> Self {
        let filter = FilterMode {
            factors: UNSCALED,
            border_mode: BorderMode::Reduce,
            border_color: Vec4::ZERO,
        };
        Self {
            tables: [UNSCALED; 3],
            filters: [filter; 3],
            post_convolution: UNSCALED,
        }
    }
}

impl ImagingMode {
    /// One that `glPixelTransfer` sets.
    pub fn factor(&mut self, pname: u32) -> Option<&mut f32> {
        let index = numbered(pname, gl::POST_CONVOLUTION_RED_SCALE, 8)?;
        Some(&mut self.post_convolution[index / 4][index % 4])
    }

    pub fn table_parameter(&mut self, stage: TableStage, pname: u32) -> GlResult<&mut Vec4> {
        let index = numbered(pname, gl::COLOR_TABLE_SCALE, 2).ok_or(UNKNOWN_PARAMETER)?;
        Ok(&mut self.tables[stage as usize][index])
    }

    /// `glConvolutionParameter`.
    pub fn set_filter_parameter(
        &mut self,
        target: FilterTarget,
        pname: u32,
        params: Params,
    ) -> GlResult {
        let mode = &mut self.filters[target as usize];
        match pname {
            gl::CONVOLUTION_BORDER_MODE => mode.border_mode = params.enumerant()?,
            gl::CONVOLUTION_BORDER_COLOR => mode.border_color = params.color,
            gl::CONVOLUTION_FILTER_SCALE => mode.factors[0] = params.vector,
            gl::CONVOLUTION_FILTER_BIAS => mode.factors[1] = params.vector,
            _ => return Err(UNKNOWN_PARAMETER),
        }
        Ok(())
    }

    pub(super) fn filter_parameter(&self, target: FilterTarget, pname: u32) -> GlResult<Value> {
        let mode = &self.filters[target as usize];
        Ok(match pname {
            gl::CONVOLUTION_BORDER_MODE => mode.border_mode.into(),
            gl::CONVOLUTION_BORDER_COLOR => Value::color(mode.border_color),
            gl::CONVOLUTION_FILTER_SCALE => mode.factors[0].into(),
            gl::CONVOLUTION_FILTER_BIAS => mode.factors[1].into(),
            _ => return Err(UNKNOWN_PARAMETER),
        })
    }
}
