//! Bitmaps from an X font (3.3.11).

use rigl_platform::glyph::Glyph;
use x11rb::{
    image::Image,
    protocol::xproto::{Charinfo, QueryFontReply},
};

use crate::error::Error;

/// The pixmap that just holds a character, and where its text starts in that.
#[derive(Clone, Copy)]
pub struct GlyphBox {
    pub size: [u16; 2],
    pub origin: [i16; 2],
}

fn metrics(font: &QueryFontReply, code: u16) -> Option<Charinfo> {
    let (row, column) = match font.max_byte1 {
        0 => (0, code),
        _ => (code >> 8, code & 0xff),
    };
    let rows = u16::from(font.min_byte1)..=u16::from(font.max_byte1);
    let columns = font.min_char_or_byte2..=font.max_char_or_byte2;
    if !rows.contains(&row) || !columns.contains(&column) {
        return None;
    }
    let index =
        usize::from(row - rows.start()) * columns.len() + usize::from(column - columns.start());
    // A font whose characters are all alike need not list them.
    let it = *font.char_infos.get(index).unwrap_or(&font.max_bounds);
    let measures = [
        it.left_side_bearing,
        it.right_side_bearing,
        it.character_width,
        it.ascent,
        it.descent,
    ];
    (measures != [0; 5]).then_some(it)
}

/// `None` for a character that the font lacks, whose list stays empty.
///
/// The core protocol gives no bitmaps, so `draw` has the server draw the character, in 1 on 0.
pub fn glyph(
    font: &QueryFontReply,
    code: u32,
    draw: impl FnOnce(u16, GlyphBox) -> Option<Image<'static>>,
) -> Result<Option<Glyph>, Error> {
    let known = u16::try_from(code)
        .ok()
        .and_then(|it| Some((it, metrics(font, it)?)));
    let Some((code, metrics)) = known else {
        return Ok(None);
    };
    let width = metrics
        .right_side_bearing
        .saturating_sub(metrics.left_side_bearing);
    let size =
        [width, metrics.ascent.saturating_add(metrics.descent)].map(|side| side.max(0) as u16);
    let left = metrics.left_side_bearing.saturating_neg();
    let origin = [left, metrics.ascent];
    let rows = match size.contains(&0) {
        true => Vec::new(),
        false => bits(&draw(code, GlyphBox { size, origin }).ok_or(Error::Alloc)?),
    };
    Ok(Some(Glyph {
        size,
        origin: [left, metrics.descent].map(f32::from),
        advance: [metrics.character_width.into(), 0.0],
        rows,
    }))
}

fn bits(image: &Image<'_>) -> Vec<u8> {
    let is_inked = |column, row| column < image.width() && image.get_pixel(column, row) & 1 != 0;
    let byte = |start: u16, row| {
        (0..8).fold(0, |byte, bit| {
            byte << 1 | u8::from(is_inked(start + bit, row))
        })
    };
    let bytes_of = |row| {
        (0..image.width())
            .step_by(8)
            .map(move |start| byte(start, row))
    };
    (0..image.height()).rev().flat_map(bytes_of).collect()
}
