//! Display lists that draw a character as a bitmap, for GLX's and WGL's fonts.

use rigl_front::{Context, entry, gl};

/// The unpacking that [`Glyph::rows`] needs.
const UNPACKING: [(u32, i32); 5] = [
    (gl::UNPACK_ALIGNMENT, 1),
    (gl::UNPACK_LSB_FIRST, 0),
    (gl::UNPACK_ROW_LENGTH, 0),
    (gl::UNPACK_SKIP_PIXELS, 0),
    (gl::UNPACK_SKIP_ROWS, 0),
];

/// The arguments of `glBitmap`.
pub struct Glyph {
    pub size: [u16; 2],
    pub origin: [f32; 2],
    pub advance: [f32; 2],
    /// From the bottom, each in whole bytes, with the leftmost pixel in the highest bit.
    pub rows: Vec<u8>,
}

pub fn can_compile(cx: &mut Context) -> bool {
    cx.outside_begin_end().is_ok() && integer(cx, gl::LIST_INDEX) == 0
}

/// With no glyph, the list is empty.
pub fn compile(cx: &mut Context, list: u32, glyph: Option<Glyph>) {
    let saved = UNPACKING.map(|(name, _)| (name, integer(cx, name)));
    let buffer = integer(cx, gl::PIXEL_UNPACK_BUFFER_BINDING) as u32;
    set_unpacking(cx, UNPACKING, 0);
    entry::new_list(cx, list, gl::COMPILE);
    if let Some(glyph) = glyph {
        let [width, height] = glyph.size.map(i32::from);
        let ([x, y], [right, up]) = (glyph.origin, glyph.advance);
        entry::bitmap(cx, width, height, x, y, right, up, (&glyph.rows).into());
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
