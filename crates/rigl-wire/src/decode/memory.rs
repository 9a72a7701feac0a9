//! The address space that a remote client's context sees.

use std::sync::Arc;

use parking_lot::Mutex;
use rigl_front::{Address, Memory, Unmapped};

use super::MAX_COMMAND_BYTES;
use crate::bytes::ByteOrder;

/// They lie so far apart that no index or stride leads from one to another.
const REGION_SHIFT: u32 = 56;

#[derive(Clone, Copy)]
pub enum Region {
    /// The bytes of the running command. It alone can be read.
    Request,
    /// What the command writes through one of its pointers.
    Output(usize),
    Feedback,
    Selection,
}

const OUTPUTS: usize = 4;

impl Region {
    fn index(self) -> usize {
        match self {
            Self::Request => 0,
            Self::Feedback => 1,
            Self::Selection => 2,
            Self::Output(index) => 3 + index,
        }
    }

    pub fn address(self, offset: usize) -> u64 {
        ((self.index() as u64 + 1) << REGION_SHIFT) + offset as u64
    }
}

#[derive(Clone)]
pub struct WireMemory {
    regions: Arc<Mutex<[Vec<u8>; 3 + OUTPUTS]>>,
    order: ByteOrder,
}

/// The index of a region, and the range in it.
fn locate(Address(address): Address, length: usize) -> Option<(usize, std::ops::Range<usize>)> {
    let start = usize::try_from(address % (1 << REGION_SHIFT)).ok()?;
    let index = ((address >> REGION_SHIFT) as usize).checked_sub(1)?;
    Some((index, start..start.checked_add(length)?))
}

impl WireMemory {
    pub fn new(order: ByteOrder) -> Self {
        let regions = Arc::default();
        Self { regions, order }
    }

    pub fn load_request(&self, payload: &[u8]) {
        /// One large texture should not cost its size for ever.
        const KEPT_BYTES: usize = 4 << 20;
        let request = &mut self.regions.lock()[Region::Request.index()];
        request.clear();
        request.shrink_to(KEPT_BYTES);
        request.extend_from_slice(payload);
    }

    /// All up to the last byte that was written.
    pub fn take(&self, region: Region) -> Vec<u8> {
        std::mem::take(&mut self.regions.lock()[region.index()])
    }

    pub fn clear_outputs(&self) {
        self.regions.lock()[Region::Output(0).index()..].fill(Vec::new());
    }
}

impl Memory for WireMemory {
    fn read(&self, address: Address, bytes: &mut [u8]) -> Result<(), Unmapped> {
        let Some((0, range)) = locate(address, bytes.len()) else {
            return Err(Unmapped);
        };
        bytes.copy_from_slice(self.regions.lock()[0].get(range).ok_or(Unmapped)?);
        Ok(())
    }

    fn write(&self, address: Address, bytes: &[u8]) -> Result<(), Unmapped> {
        let place = locate(address, bytes.len());
        let (index, range) = place
            .filter(|(index, range)| *index > 0 && range.end <= MAX_COMMAND_BYTES)
            .ok_or(Unmapped)?;
        let mut regions = self.regions.lock();
        let region = regions.get_mut(index).ok_or(Unmapped)?;
        region.resize(region.len().max(range.end), 0);
        region[range].copy_from_slice(bytes);
        Ok(())
    }

    fn pointer_bytes(&self) -> usize {
        8
    }

    fn is_big_endian(&self) -> bool {
        self.order == ByteOrder::Big
    }
}
