//! The errors and the queries of NV_vertex_program.

use rigl::{Address, gl::*};

use super::errors::{Case, check};
use crate::harness::Canvas;

const SMALLEST: &str = "!!VP1.0 MOV o[HPOS], v[0]; END";
const STATE_PROGRAM: &str = "!!VSP1.0 MOV c[4], v[0]; END";

fn error_position(gl: &mut Canvas) -> i32 {
    let mut position = 0;
    gl.get_integerv(PROGRAM_ERROR_POSITION_NV, &mut position);
    position
}

#[test]
fn a_faulty_program_gives_its_position_and_changes_nothing() {
    let mut gl = Canvas::new();
    gl.load_program(VERTEX_PROGRAM_NV, 1, SMALLEST);
    let too_long = format!("!!VP1.0 {} END^", "MOV o[HPOS], v[0];".repeat(129));
    // The caret marks the fault. Those that only the whole program shows are at its end.
    for marked in [
        "^!!VP2.0 MOV o[HPOS], v[0]; END",
        "!!VP1.0 ^SUB o[HPOS], v[0], v[0]; END",
        "!!VP1.0 MOV o[HPOS], ^R12; END",
        "!!VP1.0 MOV o[HPOS], c[^96]; END",
        "!!VP1.0 MOV o[HPOS], c[A0.x + ^64]; END",
        "!!VP1.0 ADD o[HPOS], c[0], ^c[1]; END",
        "!!VP1.0 ADD o[HPOS], v[0], ^v[1]; END",
        "!!VP1.0 MOV ^c[0], v[0]; END",
        "!!VP1.0 MOV o[COL0], v[0]; END^",
        "!!VP1.1 OPTION NV_position_invariant; MOV o[^HPOS], v[0]; END",
        &too_long,
    ] {
        gl.load_program(VERTEX_PROGRAM_NV, 1, &marked.replace('^', ""));
        gl.raised(INVALID_OPERATION);
        assert_eq!(
            Some(error_position(&mut gl) as usize),
            marked.find('^'),
            "{marked}"
        );
    }
    let (mut length, mut text) = (0, [0; SMALLEST.len()]);
    gl.get_programiv_nv(1, PROGRAM_LENGTH_NV, &mut length);
    gl.get_program_string_nv(1, PROGRAM_STRING_NV, &mut text);
    assert_eq!(
        (length as usize, &text[..]),
        (SMALLEST.len(), SMALLEST.as_bytes())
    );
    gl.load_program(VERTEX_PROGRAM_NV, 1, SMALLEST);
    assert_eq!(error_position(&mut gl), -1);
}

