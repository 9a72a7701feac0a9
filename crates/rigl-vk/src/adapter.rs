//! The physical devices that the system offers.

use std::fmt;

use ash::vk;
use rigl_hal::GpuResult;

use crate::{
    DeviceError,
    error::gpu_error,
    features::Offer,
    instance::{Instance, system_loader},
    queue::Family,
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
    rigl_threads::without_signals(|| {
        let instance = Instance::new(system_loader()?, vk::API_VERSION_1_3, None)?;
        Ok(enumerate(&instance)?.1)
    })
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
    let adapters = adapters.collect::<GpuResult<_>>()?;
    Ok((devices, adapters))
}

pub(crate) fn describe(
    instance: &Instance,
    index: usize,
    device: vk::PhysicalDevice,
) -> GpuResult<Adapter> {
    // SAFETY: the device came from this instance.
    let properties = unsafe { instance.raw.get_physical_device_properties(device) };
    let unusable = if instance.version_with(device) < vk::API_VERSION_1_1 {
        Some("it has Vulkan 1.0, and rigl needs 1.1".to_owned())
    } else if let Some(names) = Offer::of_device(instance, device)?.unmet_requirements() {
        Some(format!("it lacks {names}"))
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
    Ok(Adapter {
        index,
        name,
        kind,
        vendor_id: properties.vendor_id,
        device_id: properties.device_id,
        unusable,
    })
}

pub(crate) fn graphics_families(
    instance: &Instance,
    device: vk::PhysicalDevice,
) -> impl Iterator<Item = Family> + use<> {
    // SAFETY: the device came from this instance.
    let families = unsafe {
        instance
            .raw
            .get_physical_device_queue_family_properties(device)
    };
    (0..).zip(families).filter_map(|(index, family)| {
        let computes = family.queue_flags.contains(vk::QueueFlags::COMPUTE);
        let draws = family.queue_flags.contains(vk::QueueFlags::GRAPHICS);
        draws.then_some(Family { index, computes })
    })
}
