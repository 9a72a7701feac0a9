//! Draws that bring their vertex arrays, and the arrays that lie in buffers.

use rigl_front::gl;

use super::{Call, DecodeError, Decoded, memory::Region};
use crate::{
    arrays::{ArrayInfo, ArrayName, GENERIC_ARRAY},
    bytes::{Reader, TooShort},
    lengths::count,
};

/// More than a context has.
const MAX_ARRAYS: u32 = 64;

/// An array that came with a draw.
struct SentArray {
    info: ArrayInfo,
    stride: usize,
    /// Where its element 0 would be.
    address: u64,
}

/// Each array, with the bytes of its element.
fn read_infos(
    reader: &mut Reader<'_>,
    arrays: u32,
    is_long: bool,
) -> Decoded<Vec<(ArrayInfo, usize)>> {
    if arrays > MAX_ARRAYS {
        return Err(DecodeError::Length);
    }
    let read = |_| {
        let info = ArrayInfo::read(reader, is_long)?;
        Ok((info, info.element_bytes().ok_or(DecodeError::Length)?))
    };
    (0..arrays).map(read).collect()
}

/// Arrays that follow each other, and each hold `elements` from `first` on.
fn read_packed(mut reader: Reader<'_>, first: u32, elements: usize) -> Decoded<Vec<SentArray>> {
    let arrays = reader.u32()?;
    let infos = read_infos(&mut reader, arrays, true)?.into_iter();
    let locate = |(info, stride): (ArrayInfo, usize)| {
        let address = Region::Request.address(reader.position()) - u64::from(first) * stride as u64;
        reader.skip(elements.checked_mul(stride).ok_or(TooShort)?)?;
        Ok(SentArray {
            info,
            stride,
            address,
        })
    };
    infos.map(locate).collect()
}

