//! Decodes compressed images of every format and of many sizes, whole and in part.

#![no_main]

use rigl_front::{Api, entry, gl};
use rigl_fuzz::guest::{Guest, Ram, random::Dice};

/// The size in bytes that the format's extension gives.
fn length(format: u32, [width, height]: [usize; 2], levels: usize) -> usize {
    let blocks = width.div_ceil(4) * height.div_ceil(4);
    match format {
        gl::PALETTE4_RGB8_OES..=gl::PALETTE8_RGB5_A1_OES => {
            let number = (format - gl::PALETTE4_RGB8_OES) as usize;
            let (bits, entry_bytes) = (4 << (number / 5), [3, 4, 2, 2, 2][number % 5]);
            let side = |side: usize, level: usize| (side >> level).max(side.min(1));
            let indices = |level| (side(width, level) * side(height, level) * bits).div_ceil(8);
            (entry_bytes << bits) + (0..levels).map(indices).sum::<usize>()
        }
        gl::COMPRESSED_RGB_PVRTC_4BPPV1_IMG | gl::COMPRESSED_RGBA_PVRTC_4BPPV1_IMG => {
            width.max(8) * height.max(8) / 2
        }
        gl::COMPRESSED_RGB_PVRTC_2BPPV1_IMG | gl::COMPRESSED_RGBA_PVRTC_2BPPV1_IMG => {
            width.max(16) * height.max(8) / 4
        }
        gl::COMPRESSED_RGBA_S3TC_DXT3_EXT
        | gl::COMPRESSED_RGBA_S3TC_DXT5_EXT
        | gl::ATC_RGBA_EXPLICIT_ALPHA_AMD
        | gl::ATC_RGBA_INTERPOLATED_ALPHA_AMD => 16 * blocks,
        _ => 8 * blocks,
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let formats = (gl::PALETTE4_RGB8_OES..=gl::PALETTE8_RGB5_A1_OES)
        .chain(gl::COMPRESSED_RGB_PVRTC_4BPPV1_IMG..=gl::COMPRESSED_RGBA_PVRTC_2BPPV1_IMG)
        .chain(gl::COMPRESSED_RGB_S3TC_DXT1_EXT..=gl::COMPRESSED_RGBA_S3TC_DXT5_EXT)
        .chain([
            gl::ETC1_RGB8_OES,
            gl::ATC_RGB_AMD,
            gl::ATC_RGBA_EXPLICIT_ALPHA_AMD,
            gl::ATC_RGBA_INTERPOLATED_ALPHA_AMD,
        ]);
    let mut dice = Dice(data);
    let (format, levels) = (
        dice.pick(&Vec::from_iter(formats)),
        1 + dice.below(8).saturating_sub(4),
    );
    let [width, height, x, y, part_width, part_height] =
        [70, 70, 20, 20, 20, 20].map(|limit| dice.below(limit));
    let filled = |length| {
        Vec::from_iter(
            dice.0
                .iter()
                .copied()
                .cycle()
                .chain([0].into_iter().cycle())
                .take(length),
        )
    };
    let (whole, part) = (
        filled(length(format, [width, height], levels)),
        filled(length(format, [part_width, part_height], 1)),
    );
    let [width, height, x, y, part_width, part_height] =
        [width, height, x, y, part_width, part_height].map(|it| it as i32);

    let mut guest = rigl_fuzz::with_device(|device| Guest::new(device, Api::Gles2, Ram::default()));
    let (cx, target, level) = (&mut guest.context, gl::TEXTURE_2D, 1 - levels as i32);
    entry::compressed_tex_image_2d(
        cx,
        target,
        level,
        format,
        width,
        height,
        0,
        whole.len() as i32,
        (&whole).into(),
    );
    let is_plain = levels == 1 && [width, height].iter().all(|side| side.count_ones() == 1);
    assert!(cx.take_error() == gl::NO_ERROR || !is_plain);
    entry::compressed_tex_sub_image_2d(
        cx,
        target,
        0,
        x,
        y,
        part_width,
        part_height,
        format,
        part.len() as i32,
        (&part).into(),
    );
    entry::generate_mipmap(cx, target);
});
