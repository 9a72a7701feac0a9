//! Pixel transfer modes and maps (3.6.3), and the operations that they steer (3.6.5).

use std::sync::Arc;

use glam::{Mat4, Vec4};
use rigl_hal::Aspect;

use super::PixelFormat;
use crate::{
    decode::numbered,
    error::{GlResult, UNKNOWN_PARAMETER},
    gl, gl_enum,
    number::{Number, saturate},
    params::Params,
    value::Value,
};

pub const MAX_PIXEL_MAP_TABLE: usize = 256;

/// The state of `glPixelTransfer` and `glPixelZoom`.
#[derive(Clone, Copy, Debug)]
pub struct PixelMode {
    pub map_color: bool,
    pub map_stencil: bool,
    pub index_shift: i32,
    pub index_offset: i32,
    /// Scales, then biases.
    pub color: [Vec4; 2],
    pub post_matrix: [Vec4; 2],
    pub depth: [f32; 2],
    pub zoom: [f32; 2],
    /// NV_texture_shader's scales of hi, lo, ds, dt, magnitude and vibrance, then their biases.
    pub vectors: [f32; 12],
}

/// A scale and a bias that change nothing.
pub const UNSCALED: [Vec4; 2] = [Vec4::ONE, Vec4::ZERO];

impl PixelMode {
    const INITIAL: Self = Self {
        map_color: false,
        map_stencil: false,
        index_shift: 0,
        index_offset: 0,
        color: UNSCALED,
        post_matrix: UNSCALED,
        depth: [1.0, 0.0],
        zoom: [1.0; 2],
        vectors: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
    };

    fn factor(&mut self, pname: u32) -> Option<&mut f32> {
        const COLOR: [u32; 8] = [
            gl::RED_SCALE,
            gl::GREEN_SCALE,
            gl::BLUE_SCALE,
            gl::ALPHA_SCALE,
            gl::RED_BIAS,
            gl::GREEN_BIAS,
            gl::BLUE_BIAS,
            gl::ALPHA_BIAS,
        ];
        let (factors, index) = match pname {
            gl::HI_SCALE_NV..=gl::VIBRANCE_BIAS_NV => {
                return Some(&mut self.vectors[(pname - gl::HI_SCALE_NV) as usize]);
            }
            gl::DEPTH_SCALE => return Some(&mut self.depth[0]),
            gl::DEPTH_BIAS => return Some(&mut self.depth[1]),
            gl::POST_COLOR_MATRIX_RED_SCALE_SGI..=gl::POST_COLOR_MATRIX_ALPHA_BIAS_SGI => (
                &mut self.post_matrix,
                (pname - gl::POST_COLOR_MATRIX_RED_SCALE_SGI) as usize,
            ),
            _ => (
                &mut self.color,
                COLOR.iter().position(|&name| name == pname)?,
            ),
        };
        Some(&mut factors[index / 4][index % 4])
    }

    /// `glPixelTransfer`.
    pub fn set(&mut self, pname: u32, params: Params) -> GlResult {
        match pname {
            gl::MAP_COLOR => self.map_color = params.boolean(),
            gl::MAP_STENCIL => self.map_stencil = params.boolean(),
            gl::INDEX_SHIFT => self.index_shift = params.integer as i32,
            gl::INDEX_OFFSET => self.index_offset = params.integer as i32,
            _ => *self.factor(pname).ok_or(UNKNOWN_PARAMETER)? = params.float(),
        }
        Ok(())
    }

    pub fn query(mut self, pname: u32) -> Option<Value> {
        Some(match pname {
            gl::MAP_COLOR => self.map_color.into(),
            gl::MAP_STENCIL => self.map_stencil.into(),
            gl::INDEX_SHIFT => self.index_shift.into(),
            gl::INDEX_OFFSET => self.index_offset.into(),
            gl::ZOOM_X => self.zoom[0].into(),
            gl::ZOOM_Y => self.zoom[1].into(),
            _ => (*self.factor(pname)?).into(),
        })
    }
}

impl Default for PixelMode {
    fn default() -> Self {
        Self::INITIAL
    }
}

