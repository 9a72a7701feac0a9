//! The logical device: its functions, its queue and its memory allocator.

use std::{mem::ManuallyDrop, sync::atomic::AtomicU64};

use ash::{ext, khr, vk};
use gpu_allocator::{
    AllocationSizes, AllocatorDebugSettings,
    vulkan::{Allocator, AllocatorCreateDesc},
};
use parking_lot::Mutex;
use rigl_hal::GpuResult;

use crate::{
    Features,
    adapter::graphics_families,
    error::{OrGpuError, misuse},
    features::{Offer, Support},
    format::Formats,
    instance::Instance,
    queue::Queue,
    render_pass::RenderPasses,
    workers::BuildGate,
};

const MIB: u64 = 1 << 20;

pub(crate) struct Logical {
    pub raw: ash::Device,
    pub physical: vk::PhysicalDevice,
    pub queue: Queue,
    pub support: Support,
    pub formats: Formats,
    pub pipeline_cache: vk::PipelineCache,
    pub render_passes: RenderPasses,
    pub pipelines_built: AtomicU64,
    pub barriers: AtomicU64,
    pub build_gate: BuildGate,
    // Each of these may be called only if `support` has its feature.
    pub dynamic_blend: ext::extended_dynamic_state3::Device,
    pub dynamic_vertex_input: ext::vertex_input_dynamic_state::Device,

    pub line_rasterization: ext::line_rasterization::Device,
    pub memory_types: Vec<vk::MemoryType>,
    pub allocator: ManuallyDrop<Mutex<Allocator>>,
    pub instance: Instance,
}

impl Logical {
    /// Makes a device of rigl's own on a usable adapter.
    pub fn create(
        instance: Instance,
        physical: vk::PhysicalDevice,
        disabled: Features,
    ) -> GpuResult<Self> {
        let family = graphics_families(&instance, physical).min_by_key(|it| !it.computes);
        let family = family.ok_or_else(|| misuse("the device cannot draw"))?;
        let offer = Offer::of_device(&instance, physical)?;
        let mut support = Support::new(&instance.raw, physical, &offer, disabled);
        support.swapchains &= instance.has_surface_extension(khr::surface::NAME);
        let raw = support.create_device(&instance, physical, family.index)?;
        // SAFETY: the device was made with one queue of this family.
        let queue = Queue::new(
            unsafe { raw.get_device_queue(family.index, 0) },
            family,
            None,
        );
        Self::new(instance, physical, raw, queue, support)
    }

    /// Owns `raw` if it owns the instance.
    pub fn new(
        instance: Instance,
        physical: vk::PhysicalDevice,
        raw: ash::Device,
        queue: Queue,
        support: Support,
    ) -> GpuResult<Self> {
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.raw.clone(),
            device: raw.clone(),
            physical_device: physical,
            debug_settings: AllocatorDebugSettings::default(),
            buffer_device_address: false,
            // Blocks start small: old programs need little, and 32-bit ones have little room.
            allocation_sizes: AllocationSizes::new(16 * MIB, 16 * MIB)
                .with_max_device_memblock_size(128 * MIB),
        });
        if allocator.is_err() && instance.is_owned {
            // SAFETY: nothing has been made on the device.
            unsafe { raw.destroy_device(None) };
        }
        // SAFETY: the physical device came from this instance.
        let memory = unsafe { instance.raw.get_physical_device_memory_properties(physical) };
        let mut device = Self {
            memory_types: memory.memory_types_as_slice().to_vec(),
            allocator: ManuallyDrop::new(Mutex::new(allocator.or_gpu_error()?)),
            formats: Formats::query(&instance, physical, support.features),
            dynamic_blend: ext::extended_dynamic_state3::Device::new(&instance.raw, &raw),
            dynamic_vertex_input: ext::vertex_input_dynamic_state::Device::new(&instance.raw, &raw),

            line_rasterization: ext::line_rasterization::Device::new(&instance.raw, &raw),
            raw,
            physical,
            pipeline_cache: vk::PipelineCache::null(),
            render_passes: RenderPasses::default(),
            pipelines_built: AtomicU64::new(0),
            barriers: AtomicU64::new(0),
            build_gate: BuildGate::default(),
            queue,
            support,
            instance,
        };
        // SAFETY: the cache starts with no data.
        let cache = unsafe { device.raw.create_pipeline_cache(&Default::default(), None) };
        device.pipeline_cache = cache.or_gpu_error()?;
        Ok(device)
    }

    pub fn has(&self, feature: Features) -> bool {
        self.support.has(feature)
    }

    /// Waits for the queue, presentation included.
    pub fn wait_idle(&self) -> GpuResult {
        // SAFETY: the lock is held for the call.
        unsafe { self.raw.queue_wait_idle(*self.queue.lock()) }.or_gpu_error()
    }
}

impl Drop for Logical {
    fn drop(&mut self) {
        // SAFETY: every object of the device held it alive, so none is left. The allocator is
        // not used again.
        unsafe {
            self.raw.destroy_pipeline_cache(self.pipeline_cache, None);
            self.render_passes.destroy(&self.raw);
            ManuallyDrop::drop(&mut self.allocator);
            if self.instance.is_owned {
                self.raw.destroy_device(None);
            }
        }
    }
}
