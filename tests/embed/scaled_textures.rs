//! Textures that are drawn or copied to take the resolution scale.

use rigl::{Address, Api, Device, SurfaceFormat, gl};

use crate::harness::*;

const FLAT: u32 = gl::TEXTURE_2D;
const PIXELS: usize = (SIZE * SIZE) as usize;

fn machine(device: &Device) -> Machine {
    Machine::on(device, Api::Gl, NARROW, SurfaceFormat::default())
}

/// A fan of blades, most of which are thinner than a pixel.
fn draw_scene(gl: &mut Machine) {
    gl.clear(gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT);
    gl.begin(gl::TRIANGLES);
    for blade in 0..24 {
        gl.vertex2f(0.0, 0.0);
        for edge in [0.0, 0.4] {
            let (y, x) = ((blade as f32 + edge) * 15.0).to_radians().sin_cos();
            gl.vertex2f(2.0 * x, 2.0 * y);
        }
    }
    gl.end();
}

fn picture(gl: &mut Machine) -> Vec<u8> {
    gl.read_picture().unwrap().rgba
}

fn attach(gl: &mut Machine, target: u32, name: u32, level: i32) {
    gl.bind_framebuffer(gl::FRAMEBUFFER, 1);
    gl.framebuffer_texture_2d(gl::FRAMEBUFFER, gl::COLOR_ATTACHMENT0, target, name, level);
}

/// The ways in which games get a scene into a texture.
const WAYS: [fn(&mut Machine, u32); 3] = [
    |gl, target| {
        draw_scene(gl);
        gl.copy_tex_image_2d(target, 0, gl::RGBA, 0, 0, SIZE, SIZE, 0);
    },
    |gl, target| {
        gl.define(target, [SIZE; 2], &pattern(PIXELS));
        gl.show_texture(target, 1.0);
        draw_scene(gl);
        for (x, y) in [(0, 0), (8, 0), (0, 8), (8, 8)] {
            gl.copy_tex_sub_image_2d(target, 0, x, y, x, y, 8, 8);
        }
    },
    |gl, target| {
        gl.define(target, [SIZE; 2], &[]);
        attach(gl, target, target, 0);
        gl.bind_renderbuffer(gl::RENDERBUFFER, 1);
        gl.renderbuffer_storage(gl::RENDERBUFFER, gl::DEPTH_COMPONENT16, SIZE, SIZE);
        gl.framebuffer_renderbuffer(gl::FRAMEBUFFER, gl::DEPTH_ATTACHMENT, gl::RENDERBUFFER, 1);
        draw_scene(gl);
        gl.bind_framebuffer(gl::FRAMEBUFFER, 0);
    },
];

#[test]
fn a_scene_that_went_through_a_texture_has_every_texel_of_one_drawn_directly() {
    for scale in [4.0, 1.5] {
        let device = device_with(|it| it.fractional_scale(scale));
        for (target, end) in [(FLAT, 1.0), (gl::TEXTURE_RECTANGLE_ARB, SIZE as f32)] {
            for (way, capture) in WAYS.iter().enumerate() {
                let mut gl = machine(&device);
                draw_scene(&mut gl);
                let (direct, pixels) = (picture(&mut gl), gl.pixels());
                gl.bind_unfiltered(target, target);
                capture(&mut gl, target);
                for _ in 0..2 {
                    gl.clear(gl::COLOR_BUFFER_BIT);
                    gl.show_texture(target, end);
                    assert!(
                        picture(&mut gl) == direct,
                        "way {way} to {target:#x} at {scale}"
                    );
                    assert_eq!(gl.texels(target, 0, PIXELS), pixels);
                    let saved = gl.save_state().unwrap();
                    gl.restore_state(&saved).unwrap();
                }
                let mut width = 0;
                gl.get_tex_level_parameteriv(target, 0, gl::TEXTURE_WIDTH, &mut width);
                assert_eq!(width, SIZE);
            }
        }
    }
}

#[test]
fn a_shader_counts_a_scaled_rectangle_in_the_guests_texels() {
    let (mut gl, target) = (machine(&device(3)), gl::TEXTURE_RECTANGLE_ARB);
    gl.bind_unfiltered(target, 1);
    WAYS[0](&mut gl, target);
    let direct = picture(&mut gl);
    let (program, shader) = (gl.create_program(), gl.create_shader(gl::FRAGMENT_SHADER));
    let source = "#extension GL_ARB_texture_rectangle : enable
        uniform sampler2DRect scene;
        void main() { gl_FragColor = texture2DRect(scene, gl_FragCoord.xy); }";
    gl.shader_source_text(shader, source);
    gl.compile_shader(shader);
    gl.attach_shader(program, shader);
    gl.link_program(program);
    gl.use_program(program);
    gl.clear(gl::COLOR_BUFFER_BIT);
    gl.recti(-1, -1, 1, 1);
    assert!(picture(&mut gl) == direct);
}

