//! Converts colours between layouts with integer arithmetic, several pixels to an instruction.
//!
//! Each component is rounded once, as tables 2.9 and 4.7 ask. A conversion is a short chain of
//! steps: from the source's type to bytes or shorts, to RGBA, to the target's format, and to a
//! packed type. Steps that would change nothing are left out.

use arrayvec::ArrayVec;

use super::{Field, Layout, PixelFormat, PixelType};

/// Converts as many pixels as its slices hold.
type Step = fn(&[u8], &mut [u8]);

/// How many pixels go through the chain at a time.
const CHUNK: usize = 512;

pub(super) struct IntegerConversion {
    source_bytes: usize,
    /// Each with the size of the pixels that it makes.
    steps: ArrayVec<(Step, usize), 4>,
    /// The results of one step, and of the next.
    between: Vec<u8>,
}

/// Calls a function with the size and the fields of a packed type as constants.
macro_rules! for_packed_type {
    ($element:expr, $function:ident $(, $width:ident)?) => {
        for_packed_type!(@each $element, $function, [$($width)?],
            Packed332 1, Reversed332 1, Packed565 2, Reversed565 2, Packed4444 2, Reversed4444 2,
            Packed5551 2, Reversed5551 2, Packed8888 4, Reversed8888 4,
            Packed1010102 4, Reversed1010102 4)
    };
    (@each $element:expr, $function:ident, $width:tt, $($name:ident $bytes:literal),*) => {
        match $element {
            $(PixelType::$name => Some(for_packed_type!(@one $function, $width, $name $bytes)),)*
            _ => None,
        }
    };
    (@one $function:ident, [$($width:ident)?], $name:ident $bytes:literal) => {
        (|from: &[u8], to: &mut [u8]| {
            $function::<$bytes $(, $width)?>(const { PixelType::$name.fields() }, from, to)
        }) as Step
    };
}

impl IntegerConversion {
    /// `None` if the conversion takes floating point.
    pub fn new(mut from: Layout, mut to: Layout) -> Option<Self> {
        // Words are put together and taken apart with their first component in the lowest bits.
        if cfg!(target_endian = "big") || from.format.channels().is_empty() {
            return None;
        }
        for layout in [&mut from, &mut to] {
            if layout.element == PixelType::Reversed8888 {
                layout.element = PixelType::U8;
            }
        }
        let mut conversion = Self {
            source_bytes: from.pixel_bytes(),
            steps: ArrayVec::new(),
            between: Vec::new(),
        };
        match (from.element, to.element) {
            (_, PixelType::U8) => conversion.chain::<1, 4>(from, to.format)?,
            (_, PixelType::U16) => conversion.chain::<2, 8>(from, to.format)?,
            (PixelType::U8, packed) => {
                // Packing takes four components, and ignores the last if it has three fields.
                let format = padded(to.format);
                conversion.chain::<1, 4>(from, format)?;
                let step = for_packed_type!(packed, pack)?;
                conversion.steps.push((step, to.pixel_bytes()));
            }
            _ => return None,
        }
        Some(conversion)
    }

    /// Adds the steps to a format with components of `WIDTH` bytes. `RGBA` is four times that.
    fn chain<const WIDTH: usize, const RGBA: usize>(
        &mut self,
        from: Layout,
        to: PixelFormat,
    ) -> Option<()> {
        let mut format = from.format;
        let retype: Option<Step> = match (from.element, WIDTH) {
            (PixelType::U8, 1) | (PixelType::U16, 2) => None,
            (PixelType::U8, _) => Some(|from, to| map(from, to, |[byte]| [byte; 2])),
            (PixelType::U16, _) => Some(|from, to| map(from, to, narrow_short)),
            (PixelType::I16, _) => Some(|from, to| map(from, to, from_signed_short::<WIDTH>)),
            (PixelType::Float, _) => Some(|from, to| map(from, to, from_float::<WIDTH>)),
            (packed, _) => {
                format = padded(format);
                Some(for_packed_type!(packed, unpack, RGBA)?)
            }
        };
        let mut add = |step: Option<Step>, format: PixelFormat| {
            self.steps
                .extend(step.map(|step| (step, format.components() * WIDTH)));
        };
        add(retype, format);
        if format != to {
            add(to_rgba::<WIDTH>(format), PixelFormat::Rgba);
            add(from_rgba::<WIDTH>(to), to);
        }
        Some(())
    }

