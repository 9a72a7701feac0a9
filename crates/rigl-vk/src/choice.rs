//! Which of the system's devices to open.

use std::env;

use crate::{Adapter, AdapterKind, DeviceError};

const NVIDIA: u32 = 0x10de;

/// What the user has told the system of their choice of GPU, for all programs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Preference {
    /// Nothing, so a discrete GPU comes first.
    #[default]
    Fastest,
    /// Something that only a Vulkan layer can resolve. It has put that device first.
    Listed,
    /// A vendor's device, or any of theirs.
    Ids { vendor: u32, device: Option<u32> },
}

impl Preference {
    pub(crate) fn from_env() -> Self {
        Self::from_variables(|name| env::var(name).ok())
    }

    /// Those of Mesa, of the Vulkan loader and of NVIDIA's `prime-run`.
    fn from_variables(read: impl Fn(&str) -> Option<String>) -> Self {
        let read = |name| read(name).filter(|value| !value.is_empty());
        let selectors = [
            "MESA_VK_DEVICE_SELECT",
            "DRI_PRIME",
            "VK_LOADER_DEVICE_SELECT",
        ];
        if let Some(value) = selectors.into_iter().find_map(read) {
            return Self::from_ids(&value).unwrap_or(Self::Listed);
        }
        let offloads = read("__NV_PRIME_RENDER_OFFLOAD").is_some_and(|value| value != "0");
        match (read("__VK_LAYER_NV_optimus").as_deref(), offloads) {
            (Some("NVIDIA_only"), _) | (None, true) => Self::Ids {
                vendor: NVIDIA,
                device: None,
            },
            (Some(_), _) => Self::Listed,
            (None, false) => Self::Fastest,
        }
    }

    /// `vendor:device` in hexadecimal. Mesa hides all other devices if `!` follows.
    fn from_ids(value: &str) -> Option<Self> {
        let (vendor, device) = value.trim_end_matches('!').split_once(':')?;
        let number = |digits: &str| u32::from_str_radix(digits.trim_start_matches("0x"), 16).ok();
        Some(Self::Ids {
            vendor: number(vendor)?,
            device: Some(number(device)?),
        })
    }

    fn names(self, adapter: &Adapter) -> bool {
        matches!(self, Self::Ids { vendor, device }
            if vendor == adapter.vendor_id && device.is_none_or(|it| it == adapter.device_id))
    }

    /// The lowest is taken, and of equals the first in the loader's list.
    fn rank(self, adapter: &Adapter) -> (bool, AdapterKind) {
        let kind = match (self, adapter.kind) {
            (Self::Fastest, kind) | (_, kind @ AdapterKind::Cpu) => kind,
            _ => AdapterKind::Discrete,
        };
        (!self.names(adapter), kind)
    }
}

/// The best usable adapter among those that the selector, an index or part of a name, matches.
pub(crate) fn choose<'a>(
    adapters: &'a [Adapter],
    selector: Option<&str>,
    preference: Preference,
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
    usable
        .min_by_key(|adapter| preference.rank(adapter))
        .ok_or_else(|| DeviceError::NoUsableDevice(list(&matching, |it| with_reason(it))))
}

/// What to tell a user who has not named a device, if the chosen one is not what they will expect.
/// `has_gpu` is whether the system has one, which Vulkan may not know of.
pub(crate) fn disappointment(
    adapters: &[Adapter],
    chosen: &Adapter,
    preference: Preference,
    has_gpu: bool,
) -> Option<String> {
    if preference.names(chosen) {
        return None;
    }
    let is_on_cpu = chosen.kind == AdapterKind::Cpu;
    let was_expected = |it: &&Adapter| preference.names(it) || is_on_cpu && it.kind != chosen.kind;
    let passed_over: Vec<_> = adapters.iter().filter(was_expected).collect();
    let reason = match (&passed_over[..], is_on_cpu && has_gpu) {
        ([], false) => return None,
        ([], true) => "Vulkan offers no GPU; install the Vulkan driver of yours".to_owned(),
        (unusable, _) => format!("rigl cannot use {}", list(unusable, |it| with_reason(it))),
    };
    let slowly = if is_on_cpu { "slowly on the CPU, " } else { "" };
    Some(format!(
        "rendering {slowly}with {}, as {reason}",
        chosen.name
    ))
}

