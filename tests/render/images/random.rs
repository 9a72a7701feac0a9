//! Seeded sequences of image commands with awkward arguments. None may panic, break a rule of the
//! device, or upset the validation layer.

use proptest::{
    prelude::Rng,
    test_runner::{RngAlgorithm, TestRng},
};
use rigl::{Api, Context, SurfaceFormat, gl::*};

use crate::harness::Canvas;

const TARGETS: [u32; 5] = [
    TEXTURE_2D,
    TEXTURE_1D,
    TEXTURE_3D,
    TEXTURE_RECTANGLE_ARB,
    TEXTURE_CUBE_MAP,
];
const FLAT_TARGETS: [u32; 4] = [
    TEXTURE_2D,
    TEXTURE_2D,
    TEXTURE_RECTANGLE_ARB,
    TEXTURE_CUBE_MAP_NEGATIVE_X,
];
const POINTS: [u32; 4] = [
    COLOR_ATTACHMENT0,
    COLOR_ATTACHMENT0,
    DEPTH_ATTACHMENT,
    STENCIL_ATTACHMENT,
];
/// Internal formats, each with a layout that suits it.
const FORMATS: [[u32; 3]; 17] = [
    [RGBA16F_ARB, RGBA, HALF_FLOAT_ARB],
    [LUMINANCE_ALPHA32F_ARB, RG, FLOAT],
    [R8, RED, BYTE],
    [RG16, BGRA, UNSIGNED_BYTE],
    [COMPRESSED_SIGNED_RED_RGTC1, RGBA, SHORT],
    [COMPRESSED_LUMINANCE_ALPHA_LATC2_EXT, RG, UNSIGNED_BYTE],
    [
        DEPTH32F_STENCIL8,
        DEPTH_STENCIL,
        FLOAT_32_UNSIGNED_INT_24_8_REV,
    ],
    [RGBA8, RGBA, UNSIGNED_BYTE],
    [RGB16, RGB, UNSIGNED_SHORT_5_6_5],
    [LUMINANCE, LUMINANCE, FLOAT],
    [SRGB8, BGRA, SHORT],
    [COMPRESSED_RGBA_S3TC_DXT1_EXT, RGBA, UNSIGNED_BYTE],
    [COLOR_INDEX4_EXT, COLOR_INDEX, BITMAP],
    [COLOR_INDEX16_EXT, COLOR_INDEX, INT],
    [DEPTH_COMPONENT16, DEPTH_COMPONENT, UNSIGNED_INT],
    [DEPTH24_STENCIL8, DEPTH_STENCIL, UNSIGNED_INT_24_8],
    [STENCIL_INDEX8, STENCIL_INDEX, UNSIGNED_BYTE],
];

struct Dice(TestRng);

impl Dice {
    fn pick<T: Copy, const N: usize>(&mut self, choices: [T; N]) -> T {
        choices[self.0.next_u32() as usize % N]
    }

    fn side(&mut self) -> i32 {
        self.pick([1, 1, 2, 2, 4, 4, 4, 0, 3, 6])
    }

    fn place(&mut self) -> i32 {
        self.pick([0, 0, 0, 0, 0, 1, 1, 2, 4, -1, 31, 40, i32::MIN, i32::MAX])
    }
}

