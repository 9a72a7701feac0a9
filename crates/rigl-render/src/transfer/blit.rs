//! `glBlitFramebuffer` (ARB_framebuffer_object, 4.3.3).

use rigl_hal::{Aspect, Filter, Rect};
use rigl_state::{
    error::{GlError, GlResult, require},
    gl,
    pixel::Component,
    state::State,
};

use super::{Stretch, srgb::stretch_linear_colors, stretch_area};
use crate::{
    device::Encoder,
    image::{Area, Buffers},
};
/// How far past its visible part a stretched image is still made, to keep its scale exact.
const MARGIN: i64 = 1024;

/// One axis of a blit. Both spans rise, and neither is empty.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Axis {
    from: [i64; 2],
    to: [i64; 2],
    mirror: bool,
}

fn length([start, end]: [i64; 2]) -> i64 {
    end - start
}

fn intersection(a: [i64; 2], b: [i64; 2]) -> Option<[i64; 2]> {
    Some([a[0].max(b[0]), a[1].min(b[1])]).filter(|&span| length(span) > 0)
}

impl Axis {
    fn new(from: [i32; 2], to: [i32; 2]) -> Option<Self> {
        let rising = |[a, b]: [i32; 2]| (a != b).then(|| [a.min(b), a.max(b)].map(i64::from));
        Some(Self {
            from: rising(from)?,
            to: rising(to)?,
            mirror: (from[0] > from[1]) != (to[0] > to[1]),
        })
    }

    fn reversed(self) -> Self {
        Self {
            from: self.to,
            to: self.from,
            ..self
        }
    }

    /// Cuts the source down to `bounds`, and the target in proportion.
    fn clip_source(self, bounds: [i64; 2]) -> Option<Self> {
        let from = intersection(self.from, bounds)?;
        let scale = length(self.to) as f64 / length(self.from) as f64;
        let mut cuts = [from[0] - self.from[0], self.from[1] - from[1]];
        if self.mirror {
            cuts.reverse();
        }
        let [low, high] = cuts.map(|cut| (cut as f64 * scale).round() as i64);
        let start = (self.to[0] + low).min(self.to[1] - 1);
        Some(Self {
            from,
            to: [start, (self.to[1] - high).max(start + 1)],
            ..self
        })
    }

    /// Also gives the part of the target that is written.
    fn clip(self, source_size: u32, writable: [i64; 2], max_size: u32) -> Option<(Self, [i64; 2])> {
        let clipped = self.clip_source([0, source_size.into()])?;
        let visible = intersection(clipped.to, writable)?;
        let is_scaled = length(clipped.from) != length(clipped.to);
        let margin = if is_scaled {
            MARGIN.min((i64::from(max_size) - length(visible)) / 2)
        } else {
            0
        };
        let made = [visible[0] - margin, visible[1] + margin];
        Some((clipped.reversed().clip_source(made)?.reversed(), visible))
    }
}

fn rect(x: [i64; 2], y: [i64; 2]) -> Rect {
    Rect {
        offset: [x[0] as u32, y[0] as u32],
        size: [length(x) as u32, length(y) as u32],
    }
}

/// The aspects that both framebuffers have. Others are left out in silence.
fn blitted_aspects(mask: u32, source: &Buffers, target: &Buffers) -> GlResult<Vec<Aspect>> {
    let mut aspects = Vec::new();
    if mask & gl::COLOR_BUFFER_BIT != 0 && source.colors[0].is_some() {
        aspects.push(Aspect::Color);
    }
    for (bit, aspect) in [
        (gl::DEPTH_BUFFER_BIT, Aspect::Depth),
        (gl::STENCIL_BUFFER_BIT, Aspect::Stencil),
    ] {
        if let (true, Ok(from), Ok(to)) = (
            mask & bit != 0,
            source.surface(aspect),
            target.surface(aspect),
        ) {
            let [from, to] = [from, to].map(|surface| surface.format.bits(Component::Depth));
            let agree = from == to || aspect == Aspect::Stencil;
            require(agree, GlError::operation("the depth formats differ"))?;
            aspects.push(aspect);
        }
    }
    Ok(aspects)
}

