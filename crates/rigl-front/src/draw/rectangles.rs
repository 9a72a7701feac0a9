//! Rectangles in window space: what bitmaps, pixel rectangles and masked clears are drawn with.

use std::sync::Arc;

use glam::Vec4;
use rigl_hal::{
    Compare, DepthTest, DrawState, ImageId, Multisample, Owned, StencilFace, StencilOp,
};
use rigl_shader::{Attribute, FragmentKey, PIXEL_TEXTURE_SLOT, PixelSource};

use super::{Textures, prepare::Request};
use crate::{
    Context, error::GlResult, framebuffer::DrawTarget, limits::MAX_TEXTURE_UNITS, number::saturate,
    vertex::primitive::Mode,
};

/// Both are x0, y0, x1, y1, and either may be mirrored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PixelQuad {
    pub window: [f32; 4],
    pub texels: [f32; 4],
}

/// Images are flat.
#[derive(Clone, Debug)]
pub(crate) enum RectangleKind {
    /// Fragments with the raster position's colour.
    Bitmap,
    /// Fragments with the current colour. Each unit's coordinates run over its s0, t0, s1, t1.
    Textured {
        depth: f32,
        crops: [[f32; 4]; MAX_TEXTURE_UNITS],
    },
    /// Fragments with the image's colour.
    Color(Arc<Owned<ImageId>>),
    /// Fragments with the image's red as their depth.
    Depth(Arc<Owned<ImageId>>),
    /// Writes the red of an 8-bit image to the stencil buffer, through the scissor and the mask.
    Stencil(Arc<Owned<ImageId>>),
    /// Writes the image to the colour buffers, through the scissor and the mask.
    Replace(Arc<Owned<ImageId>>),
    /// Writes these values, through the scissor and the masks.
    Clear {
        color: Option<Vec4>,
        depth: Option<f32>,
        stencil: Option<u8>,
    },
}

#[derive(Clone, Debug)]
pub(super) struct RectanglePass {
    kind: RectangleKind,
    /// A shader cannot portably write stencil values, so one pass clears and eight set a bit each.
    pub stencil_bit: u8,
    pub depth_range: [f32; 2],
}

/// Whether two passes can share a setup. Only those with no image come often enough to matter.
impl PartialEq for RectanglePass {
    fn eq(&self, other: &Self) -> bool {
        let is_plain =
            |kind: &_| matches!(kind, RectangleKind::Bitmap | RectangleKind::Textured { .. });
        is_plain(&self.kind) && is_plain(&other.kind) && self.depth_range == other.depth_range
    }
}

impl RectanglePass {
    /// Whether the pixels become fragments, which are textured, fogged, tested and blended.
    pub fn makes_fragments(&self) -> bool {
        !matches!(
            self.kind,
            RectangleKind::Stencil(_) | RectangleKind::Replace(_) | RectangleKind::Clear { .. }
        )
    }

    pub fn add_image(&self, key: &mut FragmentKey, textures: &mut Textures) {
        let (source, image) = match &self.kind {
            RectangleKind::Color(image) | RectangleKind::Replace(image) => {
                (PixelSource::Color, image)
            }
            RectangleKind::Depth(image) => (PixelSource::Depth, image),
            RectangleKind::Stencil(image) => (PixelSource::StencilBit, image),
            _ => return,
        };
        key.pixels = Some(source);
        textures.add_unfiltered(PIXEL_TEXTURE_SLOT, image);
    }
}

impl Context {
    pub(crate) fn draw_rectangles(
        &mut self,
        kind: RectangleKind,
        quads: impl Iterator<Item = PixelQuad>,
    ) -> GlResult {
        let depth_range = match kind {
            RectangleKind::Depth(_) => [0.0, 1.0],
            RectangleKind::Textured { depth, .. } => [depth; 2],
            RectangleKind::Clear { depth, .. } => [depth.unwrap_or(0.0); 2],
            _ => [saturate(self.state.raster_position.window.z); 2],
        };
        let pass = RectanglePass {
            kind,
            stencil_bit: 0,
            depth_range,
        };
        if !matches!(pass.kind, RectangleKind::Stencil(_)) {
            return self.draw_rectangle_pass(pass, quads);
        }
        let quads: Vec<_> = quads.collect();
        std::iter::once(0)
            .chain((0..8).map(|bit| 1 << bit))
            .try_for_each(|stencil_bit| {
                self.draw_rectangle_pass(
                    RectanglePass {
                        stencil_bit,
                        ..pass.clone()
                    },
                    quads.iter().copied(),
                )
            })
    }

