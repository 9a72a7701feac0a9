//! Passes the real server's replies, events and errors on to the client.

use std::{io, sync::mpsc};

use parking_lot::Mutex;
use rigl_wire::ByteOrder;

use super::sequence::{Sender, Sequences};
use crate::{
    error::too_short,
    socket::{Incoming, Outgoing},
};

pub const MESSAGE_BYTES: usize = 32;
pub const ERROR: u8 = 0;
pub const REPLY: u8 = 1;
/// The one event that has no sequence number.
const KEYMAP_NOTIFY: u8 = 11;
/// The one event that has a length.
const GENERIC_EVENT: u8 = 35;
/// An event has this bit if a client has sent it.
const SENT_EVENT: u8 = 0x80;

pub struct ToClient {
    pub outgoing: Outgoing,
    order: ByteOrder,
    last_number: u64,
}

impl ToClient {
    pub fn new(outgoing: Outgoing, order: ByteOrder) -> Self {
        Self {
            outgoing,
            order,
            last_number: 0,
        }
    }

    /// An event may have been under way while rigl answered a later request. A client would take
    /// its lower number for a wrap, so numbers never fall.
    pub fn add(&mut self, message: &mut [u8], number: u64) {
        self.last_number = self.last_number.max(number);
        message[2..4].copy_from_slice(&self.order.writer().u16(self.last_number as u16).bytes);
        self.outgoing.bytes.extend_from_slice(message);
    }
}

/// The size of the first message, once all of it has arrived.
fn next_length(order: ByteOrder, arrived: &[u8]) -> Option<usize> {
    let words = match arrived.first()? & !SENT_EVENT {
        REPLY | GENERIC_EVENT => order.reader(arrived.get(4..)?).u32().ok()?,
        _ => 0,
    };
    Some(MESSAGE_BYTES + 4 * words as usize).filter(|&length| length <= arrived.len())
}

/// Runs until either end hangs up. `answers` gets what rigl's own requests wait for.
pub fn pass_on(
    order: ByteOrder,
    mut server: Incoming,
    client: &Mutex<ToClient>,
    sequences: &Mutex<Sequences>,
    answers: &mpsc::Sender<Vec<u8>>,
) -> io::Result<()> {
    loop {
        let mut client = client.lock();
        client.outgoing.take_descriptors(&mut server.descriptors)?;
        while let Some(length) = next_length(order, server.arrived()) {
            let message = server.take(length)?;
            if message[0] & !SENT_EVENT == KEYMAP_NOTIFY {
                client.outgoing.bytes.extend_from_slice(message);
                continue;
            }
            let low_bits = order.reader(&message[2..]).u16().map_err(too_short)?;
            let (number, sender) = sequences.lock().translate(low_bits);
            match (message[0], sender) {
                (ERROR | REPLY, Sender::Rigl { is_awaited: true }) => {
                    _ = answers.send(message.to_vec())
                }
                (ERROR | REPLY, Sender::Rigl { .. }) => {}
                _ => client.add(message, number),
            }
        }
        client.outgoing.flush()?;
        drop(client);
        server.wait()?;
    }
}
