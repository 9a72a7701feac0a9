//! The formats that ES's extensions add.

use bytemuck::{cast_slice, cast_slice_mut};
use rigl::{
    Address, Api, SurfaceFormat,
    gl::{self, TEXTURE_2D},
};

use crate::{
    harness::{Canvas, GREEN, Rgba, SIZE, assert_color},
    shaders::PLAIN_VERTEX,
};

/// A strict ES 2.0 context whose program fills the canvas with a lookup at `at`.
fn sampling_canvas(head: &str, lookup: &str) -> Canvas {
    let mut gl = Canvas::with(Api::Gles2, SurfaceFormat::default(), |it| it.strict(true));
    let fragment =
        format!("{head}\nuniform highp vec3 at; void main() {{ gl_FragColor = {lookup}; }}");
    gl.program(PLAIN_VERTEX, &fragment);
    gl
}

fn flat_canvas() -> Canvas {
    let mut gl = sampling_canvas("uniform sampler2D image;", "texture2D(image, at.xy)");
    gl.es_texture(TEXTURE_2D, 1);
    gl
}

impl Canvas {
    fn es_texture(&mut self, target: u32, name: u32) {
        self.bind_texture(target, name);
        self.filters(target, gl::NEAREST, gl::NEAREST);
    }

    fn es_texel(&mut self, internal_format: u32, format: u32, element: u32, bytes: &[u8]) {
        self.tex_image_2d(
            TEXTURE_2D,
            0,
            internal_format as i32,
            1,
            1,
            0,
            format,
            element,
            bytes,
        );
    }

    fn es_sample(&mut self, at: [f32; 3]) -> Rgba {
        let program = self.query_integer(gl::CURRENT_PROGRAM) as u32;
        let location = self.location(program, "at");
        self.uniform3fv(location, 1, &at);
        self.cover();
        self.centre()
    }
}

#[test]
fn the_type_of_the_data_decides_how_a_texture_is_stored() {
    let mut gl = flat_canvas();
    let texels: [(u32, u32, &[u8], _); 6] = [
        (gl::RG, gl::UNSIGNED_BYTE, &[51, 102], [0.2, 0.4, 0.0, 1.0]),
        (
            gl::RED,
            gl::FLOAT,
            &0.75_f32.to_ne_bytes(),
            [0.75, 0.0, 0.0, 1.0],
        ),
        (
            gl::LUMINANCE,
            gl::HALF_FLOAT_OES,
            &0x3400_u16.to_ne_bytes(),
            [0.25, 0.25, 0.25, 1.0],
        ),
        (
            gl::DEPTH_COMPONENT,
            gl::UNSIGNED_SHORT,
            &0x3333_u16.to_ne_bytes(),
            [0.2, 0.2, 0.2, 1.0],
        ),
        (
            gl::DEPTH_STENCIL,
            gl::UNSIGNED_INT_24_8,
            &0x6666_66FF_u32.to_ne_bytes(),
            [0.4, 0.4, 0.4, 1.0],
        ),
        (
            gl::BGRA,
            gl::UNSIGNED_BYTE,
            &[51, 0, 255, 102],
            [1.0, 0.0, 0.2, 0.4],
        ),
    ];
    for (format, element, bytes, expected) in texels {
        gl.es_texel(format, format, element, bytes);
        assert_color(gl.es_sample([0.0; 3]), expected);
    }
    gl.es_texel(gl::RGB565, gl::RGB, gl::UNSIGNED_BYTE, &GREEN);
    assert_eq!(gl.es_sample([0.0; 3]), GREEN);
    gl.es_texel(gl::RGBA, gl::RGBA, gl::UNSIGNED_SHORT, &[0; 8]);
    gl.raised(gl::INVALID_OPERATION);
    gl.es_texel(
        gl::DEPTH_COMPONENT,
        gl::DEPTH_COMPONENT,
        gl::UNSIGNED_BYTE,
        &[0],
    );
    gl.raised(gl::INVALID_OPERATION);
    let (face, depth) = (gl::TEXTURE_CUBE_MAP_POSITIVE_X, gl::DEPTH_COMPONENT);
    gl.tex_image_2d(
        face,
        0,
        depth as i32,
        1,
        1,
        0,
        depth,
        gl::UNSIGNED_INT,
        &[0; 4],
    );
    gl.raised(gl::INVALID_OPERATION);
}

#[test]
fn floats_are_filtered_and_drawn_without_clamping() {
    let mut gl = flat_canvas();
    gl.filters(TEXTURE_2D, gl::LINEAR, gl::LINEAR);
    let texels = [0x4400_u16, 0xC000, 0, 0x3C00, 0x4800, 0, 0, 0x3C00];
    gl.tex_image_2d(
        TEXTURE_2D,
        0,
        gl::RGBA as i32,
        2,
        1,
        0,
        gl::RGBA,
        gl::HALF_FLOAT_OES,
        cast_slice::<_, u8>(&texels),
    );
    gl.draw_to_format(gl::RGBA16F_ARB);
    gl.es_sample([0.5; 3]);
    assert_eq!(
        gl.query_integer(gl::IMPLEMENTATION_COLOR_READ_TYPE) as u32,
        gl::FLOAT
    );
    assert_eq!(gl.float_pixel(), [6.0, -1.0, 0.0, 1.0]);
    gl.renderbuffer_storage(gl::RENDERBUFFER, gl::RGBA32F_ARB, 1, 1);
    gl.raised(gl::INVALID_ENUM);
}

