//! Setting the current raster position (2.13).

use std::array;

use glam::Vec4;
use rigl_lang::StageKind;
use rigl_render::{CpuTransform, Renderer, VertexResults};
use rigl_shader::{Attribute, BoneSource};
use rigl_state::{current::RasterPosition, error::GlResult, fog::FogSource, state::State};

use super::Clipper;

/// `glRasterPos`.
pub fn set_raster_pos(state: &mut State, renderer: &mut Renderer, position: Vec4) -> GlResult {
    let has_vertex_shader =
        state.programs.active_stages(*state.enables)?[StageKind::Vertex as usize].is_some();
    let transformed = if has_vertex_shader {
        let changes = state.take_changes();
        let results = renderer.probe_position(state, changes, position)?;
        results.and_then(|results| from_vertex_shader(state, results))
    } else {
        from_fixed_function(state, position)
    };
    match transformed {
        Some(mut transformed) => {
            // It lies outside the range only with depth clamping.
            let [near, far] = state.viewport.depth_range;
            transformed.window.z = transformed.window.z.clamp(near.min(far), near.max(far));
            store(state, transformed);
        }
        None => state.raster_position.valid = false,
    }
    Ok(())
}

/// `glWindowPos`.
pub fn set_window_pos(state: &mut State, position: Vec4) {
    let current = &state.current;
    let raster = RasterPosition {
        valid: true,
        window: position.with_z(state.viewport.depth_at(position.z)),
        distance: fog_coordinate(state).unwrap_or(0.0),
        color: state.vertex_color(current[Attribute::COLOR]),
        secondary_color: state.vertex_color(current[Attribute::SECONDARY_COLOR]),
        tex_coords: array::from_fn(|unit| current[Attribute::tex_coord(unit)]),
    };
    store(state, raster);
}

/// `None` if the position is clipped.
fn from_fixed_function(state: &State, position: Vec4) -> Option<RasterPosition> {
    let attribute = |it| {
        if it == Attribute::POSITION {
            position
        } else {
            state.current[it]
        }
    };
    // EXT_vertex_weighting's text alone leaves the raster position out.
    let skinning = state
        .skinning_mode(None)
        .filter(|it| !state.settings().strict || it.bones != BoneSource::Weighting);
    let stage = CpuTransform::new(state, skinning);
    let eye = stage.eye_position(position, &attribute);
    let clip = stage.clip_position(eye);
    let vertex = stage.vertex(eye, attribute(Attribute::NORMAL), &attribute);
    let given = [Attribute::COLOR, Attribute::SECONDARY_COLOR].map(attribute);
    let [color, secondary_color] = stage.colors(0, vertex, given, &state.materials);
    Clipper::for_raster_position(state)
        .is_inside(&VertexResults {
            eye,
            clip,
            ..VertexResults::UNWRITTEN
        })
        .then(|| RasterPosition {
            valid: true,
            window: state.viewport.window_position(clip),
            distance: fog_coordinate(state).unwrap_or(vertex.point().length()),
            color,
            secondary_color,
            tex_coords: array::from_fn(|unit| stage.tex_coord(unit, &vertex, &attribute)),
        })
}

/// `None` if the position is clipped.
fn from_vertex_shader(state: &State, results: [Vec4; 14]) -> Option<RasterPosition> {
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
    Clipper::for_raster_position(state)
        .is_inside(&VertexResults::from_probe(&results))
        .then(|| RasterPosition {
            valid: true,
            window: state.viewport.window_position(clip),
            distance: fog.x,
            color,
            secondary_color,
            tex_coords: array::from_fn(|unit| {
                unit.checked_sub(1).map_or(first_coord, |i| other_coords[i])
            }),
        })
}

fn fog_coordinate(state: &State) -> Option<f32> {
    (state.fog.source == FogSource::Coordinate).then(|| state.current[Attribute::FOG_COORD].x)
}

fn store(state: &mut State, position: RasterPosition) {
    state.feedback.record_hit(position.window.z);
    state.raster_position = position;
}
