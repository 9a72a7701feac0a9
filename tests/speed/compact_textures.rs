//! Textures that the device keeps as blocks, in one or two channels, or as they were given.

use rigl_front::{Address, Settings, gl};
use rigl_vk::Features;

use crate::rig::{Gl, SIZE};

const TARGET: u32 = gl::TEXTURE_2D;
const SIDE: i32 = 64;
const TEXELS: usize = (SIDE * SIDE) as usize;
const DXT1: u32 = gl::COMPRESSED_RGBA_S3TC_DXT1_EXT;

/// With those formats, and with their fallback. The test is told which.
fn both_ways(test: impl Fn(&mut Gl, bool)) {
    let fallback = Features::BLOCK_FORMATS | Features::NARROW_FORMATS | Features::PACKED_FORMATS;
    for disabled in [Features::empty(), fallback] {
        let mut gl = Gl::disabling(Features::FOR_CPUS | disabled, Settings::default(), true);
        gl.enable(TARGET);
        gl.tex_parameteri(TARGET, gl::TEXTURE_MIN_FILTER, gl::NEAREST as i32);
        gl.tex_parameteri(TARGET, gl::TEXTURE_MAG_FILTER, gl::NEAREST as i32);
        // Alpha reaches the picture as a factor on the colour.
        gl.enable(gl::BLEND);
        gl.blend_func(gl::SRC_ALPHA, gl::ZERO);
        test(&mut gl, disabled.is_empty());
    }
}

/// The colours of the first and of the last texel, times their alpha.
fn corners(gl: &mut Gl) -> [[u8; 3]; 2] {
    for (x, coordinate) in [(-1.0, 0.001), (0.0, 0.999)] {
        gl.tex_coord2f(coordinate, coordinate);
        gl.rectf(x, -1.0, x + 1.0, 1.0);
    }
    let picture = gl.picture();
    [picture[0], picture[SIZE - 1]].map(|[red, green, blue, _]| [red, green, blue])
}

/// The bytes that the device gets for a new texture and its first draw.
fn uploaded_by(gl: &mut Gl, define: impl FnOnce(&mut Gl)) -> usize {
    let before = gl.gpu.counters().uploaded_bytes;
    define(gl);
    corners(gl);
    (gl.gpu.counters().uploaded_bytes - before) as usize
}

/// A DXT1 block of one 565 colour.
fn solid_block(color: u16) -> [u8; 8] {
    u64::from(color).to_le_bytes()
}

#[test]
fn blocks_are_uploaded_as_they_are_and_patched_and_read_back() {
    both_ways(|gl, is_compact| {
        let blocks = [solid_block(0xF800); TEXELS / 16];
        let bytes = blocks.as_flattened();
        let uploaded = uploaded_by(gl, |gl| {
            gl.compressed_tex_image_2d(TARGET, 0, DXT1, SIDE, SIDE, 0, bytes.len() as i32, bytes)
        });
        assert_eq!(uploaded < TEXELS * 2, is_compact, "{uploaded} bytes");
        assert_eq!(corners(gl), [[255, 0, 0]; 2]);

        gl.compressed_tex_sub_image_2d(
            TARGET,
            0,
            SIDE - 4,
            SIDE - 4,
            4,
            4,
            DXT1,
            8,
            &solid_block(0x07E0),
        );
        assert_eq!(corners(gl), [[255, 0, 0], [0, 255, 0]]);
        let mut texels = vec![[0_u8; 4]; TEXELS];
        gl.get_tex_image(
            TARGET,
            0,
            gl::RGBA,
            gl::UNSIGNED_BYTE,
            texels.as_flattened_mut(),
        );
        assert_eq!(
            [texels[0], texels[TEXELS - 1]],
            [[255, 0, 0, 255], [0, 255, 0, 255]]
        );

        // Plain pixels are encoded.
        let blue = [[0_u8, 0, 255, 255]; 16];
        gl.tex_sub_image_2d(
            TARGET,
            0,
            0,
            0,
            4,
            4,
            gl::RGBA,
            gl::UNSIGNED_BYTE,
            blue.as_flattened(),
        );
        assert_eq!(corners(gl), [[0, 0, 255], [0, 255, 0]]);

        // A copy moves the texture to RGBA, with all that it has. The picture's right half is green.
        gl.copy_tex_sub_image_2d(TARGET, 0, 0, 0, SIZE as i32 - 4, 0, 4, 4);
        assert_eq!(corners(gl), [[0, 255, 0]; 2]);
    });
}

