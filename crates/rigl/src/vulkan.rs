//! Rendering on the host's own Vulkan device.
//!
//! 1. Describe a physical device with [`HostAdapter`], and ask for its [`Requirements`].
//! 2. Make a `VkDevice` with those, describe it with [`HostDevice`], and pass that to
//!    [`Device::on_host`].
//! 3. Draw to a [`Surface::exported`](crate::Surface::exported). After each swap,
//!    [`Surface::take_frame`](crate::Surface::take_frame) gives the picture as a [`Frame`].
//!
//! `examples/emulator` is a whole host.

use std::sync::Arc;

use ash::vk;
pub use rigl_vk::{Frame, QueueGuard, QueueLock, Requirements, ash};

use crate::{Device, DeviceOptions, Error};

/// A physical device of the host's instance.
#[derive(Clone, Copy)]
pub struct HostAdapter(rigl_vk::HostAdapter);

impl HostAdapter {
    /// The instance was made with an `apiVersion` of 1.3 or later, or else with that of
    /// [`DeviceOptions::max_vulkan_version`].
    pub fn new(
        get_instance_proc_addr: vk::PFN_vkGetInstanceProcAddr,
        instance: vk::Instance,
        physical_device: vk::PhysicalDevice,
    ) -> Self {
        Self(rigl_vk::HostAdapter {
            get_instance_proc_addr,
            instance,
            physical_device,
        })
    }

    /// The extensions and features that rigl needs or can use. It fails if rigl cannot use the
    /// device.
    ///
    /// # Safety
    /// The function and the handles are valid, and belong together.
    pub unsafe fn requirements(&self, options: &DeviceOptions) -> Result<Requirements, Error> {
        // SAFETY: the caller makes the same promise.
        unsafe { self.0.requirements(&options.vulkan) }.map_err(Error::from_device)
    }
}

/// The host's logical device, and the queue that rigl is to use. rigl destroys none of it.
#[derive(Clone)]
#[must_use]
pub struct HostDevice<'a>(rigl_vk::HostDevice<'a>);

impl<'a> HostDevice<'a> {
    /// `create_info` is what the device was made with: rigl uses only what that enables.
    /// The queue's family can draw.
    pub fn new(
        adapter: HostAdapter,
        device: vk::Device,
        create_info: &'a vk::DeviceCreateInfo<'a>,
        queue_family: u32,
        queue: vk::Queue,
    ) -> Self {
        Self(rigl_vk::HostDevice {
            adapter: adapter.0,
            device,
            create_info,
            queue_family,
            queue,
            queue_lock: None,
        })
    }

    /// Has rigl take the host's own lock whenever it uses the queue. Without one, the host takes
    /// rigl's, through [`Device::lock_queue`].
    pub fn queue_lock(mut self, lock: Arc<dyn QueueLock>) -> Self {
        self.0.queue_lock = Some(lock);
        self
    }
}

impl Device {
    /// Renders on the host's device. Such a device shows no windows, and the options that choose
    /// a device or validate it have no effect.
    ///
    /// # Safety
    /// All of `host` is valid and belongs together. Its handles outlive the result, and every
    /// context, group, surface and frame that comes of it. The host uses the queue, as
    /// `vkDeviceWaitIdle` also does, only under its lock.
    pub unsafe fn on_host(host: &HostDevice<'_>, options: &DeviceOptions) -> Result<Self, Error> {
        // SAFETY: the caller makes the same promises.
        Self::open(options, |vulkan| unsafe {
            rigl_vk::Device::on_host(&host.0, vulkan)
        })
    }

    /// Keeps rigl off its queue while the host uses it.
    pub fn lock_queue(&self) -> QueueGuard<'_> {
        self.system.vulkan.lock_queue()
    }
}
