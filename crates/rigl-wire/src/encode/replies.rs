//! Stores what a reply brings in the program's memory.

use rigl_front::gl;
use rigl_state::{
    pixel::{Layout, PixelType},
    pixel_store::{Extent, PixelStore, Rows},
};

use super::{Encoded, Encoder, Refused, read};
use crate::{
    bytes::{ByteOrder, TooShort},
    command::{Reply, Shape, Words},
    images::{layout_in, rows_in_reply, rows_of},
};

/// The six numbers at a reply's start, and its data.
pub fn split(reply: &[u8]) -> Encoded<([u32; 6], &[u8])> {
    let mut reader = ByteOrder::NATIVE.reader(reply);
    Ok((reader.u32s().map_err(bad_reply)?, reader.rest()))
}

fn bad_reply(_: TooShort) -> Refused {
    gl::INVALID_OPERATION
}

/// The first of some bytes.
pub fn first(bytes: &[u8], count: usize) -> Encoded<&[u8]> {
    bytes.get(..count).ok_or(gl::INVALID_OPERATION)
}

impl Encoder {
    /// Returns the command's result.
    pub(super) fn deliver(&mut self, kind: Reply, words: &Words, reply: &[u8]) -> Encoded<u64> {
        let (head @ [result, count, ..], data) = split(reply)?;
        match kind {
            Reply::None | Reply::Result | Reply::Mapping | Reply::MappedPointer { .. } => {}
            Reply::Values {
                at,
                element,
                is_list,
                count: counter,
            } => {
                let values = match count as usize {
                    // Other servers state no count for a list of names, or for a plane.
                    0 => data,
                    1 if data.is_empty() && !is_list => &reply[8..8 + element],
                    count => first(data, count * element)?,
                };
                self.write(words[at], values)?;
                counter.map_or(Ok(()), |at| self.write(words[at], &count.to_ne_bytes()))?;
            }
            Reply::Text {
                places: &[length, ref others @ .., text],
                ..
            } => {
                if let Some(end) = data.iter().position(|&byte| byte == 0) {
                    self.write(words[text], &data[..=end])?;
                    self.write(words[length], &(end as u32).to_ne_bytes())?;
                    for (&at, value) in others.iter().zip(&head[2..]) {
                        self.write(words[at], &value.to_ne_bytes())?;
                    }
                }
            }
            Reply::Text { .. } => {}
            Reply::Blocks { at } => self.write(words[at], first(data, head[2] as usize)?)?,
            Reply::Image { at, shape, layout } => {
                let told = [head[2], head[3], head[4]].map(|side| side.max(1));
                let size = shape.known_size(words).unwrap_or(match shape {
                    Shape::Texture => told,
                    Shape::Filter | Shape::SeparableFilter => [told[0], told[1], 1],
                    _ => [told[0], 1, 1],
                });
                let is_volume = shape == Shape::Texture && words[0] as u32 == gl::TEXTURE_3D;
                let mut data = data;
                if let Some(layout) = layout_in(words, layout).filter(|_| !data.is_empty()) {
                    for (&address, size) in words[at..].iter().zip(shape.parts(size)) {
                        data =
                            self.store_image(address, layout, Extent { size, is_volume }, data)?;
                    }
                }
            }
        }
        Ok(result.into())
    }

    /// Returns the data after the image.
    fn store_image<'a>(
        &self,
        address: u64,
        layout: Layout,
        extent: Extent,
        data: &'a [u8],
    ) -> Encoded<&'a [u8]> {
        let store = &self.shadow.state().pixel.stores.pack;
        let Some((from, to)) =
            rows_in_reply(layout, extent.size).zip(rows_of(store, layout, extent))
        else {
            return Ok(data);
        };
        let image = first(data, from.end)?;
        for (source, target) in from.starts().zip(to.starts()) {
            let (row, address) = (&image[source..][..from.row_bytes], address + target as u64);
            if layout.element == PixelType::Bitmap {
                self.store_bits(address, store, [&from, &to], extent.size[0] as usize, row)?;
            } else {
                self.write(address, row)?;
            }
        }
        Ok(data.get(from.end.next_multiple_of(4)..).unwrap_or_default())
    }

    /// The other bits of a row's first and last byte stay as they are.
    fn store_bits(
        &self,
        address: u64,
        store: &PixelStore,
        [from, to]: [&Rows; 2],
        width: usize,
        row: &[u8],
    ) -> Encoded {
        let mut bytes = vec![0; to.row_bytes];
        read(&*self.memory, address, &mut bytes)?;
        for x in 0..width {
            let ((source, bit), (target, mask)) = (from.bit(store, x), to.bit(store, x));
            bytes[target] = bytes[target] & !mask | if row[source] & bit == 0 { 0 } else { mask };
        }
        self.write(address, &bytes)
    }
}
