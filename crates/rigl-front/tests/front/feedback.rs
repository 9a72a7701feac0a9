//! The raster position, feedback, selection and evaluators.

use rigl_front::gl;

use crate::harness::{Gl, HEAP, assert_near};

const POINT: f32 = gl::POINT_TOKEN as f32;

fn fed_back(gl: &mut Gl, kind: u32, draw: impl FnOnce(&mut Gl)) -> Vec<f32> {
    gl.feedback_buffer(1000, kind, HEAP);
    gl.render_mode(gl::FEEDBACK);
    draw(gl);
    let count = gl.render_mode(gl::RENDER);
    assert!(gl.notes().draws.is_empty());
    gl.heap.get(count)
}

fn point(gl: &mut Gl, x: f32, y: f32, z: f32) {
    gl.begin(gl::POINTS);
    gl.vertex3f(x, y, z);
    gl.end();
}

/// Two bones whose even blend moves the origin to (0.25, 0.1, 0). One squashes z by half.
fn blend_two_bones(gl: &mut Gl) {
    gl.enable(gl::MATRIX_PALETTE_ARB);
    gl.matrix_mode(gl::MATRIX_PALETTE_ARB);
    gl.translatef(0.5, 0.0, 0.0);
    gl.current_palette_matrix_arb(9);
    gl.translatef(0.0, 0.2, 0.0);
    gl.scalef(1.0, 1.0, 0.5);
    gl.matrix_indexubv_arb(2, &[0, 9]);
    gl.weightfv_arb(2, &[0.5, 0.5]);
}

#[test]
fn the_raster_position_feedback_and_selection_are_skinned() {
    let gl = &mut Gl::new();
    blend_two_bones(gl);
    [gl::LIGHTING, gl::LIGHT0]
        .into_iter()
        .for_each(|it| gl.enable(it));
    gl.normal3f(0.0, 0.0, 0.5);
    // The normal becomes 0.5 × (0.5 × 1 + 0.5 × 2), on 0.8 diffuse and 0.2 × 0.2 ambient.
    let grey = 0.04 + 0.8 * 0.75;
    gl.raster_pos3f(0.0, 0.0, 0.8);
    assert_near(
        &gl.floats::<4>(gl::CURRENT_RASTER_POSITION),
        &[62.5, 55.0, 0.8, 1.0],
    );
    assert_near(
        &gl.floats::<4>(gl::CURRENT_RASTER_COLOR),
        &[grey, grey, grey, 1.0],
    );
    let values = fed_back(gl, gl::GL_3D_COLOR, |gl| point(gl, 0.0, 0.0, 0.8));
    assert_near(&values, &[POINT, 62.5, 55.0, 0.8, grey, grey, grey, 1.0]);

    gl.select_buffer(100, HEAP);
    gl.render_mode(gl::SELECT);
    gl.push_name(1);
    point(gl, 0.9, 0.0, 0.0);
    gl.load_name(2);
    point(gl, -1.1, 0.0, 0.0);
    assert_eq!(gl.render_mode(gl::RENDER), 1);
    assert_eq!(gl.heap.get::<u32>(4), [1, 1 << 31, 1 << 31, 2]);
}

#[test]
fn strict_mode_leaves_the_raster_position_out_of_vertex_weighting() {
    for (gl, x) in [(&mut Gl::new(), 75.0), (&mut Gl::strict(), 50.0)] {
        gl.enable(gl::VERTEX_WEIGHTING_EXT);
        gl.matrix_mode(gl::MODELVIEW1_EXT);
        gl.translatef(1.0, 0.0, 0.0);
        gl.vertex_weightf_ext(0.5);
        gl.raster_pos2f(0.0, 0.0);
        assert_eq!(gl.floats::<4>(gl::CURRENT_RASTER_POSITION)[0], x);
    }
}

#[test]
fn a_clipped_raster_position_is_invalid_until_a_window_position_is_set() {
    let gl = &mut Gl::new();
    gl.raster_pos2f(1.5, 0.0);
    assert_eq!(gl.integer(gl::CURRENT_RASTER_POSITION_VALID), 0);
    gl.depth_range(0.5, 1.0);
    gl.window_pos3f(-7.0, 300.0, 0.5);
    assert_eq!(gl.integer(gl::CURRENT_RASTER_POSITION_VALID), 1);
    assert_eq!(
        gl.floats(gl::CURRENT_RASTER_POSITION),
        [-7.0, 300.0, 0.75, 1.0]
    );
}

