//! Program binaries, and several draw buffers in ES.

use rigl::gl;

use super::{PLAIN_VERTEX, es_canvas};
use crate::harness::*;

const FRAGMENT: &str = "uniform lowp vec4 color; void main() { gl_FragColor = color; }";

fn parameter(canvas: &mut Canvas, program: u32, pname: u32) -> i32 {
    let mut value = -1;
    canvas.get_programiv(program, pname, &mut value);
    value
}

/// Loads a binary into a new program, which is then in use if it is linked.
fn load(canvas: &mut Canvas, binary: &[u8]) -> Option<u32> {
    let program = canvas.create_program();
    let format = gl::PROGRAM_BINARY_FORMAT_RIGL;
    canvas.program_binary_oes(program, format, binary, binary.len() as i32);
    let is_linked = parameter(canvas, program, gl::LINK_STATUS) == 1;
    is_linked
        .then(|| canvas.use_program(program))
        .map(|()| program)
}

/// Version 1, put together as `docs/shaders.md` describes it.
fn binary_of_version_1() -> Vec<u8> {
    let number = |number: usize| (number as u32).to_le_bytes().to_vec();
    let string = |text: &str| [number(text.len()), text.into()].concat();
    let body = [
        [1, 0, 2].map(number).concat(),
        [number(0), string(PLAIN_VERTEX), number(1), string(FRAGMENT)].concat(),
        [number(1), string("position"), number(0)].concat(),
    ]
    .concat();
    let step = |crc: u32, _| crc >> 1 ^ if crc & 1 == 1 { 0xEDB8_8320 } else { 0 };
    let crc = !body
        .iter()
        .fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), step));
    [body, crc.to_le_bytes().into()].concat()
}

#[test]
fn a_binary_gives_the_program_again_with_its_initial_uniforms() {
    let canvas = &mut es_canvas();
    let original = canvas.program(PLAIN_VERTEX, FRAGMENT);
    canvas.uniform4f(0, 1.0, 1.0, 1.0, 1.0);
    let capacity = parameter(canvas, original, gl::PROGRAM_BINARY_LENGTH_OES);
    let (mut binary, mut length, mut format) = (vec![0; capacity as usize], -1, 0);
    canvas.get_program_binary_oes(
        original,
        capacity - 1,
        &mut length,
        &mut format,
        &mut binary,
    );
    canvas.raised(gl::INVALID_OPERATION);
    canvas.get_program_binary_oes(original, capacity, &mut length, &mut format, &mut binary);
    assert_eq!((length, format), (capacity, gl::PROGRAM_BINARY_FORMAT_RIGL));

    for binary in [binary, binary_of_version_1()] {
        let program = load(canvas, &binary).unwrap();
        canvas.cover();
        assert_eq!(canvas.centre(), CLEAR);
        let color = canvas.location(program, "color");
        canvas.uniform4f(color, 0.0, 1.0, 0.0, 1.0);
        canvas.cover();
        assert_eq!(canvas.centre(), GREEN);
    }
}

#[test]
fn a_damaged_binary_fails_as_a_link_does() {
    let canvas = &mut es_canvas();
    let good = binary_of_version_1();
    for index in 0..good.len() {
        let mut altered = good.clone();
        altered[index] ^= 1;
        assert_eq!(
            [load(canvas, &altered), load(canvas, &good[..index])],
            [None; 2]
        );
    }
}

#[test]
fn an_es_shader_writes_several_buffers_once_it_enables_the_extension() {
    let canvas = &mut es_canvas();
    let attachments = [gl::COLOR_ATTACHMENT0, gl::COLOR_ATTACHMENT1];
    canvas.draw_buffers(1, &attachments);
    canvas.raised(gl::INVALID_OPERATION);
    canvas.draw_buffers(1, &[gl::BACK]);
    canvas.bind_framebuffer(gl::FRAMEBUFFER, 1);
    for (name, attachment) in (1..).zip(attachments) {
        canvas.bind_renderbuffer(gl::RENDERBUFFER, name);
        canvas.renderbuffer_storage(gl::RENDERBUFFER, gl::RGBA8, SIZE, SIZE);
        canvas.framebuffer_renderbuffer(gl::FRAMEBUFFER, attachment, gl::RENDERBUFFER, name);
    }
    canvas.draw_buffers(1, &attachments[1..]);
    canvas.raised(gl::INVALID_OPERATION);
    canvas.draw_buffers(2, &attachments);
    canvas.program(
        PLAIN_VERTEX,
        "#extension GL_EXT_draw_buffers : require
        void main() { gl_FragData[0] = vec4(1, 0, 0, 1); gl_FragData[1] = vec4(0, 1, 0, 1); }",
    );
    canvas.cover();
    assert_eq!(canvas.centre(), RED);
    canvas.framebuffer_renderbuffer(gl::FRAMEBUFFER, attachments[0], gl::RENDERBUFFER, 2);
    assert_eq!(canvas.centre(), GREEN);
}