#[test]
fn depth_that_is_drawn_to_a_texture_can_be_sampled() {
    let mut gl = flat_canvas();
    let depth = gl::DEPTH_COMPONENT;
    gl.tex_image_2d(
        TEXTURE_2D,
        0,
        depth as i32,
        SIZE,
        SIZE,
        0,
        depth,
        gl::UNSIGNED_INT,
        Address::NULL,
    );
    gl.bind_framebuffer(gl::FRAMEBUFFER, 1);
    gl.framebuffer_texture_2d(gl::FRAMEBUFFER, gl::DEPTH_ATTACHMENT, TEXTURE_2D, 1, 0);
    gl.clear_depthf(0.6);
    gl.clear(gl::DEPTH_BUFFER_BIT);
    gl.bind_framebuffer(gl::FRAMEBUFFER, 0);
    assert_color(gl.es_sample([0.5; 3]), [0.6, 0.6, 0.6, 1.0]);
    gl.generate_mipmap(TEXTURE_2D);
    gl.raised(gl::INVALID_OPERATION);
}

#[test]
fn atc_blocks_are_decoded() {
    // Red to blue, with the four codes in the first row.
    let even = [0x00, 0x7C, 0x1F, 0x00, 0xE4, 0, 0, 0];
    let even_points = [[255, 0, 0], [159, 0, 95], [95, 0, 159], [0, 0, 255]];
    // Magenta and cyan, with the bit that gives black and the first less a quarter of the second.
    let with_black = [0x1F, 0xFC, 0xFF, 0x07, 0xE4, 0, 0, 0];
    let black_points = [[0, 0, 0], [255, 0, 192], [255, 0, 255], [0, 255, 255]];
    let images: [(u32, &[&[u8]], _, _); 3] = [
        (gl::ATC_RGB_AMD, &[&even], even_points, [255; 4]),
        (
            gl::ATC_RGBA_EXPLICIT_ALPHA_AMD,
            &[&[0x10, 0xF8, 0, 0, 0, 0, 0, 0], &with_black],
            black_points,
            [0, 17, 136, 255],
        ),
        (
            gl::ATC_RGBA_INTERPOLATED_ALPHA_AMD,
            &[&[210, 0, 0x88, 0x06, 0, 0, 0, 0], &even],
            even_points,
            [210, 0, 180, 150],
        ),
    ];
    let mut gl = flat_canvas();
    for (format, halves, colors, alphas) in images {
        let data = halves.concat();
        gl.compressed_tex_image_2d(TEXTURE_2D, 0, format, 4, 4, 0, data.len() as i32, &data[..]);
        for (x, ([red, green, blue], alpha)) in colors.into_iter().zip(alphas).enumerate() {
            assert_eq!(
                gl.es_sample([x as f32 / 4.0 + 0.1, 0.1, 0.0]),
                [red, green, blue, alpha]
            );
        }
    }
    gl.compressed_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 4, 4, gl::ATC_RGB_AMD, 8, &even);
    gl.raised(gl::INVALID_OPERATION);

    gl.es_texture(TEXTURE_2D, 2);
    gl.tex_storage_2d(TEXTURE_2D, 1, gl::ATC_RGB_AMD, 4, 4);
    gl.compressed_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 4, 4, gl::ATC_RGB_AMD, 8, &even);
    assert_eq!(gl.es_sample([0.0; 3]), [255, 0, 0, 255]);
}

#[test]
fn both_versions_read_bgra() {
    for api in [Api::Gles1, Api::Gles2] {
        let mut gl = Canvas::with(api, SurfaceFormat::default(), |it| it.strict(true));
        gl.clear_to([0x11, 0x22, 0x33, 0xFF]);
        let mut short = [0_u16];
        gl.read_pixels(
            0,
            0,
            1,
            1,
            gl::BGRA,
            gl::UNSIGNED_SHORT_4_4_4_4_REV,
            cast_slice_mut::<_, u8>(&mut short),
        );
        assert_eq!(short, [0xF123]);
    }
}

#[test]
fn volumes_are_sampled_and_drawn_to() {
    let head = "#extension GL_OES_texture_3D : require\nuniform lowp sampler3D image;";
    let mut gl = sampling_canvas(head, "texture3D(image, at)");
    gl.es_texture(gl::TEXTURE_3D, 1);
    gl.tex_image_3d(
        gl::TEXTURE_3D,
        0,
        gl::RGBA as i32,
        1,
        1,
        2,
        0,
        gl::RGBA,
        gl::UNSIGNED_BYTE,
        [GREEN; 2].as_flattened(),
    );
    gl.bind_framebuffer(gl::FRAMEBUFFER, 1);
    gl.framebuffer_texture_3d(
        gl::FRAMEBUFFER,
        gl::COLOR_ATTACHMENT0,
        gl::TEXTURE_3D,
        1,
        0,
        1,
    );
    gl.clear_to([1, 2, 3, 4]);
    gl.bind_framebuffer(gl::FRAMEBUFFER, 0);
    assert_eq!(
        [0.25, 0.75].map(|r| gl.es_sample([0.5, 0.5, r])),
        [GREEN, [1, 2, 3, 4]]
    );
}

#[test]
fn a_surface_takes_one_draw_buffer() {
    let mut gl = flat_canvas();
    for (count, error) in [
        (0, gl::INVALID_OPERATION),
        (2, gl::INVALID_OPERATION),
        (1, gl::NO_ERROR),
    ] {
        gl.draw_buffers(count, &[gl::BACK, gl::NONE]);
        gl.raised(error);
    }
}