#[test]
fn narrow_formats_follow_table_3_20_through_patches_and_copies() {
    // Luminance is 200 and alpha 102, which is 0.4.
    let cases = [
        (gl::ALPHA, 102),
        (gl::LUMINANCE, 200),
        (gl::LUMINANCE_ALPHA, 80),
        (gl::INTENSITY, 157),
        (gl::ALPHA16, 102),
        (gl::LUMINANCE16, 200),
        (gl::LUMINANCE16_ALPHA16, 80),
    ];
    both_ways(|gl, is_compact| {
        for (name, (format, expected)) in (1..).zip(cases) {
            gl.bind_texture(TARGET, name);
            gl.tex_parameteri(TARGET, gl::TEXTURE_MIN_FILTER, gl::NEAREST as i32);
            gl.tex_parameteri(TARGET, gl::TEXTURE_MAG_FILTER, gl::NEAREST as i32);
            let (layout, kind) = (gl::LUMINANCE_ALPHA, gl::UNSIGNED_BYTE);
            gl.tex_image_2d(
                TARGET,
                0,
                format as i32,
                SIDE,
                SIDE,
                0,
                layout,
                kind,
                Address::NULL,
            );
            let patch = |gl: &mut Gl, at| {
                gl.tex_sub_image_2d(TARGET, 0, at, at, 1, 1, layout, kind, &[200_u8, 102])
            };
            patch(gl, 0);
            assert_eq!(corners(gl), [[expected; 3], [0; 3]], "{format:#x}");
            patch(gl, SIDE - 1);
            assert_eq!(corners(gl), [[expected; 3]; 2], "{format:#x}");

            // The surface has no alpha, so a copy of black gives alpha 1 and luminance 0.
            gl.clear(gl::COLOR_BUFFER_BIT);
            gl.copy_tex_sub_image_2d(TARGET, 0, 0, 0, 0, 0, 1, 1);
            let copied = if expected == 102 { 255 } else { 0 };
            assert_eq!(corners(gl), [[copied; 3], [expected; 3]], "{format:#x}");
        }

        gl.bind_texture(TARGET, 0);
        let (texels, format) = (vec![9_u8; TEXELS], gl::LUMINANCE);
        let uploaded = uploaded_by(gl, |gl| {
            gl.tex_image_2d(
                TARGET,
                0,
                format as i32,
                SIDE,
                SIDE,
                0,
                format,
                gl::UNSIGNED_BYTE,
                &texels,
            )
        });
        assert_eq!(uploaded < TEXELS * 3, is_compact, "{uploaded} bytes");
    });
}

#[test]
fn blocks_come_back_from_the_device_and_survive_a_new_mipmap_chain() {
    both_ways(|gl, _| {
        let blocks: Vec<_> = (0..TEXELS as u16 / 16)
            .flat_map(|it| solid_block(it * 200))
            .collect();
        let length = blocks.len() as i32;
        gl.compressed_tex_image_2d(TARGET, 0, DXT1, SIDE, SIDE, 0, length, &blocks);
        let first_seen = corners(gl);
        let given_back = |gl: &mut Gl| {
            let mut read = vec![0; blocks.len()];
            gl.get_compressed_tex_image(TARGET, 0, &mut read);
            read
        };
        assert_eq!(given_back(gl), blocks);
        gl.compressed_tex_image_2d(TARGET, 1, DXT1, SIDE / 2, SIDE / 2, 0, length / 4, &blocks);
        assert_eq!((corners(gl), given_back(gl)), (first_seen, blocks.clone()));
        gl.generate_mipmap(TARGET);
        assert_eq!((corners(gl), given_back(gl)), (first_seen, blocks.clone()));
    });
}

#[test]
fn a_volume_of_shorts_is_uploaded_in_bands_and_at_its_own_size() {
    const VOLUME: u32 = gl::TEXTURE_3D;
    let [width, height, depth] = [250, 200, 90];
    let scan: Vec<u16> = (0..width * height * depth)
        .map(|it| (it % 65_521) as u16)
        .collect();
    let bytes: &[u8] = bytemuck::cast_slice(&scan);
    let mut gl = Gl::new(Settings::default(), true);
    let (format, kind) = (gl::LUMINANCE, gl::UNSIGNED_SHORT);
    gl.tex_image_3d(
        VOLUME,
        0,
        gl::LUMINANCE16 as i32,
        width,
        height,
        depth,
        0,
        format,
        kind,
        bytes,
    );
    gl.finish();
    assert_eq!(gl.gpu.counters().uploaded_bytes, bytes.len() as u64);
    let mut read = vec![0; bytes.len()];
    gl.get_tex_image(VOLUME, 0, format, kind, &mut read);
    assert!(read == bytes);
}

