//! The host's own Vulkan instance and device, which it lets rigl use.

use std::{
    ffi::c_void,
    sync::{Arc, Mutex},
};

use anyhow::{Context as _, Result};
use rigl::{
    Device, DeviceOptions,
    vulkan::{
        HostAdapter, HostDevice,
        ash::{self, ext, vk},
    },
};

type Messages = Mutex<Vec<String>>;

pub struct Host {
    entry: ash::Entry,
    instance: ash::Instance,
    /// Present if the validation layer is installed.
    messenger: Option<vk::DebugUtilsMessengerEXT>,
    messages: Arc<Messages>,
    pub device: ash::Device,
    pub queue_family: u32,
    pub memory: vk::PhysicalDeviceMemoryProperties,
}

unsafe extern "system" fn collect(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    messages: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes valid data, and the pointer that it was given.
    let (message, messages) =
        unsafe { ((*data).message_as_c_str(), &*messages.cast::<Messages>()) };
    messages
        .lock()
        .unwrap()
        .push(message.unwrap_or_default().to_string_lossy().into());
    vk::FALSE
}

/// The instance has the validation layer if that is installed.
fn create_instance(
    entry: &ash::Entry,
    messages: &Arc<Messages>,
) -> Result<(ash::Instance, Option<vk::DebugUtilsMessengerEXT>)> {
    use vk::DebugUtilsMessageSeverityFlagsEXT as Severity;
    let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
    let plain = vk::InstanceCreateInfo::default().application_info(&application);
    let layers = [c"VK_LAYER_KHRONOS_validation".as_ptr()];
    let extensions = [
        ext::debug_utils::NAME.as_ptr(),
        ext::validation_features::NAME.as_ptr(),
    ];
    let mut checks = vk::ValidationFeaturesEXT::default()
        .enabled_validation_features(&[vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION]);
    let validated = plain
        .enabled_layer_names(&layers)
        .enabled_extension_names(&extensions)
        .push_next(&mut checks);
    let messenger = vk::DebugUtilsMessengerCreateInfoEXT::default()
        .message_severity(Severity::WARNING | Severity::ERROR)
        .message_type(vk::DebugUtilsMessageTypeFlagsEXT::VALIDATION)
        .pfn_user_callback(Some(collect))
        .user_data(Arc::as_ptr(messages).cast_mut().cast());
    // SAFETY: the structures are valid, and no Vulkan call is made once the messages are gone.
    unsafe {
        let Ok(instance) = entry.create_instance(&validated, None) else {
            let instance = entry.create_instance(&plain, None);
            return Ok((
                instance.context("there is no Vulkan driver (Debian: mesa-vulkan-drivers)")?,
                None,
            ));
        };
        let debug = ext::debug_utils::Instance::new(entry, &instance);
        Ok((
            instance,
            Some(debug.create_debug_utils_messenger(&messenger, None)?),
        ))
    }
}

impl Host {
    /// rigl's device, and all that is made from it, has to be dropped before [`Self::close`].
    pub fn open(options: &DeviceOptions) -> Result<(Self, Device)> {
        // SAFETY: the system's loader is safe to load.
        let entry = unsafe { ash::Entry::load() }
            .context("there is no Vulkan loader (Debian: libvulkan1)")?;
        let messages = Arc::default();
        let (instance, messenger) = create_instance(&entry, &messages)?;
        // SAFETY: each handle comes from this instance, and lasts until `close`.
        unsafe {
            let usable = |physical| {
                let adapter = HostAdapter::new(
                    entry.static_fn().get_instance_proc_addr,
                    instance.handle(),
                    physical,
                );
                let families = instance.get_physical_device_queue_family_properties(physical);
                let family = families
                    .iter()
                    .position(|it| it.queue_flags.contains(vk::QueueFlags::GRAPHICS));
                Some((
                    physical,
                    adapter,
                    family? as u32,
                    adapter.requirements(options).ok()?,
                ))
            };
            let found = instance
                .enumerate_physical_devices()?
                .into_iter()
                .find_map(usable);
            let (physical, adapter, queue_family, mut wanted) =
                found.context("no device has Vulkan 1.3")?;

            // A real host would add its own extensions and features to rigl's here.
            let extensions: Vec<_> = wanted.extensions.iter().map(|name| name.as_ptr()).collect();
            let mut features = wanted.chain();
            let queues = [vk::DeviceQueueCreateInfo::default()
                .queue_family_index(queue_family)
                .queue_priorities(&[1.0])];
            let info = vk::DeviceCreateInfo::default()
                .queue_create_infos(&queues)
                .enabled_extension_names(&extensions)
                .push_next(&mut features);
            let device = instance.create_device(physical, &info, None)?;
            let queue = device.get_device_queue(queue_family, 0);
            let rigl = Device::on_host(
                &HostDevice::new(adapter, device.handle(), &info, queue_family, queue),
                options,
            )?;
            let memory = instance.get_physical_device_memory_properties(physical);
            Ok((
                Self {
                    entry,
                    instance,
                    messenger,
                    messages,
                    device,
                    queue_family,
                    memory,
                },
                rigl,
            ))
        }
    }

    /// What the validation layer has said, if it was there. It names any object that has leaked.
    pub fn close(self) -> Option<Vec<String>> {
        // SAFETY: all that was made from these is gone.
        unsafe {
            self.device.destroy_device(None);
            if let Some(messenger) = self.messenger {
                ext::debug_utils::Instance::new(&self.entry, &self.instance)
                    .destroy_debug_utils_messenger(messenger, None);
            }
            self.instance.destroy_instance(None);
        }
        self.messenger
            .map(|_| self.messages.lock().unwrap().clone())
    }
}
