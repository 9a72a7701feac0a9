//! Runs a command of the table.

use rigl_front::EntryPoint;
use rigl_state::pixel_store::{PixelStore, PixelStores};

use super::{Call, DecodeError, Decoded, memory::Region};
use crate::{
    bytes::{Reader, TooShort},
    command::{Command, Field, Form, Length, Reply, Words},
    images::read_unpacking,
    lengths::Map,
};

#[derive(Default)]
struct Arguments {
    words: Words,
    /// The modes that the command brings for its images.
    stores: Option<PixelStores>,
    /// The pointer that the command says is null.
    null: Option<usize>,
    has_pointer: bool,
}

/// `glPixelStore` would refuse other modes, and sizes could overflow with them.
fn check_modes(store: &PixelStore) -> Decoded {
    let mut counts = store
        .skip
        .iter()
        .chain([&store.row_length, &store.image_height]);
    let is_valid = matches!(store.alignment, 1 | 2 | 4 | 8) && counts.all(|&it| it as i32 >= 0);
    is_valid.then_some(()).ok_or(DecodeError::Length)
}

impl Arguments {
    #[inline]
    fn read(&mut self, field: Field, reader: &mut Reader<'_>) -> Decoded {
        match field {
            Field::Number {
                at,
                form: Form::Bytes(count),
            } => {
                self.words[at] = reader.align(count.min(4)).number(count)?;
            }
            Field::Number {
                at,
                form: Form::Narrowed,
            } => {
                self.words[at] = f64::from(f32::from_bits(reader.u32()?)).to_bits();
            }
            Field::Array { at, .. } if self.null == Some(at) => {}
            Field::Array {
                at,
                element,
                length,
            } => {
                self.point(at, reader.align(element.min(4)));
                self.pass_array(at, element, length, reader)?;
            }
            // With no data at all, a texture's pointer was null.
            Field::Image(image) if self.null == Some(image.at) || reader.rest().is_empty() => {}
            Field::Image(image) => {
                self.point(image.at, reader.align(4));
                let unpack = self.stores.unwrap_or_default().unpack;
                reader.skip(image.rows(&self.words, &unpack).map_or(0, |rows| rows.end))?;
            }
            // Some clients leave out the unused bytes at a command's end.
            Field::Unused(count) => _ = reader.skip(count.min(reader.rest().len()))?,
            Field::IsNull { at, bytes } => self.null = (reader.number(bytes)? != 0).then_some(at),
            Field::Unpacking { is_volume } => {
                let unpack = read_unpacking(reader, is_volume)?;
                check_modes(&unpack)?;
                self.stores.get_or_insert_default().unpack = unpack;
            }
            Field::SwapBytes => {
                self.stores.get_or_insert_default().pack.swap_bytes = (reader.u8()? != 0).into();
            }
            Field::LsbFirst => {
                self.stores.get_or_insert_default().pack.lsb_first = (reader.u8()? != 0).into();
            }
        }
        Ok(())
    }

    fn point(&mut self, at: usize, reader: &Reader<'_>) {
        self.words[at] = Region::Request.address(reader.position());
        self.has_pointer = true;
    }

    /// Checks that the array is there, before GL allocates room for it.
    fn pass_array(
        &mut self,
        at: usize,
        element: usize,
        length: Length,
        reader: &mut Reader<'_>,
    ) -> Decoded {
        let elements = match length {
            // GL reads no more than its own table says, and finds the command's end by itself.
            Length::Named { .. } | Length::Text => return Ok(()),
            _ => length.elements(&self.words, at),
        };
        reader.skip(
            elements
                .and_then(|it| it.checked_mul(element))
                .ok_or(TooShort)?,
        )?;
        if let Length::Points = length {
            let map = Map::of(&self.words, at);
            let strides = [map.components * map.orders(&self.words)[1], map.components];
            for (&place, stride) in map.strides.iter().zip(strides) {
                self.words[place] = stride as u64;
            }
        }
        Ok(())
    }
}

impl Call<'_> {
    #[inline]
    pub(super) fn run(
        &mut self,
        command: &Command,
        entry: EntryPoint,
        payload: &[u8],
    ) -> Decoded<Option<Vec<u8>>> {
        let (mut arguments, mut reader) = (Arguments::default(), self.order.reader(payload));
        for &field in command.fields {
            arguments.read(field, &mut reader)?;
        }
        if arguments.has_pointer {
            self.memory.load_request(payload);
        }
        let Arguments { words, stores, .. } = &mut arguments;
        if !matches!(command.reply, Reply::None) {
            self.aim_outputs(command.reply, words)?;
        }
        let earlier = stores.map(|it| self.cx.exchange_pixel_stores(it));
        let result = self.call(entry, words);
        if let Some(stores) = earlier {
            self.cx.exchange_pixel_stores(stores);
        }
        self.reply(command.reply, words, result?)
    }
}
