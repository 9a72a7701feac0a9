//! Commands, their errors and their queries.

use rigl_state::{gl, limits::MAX_ATTRIB_STACK_DEPTH};

use crate::harness::{get, new_state, scalar};

#[test]
fn a_new_state_has_the_initial_values_of_the_state_tables() {
    let state = new_state();
    let expected = [
        (gl::FOG_DENSITY, 1.0),
        (gl::FOG_MODE, gl::EXP as f32),
        (gl::DEPTH_FUNC, gl::LESS as f32),
        (gl::DITHER, 1.0),
        (gl::LIGHTING, 0.0),
        (gl::LINE_WIDTH, 1.0),
        (gl::MODELVIEW_STACK_DEPTH, 1.0),
        (gl::UNPACK_ALIGNMENT, 4.0),
    ];
    for (pname, value) in expected {
        assert_eq!(get(&state, pname), value, "{pname:#x}");
    }
}

#[test]
fn a_command_that_fails_names_its_error_and_changes_nothing() {
    let mut state = new_state();
    let mut error = |pname, value| state.fog.set(pname, scalar(value)).unwrap_err().code;
    assert_eq!(error(gl::FOG_DENSITY, -1.0), gl::INVALID_VALUE);
    assert_eq!(error(gl::FOG_MODE, gl::NEAREST as f32), gl::INVALID_ENUM);
    assert_eq!(error(gl::LINE_WIDTH, 1.0), gl::INVALID_ENUM);
    assert_eq!(get(&state, gl::FOG_DENSITY), 1.0);
    assert_eq!(get(&state, gl::FOG_MODE), gl::EXP as f32);
}

#[test]
fn the_attribute_stack_restores_only_the_groups_that_were_pushed() {
    let mut state = new_state();
    state.push_attrib(gl::FOG_BIT).unwrap();
    state.fog.set(gl::FOG_END, scalar(9.0)).unwrap();
    state.set_enabled(gl::FOG, true).unwrap();
    state.line.set_width(3.0).unwrap();
    state.pop_attrib().unwrap();
    let values = [gl::FOG_END, gl::FOG, gl::LINE_WIDTH].map(|pname| get(&state, pname));
    assert_eq!(values, [1.0, 0.0, 3.0]);
}

#[test]
fn the_attribute_stack_has_two_ends() {
    let mut state = new_state();
    assert_eq!(state.pop_attrib().unwrap_err().code, gl::STACK_UNDERFLOW);
    (0..MAX_ATTRIB_STACK_DEPTH).for_each(|_| state.push_attrib(0).unwrap());
    assert_eq!(state.push_attrib(0).unwrap_err().code, gl::STACK_OVERFLOW);
}
