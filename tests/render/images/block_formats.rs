//! RGTC, LATC, and the other names of compressed formats.

use rigl::gl::{self, TEXTURE_2D};

use crate::harness::{Canvas, RED};

/// A channel's block whose first eight texels take the eight codes in turn.
fn block(ends: [u8; 2]) -> [u8; 8] {
    [ends[0], ends[1], 0x88, 0xC6, 0xFA, 0, 0, 0]
}

#[track_caller]
fn assert_near(seen: [f32; 4], expected: [f32; 4], tolerance: f32) {
    let is_near = seen
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_near, "saw {seen:?}, but expected {expected:?}");
}

#[test]
fn blocks_decode_as_the_extensions_say() {
    // Falling ends have six points between them. Rising ones have four, and the range's own ends.
    let unsigned = (
        [[210, 0], [0, 250]],
        [
            [210, 0, 180, 150, 120, 90, 60, 30],
            [0, 250, 50, 100, 150, 200, 0, 255],
        ],
        255.0,
    );
    let signed = (
        [[70, -70_i8 as u8], [-100_i8 as u8, 100]],
        [
            [70, -70, 50, 30, 10, -10, -30, -50],
            [-100, 100, -60, -20, 20, 60, -127, 127],
        ],
        127.0,
    );
    type Sampled = fn(f32, f32) -> [f32; 4];
    let formats: [(u32, usize, Sampled); 4] = [
        (gl::COMPRESSED_RED_RGTC1, 1, |r, _| [r, 0.0, 0.0, 1.0]),
        (gl::COMPRESSED_RG_RGTC2, 2, |r, g| [r, g, 0.0, 1.0]),
        (gl::COMPRESSED_LUMINANCE_LATC1_EXT, 1, |l, _| [l, l, l, 1.0]),
        (gl::COMPRESSED_LUMINANCE_ALPHA_LATC2_EXT, 2, |l, a| {
            [l, l, l, a]
        }),
    ];
    let mut gl = Canvas::new();
    gl.draw_to_format(gl::RGBA32F_ARB);
    for (first_name, channels, sampled) in formats {
        // Each signed format has the enum after its unsigned one.
        for (format, (ends, points, one)) in (first_name..).zip([unsigned, signed]) {
            let blocks = ends.map(block);
            let data = blocks[..channels].as_flattened();
            gl.plain_texture(TEXTURE_2D);
            gl.compressed_tex_image_2d(TEXTURE_2D, 0, format, 4, 4, 0, data.len() as i32, data);
            // The texture leaves its blocks when it gets mipmaps.
            for _ in 0..2 {
                for code in 0..8 {
                    gl.tex_coord2f((code % 4) as f32 / 4.0 + 0.1, (code / 4) as f32 / 4.0 + 0.1);
                    gl.fill();
                    let [first, second] = points.map(|it| it[code] as f32 / one);
                    assert_near(gl.float_pixel(), sampled(first, second), 0.01);
                }
                let mut read = vec![0; data.len()];
                gl.get_compressed_tex_image(TEXTURE_2D, 0, &mut read[..]);
                assert_eq!(read, data);
                gl.generate_mipmap(TEXTURE_2D);
            }
        }
    }
}

#[test]
fn pixels_are_clamped_to_a_formats_range_and_encoded() {
    let given = [-2.0, -0.5, 0.3, 0.9].map(|it| [it, 0.5, 0.0, -0.25]);
    let mut gl = Canvas::new();
    gl.plain_texture(TEXTURE_2D);
    gl.float_row(gl::COMPRESSED_SIGNED_LUMINANCE_ALPHA_LATC2_EXT, &given);
    assert_eq!(
        gl.level_parameter(TEXTURE_2D, 0, gl::TEXTURE_ALPHA_TYPE_ARB) as u32,
        gl::SIGNED_NORMALIZED
    );
    for (texel, [value, ..]) in gl.float_texels::<4>().into_iter().zip(given) {
        // Half of one of seven steps.
        assert_near(texel, [value.max(-1.0), 0.0, 0.0, -0.25], 1.9 / 14.0);
    }
    gl.float_row(gl::COMPRESSED_LUMINANCE_ALPHA_3DC_ATI, &given);
    assert_eq!(
        gl.level_parameter(TEXTURE_2D, 0, gl::TEXTURE_COMPRESSED_IMAGE_SIZE),
        16
    );
    for (texel, [value, ..]) in gl.float_texels::<4>().into_iter().zip(given) {
        assert_near(texel, [value.max(0.0), 0.0, 0.0, 0.0], 0.9 / 14.0);
    }
    gl.compressed_tex_image_3d(
        gl::TEXTURE_3D,
        0,
        gl::COMPRESSED_RED_RGTC1,
        4,
        4,
        1,
        0,
        8,
        &[0; 8],
    );
    gl.raised(gl::INVALID_ENUM);
}

#[test]
fn the_names_of_s3_stand_for_s3tc() {
    let mut gl = Canvas::new();
    gl.plain_texture(TEXTURE_2D);
    for (format, bytes) in [
        (gl::RGB4_S3TC, 8),
        (gl::RGBA_S3TC, 16),
        (gl::RGBA4_DXT5_S3TC, 16),
    ] {
        gl.flat_image(TEXTURE_2D, 0, format, [4; 2], &[RED; 16]);
        assert_eq!(
            gl.level_parameter(TEXTURE_2D, 0, gl::TEXTURE_COMPRESSED_IMAGE_SIZE),
            bytes
        );
        assert_eq!(gl.sample_at([0.0; 3]), RED);
    }
}
