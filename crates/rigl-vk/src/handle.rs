//! Ownership of Vulkan objects.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering},
};

use ash::{prelude::VkResult, vk};
use rigl_hal::GpuResult;

use crate::{error::OrGpuError, logical::Logical};

/// Identifies an object in a cache that outlives it. A driver may give its handle to another.
pub(crate) fn unique_number() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

pub(crate) trait Object: Copy {
    /// # Safety
    /// The object belongs to `device`, and neither the host nor the device uses it again.
    unsafe fn destroy(self, device: &ash::Device);
}

macro_rules! objects {
    ($($object:ident: $destroy:ident,)*) => {$(
        impl Object for vk::$object {
            unsafe fn destroy(self, device: &ash::Device) {
                // SAFETY: the caller's promise is Vulkan's rule.
                unsafe { device.$destroy(self, None) }
            }
        }
    )*};
}

objects! {
    Buffer: destroy_buffer,
    CommandPool: destroy_command_pool,
    DescriptorPool: destroy_descriptor_pool,
    DescriptorSetLayout: destroy_descriptor_set_layout,
    Fence: destroy_fence,
    Framebuffer: destroy_framebuffer,
    Image: destroy_image,
    ImageView: destroy_image_view,
    Pipeline: destroy_pipeline,
    PipelineCache: destroy_pipeline_cache,
    PipelineLayout: destroy_pipeline_layout,
    QueryPool: destroy_query_pool,
    Sampler: destroy_sampler,
    Semaphore: destroy_semaphore,
    ShaderModule: destroy_shader_module,
}

/// Destroys its object when dropped. One that a command may have named is instead given to
/// `Submission::discard`.
pub(crate) struct Handle<T: Object> {
    device: Arc<Logical>,
    raw: T,
}

impl<T: Object> Handle<T> {
    /// Takes the outcome of a call that creates an object on `device`.
    pub fn new(device: &Arc<Logical>, created: VkResult<T>) -> GpuResult<Self> {
        Ok(Self {
            raw: created.or_gpu_error()?,
            device: Arc::clone(device),
        })
    }

    pub fn raw(&self) -> T {
        self.raw
    }

    pub fn device(&self) -> &Arc<Logical> {
        &self.device
    }
}

impl<T: Object> Drop for Handle<T> {
    fn drop(&mut self) {
        // SAFETY: this is the only owner, and submissions keep alive what their commands name.
        unsafe { self.raw.destroy(&self.device.raw) }
    }
}
