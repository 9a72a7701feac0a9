//! Rendering on a Vulkan device that another part of the program owns.

use std::sync::Arc;

use ash::vk;
use rigl_hal::GpuError;

use crate::{
    Adapter, Device, DeviceError, Options, Preference, QueueLock, Requirements, adapter, choice,
    features::{Offer, Support, load_device},
    instance::Instance,
    logical::Logical,
    queue::Queue,
};

/// A physical device of the host's instance.
#[derive(Clone, Copy)]
pub struct HostAdapter {
    pub get_instance_proc_addr: vk::PFN_vkGetInstanceProcAddr,
    /// It was made with an `apiVersion` of 1.3 or later, or else of [`Options::max_version`].
    pub instance: vk::Instance,
    pub physical_device: vk::PhysicalDevice,
}

/// The host's logical device. rigl destroys none of this.
#[derive(Clone)]
pub struct HostDevice<'a> {
    pub adapter: HostAdapter,
    pub device: vk::Device,
    /// What the device was made with. rigl uses only the extensions and features named here.
    pub create_info: &'a vk::DeviceCreateInfo<'a>,
    /// A family that can draw.
    pub queue_family: u32,
    pub queue: vk::Queue,
    /// The host's own lock of the queue. With none, the host uses [`Device::lock_queue`].
    pub queue_lock: Option<Arc<dyn QueueLock>>,
}

impl HostAdapter {
    /// What to enable for rigl, less the features that `options` disables.
    ///
    /// # Safety
    /// The function and the handles are valid, and belong together.
    pub unsafe fn requirements(&self, options: &Options) -> Result<Requirements, DeviceError> {
        // SAFETY: the caller makes the same promise, and the instance is dropped here.
        let (instance, _) = unsafe { self.open(options) }?;
        let offer = Offer::of_device(&instance, self.physical_device)?;
        let support = Support::new(
            &instance.raw,
            self.physical_device,
            &offer,
            options.disabled,
        );
        Ok(Requirements::new(&support))
    }

    /// # Safety
    /// The function and the handles are valid, and outlive the result.
    unsafe fn open(&self, options: &Options) -> Result<(Instance, Adapter), DeviceError> {
        // SAFETY: the caller makes the same promise.
        let instance = unsafe {
            Instance::of_host(
                self.get_instance_proc_addr,
                self.instance,
                options.version(),
            )
        };
        let adapter = adapter::describe(&instance, 0, self.physical_device)?;
        choice::choose(std::slice::from_ref(&adapter), None, Preference::default())?;
        Ok((instance, adapter))
    }
}

impl Device {
    /// Renders on the host's device. It shows no windows: frames leave through
    /// [`Device::export`]. The options that choose a device or validate it have no effect.
    ///
    /// # Safety
    /// All of `host` is valid and belongs together. Its handles outlive the result and all that is
    /// made from it. The host uses the queue, as `vkDeviceWaitIdle` also does, only under its lock.
    pub unsafe fn on_host(host: &HostDevice<'_>, options: &Options) -> Result<Self, DeviceError> {
        let physical = host.adapter.physical_device;
        // SAFETY: the caller makes the same promises.
        let (instance, adapter) = unsafe { host.adapter.open(options) }?;
        // SAFETY: as above.
        let offer = unsafe { Offer::of_host(host.create_info, instance.version_with(physical)) }?;
        let mut families = adapter::graphics_families(&instance, physical);
        let Some(family) = families.find(|it| it.index == host.queue_family) else {
            let fault = format!("queue family {} cannot draw", host.queue_family);
            return Err(GpuError::Failed(fault).into());
        };
        let mut support = Support::new(&instance.raw, physical, &offer, options.disabled);
        support.swapchains = false;
        // SAFETY: the device is of this instance.
        let raw = unsafe { load_device(&instance, host.device, &support) };
        let queue = Queue::new(host.queue, family, host.queue_lock.clone());
        Self::with(
            Logical::new(instance, physical, raw, queue, support)?,
            adapter,
            options,
        )
    }
}
