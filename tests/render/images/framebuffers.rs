//! Framebuffer objects, renderbuffers and blits.

use bytemuck::cast_slice;
use rigl::gl::{self, COLOR_ATTACHMENT0, FRAMEBUFFER, RENDERBUFFER, TEXTURE_2D};

use crate::harness::{BLUE, CLEAR, Canvas, GREEN, RED, SIZE, WHITE, assert_color};

/// Attaches a new renderbuffer to the bound framebuffer.
fn attach(gl: &mut Canvas, attachment: u32, format: u32, samples: i32) -> u32 {
    let mut name = 0;
    gl.gen_renderbuffers(1, &mut name);
    gl.bind_renderbuffer(RENDERBUFFER, name);
    gl.renderbuffer_storage_multisample(RENDERBUFFER, samples, format, SIZE, SIZE);
    gl.framebuffer_renderbuffer(FRAMEBUFFER, attachment, RENDERBUFFER, name);
    name
}

/// Blits between two framebuffers, and leaves the second bound.
fn blit(
    gl: &mut Canvas,
    names: [u32; 2],
    [a, b, c, d]: [i32; 4],
    [e, f, g, h]: [i32; 4],
    mask: u32,
) {
    gl.bind_framebuffer(gl::READ_FRAMEBUFFER, names[0]);
    gl.bind_framebuffer(gl::DRAW_FRAMEBUFFER, names[1]);
    gl.blit_framebuffer(a, b, c, d, e, f, g, h, mask, gl::NEAREST);
    gl.bind_framebuffer(FRAMEBUFFER, names[1]);
}

const WHOLE: [i32; 4] = [0, 0, SIZE, SIZE];
const DEPTH_STENCIL: u32 = gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT;

#[test]
fn the_status_names_what_is_wrong() {
    let mut gl = Canvas::new();
    gl.bind_framebuffer(FRAMEBUFFER, 1);
    assert_eq!(
        gl.check_framebuffer_status(FRAMEBUFFER),
        gl::FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT
    );
    gl.fill();
    gl.raised(gl::INVALID_FRAMEBUFFER_OPERATION);
    let steps = [
        (
            COLOR_ATTACHMENT0,
            gl::DEPTH_COMPONENT16,
            0,
            gl::FRAMEBUFFER_INCOMPLETE_ATTACHMENT,
        ),
        (COLOR_ATTACHMENT0, gl::RGB5, 0, gl::FRAMEBUFFER_COMPLETE),
        (
            gl::DEPTH_ATTACHMENT,
            gl::DEPTH_COMPONENT16,
            2,
            gl::FRAMEBUFFER_INCOMPLETE_MULTISAMPLE,
        ),
        (
            gl::DEPTH_STENCIL_ATTACHMENT,
            gl::DEPTH24_STENCIL8,
            0,
            gl::FRAMEBUFFER_COMPLETE,
        ),
    ];
    for (attachment, format, samples, status) in steps {
        attach(&mut gl, attachment, format, samples);
        assert_eq!(gl.check_framebuffer_status(FRAMEBUFFER), status);
    }
    let bits = [
        gl::RED_BITS,
        gl::ALPHA_BITS,
        gl::DEPTH_BITS,
        gl::STENCIL_BITS,
    ];
    assert_eq!(bits.map(|pname| gl.query_integer(pname)), [8, 0, 24, 8]);
    gl.delete_renderbuffers(1, &[4]);
    assert_eq!(gl.query_integer(gl::DEPTH_BITS), 0);
    gl.delete_framebuffers(1, &[1]);
    assert_eq!(gl.query_integer(gl::FRAMEBUFFER_BINDING), 0);
}

#[test]
fn an_attached_texture_keeps_what_is_drawn_while_its_chain_grows() {
    let mut gl = Canvas::new();
    let texture = gl.plain_texture(TEXTURE_2D);
    gl.disable(TEXTURE_2D);
    gl.solid_level(0, 2, RED);
    gl.bind_framebuffer(FRAMEBUFFER, 1);
    gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, texture, 0);
    gl.color4ubv(&GREEN);
    gl.fill();
    gl.generate_mipmap(TEXTURE_2D);
    gl.color4ubv(&BLUE);
    gl.fill();
    assert_eq!(
        [0, 1].map(|level| gl.texels(TEXTURE_2D, level)[0]),
        [BLUE, GREEN]
    );

    // One level is made from another.
    gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, texture, 1);
    gl.enable(TEXTURE_2D);
    gl.color4ubv(&WHITE);
    gl.fill();
    assert_eq!(gl.texels(TEXTURE_2D, 1), [BLUE]);
}

