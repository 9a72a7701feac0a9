//! Pixels and the pixel modes in a save state.

use rigl_hal::Aspect;

use super::{
    Layout, PixelMap, PixelState, Pixels, pixel_count,
    store::{PixelStore, PixelStores},
    transfer::{MAX_PIXEL_MAP_TABLE, PixelMaps, PixelMode},
};
use crate::{
    decode::{GlEnum, decode},
    gl,
    snapshot::{
        Loaded, Node, Persist, Reader, Writer, ensure, fields, is_unit, persist_as, record,
        to_little_endian,
    },
};

fn is_count(value: &u32) -> bool {
    *value <= i32::MAX as u32
}

record! {
    PixelState { stores, mode, maps };
    PixelStores { pack, unpack };
    PixelStore {
        swap_bytes if *swap_bytes <= 1,
        lsb_first if *lsb_first <= 1,
        row_length if is_count(row_length),
        image_height if is_count(image_height),
        skip if skip.iter().all(is_count),
        alignment if matches!(alignment, 1 | 2 | 4 | 8),
    };
    PixelMode { map_color, map_stencil, index_shift, index_offset, color, post_matrix, depth, zoom };
}

impl PixelMap {
    /// Whether `glPixelMap` could have made this table.
    pub(crate) fn allows(self, table: &[f32]) -> bool {
        (1..=MAX_PIXEL_MAP_TABLE).contains(&table.len())
            && (table.len().is_power_of_two() || !self.takes_indices())
            && (self.gives_indices() || table.iter().all(is_unit))
    }
}

persist_as! {
    Layout as (u32, u32):
        |it| (it.format.to_gl(), it.element.to_gl()),
        |(format, element)| decode([format, element]).ok();
    PixelMaps as Vec<(PixelMap, std::sync::Arc<[f32]>)>:
        |it| {
            let maps = (gl::PIXEL_MAP_I_TO_I..=gl::PIXEL_MAP_A_TO_A).filter_map(PixelMap::from_gl);
            maps.filter_map(|map| Some((map, it.0[map as usize].clone()?))).collect()
        },
        |tables| {
            let mut maps = Self::default();
            for (map, table) in tables {
                maps.0[map as usize] = Some(map.allows(&table).then_some(table)?);
            }
            Some(maps)
        };
}

impl Persist for Pixels {
    fn save(&self, writer: &mut Writer) -> Node {
        let mut bytes = self.bytes.clone();
        to_little_endian(&mut bytes, self.layout.element.bytes());
        let (layout, size) = (self.layout.save(writer), self.size.save(writer));
        fields([
            ("layout", layout),
            ("size", size),
            ("bytes", Node::Binary(bytes)),
        ])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let (layout, size): (Layout, [u32; 3]) =
            (reader.field(node, "layout")?, reader.field(node, "size")?);
        let mut bytes: Vec<u8> = reader.field(node, "bytes")?;
        ensure(size.iter().all(is_count), "size")?;
        ensure(
            bytes.len() == pixel_count(size).saturating_mul(layout.pixel_bytes()),
            "bytes",
        )?;
        to_little_endian(&mut bytes, layout.element.bytes());
        Ok(Self {
            layout,
            size,
            bytes,
        })
    }
}

impl Pixels {
    /// An aspect of an image as it is saved: with zeros for the colour channels that mean nothing,
    /// and not at all if it is then all zeros, as a new image is.
    pub(crate) fn into_saved(mut self, channels: u8) -> Option<Self> {
        let width = self.layout.element.bytes();
        if self.layout.format.channels().len() == 4 {
            for byte in (0..4 * width).filter(|byte| channels >> (byte / width) & 1 == 0) {
                self.bytes
                    .chunks_exact_mut(4 * width)
                    .for_each(|pixel| pixel[byte] = 0);
            }
        }
        self.bytes.iter().any(|&byte| byte != 0).then_some(self)
    }

    /// What a saved plane of an image holds.
    pub(crate) fn aspect(&self) -> Aspect {
        self.layout.format.aspects()[0]
    }
}
