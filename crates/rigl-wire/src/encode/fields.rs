//! Sends a command of the table.

use rigl_front::gl;
use rigl_state::{limits::MAX_EVAL_ORDER, pixel_store::PixelStore};

use super::{Encoded, Encoder};
use crate::{
    command::{self, Command, Field, Form, Image, Length, Reply, Request, Words},
    images::write_unpacking,
    lengths::{Map, count},
    opcode::request,
};

impl Encoder {
    pub(super) fn encode(&mut self, command: &Command, words: &Words) -> Encoded<u64> {
        self.start();
        for &field in command.fields {
            self.encode_field(command, field, words)?;
        }
        let (minor, before): (_, &[_]) = match (command.request, command.reply) {
            (Request::Render(opcode), _) => return self.render(opcode).map(|()| 0),
            (Request::Single(opcode), _) => (opcode, &[]),
            (Request::Private(opcode), Reply::None) => (request::VENDOR_PRIVATE, &[opcode]),
            (Request::Private(opcode), _) => (request::VENDOR_PRIVATE_WITH_REPLY, &[opcode]),
        };
        if let Reply::None = command.reply {
            self.send(minor, before);
            return Ok(0);
        }
        let reply = self.ask(minor, before)?;
        self.deliver(command.reply, words, &reply)
    }

    /// For a command whose arguments are all numbers.
    pub(super) fn encode_named(&mut self, name: &str, arguments: &[u64]) -> Encoded<u64> {
        let mut words = Words::default();
        words[..arguments.len()].copy_from_slice(arguments);
        self.encode(command::named(name).ok_or(gl::INVALID_OPERATION)?, &words)
    }

    fn encode_field(&mut self, command: &Command, field: Field, words: &Words) -> Encoded {
        let stores = &self.shadow.state().pixel.stores;
        let payload = &mut self.payload;
        match field {
            Field::Number {
                at,
                form: Form::Bytes(count),
            } => {
                payload.align(count.min(4)).number(count, words[at]);
            }
            Field::Number {
                at,
                form: Form::Narrowed,
            } => {
                payload.u32((f64::from_bits(words[at]) as f32).to_bits());
            }
            Field::Array {
                at,
                element,
                length,
            } => {
                payload.align(element.min(4));
                self.encode_array(at, element, length, words)?;
            }
            Field::Image(image) => self.encode_image(image, words)?,
            Field::Unused(count) => _ = payload.zeros(count),
            Field::IsNull { at, bytes } => _ = payload.number(bytes, (words[at] == 0).into()),
            Field::Unpacking { is_volume } => {
                let store = modes_on_the_wire(command, words, &stores.unpack);
                write_unpacking(payload, &store, is_volume);
            }
            Field::SwapBytes => _ = payload.u8(stores.pack.swap_bytes as u8),
            Field::LsbFirst => _ = payload.u8(stores.pack.lsb_first as u8),
        }
        Ok(())
    }

    fn encode_array(
        &mut self,
        at: usize,
        element: usize,
        length: Length,
        words: &Words,
    ) -> Encoded {
        let address = words[at];
        let elements = match length {
            Length::Points => return self.encode_points(at, element, words),
            Length::Text => self.text_length(address)? + 1,
            _ => length.elements(words, at).ok_or(gl::OUT_OF_MEMORY)?,
        };
        let bytes = elements.checked_mul(element).ok_or(gl::OUT_OF_MEMORY)?;
        match address {
            // A compressed texture with no data.
            0 if element == 1 && bytes <= crate::MAX_COMMAND_BYTES => _ = self.payload.zeros(bytes),
            _ => self.append(address, bytes)?,
        }
        Ok(())
    }

    pub(super) fn text_length(&self, address: u64) -> Encoded<usize> {
        let mut length = 0;
        while self.read::<u8>(address + length as u64)? != 0 {
            length += 1;
        }
        Ok(length)
    }

    fn encode_points(&mut self, at: usize, element: usize, words: &Words) -> Encoded {
        let map = Map::of(words, at);
        let orders = map.orders(words);
        let stride = |axis: usize| {
            map.strides
                .get(axis)
                .map_or(map.components, |&it| count(words[it]))
        };
        let strides = [0, 1].map(stride);
        // The server sees no strides, so it could not refuse them.
        if strides.iter().any(|&it| it < map.components)
            || orders.iter().any(|&it| it > MAX_EVAL_ORDER)
        {
            return Err(gl::INVALID_VALUE);
        }
        for (u, v) in (0..orders[0]).flat_map(|u| (0..orders[1]).map(move |v| (u, v))) {
            let offset = (u * strides[0] + v * strides[1]) * element;
            self.append(words[at] + offset as u64, map.components * element)?;
        }
        Ok(())
    }

    /// Only the bytes that hold its pixels are sent.
    fn encode_image(&mut self, image: Image, words: &Words) -> Encoded {
        let rows = image.rows(words, &self.shadow.state().pixel.stores.unpack);
        self.payload.align(4);
        if let Some(rows) = rows.filter(|_| words[image.at] != 0).map(|it| it.joined()) {
            for start in rows.starts() {
                self.append(words[image.at] + start as u64, rows.row_bytes)?;
            }
        }
        Ok(())
    }
}

/// Those of an image with no gaps between its rows. A bitmap may still start within a byte.
fn modes_on_the_wire(command: &Command, words: &Words, given: &PixelStore) -> PixelStore {
    let rows = command.fields.iter().find_map(|field| match field {
        Field::Image(image) => image.rows(words, given),
        _ => None,
    });
    let shifted = rows.filter(|it| it.first_bit > 0);
    let (first_bit, row_bits) = shifted.map_or((0, 0), |it| (it.first_bit, 8 * it.row_bytes));
    PixelStore {
        row_length: row_bits as u32,
        image_height: 0,
        skip: [first_bit as u32, 0, 0],
        alignment: 1,
        ..*given
    }
}