#[test]
fn faces_and_slices_can_be_drawn_to_together() {
    let mut gl = Canvas::new();
    let face = gl::TEXTURE_CUBE_MAP_NEGATIVE_Y;
    gl.bind_texture(gl::TEXTURE_CUBE_MAP, 1);
    gl.flat_image(face, 0, gl::RGBA, [1, 1], &[RED]);
    gl.bind_texture(gl::TEXTURE_3D, 2);
    gl.tex_image_3d(
        gl::TEXTURE_3D,
        0,
        3,
        1,
        1,
        2,
        0,
        gl::RGBA,
        gl::UNSIGNED_BYTE,
        &[RED; 2].concat(),
    );
    gl.bind_framebuffer(FRAMEBUFFER, 1);
    gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, face, 1, 0);
    gl.framebuffer_texture_layer(FRAMEBUFFER, gl::COLOR_ATTACHMENT2, 2, 0, 1);
    gl.draw_buffers(2, &[COLOR_ATTACHMENT0; 2]);
    gl.raised(gl::INVALID_OPERATION);
    gl.draw_buffers(3, &[gl::COLOR_ATTACHMENT2, gl::NONE, COLOR_ATTACHMENT0]);
    gl.fill();
    assert_eq!(
        [gl.texels(face, 0), gl.texels(gl::TEXTURE_3D, 0)].concat(),
        [WHITE, RED, WHITE]
    );
}

#[test]
fn separate_depth_and_stencil_keep_their_contents_with_any_partner() {
    let mut gl = Canvas::new();
    gl.bind_framebuffer(FRAMEBUFFER, 1);
    attach(&mut gl, gl::STENCIL_ATTACHMENT, gl::STENCIL_INDEX8, 0);
    gl.clear_stencil(7);
    gl.wipe();
    let depths = [1.0, 0.2].map(|depth| {
        let name = attach(&mut gl, gl::DEPTH_ATTACHMENT, gl::DEPTH_COMPONENT16, 0);
        gl.clear_depth(depth);
        gl.clear(gl::DEPTH_BUFFER_BIT);
        name
    });
    assert_eq!(gl.depth_and_stencil(0, 0), (0x33_3333, 7));
    gl.enable(gl::STENCIL_TEST);
    gl.stencil_op(gl::KEEP, gl::KEEP, gl::INCR);
    gl.fill();
    gl.framebuffer_renderbuffer(FRAMEBUFFER, gl::DEPTH_ATTACHMENT, RENDERBUFFER, depths[0]);
    assert_eq!(gl.depth_and_stencil(0, 0), (0xFF_FFFF, 8));
}

#[test]
fn a_blit_scales_mirrors_and_is_scissored() {
    let mut gl = Canvas::new();
    gl.bind_framebuffer(FRAMEBUFFER, 1);
    attach(&mut gl, COLOR_ATTACHMENT0, gl::RGB16, 0);
    attach(
        &mut gl,
        gl::DEPTH_STENCIL_ATTACHMENT,
        gl::DEPTH24_STENCIL8,
        0,
    );
    gl.draw_colors([0, 0], 2, &[[255, 0, 0, 0], GREEN]);
    let packed = cast_slice::<u32, u8>(&[0x1111_1101, 0x2222_2202]);
    gl.draw_pixels(2, 1, gl::DEPTH_STENCIL, gl::UNSIGNED_INT_24_8, packed);
    gl.enable(gl::SCISSOR_TEST);
    gl.scissor(2, 0, 3, 1);
    blit(
        &mut gl,
        [1, 0],
        [0, 0, 2, 1],
        [6, 0, 0, 3],
        gl::COLOR_BUFFER_BIT | DEPTH_STENCIL,
    );
    assert_eq!(gl.color_row(1..6, 0), [CLEAR, GREEN, RED, RED, CLEAR]);
    assert_eq!(
        [2, 3].map(|x| gl.depth_and_stencil(x, 0)),
        [(0x22_2222, 2), (0x11_1111, 1)]
    );
    blit(
        &mut gl,
        [0, 0],
        [i32::MIN, 0, i32::MAX, 1],
        [0, 0, 1, i32::MAX],
        gl::COLOR_BUFFER_BIT,
    );
}

