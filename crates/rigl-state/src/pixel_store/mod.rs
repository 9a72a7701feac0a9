//! The pixel storage modes (3.6.1), which say how pixels lie in the program's memory or in a pixel
//! buffer. An [`Unpacker`] reads them from there, and a [`Packer`] writes them.

mod pack;
mod rows;
mod unpack;

pub use self::{pack::*, rows::*, unpack::*};
use crate::{
    error::{GlError, GlResult, UNKNOWN_PARAMETER},
    gl,
    memory::{AddressSpace, swap_each},
    params::Params,
    persist::is_count,
    pixel::{PixelMaps, PixelMode, Pixels},
    record,
    value::Value,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PixelStore {
    pub swap_bytes: u32,
    pub lsb_first: u32,
    pub row_length: u32,
    pub image_height: u32,
    /// Pixels, rows and images.
    pub skip: [u32; 3],
    pub alignment: u32,
}

impl Default for PixelStore {
    fn default() -> Self {
        Self {
            swap_bytes: 0,
            lsb_first: 0,
            row_length: 0,
            image_height: 0,
            skip: [0; 3],
            alignment: 4,
        }
    }
}

impl PixelStore {
    /// Whether the program's elements are in another byte order than the host's.
    fn swaps(&self, memory: &AddressSpace) -> bool {
        (self.swap_bytes != 0) != memory.swaps()
    }

    fn swap(&self, memory: &AddressSpace, pixels: &mut Pixels) {
        if self.swaps(memory) {
            swap_each(&mut pixels.bytes, pixels.layout.element.bytes());
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct PixelStores {
    pub pack: PixelStore,
    pub unpack: PixelStore,
}

impl PixelStores {
    fn mode(&mut self, pname: u32) -> Option<&mut u32> {
        let Self { pack, unpack } = self;
        Some(match pname {
            gl::PACK_SWAP_BYTES => &mut pack.swap_bytes,
            gl::PACK_LSB_FIRST => &mut pack.lsb_first,
            gl::PACK_ROW_LENGTH => &mut pack.row_length,
            gl::PACK_IMAGE_HEIGHT => &mut pack.image_height,
            gl::PACK_SKIP_PIXELS => &mut pack.skip[0],
            gl::PACK_SKIP_ROWS => &mut pack.skip[1],
            gl::PACK_SKIP_IMAGES => &mut pack.skip[2],
            gl::PACK_ALIGNMENT => &mut pack.alignment,
            gl::UNPACK_SWAP_BYTES => &mut unpack.swap_bytes,
            gl::UNPACK_LSB_FIRST => &mut unpack.lsb_first,
            gl::UNPACK_ROW_LENGTH => &mut unpack.row_length,
            gl::UNPACK_IMAGE_HEIGHT => &mut unpack.image_height,
            gl::UNPACK_SKIP_PIXELS => &mut unpack.skip[0],
            gl::UNPACK_SKIP_ROWS => &mut unpack.skip[1],
            gl::UNPACK_SKIP_IMAGES => &mut unpack.skip[2],
            gl::UNPACK_ALIGNMENT => &mut unpack.alignment,
            _ => return None,
        })
    }

    /// `glPixelStore`.
    pub fn set(&mut self, pname: u32, params: Params) -> GlResult {
        let mode = self.mode(pname).ok_or(UNKNOWN_PARAMETER)?;
        let value = match pname {
            gl::PACK_SWAP_BYTES | gl::UNPACK_SWAP_BYTES => Some(params.boolean().into()),
            gl::PACK_LSB_FIRST | gl::UNPACK_LSB_FIRST => Some(params.boolean().into()),
            gl::PACK_ALIGNMENT | gl::UNPACK_ALIGNMENT => {
                Some(params.integer).filter(|bytes| matches!(bytes, 1 | 2 | 4 | 8))
            }
            _ => Some(params.integer.min(i32::MAX.into())).filter(|&count| count >= 0),
        };
        *mode = value.ok_or(GlError::value("the mode cannot have this value"))? as u32;
        Ok(())
    }
}

/// All state that pixel rectangles pass through.
#[derive(Debug, Default)]
pub struct PixelState {
    pub stores: PixelStores,
    pub mode: PixelMode,
    pub maps: PixelMaps,
}

impl PixelState {
    pub fn query(&self, pname: u32) -> Option<Value> {
        let mut stores = self.stores;
        let stored = stores.mode(pname).map(|mode| Value::from(*mode));
        stored
            .or_else(|| self.maps.query(pname))
            .or_else(|| self.mode.query(pname))
    }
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
}
