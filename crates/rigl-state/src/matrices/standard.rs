//! The matrices that commands such as `glRotate` and `glFrustum` stand for.

use glam::{DMat4, DVec3, Mat4};

use crate::{
    error::{GlError, GlResult, require},
    number::Number,
};

#[inline(always)]
pub fn column_major<T: Number>(elements: [T; 16]) -> Mat4 {
    Mat4::from_cols_array(&elements.map(T::to_f32))
}

/// The matrix of `glRotate`. An axis with no direction rotates nothing.
pub fn rotation<T: Number>(degrees: T, axis: [T; 3]) -> Mat4 {
    let axis = DVec3::from(axis.map(T::to_f64)).try_normalize();
    axis.map_or(Mat4::IDENTITY, |axis| {
        DMat4::from_axis_angle(axis, degrees.to_f64().to_radians()).as_mat4()
    })
}

/// The matrix of `glFrustum`, from left, right, bottom, top, near and far.
pub fn perspective<T: Number>(planes: [T; 6]) -> GlResult<Mat4> {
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
pub fn parallel<T: Number>(planes: [T; 6]) -> GlResult<Mat4> {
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

/// The inverse, or the identity where GL leaves it undefined.
pub fn inverse(matrix: Mat4) -> Mat4 {
    Some(matrix.as_dmat4().inverse().as_mat4())
        .filter(Mat4::is_finite)
        .unwrap_or_default()
}
