//! Converts between texels and an X drawable's pixels. Texels are RGBA bytes from the lowest row.

use x11rb::{
    image::{BitsPerPixel, ColorComponent, Image, ImageOrder, PixelLayout},
    protocol::xproto::{GetGeometryReply, Screen},
};

/// A compositor takes the bits that the colours leave as alpha.
pub const DEPTH_WITH_ALPHA: u8 = 32;

/// What becomes of a picture's fourth channel in a drawable of that depth.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Alpha {
    /// It means nothing, so the pixels are made opaque.
    Absent,
    Present,
}

/// How a drawable holds colours.
#[derive(Clone, Copy)]
pub struct Pixels {
    pub depth: u8,
    layout: PixelLayout,
    pub alpha: Alpha,
}

impl Pixels {
    /// As its screen's first true-colour visual of that depth does. `None` if there is none.
    pub fn of(screens: &[Screen], drawable: &GetGeometryReply, alpha: Alpha) -> Option<Self> {
        let (screen, depth) = (
            screens.iter().find(|it| it.root == drawable.root)?,
            drawable.depth,
        );
        let depths = screen.allowed_depths.iter().filter(|it| it.depth == depth);
        let mut visuals = depths.flat_map(|it| &it.visuals);
        Some(Self {
            depth,
            layout: visuals.find_map(|&it| PixelLayout::from_visual_type(it).ok())?,
            alpha: if depth == DEPTH_WITH_ALPHA {
                alpha
            } else {
                Alpha::Absent
            },
        })
    }

    /// Whether a pixel of such an image is the bytes blue, green, red and one more.
    pub fn is_bgrx(&self, image: &Image<'_>) -> bool {
        let bytes = [16, 8, 0].map(|shift| ColorComponent::new(8, shift));
        matches!(bytes, [Ok(red), Ok(green), Ok(blue)] if self.layout == PixelLayout::new(red, green, blue))
            && (image.bits_per_pixel(), image.byte_order())
                == (BitsPerPixel::B32, ImageOrder::LsbFirst)
    }

    /// The image has the picture's size.
    pub fn encode(&self, texels: &[u8], image: &mut Image<'_>) {
        let width = image.width().into();
        if self.is_bgrx(image) {
            return self.encode_bgrx(texels, width, image.data_mut());
        }
        for (y, row) in (0..).zip(texels.as_chunks::<4>().0.rchunks(width)) {
            for (x, texel) in (0..).zip(row) {
                let [red, green, blue, _] = texel.map(|byte| u16::from(byte) * 0x101);
                image.put_pixel(x, y, self.layout.encode((red, green, blue)));
            }
        }
    }

    pub fn encode_bgrx(&self, texels: &[u8], width: usize, pixels: &mut [u8]) {
        let opaque = if self.alpha == Alpha::Absent {
            0xff00_0000
        } else {
            0
        };
        let rows = texels.as_chunks().0.rchunks(width);
        for (from, to) in rows.zip(pixels.as_chunks_mut().0.chunks_mut(width)) {
            for (texel, pixel) in from.iter().zip(to) {
                let rgba = u32::from_le_bytes(*texel);
                *pixel = (opaque | rgba & 0xff00_ff00 | (rgba & 0xff) << 16 | rgba >> 16 & 0xff)
                    .to_le_bytes();
            }
        }
    }

    pub fn decode(&self, image: &Image<'_>) -> Vec<u8> {
        let row = |y| (0..image.width()).map(move |x| image.get_pixel(x, y));
        let channels = (0..image.height()).rev().flat_map(row).flat_map(|pixel| {
            let (red, green, blue) = self.layout.decode(pixel);
            let alpha = if self.alpha == Alpha::Present {
                (pixel >> 16) as u16
            } else {
                u16::MAX
            };
            [red, green, blue, alpha]
        });
        channels.map(|channel| (channel >> 8) as u8).collect()
    }
}
