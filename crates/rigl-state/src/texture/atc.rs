//! Decodes the blocks of AMD_compressed_ATC_texture, which Adreno phones have.

use std::array;

use super::{rgtc, s3tc::Texels};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AtcAlpha {
    Opaque,
    /// As in DXT3.
    Explicit,
    /// As in DXT5.
    Interpolated,
}

/// Blue has the lowest bits.
fn end_color(packed: u16, green_bits: u16) -> [u16; 3] {
    [(5 + green_bits, 5), (5, green_bits), (0, 5)].map(|(shift, bits)| {
        let high = (packed >> shift & ((1 << bits) - 1)) << (8 - bits);
        high | high >> bits
    })
}

fn colors(block: [u8; 8]) -> Texels {
    let bits = u64::from_le_bytes(block);
    let [low, high] = [end_color(bits as u16, 5), end_color((bits >> 16) as u16, 6)];
    // The bit that the first end lacks in green chooses between two sets of points.
    let has_black = bits & 0x8000 != 0;
    let point = |code, channel: usize| match (code, has_black) {
        (0, false) | (2, true) => low[channel],
        (1, false) => (5 * low[channel] + 3 * high[channel]) / 8,
        (2, false) => (3 * low[channel] + 5 * high[channel]) / 8,
        (0, true) => 0,
        (1, true) => low[channel].saturating_sub(high[channel] / 4),
        _ => high[channel],
    } as u8;
    array::from_fn(|place| {
        let code = bits >> (32 + 2 * place) & 3;
        [point(code, 0), point(code, 1), point(code, 2), u8::MAX]
    })
}

impl AtcAlpha {
    pub fn block_bytes(self) -> usize {
        if self == Self::Opaque { 8 } else { 16 }
    }

    /// The block has [`Self::block_bytes`].
    pub fn decode_block(self, block: &[u8]) -> Texels {
        let halves = block.as_chunks().0;
        let mut texels = colors(halves[halves.len() - 1]);
        let alphas = match self {
            Self::Opaque => return texels,
            Self::Explicit => {
                array::from_fn(|place| 17 * (block[place / 2] >> (place % 2 * 4) & 0xF))
            }
            Self::Interpolated => {
                rgtc::decode_channel(halves[0], false).map(|it| (it * 255.0 + 0.5) as u8)
            }
        };
        texels
            .iter_mut()
            .zip(alphas)
            .for_each(|(texel, alpha)| texel[3] = alpha);
        texels
    }
}
