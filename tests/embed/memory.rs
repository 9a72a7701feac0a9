//! Guests of both widths and both byte orders.

use rigl::{Address, Api, SurfaceFormat, gl};

use crate::harness::*;

/// A triangle that covers the surface.
const COVER: [f32; 6] = [-1.0, -1.0, 3.0, -1.0, -1.0, 3.0];

fn each_kind(api: Api, test: impl Fn(&mut Machine, &Ram)) {
    let device = device(1);
    for kind in KINDS {
        let mut machine = Machine::on(&device, api, kind, SurfaceFormat::default());
        let ram = machine.ram.clone();
        machine.enable_client_state(gl::VERTEX_ARRAY);
        test(&mut machine, &ram);
    }
}

fn at(address: Address, offset: u64) -> Address {
    Address(address.0 + offset)
}

#[test]
fn arrays_and_indices_of_every_width_are_read_in_the_guests_order() {
    each_kind(Api::Gl, |gl, ram| {
        let shorts = [0, 0, -1, -1, 3, -1, -1, 3_i16];
        let positions = [
            (gl::SHORT, ram.put(&shorts)),
            (gl::INT, ram.put(&shorts.map(i32::from))),
            (gl::FLOAT, ram.put(&shorts.map(f32::from))),
            (gl::DOUBLE, ram.put(&shorts.map(f64::from))),
        ];
        let indices = [
            (gl::UNSIGNED_BYTE, ram.put(&[1, 2, 3_u8])),
            (gl::UNSIGNED_SHORT, ram.put(&[1, 2, 3_u16])),
            (gl::UNSIGNED_INT, ram.put(&[1, 2, 3_u32])),
        ];
        gl.color_pointer(
            3,
            gl::UNSIGNED_SHORT,
            0,
            ram.put([[0xFFFF, 0x4000, 0x20_u16]; 4].as_flattened()),
        );
        gl.enable_client_state(gl::COLOR_ARRAY);
        for ((kind, vertices), (index_kind, indices)) in
            positions.into_iter().zip(indices.into_iter().cycle())
        {
            gl.vertex_pointer(2, kind, 0, vertices);
            gl.draw_elements(gl::TRIANGLES, 3, index_kind, indices);
            gl.is_filled_with([255, 64, 0, 255]);
        }
        let (counts, pointers) = (ram.put(&[0, 3]), ram.put_pointers(&[indices[1].1; 2]));
        gl.multi_draw_elements(gl::TRIANGLES, counts, gl::UNSIGNED_SHORT, pointers, 2);
        gl.is_filled_with([255, 64, 0, 255]);
    });
}

#[test]
fn buffers_hold_the_guests_bytes_and_lists_keep_their_values() {
    each_kind(Api::Gl, |gl, ram| {
        // Enough for a draw to fetch from the buffers on the device.
        let (vertices, indices) = (COVER.repeat(200), Vec::from_iter(0..600_u16));
        gl.bind_buffer(gl::ARRAY_BUFFER, 1);
        gl.buffer_data(gl::ARRAY_BUFFER, 4800, ram.put(&vertices), gl::STATIC_DRAW);
        gl.bind_buffer(gl::ELEMENT_ARRAY_BUFFER, 2);
        gl.buffer_data(
            gl::ELEMENT_ARRAY_BUFFER,
            1200,
            ram.put(&indices),
            gl::STATIC_DRAW,
        );
        gl.vertex_pointer(2, gl::FLOAT, 0, Address::NULL);
        for count in [3, 600] {
            gl.draw_arrays(gl::TRIANGLES, 0, count);
            gl.is_filled_with(WHITE);
            gl.draw_elements(gl::TRIANGLES, count, gl::UNSIGNED_SHORT, Address::NULL);
            gl.is_filled_with(WHITE);
            gl.new_list(0x102, gl::COMPILE);
            gl.draw_elements(gl::TRIANGLES, count, gl::UNSIGNED_SHORT, Address::NULL);
            gl.end_list();
            gl.call_lists(1, gl::UNSIGNED_SHORT, ram.put(&[0x102_u16]));
            gl.is_filled_with(WHITE);
            gl.call_lists(1, gl::GL_2_BYTES, ram.put(&[1, 2_u8]));
            gl.is_filled_with(WHITE);
        }
    });
}

