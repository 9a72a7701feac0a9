//! The Vulkan loader and instance.

use std::ffi::CStr;

use ash::{ext, khr, vk};

use crate::{
    DeviceError, ValidationLog,
    error::{OrGpuError, gpu_error},
};

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";
const SURFACE_EXTENSIONS: [&CStr; 7] = [
    khr::surface::NAME,
    khr::xlib_surface::NAME,
    khr::xcb_surface::NAME,
    khr::wayland_surface::NAME,
    khr::win32_surface::NAME,
    khr::android_surface::NAME,
    ext::metal_surface::NAME,
];

pub(crate) struct Instance {
    pub entry: ash::Entry,
    pub raw: ash::Instance,
    /// False for a host's, which rigl destroys no more than it does the host's device.
    pub is_owned: bool,
    /// The latest version of Vulkan that it allows.
    version: u32,
    surface_extensions: Vec<&'static CStr>,
    messenger: Option<vk::DebugUtilsMessengerEXT>,
    /// The messenger points at this.
    validation: Option<ValidationLog>,
}

pub(crate) fn system_loader() -> Result<ash::Entry, DeviceError> {
    // SAFETY: the system's Vulkan loader is safe to load, and the entry keeps it loaded.
    unsafe { ash::Entry::load() }.map_err(|error| DeviceError::NoLoader(error.to_string()))
}

impl Instance {
    /// `version` is the latest to use, if the loader has it.
    pub fn new(
        entry: ash::Entry,
        version: u32,
        validation: Option<ValidationLog>,
    ) -> Result<Self, DeviceError> {
        // SAFETY: these calls have no preconditions.
        let (of_loader, offered) = unsafe {
            (
                entry.try_enumerate_instance_version().or_gpu_error()?,
                (entry.enumerate_instance_extension_properties(None)).or_gpu_error()?,
            )
        };
        let version = version.min(of_loader.ok_or(DeviceError::OldLoader)?);
        let surface_extensions: Vec<_> = SURFACE_EXTENSIONS
            .into_iter()
            .filter(|name| lists(&offered, name))
            .collect();
        // Without this one, the loader hides MoltenVK.
        let portability = Some(khr::portability_enumeration::NAME).filter(|it| lists(&offered, it));
        let extensions = [&surface_extensions, portability.as_slice()].concat();
        let raw = create(&entry, version, &extensions, validation.is_some())?;
        let mut instance = Self {
            entry,
            raw,
            version,
            is_owned: true,
            surface_extensions,
            messenger: None,
            validation,
        };
        if let Some(log) = &instance.validation {
            // SAFETY: `create` enabled the extension, and the log outlives the messenger.
            let messenger = unsafe {
                instance
                    .debug_utils()
                    .create_debug_utils_messenger(&log.messenger(), None)
            };
            instance.messenger = Some(messenger.or_gpu_error()?);
        }
        Ok(instance)
    }

    /// # Safety
    /// The function and the instance are valid, and outlive the result.
    pub unsafe fn of_host(
        get_instance_proc_addr: vk::PFN_vkGetInstanceProcAddr,
        instance: vk::Instance,
        version: u32,
    ) -> Self {
        let functions = ash::StaticFn {
            get_instance_proc_addr,
        };
        // SAFETY: the caller makes the same promise.
        let (raw, entry) = unsafe {
            (
                ash::Instance::load(&functions, instance),
                ash::Entry::from_static_fn(functions),
            )
        };
        let surface_extensions = Vec::new();
        Self {
            entry,
            raw,
            version,
            is_owned: false,
            surface_extensions,
            messenger: None,
            validation: None,
        }
    }

    /// The latest version of Vulkan that can be used with one of its devices.
    pub fn version_with(&self, device: vk::PhysicalDevice) -> u32 {
        // SAFETY: the device came from this instance.
        let properties = unsafe { self.raw.get_physical_device_properties(device) };
        properties.api_version.min(self.version)
    }

    pub fn has_surface_extension(&self, name: &CStr) -> bool {
        self.surface_extensions.contains(&name)
    }

    fn debug_utils(&self) -> ext::debug_utils::Instance {
        ext::debug_utils::Instance::new(&self.entry, &self.raw)
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: the logical device owns the instance, and destroys itself first.
        unsafe {
            if let Some(messenger) = self.messenger {
                self.debug_utils()
                    .destroy_debug_utils_messenger(messenger, None);
            }
            if self.is_owned {
                self.raw.destroy_instance(None);
            }
        }
    }
}

fn create(
    entry: &ash::Entry,
    version: u32,
    names: &[&CStr],
    validate: bool,
) -> Result<ash::Instance, DeviceError> {
    let application = vk::ApplicationInfo::default()
        .engine_name(c"rigl")
        .api_version(version);
    let mut extensions: Vec<_> = names.iter().map(|name| name.as_ptr()).collect();
    let layers = [VALIDATION_LAYER.as_ptr()];
    let mut checks = vk::ValidationFeaturesEXT::default()
        .enabled_validation_features(&[vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION]);
    let mut info = vk::InstanceCreateInfo::default().application_info(&application);
    if names.contains(&khr::portability_enumeration::NAME) {
        info.flags = vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR;
    }
    if validate {
        extensions
            .extend([ext::debug_utils::NAME, ext::validation_features::NAME].map(CStr::as_ptr));
        info = info.enabled_layer_names(&layers).push_next(&mut checks);
    }
    // SAFETY: the names are static C strings, and the rest is borrowed for the call.
    let created =
        unsafe { entry.create_instance(&info.enabled_extension_names(&extensions), None) };
    created.map_err(|result| match result {
        vk::Result::ERROR_LAYER_NOT_PRESENT if validate => DeviceError::NoValidationLayer,
        vk::Result::ERROR_INCOMPATIBLE_DRIVER => DeviceError::NoDevice,
        other => gpu_error(other).into(),
    })
}

fn lists(extensions: &[vk::ExtensionProperties], name: &CStr) -> bool {
    extensions
        .iter()
        .any(|extension| extension.extension_name_as_c_str() == Ok(name))
}
