//! The physical devices, and the choice between them.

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

/// The best usable adapter among those that the selector, an index or part of a name, matches.
pub(crate) fn choose<'a>(
    adapters: &'a [Adapter],
    selector: Option<&str>,
) -> Result<&'a Adapter, DeviceError> {
    let selector = selector.unwrap_or_default();
    let index = selector
        .parse::<usize>()
        .ok()
        .filter(|&index| index < adapters.len());
    // A single digit is always an index; "4090" may be part of a name.
    let is_name = index.is_none() && selector.parse::<u8>().map_or(true, |number| number > 9);
    let matches = |adapter: &&Adapter| {
        index == Some(adapter.index)
            || is_name
                && adapter
                    .name
                    .to_lowercase()
                    .contains(&selector.to_lowercase())
    };
    let matching: Vec<_> = adapters.iter().filter(matches).collect();
    if matching.is_empty() {
        let devices = list(adapters, |adapter| {
            format!("{}: {}", adapter.index, adapter.name)
        });
        return Err(DeviceError::NoMatch {
            selector: selector.to_owned(),
            devices,
        });
    }
    let usable = matching
        .iter()
        .copied()
        .filter(|adapter| adapter.unusable.is_none());
    usable.min_by_key(|adapter| adapter.kind).ok_or_else(|| {
        DeviceError::NoUsableDevice(list(&matching, |adapter| {
            format!(
                "{} ({})",
                adapter.name,
                adapter.unusable.as_deref().unwrap_or_default()
            )
        }))
    })
}

fn list<T>(items: &[T], describe: impl Fn(&T) -> String) -> String {
    items.iter().map(describe).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chosen(selector: Option<&str>) -> Result<usize, DeviceError> {
        let adapter = |index, name: &str, kind, unusable: Option<&str>| Adapter {
            index,
            name: name.to_owned(),
            kind,
            unusable: unusable.map(str::to_owned),
        };
        let adapters = [
            adapter(0, "llvmpipe", AdapterKind::Cpu, None),
            adapter(1, "Old Card", AdapterKind::Discrete, Some("too old")),
            adapter(2, "Chip 770", AdapterKind::Integrated, None),
            adapter(3, "New Card", AdapterKind::Discrete, None),
        ];
        choose(&adapters, selector).map(|adapter| adapter.index)
    }

    #[test]
    fn a_usable_discrete_gpu_comes_first() {
        assert_eq!(chosen(None), Ok(3));
        assert_eq!(chosen(Some("card")), Ok(3));
    }

    #[test]
    fn a_selector_is_an_index_or_part_of_a_name() {
        assert_eq!(chosen(Some("0")), Ok(0));
        assert_eq!(chosen(Some("LLVM")), Ok(0));
        assert_eq!(chosen(Some("770")), Ok(2));
        assert!(matches!(
            chosen(Some("7")),
            Err(DeviceError::NoMatch { .. })
        ));
    }

    #[test]
    fn selecting_an_unusable_device_gives_the_reason() {
        assert_eq!(
            chosen(Some("1")),
            Err(DeviceError::NoUsableDevice("Old Card (too old)".into()))
        );
    }
}