    fn draw_rectangle_pass(
        &mut self,
        pass: RectanglePass,
        quads: impl Iterator<Item = PixelQuad>,
    ) -> GlResult {
        let (color, crops) = match pass.kind {
            RectangleKind::Clear { color, .. } => (color.unwrap_or_default(), None),
            RectangleKind::Textured { crops, .. } => {
                (self.state.current[Attribute::COLOR], Some(crops))
            }
            _ => (self.state.raster_position.color, None),
        };
        let specular = self.renderer.request.specular;
        self.update(Request {
            rectangles: Some(pass),
            specular,
            ..Request::default()
        })?;
        let Some((state, _)) = self.renderer.setup.state else {
            return Ok(());
        };
        let [width, height] = state.viewport.size.map(|side| side / self.target_scale());
        let layout = self.batch_layout();
        for PixelQuad { window, texels } in quads {
            let rows = self.current_records()?;
            let (batch, raster) = (&mut self.renderer.batch, &self.state.raster_position);
            let first = batch.record_rows.len();
            // Counter-clockwise whichever way the quad is mirrored, so that it is a front face.
            let ordered = |low: usize| {
                if window[low] <= window[low + 2] {
                    [low, low + 2]
                } else {
                    [low + 2, low]
                }
            };
            let ([left, right], [bottom, top]) = (ordered(0), ordered(1));
            for [x, y] in [[left, bottom], [right, bottom], [right, top], [left, top]] {
                batch.record_rows.push(rows);
                batch
                    .vectors
                    .extend(layout.iter().map(|attribute| match attribute {
                        Attribute::POSITION => Vec4::new(
                            2.0 * window[x] / width - 1.0,
                            2.0 * window[y] / height - 1.0,
                            0.0,
                            1.0,
                        ),
                        Attribute::PIXEL_COORD => Vec4::new(texels[x], texels[y], 0.0, 1.0),
                        Attribute::COLOR => color,
                        Attribute::SECONDARY_COLOR => raster.secondary_color,
                        Attribute::FOG_COORD => Vec4::splat(raster.distance),
                        _ => match (attribute.tex_coord_unit(), &crops) {
                            (Some(unit), Some(crops)) => {
                                Vec4::new(crops[unit][x], crops[unit][y], 0.0, 1.0)
                            }
                            (Some(unit), None) => raster.tex_coords[unit],
                            (None, _) => Vec4::W,
                        },
                    }));
            }
            self.append_indices(Mode::Quads, 4, |corner| (first + corner) as u32);
            self.flush_if_full()?;
        }
        self.note_rectangles()
    }

    /// Turns off what a pass that makes no fragments bypasses.
    pub(super) fn rectangle_state(
        &self,
        pass: &RectanglePass,
        target: &DrawTarget,
        state: DrawState,
    ) -> DrawState {
        let bit = pass.stencil_bit;
        let (color, depth, stencil) = match pass.kind {
            RectangleKind::Stencil(_) => (
                false,
                false,
                Some((bit, if bit == 0 { u8::MAX } else { bit })),
            ),
            RectangleKind::Replace(_) => (true, false, None),
            RectangleKind::Clear {
                color,
                depth,
                stencil,
            } => (
                color.is_some(),
                depth.is_some(),
                stencil.map(|value| (value, u8::MAX)),
            ),
            _ => return state,
        };
        let replace = |(reference, bits): (u8, u8)| StencilFace {
            compare: Compare::Always,
            reference,
            compare_mask: 0,
            write_mask: bits & self.state.stencil.sides[0].write_mask as u8,
            on_fail: StencilOp::Replace,
            on_depth_fail: StencilOp::Replace,
            on_pass: StencilOp::Replace,
        };
        let always = DepthTest {
            compare: Compare::Always,
            write: self.state.depth.write,
        };
        DrawState {
            multisample: Multisample::OFF,
            depth: (depth && target.has_depth).then_some(always),
            stencil: stencil
                .filter(|_| target.has_stencil)
                .map(|value| [replace(value); 2]),
            outputs: state.outputs.map(|output| rigl_hal::ColorOutput {
                blend: None,
                write_mask: if color { output.write_mask } else { 0 },
            }),
            logic_op: None,
            query: None,
            ..state
        }
    }
}
