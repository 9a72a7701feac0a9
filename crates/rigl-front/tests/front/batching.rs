//! How many draws reach the back end, and when buffers are copied to it.

use rigl_front::{Address, gl};

use crate::harness::{Gl, HEAP};

#[test]
fn matrices_colours_materials_and_vertex_sources_do_not_end_a_batch() {
    let gl = &mut Gl::new();
    [gl::LIGHTING, gl::LIGHT0]
        .into_iter()
        .for_each(|it| gl.enable(it));
    gl.interleaved_arrays(gl::N3F_V3F, 0, HEAP);
    gl.new_list(1, gl::COMPILE);
    gl.triangle();
    gl.end_list();
    for i in 0..20 {
        gl.translatef(0.01, 0.0, 0.0);
        gl.triangle();
        gl.materialfv(gl::FRONT, gl::DIFFUSE, &[i as f32; 4]);
        gl.draw_arrays(gl::TRIANGLE_STRIP, 0, 4);
        gl.color3f(i as f32, 0.0, 0.0);
        gl.call_list(1);
    }
    assert_eq!(gl.notes().draws, [20 * 12]);
}

#[test]
fn a_large_draw_bypasses_the_batch() {
    let gl = &mut Gl::new();
    gl.bind_buffer(gl::ARRAY_BUFFER, 1);
    gl.buffer_data(gl::ARRAY_BUFFER, 300 * 8, Address::NULL, gl::STATIC_DRAW);
    gl.interleaved_arrays(gl::V2F, 0, Address::NULL);
    for count in [3, 3, 300, 3, 3] {
        gl.draw_arrays(gl::TRIANGLES, 0, count);
    }
    assert_eq!(gl.notes().draws, [6, 300, 6]);
}

#[test]
fn a_large_draw_that_needs_converting_merges_only_with_those_of_the_same_modelview() {
    let gl = &mut Gl::new();
    gl.vertex_pointer(2, gl::SHORT, 0, HEAP);
    gl.enable_client_state(gl::VERTEX_ARRAY);
    for counts in [&[3][..], &[3], &[300, 3, 300], &[300], &[3], &[3]] {
        gl.translatef(0.01, 0.0, 0.0);
        counts
            .iter()
            .for_each(|&count| gl.draw_arrays(gl::TRIANGLES, 0, count));
    }
    assert_eq!(gl.notes().draws, [6, 603, 300, 6]);
}

#[test]
fn a_change_of_texture_does_not_end_a_batch() {
    let gl = &mut Gl::new();
    gl.enable(gl::TEXTURE_2D);
    for name in [1, 2] {
        gl.bind_texture(gl::TEXTURE_2D, name);
        gl.tex_image_2d(
            gl::TEXTURE_2D,
            0,
            4,
            1,
            1,
            0,
            gl::RGBA,
            gl::UNSIGNED_BYTE,
            &[0_u8; 4],
        );
        // The first draw with a texture uploads it.
        gl.triangle();
    }
    for name in [1, 1, 2, 1] {
        gl.bind_texture(gl::TEXTURE_2D, name);
        gl.triangle();
    }
    let notes = gl.notes();
    assert_eq!(notes.draws, [3, 15]);
    let starts: Vec<_> = notes.parts.iter().map(|part| part.first).collect();
    assert_eq!(starts, [0, 3, 9, 12]);
}

#[test]
fn a_patch_to_a_large_buffer_uploads_only_itself() {
    let gl = &mut Gl::new();
    let bytes = vec![0; 30_000 * 8];
    gl.bind_buffer(gl::ARRAY_BUFFER, 1);
    gl.buffer_data(
        gl::ARRAY_BUFFER,
        bytes.len() as isize,
        &bytes,
        gl::STATIC_DRAW,
    );
    gl.interleaved_arrays(gl::V2F, 0, Address::NULL);
    for frame in 0..4 {
        (0..2).for_each(|_| gl.draw_arrays(gl::TRIANGLES, 0, 30_000));
        gl.buffer_sub_data(gl::ARRAY_BUFFER, 800 * frame, 80, &bytes);
    }
    let notes = gl.notes();
    assert_eq!(
        (notes.buffers_created, notes.buffer_writes),
        (1, vec![80; 3])
    );
}