#[test]
fn parameters_results_and_pointers_are_in_the_guests_order() {
    each_kind(Api::Gl, |gl, ram| {
        let (matrix, out) = (
            Vec::from_iter((1..=16).map(f64::from)),
            ram.put(&[0_u64; 16]),
        );
        gl.load_matrixd(ram.put(&matrix));
        gl.get_floatv(gl::MODELVIEW_MATRIX, out);
        assert_eq!(
            ram.get::<f32>(out, 16),
            Vec::from_iter((1..=16_u8).map(f32::from))
        );
        gl.lightiv(gl::LIGHT0, gl::SPOT_EXPONENT, ram.put(&[7]));
        gl.get_lightfv(gl::LIGHT0, gl::SPOT_EXPONENT, out);
        assert_eq!(ram.get::<f32>(out, 1), [7.0]);
        gl.gen_textures(2, out);
        assert_eq!(ram.get::<u32>(out, 2), [1, 2]);

        let (untouched, array) = (ram.put(&[0xAA_u8; 9]), at(out, 4));
        gl.normal_pointer(gl::FLOAT, 0, array);
        gl.get_pointerv(gl::NORMAL_ARRAY_POINTER, untouched);
        let width = ram.kind.pointer_bytes;
        assert_eq!(
            ram.get::<u8>(untouched, width),
            ram.get::<u8>(ram.put_pointers(&[array]), width)
        );
        assert_eq!(ram.get::<u8>(untouched, 9)[width], 0xAA);

        let shader = gl.create_shader(gl::VERTEX_SHADER);
        let strings = ram.put_pointers(&[ram.put(b"void main()..."), ram.put(b"{}\0")]);
        gl.shader_source(shader, 2, strings, ram.put(&[11, -1]));
        gl.get_shader_source(shader, 64, out, at(out, 8));
        assert_eq!(ram.get::<i32>(out, 1), [13]);
        assert_eq!(ram.get::<u8>(at(out, 8), 14), b"void main(){}\0");
    });
}

#[test]
fn pixels_are_in_the_guests_order_unless_it_asks_for_a_swap() {
    each_kind(Api::Gl, |gl, ram| {
        let out = ram.put(&[0_u32; 4]);
        gl.tex_image_2d(
            gl::TEXTURE_2D,
            0,
            gl::RGB as i32,
            1,
            1,
            0,
            gl::RGB,
            gl::UNSIGNED_SHORT_5_6_5,
            ram.put(&[0xF800_u16]),
        );
        gl.get_tex_image(gl::TEXTURE_2D, 0, gl::RGBA, gl::UNSIGNED_BYTE, out);
        assert_eq!(ram.get::<u8>(out, 4), RED);
        gl.get_tex_image(gl::TEXTURE_2D, 0, gl::RGBA, gl::FLOAT, out);
        assert_eq!(ram.get::<f32>(out, 4), [1.0, 0.0, 0.0, 1.0]);

        gl.pixel_storei(gl::UNPACK_SWAP_BYTES, 1);
        gl.draw_pixels(
            1,
            1,
            gl::RGBA,
            gl::UNSIGNED_INT_8_8_8_8,
            ram.put(&[0x4433_2211_u32]),
        );
        gl.read_pixels(0, 0, 1, 1, gl::RGBA, gl::UNSIGNED_INT_8_8_8_8, out);
        assert_eq!(ram.get::<u32>(out, 1), [0x1122_3344]);

        gl.bind_buffer(gl::PIXEL_UNPACK_BUFFER, 1);
        gl.buffer_data(
            gl::PIXEL_UNPACK_BUFFER,
            4,
            ram.put(&[0.25_f32]),
            gl::STATIC_DRAW,
        );
        gl.pixel_mapfv(gl::PIXEL_MAP_R_TO_R, 1, Address::NULL);
        gl.get_pixel_mapfv(gl::PIXEL_MAP_R_TO_R, out);
        assert_eq!(ram.get::<f32>(out, 1), [0.25]);
    });
}

