//! Display lists from an X font (3.3.11).

use std::ffi::c_int;

use x11rb::{
    connection::Connection,
    errors::ReplyOrIdError,
    image::Image,
    protocol::xproto::{
        Char2b, Charinfo, ConnectionExt, CreateGCAux, Font, GcontextWrapper, PixmapWrapper,
        QueryFontReply,
    },
    xcb_ffi::XCBConnection,
};

use super::{Error, Request, Xid, call, context::current_display, error::require};
use crate::{
    context::with_current,
    glyph::{self, Glyph},
};

pub extern "C" fn use_x_font(font: Xid, first: c_int, count: c_int, list_base: c_int) {
    let Some(display) = current_display() else {
        return;
    };
    call(display, Request::UseXFont, |client| {
        require(
            with_current(glyph::can_compile) == Some(true),
            Error::GlxContextState,
        )?;
        let info = client
            .server
            .request(|x| Ok(x.query_font(font as Font)?.reply()?));
        let info = info.ok_or(Error::Font(font))?;
        for index in 0..count {
            let code = u16::try_from(first.saturating_add(index)).ok();
            let glyph = code.and_then(|code| Some((code, metrics(&info, code)?)));
            let glyph = glyph.map(|(code, metrics)| {
                client
                    .server
                    .request(|x| render(x, font as Font, code, metrics))
                    .ok_or(Error::Alloc)
            });
            let (list, glyph) = (list_base.wrapping_add(index) as u32, glyph.transpose()?);
            with_current(|cx| glyph::compile(cx, list, glyph));
        }
        Ok(())
    })
}

/// `None` for a character that the font lacks, whose list stays empty.
fn metrics(font: &QueryFontReply, code: u16) -> Option<Charinfo> {
    let (row, column) = if font.max_byte1 == 0 {
        (0, code)
    } else {
        (code >> 8, code & 0xff)
    };
    let rows = u16::from(font.min_byte1)..=u16::from(font.max_byte1);
    let columns = font.min_char_or_byte2..=font.max_char_or_byte2;
    if !rows.contains(&row) || !columns.contains(&column) {
        return None;
    }
    let index =
        usize::from(row - rows.start()) * columns.len() + usize::from(column - columns.start());
    // A font whose characters are all alike need not list them.
    let metrics = *font.char_infos.get(index).unwrap_or(&font.max_bounds);
    let Charinfo {
        left_side_bearing,
        right_side_bearing,
        character_width,
        ascent,
        descent,
        ..
    } = metrics;
    ([
        left_side_bearing,
        right_side_bearing,
        character_width,
        ascent,
        descent,
    ] != [0; 5])
        .then_some(metrics)
}

/// The core protocol gives no bitmaps, so the server draws the character on a pixmap.
fn render(
    x: &XCBConnection,
    font: Font,
    code: u16,
    metrics: Charinfo,
) -> Result<Glyph, ReplyOrIdError> {
    let size @ [width, height] = [
        metrics
            .right_side_bearing
            .saturating_sub(metrics.left_side_bearing),
        metrics.ascent.saturating_add(metrics.descent),
    ]
    .map(|side| side.max(0) as u16);
    let blank = Glyph {
        size,
        origin: [-metrics.left_side_bearing, metrics.descent].map(f32::from),
        advance: [metrics.character_width.into(), 0.0],
        rows: Vec::new(),
    };
    if size.contains(&0) {
        return Ok(blank);
    }
    let screen = &x.setup().roots[0];
    let pixmap = PixmapWrapper::create_pixmap(x, screen.root_depth, screen.root, width, height)?;
    let pen = |color| {
        GcontextWrapper::create_gc(
            x,
            pixmap.pixmap(),
            &CreateGCAux::new()
                .font(font)
                .foreground(color)
                .background(0),
        )
    };
    let (paper, ink) = (pen(0)?, pen(1)?);
    let whole = x11rb::protocol::xproto::Rectangle {
        x: 0,
        y: 0,
        width,
        height,
    };
    x.poly_fill_rectangle(pixmap.pixmap(), paper.gcontext(), &[whole])?;
    let ([byte1, byte2], left) = (code.to_be_bytes(), -metrics.left_side_bearing);
    x.image_text16(
        pixmap.pixmap(),
        ink.gcontext(),
        left,
        metrics.ascent,
        &[Char2b { byte1, byte2 }],
    )?;
    let (image, _) = Image::get(x, pixmap.pixmap(), 0, 0, width, height)?;

    let is_inked = |column, row| column < width && image.get_pixel(column, row) & 1 != 0;
    let byte = |start: u16, row| {
        (0..8).fold(0, |byte, bit| {
            byte << 1 | u8::from(is_inked(start + bit, row))
        })
    };
    let starts = (0..height)
        .rev()
        .flat_map(|row| (0..width).step_by(8).map(move |start| (start, row)));
    Ok(Glyph {
        rows: starts.map(|(start, row)| byte(start, row)).collect(),
        ..blank
    })
}