gl_enum!(pub enum PixelMap "pixel map" {
    IndexToIndex = PIXEL_MAP_I_TO_I, StencilToStencil = PIXEL_MAP_S_TO_S,
    IndexToRed = PIXEL_MAP_I_TO_R, IndexToGreen = PIXEL_MAP_I_TO_G,
    IndexToBlue = PIXEL_MAP_I_TO_B, IndexToAlpha = PIXEL_MAP_I_TO_A,
    Red = PIXEL_MAP_R_TO_R, Green = PIXEL_MAP_G_TO_G,
    Blue = PIXEL_MAP_B_TO_B, Alpha = PIXEL_MAP_A_TO_A,
});

impl PixelMap {
    pub fn takes_indices(self) -> bool {
        (self as usize) < Self::Red as usize
    }

    pub fn gives_indices(self) -> bool {
        matches!(self, Self::IndexToIndex | Self::StencilToStencil)
    }
}

/// The tables in the order of [`PixelMap`]. A missing one holds a single 0.
#[derive(Debug, Default)]
pub struct PixelMaps(pub [Option<Arc<[f32]>>; 10]);

impl PixelMaps {
    /// `glPixelMap`.
    pub fn set(&mut self, map: PixelMap, table: Arc<[f32]>) {
        self.0[map as usize] = Some(table);
    }

    /// `glGetPixelMap`.
    pub fn entries<T: MapEntry>(&self, map: PixelMap) -> Vec<T> {
        let table = self.table(map as usize).iter();
        table
            .map(|&entry| T::from_entry(entry, map.gives_indices()))
            .collect()
    }

    pub fn query(&self, pname: u32) -> Option<Value> {
        match numbered(pname, gl::PIXEL_MAP_I_TO_I_SIZE, self.0.len()) {
            Some(map) => Some(self.table(map).len().into()),
            None => (pname == gl::MAX_PIXEL_MAP_TABLE).then(|| MAX_PIXEL_MAP_TABLE.into()),
        }
    }

    pub fn table(&self, index: usize) -> &[f32] {
        self.0[index].as_deref().unwrap_or(&[0.0])
    }

    fn look_up(&self, table: usize, index: u32) -> f32 {
        let table = self.table(table);
        table[index as usize & (table.len() - 1)]
    }
}

/// The values that colour components are clamped to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColorRange {
    /// From 0 to 1.
    Unit,
    /// From -1 to 1.
    Signed,
    /// So many channels are signed, and the rest lie from 0 to 1.
    PartlySigned(u8),
    Unbounded,
}

impl ColorRange {
    #[inline]
    pub fn clamp(self, channel: usize, value: f32) -> f32 {
        match self {
            Self::Unit => saturate(value),
            Self::PartlySigned(signed) if channel >= signed.into() => saturate(value),
            Self::Signed | Self::PartlySigned(_) => saturate(value.abs()).copysign(value),
            Self::Unbounded => value,
        }
    }
}

/// What happens to pixels between two layouts.
#[derive(Clone, Copy)]
pub struct Transfer<'a> {
    mode: &'a PixelMode,
    maps: &'a PixelMaps,
    /// `None` leaves out its scale and bias too.
    matrix: Option<&'a Mat4>,
    /// Luminance is the sum of red, green and blue, as for `glReadPixels`. If not, it is red.
    pub sums_luminance: bool,
    /// Of the results.
    pub range: ColorRange,
}

static NO_MAPS: PixelMaps = PixelMaps([const { None }; 10]);

impl<'a> Transfer<'a> {
    pub fn new(mode: &'a PixelMode, maps: &'a PixelMaps, color_matrix: &'a Mat4) -> Self {
        Self {
            mode,
            maps,
            matrix: Some(color_matrix)
                .filter(|&&it| it != Mat4::IDENTITY || mode.post_matrix != UNSCALED),
            sums_luminance: false,
            range: ColorRange::Unit,
        }
    }

