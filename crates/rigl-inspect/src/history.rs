//! Which draws of a captured frame changed a pixel. `report/history.js` does the same in the page.

use serde::Serialize;

use crate::{
    Color, Dump, Error,
    frame::{Buffer, Change, Draw},
};

/// A draw that changed the pixel.
#[derive(Debug, PartialEq, Serialize)]
pub struct PixelChange<'a> {
    pub draw: u64,
    /// `None` only in an estimate that has no earlier picture to go by.
    pub before: Option<Color>,
    pub after: Color,
    /// If not, the colours are those of pictures, which may be shrunk and have no alpha.
    pub exact: bool,
    pub call: &'a str,
    pub vertex_shader: &'a Option<String>,
    pub fragment_shader: &'a Option<String>,
}

#[derive(Debug)]
pub struct PixelHistory<'a> {
    pub changes: Vec<PixelChange<'a>>,
    /// The colour after the buffer's last draw, if that is known exactly.
    pub last: Option<Color>,
}

/// Whether a pixel from the top left is within a change's bounds, which are from the lower left.
fn surrounds(change: Change, [x, y]: [u32; 2]) -> bool {
    let [left, bottom, width, height] = change.bounds.map(i64::from);
    let from_bottom = i64::from(change.buffer_size[1]) - 1 - i64::from(y);
    (left..left + width).contains(&x.into()) && (bottom..bottom + height).contains(&from_bottom)
}

impl Dump {
    /// `pixel` is from the top left.
    pub fn pixel_history<'a>(
        &self,
        draws: &'a [Draw],
        buffer: &Buffer,
        pixel @ [x, y]: [u32; 2],
    ) -> Result<PixelHistory<'a>, Error> {
        let [width, height] = buffer.size;
        let index = y.checked_mul(width).and_then(|row| row.checked_add(x));
        let index = index
            .filter(|_| x < width && y < height)
            .ok_or(Error::NoPixel(pixel, buffer.size))?;
        let patched = |file: &Option<String>| match file {
            Some(file) => self.patch(file).map(|patch| patch.color_at(index)),
            None => Ok(None),
        };
        let pictured = |file: Option<&String>| match file {
            Some(file) => self.picture(file).map(|it| it.sample(buffer.size, pixel)),
            None => Ok(None),
        };

        let mut changes = Vec::new();
        let (mut color, mut last_picture) = (Some([0; 4]), None);
        for draw in draws.iter().filter(|it| it.buffer.as_ref() == Some(buffer)) {
            let may_change = draw.change.is_none_or(|it| surrounds(it, pixel));
            let (mut before, mut after) = (None, None);
            if let Some(patches) = &draw.patches {
                before = patched(&patches.earlier)?.or(color);
                if may_change {
                    after = patched(&patches.own)?;
                }
                color = after.or(before);
            } else {
                if may_change {
                    before = pictured(last_picture)?;
                    after = pictured(draw.picture.as_ref())?;
                }
                color = None;
            }
            last_picture = draw.picture.as_ref();
            if let Some(after) = after.filter(|&after| Some(after) != before) {
                changes.push(PixelChange {
                    draw: draw.number,
                    before,
                    after,
                    exact: draw.patches.is_some(),
                    call: &draw.call,
                    vertex_shader: &draw.vertex_shader,
                    fragment_shader: &draw.fragment_shader,
                });
            }
        }
        Ok(PixelHistory {
            changes,
            last: color,
        })
    }
}
