//! Where a surface's picture goes in its window.

use std::mem::MaybeUninit;

use rigl::{Fit, Layout, Rotation, ScalingFilter};

use crate::{
    RiglSurface,
    error::{RiglResult, bad_argument, given, guard, status},
};

/// The picture covers the window, whatever its shape.
pub const RIGL_FIT_STRETCH: u32 = 0;
/// It keeps its shape, and is as large as fits, between black bars.
pub const RIGL_FIT_LETTERBOX: u32 = 1;
/// The same, but each of the guest's pixels covers a whole number of the window's.
pub const RIGL_FIT_WHOLE_NUMBER: u32 = 2;

/// How a picture is shown in a window.
#[repr(C)]
pub struct RiglLayout {
    /// Clockwise, from 0 to 3.
    pub quarter_turns: u32,
    /// A RIGL_FIT_*.
    pub fit: u32,
    /// Each pixel takes one texel. Otherwise neighbours are blended.
    pub is_nearest: bool,
}

/// Chooses how a stretched or an exported surface is shown, from the next swap on. An exported frame
/// then has the size last given to `rigl_surface_window_resized`, or else that of the turned picture.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_surface_set_layout(
    surface: Option<&RiglSurface>,
    layout: Option<&RiglLayout>,
) -> RiglResult {
    status(|| {
        let layout = given(layout)?;
        let rotations = [
            Rotation::None,
            Rotation::Quarter,
            Rotation::Half,
            Rotation::ThreeQuarters,
        ];
        let rotation = rotations.get(layout.quarter_turns as usize);
        let rotation =
            *rotation.ok_or_else(|| bad_argument("the quarter turns are from 0 to 3"))?;
        let fit = match layout.fit {
            RIGL_FIT_STRETCH => Fit::Stretch,
            RIGL_FIT_LETTERBOX => Fit::Letterbox,
            RIGL_FIT_WHOLE_NUMBER => Fit::WholeNumber,
            _ => return Err(bad_argument("no such fit")),
        };
        let filter = if layout.is_nearest {
            ScalingFilter::Nearest
        } else {
            ScalingFilter::Linear
        };
        Ok(given(surface)?
            .0
            .set_layout(Layout::default().rotation(rotation).fit(fit).filter(filter))?)
    })
}

/// Gives the guest's point that shows at a point of the window, or returns false on a bar. Both count
/// from the top left, and a pixel's centre is at a half.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_surface_guest_point(
    surface: Option<&RiglSurface>,
    window_x: f32,
    window_y: f32,
    guest_x: Option<&mut MaybeUninit<f32>>,
    guest_y: Option<&mut MaybeUninit<f32>>,
) -> bool {
    let found = guard(|| {
        let (guest_x, guest_y) = (given(guest_x)?, given(guest_y)?);
        let point = given(surface)?.0.guest_point([window_x, window_y]);
        Ok(point
            .map(|[x, y]| (guest_x.write(x), guest_y.write(y)))
            .is_some())
    });
    found == Ok(true)
}
