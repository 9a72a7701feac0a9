//! Gives a command room for its results, and makes the reply from them (2.2 of the encoding).

use rigl_front::gl;

use super::{Call, DecodeError, Decoded, MAX_COMMAND_BYTES, memory::Region};
use crate::{
    bytes::Writer,
    command::{Reply, Shape, Words},
    images::{layout_in, rows_in_reply},
};

/// A reply's data come after this many bytes of its fields.
const HEAD_BYTES: usize = 24;

/// Where a buffer lies in the server is no business of the client's.
const SOME_ADDRESS: u64 = 1;

impl Call<'_> {
    pub(super) fn aim_outputs(&mut self, reply: Reply, words: &mut Words) -> Decoded {
        self.memory.clear_outputs();
        let places = match reply {
            Reply::None | Reply::Result | Reply::Mapping => vec![],
            Reply::Values { at, .. } | Reply::Blocks { at } | Reply::MappedPointer { at } => {
                vec![at]
            }
            Reply::Text { places, .. } => places.to_vec(),
            Reply::Image { at, shape, layout } => {
                let known = layout_in(words, layout).zip(shape.known_size(words));
                let rows = known.and_then(|(layout, size)| rows_in_reply(layout, size));
                if rows.is_some_and(|it| it.end > MAX_COMMAND_BYTES) {
                    return Err(DecodeError::Alloc);
                }
                Vec::from_iter((at..).take(shape.parts([1; 3]).len()))
            }
        };
        for (index, at) in places.into_iter().enumerate() {
            words[at] = Region::Output(index).address(0);
        }
        Ok(())
    }

    /// A reply with these numbers, and then these data.
    pub(super) fn reply_of(&self, fields: impl IntoIterator<Item = u32>, data: &[u8]) -> Vec<u8> {
        let mut writer = self.order.writer();
        writer
            .u32s(fields)
            .fill_to(HEAD_BYTES)
            .bytes(data)
            .align(4)
            .take()
    }

    #[inline]
    pub(super) fn reply(
        &mut self,
        reply: Reply,
        words: &Words,
        result: u64,
    ) -> Decoded<Option<Vec<u8>>> {
        let output = |index| self.memory.take(Region::Output(index));
        let mut head = self.order.writer();
        let finished = |head: &mut Writer| head.fill_to(HEAD_BYTES).take();
        Ok(Some(match reply {
            Reply::None => return Ok(None),
            Reply::Result => self.reply_of([result as u32], &[]),
            Reply::Values {
                element, is_list, ..
            } => {
                let values = output(0);
                let fields = [result as u32, (values.len() / element) as u32];
                match values.len() == element && !is_list {
                    true => finished(head.u32s(fields).bytes(&values)),
                    false => self.reply_of(fields, &values),
                }
            }
            Reply::Text { places, counts_nul } => {
                let text = output(places.len() - 1);
                let count = text.len().saturating_sub(usize::from(!counts_nul));
                let others = Vec::from_iter((1..places.len() - 1).flat_map(output));
                head.u32s([0, count as u32])
                    .bytes(&others)
                    .fill_to(HEAD_BYTES);
                head.bytes(&text).align(4).take()
            }
            Reply::Blocks { .. } => {
                let blocks = output(0);
                self.reply_of([0, 0, blocks.len() as u32], &blocks)
            }
            Reply::Mapping => {
                let is_mapped = result != 0;
                head.u32s([0, is_mapped.into()]);
                finished(head.number(8, SOME_ADDRESS * u64::from(is_mapped)))
            }
            Reply::MappedPointer { .. } => {
                let pointer = output(0);
                let is_mapped = pointer.iter().any(|&byte| byte != 0);
                head.u32s([0, (!pointer.is_empty()).into()]);
                finished(head.number(8, SOME_ADDRESS * u64::from(is_mapped)))
            }
            Reply::Image { shape, layout, .. } => {
                let images = [output(0), output(1)];
                self.image_reply(shape, layout, words, images)?
            }
        }))
    }

    fn image_reply(
        &mut self,
        shape: Shape,
        layout: Option<[usize; 2]>,
        words: &Words,
        images: [Vec<u8>; 2],
    ) -> Decoded<Vec<u8>> {
        let Some(layout) = layout_in(words, layout).filter(|_| !images[0].is_empty()) else {
            return Ok(self.reply_of([], &[]));
        };
        let size = shape
            .known_size(words)
            .map_or_else(|| self.size_of(shape, words), Ok)?;
        let mut data = Vec::new();
        for (size, mut image) in shape.parts(size).into_iter().zip(images) {
            // GL writes neither the last row's padding, nor pixels outside the framebuffer.
            let length = rows_in_reply(layout, size).map_or(0, |it| it.end.next_multiple_of(4));
            image.resize(length.min(MAX_COMMAND_BYTES), 0);
            data.append(&mut image);
        }
        Ok(self.reply_of([0, 0].into_iter().chain(size), &data))
    }

    fn size_of(&mut self, shape: Shape, words: &Words) -> Decoded<[u32; 3]> {
        const TABLE_WIDTH: u32 = 0x80D9;
        const FILTER_SIDES: [u32; 2] = [0x8018, 0x8019];
        const HISTOGRAM_WIDTH: u32 = 0x8026;
        let texture_sides = [gl::TEXTURE_WIDTH, gl::TEXTURE_HEIGHT, gl::TEXTURE_DEPTH];
        let (query, target, sides): (_, _, &[_]) = match shape {
            Shape::Texture => ("glGetTexLevelParameteriv", &words[..2], &texture_sides),
            Shape::ColorTable => ("glGetColorTableParameteriv", &words[..1], &[TABLE_WIDTH]),
            Shape::Histogram => ("glGetHistogramParameteriv", &words[..1], &[HISTOGRAM_WIDTH]),
            _ => ("glGetConvolutionParameteriv", &words[..1], &FILTER_SIDES),
        };
        let mut size = [1; 3];
        for (side, &pname) in size.iter_mut().zip(sides) {
            *side = self.ask(query, &[target, &[pname.into()]].concat())?.max(1);
        }
        Ok(size)
    }

    /// The first value of a query whose last parameter is its output, or 0 after an error.
    pub(super) fn ask(&mut self, query: &str, words: &[u64]) -> Decoded<u32> {
        let output = Region::Output(0);
        self.memory.clear_outputs();
        self.call_named(query, &[words, &[output.address(0)]].concat())?;
        Ok(self
            .order
            .reader(&self.memory.take(output))
            .u32()
            .unwrap_or(0))
    }
}