    pub fn run(&mut self, source: &[u8], target: &mut [u8]) {
        let (last, target_bytes, earlier) = match self.steps[..] {
            [] => return target.copy_from_slice(source),
            [(only, _)] => return only(source, target),
            [ref earlier @ .., (last, bytes)] => (last, bytes, earlier),
        };
        // No step makes more than four shorts a pixel.
        let room = 8 * CHUNK.min(source.len() / self.source_bytes);
        self.between.resize(2 * room, 0);
        let (mut input, mut output) = self.between.split_at_mut(room);
        let targets = target.chunks_mut(CHUNK * target_bytes);
        for (source, target) in source.chunks(CHUNK * self.source_bytes).zip(targets) {
            let count = target.len() / target_bytes;
            let mut filled = None;
            for &(step, bytes) in earlier {
                let from = filled.map_or(source, |length| &input[..length]);
                step(from, &mut output[..count * bytes]);
                filled = Some(count * bytes);
                std::mem::swap(&mut input, &mut output);
            }
            last(filled.map_or(source, |length| &input[..length]), target);
        }
    }
}

/// The format of a packed pixel once it has four components.
fn padded(format: PixelFormat) -> PixelFormat {
    match format {
        PixelFormat::Rgb => PixelFormat::Rgba,
        other => other,
    }
}

#[inline(always)]
fn map<const FROM: usize, const TO: usize>(
    from: &[u8],
    to: &mut [u8],
    convert: impl Fn([u8; FROM]) -> [u8; TO],
) {
    for (to, from) in to.as_chunks_mut().0.iter_mut().zip(from.as_chunks().0) {
        *to = convert(*from);
    }
}

#[inline(always)]
fn word_of<const BYTES: usize>(bytes: [u8; BYTES]) -> u32 {
    let mut word = [0; 4];
    word[..BYTES].copy_from_slice(&bytes);
    u32::from_le_bytes(word)
}

#[inline(always)]
fn low_bytes<const BYTES: usize>(word: u64) -> [u8; BYTES] {
    let mut bytes = [0; BYTES];
    bytes.copy_from_slice(&word.to_le_bytes()[..BYTES]);
    bytes
}

/// The nearest fraction of `to` bits to one of `from` bits.
#[inline(always)]
fn rescale(value: u32, from: u32, to: u32) -> u32 {
    let [old_one, new_one] = [(1 << from) - 1, (1 << to) - 1];
    if new_one % old_one == 0 {
        value * (new_one / old_one)
    } else if from + to <= 16 {
        // Vector units divide shorts by a constant much faster than words.
        u32::from((value as u16 * new_one as u16 + old_one as u16 / 2) / old_one as u16)
    } else {
        (value * new_one + old_one / 2) / old_one
    }
}

#[inline(always)]
fn narrow_short(short: [u8; 2]) -> [u8; 1] {
    [rescale(word_of(short), 16, 8) as u8]
}

/// A signed short c stands for (2c + 1) / 65535 (table 2.9).
#[inline(always)]
fn from_signed_short<const WIDTH: usize>(short: [u8; 2]) -> [u8; WIDTH] {
    let value = (2 * i32::from(i16::from_le_bytes(short)) + 1).max(0);
    low_bytes(rescale(value as u32, 16, 8 * WIDTH as u32).into())
}

#[inline(always)]
fn from_float<const WIDTH: usize>(float: [u8; 4]) -> [u8; WIDTH] {
    /// Adding this rounds a number to a whole one, and leaves that in the lowest bits.
    const ROUNDER: f64 = (1_u64 << 52) as f64;
    let one = f64::from((1_u32 << (8 * WIDTH)) - 1);
    let value = crate::number::saturate(f32::from_le_bytes(float));
    low_bytes((f64::from(value) * one + ROUNDER).to_bits())
}

/// From a packed type of `BYTES` to four components of `RGBA` bytes in all.
#[inline(always)]
fn unpack<const BYTES: usize, const RGBA: usize>(fields: &[Field], from: &[u8], to: &mut [u8]) {
    let bits = 2 * RGBA as u32;
    map::<BYTES, RGBA>(
        from,
        to,
        #[inline(always)]
        |packed| {
            let word = word_of(packed);
            let mut pixel = 0;
            for index in 0..4 {
                let component = match fields.get(index as usize) {
                    Some(&(shift, width)) => {
                        rescale(word >> shift & ((1 << width) - 1), width, bits)
                    }
                    None => (1 << bits) - 1,
                };
                pixel |= u64::from(component) << (index * bits);
            }
            low_bytes(pixel)
        },
    );
}

