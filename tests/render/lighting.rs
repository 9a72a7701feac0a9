//! Lighting, fog and generated coordinates, against the specification's equations.

use rigl::gl;

use crate::harness::{BLUE, Canvas, GREEN, RED, WHITE, assert_color};

/// A lit canvas with no ambient light, and a white material with no highlight.
fn lit() -> Canvas {
    let mut gl = Canvas::new();
    gl.enable(gl::LIGHTING);
    gl.enable(gl::LIGHT0);
    gl.light_modelfv(gl::LIGHT_MODEL_AMBIENT, &[0.0; 4]);
    gl.materialfv(gl::FRONT_AND_BACK, gl::AMBIENT_AND_DIFFUSE, &[1.0; 4]);
    gl
}

/// Checks the colour of one vertex on the z axis, drawn and as a raster position.
#[track_caller]
fn assert_vertex(gl: &mut Canvas, z: f32, expected: [f64; 4]) {
    gl.point_size(4.0);
    gl.begin(gl::POINTS);
    gl.vertex3f(0.0, 0.0, z);
    gl.end();
    assert_color(gl.centre(), expected);
    gl.wipe();
    gl.raster_pos3f(0.0, 0.0, z);
    gl.bitmap(1, 1, 0.0, 0.0, 0.0, 0.0, &[0xFF]);
    assert_color(gl.centre(), expected);
}

fn grey(level: f64) -> [f64; 4] {
    [level, level, level, 1.0]
}

#[test]
fn eight_lights_add_to_emission_and_ambient() {
    let gl = &mut lit();
    for light in gl::LIGHT0..=gl::LIGHT7 {
        gl.enable(light);
        gl.lightfv(light, gl::POSITION, &[0.0, 3.0, 4.0, 0.0]);
        gl.lightfv(light, gl::DIFFUSE, &[0.1, 0.0, 0.0, 1.0]);
        gl.lightfv(light, gl::AMBIENT, &[0.0, 0.05, 0.0, 1.0]);
    }
    gl.light_modelfv(gl::LIGHT_MODEL_AMBIENT, &[0.0, 0.0, 0.25, 1.0]);
    gl.materialfv(gl::FRONT, gl::EMISSION, &[0.0, 0.0, 0.5, 0.0]);
    gl.materialfv(gl::FRONT, gl::DIFFUSE, &[1.0, 1.0, 1.0, 0.5]);
    assert_vertex(gl, 0.0, [8.0 * 0.1 * 0.8, 8.0 * 0.05, 0.75, 0.5]);
}

#[test]
fn a_spot_light_falls_off_with_distance_and_angle_and_ends_at_its_cutoff() {
    let gl = &mut lit();
    gl.lightfv(gl::LIGHT0, gl::POSITION, &[0.0, 0.0, 4.0, 2.0]);
    gl.lightf(gl::LIGHT0, gl::QUADRATIC_ATTENUATION, 0.25);
    gl.lightfv(gl::LIGHT0, gl::SPOT_DIRECTION, &[3.0, 0.0, -4.0]);
    gl.lightf(gl::LIGHT0, gl::SPOT_EXPONENT, 2.0);
    for (cutoff, level) in [(180.0, 0.5), (40.0, 0.5 * 0.8 * 0.8), (35.0, 0.0)] {
        gl.lightf(gl::LIGHT0, gl::SPOT_CUTOFF, cutoff);
        assert_vertex(gl, 0.0, grey(level));
    }
}

#[test]
fn a_highlight_follows_the_viewer_and_can_skip_the_texture() {
    let gl = &mut lit();
    gl.materialfv(gl::FRONT, gl::DIFFUSE, &[0.0, 0.0, 0.0, 1.0]);
    gl.materialfv(gl::FRONT, gl::SPECULAR, &[1.0; 4]);
    gl.materialf(gl::FRONT, gl::SHININESS, 4.0);
    gl.lightfv(gl::LIGHT0, gl::POSITION, &[0.96, 0.0, 0.28, 0.0]);
    // The half vector is (0.6, 0, 0.8), and (0.8, 0, -0.6) for a local viewer behind the vertex.
    assert_vertex(gl, 0.5, grey(0.8f64.powi(4)));
    gl.light_modeli(gl::LIGHT_MODEL_LOCAL_VIEWER, 1);
    assert_vertex(gl, 0.5, grey(0.0));

    gl.enable(gl::TEXTURE_2D);
    gl.tex_image_2d(
        gl::TEXTURE_2D,
        0,
        3,
        1,
        1,
        0,
        gl::RGB,
        gl::UNSIGNED_BYTE,
        &[0, 0, 0],
    );
    assert_vertex(gl, -0.5, grey(0.0));
    gl.light_modeli(
        gl::LIGHT_MODEL_COLOR_CONTROL,
        gl::SEPARATE_SPECULAR_COLOR as i32,
    );
    assert_vertex(gl, -0.5, grey(0.8f64.powi(4)));
}

