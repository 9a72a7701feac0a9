//! Setting the current raster position (2.13).

use std::array;

use glam::Vec4;
use rigl_lang::StageKind;
use rigl_shader::{Attribute, BoneSource};

use super::transform::Vertex;
use crate::{
    Context,
    error::GlResult,
    number::{saturate, saturate_color},
    state::{current::RasterPosition, fog::FogSource},
    vertex::{VertexList, primitive::Mode},
};

impl Context {
    pub(crate) fn raster_pos(&mut self, position: Vec4) -> GlResult {
        if self.active_stages()?[StageKind::Vertex as usize].is_some() {
            return self.shaded_raster_pos(position);
        }
        let attribute = |it| {
            if it == Attribute::POSITION {
                position
            } else {
                self.state.current[it]
            }
        };
        // EXT_vertex_weighting's text alone leaves the raster position out.
        let strict = self.device.settings.strict;
        let blending = self
            .blending(None)
            .filter(|it| !strict || it.bones != BoneSource::Weighting);
        let vertex = self.transform_vertex(&attribute, &self.state.materials, blending);
        if !self.is_inside(&self.feedback_vertex(&vertex, &attribute)) {
            self.state.raster_position.valid = false;
            return Ok(());
        }
        let [color, secondary_color] = vertex.colors[0];
        self.set_raster_position(RasterPosition {
            valid: true,
            window: self.window_position(vertex.clip),
            distance: self.fog_coordinate().unwrap_or(vertex.point().length()),
            color,
            secondary_color,
            tex_coords: array::from_fn(|unit| self.tex_coord(unit, &vertex, &attribute)),
        })
    }

    fn shaded_raster_pos(&mut self, position: Vec4) -> GlResult {
        self.prepare(Mode::Points, None)?;
        let layout = [Attribute::POSITION].into_iter().collect();
        let list = VertexList {
            layout,
            vectors: vec![position],
            count: 1,
            ..Default::default()
        };
        let results = self.probe::<14>(&list)?.and_then(|mut rows| rows.pop());
        let Some(results) = results.filter(|results| self.is_inside(&Vertex::from_probe(results)))
        else {
            self.state.raster_position.valid = false;
            return Ok(());
        };
        let [
            clip,
            _,
            color,
            _,
            first_coord,
            secondary_color,
            fog,
            other_coords @ ..,
        ] = results;
        self.set_raster_position(RasterPosition {
            valid: true,
            window: self.window_position(clip),
            distance: fog.x,
            color,
            secondary_color,
            tex_coords: array::from_fn(|unit| {
                unit.checked_sub(1).map_or(first_coord, |i| other_coords[i])
            }),
        })
    }

    pub(crate) fn window_pos(&mut self, position: Vec4) -> GlResult {
        let (current, [near, far]) = (&self.state.current, self.state.viewport.depth_range);
        self.set_raster_position(RasterPosition {
            valid: true,
            window: position.with_z(near + saturate(position.z) * (far - near)),
            distance: self.fog_coordinate().unwrap_or(0.0),
            color: saturate_color(current[Attribute::COLOR]),
            secondary_color: saturate_color(current[Attribute::SECONDARY_COLOR]),
            tex_coords: array::from_fn(|unit| current[Attribute::tex_coord(unit)]),
        })
    }

    fn fog_coordinate(&self) -> Option<f32> {
        (self.state.fog.source == FogSource::Coordinate)
            .then(|| self.state.current[Attribute::FOG_COORD].x)
    }

    fn set_raster_position(&mut self, position: RasterPosition) -> GlResult {
        self.feedback.record_hit(position.window.z);
        self.state.raster_position = position;
        Ok(())
    }
}