#[test]
fn feedback_clips_culls_and_passes_tokens_through() {
    let gl = &mut Gl::new();
    gl.enable(gl::CULL_FACE);
    let values = fed_back(gl, gl::GL_2D, |gl| {
        gl.begin(gl::LINE_STRIP);
        [[0.0, 0.0], [0.0, 0.5], [3.0, 0.5]]
            .iter()
            .for_each(|it| gl.vertex2fv(it));
        gl.end();
        gl.pass_through(7.0);
        gl.triangle();
        gl.front_face(gl::CW);
        gl.triangle();
    });
    let [reset, line, pass, polygon] = [
        gl::LINE_RESET_TOKEN,
        gl::LINE_TOKEN,
        gl::PASS_THROUGH_TOKEN,
        gl::POLYGON_TOKEN,
    ]
    .map(|it| it as f32);
    let lines = [reset, 50.0, 50.0, 50.0, 75.0, line, 50.0, 75.0, 100.0, 75.0];
    assert_near(
        &values,
        &[
            &lines[..],
            &[pass, 7.0, polygon, 3.0, 50.0, 50.0, 75.0, 50.0, 50.0, 75.0],
        ]
        .concat(),
    );
}

#[test]
fn an_array_that_is_too_short_is_filled_and_no_more() {
    let gl = &mut Gl::new();
    gl.raises(gl::INVALID_OPERATION, |gl| _ = gl.render_mode(gl::FEEDBACK));
    gl.feedback_buffer(2, gl::GL_2D, HEAP);
    gl.render_mode(gl::FEEDBACK);
    point(gl, 0.0, 0.0, 0.0);
    assert_eq!(gl.render_mode(gl::RENDER), -1);
    assert_eq!(gl.heap.get::<f32>(3), [POINT, 50.0, 0.0]);
}

#[test]
fn a_curve_follows_its_bernstein_polynomial_and_keeps_the_current_colour() {
    let gl = &mut Gl::new();
    gl.map1f(
        gl::MAP1_VERTEX_3,
        2.0,
        4.0,
        3,
        3,
        &[-1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0, 0.0],
    );
    gl.map1f(
        gl::MAP1_COLOR_4,
        2.0,
        4.0,
        4,
        2,
        &[0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0],
    );
    [gl::MAP1_VERTEX_3, gl::MAP1_COLOR_4]
        .into_iter()
        .for_each(|it| gl.enable(it));
    gl.map_grid1f(4, 2.0, 4.0);
    let values = fed_back(gl, gl::GL_3D_COLOR, |gl| gl.eval_mesh1(gl::POINT, 1, 2));
    assert_near(
        &values[..8],
        &[POINT, 25.0, 68.75, 0.5, 0.25, 0.0, 0.0, 1.0],
    );
    assert_near(&values[8..], &[POINT, 50.0, 75.0, 0.5, 0.5, 0.0, 0.0, 1.0]);
    assert_eq!(gl.floats(gl::CURRENT_COLOR), [1.0; 4]);
    let mut domain = [0; 2];
    gl.get_mapiv(gl::MAP1_VERTEX_3, gl::DOMAIN, &mut domain);
    assert_eq!(domain, [2, 4]);
    gl.raises(gl::INVALID_VALUE, |gl| {
        gl.map1f(gl::MAP1_VERTEX_3, 0.0, 1.0, 2, 2, &[0.0; 6])
    });
}

#[test]
fn a_surface_gets_its_normal_from_its_derivatives() {
    let gl = &mut Gl::new();
    // The plane z = 0.75 x, whose normal is (-0.6, 0, 0.8).
    let corners = [0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.8, 0.0, 0.6, 0.8, 1.0, 0.6];
    gl.map2f(gl::MAP2_VERTEX_3, 0.0, 1.0, 6, 2, 0.0, 1.0, 3, 2, &corners);
    [gl::MAP2_VERTEX_3, gl::AUTO_NORMAL, gl::LIGHTING, gl::LIGHT0]
        .into_iter()
        .for_each(|it| gl.enable(it));
    gl.map_grid2f(2, 0.0, 1.0, 4, 0.0, 1.0);
    let values = fed_back(gl, gl::GL_3D_COLOR, |gl| {
        gl.eval_mesh2(gl::POINT, 1, 1, 1, 1)
    });
    assert_near(&values, &[POINT, 70.0, 62.5, 0.65, 0.68, 0.68, 0.68, 1.0]);
}

#[test]
fn neighbours_share_a_colour_only_if_their_light_is_the_same() {
    let gl = &mut Gl::new();
    gl.enable(gl::LIGHTING);
    gl.enable(gl::LIGHT0);
    let reds = |gl: &mut Gl| {
        let values = fed_back(gl, gl::GL_3D_COLOR, |gl| {
            gl.begin(gl::POINTS);
            for (x, normal_z) in [(0.0, 1.0), (0.75, 1.0), (0.75, 0.5)] {
                gl.normal3f(0.0, 0.0, normal_z);
                gl.vertex2f(x, 0.0);
            }
            gl.end();
        });
        Vec::from_iter(values.chunks(8).map(|point| point[4]))
    };
    let lit = |cosine: f32| 0.04 + 0.8 * cosine;
    assert_near(&reds(gl), &[1.0, 1.0, 0.5].map(lit));
    gl.lightfv(gl::LIGHT0, gl::POSITION, &[0.0, 0.0, 1.0, 1.0]);
    assert_near(&reds(gl), &[1.0, 0.8, 0.4].map(lit));
}
