//! The pixel formats that window systems offer as configs.

use rigl_front::{DrawableConfig, SrgbUse};

/// The buffers of a surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PixelFormat {
    /// See [`DrawableConfig::rgb565`]. Otherwise colour has 8 bits a channel.
    pub rgb565: bool,
    pub alpha_bits: i32,
    pub double_buffered: bool,
    pub depth_bits: i32,
    pub stencil_bits: i32,
    /// In each channel that the colour buffer has.
    pub accum_bits: i32,
    /// 0 without multisampling.
    pub samples: i32,
}

impl PixelFormat {
    /// The most useful come first, because a screen may have too few visuals for all.
    pub fn all(sample_counts: u32) -> Vec<Self> {
        let multisampled = [2, 4, 8, 16]
            .into_iter()
            .filter(|&n| sample_counts & n as u32 != 0);
        let extras = [(0, 0), (16, 0)]
            .into_iter()
            .chain(multisampled.map(|samples| (0, samples)));
        let extras: Vec<_> = extras.collect();
        let mut formats = Vec::new();
        for (depth_bits, stencil_bits) in [(24, 8), (0, 0), (16, 0)] {
            for alpha_bits in [8, 0] {
                for &(accum_bits, samples) in &extras {
                    formats.extend([true, false].map(|double_buffered| Self {
                        rgb565: false,
                        alpha_bits,
                        double_buffered,
                        depth_bits,
                        stencil_bits,
                        accum_bits,
                        samples,
                    }));
                }
            }
        }
        formats
    }

    /// Any format can be drawn to as sRGB, which costs nothing until a program asks for it.
    pub fn drawable_config(self) -> DrawableConfig {
        let Self {
            rgb565,
            alpha_bits,
            double_buffered,
            depth_bits,
            stencil_bits,
            accum_bits,
            samples,
        } = self;
        DrawableConfig {
            rgb565,
            alpha: alpha_bits != 0,
            srgb: SrgbUse::DesktopGl,
            depth_bits: depth_bits as u8,
            stencil_bits: stencil_bits as u8,
            accumulation: accum_bits != 0,
            samples: samples as u32,
            double_buffered,
        }
    }

    /// Red, green and blue.
    pub fn color_bits(&self) -> [i32; 3] {
        self.drawable_config().color_bits().map(i32::from)
    }

    pub fn buffer_bits(&self) -> i32 {
        self.color_bits().iter().sum::<i32>() + self.alpha_bits
    }

    pub fn sample_buffers(&self) -> i32 {
        (self.samples != 0).into()
    }
}
