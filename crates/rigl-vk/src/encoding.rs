//! The conversion of texels that the device stores otherwise than the interface says.

use half::f16;

/// How texels in a staging buffer differ from those that cross the interface.
#[derive(Clone, Copy)]
pub(crate) enum Encoding {
    Same,
    Depth16,
    Depth24,
    DepthFloat,
    /// 16-bit fixed point as 16-bit floats.
    Half,
}

const DEPTH_24_MAX: u32 = (1 << 24) - 1;

impl Encoding {
    pub fn staged_bytes(self, bytes: usize) -> usize {
        if matches!(self, Self::Depth16) {
            bytes / 2
        } else {
            bytes
        }
    }

    pub fn encode(self, texels: &[u8], staged: &mut [u8]) {
        // Vulkan forbids depth outside 0 to 1, and so NaN.
        let depth = |bytes| {
            Some(f32::from_ne_bytes(bytes))
                .filter(|&d| d > 0.0)
                .map_or(0.0, |d| d.min(1.0))
        };
        let fixed = |bytes, max: u32| (f64::from(depth(bytes)) * f64::from(max)).round() as u32;
        match self {
            Self::Same => staged.copy_from_slice(texels),
            Self::Depth16 => map(texels, staged, |d| (fixed(d, 0xffff) as u16).to_ne_bytes()),
            Self::Depth24 => map(texels, staged, |d| fixed(d, DEPTH_24_MAX).to_ne_bytes()),
            Self::DepthFloat => map(texels, staged, |d| depth(d).to_ne_bytes()),
            Self::Half => map(texels, staged, |channel| {
                f16::from_f32(f32::from(u16::from_ne_bytes(channel)) / 65535.0).to_ne_bytes()
            }),
        }
    }

    pub fn decode(self, staged: &[u8], texels: &mut [u8]) {
        let float = |value: u32, max: u32| ((value & max) as f32 / max as f32).to_ne_bytes();
        match self {
            Self::Same | Self::DepthFloat => texels.copy_from_slice(staged),
            Self::Depth16 => map(staged, texels, |d| {
                float(u16::from_ne_bytes(d).into(), 0xffff)
            }),
            Self::Depth24 => map(staged, texels, |d| {
                float(u32::from_ne_bytes(d), DEPTH_24_MAX)
            }),
            // The cast clamps what blending has taken past 0 or 1.
            Self::Half => map(staged, texels, |channel| {
                ((f16::from_ne_bytes(channel).to_f32() * 65535.0).round() as u16).to_ne_bytes()
            }),
        }
    }
}

fn map<const FROM: usize, const TO: usize>(
    from: &[u8],
    to: &mut [u8],
    convert: impl Fn([u8; FROM]) -> [u8; TO],
) {
    for (from, to) in from.as_chunks().0.iter().zip(to.as_chunks_mut().0) {
        *to = convert(*from);
    }
}