#[test]
fn samples_are_filled_and_resolved_by_blits() {
    let mut gl = Canvas::new();
    gl.clear_stencil(0x5A);
    gl.wipe();
    gl.clear_to(BLUE);
    gl.bind_framebuffer(FRAMEBUFFER, 1);
    attach(&mut gl, COLOR_ATTACHMENT0, gl::RGBA8, 4);
    attach(
        &mut gl,
        gl::DEPTH_STENCIL_ATTACHMENT,
        gl::DEPTH24_STENCIL8,
        4,
    );
    assert_eq!(gl.query_integer(gl::SAMPLES), 4);
    blit(
        &mut gl,
        [0, 1],
        WHOLE,
        WHOLE,
        gl::COLOR_BUFFER_BIT | DEPTH_STENCIL,
    );
    gl.use_pixel_coordinates();
    gl.rectf(0.0, 0.0, 0.5, 1.0);
    gl.pixel(0, 0);
    gl.raised(gl::INVALID_OPERATION);
    blit(&mut gl, [1, 0], WHOLE, [0, 0, 1, 1], gl::COLOR_BUFFER_BIT);
    gl.raised(gl::INVALID_OPERATION);

    gl.clear_stencil(0);
    gl.clear_depth(0.0);
    gl.wipe();
    blit(
        &mut gl,
        [1, 0],
        WHOLE,
        WHOLE,
        gl::COLOR_BUFFER_BIT | DEPTH_STENCIL,
    );
    assert_color(gl.pixel(0, 0), [0.5, 0.5, 1.0, 1.0]);
    assert_eq!(gl.depth_and_stencil(9, 9), (0xFF_FFFF, 0x5A));
}

/// Makes and binds a texture of the canvas's size, and attaches it to the bound framebuffer.
fn attach_texture(gl: &mut Canvas, attachment: u32, format: u32) {
    let mut name = 0;
    gl.gen_textures(1, &mut name);
    gl.bind_texture(TEXTURE_2D, name);
    gl.tex_parameteri(TEXTURE_2D, gl::TEXTURE_MIN_FILTER, gl::NEAREST as i32);
    gl.tex_parameteri(TEXTURE_2D, gl::TEXTURE_MAG_FILTER, gl::NEAREST as i32);
    let (kind, none) = (gl::UNSIGNED_BYTE, rigl::Address::NULL);
    gl.tex_image_2d(
        TEXTURE_2D,
        0,
        format as i32,
        SIZE,
        SIZE,
        0,
        format,
        kind,
        none,
    );
    gl.framebuffer_texture_2d(FRAMEBUFFER, attachment, TEXTURE_2D, name, 0);
}

#[test]
fn a_draw_that_samples_its_target_sees_it_as_the_draws_before_left_it() {
    let gl = &mut Canvas::new();
    gl.bind_framebuffer(FRAMEBUFFER, 1);
    attach_texture(gl, COLOR_ATTACHMENT0, gl::RGBA);
    gl.wipe();
    gl.enable(TEXTURE_2D);
    gl.tex_envi(gl::TEXTURE_ENV, gl::TEXTURE_ENV_MODE, gl::ADD as i32);
    gl.color4ub(20, 40, 60, 255);
    // Every fragment reads the first texel, which its own draw replaces.
    for _ in 0..4 {
        gl.fill();
    }
    assert_eq!(gl.picture(), [[80, 160, 240, 0]; (SIZE * SIZE) as usize]);
}

#[test]
fn a_depth_buffer_can_be_sampled_while_it_is_tested_and_after_it_changes() {
    let gl = &mut Canvas::new();
    gl.bind_framebuffer(FRAMEBUFFER, 1);
    attach(gl, COLOR_ATTACHMENT0, gl::RGBA8, 0);
    attach_texture(gl, gl::DEPTH_ATTACHMENT, gl::DEPTH_COMPONENT);
    gl.enable(TEXTURE_2D);
    gl.enable(gl::DEPTH_TEST);
    gl.wipe();
    gl.depth_mask(0);
    gl.rectf(-1.0, -1.0, -0.5, 1.0);
    gl.depth_mask(1);
    gl.clear_depth(0.75);
    gl.clear(gl::DEPTH_BUFFER_BIT);
    gl.rectf(-0.5, -1.0, 0.0, 1.0);
    // That has written a depth of 0.5, here.
    gl.tex_coord2f(0.375, 0.5);
    gl.rectf(0.0, -1.0, 1.0, 1.0);
    for (x, depth) in [(4, 1.0), (12, 0.75), (24, 0.5)] {
        assert_color(gl.pixel(x, 0), [depth, depth, depth, 1.0]);
    }
}
