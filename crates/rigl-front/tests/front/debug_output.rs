//! KHR_debug.

use rigl_front::{Address, gl};

use crate::harness::Gl;

/// The type and the text of the oldest logged message.
fn next_message(gl: &mut Gl) -> Option<(u32, String)> {
    let (mut kind, mut length, mut text, null) = (0, 0, [0; 200], Address::NULL);
    let count =
        gl.get_debug_message_log(1, 200, null, &mut kind, null, null, &mut length, &mut text);
    (count == 1).then(|| {
        (
            kind,
            String::from_utf8_lossy(&text[..length as usize - 1]).into(),
        )
    })
}

#[test]
fn an_error_is_logged_with_its_call_and_reason() {
    let gl = &mut Gl::new();
    gl.raises(gl::INVALID_VALUE, |gl| gl.current_palette_matrix_arb(256));
    assert_eq!(next_message(gl), None);
    gl.enable(gl::DEBUG_OUTPUT);
    gl.raises(gl::INVALID_VALUE, |gl| gl.current_palette_matrix_arb(256));
    let text = "glCurrentPaletteMatrixARB: GL_INVALID_VALUE: the index is outside the palette";
    assert_eq!(next_message(gl), Some((gl::DEBUG_TYPE_ERROR, text.into())));
}

#[test]
fn a_group_keeps_its_filters_to_itself() {
    let gl = &mut Gl::new();
    let (source, marker) = (gl::DEBUG_SOURCE_APPLICATION, gl::DEBUG_TYPE_MARKER);
    gl.enable(gl::DEBUG_OUTPUT);
    gl.push_debug_group(source, 0, -1, b"group");
    gl.debug_message_control(source, marker, gl::DONT_CARE, 1, &[7], 0);
    gl.debug_message_insert(source, marker, 7, gl::DEBUG_SEVERITY_HIGH, -1, b"muted");
    gl.pop_debug_group();
    gl.debug_message_insert(
        source,
        marker,
        7,
        gl::DEBUG_SEVERITY_HIGH,
        5,
        b"heard, but cut",
    );
    let expected = [
        (gl::DEBUG_TYPE_PUSH_GROUP, "group"),
        (gl::DEBUG_TYPE_POP_GROUP, "group"),
        (marker, "heard"),
    ];
    assert_eq!(
        Vec::from_iter(std::iter::from_fn(|| next_message(gl))),
        expected.map(|(kind, text)| (kind, text.into()))
    );
    gl.raises(gl::STACK_UNDERFLOW, Gl::pop_debug_group);
}

#[test]
fn a_label_is_cut_to_fit() {
    let gl = &mut Gl::new();
    gl.raises(gl::INVALID_VALUE, |gl| {
        gl.object_label(gl::BUFFER, 1, -1, b"vertices")
    });
    gl.bind_buffer(gl::ARRAY_BUFFER, 1);
    gl.object_label(gl::BUFFER, 1, -1, b"vertices");
    let (mut length, mut text) = (0, [9; 6]);
    gl.get_object_label(gl::BUFFER, 1, 5, &mut length, &mut text);
    assert_eq!((length, &text), (4, b"vert\0\x09"));
}