#[test]
fn normals_take_the_inverse_transpose_then_rescale_or_normalise() {
    let gl = &mut lit();
    gl.scalef(1.0, 1.0, 2.0);
    gl.normal3f(0.0, 0.3, 0.8);
    assert_vertex(gl, 0.0, grey(0.4));
    gl.enable(gl::RESCALE_NORMAL);
    gl.normal3f(0.0, 0.3, 0.6);
    assert_vertex(gl, 0.0, grey(0.6));
    gl.enable(gl::NORMALIZE);
    assert_vertex(gl, 0.0, grey(0.5f64.sqrt()));
}

#[test]
fn the_back_has_its_own_material_and_the_reversed_normal() {
    let gl = &mut lit();
    gl.materialfv(gl::BACK, gl::DIFFUSE, &[1.0, 0.0, 0.0, 1.0]);
    gl.normal3f(0.0, 0.0, -1.0);
    gl.front_face(gl::CW);
    for (two_sided, expected) in [(0, [0, 0, 0, 255]), (1, RED)] {
        gl.light_modeli(gl::LIGHT_MODEL_TWO_SIDE, two_sided);
        gl.fill();
        assert_eq!(gl.centre(), expected);
    }
}

#[test]
fn the_material_keeps_the_last_colour_that_it_followed() {
    let gl = &mut lit();
    gl.enable(gl::COLOR_MATERIAL);
    gl.color3f(0.0, 0.5, 0.0);
    assert_vertex(gl, 0.0, [0.0, 0.5, 0.0, 1.0]);
    gl.disable(gl::COLOR_MATERIAL);
    gl.color3f(1.0, 0.0, 0.0);
    assert_vertex(gl, 0.0, [0.0, 0.5, 0.0, 1.0]);
}

#[test]
fn materials_and_matrices_may_change_more_often_than_a_block_has_records() {
    let gl = &mut lit();
    gl.use_pixel_coordinates();
    let color = |i: i32| [(i % 256) as u8, (i / 4) as u8, 7, 255];
    for inside_begin_end in [true, false] {
        gl.begin(gl::POINTS);
        for i in 0..1024 {
            gl.materialfv(
                gl::FRONT,
                gl::DIFFUSE,
                &color(i).map(|it| f32::from(it) / 255.0),
            );
            if inside_begin_end {
                gl.vertex2f((i % 32) as f32 + 0.5, (i / 32) as f32 + 0.5);
                continue;
            }
            gl.end();
            gl.load_identity();
            gl.translatef((i % 32) as f32, (i / 32) as f32, 0.0);
            gl.begin(gl::POINTS);
            gl.vertex2f(0.5, 0.5);
        }
        gl.end();
        assert_eq!(gl.picture(), Vec::from_iter((0..1024).map(color)));
        gl.wipe();
    }
}

#[test]
fn fog_follows_its_three_equations_from_depth_or_coordinate() {
    let gl = &mut Canvas::new();
    gl.enable(gl::FOG);
    gl.fogfv(gl::FOG_COLOR, &[0.0, 0.0, 1.0, 0.0]);
    gl.fogf(gl::FOG_DENSITY, 3.0);
    gl.fogf(gl::FOG_START, 0.25);
    gl.fog_coordf(0.5);
    for (source, z) in [(gl::FRAGMENT_DEPTH, -0.5), (gl::FOG_COORD, 0.0)] {
        gl.fogi(gl::FOG_COORD_SRC, source as i32);
        for (mode, left) in [
            (gl::LINEAR, 2.0 / 3.0),
            (gl::EXP, (-1.5f64).exp()),
            (gl::EXP2, (-2.25f64).exp()),
        ] {
            gl.fogi(gl::FOG_MODE, mode as i32);
            assert_vertex(gl, z, [left, left, 1.0, 1.0]);
        }
    }
}

#[test]
fn the_fog_distance_mode_chooses_how_a_depth_is_measured() {
    let gl = &mut Canvas::new();
    gl.enable(gl::FOG);
    gl.fogi(gl::FOG_MODE, gl::LINEAR as i32);
    gl.fogf(gl::FOG_START, -10.0);
    gl.fogf(gl::FOG_END, 10.0);
    // The vertex is at (3, 0, -4) in eye space, and in the middle of the picture.
    gl.translatef(3.0, 0.0, -4.0);
    gl.matrix_mode(gl::PROJECTION);
    gl.ortho(2.0, 4.0, -1.0, 1.0, 0.0, 10.0);
    gl.point_size(4.0);
    let initial = gl::EYE_PLANE_ABSOLUTE_NV;
    let mut mode = [0];
    gl.get_integerv(gl::FOG_DISTANCE_MODE_NV, &mut mode);
    assert_eq!(mode, [initial as i32]);

    for (mode, distance) in [
        (gl::EYE_RADIAL_NV, 5.0),
        (gl::EYE_PLANE, -4.0),
        (initial, 4.0),
    ] {
        gl.fogi(gl::FOG_DISTANCE_MODE_NV, mode as i32);
        gl.fogi(gl::FOG_DISTANCE_MODE_NV, gl::OBJECT_PLANE as i32);
        gl.raised(gl::INVALID_ENUM);
        gl.push_attrib(gl::FOG_BIT);
        gl.fogi(gl::FOG_DISTANCE_MODE_NV, gl::EYE_PLANE as i32);
        gl.pop_attrib();
        gl.primitive(gl::POINTS, &[[0.0; 2]]);
        assert_color(gl.centre(), grey((10.0 - distance) / 20.0));
    }
}

