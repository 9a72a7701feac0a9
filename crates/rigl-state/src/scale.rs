//! The resolution scale: how many of an image's *texels* there are for each of the program's
//! *pixels*, each way.
//!
//! A texel belongs to the pixel that its centre lies in. So at a fraction, pixels differ by one
//! texel in width, and their edges are where the device rasterises them.

use rigl_hal::Rect;

/// From 1 to 8, in hundredths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scale(u32);

impl Scale {
    pub const ONE: Self = Self(100);
    pub const LARGEST: Self = Self(800);

    /// Rounds to the nearest hundredth.
    pub fn new(factor: f32) -> Option<Self> {
        (1.0..=8.0)
            .contains(&factor)
            .then(|| Self((100.0 * factor).round() as u32))
    }

    pub fn from_percent(percent: u32) -> Option<Self> {
        Some(Self(percent)).filter(|it| (Self::ONE..=Self::LARGEST).contains(it))
    }

    pub fn percent(self) -> u32 {
        self.0
    }

    pub fn factor(self) -> f32 {
        self.0 as f32 / 100.0
    }

    pub fn is_whole(self) -> bool {
        self.0.is_multiple_of(100)
    }

    /// This scale, and then each whole one below it.
    pub fn and_lower(self) -> impl Iterator<Item = Self> {
        let lower = (1..self.0.div_ceil(100)).rev();
        [self].into_iter().chain(lower.map(|it| Self(100 * it)))
    }

    /// The largest power of two below this scale, if there is one.
    pub fn halved(self) -> Option<Self> {
        (self > Self::ONE).then(|| Self(50 * self.0.div_ceil(100).next_power_of_two()))
    }

    /// The first texel of a pixel.
    pub fn edge(self, pixel: i64) -> i64 {
        (pixel * i64::from(self.0) + 49).div_euclid(100)
    }

    pub fn size(self, pixels: [u32; 2]) -> [u32; 2] {
        pixels.map(|side| self.edge(side.into()).try_into().unwrap_or(u32::MAX))
    }

    pub fn rect(self, Rect { offset, size }: Rect) -> Rect {
        let start = self.size(offset);
        let end = self.size([0, 1].map(|axis| offset[axis] + size[axis]));
        Rect {
            offset: start,
            size: [0, 1].map(|axis| end[axis] - start[axis]),
        }
    }

    /// The texel at another scale that holds the centre of one at this scale.
    pub fn texel_at(self, texel: u32, other: Self) -> u32 {
        ((2 * u64::from(texel) + 1) * u64::from(other.0) / (2 * u64::from(self.0))) as u32
    }

    /// How many whole pixels there are in so many texels.
    pub fn pixels_in(self, texels: u32) -> u32 {
        self.texel_at(texels, Self::ONE)
    }
}

impl Default for Scale {
    fn default() -> Self {
        Self::ONE
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pixel_has_the_texels_whose_centres_are_in_it_and_one_of_them_is_at_its_centre() {
        for scale in (100..=800).map(Scale) {
            for pixel in 0..210 {
                let texels =
                    scale.edge(pixel.into()) as u32..scale.edge(i64::from(pixel) + 1) as u32;
                assert!(texels.contains(&Scale::ONE.texel_at(pixel, scale)));
                assert_eq!(scale.pixels_in(texels.start), pixel);
                for texel in texels {
                    assert_eq!((100 * texel + 50) / scale.0, pixel);
                }
            }
        }
    }

    #[test]
    fn the_steps_down_from_a_fraction_are_whole() {
        let lower = Vec::from_iter(Scale(350).and_lower().map(Scale::percent));
        assert_eq!(lower, [350, 300, 200, 100]);
        let halves = std::iter::successors(Some(Scale(450)), |it| it.halved());
        assert_eq!(
            Vec::from_iter(halves.map(Scale::percent)),
            [450, 400, 200, 100]
        );
    }
}
