//! Rectangles in window space: what bitmaps, pixel rectangles and `glDrawTex` are drawn with.

use glam::Vec4;
use rigl_shader::Attribute;
use rigl_state::{error::GlResult, number::saturate, vertex::Mode};

use super::Drawing;
use crate::{
    own_draw::PixelQuad,
    setup::{RectangleKind, RectanglePass, Request, is_specular},
    stream::Bound,
};

pub struct Quad {
    pub pixels: PixelQuad,
    /// For a tile of a bitmap, the `PIXEL_COORD` and the `EDGES` of all corners.
    pub tile: Option<[Vec4; 2]>,
}

impl From<PixelQuad> for Quad {
    fn from(pixels: PixelQuad) -> Self {
        Self { pixels, tile: None }
    }
}

impl Drawing<'_> {
    pub fn draw_rectangles(
        &mut self,
        kind: RectangleKind,
        quads: impl Iterator<Item = impl Into<Quad>>,
    ) -> GlResult {
        let state = self.state;
        let raster = &state.raster_position;
        let (depth_range, color, crops) = match kind {
            RectangleKind::Textured { depth, crops } => {
                ([depth; 2], state.current[Attribute::COLOR], Some(crops))
            }
            RectangleKind::Depth(_) => ([0.0, 1.0], raster.color, None),
            RectangleKind::Bitmap | RectangleKind::Color(_) => {
                ([saturate(raster.window.z); 2], raster.color, None)
            }
        };
        self.update(Request {
            rectangles: Some(RectanglePass { kind, depth_range }),
            // Rectangles are not lit, but the next draw takes this over if no material changes.
            specular: is_specular(state, &state.materials),
            ..Request::default()
        })?;
        let Bound {
            state: Some(_),
            target: Some(target),
            ..
        } = self.stream.bound()
        else {
            return Ok(());
        };
        let size = target.size().map(|side| side as f32);
        let capture = self.report_rectangles();
        for Quad { pixels, tile } in quads.map(Into::into) {
            let rows = self.stream.current_records(state)?;
            for ([position, pixel], [x, y]) in pixels.corners(size) {
                let [pixel, edges] = tile.unwrap_or([pixel, Vec4::W]);
                self.stream.push_vertex(rows, |attribute| match attribute {
                    Attribute::POSITION => position,
                    Attribute::PIXEL_COORD => pixel,
                    Attribute::EDGES => edges,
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
                });
            }
            self.stream.finish_primitive(Mode::Quads, 4)?;
        }
        capture.map_or(Ok(()), |capture| self.finish_capture(*capture, None))
    }
}