#[test]
fn linear_fog_that_starts_where_it_ends_is_a_wall() {
    let gl = &mut Canvas::new();
    gl.enable(gl::FOG);
    gl.fogi(gl::FOG_MODE, gl::LINEAR as i32);
    gl.fogf(gl::FOG_START, 0.5);
    gl.fogf(gl::FOG_END, 0.5);
    for (z, level) in [(-0.49, 1.0), (-0.5, 0.0), (-0.51, 0.0)] {
        assert_vertex(gl, z, grey(level));
    }
}

#[test]
fn the_secondary_colour_is_added_when_asked() {
    let gl = &mut Canvas::new();
    gl.color4f(0.25, 0.0, 0.75, 0.5);
    gl.secondary_color3f(0.5, 0.5, 0.5);
    assert_vertex(gl, 0.0, [0.25, 0.0, 0.75, 0.5]);
    gl.enable(gl::COLOR_SUM);
    assert_vertex(gl, 0.0, [0.75, 0.5, 1.0, 0.5]);
}

#[test]
fn every_generation_mode_gives_its_coordinates() {
    let gl = &mut Canvas::new();
    // Red and green are s and t.
    let ramp: Vec<u8> = (0..=u16::MAX)
        .flat_map(|i| [i as u8, (i >> 8) as u8, 0])
        .collect();
    gl.tex_parameteri(gl::TEXTURE_2D, gl::TEXTURE_MIN_FILTER, gl::NEAREST as i32);
    gl.tex_image_2d(
        gl::TEXTURE_2D,
        0,
        3,
        256,
        256,
        0,
        gl::RGB,
        gl::UNSIGNED_BYTE,
        &ramp,
    );
    [gl::TEXTURE_2D, gl::TEXTURE_GEN_S, gl::TEXTURE_GEN_T]
        .into_iter()
        .for_each(|it| gl.enable(it));
    for plane in [gl::OBJECT_PLANE, gl::EYE_PLANE] {
        gl.tex_genfv(gl::S, plane, &[0.0, 0.0, -1.0, 0.0]);
        gl.tex_genfv(gl::T, plane, &[0.0, 0.0, 0.0, 0.3]);
    }
    gl.translatef(0.0, 0.0, -0.25);
    gl.normal3f(0.36, 0.48, 0.8);
    // Seen along -z, the reflection is (0.576, 0.768, 0.28), and the sphere map's m is 3.2.
    for (mode, [s, t]) in [
        (gl::OBJECT_LINEAR, [0.5, 0.3]),
        (gl::EYE_LINEAR, [0.75, 0.3]),
        (gl::NORMAL_MAP, [0.36, 0.48]),
        (gl::REFLECTION_MAP, [0.576, 0.768]),
        (gl::SPHERE_MAP, [0.68, 0.74]),
    ] {
        [gl::S, gl::T]
            .into_iter()
            .for_each(|it| gl.tex_geni(it, gl::TEXTURE_GEN_MODE, mode as i32));
        assert_vertex(gl, -0.5, [s, t, 0.0, 1.0]);
    }
    gl.matrix_mode(gl::TEXTURE);
    gl.scalef(0.5, 1.0, 1.0);
    assert_vertex(gl, -0.5, [0.34, 0.74, 0.0, 1.0]);
}

#[test]
fn clip_planes_cut_polygons() {
    let gl = &mut Canvas::new();
    for (plane, equation, color) in [
        (gl::CLIP_PLANE0, [0.0; 4], WHITE),
        (gl::CLIP_PLANE2, [1.0, 0.0, 0.0, 0.0], GREEN),
        (gl::CLIP_PLANE5, [0.0, 1.0, 0.0, 0.0], BLUE),
    ] {
        gl.clip_plane(plane, &equation);
        gl.enable(plane);
        gl.color4ubv(&color);
        gl.fill();
    }
    assert_eq!(
        [[15, 16], [16, 15], [16, 16]].map(|[x, y]| gl.pixel(x, y)),
        [WHITE, GREEN, BLUE]
    );
}
