//! The S3TC encoder, beside the thorough search of another one.

use rigl_state::{
    gl,
    pixel::{InternalFormat, Layout, Pixels, Transfer},
};
use texpresso::{Algorithm, COLOUR_WEIGHTS_UNIFORM, Format, Params};

/// Neither side is a multiple of a block's.
const SIZE: [usize; 2] = [62, 33];

fn picture(texel: impl Fn(usize, usize) -> [u8; 4]) -> Pixels {
    let [width, height] = SIZE;
    Pixels {
        layout: Layout::RGBA8,
        size: [width as u32, height as u32, 1],
        bytes: (0..width * height)
            .flat_map(|i| texel(i % width, i / width))
            .collect(),
    }
}

fn decoded(codec: Format, blocks: &[u8]) -> Vec<u8> {
    let mut texels = vec![0; 4 * SIZE[0] * SIZE[1]];
    codec.decompress(blocks, SIZE[0], SIZE[1], &mut texels);
    texels
}

fn round_trip(format: u32, codec: Format, pixels: &Pixels) -> Vec<u8> {
    let format = InternalFormat::from_gl(format).unwrap();
    decoded(
        codec,
        &format.encode(pixels.view(), &Transfer::NONE).unwrap(),
    )
}

fn root_mean_square_error(texels: &[u8], original: &Pixels) -> f64 {
    let errors = texels
        .iter()
        .zip(&original.bytes)
        .map(|(&a, &b)| f64::from(a.abs_diff(b)));
    (errors.map(|it| it * it).sum::<f64>() / texels.len() as f64).sqrt()
}

#[test]
fn the_error_is_close_to_that_of_a_cluster_fit() {
    let grain = |x: usize, y: usize| (x * 7919 + y * y * 104_729) % 23;
    let wave = |x: usize, speed: f32| (127.5 + 127.0 * (x as f32 * speed).sin()) as u8;
    let pictures = [
        picture(|x, y| [3 * x + grain(x, y), 6 * y, 200 - 3 * x, 2 * (x + y)].map(|it| it as u8)),
        picture(|x, y| [wave(x, 0.5), wave(y, 0.3), wave(x + y, 0.2), wave(x, 0.4)]),
    ];
    for pixels in &pictures {
        for (format, codec) in [
            (gl::COMPRESSED_RGBA_S3TC_DXT3_EXT, Format::Bc2),
            (gl::COMPRESSED_RGBA_S3TC_DXT5_EXT, Format::Bc3),
        ] {
            let mut blocks = vec![0; codec.compressed_size(SIZE[0], SIZE[1])];
            let params = Params {
                algorithm: Algorithm::ClusterFit,
                weights: COLOUR_WEIGHTS_UNIFORM,
                ..Params::default()
            };
            codec.compress(&pixels.bytes, SIZE[0], SIZE[1], params, &mut blocks);
            let best = root_mean_square_error(&decoded(codec, &blocks), pixels);
            let error = root_mean_square_error(&round_trip(format, codec, pixels), pixels);
            assert!(error < 1.15 * best, "{format:#x}: {error} beside {best}");
        }
    }
}

#[test]
fn dxt1_keeps_two_colours_exactly_and_cuts_out_only_with_alpha() {
    let (red, green) = ([255, 0, 0], [0, 255, 0]);
    let texel = |x: usize, y: usize, alphas: [u8; 2]| {
        let [r, g, b] = if (x / 3 + y / 5).is_multiple_of(2) {
            red
        } else {
            green
        };
        [r, g, b, alphas[(x / 7 + y / 6) % 2]]
    };
    let pixels = picture(|x, y| texel(x, y, [127, 128]));
    let opaque = picture(|x, y| texel(x, y, [255; 2]));
    let cut_out = picture(|x, y| {
        Some(texel(x, y, [0, 255]))
            .filter(|it| it[3] > 0)
            .unwrap_or_default()
    });
    for (format, expected) in [
        (gl::COMPRESSED_RGB_S3TC_DXT1_EXT, opaque),
        (gl::COMPRESSED_RGBA_S3TC_DXT1_EXT, cut_out),
    ] {
        assert_eq!(round_trip(format, Format::Bc1, &pixels), expected.bytes);
    }
}