fn issue_command(gl: &mut Canvas, dice: &mut Dice, data: &mut [u8]) {
    let [internal, format, element] = dice.pick(FORMATS);
    let (target, flat, point) = (
        dice.pick(TARGETS),
        dice.pick(FLAT_TARGETS),
        dice.pick(POINTS),
    );
    let [w, h, d] = [(); 3].map(|()| dice.side());
    let [x, y, z, u, v] = [(); 5].map(|()| dice.place());
    let (level, border, name) = (
        dice.pick([0, 0, 1, 2]),
        dice.pick([0, 0, 0, 1]),
        dice.pick([0, 1, 2]),
    );
    let (given, all) = (
        &*data,
        COLOR_BUFFER_BIT | DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT,
    );
    match dice.0.next_u32() % 31 {
        0..3 => gl.tex_image_2d(
            flat,
            level,
            internal as i32,
            w,
            h,
            border,
            format,
            element,
            given,
        ),
        3 => gl.tex_image_3d(
            TEXTURE_3D,
            level,
            internal as i32,
            w,
            h,
            d,
            border,
            format,
            element,
            given,
        ),
        4 => gl.tex_sub_image_2d(flat, level, x, y, w, h, format, element, given),
        5 => gl.tex_sub_image_3d(TEXTURE_3D, level, x, y, z, w, h, d, format, element, given),
        6 => gl.copy_tex_image_2d(flat, level, internal, x, y, w, h, border),
        7 => gl.copy_tex_sub_image_2d(flat, level, u, v, x, y, w, h),
        8 => gl.copy_tex_sub_image_3d(TEXTURE_3D, level, u, v, z, x, y, w, h),
        9 => gl.compressed_tex_sub_image_2d(flat, level, x, y, w, h, internal, 8, given),
        10 => gl.get_compressed_tex_image(flat, level, data),
        11 => gl.get_tex_image(dice.pick([flat, target]), level, format, element, data),
        12 => gl.generate_mipmap(target),
        13 => gl.tex_parameteri(
            target,
            dice.pick([TEXTURE_BASE_LEVEL, TEXTURE_MAX_LEVEL, GENERATE_MIPMAP]),
            level,
        ),
        14 => gl.bind_texture(TEXTURE_2D, name),
        15 => gl.color_table_ext(TEXTURE_2D, RGBA, w, format, element, given),
        16 => gl.bind_framebuffer(dice.pick([FRAMEBUFFER, READ_FRAMEBUFFER]), name),
        17 => gl.framebuffer_texture_2d(FRAMEBUFFER, point, TEXTURE_2D, name, level),
        18 => {
            gl.bind_renderbuffer(RENDERBUFFER, name);
            gl.renderbuffer_storage_multisample(RENDERBUFFER, dice.pick([0, 0, 4]), internal, w, w);
            gl.framebuffer_renderbuffer(FRAMEBUFFER, point, RENDERBUFFER, name);
        }
        19 => gl.blit_framebuffer(
            x,
            y,
            w,
            h,
            u,
            v,
            d,
            h,
            dice.pick([all, COLOR_BUFFER_BIT]),
            NEAREST,
        ),
        20 => gl.read_pixels(x, y, w, h, format, element, data),
        21 => gl.draw_pixels(w, h, format, element, given),
        22 => gl.copy_pixels(
            x,
            y,
            w,
            h,
            dice.pick([COLOR, DEPTH, STENCIL, DEPTH_STENCIL]),
        ),
        23 => gl.pixel_storei(
            dice.pick([UNPACK_SKIP_PIXELS, UNPACK_ROW_LENGTH, PACK_SKIP_ROWS]),
            x,
        ),
        24 => gl.pixel_transferi(dice.pick([RED_BIAS, DEPTH_BIAS, INDEX_SHIFT]), x),
        25 => gl.delete_framebuffers(1, &[name]),
        26 => {
            let capability = dice.pick([FRAMEBUFFER_SRGB, CONVOLUTION_2D, COLOR_LOGIC_OP, BLEND]);
            dice.pick([Context::enable, Context::disable, Context::disable])(gl, capability);
        }
        27 => gl.convolution_filter_2d(CONVOLUTION_2D, internal, w, h, format, element, given),
        28 => gl.clamp_color_arb(
            dice.pick([
                CLAMP_VERTEX_COLOR_ARB,
                CLAMP_FRAGMENT_COLOR_ARB,
                CLAMP_READ_COLOR_ARB,
            ]),
            dice.pick([0, 1, FIXED_ONLY_ARB]),
        ),
        29 => {
            gl.delete_textures(1, &[2]);
            gl.bind_texture(TEXTURE_2D, 2);
            gl.tex_storage_2d(TEXTURE_2D, level + 1, internal, w, h);
        }
        _ => {
            gl.bind_framebuffer(DRAW_FRAMEBUFFER, 0);
            gl.enable(target);
            gl.fill();
            gl.disable(target);
        }
    }
}

#[test]
fn random_commands_raise_only_the_errors_of_bad_arguments() {
    for (seed, samples) in [(1, 1), (2, 4)] {
        let format = SurfaceFormat::default().alpha(false).samples(samples);
        let mut gl = Canvas::with(Api::Gl, format, |options| options);
        let mut dice = Dice(TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]));
        let mut data = vec![0xA7; 1 << 14];
        let errors = (0..10_000).map(|step| {
            issue_command(&mut gl, &mut dice, &mut data);
            let error = gl.get_error();
            assert_ne!(
                error, OUT_OF_MEMORY,
                "the device refused step {step} of seed {seed}"
            );
            error
        });
        assert!(
            errors.filter(|&error| error == NO_ERROR).count() > 4_000,
            "too few calls were valid"
        );
    }
}
