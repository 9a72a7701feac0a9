//! A client's first message, which has its byte order and its cookie.

use std::{
    io::{self, Read, Write},
    os::unix::net::UnixStream,
    time::{Duration, Instant},
};

use rigl_wire::ByteOrder;

use super::authority::{Cookie, METHOD};
use crate::{
    error::{broken, too_short},
    setup::{PROTOCOL_VERSION, order_byte},
};

/// For the whole message.
const PATIENCE: Duration = Duration::from_secs(20);

fn read(client: &mut UnixStream, count: usize, deadline: Instant) -> io::Result<Vec<u8>> {
    let (mut bytes, mut filled) = (vec![0; count], 0);
    while filled < count {
        // No time at all is refused, which ends the wait too.
        client.set_read_timeout(Some(deadline.saturating_duration_since(Instant::now())))?;
        match client.read(&mut bytes[filled..])? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            more => filled += more,
        }
    }
    client.set_read_timeout(None)?;
    Ok(bytes)
}

/// Whether the client is big-endian. With `None` it has been told why it is refused.
pub fn check(client: &mut UnixStream, cookie: &Cookie) -> io::Result<Option<bool>> {
    let deadline = Instant::now() + PATIENCE;
    let head = read(client, 12, deadline)?;
    let mut orders = [ByteOrder::Big, ByteOrder::Little].into_iter();
    let order = orders
        .find(|&it| order_byte(it) == head[0])
        .ok_or(broken("no byte order"))?;
    let number = |at: usize| {
        order
            .reader(&head[at..])
            .u16()
            .map(usize::from)
            .map_err(too_short)
    };
    let mut string = |length: usize| {
        let mut bytes = read(client, length.next_multiple_of(4), deadline)?;
        bytes.truncate(length);
        io::Result::Ok(bytes)
    };
    let (method, secret) = (string(number(6)?)?, string(number(8)?)?);
    let reason = match () {
        _ if method != METHOD.as_bytes() || !cookie.is(&secret) => {
            "rigl serve needs its MIT-MAGIC-COOKIE-1\n"
        }
        _ if number(2)? != usize::from(PROTOCOL_VERSION[0]) => "Protocol version mismatch\n",
        _ => return Ok(Some(order == ByteOrder::Big)),
    };
    let mut refusal = order.writer();
    refusal
        .u8(0)
        .u8(reason.len() as u8)
        .u16(PROTOCOL_VERSION[0])
        .u16(PROTOCOL_VERSION[1]);
    refusal
        .u16(reason.len().div_ceil(4) as u16)
        .bytes(reason.as_bytes())
        .align(4);
    client.write_all(&refusal.bytes).map(|()| None)
}