#[test]
fn fixed_point_arrays_and_palette_entries_are_in_the_guests_order() {
    each_kind(Api::Gles1, |gl, ram| {
        let image = ram.put(&[0x07E0_u16; 16]);
        ram.put(&[0_u8]);
        gl.compressed_tex_image_2d(
            gl::TEXTURE_2D,
            0,
            gl::PALETTE4_R5_G6_B5_OES,
            1,
            1,
            0,
            33,
            image,
        );
        gl.enable(gl::TEXTURE_2D);
        gl.vertex_pointer(
            2,
            gl::FIXED,
            0,
            ram.put(&COVER.map(|it| (it * 65536.0) as i32)),
        );
        gl.draw_arrays(gl::TRIANGLES, 0, 3);
        gl.is_filled_with(GREEN);
    });
}

#[test]
fn a_mapped_buffer_is_a_copy_in_the_guests_heap() {
    each_kind(Api::Gles1, |gl, ram| {
        gl.bind_buffer(gl::ARRAY_BUFFER, 1);
        gl.buffer_data(
            gl::ARRAY_BUFFER,
            24,
            ram.put(&[0.0, 0.0, 3.0, -1.0, -1.0, 3.0_f32]),
            gl::DYNAMIC_DRAW,
        );
        gl.vertex_pointer(2, gl::FLOAT, 0, Address::NULL);
        let (mapped, mut asked) = (
            gl.map_buffer(gl::ARRAY_BUFFER, gl::WRITE_ONLY),
            Address::NULL,
        );
        gl.get_buffer_pointerv(
            gl::ARRAY_BUFFER,
            gl::BUFFER_MAP_POINTER,
            std::slice::from_mut(&mut asked),
        );
        assert_eq!(ram.pages().allocations, [mapped]);
        assert_eq!(asked, mapped);
        rigl::Memory::write(ram, mapped, &ram.bytes_of(&COVER[..2])).unwrap();
        assert_eq!(gl.unmap_buffer(gl::ARRAY_BUFFER), 1);
        gl.draw_arrays(gl::TRIANGLES, 0, 3);
        gl.is_filled_with(WHITE);

        let lost = gl.map_buffer(gl::ARRAY_BUFFER, gl::WRITE_ONLY);
        ram.pages().holes.push(lost.0..lost.0 + 1);
        assert_eq!(gl.unmap_buffer(gl::ARRAY_BUFFER), 0);
        gl.map_buffer(gl::ARRAY_BUFFER, gl::WRITE_ONLY);
        gl.buffer_data(gl::ARRAY_BUFFER, 8, Address::NULL, gl::DYNAMIC_DRAW);
        gl.map_buffer(gl::ARRAY_BUFFER, gl::WRITE_ONLY);
        gl.delete_buffers(1, &[1]);
        assert_eq!(ram.pages().allocations, []);
    });
}

