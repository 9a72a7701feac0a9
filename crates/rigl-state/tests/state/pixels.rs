//! Conversions between layouts of colour, against tables 2.9, 3.6 and 4.7 in double precision.

use rigl_state::{
    decode::decode,
    gl::*,
    pixel::{Layout, PixelType, Pixels, Transfer},
};

/// More than one step of a conversion takes at a time, and no multiple of any vector's length.
const WIDTH: usize = 601;

const FORMATS: [u32; 11] = [
    RED,
    GREEN,
    BLUE,
    ALPHA,
    RGB,
    BGR,
    RGBA,
    BGRA,
    ABGR_EXT,
    LUMINANCE,
    LUMINANCE_ALPHA,
];
const PLAIN_TYPES: [u32; 4] = [UNSIGNED_BYTE, UNSIGNED_SHORT, SHORT, FLOAT];

/// Each packed type, whether its first component is in the lowest bits, and its components' bits.
const PACKED_TYPES: [(u32, bool, &[u32]); 12] = [
    (UNSIGNED_BYTE_3_3_2, false, &[3, 3, 2]),
    (UNSIGNED_BYTE_2_3_3_REV, true, &[3, 3, 2]),
    (UNSIGNED_SHORT_5_6_5, false, &[5, 6, 5]),
    (UNSIGNED_SHORT_5_6_5_REV, true, &[5, 6, 5]),
    (UNSIGNED_SHORT_4_4_4_4, false, &[4; 4]),
    (UNSIGNED_SHORT_4_4_4_4_REV, true, &[4; 4]),
    (UNSIGNED_SHORT_5_5_5_1, false, &[5, 5, 5, 1]),
    (UNSIGNED_SHORT_1_5_5_5_REV, true, &[5, 5, 5, 1]),
    (UNSIGNED_INT_8_8_8_8, false, &[8; 4]),
    (UNSIGNED_INT_8_8_8_8_REV, true, &[8; 4]),
    (UNSIGNED_INT_10_10_10_2, false, &[10, 10, 10, 2]),
    (UNSIGNED_INT_2_10_10_10_REV, true, &[10, 10, 10, 2]),
];

fn layouts(plain_types: &[u32]) -> Vec<(Layout, u32)> {
    let types = plain_types
        .iter()
        .copied()
        .chain(PACKED_TYPES.map(|it| it.0));
    let pairs = types.flat_map(|kind| FORMATS.map(|format| [format, kind]));
    pairs
        .filter_map(|pair| Some((decode(pair).ok()?, pair[1])))
        .collect()
}

/// A pixel's components, each with the distance between two of its values.
fn components(kind: u32, pixel: &[u8]) -> Vec<(f64, f64)> {
    let word = |bytes: &[u8]| match *bytes {
        [a] => a.into(),
        [a, b] => u16::from_ne_bytes([a, b]).into(),
        _ => u32::from_ne_bytes(bytes.try_into().unwrap()),
    };
    let fraction = |value: u32, bits: u32| {
        let one = (1 << bits) - 1;
        (
            f64::from(value & one) / f64::from(one),
            1.0 / f64::from(one),
        )
    };
    let each = |bytes, value: &dyn Fn(u32) -> _| pixel.chunks(bytes).map(word).map(value).collect();
    match PACKED_TYPES.iter().find(|it| it.0 == kind) {
        Some(&(_, is_reversed, widths)) => {
            let total: u32 = widths.iter().sum();
            let mut used = 0;
            let field = |&bits: &u32| {
                let shift = if is_reversed {
                    used
                } else {
                    total - used - bits
                };
                used += bits;
                fraction(word(pixel) >> shift, bits)
            };
            widths.iter().map(field).collect()
        }
        None if kind == UNSIGNED_BYTE => each(1, &|it| fraction(it, 8)),
        None if kind == UNSIGNED_SHORT => each(2, &|it| fraction(it, 16)),
        None if kind == SHORT => each(2, &|it| ((2.0 * f64::from(it as i16) + 1.0) / 65535.0, 0.0)),
        None => each(4, &|it| (f32::from_bits(it).into(), 0.0)),
    }
}

fn noise(layout: Layout, size: [u32; 3]) -> Pixels {
    let mut pixels = Pixels::zeroed(layout, size).unwrap();
    let mut state = 1_u32;
    let mut next = || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        state
    };
    if layout.element == PixelType::Float {
        for float in pixels.bytes.as_chunks_mut().0 {
            *float = (next() as f32 / u32::MAX as f32 * 1.5 - 0.25).to_ne_bytes();
        }
    } else {
        pixels.bytes.fill_with(|| (next() >> 24) as u8);
    }
    pixels
}

#[test]
fn each_component_becomes_the_nearest_value_of_the_target() {
    for (from, from_kind) in layouts(&PLAIN_TYPES) {
        let source = noise(from, [WIDTH as u32, 1, 1]);
        let color = |pixel: &[u8]| {
            let mut color = [0.0, 0.0, 0.0, 1.0];
            for (&channel, (value, _)) in from
                .format
                .channels()
                .iter()
                .zip(components(from_kind, pixel))
            {
                color[channel] = value.clamp(0.0, 1.0);
            }
            if from.format.is_luminance() {
                color = [color[0], color[0], color[0], color[3]];
            }
            color
        };
        let colors: Vec<[f64; 4]> = source.bytes.chunks(from.pixel_bytes()).map(color).collect();
        for (to, to_kind) in layouts(&PLAIN_TYPES[..2]) {
            let target = source.view().to_layout(to, &Transfer::NONE).unwrap();
            // Every seventh, to be quick. The last pixel is among them.
            let pixels = target
                .bytes
                .chunks(to.pixel_bytes())
                .zip(&colors)
                .rev()
                .step_by(7);
            for (pixel, color) in pixels {
                for (&channel, (value, step)) in
                    to.format.channels().iter().zip(components(to_kind, pixel))
                {
                    let error = (value - color[channel]).abs();
                    assert!(
                        error <= step / 2.0 + 1e-7,
                        "{from:?} to {to:?}: {value} for {color:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_bands_of_a_part_hold_each_of_its_pixels_once() {
    let whole = noise(Layout::RGBA8, [7, 6, 5]);
    let (offset, size) = ([1, 2, 1], [5, 3, 4]);
    let expected = whole.gather(size, |at| [0, 1, 2].map(|axis| at[axis] + offset[axis]));
    let expected = expected.unwrap();
    for pixels_in_a_band in [1, 11, 15, 50, 1000] {
        let mut joined = Pixels::zeroed(Layout::RGBA8, size).unwrap();
        let mut bytes = 0;
        for (offset, band) in whole.view().part(offset, size).bands(pixels_in_a_band) {
            let band = band.to_layout(Layout::RGBA8, &Transfer::NONE).unwrap();
            joined.paste(offset, &band);
            bytes += band.bytes.len();
        }
        assert_eq!((&joined, bytes), (&expected, expected.bytes.len()));
    }
}