    /// For pixels that are in range already.
    pub const NONE: Transfer<'static> = Transfer {
        mode: &PixelMode::INITIAL,
        maps: &NO_MAPS,
        matrix: None,
        sums_luminance: false,
        range: ColorRange::Unbounded,
    };

    pub const fn clamped_to(self, range: ColorRange) -> Self {
        Self { range, ..self }
    }

    /// Whether values of this kind pass unchanged.
    pub fn keeps(&self, aspect: Aspect) -> bool {
        let mode = self.mode;
        match aspect {
            Aspect::Color => !mode.map_color && mode.color == UNSCALED && self.matrix.is_none(),
            Aspect::Depth => mode.depth == [1.0, 0.0],
            Aspect::Stencil => !mode.map_stencil && (mode.index_shift, mode.index_offset) == (0, 0),
        }
    }

    pub fn without_matrix(self) -> Self {
        Self {
            matrix: None,
            ..self
        }
    }

    pub fn apply_to_colors(&self, colors: &mut [Vec4]) {
        let [scale, bias] = self.mode.color;
        colors
            .iter_mut()
            .for_each(|color| *color = *color * scale + bias);
        if self.mode.map_color {
            for channel in 0..4 {
                let table = self.maps.table(PixelMap::Red as usize + channel);
                let last = (table.len() - 1) as f32;
                for color in colors.iter_mut() {
                    color[channel] = table[(saturate(color[channel]) * last + 0.5) as usize];
                }
            }
        }
        self.apply_matrix(colors);
    }

    pub fn apply_to_vectors(&self, format: PixelFormat, vectors: &mut [Vec4]) {
        let first = match format {
            PixelFormat::Dudv => return,
            PixelFormat::Hilo => 0,
            _ => 2,
        };
        let [scale, bias] = [first, first + 6].map(|at| Vec4::from_slice(&self.mode.vectors[at..]));
        vectors.iter_mut().for_each(|it| *it = *it * scale + bias);
    }

    /// Colours that come from indices skip the scale, the bias and the colour maps.
    pub fn apply_to_color_indices(&self, indices: &[u32], colors: &mut [Vec4]) {
        for (color, &index) in colors.iter_mut().zip(indices) {
            let index = self.shift_and_offset(index);
            let look_up = |channel| {
                self.maps
                    .look_up(PixelMap::IndexToRed as usize + channel, index)
            };
            *color = Vec4::from_array(std::array::from_fn(look_up));
        }
        self.apply_matrix(colors);
    }

    pub fn apply_matrix(&self, colors: &mut [Vec4]) {
        if let Some(&matrix) = self.matrix {
            let [scale, bias] = self.mode.post_matrix;
            colors
                .iter_mut()
                .for_each(|color| *color = matrix * *color * scale + bias);
        }
    }

    pub fn apply_to_depth(&self, depth: f32) -> f32 {
        saturate(depth * self.mode.depth[0] + self.mode.depth[1])
    }

    pub fn apply_to_stencil(&self, indices: &mut [u32]) {
        for index in indices {
            *index = self.shift_and_offset(*index);
            if self.mode.map_stencil {
                let mapped = self
                    .maps
                    .look_up(PixelMap::StencilToStencil as usize, *index);
                *index = mapped.round() as i64 as u32;
            }
        }
    }

    fn shift_and_offset(&self, index: u32) -> u32 {
        let shifted = match self.mode.index_shift {
            left @ 0.. => index.unbounded_shl(left as u32),
            right => index.unbounded_shr(right.unsigned_abs()),
        };
        shifted.wrapping_add_signed(self.mode.index_offset)
    }
}

/// A type in which programs give and get the entries of a map.
pub trait MapEntry: Number {
    fn from_entry(entry: f32, is_index: bool) -> Self;
}

macro_rules! map_entries {
    ($($type:ty: $one:expr, $round:expr;)*) => {$(
        impl MapEntry for $type {
            fn from_entry(entry: f32, is_index: bool) -> Self {
                (f64::from(entry) * if is_index { 1.0 } else { f64::from($one) } + $round) as Self
            }
        }
    )*};
}

map_entries! {
    f32: 1.0, 0.0;
    u16: u16::MAX, 0.5;
    u32: u32::MAX, 0.5;
}
