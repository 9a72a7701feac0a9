//! Cuts a bitmap into tiles, each of which is one quad that has its bits among its attributes.
//!
//! So a glyph needs no image and no upload, and a page of text is one draw.

use glam::Vec4;
use rigl_state::pixel::Pixels;

use super::Quad;
use crate::own_draw::PixelQuad;

/// As in `require_bitmap_bit` of `shaders/rasterization.wgsl`. The usual fonts' glyphs fit.
const TILE_WIDTH: usize = 9;
const TILE_HEIGHT: usize = 16;
/// What a float holds exactly.
const WORD_BITS: usize = 24;

/// The quads of the tiles that have any bit set. `corner` is the bitmap's place in the window.
pub fn bitmap_tiles(bits: &Pixels, corner: [f32; 2]) -> impl Iterator<Item = Quad> {
    let [width, height, _] = bits.size.map(|side| side as usize);
    let tile = move |left: usize, bottom: usize| {
        let (right, top) = (
            width.min(left + TILE_WIDTH),
            height.min(bottom + TILE_HEIGHT),
        );
        // The lower and the upper eight rows, which are three words each.
        let mut halves = [0_u128; 2];
        for (row, y) in (bottom..top).enumerate() {
            let pixels = bits.bytes[y * width..][left..right].iter();
            let row_bits = pixels.rfold(0, |later, &bit| later << 1 | u32::from(bit));
            halves[row / 8] |= u128::from(row_bits) << (row % 8 * TILE_WIDTH);
        }
        let word = |index: usize| {
            ((halves[index / 3] >> (index % 3 * WORD_BITS)) as u32 & ((1 << WORD_BITS) - 1)) as f32
        };
        let [x, y] = [corner[0] + left as f32, corner[1] + bottom as f32];
        (halves != [0; 2]).then(|| Quad {
            pixels: PixelQuad {
                window: [x, y, corner[0] + right as f32, corner[1] + top as f32],
                texels: [0.0; 4],
            },
            tile: Some([
                Vec4::new(x, y, word(4), word(5)),
                Vec4::new(word(0), word(1), word(2), word(3)),
            ]),
        })
    };
    (0..height).step_by(TILE_HEIGHT).flat_map(move |bottom| {
        (0..width)
            .step_by(TILE_WIDTH)
            .filter_map(move |left| tile(left, bottom))
    })
}