/// Whether the kernel has a device that could render, and the user has not chosen the drivers.
pub(crate) fn expects_gpu() -> bool {
    let driver_lists = ["VK_ICD_FILENAMES", "VK_DRIVER_FILES"];
    crate::os::has_render_node() && driver_lists.iter().all(|it| env::var_os(it).is_none())
}

fn with_reason(adapter: &Adapter) -> String {
    let reason = adapter.unusable.as_deref().unwrap_or_default();
    format!("{} ({reason})", adapter.name)
}

fn list<T>(items: &[T], describe: impl Fn(&T) -> String) -> String {
    items.iter().map(describe).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn adapters() -> [Adapter; 4] {
        let adapter = |index, name: &str, kind, vendor_id, unusable: Option<&str>| Adapter {
            index,
            name: name.to_owned(),
            kind,
            vendor_id,
            device_id: 0x100 + index as u32,
            unusable: unusable.map(str::to_owned),
        };
        [
            adapter(0, "llvmpipe", AdapterKind::Cpu, 0x10005, None),
            adapter(
                1,
                "Old Card",
                AdapterKind::Discrete,
                0x1002,
                Some("too old"),
            ),
            adapter(2, "Chip 770", AdapterKind::Integrated, 0x8086, None),
            adapter(3, "New Card", AdapterKind::Discrete, NVIDIA, None),
        ]
    }

    fn chosen(selector: Option<&str>) -> Result<usize, DeviceError> {
        choose(&adapters(), selector, Preference::Fastest).map(|adapter| adapter.index)
    }

    fn preference(variable: &str, value: &str) -> Preference {
        Preference::from_variables(|name| (name == variable).then(|| value.to_owned()))
    }

    #[test]
    fn the_systems_own_variables_choose_among_gpus() {
        for (variable, value, expected) in [
            ("DRI_PRIME", "", 3),
            ("DRI_PRIME", "1", 2),
            ("DRI_PRIME", "pci-0000_00_02_0", 2),
            ("DRI_PRIME", "10de:103", 3),
            ("MESA_VK_DEVICE_SELECT", "10005:100!", 0),
            ("VK_LOADER_DEVICE_SELECT", "0x10de:0x103", 3),
            ("__NV_PRIME_RENDER_OFFLOAD", "1", 3),
            ("__VK_LAYER_NV_optimus", "non_NVIDIA_only", 2),
        ] {
            let adapters = adapters();
            let chosen = choose(&adapters, None, preference(variable, value)).unwrap();
            assert_eq!(chosen.index, expected, "{variable}={value}");
        }
        let named = choose(&adapters(), Some("new"), Preference::Listed).map(|it| it.index);
        assert_eq!(named, Ok(3));
    }

    #[test]
    fn a_gpu_that_is_passed_over_is_told_with_the_reason() {
        let all = adapters();
        let told = |adapters: &[Adapter], preference, has_gpu| {
            let chosen = choose(adapters, None, preference).unwrap();
            disappointment(adapters, chosen, preference, has_gpu)
        };
        assert_eq!(told(&all, Preference::Fastest, true), None);
        assert_eq!(told(&all[..1], Preference::Fastest, false), None);
        assert_eq!(
            told(&all[..2], preference("DRI_PRIME", "10005:100"), true),
            None
        );
        assert_eq!(
            told(&all[..2], Preference::Fastest, true).unwrap(),
            "rendering slowly on the CPU, with llvmpipe, as rigl cannot use Old Card (too old)"
        );
        let no_driver = told(&all[..1], Preference::Fastest, true).unwrap();
        assert!(no_driver.ends_with("install the Vulkan driver of yours"));
        assert_eq!(
            told(&all, preference("DRI_PRIME", "1002:101"), true).unwrap(),
            "rendering with Chip 770, as rigl cannot use Old Card (too old)"
        );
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
