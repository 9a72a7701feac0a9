//! Pixels and the transfer modes in a save state.

use std::sync::Arc;

use super::{
    Loaded, Node, Persist, Reader, Writer, ensure, fields, is_count, is_unit, to_little_endian,
};
use crate::{
    decode::GlEnum,
    gl, persist_as,
    pixel::{Layout, MAX_PIXEL_MAP_TABLE, PixelMap, PixelMaps, PixelMode, Pixels, pixel_count},
    record,
};

record! {
    PixelMode {
        map_color, map_stencil, index_shift, index_offset, color, post_matrix, depth, zoom, vectors,
    };
}

impl PixelMap {
    /// Whether `glPixelMap` could have made this table.
    pub fn allows(self, table: &[f32]) -> bool {
        (1..=MAX_PIXEL_MAP_TABLE).contains(&table.len())
            && (table.len().is_power_of_two() || !self.takes_indices())
            && (self.gives_indices() || table.iter().all(is_unit))
    }
}

persist_as! {
    Layout as (u32, u32):
        |it| (it.format.to_gl(), it.element.to_gl()),
        |(format, element)| Layout::of_texture([format, element]).ok();
    PixelMaps as Vec<(PixelMap, Arc<[f32]>)>:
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
        let layout = self.layout.save(writer);
        let size = self.size.save(writer);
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