#[test]
fn each_misuse_raises_the_error_that_the_text_names() {
    let mut gl = Canvas::new();
    gl.load_program(VERTEX_PROGRAM_NV, 1, SMALLEST);
    gl.load_program(VERTEX_STATE_PROGRAM_NV, 2, STATE_PROGRAM);
    gl.track_matrix_nv(VERTEX_PROGRAM_NV, 4, PROJECTION, INVERSE_NV);
    gl.bind_program_nv(VERTEX_PROGRAM_NV, 3);
    assert_eq!([1, 2, 3].map(|name| gl.is_program_nv(name)), [1, 1, 0]);

    let cases: [Case; _] = [
        (INVALID_VALUE, |gl| {
            gl.load_program(VERTEX_PROGRAM_NV, 0, SMALLEST)
        }),
        (INVALID_OPERATION, |gl| {
            gl.load_program(VERTEX_PROGRAM_NV, 2, SMALLEST)
        }),
        (INVALID_OPERATION, |gl| {
            gl.load_program(VERTEX_STATE_PROGRAM_NV, 1, STATE_PROGRAM)
        }),
        (INVALID_OPERATION, |gl| {
            gl.load_program(VERTEX_STATE_PROGRAM_NV, 4, "!!VSP1.0 MOV R0, v[0]; END")
        }),
        (INVALID_ENUM, |gl| {
            gl.load_program(FRAGMENT_PROGRAM_ARB, 4, SMALLEST)
        }),
        (INVALID_OPERATION, |gl| {
            gl.bind_program_nv(VERTEX_PROGRAM_NV, 2)
        }),
        (INVALID_ENUM, |gl| {
            gl.bind_program_nv(VERTEX_STATE_PROGRAM_NV, 2)
        }),
        (INVALID_OPERATION, |gl| {
            gl.execute_program_nv(VERTEX_STATE_PROGRAM_NV, 1, &[0.0; 4])
        }),
        (INVALID_OPERATION, |gl| {
            gl.execute_program_nv(VERTEX_STATE_PROGRAM_NV, 2, &[0.0; 4])
        }),
        (INVALID_OPERATION, |gl| {
            gl.execute_program_nv(VERTEX_STATE_PROGRAM_NV, 9, &[0.0; 4])
        }),
        (INVALID_VALUE, |gl| {
            gl.program_parameter4fv_nv(VERTEX_PROGRAM_NV, 96, &[0.0; 4])
        }),
        (INVALID_VALUE, |gl| {
            gl.program_parameters4fv_nv(VERTEX_PROGRAM_NV, 95, 2, &[1.0; 8])
        }),
        (INVALID_OPERATION, |gl| {
            gl.program_parameter4fv_nv(VERTEX_PROGRAM_NV, 7, &[0.0; 4])
        }),
        (INVALID_VALUE, |gl| {
            gl.track_matrix_nv(VERTEX_PROGRAM_NV, 2, MODELVIEW, IDENTITY_NV)
        }),
        (INVALID_ENUM, |gl| {
            gl.track_matrix_nv(VERTEX_PROGRAM_NV, 0, FOG, IDENTITY_NV)
        }),
        (INVALID_VALUE, |gl| gl.vertex_attrib1f_nv(16, 0.0)),
        (INVALID_VALUE, |gl| {
            gl.vertex_attribs1fv_nv(15, 2, &[0.0; 2])
        }),
        (INVALID_OPERATION, |gl| {
            gl.vertex_attrib_pointer_nv(1, 3, UNSIGNED_BYTE, 0, Address(8))
        }),
        (INVALID_VALUE, |gl| {
            gl.vertex_attrib_pointer_nv(1, 5, FLOAT, 0, Address(8))
        }),
        (INVALID_VALUE, |gl| {
            gl.get_vertex_attribfv_nv(0, CURRENT_ATTRIB_NV, &mut [0.0; 4])
        }),
        (INVALID_OPERATION, |gl| {
            gl.get_programiv_nv(3, PROGRAM_TARGET_NV, &mut 0)
        }),
        (INVALID_VALUE, |gl| {
            _ = gl.are_programs_resident_nv(2, &[1, 3], &mut [0; 2])
        }),
        (INVALID_OPERATION, |gl| {
            gl.enable(VERTEX_PROGRAM_NV);
            gl.fill();
        }),
    ];
    check(&mut gl, &cases);

    let mut values = [0; 4];
    gl.get_integerv(VERTEX_PROGRAM_BINDING_NV, &mut values[0]);
    gl.get_programiv_nv(2, PROGRAM_TARGET_NV, &mut values[1]);
    gl.get_track_matrixiv_nv(VERTEX_PROGRAM_NV, 4, TRACK_MATRIX_NV, &mut values[2]);
    gl.get_track_matrixiv_nv(
        VERTEX_PROGRAM_NV,
        4,
        TRACK_MATRIX_TRANSFORM_NV,
        &mut values[3],
    );
    assert_eq!(
        values.map(|it| it as u32),
        [3, VERTEX_STATE_PROGRAM_NV, PROJECTION, INVERSE_NV]
    );
    assert_eq!(gl.parameter(95), [0.0; 4]);
}
