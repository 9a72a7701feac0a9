//! Pixel rectangles and bitmaps (3.6, 3.7, 4.3).
//!
//! Data is unpacked into [`Pixels`] when a command is issued, and converted when it runs.

mod bitmap;
mod convert;
mod draw;
mod element;
mod layout;
mod read;
mod snapshot;
mod store;
mod transfer;

pub(crate) use bitmap::Runs;
pub(crate) use convert::{Pixels, pixel_count};
pub(crate) use draw::CopyKind;
pub(crate) use layout::{Layout, PixelFormat, PixelType};
pub(crate) use store::{Extent, PixelStores};
pub(crate) use transfer::{PixelMap, PixelMode, Transfer};

use crate::{Context, decode::numbered, gl, value::Value};

#[derive(Debug, Default)]
pub(crate) struct PixelState {
    pub stores: PixelStores,
    pub mode: PixelMode,
    maps: transfer::PixelMaps,
}

impl Context {
    pub(crate) fn pixel_query(&self, pname: u32) -> Option<Value> {
        let PixelState {
            mut stores,
            mode,
            ref maps,
        } = self.state.pixel;
        if let Some(map) = numbered(pname, gl::PIXEL_MAP_I_TO_I_SIZE, 10) {
            return Some(maps.table(map).len().into());
        }
        match pname {
            gl::MAX_PIXEL_MAP_TABLE => Some(transfer::MAX_PIXEL_MAP_TABLE.into()),
            _ => stores
                .mode(pname)
                .map(|mode| (*mode).into())
                .or_else(|| mode.query(pname)),
        }
    }
}
