//! The matrix stacks and the commands that change them (2.11.2).

use glam::{DMat4, DVec3, Mat4, Vec3, Vec4};

use super::palette::Palette;
use crate::{
    Context, Fixed, Output,
    decode::{GlEnum, numbered},
    error::{GlError, GlResult, require},
    gl,
    limits::{MAX_MATRIX_STACK_DEPTH, MAX_PROGRAM_MATRICES, MAX_TEXTURE_UNITS, MAX_VERTEX_UNITS},
    number::Number,
    tracked::Tracked,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MatrixMode {
    Modelview(u8),
    Projection,
    Texture,
    Color,
    Palette,
    Program(u8),
}

const MODELVIEWS: [u32; MAX_VERTEX_UNITS] = [
    gl::MODELVIEW,
    gl::MODELVIEW1_ARB,
    gl::MODELVIEW2_ARB,
    gl::MODELVIEW3_ARB,
];
const MATRIX0_ARB: u32 = 0x88C0;

impl GlEnum for MatrixMode {
    const UNKNOWN: GlError = GlError::enumerant("no such matrix mode");

    fn from_gl(raw: u32) -> Option<Self> {
        match raw {
            gl::PROJECTION => Some(Self::Projection),
            gl::TEXTURE => Some(Self::Texture),
            gl::COLOR => Some(Self::Color),
            gl::MATRIX_PALETTE_ARB => Some(Self::Palette),
            _ => match MODELVIEWS.iter().position(|&name| name == raw) {
                Some(unit) => Some(Self::Modelview(unit as u8)),
                None => {
                    numbered(raw, MATRIX0_ARB, MAX_PROGRAM_MATRICES).map(|i| Self::Program(i as u8))
                }
            },
        }
    }

    fn to_gl(self) -> u32 {
        match self {
            Self::Modelview(unit) => MODELVIEWS[usize::from(unit)],
            Self::Projection => gl::PROJECTION,
            Self::Texture => gl::TEXTURE,
            Self::Color => gl::COLOR,
            Self::Palette => gl::MATRIX_PALETTE_ARB,
            Self::Program(index) => MATRIX0_ARB + u32::from(index),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct MatrixStack {
    pub top: Mat4,
    pub(super) below: Vec<Mat4>,
    /// A matrix command has named this stack.
    pub touched: bool,
}

impl MatrixStack {
    pub fn depth(&self) -> usize {
        self.below.len() + 1
    }
}

#[derive(Debug, Default)]
pub(crate) struct Matrices {
    pub modelview: Tracked<[MatrixStack; MAX_VERTEX_UNITS]>,
    pub projection: Tracked<MatrixStack>,
    pub texture: Tracked<[MatrixStack; MAX_TEXTURE_UNITS]>,
    pub color: MatrixStack,
    pub palette: Palette,
    pub program: Tracked<[MatrixStack; MAX_PROGRAM_MATRICES]>,
}

pub(crate) fn column_major<T: Number>(elements: [T; 16]) -> Mat4 {
    Mat4::from_cols_array(&elements.map(T::to_f32))
}

/// The matrix of `glRotate`. An axis with no direction rotates nothing.
pub(crate) fn rotation<T: Number>(degrees: T, axis: [T; 3]) -> Mat4 {
    let axis = DVec3::from(axis.map(T::to_f64)).try_normalize();
    axis.map_or(Mat4::IDENTITY, |axis| {
        DMat4::from_axis_angle(axis, degrees.to_f64().to_radians()).as_mat4()
    })
}

/// The matrix of `glFrustum`, from left, right, bottom, top, near and far.
pub(crate) fn perspective<T: Number>(planes: [T; 6]) -> GlResult<Mat4> {
    let [l, r, b, t, n, f] = view_volume(planes)?;
    require(
        n > 0.0 && f > 0.0,
        GlError::value("the near and far distances must be positive"),
    )?;
    Ok(column_major(bytemuck::cast::<[[f64; 4]; 4], [f64; 16]>([
        [2.0 * n / (r - l), 0.0, 0.0, 0.0],
        [0.0, 2.0 * n / (t - b), 0.0, 0.0],
        [
            (r + l) / (r - l),
            (t + b) / (t - b),
            (f + n) / (n - f),
            -1.0,
        ],
        [0.0, 0.0, 2.0 * f * n / (n - f), 0.0],
    ])))
}

/// The matrix of `glOrtho`.
pub(crate) fn parallel<T: Number>(planes: [T; 6]) -> GlResult<Mat4> {
    let [l, r, b, t, n, f] = view_volume(planes)?;
    let size = DVec3::new(r - l, t - b, f - n);
    let offset = -DVec3::new(r + l, t + b, f + n) / size;
    Ok(
        (DMat4::from_translation(offset) * DMat4::from_scale(DVec3::new(2.0, 2.0, -2.0) / size))
            .as_mat4(),
    )
}

fn view_volume<T: Number>(planes: [T; 6]) -> GlResult<[f64; 6]> {
    let planes @ [l, r, b, t, n, f] = planes.map(T::to_f64);
    require(
        l != r && b != t && n != f,
        GlError::value("the view volume is empty"),
    )?;
    Ok(planes)
}

impl Context {
    pub(crate) fn matrix_mode(&mut self, mode: MatrixMode) -> GlResult {
        self.state.transform.matrix_mode = mode;
        Ok(())
    }

    pub(crate) fn stack(&self, mode: MatrixMode) -> GlResult<&MatrixStack> {
        let matrices = &self.state.matrices;
        Ok(match mode {
            MatrixMode::Modelview(unit) => &matrices.modelview[usize::from(unit)],
            MatrixMode::Projection => &matrices.projection,
            MatrixMode::Texture => &matrices.texture[self.coordinate_unit()?],
            MatrixMode::Color => &matrices.color,
            MatrixMode::Palette => matrices.palette.stack(self.state.transform.palette_index),
            MatrixMode::Program(index) => &matrices.program[usize::from(index)],
        })
    }

    #[inline]
    fn current_stack(&mut self) -> GlResult<&mut MatrixStack> {
        let unit = self.coordinate_unit();
        let (matrices, transform) = (&mut self.state.matrices, &self.state.transform);
        let stack: &mut MatrixStack = match transform.matrix_mode {
            MatrixMode::Modelview(unit) => &mut matrices.modelview[usize::from(unit)],
            MatrixMode::Projection => &mut matrices.projection,
            MatrixMode::Texture => &mut matrices.texture[unit?],
            MatrixMode::Color => &mut matrices.color,
            MatrixMode::Palette => matrices.palette.stack_mut(transform.palette_index),
            MatrixMode::Program(index) => &mut matrices.program[usize::from(index)],
        };
        stack.touched = true;
        Ok(stack)
    }

    /// `MODELVIEW0`, which transforms lights and planes as they are set.
    pub(crate) fn modelview(&self) -> &Mat4 {
        &self.state.matrices.modelview[0].top
    }

    pub(crate) fn load_matrix(&mut self, matrix: Mat4) -> GlResult {
        self.current_stack()?.top = matrix;
        Ok(())
    }

    pub(crate) fn mult_matrix(&mut self, matrix: Mat4) -> GlResult {
        self.current_stack()?.top *= matrix;
        Ok(())
    }

    pub(crate) fn translate(&mut self, offset: Vec3) -> GlResult {
        let top = &mut self.current_stack()?.top;
        top.w_axis = *top * offset.extend(1.0);
        Ok(())
    }

    pub(crate) fn scale(&mut self, factors: Vec3) -> GlResult {
        let top = &mut self.current_stack()?.top;
        top.x_axis *= factors.x;
        top.y_axis *= factors.y;
        top.z_axis *= factors.z;
        Ok(())
    }

    pub(crate) fn push_matrix(&mut self) -> GlResult {
        let limit = match self.state.transform.matrix_mode {
            MatrixMode::Palette => crate::limits::MAX_PALETTE_STACK_DEPTH,
            _ => MAX_MATRIX_STACK_DEPTH,
        };
        let stack = self.current_stack()?;
        require(
            stack.depth() < limit,
            GlError::overflow("the matrix stack is full"),
        )?;
        stack.below.push(stack.top);
        Ok(())
    }

    pub(crate) fn pop_matrix(&mut self) -> GlResult {
        let stack = self.current_stack()?;
        stack.top = stack
            .below
            .pop()
            .ok_or(GlError::underflow("the stack has one matrix"))?;
        Ok(())
    }

    pub(crate) fn load_palette_from_modelview(&mut self) -> GlResult {
        let (modelview, index) = (*self.modelview(), self.state.transform.palette_index);
        let stack = self.state.matrices.palette.stack_mut(index);
        (stack.top, stack.touched) = (modelview, true);
        Ok(())
    }

    /// OES_query_matrix. Returns a bit for each element that is not finite.
    pub(crate) fn query_matrix(
        &self,
        mantissas: Output<'_, Fixed>,
        exponents: Output<'_, i32>,
    ) -> GlResult<u32> {
        let elements = self
            .stack(self.state.transform.matrix_mode)?
            .top
            .to_cols_array()
            .map(f64::from);
        // A mantissa of 15 whole bits and 16 of fraction keeps all of a float's.
        let exponent = |element: f64| {
            if element.is_normal() {
                element.abs().log2().floor() as i32 - 14
            } else {
                0
            }
        };
        self.write(
            mantissas,
            &elements.map(|it| Fixed((it * 2f64.powi(16 - exponent(it))) as i32)),
        )?;
        self.write(exponents, &elements.map(exponent))?;
        Ok(elements.iter().rfold(0, |bits, element| {
            bits << 1 | u32::from(!element.is_finite())
        }))
    }

    /// Takes a plane from object to eye space, with the inverse of `MODELVIEW0`.
    pub(crate) fn eye_plane(&self, plane: Vec4) -> Vec4 {
        let inverse = self.modelview().as_dmat4().inverse();
        // The result is undefined for a singular matrix, but NaN would clip everything.
        if inverse.is_finite() {
            (inverse.transpose() * plane.as_dvec4()).as_vec4()
        } else {
            plane
        }
    }
}
