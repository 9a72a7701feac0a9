//! Opens a connection to the real server (chapter 8 of the X protocol), in a client's byte order.

use std::{io, sync::Arc};

use rigl_wire::{ByteOrder, Reader, TooShort};
use x11rb::{
    protocol::xproto::{Depth, Format, ImageOrder, Screen, Setup, Visualtype},
    rust_connection::DefaultStream,
};
use x11rb_protocol::{parse_display::parse_display, xauth::get_auth};

use crate::{
    error::{Error, too_short},
    socket::{Incoming, Outgoing, Socket},
};

pub const PROTOCOL_VERSION: [u16; 2] = [11, 0];
pub const SUCCESS: u8 = 1;
/// Where the mask of resource IDs is, in a server's answer.
pub const ID_MASK_OFFSET: usize = 16;

pub fn order_byte(order: ByteOrder) -> u8 {
    match order {
        ByteOrder::Big => b'B',
        ByteOrder::Little => b'l',
    }
}

pub struct Opened {
    pub socket: Socket,
    pub incoming: Incoming,
    /// The server's whole answer, which may be a refusal.
    pub answer: Vec<u8>,
}

pub fn connect(order: ByteOrder) -> Result<Opened, Error> {
    let failed = |reason: &dyn ToString| Error::NoServer(reason.to_string());
    let display = parse_display(None).map_err(|it| failed(&it))?;
    let attempts = display
        .connect_instruction()
        .map(|it| DefaultStream::connect(&it));
    let mut outcome = Err(io::ErrorKind::NotFound.into());
    for attempt in attempts {
        outcome = attempt;
        if outcome.is_ok() {
            break;
        }
    }
    let (stream, (family, address)) = outcome.map_err(|it| failed(&it))?;
    let credentials = get_auth(family, &address, display.display).ok().flatten();
    let (method, secret) = credentials.unwrap_or_default();

    let mut request = order.writer();
    request
        .u8(order_byte(order))
        .zeros(1)
        .u16(PROTOCOL_VERSION[0])
        .u16(PROTOCOL_VERSION[1]);
    request
        .u16(method.len() as u16)
        .u16(secret.len() as u16)
        .zeros(2);
    request.bytes(&method).align(4).bytes(&secret).align(4);
    let socket = Arc::new(stream);
    Outgoing::new(&socket).send(&request.bytes)?;

    let mut incoming = Incoming::new(&socket);
    let mut answer = incoming.take(8)?.to_vec();
    let words = order.reader(&answer[6..]).u16().map_err(too_short)?;
    answer.extend_from_slice(incoming.take(4 * usize::from(words))?);
    Ok(Opened {
        socket,
        incoming,
        answer,
    })
}

/// Fails unless the real server takes this user. A server starts afresh when its last client
/// leaves, so the caller should keep the result.
pub fn check_real_server() -> Result<impl Send, Error> {
    let Opened { socket, answer, .. } = connect(ByteOrder::NATIVE)?;
    let reason = || {
        String::from_utf8_lossy(&answer[8..])
            .trim_end_matches(['\0', '\n'])
            .to_owned()
    };
    (answer[0] == SUCCESS)
        .then_some(socket)
        .ok_or_else(|| Error::NoServer(reason()))
}

fn several<T>(
    count: impl Into<usize>,
    mut read: impl FnMut() -> Result<T, TooShort>,
) -> Result<Vec<T>, TooShort> {
    (0..count.into()).map(|_| read()).collect()
}

/// Only the fields that GLX needs. x11rb's own parser takes only the host's byte order.
pub fn parse(order: ByteOrder, answer: &[u8]) -> Result<Setup, TooShort> {
    let mut reader = order.reader(answer);
    let [resource_id_base, resource_id_mask] = reader.skip(12)?.u32s()?;
    let vendor_bytes = reader.skip(4)?.u16()?;
    let (screens, formats) = (reader.skip(2)?.u8()?, reader.u8()?);
    let image_byte_order = ImageOrder::from(reader.u8()?);
    reader.skip(9 + usize::from(vendor_bytes))?.align(4);
    let pixmap_formats = several(formats, || {
        let bytes = reader.bytes(8)?;
        Ok(Format {
            depth: bytes[0],
            bits_per_pixel: bytes[1],
            scanline_pad: bytes[2],
        })
    })?;
    Ok(Setup {
        resource_id_base,
        resource_id_mask,
        image_byte_order,
        pixmap_formats,
        roots: several(screens, || parse_screen(&mut reader))?,
        ..Setup::default()
    })
}

fn parse_screen(reader: &mut Reader<'_>) -> Result<Screen, TooShort> {
    let (root, root_visual) = (reader.u32()?, reader.skip(28)?.u32()?);
    let (root_depth, depths) = (reader.skip(2)?.u8()?, reader.u8()?);
    let allowed_depths = several(depths, || {
        let (depth, count) = (reader.u8()?, reader.skip(1)?.u16()?);
        reader.skip(4)?;
        let visuals = several(count, || parse_visual(reader))?;
        Ok(Depth { depth, visuals })
    })?;
    Ok(Screen {
        root,
        root_visual,
        root_depth,
        allowed_depths,
        ..Screen::default()
    })
}

fn parse_visual(reader: &mut Reader<'_>) -> Result<Visualtype, TooShort> {
    let (visual_id, class) = (reader.u32()?, reader.u8()?.into());
    let (bits_per_rgb_value, colormap_entries) = (reader.u8()?, reader.u16()?);
    let [red_mask, green_mask, blue_mask, _] = reader.u32s()?;
    Ok(Visualtype {
        visual_id,
        class,
        bits_per_rgb_value,
        colormap_entries,
        red_mask,
        green_mask,
        blue_mask,
    })
}
