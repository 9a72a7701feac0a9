//! Clearing the colour, depth and stencil buffers (4.2.3).

use rigl_hal::{Clear, Rect};
use rigl_state::{gl, number::saturate_color, state::State};

use crate::{image::DrawTarget, own_draw::Writes};

/// What `glClear` does to one framebuffer. The device clears whole texels, so what a mask partly
/// protects has to be drawn.
pub struct ClearPlan {
    pub whole: Option<Clear>,
    pub masked: Option<Writes<'static>>,
}

impl ClearPlan {
    /// The rectangle is in the program's pixels.
    pub fn new(state: &State, target: &DrawTarget, rect: Rect, mask: u32) -> Self {
        let write_masks = state.color_write_masks();
        let masks = || target.color_masks.into_iter().zip(write_masks);
        let stencil_mask = state.stencil.sides[0].write_mask as u8;
        let written = masks().any(|(channels, mask)| channels & mask != 0);
        let color =
            (mask & gl::COLOR_BUFFER_BIT != 0 && written).then_some(state.color_buffer.clear_color);
        let depth = (mask & gl::DEPTH_BUFFER_BIT != 0 && target.has_depth && state.depth.write)
            .then_some(state.depth.clear_value);
        let stencil =
            (mask & gl::STENCIL_BUFFER_BIT != 0 && target.has_stencil && stencil_mask != 0)
                .then_some(state.stencil.clear_value as u8);

        let is_color_masked = masks().any(|(channels, mask)| channels & !mask != 0);
        let (whole_color, masked_color) = if is_color_masked {
            (None, color)
        } else {
            (color, None)
        };
        let (whole_stencil, masked_stencil) = if stencil_mask == u8::MAX {
            (stencil, None)
        } else {
            (None, stencil)
        };
        let whole = Clear {
            targets: target.targets,
            rect: target.scale.rect(rect),
            colors: std::array::from_fn(|index| {
                let color = target.targets.colors[index].and(whole_color)?;
                Some(
                    if target.is_float(index) {
                        color
                    } else {
                        saturate_color(color)
                    }
                    .into(),
                )
            }),
            depth,
            stencil: whole_stencil,
        };
        let masked = Writes::Constants {
            color: masked_color.unwrap_or_default(),
            color_masks: masked_color.map_or([0; _], |_| write_masks),
            stencil: masked_stencil.unwrap_or(0),
            stencil_mask: masked_stencil.map_or(0, |_| stencil_mask),
        };
        Self {
            whole: (whole_color.is_some() || depth.is_some() || whole_stencil.is_some())
                .then_some(whole),
            masked: (masked_color.is_some() || masked_stencil.is_some()).then_some(masked),
        }
    }
}
