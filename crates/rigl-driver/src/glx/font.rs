//! Display lists from an X font (3.3.11).

use std::ffi::c_int;

use rigl_glx::font::GlyphBox;
use rigl_platform::glyph;
use x11rb::{
    connection::Connection,
    errors::ReplyOrIdError,
    image::Image,
    protocol::xproto::{Char2b, ConnectionExt, CreateGCAux, Font, GcontextWrapper, PixmapWrapper},
    xcb_ffi::XCBConnection,
};

use super::{Error, Request, Xid, call, context::current_display, require};
use crate::context::with_current;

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
            let draw = |code, place| {
                client
                    .server
                    .request(|x| draw(x, font as Font, code, place))
            };
            let glyph = rigl_glx::font::glyph(&info, first.saturating_add(index) as u32, draw)?;
            with_current(|cx| glyph::compile(cx, list_base.wrapping_add(index) as u32, glyph));
        }
        Ok(())
    })
}

fn draw(
    x: &XCBConnection,
    font: Font,
    code: u16,
    place: GlyphBox,
) -> Result<Image<'static>, ReplyOrIdError> {
    let ([width, height], [left, ascent]) = (place.size, place.origin);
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
    let [byte1, byte2] = code.to_be_bytes();
    x.image_text16(
        pixmap.pixmap(),
        ink.gcontext(),
        left,
        ascent,
        &[Char2b { byte1, byte2 }],
    )?;
    let (image, _) = Image::get(x, pixmap.pixmap(), 0, 0, width, height)?;

    Ok(image)
}