impl Call<'_> {
    /// GLX 1.3's `DrawArrays`, in which each vertex has all its elements together.
    pub(super) fn draw_interleaved(&mut self, payload: &[u8]) -> Decoded {
        let mut reader = self.order.reader(payload);
        let [vertices, arrays, mode] = reader.u32s()?;
        let infos = read_infos(&mut reader, arrays, false)?;
        let stride = infos.iter().map(|it| it.1.next_multiple_of(4)).sum();
        let mut offset = reader.position();
        reader.skip(count(vertices.into()).checked_mul(stride).ok_or(TooShort)?)?;
        let arrays = Vec::from_iter(infos.into_iter().map(|(info, bytes)| {
            let address = Region::Request.address(offset);
            offset += bytes.next_multiple_of(4);
            SentArray {
                info,
                stride,
                address,
            }
        }));
        self.draw(
            payload,
            &arrays,
            "glDrawArrays",
            &[mode.into(), 0, vertices.into()],
        )
    }

    pub(super) fn draw_arrays(&mut self, payload: &[u8]) -> Decoded {
        let mut reader = self.order.reader(payload);
        let arguments @ [_, first, vertices] = reader.u32s()?;
        let arrays = read_packed(reader, first, count(vertices.into()))?;
        self.draw(payload, &arrays, "glDrawArrays", &arguments.map(u64::from))
    }

    pub(super) fn draw_range_elements(&mut self, payload: &[u8]) -> Decoded {
        let mut reader = self.order.reader(payload);
        let offset = reader.number(8)?;
        let arguments @ [_, start, end, _, _] = reader.u32s()?;
        let elements = end
            .checked_sub(start)
            .map_or(0, |it| (it as usize).saturating_add(1));
        let arrays = read_packed(reader, start, elements)?;
        let words = [&arguments.map(u64::from)[..], &[offset]].concat();
        self.draw(payload, &arrays, "glDrawRangeElements", &words)
    }

    /// The arrays are enabled for this draw alone, since their bytes go with it.
    fn draw(
        &mut self,
        payload: &[u8],
        arrays: &[SentArray],
        command: &str,
        words: &[u64],
    ) -> Decoded {
        self.memory.load_request(payload);
        let earlier = self.cx.state().vertex_arrays.arrays.clone();
        let target = gl::ARRAY_BUFFER.into();
        let buffer = self.ask("glGetIntegerv", &[gl::ARRAY_BUFFER_BINDING.into()])?;
        self.call_named("glBindBuffer", &[target, 0])?;
        let outcome = arrays.iter().try_for_each(|it| {
            self.point(it.info, it.stride as u64, it.address)?;
            self.switch(it.info.name, true)
        });
        let outcome = outcome.and_then(|()| self.call_named(command, words));
        self.cx.restore_arrays(earlier);
        self.call_named("glBindBuffer", &[target, buffer.into()])?;
        outcome.map(drop)
    }

    pub(super) fn array_pointer(&mut self, payload: &[u8]) -> Decoded {
        let mut reader = self.order.reader(payload);
        let offset = reader.number(8)?;
        let [array, index, kind, size, stride] = reader.u32s()?;
        let info = ArrayInfo {
            name: ArrayName { array, index },
            kind,
            size,
            normalized: reader.skip(1)?.u8()? != 0,
        };
        self.point(info, stride.into(), offset)
    }

    pub(super) fn switch_array(&mut self, payload: &[u8], is_on: bool) -> Decoded {
        let [array, index] = self.order.reader(payload).u32s()?;
        self.switch(ArrayName { array, index }, is_on)
    }

    /// The protocol has no client's active texture: each command names its unit.
    fn select_unit(&mut self, name: ArrayName) -> Decoded {
        if name.array == gl::TEXTURE_COORD_ARRAY {
            let unit = gl::TEXTURE0.saturating_add(name.index);
            self.call_named("glClientActiveTexture", &[unit.into()])?;
        }
        Ok(())
    }

    fn switch(&mut self, name: ArrayName, is_on: bool) -> Decoded {
        self.select_unit(name)?;
        let (command, word) = match (name.array, is_on) {
            (GENERIC_ARRAY, true) => ("glEnableVertexAttribArray", name.index),
            (GENERIC_ARRAY, false) => ("glDisableVertexAttribArray", name.index),
            (array, true) => ("glEnableClientState", array),
            (array, false) => ("glDisableClientState", array),
        };
        self.call_named(command, &[word.into()]).map(drop)
    }

    fn point(&mut self, info: ArrayInfo, stride: u64, address: u64) -> Decoded {
        self.select_unit(info.name)?;
        let [index, size, kind] = [info.name.index, info.size, info.kind].map(u64::from);
        let (all, generic) = ([size, kind, stride, address], info.normalized.into());
        let (command, words): (_, &[_]) = match info.name.array {
            gl::VERTEX_ARRAY => ("glVertexPointer", &all),
            gl::COLOR_ARRAY => ("glColorPointer", &all),
            gl::SECONDARY_COLOR_ARRAY => ("glSecondaryColorPointer", &all),
            gl::TEXTURE_COORD_ARRAY => ("glTexCoordPointer", &all),
            gl::WEIGHT_ARRAY_ARB => ("glWeightPointerARB", &all),
            gl::MATRIX_INDEX_ARRAY_ARB => ("glMatrixIndexPointerARB", &all),
            gl::VERTEX_WEIGHT_ARRAY_EXT => ("glVertexWeightPointerEXT", &all),
            gl::NORMAL_ARRAY => ("glNormalPointer", &all[1..]),
            gl::INDEX_ARRAY => ("glIndexPointer", &all[1..]),
            gl::FOG_COORD_ARRAY => ("glFogCoordPointer", &all[1..]),
            gl::EDGE_FLAG_ARRAY => ("glEdgeFlagPointer", &all[2..]),
            GENERIC_ARRAY => (
                "glVertexAttribPointer",
                &[index, size, kind, generic, stride, address],
            ),
            // This raises `INVALID_ENUM`.
            other => ("glEnableClientState", &[other.into()]),
        };
        self.call_named(command, words).map(drop)
    }
}