#[test]
fn only_a_real_change_of_state_ends_a_batch() {
    let gl = &mut Gl::new();
    for blended in [false, false, true, true, true] {
        gl.push_attrib(gl::ALL_ATTRIB_BITS);
        if blended {
            gl.enable(gl::BLEND);
        }
        gl.triangle();
        gl.pop_attrib();
    }
    assert_eq!(gl.notes().draws, [6, 9]);
}

#[test]
fn a_static_buffer_is_copied_once_and_a_streamed_one_never() {
    let gl = &mut Gl::new();
    let bytes = vec![0; 300 * 8];
    for (name, rewrites, expected_copies) in [(1, false, 1), (2, true, 2)] {
        gl.bind_buffer(gl::ARRAY_BUFFER, name);
        gl.buffer_data(
            gl::ARRAY_BUFFER,
            bytes.len() as isize,
            &bytes,
            gl::STATIC_DRAW,
        );
        gl.interleaved_arrays(gl::V2F, 0, Address::NULL);
        for _ in 0..10 {
            gl.draw_arrays(gl::TRIANGLES, 0, 300);
            if rewrites {
                gl.buffer_sub_data(gl::ARRAY_BUFFER, 0, 8, &bytes);
            }
        }
        // The second is copied for its first draw, before anything shows that it changes.
        assert_eq!(gl.notes().buffers_created, expected_copies);
    }
}

#[test]
fn a_read_into_a_pixel_buffer_waits_only_when_the_buffer_is_used() {
    let gl = &mut Gl::new();
    gl.bind_buffer(gl::PIXEL_PACK_BUFFER, 1);
    gl.buffer_data(gl::PIXEL_PACK_BUFFER, 16, Address::NULL, gl::STREAM_READ);
    gl.read_pixels(0, 0, 2, 2, gl::BGRA, gl::UNSIGNED_BYTE, Address::NULL);
    gl.triangle();
    assert_eq!(gl.notes().waits, 0);
    for _ in 0..2 {
        gl.get_buffer_sub_data(gl::PIXEL_PACK_BUFFER, 0, 16, &mut [0_u8; 16]);
        assert_eq!(gl.notes().waits, 1);
    }
}

#[test]
fn no_query_waits_for_the_device() {
    let gl = &mut Gl::new();
    gl.triangle();
    let asks_the_device = |pname| matches!(pname, gl::TIMESTAMP | gl::OCCLUSION_TEST_RESULT_HP);
    let answered = (0..0x9400)
        .filter(|&pname| !asks_the_device(pname))
        .filter(|&pname| {
            gl.floats::<32>(pname);
            gl.get_error() == gl::NO_ERROR
        });
    assert!(answered.count() > 400);
    assert_eq!(gl.notes().waits, 0);
}

#[test]
fn pixels_that_go_through_a_buffer_to_a_texture_or_the_window_wait_only_the_first_time() {
    let gl = &mut Gl::new();
    let (format, kind, start) = (gl::BGRA, gl::UNSIGNED_BYTE, Address::NULL);
    gl.bind_buffer(gl::PIXEL_PACK_BUFFER, 1);
    gl.bind_buffer(gl::PIXEL_UNPACK_BUFFER, 1);
    gl.buffer_data(gl::PIXEL_PACK_BUFFER, 16, Address::NULL, gl::STREAM_COPY);
    for frame in 0..30 {
        gl.read_pixels(0, 0, 2, 2, format, kind, start);
        match frame % 3 {
            2 => gl.draw_pixels(2, 2, format, kind, start),
            0 => gl.tex_image_2d(gl::TEXTURE_2D, 0, 4, 2, 2, 0, format, kind, start),
            _ => gl.tex_sub_image_2d(gl::TEXTURE_2D, 0, 0, 0, 2, 2, format, kind, start),
        }
    }
    assert_eq!(gl.notes().waits, 1);
}