/// The arguments of `glBlitFramebuffer`. The corners are x0, y0, x1 and y1.
pub struct FramebufferBlit {
    pub from: [i32; 4],
    pub to: [i32; 4],
    pub mask: u32,
    pub filter: Filter,
}

impl FramebufferBlit {
    /// The checks that come before those of the framebuffers.
    pub fn check(&self) -> GlResult {
        let Self { mask, filter, .. } = *self;
        let depth_stencil = gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT;
        require(
            mask & !(gl::COLOR_BUFFER_BIT | depth_stencil) == 0,
            GlError::value("no such buffer bit"),
        )?;
        let filters_depth = filter == Filter::Linear && mask & depth_stencil != 0;
        require(
            !filters_depth,
            GlError::operation("only colour can be filtered"),
        )?;
        Ok(())
    }

    pub fn run(
        &self,
        encoder: Encoder<'_>,
        state: &State,
        source: &Buffers,
        target: &Buffers,
    ) -> GlResult {
        let Self {
            from,
            to,
            mask,
            filter,
        } = *self;
        let aspects = blitted_aspects(mask, source, target)?;
        let span = |corners: [i32; 4], axis: usize| [corners[axis], corners[axis + 2]];
        let sides = |it: [i32; 4]| [it[0].abs_diff(it[2]), it[1].abs_diff(it[3])];
        let samples = [source.own_samples(), target.own_samples()];
        require(
            samples == [1; 2] || sides(from) == sides(to),
            GlError::operation("samples cannot be scaled"),
        )?;
        require(
            samples.contains(&1) || samples[0] == samples[1],
            GlError::operation("the sample counts differ"),
        )?;

        let Some(writable) = state.scissored(target.size) else {
            return Ok(());
        };
        let clip = |axis: usize| {
            let start = i64::from(writable.offset[axis]);
            let writable = [start, start + i64::from(writable.size[axis])];
            let whole = Axis::new(span(from, axis), span(to, axis))?;
            whole.clip(
                source.size[axis],
                writable,
                target.scale.pixels_in(state.limits().max_image_size - 1),
            )
        };
        let (Some((x, visible_x)), Some((y, visible_y))) = (clip(0), clip(1)) else {
            return Ok(());
        };
        let skip = [visible_x[0] - x.to[0], visible_y[0] - y.to[0]].map(|skip| skip as u32);
        let stretch = Stretch {
            size: rect(x.to, y.to).size,
            skip,
            mirror: [x.mirror, y.mirror],
            filter,
        };
        for aspect in aspects {
            let from = Area {
                surface: source.surface(aspect)?,
                rect: rect(x.from, y.from),
            };
            for surface in target.surfaces(aspect) {
                let to = Area {
                    surface,
                    rect: rect(visible_x, visible_y),
                };
                if aspect == Aspect::Color && target.encodes_srgb {
                    stretch_linear_colors(encoder, from, to, stretch)?;
                } else {
                    stretch_area(encoder, from, to, stretch, aspect)?;
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::Axis;

    #[test]
    fn a_mirrored_blit_loses_the_far_end_of_its_source() {
        let axis = Axis::new([0, 10], [8, -2]).unwrap();
        let expected = Axis {
            from: [0, 8],
            to: [0, 8],
            mirror: true,
        };
        assert_eq!(axis.clip(10, [0, 100], 4096), Some((expected, [0, 8])));
    }

    #[test]
    fn a_huge_target_is_cut_down_to_what_the_device_can_hold() {
        let axis = Axis::new([0, 4], [i32::MIN, i32::MAX]).unwrap();
        let (clipped, visible) = axis.clip(4, [0, 100], 200).unwrap();
        assert_eq!(
            (clipped.from, clipped.to, visible),
            ([2, 3], [-50, 150], [0, 100])
        );
    }
}
