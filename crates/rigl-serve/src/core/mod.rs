//! The core requests that rigl makes on a client's behalf.
//!
//! Each gives `None` after an X error. So it does if the server is gone, which the client's loop
//! then finds for itself.

mod shared_memory;

use parking_lot::Mutex;
use rigl_glx::font::GlyphBox;
use rigl_wire::{Reader, TooShort, Writer};
use x11rb::{
    image::Image,
    protocol::xproto::{self as x, Charinfo, GetGeometryReply, ImageFormat, QueryFontReply, Setup},
};

use self::shared_memory::Sharing;
use crate::proxy::Proxy;

/// Any server takes a request of 256 KiB.
const BAND_BYTES: usize = 255 << 10;
const REPLY_HEAD_BYTES: usize = 32;

#[derive(Clone, Copy)]
pub struct Extension {
    pub opcode: u8,
    pub first_event: u8,
    pub first_error: u8,
}

pub struct Server {
    pub proxy: Proxy,
    /// As the client has been told.
    pub setup: Setup,
    pub own_ids: OwnIds,
    pub segment: Mutex<Sharing>,
}

/// IDs of the connection that the client has not been told of.
pub struct OwnIds {
    pen: u32,
    glyph_pixmap: u32,
    segment: u32,
}

impl OwnIds {
    pub fn ending_at(last: u32) -> Self {
        Self {
            pen: last - 2,
            glyph_pixmap: last - 1,
            segment: last,
        }
    }
}

fn read_metrics(reader: &mut Reader<'_>) -> Result<Charinfo, TooShort> {
    let mut next = || reader.u16().map(u16::cast_signed);
    Ok(Charinfo {
        left_side_bearing: next()?,
        right_side_bearing: next()?,
        character_width: next()?,
        ascent: next()?,
        descent: next()?,
        attributes: next()?.cast_unsigned(),
    })
}

impl Server {
    fn body(&self, numbers: impl IntoIterator<Item = u32>) -> Writer {
        let mut body = self.proxy.order.writer();
        body.u32s(numbers);
        body
    }

    fn tell(&self, start: [u8; 2], body: &mut Writer) -> Option<()> {
        self.proxy.tell(start, body).ok()
    }

    fn ask<T>(
        &self,
        start: [u8; 2],
        body: &mut Writer,
        parse: impl FnOnce(&mut Reader<'_>) -> Result<T, TooShort>,
    ) -> Option<T> {
        let reply = self.proxy.ask(start, body).ok()??;
        parse(&mut self.proxy.order.reader(&reply)).ok()
    }

    pub fn extension(&self, name: &str) -> Option<Extension> {
        let mut body = self.body([]);
        body.u16(name.len() as u16).zeros(2).bytes(name.as_bytes());
        self.ask([x::QUERY_EXTENSION_REQUEST, 0], &mut body, |reply| {
            let fields = reply.skip(8)?.bytes(4)?;
            Ok((fields[0] != 0).then(|| Extension {
                opcode: fields[1],
                first_event: fields[2],
                first_error: fields[3],
            }))
        })?
    }

    pub fn extension_names(&self) -> Option<Vec<Vec<u8>>> {
        self.ask(
            [x::LIST_EXTENSIONS_REQUEST, 0],
            &mut self.body([]),
            |reply| {
                let count = reply.skip(1)?.u8()?;
                reply.skip(REPLY_HEAD_BYTES - 2)?;
                let name = |_| {
                    let length = reply.u8()?;
                    reply.bytes(length.into()).map(<[u8]>::to_vec)
                };
                (0..count).map(name).collect()
            },
        )
    }

    /// Only the depth, the root and the size.
    pub fn geometry(&self, drawable: u32) -> Option<GetGeometryReply> {
        self.ask(
            [x::GET_GEOMETRY_REQUEST, 0],
            &mut self.body([drawable]),
            |reply| {
                Ok(GetGeometryReply {
                    depth: reply.skip(1)?.u8()?,
                    root: reply.skip(6)?.u32()?,
                    width: reply.skip(4)?.u16()?,
                    height: reply.u16()?,
                    ..Default::default()
                })
            },
        )
    }

    /// `None` unless it is a window.
    pub fn window_visual(&self, window: u32) -> Option<u32> {
        let start = [x::GET_WINDOW_ATTRIBUTES_REQUEST, 0];
        self.ask(start, &mut self.body([window]), |reply| {
            reply.skip(8)?.u32()
        })
    }

    /// A graphics context with these values, which exists only during `draw`.
    fn with_pen(
        &self,
        drawable: u32,
        mask: x::GC,
        values: &[u32],
        draw: impl FnOnce(u32) -> Option<()>,
    ) -> Option<()> {
        let pen = self.own_ids.pen;
        let mut body = self.body([pen, drawable, mask.into()]);
        self.tell([x::CREATE_GC_REQUEST, 0], body.u32s(values.iter().copied()))?;
        draw(pen)?;
        self.tell([x::FREE_GC_REQUEST, 0], &mut self.body([pen]))
    }

    /// Draws from the top left corner.
    pub fn put_image(&self, drawable: u32, image: &Image<'_>) -> Option<()> {
        if image.data().len() > BAND_BYTES && self.put_shared(drawable, image).is_some() {
            return Some(());
        }
        let row_bytes = image.data().len() / usize::from(image.height().max(1));
        let rows = (BAND_BYTES / row_bytes.max(1)).max(1);
        self.with_pen(drawable, x::GC::default(), &[], |pen| {
            for (top, band) in (0..)
                .step_by(rows)
                .zip(image.data().chunks(rows * row_bytes.max(1)))
            {
                let mut body = self.body([drawable, pen]);
                body.u16(image.width()).u16((band.len() / row_bytes) as u16);
                body.u16(0).u16(top as u16).u8(0).u8(image.depth()).zeros(2);
                self.tell(
                    [x::PUT_IMAGE_REQUEST, ImageFormat::Z_PIXMAP.into()],
                    body.bytes(band),
                )?;
            }
            Some(())
        })?;
        self.proxy.flush().ok()
    }

    pub fn get_image(
        &self,
        drawable: u32,
        [width, height]: [u16; 2],
        depth: u8,
    ) -> Option<Image<'static>> {
        let mut image = Image::allocate_native(width, height, depth, &self.setup).ok()?;
        let mut body = self.body([drawable, 0]);
        body.u16(width).u16(height).u32(u32::MAX);
        self.ask(
            [x::GET_IMAGE_REQUEST, ImageFormat::Z_PIXMAP.into()],
            &mut body,
            |reply| {
                let pixels = image.data_mut();
                pixels.copy_from_slice(reply.skip(REPLY_HEAD_BYTES)?.bytes(pixels.len())?);
                Ok(())
            },
        )?;
        Some(image)
    }

