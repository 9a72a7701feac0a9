//! The state around NV_vertex_program's programs: tracked matrices, aliased attributes, arrays and
//! maps, and what a program does to the later stages.

use glam::{Mat4, Vec3};
use rigl::gl::*;

use super::vertex_program::TRANSFORM;
use crate::harness::{
    BLUE as BLUE_PIXEL, CLEAR, Canvas, GREEN as GREEN_PIXEL, RED as RED_PIXEL, WHITE, assert_color,
};

const SQUARE: [[f32; 2]; 4] = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];

fn showing(source: &str) -> String {
    format!("!!VP1.0 {TRANSFORM} MOV o[COL0], {source}; END")
}

#[test]
fn parameters_track_each_matrix_and_keep_its_last_value() {
    let mut gl = Canvas::new();
    let matrix = Mat4::from_translation(Vec3::new(1.0, 2.0, 3.0))
        * Mat4::from_rotation_x(1.0)
        * Mat4::from_scale(Vec3::splat(2.0));
    let transforms = [
        (IDENTITY_NV, matrix),
        (INVERSE_NV, matrix.inverse()),
        (TRANSPOSE_NV, matrix.transpose()),
        (INVERSE_TRANSPOSE_NV, matrix.inverse().transpose()),
    ];
    for mode in [MODELVIEW, PROJECTION, TEXTURE, COLOR, MATRIX7_NV] {
        for (transform, expected) in transforms {
            gl.track_matrix_nv(VERTEX_PROGRAM_NV, 8, mode, transform);
            gl.matrix_mode(mode);
            gl.load_matrixf(&matrix.to_cols_array());
            gl.track_matrix_nv(VERTEX_PROGRAM_NV, 8, NONE, IDENTITY_NV);
            gl.load_identity();
            for row in 0..4 {
                let seen = gl.parameter(8 + row as u32);
                assert!(
                    expected.row(row).abs_diff_eq(seen.into(), 1e-5),
                    "{mode:#x} {transform:#x}"
                );
            }
        }
    }
}

#[test]
fn a_draw_sees_each_change_of_a_tracked_matrix() {
    let mut gl = Canvas::new();
    gl.use_nv_program(&showing("c[0]"));
    for mode in [COLOR, MATRIX0_NV, TEXTURE] {
        gl.track_matrix_nv(VERTEX_PROGRAM_NV, 0, mode, IDENTITY_NV);
        gl.matrix_mode(mode);
        for (red, alpha) in [(0.25, 0.5), (0.75, 1.0)] {
            gl.load_identity();
            gl.translated(alpha, 0.0, 0.0);
            gl.scaled(red, 1.0, 1.0);
            gl.fill();
            // The colour matrix would apply to the pixel that is read.
            gl.load_identity();
            assert_color(gl.centre(), [red, 0.0, 0.0, alpha]);
        }
    }
}

#[test]
fn each_attribute_comes_from_a_command_a_list_an_array_or_a_map() {
    let mut gl = Canvas::new();
    let (positions, bytes) = (
        gl.heap.put(&SQUARE),
        gl.heap.put(&[[51u8, 102, 153, 204]; 4]),
    );
    gl.vertex_attrib_pointer_nv(0, 2, FLOAT, 0, positions);
    gl.enable_client_state(VERTEX_ATTRIB_ARRAY0_NV);
    let corners = [0, 3, 1, 2].map(|i| [SQUARE[i][0], SQUARE[i][1], 0.0, 1.0]);
    gl.map2f(
        MAP2_VERTEX_ATTRIB0_4_NV,
        0.0,
        1.0,
        8,
        2,
        0.0,
        1.0,
        4,
        2,
        corners.as_flattened(),
    );
    gl.enable(MAP2_VERTEX_ATTRIB0_4_NV);

    for index in 1..16 {
        gl.use_nv_program(&showing(&format!("v[{index}]")));
        gl.vertex_attrib4f_nv(index, 0.1, 0.3, 0.5, 0.7);
        gl.fill();
        assert_color(gl.centre(), [0.1, 0.3, 0.5, 0.7]);

        gl.new_list(1, COMPILE);
        gl.begin(QUADS);
        for [x, y] in SQUARE.repeat(3) {
            gl.vertex_attrib4d_nv(index, 0.9, 0.7, 0.5, 0.3);
            gl.vertex_attrib2f_nv(0, x, y);
        }
        gl.end();
        gl.end_list();
        gl.call_list(1);
        assert_color(gl.centre(), [0.9, 0.7, 0.5, 0.3]);

        let map = MAP2_VERTEX_ATTRIB0_4_NV + index;
        gl.map2f(map, 0.0, 1.0, 4, 1, 0.0, 1.0, 4, 1, &[0.8, 0.6, 0.4, 0.2]);
        gl.enable(map);
        gl.eval_mesh2(FILL, 0, 1, 0, 1);
        gl.disable(map);
        assert_color(gl.centre(), [0.8, 0.6, 0.4, 0.2]);

        gl.vertex_attrib_pointer_nv(index, 4, UNSIGNED_BYTE, 0, bytes);
        gl.enable_client_state(VERTEX_ATTRIB_ARRAY0_NV + index);
        gl.new_list(1, COMPILE);
        gl.draw_arrays(QUADS, 0, 4);
        gl.end_list();
        let draws: [fn(&mut Canvas); 2] = [|gl| gl.draw_arrays(QUADS, 0, 4), |gl| gl.call_list(1)];
        for draw in draws {
            gl.wipe();
            draw(&mut gl);
            assert_eq!(gl.centre(), [51, 102, 153, 204], "attribute {index}");
        }
        gl.disable_client_state(VERTEX_ATTRIB_ARRAY0_NV + index);
    }
}

