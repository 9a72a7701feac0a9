//! Paints the HUD: light text on a dark panel, above a graph of frame times.

use std::{convert::Infallible, time::Duration};

use embedded_graphics::{
    mono_font::{MonoTextStyle, ascii::FONT_7X13},
    pixelcolor::Rgb888,
    prelude::*,
    primitives::Rectangle,
    text::{Baseline, Text},
};

pub const LINES: usize = 3;
/// One for each frame, and a pixel wide.
pub const BARS: usize = 30 * FONT_7X13.character_size.width as usize;

const PADDING: u32 = 6;
const LINE_HEIGHT: u32 = FONT_7X13.character_size.height + 2;
const GRAPH_HEIGHT: u32 = 34;
const WIDTH: u32 = BARS as u32 + 2 * PADDING;
const HEIGHT: u32 = LINES as u32 * LINE_HEIGHT + GRAPH_HEIGHT + 2 * PADDING;
/// A bar has a pixel for each millisecond. The line across them is at 60 frames a second.
const GUIDE_HEIGHT: u32 = 17;

const BACKGROUND: Rgb888 = Rgb888::new(16, 18, 24);
const TEXT: Rgb888 = Rgb888::new(236, 238, 242);
const GUIDE: Rgb888 = Rgb888::new(84, 90, 104);
const BAR: Rgb888 = Rgb888::new(96, 200, 140);
const CUT_OFF_BAR: Rgb888 = Rgb888::new(250, 170, 80);

/// RGBA bytes, from the bottom row.
pub struct Panel(pub Vec<[u8; 4]>);

impl Panel {
    pub const SIZE: [u32; 2] = [WIDTH, HEIGHT];

    pub(super) fn new(
        lines: &[String; LINES],
        frame_times: impl DoubleEndedIterator<Item = Duration>,
    ) -> Self {
        let mut panel = Self(vec![opaque(BACKGROUND); (WIDTH * HEIGHT) as usize]);
        let Ok(()) = panel.write(lines);
        let Ok(()) = panel.plot(frame_times);
        panel
    }

    fn write(&mut self, lines: &[String]) -> Result<(), Infallible> {
        let corner = Point::new_equal(PADDING as i32);
        let mut inside = self.cropped(&Rectangle::new(corner, Size::new(BARS as u32, HEIGHT)));
        let mut inside = inside.clipped(&inside.bounding_box());
        for (row, line) in (0..).zip(lines) {
            let start = Point::new(0, row * LINE_HEIGHT as i32);
            let style = MonoTextStyle::new(&FONT_7X13, TEXT);
            Text::with_baseline(line, start, style, Baseline::Top).draw(&mut inside)?;
        }
        Ok(())
    }

    /// The latest frame is on the right.
    fn plot(&mut self, times: impl DoubleEndedIterator<Item = Duration>) -> Result<(), Infallible> {
        let top_at = |x: u32, height: u32| Point::new(x as i32, (HEIGHT - PADDING - height) as i32);
        let guide = Rectangle::new(top_at(PADDING, GUIDE_HEIGHT), Size::new(BARS as u32, 1));
        self.fill_solid(&guide, GUIDE)?;
        for (x, time) in (PADDING..WIDTH - PADDING).rev().zip(times.rev()) {
            let wanted = (time.as_secs_f32() * 1000.0).round() as u32;
            let height = wanted.clamp(1, GRAPH_HEIGHT);
            let color = if wanted > height { CUT_OFF_BAR } else { BAR };
            self.fill_solid(
                &Rectangle::new(top_at(x, height), Size::new(1, height)),
                color,
            )?;
        }
        Ok(())
    }
}

fn opaque(color: Rgb888) -> [u8; 4] {
    [color.r(), color.g(), color.b(), u8::MAX]
}

impl OriginDimensions for Panel {
    fn size(&self) -> Size {
        Size::new(WIDTH, HEIGHT)
    }
}

impl DrawTarget for Panel {
    type Color = Rgb888;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Rgb888>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        for Pixel(point, color) in pixels {
            if let Ok((x @ ..WIDTH, y @ ..HEIGHT)) = point.try_into() {
                self.0[((HEIGHT - 1 - y) * WIDTH + x) as usize] = opaque(color);
            }
        }
        Ok(())
    }
}
