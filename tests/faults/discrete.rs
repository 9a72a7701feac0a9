//! The memory of a discrete GPU: the host cannot map the device's own, which is small, and cached
//! memory is not coherent. What the host writes there is hidden until it is flushed, and what the
//! device writes until it is invalidated.

use std::{cell::RefCell, collections::HashMap, ffi::c_void, slice};

use rigl_vk::{
    AdapterKind, Features, Options,
    ash::vk::{self, Device, MemoryPropertyFlags as Flags},
};

use crate::{
    interposer::{Driver, on_device, options, replacements},
    scene,
};

const LOCAL: u32 = 0;
const COHERENT: u32 = 1;
const CACHED: u32 = 2;
const ATOM: u64 = 256;

#[derive(Default)]
struct State {
    local_is_full: bool,
    blocks: HashMap<vk::DeviceMemory, Block>,
    /// The bytes that were flushed, and those that were invalidated.
    moved: [u64; 2],
    types_used: [bool; 3],
}

struct Block {
    kind: u32,
    size: usize,
    /// What the host sees, and what the device does.
    sides: Option<(Vec<u8>, *mut u8)>,
}

thread_local!(static STATE: RefCell<State> = RefCell::default());

/// # Safety
/// The arguments are valid for a flush.
unsafe fn synchronise(count: u32, ranges: *const vk::MappedMemoryRange<'_>, to_host: bool) {
    // SAFETY: the caller vouches for the array.
    for range in unsafe { slice::from_raw_parts(ranges, count as usize) } {
        assert_eq!([range.offset % ATOM, range.size % ATOM], [0; 2]);
        STATE.with_borrow_mut(|state| {
            let Block { size, sides, .. } = state.blocks.get_mut(&range.memory).unwrap();
            let (host, device) = sides.as_mut().expect("coherent memory needs no flush");
            let (start, length) = (range.offset as usize, range.size as usize);
            assert!(start + length <= *size);
            // SAFETY: both sides hold the range.
            unsafe {
                let (host, device) = (host.as_mut_ptr().add(start), device.add(start));
                if to_host {
                    host.copy_from(device, length)
                } else {
                    device.copy_from(host, length)
                }
            }
            state.moved[usize::from(to_host)] += range.size;
        });
    }
}

/// It stands on a device that renders on the CPU, whose one type of memory serves for all three.
struct Discrete;

impl Driver for Discrete {
    replacements! {
        fn vkGetPhysicalDeviceMemoryProperties(
            device: vk::PhysicalDevice,
            properties: &mut vk::PhysicalDeviceMemoryProperties,
        ) {
            vkGetPhysicalDeviceMemoryProperties(device, properties);
            let visible = Flags::HOST_VISIBLE;
            let types = [Flags::DEVICE_LOCAL, visible | Flags::HOST_COHERENT, visible | Flags::HOST_CACHED];
            let types = types.map(|property_flags| vk::MemoryType { property_flags, heap_index: 0 });
            *properties = properties.memory_types(&types);
        }

        fn vkGetBufferMemoryRequirements(device: Device, buffer: u64, needs: &mut vk::MemoryRequirements) {
            vkGetBufferMemoryRequirements(device, buffer, needs);
            needs.memory_type_bits = 1 << LOCAL | 1 << COHERENT | 1 << CACHED;
        }

        fn vkGetImageMemoryRequirements(device: Device, image: u64, needs: &mut vk::MemoryRequirements) {
            vkGetImageMemoryRequirements(device, image, needs);
            needs.memory_type_bits = 1 << LOCAL | 1 << COHERENT;
        }

        fn vkAllocateMemory(
            device: Device,
            info: &vk::MemoryAllocateInfo<'_>,
            allocator: *const c_void,
            memory: &mut vk::DeviceMemory,
        ) -> vk::Result {
            let (kind, size) = (info.memory_type_index, info.allocation_size as usize);
            if kind == LOCAL && STATE.with_borrow(|state| state.local_is_full) {
                return vk::Result::ERROR_OUT_OF_DEVICE_MEMORY;
            }
            let outcome = vkAllocateMemory(device, &info.memory_type_index(0), allocator, memory);
            STATE.with_borrow_mut(|state| {
                state.types_used[kind as usize] = true;
                state.blocks.insert(*memory, Block { kind, size, sides: None });
            });
            outcome
        }

        fn vkMapMemory(
            device: Device,
            memory: vk::DeviceMemory,
            offset: u64,
            size: u64,
            flags: u32,
            data: &mut *mut u8,
        ) -> vk::Result {
            let outcome = vkMapMemory(device, memory, offset, size, flags, data);
            STATE.with_borrow_mut(|state| {
                let block = state.blocks.get_mut(&memory).unwrap();
                assert_eq!((block.kind == LOCAL, offset), (false, 0));
                if block.kind == CACHED {
                    *data = block.sides.insert((vec![0; block.size], *data)).0.as_mut_ptr();
                }
            });
            outcome
        }

        fn vkFlushMappedMemoryRanges(
            _device: Device,
            count: u32,
            ranges: *const vk::MappedMemoryRange<'_>,
        ) -> vk::Result {
            synchronise(count, ranges, false);
            vk::Result::SUCCESS
        }

        fn vkInvalidateMappedMemoryRanges(
            _device: Device,
            count: u32,
            ranges: *const vk::MappedMemoryRange<'_>,
        ) -> vk::Result {
            synchronise(count, ranges, true);
            vk::Result::SUCCESS
        }
    }
}

/// Which types of memory were used, and whether any was flushed and any invalidated.
fn run(disabled: Features, local_is_full: bool) -> ([bool; 3], [bool; 2]) {
    let cpu = rigl_vk::adapters()
        .unwrap()
        .into_iter()
        .find(|it| it.kind == AdapterKind::Cpu);
    let selector = Some(
        cpu.expect("install lavapipe (Debian: mesa-vulkan-drivers)")
            .name,
    );
    let options = Options {
        selector,
        disabled: disabled | Features::HIGH_LIMITS,
        ..options(disabled)
    };
    STATE.set(State {
        local_is_full,
        ..State::default()
    });
    on_device::<Discrete, _>(&options, |gpu| scene::run(gpu.unwrap()));
    STATE.with_borrow(|state| (state.types_used, state.moved.map(|bytes| bytes > 0)))
}

#[test]
fn uploads_are_staged_in_coherent_memory_and_readback_is_cached() {
    assert_eq!(run(Features::empty(), false), ([true; 3], [false, true]));
}

#[test]
fn without_coherent_memory_uploads_are_flushed() {
    assert_eq!(
        run(Features::COHERENT_MEMORY, false),
        ([true, false, true], [true; 2])
    );
}

#[test]
fn images_and_buffers_spill_to_the_systems_memory() {
    assert_eq!(run(Features::empty(), true).0, [false, true, true]);
}