    /// Only what locates and measures the characters.
    pub fn query_font(&self, font: u32) -> Option<QueryFontReply> {
        self.ask(
            [x::QUERY_FONT_REQUEST, 0],
            &mut self.body([font]),
            |reply| {
                let max_bounds = read_metrics(reply.skip(24)?)?;
                let (min_char_or_byte2, max_char_or_byte2) = (reply.skip(4)?.u16()?, reply.u16()?);
                let properties = reply.skip(2)?.u16()?;
                let (min_byte1, max_byte1) = (reply.skip(1)?.u8()?, reply.u8()?);
                let characters = reply.skip(5)?.u32()?;
                reply.skip(8 * usize::from(properties))?;
                Ok(QueryFontReply {
                    max_bounds,
                    min_char_or_byte2,
                    max_char_or_byte2,
                    min_byte1,
                    max_byte1,
                    char_infos: (0..characters)
                        .map(|_| read_metrics(reply))
                        .collect::<Result<_, _>>()?,
                    ..Default::default()
                })
            },
        )
    }

    /// A picture of one character, in which ink is 1 and paper 0.
    pub fn draw_character(
        &self,
        font: u32,
        code: u16,
        GlyphBox { size, origin }: GlyphBox,
    ) -> Option<Image<'static>> {
        let (pixmap, screen) = (self.own_ids.glyph_pixmap, self.setup.roots.first()?);
        let mut body = self.body([pixmap, screen.root]);
        self.tell(
            [x::CREATE_PIXMAP_REQUEST, screen.root_depth],
            body.u16(size[0]).u16(size[1]),
        )?;
        self.with_pen(pixmap, x::GC::FOREGROUND, &[0], |pen| {
            let mut body = self.body([pixmap, pen, 0]);
            self.tell(
                [x::POLY_FILL_RECTANGLE_REQUEST, 0],
                body.u16(size[0]).u16(size[1]),
            )
        })?;
        let mask = x::GC::FOREGROUND | x::GC::BACKGROUND | x::GC::FONT;
        self.with_pen(pixmap, mask, &[1, 0, font], |pen| {
            let mut body = self.body([pixmap, pen]);
            body.u16(origin[0].cast_unsigned())
                .u16(origin[1].cast_unsigned());
            self.tell(
                [x::IMAGE_TEXT16_REQUEST, 1],
                body.bytes(&code.to_be_bytes()),
            )
        })?;
        let image = self.get_image(pixmap, size, screen.root_depth);
        self.tell([x::FREE_PIXMAP_REQUEST, 0], &mut self.body([pixmap]))?;
        image
    }
}
