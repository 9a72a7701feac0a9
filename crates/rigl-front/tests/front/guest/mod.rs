//! A 32-bit guest that calls by name: its memory, its programs, and random calls.
//! The tests on a device and the fuzz targets use this too.

#![allow(dead_code)]

pub mod random;
pub mod script;

use std::sync::{Arc, Mutex};

use rigl_front::{
    Address, Api, Context, ContextOptions, Device, Drawable, DrawableConfig, EntryPoint, Heap,
    Memory, ShareGroup, Unmapped, gl,
};

/// The drawable's width and height.
pub const SIDE: u32 = 32;
/// Memory is constant below this, and writable from here to [`END`].
pub const SCRATCH: u32 = 0x4000;
const HEAP: u32 = 0x6000;
pub const END: u32 = 0x10000;

#[derive(Clone)]
pub struct Ram(pub Arc<Mutex<Vec<u8>>>);

impl Default for Ram {
    fn default() -> Self {
        let mut bytes = vec![0; END as usize];
        for (address, data) in script::constants() {
            bytes[address as usize..][..data.len()].copy_from_slice(&data);
        }
        Self(Arc::new(Mutex::new(bytes)))
    }
}

impl Memory for Ram {
    fn read(&self, address: Address, bytes: &mut [u8]) -> Result<(), Unmapped> {
        let (all, start) = (self.0.lock().unwrap(), address.0 as usize);
        let range = all
            .get(start..)
            .and_then(|it| it.get(..bytes.len()))
            .filter(|_| start >= 0x100);
        range
            .map(|range| bytes.copy_from_slice(range))
            .ok_or(Unmapped)
    }

    fn write(&self, address: Address, bytes: &[u8]) -> Result<(), Unmapped> {
        let (mut all, start) = (self.0.lock().unwrap(), address.0 as usize);
        let range = all
            .get_mut(start..)
            .and_then(|it| it.get_mut(..bytes.len()));
        range
            .filter(|_| start >= SCRATCH as usize)
            .map(|it| it.copy_from_slice(bytes))
            .ok_or(Unmapped)
    }

    fn pointer_bytes(&self) -> usize {
        4
    }

    fn is_big_endian(&self) -> bool {
        false
    }

    fn heap(&self) -> Option<&dyn Heap> {
        Some(self)
    }
}

/// The first word of memory counts the bytes that have been handed out. None are used again.
impl Heap for Ram {
    fn allocate(&self, length: usize) -> Option<Address> {
        let mut all = self.0.lock().unwrap();
        let used = u32::from_le_bytes(all[..4].try_into().unwrap());
        let total = u32::try_from(used as usize + length.next_multiple_of(8)).ok();
        all[..4].copy_from_slice(&total.filter(|&total| total <= END - HEAP)?.to_le_bytes());
        Some(Address((HEAP + used).into()))
    }

    fn free(&self, _: Address) {}
}

#[derive(Clone, Debug)]
pub struct Call {
    pub entry: EntryPoint,
    pub words: Vec<u64>,
}

pub struct Guest {
    pub context: Context,
    pub drawable: Arc<Drawable>,
    pub ram: Ram,
}

impl Guest {
    pub fn new(device: &Arc<Device>, api: Api, ram: Ram) -> Self {
        let (share_group, memory) = (Arc::new(ShareGroup::saveable()), Box::new(ram.clone()));
        let mut context = Context::new(
            device,
            ContextOptions {
                api,
                share_group,
                memory,
                debug: false,
            },
        );
        let config = DrawableConfig {
            srgb: rigl_front::SrgbUse::DesktopGl,
            rgb565: false,
            alpha: true,
            depth_bits: 24,
            stencil_bits: 8,
            accumulation: true,
            samples: 0,
            double_buffered: true,
        };
        let drawable = Drawable::offscreen(device, config, [SIDE; 2]).unwrap();
        context.set_drawables(Some(drawable.clone()), Some(drawable.clone()));
        Self {
            context,
            drawable,
            ram,
        }
    }

    /// Returns the GL error, and clears it.
    pub fn call(&mut self, call: &Call) -> u32 {
        let result = self.context.call(call.entry, &call.words);
        let error = self.context.take_error();
        assert!(
            !matches!(result, Err(rigl_front::CallError::TooFewWords { .. })),
            "{call:x?}"
        );
        error
    }

    /// Makes calls that are all valid.
    #[track_caller]
    pub fn run(&mut self, calls: &[Call]) {
        for call in calls {
            assert_eq!(self.call(call), gl::NO_ERROR, "{call:x?}");
        }
    }

    pub fn save(&mut self) -> Vec<u8> {
        rigl_front::save_state(&mut [&mut self.context]).unwrap()
    }

    pub fn restore(&mut self, bytes: &[u8]) -> Result<(), rigl_front::SnapshotError> {
        rigl_front::restore_state(&mut [&mut self.context], bytes)
    }
}
