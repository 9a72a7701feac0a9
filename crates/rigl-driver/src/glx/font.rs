//! Display lists from an X font (3.3.11).

use std::ffi::c_int;

use rigl_front::{Context, entry, gl};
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
use crate::context::with_current;

/// The unpacking that [`Glyph::rows`] needs.
const UNPACKING: [(u32, i32); 5] = [
    (gl::UNPACK_ALIGNMENT, 1),
    (gl::UNPACK_LSB_FIRST, 0),
    (gl::UNPACK_ROW_LENGTH, 0),
    (gl::UNPACK_SKIP_PIXELS, 0),
    (gl::UNPACK_SKIP_ROWS, 0),
];

struct Glyph {
    metrics: Charinfo,
    size: [u16; 2],
    /// From the bottom, each in whole bytes, with the leftmost pixel in the highest bit.
    rows: Vec<u8>,
}

pub extern "C" fn use_x_font(font: Xid, first: c_int, count: c_int, list_base: c_int) {
    let Some(display) = current_display() else {
        return;
    };
    call(display, Request::UseXFont, |client| {
        let is_compiling = with_current(|cx| integer(cx, gl::LIST_INDEX) != 0);
        require(is_compiling == Some(false), Error::GlxContextState)?;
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
            with_current(|cx| compile(cx, list, glyph));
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
    if size.contains(&0) {
        return Ok(Glyph {
            metrics,
            size,
            rows: Vec::new(),
        });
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
        metrics,
        size,
        rows: starts.map(|(start, row)| byte(start, row)).collect(),
    })
}

fn compile(cx: &mut Context, list: u32, glyph: Option<Glyph>) {
    let saved = UNPACKING.map(|(name, _)| (name, integer(cx, name)));
    let buffer = integer(cx, gl::PIXEL_UNPACK_BUFFER_BINDING) as u32;
    set_unpacking(cx, UNPACKING, 0);
    entry::new_list(cx, list, gl::COMPILE);
    if let Some(Glyph {
        metrics,
        size: [width, height],
        rows,
    }) = glyph
    {
        let [x, y, advance] = [
            -metrics.left_side_bearing,
            metrics.descent,
            metrics.character_width,
        ]
        .map(f32::from);
        entry::bitmap(
            cx,
            width.into(),
            height.into(),
            x,
            y,
            advance,
            0.0,
            (&rows).into(),
        );
    }
    entry::end_list(cx);
    set_unpacking(cx, saved, buffer);
}

fn set_unpacking(cx: &mut Context, modes: [(u32, i32); UNPACKING.len()], buffer: u32) {
    modes
        .into_iter()
        .for_each(|(name, value)| entry::pixel_storei(cx, name, value));
    entry::bind_buffer(cx, gl::PIXEL_UNPACK_BUFFER, buffer);
}

fn integer(cx: &mut Context, name: u32) -> i32 {
    let mut value = 0;
    entry::get_integerv(cx, name, (&mut value).into());
    value
}