/// From four bytes to a packed type of `BYTES`.
#[inline(always)]
fn pack<const BYTES: usize>(fields: &[Field], from: &[u8], to: &mut [u8]) {
    map::<4, BYTES>(
        from,
        to,
        #[inline(always)]
        |pixel| {
            let pixel = word_of(pixel);
            let mut word = 0;
            for (index, &(shift, width)) in fields.iter().enumerate() {
                word |= rescale(pixel >> (8 * index) & 0xFF, 8, width) << shift;
            }
            low_bytes(word.into())
        },
    );
}

/// A step that rearranges components of `WIDTH` bytes.
macro_rules! shuffle {
    ($from:pat => $to:expr) => {
        |from: &[u8], to: &mut [u8]| {
            let from = from.as_chunks::<WIDTH>().0.as_chunks().0;
            let to = to.as_chunks_mut::<WIDTH>().0.as_chunks_mut().0;
            for (to, &$from) in to.iter_mut().zip(from) {
                *to = $to;
            }
        }
    };
}

/// The same for the most common pixels, which shifts and masks rearrange faster.
fn swap_red_and_blue(from: &[u8], to: &mut [u8]) {
    map(from, to, |pixel| {
        let word = u32::from_le_bytes(pixel);
        (word & 0xFF00_FF00 | word >> 16 & 0xFF | (word & 0xFF) << 16).to_le_bytes()
    });
}

/// Likewise for three bytes, which are loaded together with the first of the next pixel.
fn add_alpha<const SWAPS: bool>(from: &[u8], to: &mut [u8]) {
    let opaque = |word: u32| {
        let color = if SWAPS { word.swap_bytes() >> 8 } else { word };
        (color | 0xFF00_0000).to_le_bytes()
    };
    let (fours, rest) = from.as_chunks::<12>();
    let (to_fours, to_rest) = to.as_chunks_mut::<4>().0.as_chunks_mut::<4>();
    for (to, four) in to_fours.iter_mut().zip(fours) {
        let word = |at: usize| word_of([four[at], four[at + 1], four[at + 2], four[at + 3]]);
        *to = [word(0), word(3), word(6), word(8) >> 8].map(opaque);
    }
    map::<3, 4>(rest, to_rest.as_flattened_mut(), |it| opaque(word_of(it)));
}

fn to_rgba<const WIDTH: usize>(format: PixelFormat) -> Option<Step> {
    use PixelFormat::*;
    const fn zero<const WIDTH: usize>() -> [u8; WIDTH] {
        [0; WIDTH]
    }
    const fn one<const WIDTH: usize>() -> [u8; WIDTH] {
        [u8::MAX; WIDTH]
    }
    Some(match format {
        Bgra if WIDTH == 1 => swap_red_and_blue,
        Rgb if WIDTH == 1 => add_alpha::<false>,
        Bgr if WIDTH == 1 => add_alpha::<true>,
        Red => shuffle!([r] => [r, zero(), zero(), one()]),
        Green => shuffle!([g] => [zero(), g, zero(), one()]),
        Blue => shuffle!([b] => [zero(), zero(), b, one()]),
        Alpha => shuffle!([a] => [zero(), zero(), zero(), a]),
        Luminance => shuffle!([l] => [l, l, l, one()]),
        LuminanceAlpha => shuffle!([l, a] => [l, l, l, a]),
        Rg => shuffle!([r, g] => [r, g, zero(), one()]),
        Rgb => shuffle!([r, g, b] => [r, g, b, one()]),
        Bgr => shuffle!([b, g, r] => [r, g, b, one()]),
        Bgra => shuffle!([b, g, r, a] => [r, g, b, a]),
        Abgr => shuffle!([a, b, g, r] => [r, g, b, a]),
        _ => return None,
    })
}

fn from_rgba<const WIDTH: usize>(format: PixelFormat) -> Option<Step> {
    use PixelFormat::*;
    Some(match format {
        Red | Luminance => shuffle!([r, _, _, _] => [r]),
        Green => shuffle!([_, g, _, _] => [g]),
        Blue => shuffle!([_, _, b, _] => [b]),
        Alpha => shuffle!([_, _, _, a] => [a]),
        LuminanceAlpha => shuffle!([r, _, _, a] => [r, a]),
        Rg => shuffle!([r, g, _, _] => [r, g]),
        Rgb => shuffle!([r, g, b, _] => [r, g, b]),
        Bgr => shuffle!([r, g, b, _] => [b, g, r]),
        // These are their own inverses.
        Bgra | Abgr => return to_rgba::<WIDTH>(format),
        _ => return None,
    })
}
