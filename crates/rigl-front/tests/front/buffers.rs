//! Mapped ranges of buffers, and copies between buffers.

use rigl_front::{Address, gl};

use crate::harness::Gl;

const ARRAY: u32 = gl::ARRAY_BUFFER;

fn with_buffer(bytes: &[u8]) -> Gl {
    let mut gl = Gl::new();
    gl.bind_buffer(ARRAY, 1);
    gl.buffer_data(ARRAY, bytes.len() as isize, bytes, gl::DYNAMIC_DRAW);
    gl
}

fn contents<const N: usize>(gl: &mut Gl, target: u32) -> [u8; N] {
    let mut bytes = [0xFF; N];
    gl.get_buffer_sub_data(target, 0, N as isize, &mut bytes);
    bytes
}

fn mapping(gl: &mut Gl) -> [i32; 3] {
    [
        gl::BUFFER_MAP_OFFSET,
        gl::BUFFER_MAP_LENGTH,
        gl::BUFFER_ACCESS_FLAGS,
    ]
    .map(|pname| {
        let mut value = -1;
        gl.get_buffer_parameteriv(ARRAY, pname, &mut value);
        value
    })
}

#[test]
fn a_range_is_mapped_at_its_offset_and_is_queried_until_it_is_unmapped() {
    let gl = &mut with_buffer(&[0; 16]);
    let start = gl.map_buffer(ARRAY, gl::READ_WRITE);
    assert_eq!(mapping(gl), [0, 16, 3]);
    gl.unmap_buffer(ARRAY);
    let flags = gl::MAP_WRITE_BIT | gl::MAP_FLUSH_EXPLICIT_BIT;
    assert_eq!(gl.map_buffer_range(ARRAY, 4, 8, flags), start.offset(4));
    assert_eq!(mapping(gl), [4, 8, flags as i32]);
    gl.flush_mapped_buffer_range(ARRAY, 4, 4);
    gl.raises(gl::INVALID_VALUE, |gl| {
        gl.flush_mapped_buffer_range(ARRAY, 4, 5)
    });
    assert_eq!(gl.unmap_buffer(ARRAY), 1);
    assert_eq!(mapping(gl), [0; 3]);
}

#[test]
fn a_bad_range_or_access_maps_nothing() {
    let gl = &mut with_buffer(&[0; 16]);
    let (read, write) = (gl::MAP_READ_BIT, gl::MAP_WRITE_BIT);
    for (offset, length, access, error) in [
        (-1, 4, read, gl::INVALID_VALUE),
        (13, 4, read, gl::INVALID_VALUE),
        (0, 4, write | 0x40, gl::INVALID_VALUE),
        (0, 0, write, gl::INVALID_OPERATION),
        (0, 4, 0, gl::INVALID_OPERATION),
        (
            0,
            4,
            read | gl::MAP_UNSYNCHRONIZED_BIT,
            gl::INVALID_OPERATION,
        ),
        (
            0,
            4,
            read | gl::MAP_FLUSH_EXPLICIT_BIT,
            gl::INVALID_OPERATION,
        ),
    ] {
        gl.raises(error, |gl| {
            assert_eq!(
                gl.map_buffer_range(ARRAY, offset, length, access),
                Address::NULL
            );
        });
        assert_eq!(mapping(gl), [0; 3]);
    }
    gl.map_buffer_range(ARRAY, 0, 4, write);
    gl.raises(gl::INVALID_OPERATION, |gl| {
        gl.flush_mapped_buffer_range(ARRAY, 0, 4)
    });
}

#[test]
fn only_the_flushed_part_of_a_mapping_is_uploaded() {
    const VERTICES: i32 = 3000;
    let gl = &mut with_buffer(&[0; 8 * VERTICES as usize]);
    gl.vertex_pointer(2, gl::FLOAT, 0, Address::NULL);
    gl.enable_client_state(gl::VERTEX_ARRAY);
    (0..20).for_each(|_| gl.draw_arrays(gl::TRIANGLES, 0, VERTICES));
    gl.buffer_parameteri_apple(ARRAY, gl::BUFFER_FLUSHING_UNMAP_APPLE, 0);
    gl.map_buffer(ARRAY, gl::WRITE_ONLY);
    gl.flush_mapped_buffer_range_apple(ARRAY, 64, 24);
    gl.unmap_buffer(ARRAY);
    gl.draw_arrays(gl::TRIANGLES, 0, VERTICES);
    assert_eq!(gl.notes().buffer_writes, [24]);
}

#[test]
fn bytes_are_copied_between_buffers_and_within_one() {
    let gl = &mut with_buffer(&[1, 2, 3, 4, 5, 6]);
    gl.bind_buffer(gl::COPY_WRITE_BUFFER, 2);
    gl.buffer_data(gl::COPY_WRITE_BUFFER, 4, &[0_u8; 4], gl::STATIC_COPY);
    gl.copy_buffer_sub_data(ARRAY, gl::COPY_WRITE_BUFFER, 3, 1, 2);
    assert_eq!(contents(gl, gl::COPY_WRITE_BUFFER), [0, 4, 5, 0]);
    gl.copy_buffer_sub_data(ARRAY, ARRAY, 0, 3, 3);
    for (from, to, size) in [(0, 2, 3), (5, 0, 2), (0, 5, 2), (-1, 3, 1)] {
        gl.raises(gl::INVALID_VALUE, |gl| {
            gl.copy_buffer_sub_data(ARRAY, ARRAY, from, to, size)
        });
    }
    assert_eq!(contents(gl, ARRAY), [1, 2, 3, 1, 2, 3]);
}
