//! `glPushAttrib` saves each piece of state under its own group, and no other.

use rigl_front::gl;

use crate::harness::Gl;

type Change = fn(&mut Gl);

/// A group, a query of state in it, and a change of that state.
const MEMBERS: [(u32, u32, Change); 21] = [
    (gl::CURRENT_BIT, gl::CURRENT_COLOR, |gl| {
        gl.color3f(0.5, 0.0, 0.0)
    }),
    (gl::CURRENT_BIT, gl::CURRENT_RASTER_POSITION, |gl| {
        gl.window_pos2i(3, 4)
    }),
    (gl::POINT_BIT, gl::POINT_SIZE, |gl| gl.point_size(3.0)),
    (gl::LINE_BIT, gl::LINE_STIPPLE_PATTERN, |gl| {
        gl.line_stipple(2, 5)
    }),
    (gl::POLYGON_BIT, gl::POLYGON_MODE, |gl| {
        gl.polygon_mode(gl::BACK, gl::LINE)
    }),
    (gl::PIXEL_MODE_BIT, gl::ZOOM_X, |gl| gl.pixel_zoom(2.0, 2.0)),
    (gl::LIGHTING_BIT, gl::SHADE_MODEL, |gl| {
        gl.shade_model(gl::FLAT)
    }),
    (gl::FOG_BIT, gl::FOG_END, |gl| gl.fogi(gl::FOG_END, 9)),
    (gl::DEPTH_BUFFER_BIT, gl::DEPTH_CLEAR_VALUE, |gl| {
        gl.clear_depth(0.5)
    }),
    (gl::ACCUM_BUFFER_BIT, gl::ACCUM_CLEAR_VALUE, |gl| {
        gl.clear_accum(0.5, 0.0, 0.0, 0.0)
    }),
    (gl::STENCIL_BUFFER_BIT, gl::STENCIL_BACK_REF, |gl| {
        gl.stencil_func(gl::LESS, 3, 1)
    }),
    (gl::VIEWPORT_BIT, gl::DEPTH_RANGE, |gl| {
        gl.depth_range(0.25, 0.5)
    }),
    (gl::TRANSFORM_BIT, gl::MATRIX_MODE, |gl| {
        gl.matrix_mode(gl::TEXTURE)
    }),
    (gl::COLOR_BUFFER_BIT, gl::BLEND_DST, |gl| {
        gl.blend_func(gl::ONE, gl::ONE)
    }),
    (gl::COLOR_BUFFER_BIT, gl::DRAW_BUFFER, |gl| {
        gl.draw_buffer(gl::NONE)
    }),
    (gl::HINT_BIT, gl::FOG_HINT, |gl| {
        gl.hint(gl::FOG_HINT, gl::NICEST)
    }),
    (gl::EVAL_BIT, gl::MAP1_GRID_SEGMENTS, |gl| {
        gl.map_grid1f(7, 0.0, 1.0)
    }),
    (gl::LIST_BIT, gl::LIST_BASE, |gl| gl.list_base(3)),
    (gl::TEXTURE_BIT, gl::TEXTURE_BINDING_2D, |gl| {
        gl.bind_texture(gl::TEXTURE_2D, 4)
    }),
    (gl::SCISSOR_BIT, gl::SCISSOR_BOX, |gl| {
        gl.scissor(1, 2, 3, 4)
    }),
    (gl::MULTISAMPLE_BIT, gl::SAMPLE_COVERAGE_VALUE, |gl| {
        gl.sample_coverage(0.5, 0)
    }),
];

/// A capability, and the group that saves it beside `ENABLE_BIT`.
const CAPABILITIES: [(u32, u32); 6] = [
    (gl::LIGHT7, gl::LIGHTING_BIT),
    (gl::CLIP_PLANE5, gl::TRANSFORM_BIT),
    (gl::TEXTURE_2D, gl::TEXTURE_BIT),
    (gl::TEXTURE_GEN_Q, gl::TEXTURE_BIT),
    (gl::MAP2_NORMAL, gl::EVAL_BIT),
    (gl::COLOR_SUM, gl::FOG_BIT),
];

fn restores(mask: u32, query: u32, change: impl FnOnce(&mut Gl)) -> bool {
    let gl = &mut Gl::new();
    let bits = |gl: &mut Gl| gl.floats::<4>(query).map(f32::to_bits);
    let before = bits(gl);
    gl.push_attrib(mask);
    change(gl);
    assert_ne!(bits(gl), before);
    gl.pop_attrib();
    bits(gl) == before
}

#[test]
fn state_belongs_to_exactly_its_groups() {
    for (group, query, change) in MEMBERS {
        assert!(
            restores(group, query, change) && !restores(!group, query, change),
            "{query:#x}"
        );
    }
    for (capability, group) in CAPABILITIES {
        let masks = [group, gl::ENABLE_BIT, !(group | gl::ENABLE_BIT)];
        assert_eq!(
            masks.map(|mask| restores(mask, capability, |gl| gl.enable(capability))),
            [true, true, false]
        );
    }
}

#[test]
fn the_stacks_have_ends() {
    let gl = &mut Gl::new();
    gl.raises(gl::STACK_UNDERFLOW, Gl::pop_attrib);
    gl.raises(gl::STACK_UNDERFLOW, Gl::pop_client_attrib);
    for _ in 0..gl.integer(gl::MAX_ATTRIB_STACK_DEPTH) {
        gl.push_attrib(0);
        gl.push_client_attrib(0);
    }
    gl.raises(gl::STACK_OVERFLOW, |gl| gl.push_attrib(0));
    gl.raises(gl::STACK_OVERFLOW, |gl| gl.push_client_attrib(0));
    assert_eq!(gl.integer(gl::CLIENT_ATTRIB_STACK_DEPTH), 16);
}
