//! Images on the wire (appendix A of the encoding), and their storage modes.

use rigl_state::{
    decode::decode,
    pixel::Layout,
    pixel_store::{Extent, PixelStore, Rows},
};

use crate::{
    bytes::{Reader, TooShort, Writer},
    command::{Image, Shape, Side, Words},
};

/// `None` if GL will refuse the format or the type.
pub fn layout_in(words: &Words, places: Option<[usize; 2]>) -> Option<Layout> {
    places.map_or(Some(Layout::BITMAP), |it| {
        decode(it.map(|at| words[at] as u32)).ok()
    })
}

/// `None` if the image has no pixels, or GL will refuse it.
pub fn rows_of(store: &PixelStore, layout: Layout, extent: Extent) -> Option<Rows> {
    let size = extent.size;
    let is_valid = size.iter().all(|&side| side as i32 > 0);
    is_valid.then(|| Rows::new(store, layout, extent, [0; 2], size).ok())?
}

impl Image {
    pub fn rows(&self, words: &Words, store: &PixelStore) -> Option<Rows> {
        let size = self.sides.map(|side| match side {
            Side::Fixed(count) => count,
            Side::At(at) => words[at] as u32,
        });
        let is_volume = matches!(self.sides[2], Side::At(_));
        rows_of(
            store,
            layout_in(words, self.layout)?,
            Extent { size, is_volume },
        )
    }
}

impl Shape {
    /// `None` if the reply has to tell it.
    pub fn known_size(self, words: &Words) -> Option<[u32; 3]> {
        match self {
            Self::Rectangle => Some([words[2] as u32, words[3] as u32, 1]),
            Self::Stipple => Some([32, 32, 1]),
            Self::Minmax => Some([2, 1, 1]),
            _ => None,
        }
    }

    /// The sizes of the images of a reply. Each has a pointer of its own.
    pub fn parts(self, size: [u32; 3]) -> Vec<[u32; 3]> {
        match self {
            Self::SeparableFilter => vec![[size[0], 1, 1], [size[1], 1, 1]],
            _ => vec![size],
        }
    }
}

/// In a reply, each row is padded to four bytes.
pub fn rows_in_reply(layout: Layout, size: [u32; 3]) -> Option<Rows> {
    let extent = Extent {
        size,
        is_volume: true,
    };
    rows_of(&PixelStore::default(), layout, extent)
}

pub fn read_unpacking(reader: &mut Reader<'_>, is_volume: bool) -> Result<PixelStore, TooShort> {
    let [swap_bytes, lsb_first] = [reader.u8()?, reader.u8()?].map(|it| u32::from(it != 0));
    let row_length = reader.skip(2)?.u32()?;
    let [image_height, _, rows, images, _, pixels, alignment] = if is_volume {
        reader.u32s()?
    } else {
        let [rows, pixels, alignment] = reader.u32s()?;
        [0, 0, rows, 0, 0, pixels, alignment]
    };
    Ok(PixelStore {
        swap_bytes,
        lsb_first,
        row_length,
        image_height,
        skip: [pixels, rows, images],
        alignment,
    })
}

pub fn write_unpacking(writer: &mut Writer, store: &PixelStore, is_volume: bool) {
    let [pixels, rows, images] = store.skip;
    writer
        .u8(store.swap_bytes as u8)
        .u8(store.lsb_first as u8)
        .zeros(2);
    writer.u32(store.row_length);
    match is_volume {
        true => writer.u32s([store.image_height, 0, rows, images, 0]),
        false => writer.u32(rows),
    };
    writer.u32s([pixels, store.alignment]);
}