#[test]
fn a_draw_reads_only_the_elements_that_it_names_and_only_then() {
    each_kind(Api::Gles1, |gl, ram| {
        let vertices = ram.put(&[0.0_f32; 2000]);
        let element = |index: u64| at(vertices, 8 * index);
        gl.vertex_pointer(2, gl::FLOAT, 0, vertices);
        for (used, repeats) in [([3, 500, 999_u16], 1), ([10, 11, 20], 8)] {
            for (index, corner) in used.into_iter().zip(COVER.chunks(2)) {
                rigl::Memory::write(ram, element(index.into()), &ram.bytes_of(corner)).unwrap();
            }
            ram.pages().reads.clear();
            let indices = ram.bytes_of(&used.repeat(repeats));
            gl.draw_elements(
                gl::TRIANGLES,
                3 * repeats as i32,
                gl::UNSIGNED_SHORT,
                &indices,
            );
            let mut read: Vec<u64> = ram.pages().reads.iter().cloned().flatten().collect();
            read.sort_unstable();
            read.dedup();
            assert_eq!(
                read,
                Vec::from_iter(
                    used.into_iter()
                        .flat_map(|it| element(it.into()).0..element(it.into()).0 + 8)
                )
            );
            // The draw has not reached the device yet.
            rigl::Memory::write(ram, vertices, &[0; 8000]).unwrap();
            gl.is_filled_with(WHITE);
        }

        let spread = ram.put(&[-1.0, -1.0, 0.0, 0.0, 3.0, -1.0, 0.0, 0.0, -1.0, 3.0_f32]);
        ram.pages().holes.push(spread.0 + 8..spread.0 + 16);
        gl.vertex_pointer(2, gl::FLOAT, 16, spread);
        gl.draw_arrays(gl::TRIANGLES, 0, 3);
        gl.is_filled_with(WHITE);
        assert_eq!(gl.take_fault(), None);
    });
}

#[test]
fn an_unmapped_address_is_reported_and_draws_nothing() {
    each_kind(Api::Gles1, |gl, ram| {
        let (vertices, colors) = (ram.put(&COVER.repeat(2)), ram.put(&[255_u8; 24]));
        ram.pages().holes.push(colors.0 + 23..colors.0 + 24);
        gl.vertex_pointer(2, gl::FLOAT, 0, vertices);
        gl.enable_client_state(gl::COLOR_ARRAY);
        let last = Address(u64::MAX >> (64 - 8 * ram.kind.pointer_bytes));
        for colors in [colors, Address::NULL, last] {
            gl.color_pointer(4, gl::UNSIGNED_BYTE, 0, colors);
            gl.draw_arrays(gl::TRIANGLES, 0, 6);
            assert_eq!(gl.get_error(), gl::INVALID_OPERATION);
            assert_eq!(
                gl.take_fault().map(|it| (it.address, it.is_write)),
                Some((colors, false))
            );
            gl.is_filled_with(CLEAR);
        }
        gl.gen_buffers(6, colors);
        assert_eq!(gl.get_error(), gl::INVALID_OPERATION);
        assert_eq!(
            gl.take_fault().map(|it| (it.length, it.is_write)),
            Some((24, true))
        );
        gl.gen_buffers(1, colors);
        assert_eq!(
            ram.get::<u32>(colors, 1),
            [1],
            "the failed call has reserved no name"
        );
    });
}

#[test]
fn what_lies_past_a_buffer_is_zeros() {
    each_kind(Api::Gl, |gl, ram| {
        gl.vertex_pointer(2, gl::FLOAT, 0, ram.put(&COVER.repeat(200)));
        for name in [2, 1, 3] {
            gl.bind_buffer(gl::ARRAY_BUFFER, name);
            gl.buffer_data(
                gl::ARRAY_BUFFER,
                40,
                ram.put(&[1.0_f32; 10]),
                gl::STATIC_DRAW,
            );
        }
        gl.enable_client_state(gl::COLOR_ARRAY);
        gl.color_pointer(3, gl::FLOAT, 0, Address::NULL);
        gl.draw_arrays(gl::TRIANGLES, 0, 3);
        gl.is_filled_with(WHITE);
        let beyond = [
            (0, 0, 3),
            (0, 32, 0),
            (0, u32::MAX.into(), 0),
            (0, u64::MAX, 0),
            (i32::MAX, 0, 3),
        ];
        for (stride, offset, first) in beyond {
            gl.color_pointer(3, gl::FLOAT, stride, Address(offset));
            for count in [3, 300] {
                gl.draw_arrays(gl::TRIANGLES, first, count);
                gl.is_filled_with([0, 0, 0, 255]);
            }
        }
        gl.bind_buffer(gl::ELEMENT_ARRAY_BUFFER, 1);
        gl.draw_elements(gl::TRIANGLES, 3, gl::UNSIGNED_INT, Address(32));
        gl.is_filled_with(CLEAR);
    });
}
