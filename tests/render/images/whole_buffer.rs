//! Clears, accumulation, and the front and back buffers.

use rigl::{Api, SurfaceFormat, gl};

use crate::harness::{BLUE, CLEAR, Canvas, GREEN, RED, assert_color, block};

#[test]
fn a_clear_heeds_the_scissor_and_the_masks_and_nothing_else() {
    let mut gl = Canvas::new();
    gl.clear_stencil(0x0F);
    gl.wipe();
    for test in [
        gl::SCISSOR_TEST,
        gl::ALPHA_TEST,
        gl::BLEND,
        gl::STENCIL_TEST,
    ] {
        gl.enable(test);
    }
    gl.alpha_func(gl::NEVER, 0.0);
    gl.stencil_func(gl::NEVER, 0, 0);
    gl.blend_func(gl::ZERO, gl::ONE);
    gl.scissor(-5, 2, 7, 3);
    gl.color_mask(0, 1, 0, 1);
    gl.stencil_mask(0x3C);
    gl.depth_mask(0);
    gl.clear_color(1.0, 1.0, 1.0, 1.0);
    gl.clear_depth(0.0);
    gl.clear_stencil(0xF0);
    gl.wipe();
    assert_eq!((gl.drawn(), gl.pixel(0, 2)), (block(0..2, 2..5), GREEN));
    assert_eq!(
        [2, 5].map(|y| gl.depth_and_stencil(0, y)),
        [(0xFF_FFFF, 0x33), (0xFF_FFFF, 0x0F)]
    );
}

#[test]
fn accumulation_computes_each_operation() {
    let mut gl = Canvas::with(
        Api::Gl,
        SurfaceFormat::default().accumulation(true),
        |options| options,
    );
    gl.clear_accum(0.0, 0.5, -0.5, 0.0);
    gl.clear(gl::ACCUM_BUFFER_BIT);
    gl.clear_to([255, 0, 255, 255]);
    gl.accum(gl::ACCUM, 0.8);
    gl.accum(gl::MULT, 0.5);
    gl.accum(gl::ADD, -0.1);
    gl.accum(gl::RETURN, 2.0);
    assert_color(gl.centre(), [0.6, 0.3, 0.1, 0.6]);

    gl.enable(gl::SCISSOR_TEST);
    gl.scissor(1, 1, 1, 1);
    gl.accum(gl::LOAD, 0.5);
    gl.disable(gl::SCISSOR_TEST);
    gl.color_mask(1, 1, 1, 0);
    gl.accum(gl::RETURN, 1.0);
    assert_color(gl.pixel(1, 1), [0.3, 0.15, 0.05, 0.6]);

    let mut plain = Canvas::new();
    plain.accum(gl::LOAD, 1.0);
    plain.raised(gl::INVALID_OPERATION);
}

#[test]
fn front_and_back_are_separate_until_a_swap() {
    let mut gl = Canvas::new();
    let sides = |gl: &mut Canvas| {
        [gl::FRONT, gl::BACK].map(|side| {
            gl.read_buffer(side);
            gl.centre()
        })
    };
    gl.clear_to(RED);
    assert_eq!(sides(&mut gl), [CLEAR, RED]);
    gl.push_attrib(gl::COLOR_BUFFER_BIT);
    gl.draw_buffer(gl::FRONT);
    gl.clear_to(GREEN);
    assert_eq!(sides(&mut gl), [GREEN, RED]);
    gl.swap_buffers().unwrap();
    assert_eq!(sides(&mut gl), [RED, RED]);
    gl.draw_buffer(gl::FRONT_AND_BACK);
    gl.color4ubv(&BLUE);
    gl.fill();
    assert_eq!(sides(&mut gl), [BLUE, BLUE]);
    gl.pop_attrib();
    for absent in [gl::RIGHT, gl::AUX0, gl::COLOR_ATTACHMENT0] {
        gl.draw_buffer(absent);
        gl.raised(gl::INVALID_OPERATION);
    }
    assert_eq!(gl.query_integer(gl::DRAW_BUFFER), gl::BACK as i32);
}
