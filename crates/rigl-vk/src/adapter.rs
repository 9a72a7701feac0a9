//! The physical devices that the system offers.

use std::fmt;

use ash::vk;

use crate::{
    DeviceError,
    error::gpu_error,
    instance::{Instance, system_loader},
};

/// In the order of preference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum AdapterKind {
    Discrete,
    Integrated,
    Virtual,
    Cpu,
    Other,
}

impl fmt::Display for AdapterKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Discrete => "discrete GPU",
            Self::Integrated => "integrated GPU",
            Self::Virtual => "virtual GPU",
            Self::Cpu => "CPU",
            Self::Other => "other",
        })
    }
}

/// A Vulkan device that the system offers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Adapter {
    /// Its place in the loader's list.
    pub index: usize,
    pub name: String,
    pub kind: AdapterKind,
    /// As on the PCI bus, for a device that is on one.
    pub vendor_id: u32,
    pub device_id: u32,
    /// Why rigl cannot use it.
    pub unusable: Option<String>,
}

/// Lists the system's devices, usable or not.
pub fn adapters() -> Result<Vec<Adapter>, DeviceError> {
    rigl_threads::without_signals(|| Ok(enumerate(&Instance::new(system_loader()?, None)?)?.1))
}

pub(crate) fn enumerate(
    instance: &Instance,
) -> Result<(Vec<vk::PhysicalDevice>, Vec<Adapter>), DeviceError> {
    // SAFETY: the instance is alive.
    let devices = match unsafe { instance.raw.enumerate_physical_devices() } {
        Ok(devices) if !devices.is_empty() => devices,
        // The loader fails so when it has drivers, but none of them finds its hardware.
        Ok(_) | Err(vk::Result::ERROR_INITIALIZATION_FAILED) => return Err(DeviceError::NoDevice),
        Err(other) => return Err(gpu_error(other).into()),
    };
    let adapters = devices
        .iter()
        .enumerate()
        .map(|(index, &device)| describe(instance, index, device));
    let adapters = adapters.collect();
    Ok((devices, adapters))
}

pub(crate) fn describe(instance: &Instance, index: usize, device: vk::PhysicalDevice) -> Adapter {
    // SAFETY: the device came from this instance.
    let (properties, features) = unsafe {
        let raw = &instance.raw;
        (
            raw.get_physical_device_properties(device),
            raw.get_physical_device_features(device),
        )
    };
    let version = properties.api_version;
    let unusable = if version < vk::API_VERSION_1_3 {
        let (major, minor) = (
            vk::api_version_major(version),
            vk::api_version_minor(version),
        );
        Some(format!("it has Vulkan {major}.{minor}, and rigl needs 1.3"))
    } else if features.shader_clip_distance == vk::FALSE {
        Some("it has no clip distances".to_owned())
    } else {
        graphics_families(instance, device)
            .next()
            .is_none()
            .then(|| "it cannot draw".to_owned())
    };
    let kind = match properties.device_type {
        vk::PhysicalDeviceType::DISCRETE_GPU => AdapterKind::Discrete,
        vk::PhysicalDeviceType::INTEGRATED_GPU => AdapterKind::Integrated,
        vk::PhysicalDeviceType::VIRTUAL_GPU => AdapterKind::Virtual,
        vk::PhysicalDeviceType::CPU => AdapterKind::Cpu,
        _ => AdapterKind::Other,
    };
    let name = properties
        .device_name_as_c_str()
        .unwrap_or_default()
        .to_string_lossy()
        .into();
    Adapter {
        index,
        name,
        kind,
        vendor_id: properties.vendor_id,
        device_id: properties.device_id,
        unusable,
    }
}

pub(crate) fn graphics_families(
    instance: &Instance,
    device: vk::PhysicalDevice,
) -> impl Iterator<Item = u32> + use<> {
    // SAFETY: the device came from this instance.
    let families = unsafe {
        instance
            .raw
            .get_physical_device_queue_family_properties(device)
    };
    (0..).zip(families).filter_map(|(index, family)| {
        family
            .queue_flags
            .contains(vk::QueueFlags::GRAPHICS)
            .then_some(index)
    })
}