/// A format, a type, and one pixel of them with red 1, green 0, blue 1/3 or nearly, and alpha 1.
fn packed_pixels() -> [(u32, u32, Vec<u8>); 10] {
    let short = |value: u16| value.to_ne_bytes().to_vec();
    let word = |value: u32| value.to_ne_bytes().to_vec();
    [
        (gl::RGB, gl::UNSIGNED_SHORT_5_6_5, short(0xF80A)),
        (gl::RGB, gl::UNSIGNED_SHORT_5_6_5_REV, short(0x501F)),
        (gl::RGBA, gl::UNSIGNED_SHORT_4_4_4_4, short(0xF05F)),
        (gl::BGRA, gl::UNSIGNED_SHORT_4_4_4_4_REV, short(0xFF05)),
        (gl::RGBA, gl::UNSIGNED_SHORT_5_5_5_1, short(0xF815)),
        (gl::BGRA, gl::UNSIGNED_SHORT_1_5_5_5_REV, short(0xFC0A)),
        (gl::RGBA, gl::UNSIGNED_SHORT_1_5_5_5_REV, short(0xA81F)),
        (gl::RGBA, gl::UNSIGNED_INT_8_8_8_8, word(0xFF00_55FF)),
        (gl::BGRA, gl::UNSIGNED_INT_8_8_8_8_REV, word(0xFFFF_0055)),
        (gl::ABGR_EXT, gl::UNSIGNED_BYTE, vec![255, 85, 0, 255]),
    ]
}

#[test]
fn packed_pixels_are_uploaded_as_they_are_until_finer_ones_come() {
    both_ways(|gl, is_compact| {
        for (name, (format, kind, pixel)) in (1..).zip(packed_pixels()) {
            // Five bits have 10/31 for a third.
            let is_thirds = pixel.len() == 4
                || [gl::UNSIGNED_SHORT_4_4_4_4, gl::UNSIGNED_SHORT_4_4_4_4_REV].contains(&kind);
            let given = [255, 0, if is_thirds { 85 } else { 82 }];
            gl.bind_texture(TARGET, name);
            gl.tex_parameteri(TARGET, gl::TEXTURE_MIN_FILTER, gl::NEAREST as i32);
            gl.tex_parameteri(TARGET, gl::TEXTURE_MAG_FILTER, gl::NEAREST as i32);
            gl.tex_image_2d(
                TARGET,
                0,
                gl::RGBA8 as i32,
                SIDE,
                SIDE,
                0,
                gl::RGBA,
                gl::UNSIGNED_BYTE,
                Address::NULL,
            );
            assert_eq!(corners(gl), [[0; 3]; 2]);
            let frame = pixel.repeat(TEXELS);
            let uploaded = uploaded_by(gl, |gl| {
                gl.tex_sub_image_2d(TARGET, 0, 0, 0, SIDE, SIDE, format, kind, &frame)
            });
            assert_eq!(
                uploaded < TEXELS * 4,
                is_compact && pixel.len() == 2,
                "{kind:#x}"
            );
            assert_eq!(corners(gl), [given; 2], "{format:#x} {kind:#x}");
            let mut read = vec![0; frame.len()];
            gl.get_tex_image(TARGET, 0, format, kind, &mut read);
            assert!(read == frame, "{format:#x} {kind:#x}");

            gl.tex_sub_image_2d(
                TARGET,
                0,
                0,
                0,
                1,
                1,
                gl::RGB,
                gl::UNSIGNED_BYTE,
                &[1_u8, 2, 3],
            );
            assert_eq!(corners(gl), [[1, 2, 3], given], "{format:#x} {kind:#x}");
            gl.generate_mipmap(TARGET);
            assert_eq!(corners(gl), [[1, 2, 3], given], "{format:#x} {kind:#x}");

            gl.disable(TARGET);
            gl.window_pos2i(0, 0);
            gl.draw_pixels(1, 1, format, kind, &pixel);
            assert_eq!(gl.picture()[0][..3], given, "{format:#x} {kind:#x}");
            gl.enable(TARGET);
        }
    });
}

#[test]
fn a_texture_in_another_order_of_channels_has_its_border_in_the_right_one() {
    both_ways(|gl, _| {
        let pixel = 0x1020_30FF_u32.to_ne_bytes();
        gl.tex_image_2d(
            TARGET,
            0,
            gl::RGB as i32,
            1,
            1,
            0,
            gl::RGBA,
            gl::UNSIGNED_INT_8_8_8_8,
            &pixel,
        );
        gl.tex_parameteri(TARGET, gl::TEXTURE_WRAP_S, gl::CLAMP_TO_BORDER as i32);
        gl.disable(gl::BLEND);
        for border in [[0, 0, 0], [255, 255, 255], [255, 0, 0]] {
            let [red, green, blue] = border.map(|it: u8| f32::from(it) / 255.0);
            gl.tex_parameterfv(TARGET, gl::TEXTURE_BORDER_COLOR, &[red, green, blue, green]);
            for (s, expected) in [(0.5, [0x10, 0x20, 0x30]), (2.0, border)] {
                gl.tex_coord2f(s, 0.5);
                gl.rectf(-1.0, -1.0, 1.0, 1.0);
                assert_eq!(gl.picture()[0][..3], expected);
            }
        }
    });
}