#[test]
fn an_attribute_array_overrides_its_alias_only_for_a_program() {
    let mut gl = Canvas::new();
    let [red, green] = [RED_PIXEL, GREEN_PIXEL].map(|color| gl.heap.put(&[color; 4]));
    let positions = gl.heap.put(&SQUARE);
    gl.vertex_pointer(2, FLOAT, 0, positions);
    gl.color_pointer(4, UNSIGNED_BYTE, 0, red);
    gl.vertex_attrib_pointer_nv(3, 4, UNSIGNED_BYTE, 0, green);
    for array in [VERTEX_ARRAY, COLOR_ARRAY, VERTEX_ATTRIB_ARRAY3_NV] {
        gl.enable_client_state(array);
    }
    let draw = |gl: &mut Canvas| {
        gl.draw_arrays(QUADS, 0, 4);
        gl.centre()
    };
    assert_eq!(draw(&mut gl), RED_PIXEL);
    gl.use_nv_program(&showing("v[COL0]"));
    assert_eq!(draw(&mut gl), GREEN_PIXEL);

    gl.push_client_attrib(CLIENT_VERTEX_ARRAY_BIT);
    gl.disable_client_state(VERTEX_ATTRIB_ARRAY3_NV);
    assert_eq!(draw(&mut gl), RED_PIXEL);
    gl.enable_vertex_attrib_array(3);
    assert_eq!(draw(&mut gl), GREEN_PIXEL);
    gl.pop_client_attrib();
    assert_eq!(gl.is_enabled(VERTEX_ATTRIB_ARRAY3_NV), 1);
    gl.disable_vertex_attrib_array(3);
    assert_eq!(draw(&mut gl), RED_PIXEL);
}

#[test]
fn several_attributes_are_set_before_the_position() {
    let mut gl = Canvas::new();
    gl.begin(QUADS);
    for [x, y] in SQUARE {
        gl.color3f(1.0, 0.0, 0.0);
        let values = [[x, y, 0.0], [1.0; 3], [1.0; 3], [0.0, 0.0, 1.0]];
        gl.vertex_attribs3fv_nv(0, 4, values.as_flattened());
    }
    gl.end();
    assert_eq!(gl.centre(), BLUE_PIXEL);
    let mut normal = [0.0; 3];
    gl.get_floatv(CURRENT_NORMAL, &mut normal);
    assert_eq!(normal, [1.0; 3]);
}

#[test]
fn a_program_has_no_clip_planes_and_no_fog_unless_it_writes_a_coordinate() {
    let mut gl = Canvas::new();
    gl.clip_plane(CLIP_PLANE0, &[0.0, 0.0, 0.0, -1.0]);
    gl.enable(CLIP_PLANE0);
    gl.fogi(FOG_MODE, LINEAR as i32);
    gl.fogf(FOG_START, -1.0);
    gl.enable(FOG);
    gl.fill();
    assert_eq!(gl.centre(), CLEAR);

    gl.use_nv_program(&showing("v[COL0]"));
    gl.fill();
    assert_eq!(gl.centre(), WHITE);
    gl.use_nv_program(&showing("v[COL0]; MOV o[FOGC].x, R0"));
    gl.fill();
    assert_color(gl.centre(), [0.5, 0.5, 0.5, 1.0]);

    gl.raster_pos2f(0.5, 0.0);
    let mut position = [0.0; 4];
    gl.get_floatv(CURRENT_RASTER_POSITION, &mut position);
    assert_eq!(position, [24.0, 16.0, 0.5, 1.0]);
}

#[test]
fn a_position_invariant_program_is_skinned() {
    let mut gl = Canvas::new();
    gl.use_pixel_coordinates();
    gl.matrix_mode(MODELVIEW1_EXT);
    gl.translatef(16.0, 8.0, 0.0);
    gl.enable(VERTEX_WEIGHTING_EXT);
    gl.use_nv_program("!!VP1.1 OPTION NV_position_invariant; MOV o[COL0], v[WGHT].x; END");
    gl.vertex_attrib1f_nv(1, 0.75);
    gl.primitive(POINTS, &[[2.5, 2.5]]);
    assert_eq!(gl.drawn(), [[6, 4]]);
    assert_color(gl.pixel(6, 4), [0.75; 4]);
}

#[test]
fn many_parameters_of_an_arb_program_are_set_at_once() {
    let mut gl = Canvas::new();
    let text = "!!ARBfp1.0 MUL result.color, program.env[3], program.local[1023]; END";
    gl.program_string_arb(
        FRAGMENT_PROGRAM_ARB,
        PROGRAM_FORMAT_ASCII_ARB,
        text.len() as i32,
        text.as_bytes(),
    );
    gl.enable(FRAGMENT_PROGRAM_ARB);
    let values = [[0.5; 4], [0.2, 0.4, 0.6, 1.0]];
    gl.program_env_parameters4fv_ext(FRAGMENT_PROGRAM_ARB, 3, 2, values.as_flattened());
    gl.program_local_parameters4fv_ext(FRAGMENT_PROGRAM_ARB, 1022, 2, values.as_flattened());
    for (first, count) in [(1023, 2), (0, -1), (u32::MAX, 2)] {
        gl.program_local_parameters4fv_ext(
            FRAGMENT_PROGRAM_ARB,
            first,
            count,
            values.as_flattened(),
        );
        gl.raised(INVALID_VALUE);
    }
    gl.program_env_parameters4fv_ext(FRAGMENT_PROGRAM_ARB, 3, 0, &[0.0; 4]);
    gl.fill();
    assert_color(gl.centre(), [0.1, 0.2, 0.3, 0.5]);
}