#[test]
fn the_guest_reads_back_what_it_wrote_at_every_level() {
    for scale in [1.1, 3.0] {
        let mut gl = machine(&device_with(|it| it.fractional_scale(scale)));
        gl.bind_texture(FLAT, 1);
        gl.define(FLAT, [13, 5], &pattern(65));
        gl.generate_mipmap(FLAT);
        attach(&mut gl, FLAT, 1, 0);
        gl.clear(gl::DEPTH_BUFFER_BIT);
        assert_eq!(gl.texels(FLAT, 0, 65), pattern(65));
        for (level, [width, height]) in (0..).zip([[13, 5], [6, 2], [3, 1], [1, 1]]) {
            let mut expected = pattern((width * height) as usize);
            let (format, kind) = (gl::RGBA, gl::UNSIGNED_BYTE);
            gl.tex_sub_image_2d(
                FLAT,
                level,
                0,
                0,
                width,
                height,
                format,
                kind,
                expected.as_flattened(),
            );
            gl.tex_sub_image_2d(FLAT, level, width - 1, 0, 1, 1, format, kind, &GREEN);
            expected[width as usize - 1] = GREEN;
            assert_eq!(
                gl.texels(FLAT, level, expected.len()),
                expected,
                "{level} at {scale}"
            );
        }
        // Halving has rounded this level's size, so it cannot be drawn to at the scale.
        attach(&mut gl, FLAT, 1, 1);
        gl.recti(-1, -1, 1, 1);
        assert_eq!(gl.texels(FLAT, 1, 12), [WHITE; 12]);
        assert_eq!(gl.texels(FLAT, 3, 1), [GREEN]);
    }
}

#[test]
fn a_cube_and_a_depth_texture_take_the_scale_too() {
    let mut gl = machine(&device(4));
    draw_scene(&mut gl);
    let direct = picture(&mut gl);
    gl.bind_texture(gl::TEXTURE_CUBE_MAP, 1);
    for face in gl::TEXTURE_CUBE_MAP_POSITIVE_X..=gl::TEXTURE_CUBE_MAP_NEGATIVE_Z {
        gl.copy_tex_image_2d(face, 0, gl::RGBA, 0, 0, SIZE, SIZE, 0);
    }
    gl.generate_mipmap(gl::TEXTURE_CUBE_MAP);
    attach(&mut gl, gl::TEXTURE_CUBE_MAP_NEGATIVE_X, 1, 0);
    gl.bind_framebuffer(gl::DRAW_FRAMEBUFFER, 0);
    gl.clear(gl::COLOR_BUFFER_BIT);
    gl.blit_framebuffer(
        0,
        0,
        SIZE,
        SIZE,
        0,
        0,
        SIZE,
        SIZE,
        gl::COLOR_BUFFER_BIT,
        gl::NEAREST,
    );
    assert!(picture(&mut gl) == direct);

    gl.bind_unfiltered(FLAT, 2);
    let depth = gl::DEPTH_COMPONENT;
    gl.tex_image_2d(
        FLAT,
        0,
        depth as i32,
        SIZE,
        SIZE,
        0,
        depth,
        gl::FLOAT,
        Address::NULL,
    );
    gl.bind_framebuffer(gl::FRAMEBUFFER, 1);
    gl.framebuffer_texture_2d(gl::FRAMEBUFFER, gl::DEPTH_ATTACHMENT, FLAT, 2, 0);
    gl.enable(gl::DEPTH_TEST);
    gl.depth_func(gl::ALWAYS);
    gl.clear_depth(0.0);
    gl.depth_range(1.0, 1.0);
    draw_scene(&mut gl);
    gl.bind_framebuffer(gl::FRAMEBUFFER, 0);
    gl.show_texture(FLAT, 1.0);
    assert!(
        picture(&mut gl)
            .iter()
            .step_by(4)
            .eq(direct.iter().step_by(4))
    );
}

#[test]
fn unscaled_textures_cost_a_shared_depth_buffer_its_scale_only_beside_them() {
    let mut gl = machine(&device_with(|it| it.scale(4).unscaled_textures(true)));
    draw_scene(&mut gl);
    let direct = picture(&mut gl);
    gl.bind_unfiltered(FLAT, FLAT);
    WAYS[2](&mut gl, FLAT);
    gl.show_texture(FLAT, 1.0);
    let blocky = picture(&mut gl);
    assert!(blocky.chunks(16).all(|four| four[..4].repeat(4) == four) && blocky.contains(&255));

    gl.bind_framebuffer(gl::FRAMEBUFFER, 1);
    gl.bind_renderbuffer(gl::RENDERBUFFER, 2);
    gl.renderbuffer_storage(gl::RENDERBUFFER, gl::RGBA8, SIZE, SIZE);
    gl.framebuffer_renderbuffer(gl::FRAMEBUFFER, gl::COLOR_ATTACHMENT0, gl::RENDERBUFFER, 2);
    draw_scene(&mut gl);
    gl.copy_renderbuffer_to_surface(2);
    assert!(picture(&mut gl) == direct);
}

#[test]
fn a_texture_follows_a_change_of_scale_when_it_is_next_drawn_to() {
    let mut gl = machine(&device(2));
    gl.bind_unfiltered(FLAT, FLAT);
    WAYS[2](&mut gl, FLAT);
    for scale in [5.0, 1.0, 2.5] {
        gl.device.set_scale(scale).unwrap();
        draw_scene(&mut gl);
        let direct = picture(&mut gl);
        gl.bind_framebuffer(gl::FRAMEBUFFER, 1);
        draw_scene(&mut gl);
        gl.bind_framebuffer(gl::FRAMEBUFFER, 0);
        gl.show_texture(FLAT, 1.0);
        assert!(picture(&mut gl) == direct, "at {scale}");
    }
}
