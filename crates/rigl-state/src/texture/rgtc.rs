//! The blocks of RGTC and LATC: for each channel two ends, and 16 points on the line between them.

use std::array;

/// The values of one channel of a block, row by row.
pub type Channel = [f32; 16];

/// What the eight codes stand for.
fn points(ends: [u8; 2], signed: bool) -> [f32; 8] {
    let (ends, one, least) = match signed {
        true => (ends.map(|end| f32::from(end as i8)), 127.0, -1.0),
        false => (ends.map(f32::from), 255.0, 0.0),
    };
    let has_extremes = ends[0] <= ends[1];
    let steps = if has_extremes { 5.0 } else { 7.0 };
    let [first, second] = ends.map(|end| (end / one).max(least));
    array::from_fn(|code| match code {
        0 => first,
        1 => second,
        6 if has_extremes => least,
        7 if has_extremes => 1.0,
        _ => first + (second - first) * (code - 1) as f32 / steps,
    })
}

pub fn decode_channel(block: [u8; 8], signed: bool) -> Channel {
    let points = points([block[0], block[1]], signed);
    let codes = u64::from_le_bytes(block) >> 16;
    array::from_fn(|place| points[(codes >> (3 * place) & 7) as usize])
}

/// The values are within the channel's range. They get eight even steps from the greatest to the
/// least.
pub fn encode_channel(values: &Channel, signed: bool) -> [u8; 8] {
    const CODES: [u64; 8] = [0, 2, 3, 4, 5, 6, 7, 1];
    let scaled = values.map(|it| it * if signed { 127.0 } else { 255.0 });
    let greatest = scaled.into_iter().fold(f32::MIN, f32::max).round();
    let least = scaled.into_iter().fold(f32::MAX, f32::min).round();
    let steps = 7.0 / (greatest - least).max(1.0);
    let code = |value: f32| CODES[(((greatest - value.max(least)) * steps + 0.5) as usize).min(7)];
    let codes = scaled.into_iter().rfold(0, |bits, it| bits << 3 | code(it));
    let [first, second] = [greatest, least].map(|end| u64::from(end as i32 as u8));
    (first | second << 8 | codes << 16).to_le_bytes()
}
