//! Joins the parts of a `RenderLarge` command (2.3.2 of the encoding).

use super::{DecodeError, Decoded};
use crate::bytes::{ByteOrder, Reader};

/// Of one command, and of one reply.
pub const MAX_COMMAND_BYTES: usize = 256 << 20;

const HEADER_BYTES: usize = 8;

pub struct LargeCommand {
    pub opcode: u32,
    /// As its header states. Memory is taken only as the parts arrive.
    length: usize,
    parts: u16,
    received: u16,
    bytes: Vec<u8>,
}

impl LargeCommand {
    /// Returns the command after its last part. An error drops all parts so far.
    pub fn add_part(
        pending: &mut Option<Self>,
        order: ByteOrder,
        mut reader: Reader<'_>,
    ) -> Decoded<Option<Self>> {
        let earlier = pending.take();
        let (number, parts, count) = (reader.u16()?, reader.u16()?, reader.u32()?);
        let part = reader.bytes(count as usize)?;
        let mut command = match earlier {
            None if number == 1 => Self::start(order.reader(part), parts)?,
            Some(command) if command.parts == parts && command.received + 1 == number => command,
            _ => return Err(DecodeError::Large(number.into())),
        };
        let is_last = number == parts;
        let (arrived, length) = (
            command.bytes.len() + part.len(),
            command.length.next_multiple_of(4),
        );
        if arrived > length || is_last && arrived.next_multiple_of(4) < length {
            return Err(DecodeError::Large(count));
        }
        command.bytes.extend_from_slice(part);
        command.received = number;
        if is_last {
            return Ok(Some(command));
        }
        *pending = Some(command);
        Ok(None)
    }

    fn start(mut header: Reader<'_>, parts: u16) -> Decoded<Self> {
        let [length, opcode] = header.u32s()?;
        match length as usize {
            _ if parts == 0 => Err(DecodeError::Large(0)),
            length @ HEADER_BYTES..=MAX_COMMAND_BYTES => Ok(Self {
                opcode,
                length,
                parts,
                received: 0,
                bytes: Vec::new(),
            }),
            ..HEADER_BYTES => Err(DecodeError::Length),
            _ => Err(DecodeError::Alloc),
        }
    }

    pub fn payload(&self) -> &[u8] {
        &self.bytes[HEADER_BYTES..]
    }
}
