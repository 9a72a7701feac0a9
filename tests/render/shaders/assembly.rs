//! ARB_vertex_program and ARB_fragment_program.

use rigl::gl;

use crate::harness::{BLUE, Canvas, GREEN, RED, assert_color};

impl Canvas {
    /// Loads and enables the bound program of the target that the header names.
    pub(super) fn assemble(&mut self, text: &str) {
        let target = if text.starts_with("!!ARBvp") {
            gl::VERTEX_PROGRAM_ARB
        } else {
            gl::FRAGMENT_PROGRAM_ARB
        };
        self.program_string_arb(
            target,
            gl::PROGRAM_FORMAT_ASCII_ARB,
            text.len() as i32,
            text.as_bytes(),
        );
        self.enable(target);
    }
}

#[test]
fn instructions_compute_what_the_extensions_define() {
    let mut gl = Canvas::new();
    let fragment = [
        ("LIT t, {0.5, 0.5, 9, 2};", [1.0, 0.5, 0.25, 1.0]),
        ("LIT t, {0.5, 0, 9, 0};", [1.0, 0.5, 1.0, 1.0]),
        (
            "DST t, {9, 0.5, 0.3, 9}, {9, 0.4, 9, 0.7};",
            [1.0, 0.2, 0.3, 0.7],
        ),
        (
            "XPD t.xyz, {0.5, 0, 0}, {0, 0.8, -0.2}; DPH t.w, {0.1, 0.2, 0, 9}, {1, 1, 1, 0.5};",
            [0.0, 0.1, 0.4, 0.8],
        ),
        (
            "CMP t, {-1, 0, 1, -0.1}, 0.2, 0.6; LRP t.a, 0.25, 1, t;",
            [0.2, 0.6, 0.6, 0.4],
        ),
        (
            "SWZ t, {0.1, -0.2, 0.3, 0.4}, -y, 1, 0, x; RSQ t.z, {-16}.x;",
            [0.2, 1.0, 0.25, 0.1],
        ),
        (
            "ADD_SAT t, {2, -2, 0.25, 0}, 0.25; MUL t, t.wzyx, 0.5; COS t.z, {0}.x;",
            [0.125, 0.25, 1.0, 0.5],
        ),
        (
            "FRC t, -0.25; SGE t.xy, {1, 0}, 1; POW t.z, {0.5}.x, {3}.x;",
            [1.0, 0.0, 0.125, 0.75],
        ),
    ];
    for (body, expected) in fragment {
        gl.assemble(&format!(
            "!!ARBfp1.0 TEMP t; {body} MOV result.color, t; END"
        ));
        gl.fill();
        assert_color(gl.centre(), expected);
    }
    gl.disable(gl::FRAGMENT_PROGRAM_ARB);
    for (body, expected) in [
        ("EXP t, {-1.5}.x;", [0.25, 0.5, 0.3536, 1.0]),
        ("LOG t, {-6}.x; MUL t, t, 0.25;", [0.5, 0.375, 0.6462, 0.25]),
        (
            "ADDRESS a; PARAM p[] = {0.1, 0.2, 0.3}; ARL a.x, {-0.5}.x; MOV t, p[a.x + 2];",
            [0.2; 4],
        ),
    ] {
        gl.assemble(&format!(
            "!!ARBvp1.0 OPTION ARB_position_invariant; TEMP t; {body} MOV result.color, t; END"
        ));
        gl.fill();
        assert_color(gl.centre(), expected);
    }
}

#[test]
fn locals_belong_to_a_program_and_the_environment_to_a_target() {
    let (mut gl, target) = (Canvas::new(), gl::FRAGMENT_PROGRAM_ARB);
    for (name, local) in [(1, [1.0, 0.0, 0.0, 0.0]), (2, [0.0, 1.0, 0.0, 0.0])] {
        gl.bind_program_arb(target, name);
        gl.assemble("!!ARBfp1.0 ADD result.color, program.local[1023], program.env[5]; END");
        gl.program_local_parameter4fv_arb(target, 1023, &local);
    }
    gl.program_env_parameter4f_arb(target, 5, 0.0, 0.0, 0.0, 1.0);
    gl.program_env_parameter4f_arb(gl::VERTEX_PROGRAM_ARB, 5, 1.0, 1.0, 1.0, 1.0);
    gl.rectf(-1.0, -1.0, 0.0, 1.0);
    gl.bind_program_arb(target, 1);
    gl.rectf(0.0, -1.0, 1.0, 0.0);
    gl.program_local_parameter4f_arb(target, 1023, 0.0, 0.0, 1.0, 0.0);
    gl.rectf(0.0, 0.0, 1.0, 1.0);
    assert_eq!(
        [gl.pixel(0, 0), gl.pixel(31, 0), gl.pixel(31, 31)],
        [GREEN, RED, BLUE]
    );

    gl.program_env_parameter4f_arb(target, 1024, 0.0, 0.0, 0.0, 0.0);
    gl.raised(gl::INVALID_VALUE);
    gl.bind_program_arb(gl::VERTEX_PROGRAM_ARB, 1);
    gl.raised(gl::INVALID_OPERATION);
}

#[test]
fn a_bad_program_is_reported_and_changes_nothing() {
    let (mut gl, mut position) = (Canvas::new(), 0);
    gl.assemble("!!ARBfp1.0 oops");
    gl.raised(gl::INVALID_OPERATION);
    gl.get_integerv(gl::PROGRAM_ERROR_POSITION_ARB, &mut position);
    assert_eq!(position, 11);
    assert!(
        gl.get_string(gl::PROGRAM_ERROR_STRING_ARB)
            .unwrap()
            .to_string_lossy()
            .contains("`oops`")
    );
    gl.fill();
    gl.raised(gl::INVALID_OPERATION);

    gl.assemble("!!ARBfp1.0 MOV result.color, {0, 1, 0}; END");
    gl.assemble("!!ARBfp1.0 MOV result.color, {1, 0, 0};");
    gl.raised(gl::INVALID_OPERATION);
    gl.fill();
    assert_eq!(gl.centre(), GREEN);
}

#[test]
fn a_fragment_program_samples_its_unit_and_applies_its_fog() {
    let mut gl = Canvas::new();
    gl.solid_texture(9, RED);
    gl.assemble("!!ARBfp1.0 OPTION ARB_fog_linear; TEX result.color, 0.5, texture[9], 2D; END");
    gl.fogfv(gl::FOG_COLOR, &[0.0, 0.0, 1.0, 0.0]);
    gl.translatef(0.0, 0.0, -0.25);
    gl.fill();
    assert_color(gl.centre(), [0.75, 0.0, 0.25, 1.0]);
}
