//! Options and devices.

use std::{
    ffi::{CString, OsStr, c_char},
    mem::MaybeUninit,
    path::Path,
    sync::Arc,
};

use rigl::{
    Device, DeviceOptions, Normals, View,
    vulkan::{QueueLock, ash::vk},
};

use crate::error::{RiglResult, bad_argument, c_string, c_text, create, destroy, given, status};

/// How to open a device.
pub struct RiglOptions(DeviceOptions);

/// A Vulkan device.
pub struct RiglDevice {
    pub(crate) device: Device,
    name: CString,
    /// That of a host's queue.
    pub(crate) queue_lock: Option<Arc<dyn QueueLock>>,
}

impl RiglDevice {
    pub(crate) fn new(device: Device, queue_lock: Option<Arc<dyn QueueLock>>) -> Self {
        Self {
            name: c_string(device.name()),
            device,
            queue_lock,
        }
    }
}

pub(crate) fn or_default(options: Option<&RiglOptions>) -> DeviceOptions {
    options.map(|options| options.0.clone()).unwrap_or_default()
}

/// The default options, or those that the RIGL_* environment variables give.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_options_create(from_environment: bool) -> Option<Box<RiglOptions>> {
    create(|| {
        Ok(RiglOptions(if from_environment {
            DeviceOptions::from_env()?
        } else {
            DeviceOptions::default()
        }))
    })
}

fn with_option(options: DeviceOptions, name: &str, value: &OsStr) -> Option<DeviceOptions> {
    Some(match (name, value.to_str().unwrap_or_default()) {
        ("device", selector) => options.device(selector),
        ("scale", scale) => {
            options.fractional_scale(scale.parse().ok().filter(|it| (1.0..=8.0).contains(it))?)
        }
        ("unscaled-textures", on @ ("0" | "1")) => options.unscaled_textures(on == "1"),
        ("dump-textures", _) => options.dump_textures(value),
        ("texture-pack", _) => options.texture_pack(value),
        ("strict", on @ ("0" | "1")) => options.strict(on == "1"),
        ("validate", on @ ("0" | "1")) => options.validate(on == "1"),
        ("normals", "blended") => options.normals(Normals::Blended),
        ("normals", "exact") => options.normals(Normals::Exact),
        ("cache", _) => options.cache(value),
        ("dump", _) => options.dump(value),
        ("capture-frame", frame) => options.capture_frame(frame.parse().ok().filter(|&it| it > 0)?),
        ("view", "weights") => options.view(View::Weights),
        ("view", "bones") => options.view(View::Bones),
        ("view", "normals") => options.view(View::Normals),
        ("vulkan-version", "1.1") => options.max_vulkan_version(vk::API_VERSION_1_1),
        ("vulkan-version", "1.2") => options.max_vulkan_version(vk::API_VERSION_1_2),
        ("vulkan-version", "1.3") => options.max_vulkan_version(vk::API_VERSION_1_3),
        _ => return None,
    })
}

/// Sets one option:
///
/// - device: an index, or part of a name
/// - scale: 1 to 8, such as 2 or 1.5
/// - unscaled-textures: 0 or 1
/// - dump-textures: a folder that gets each texture as a PNG
/// - texture-pack: a folder of such files, which replace their textures
/// - strict: 0 or 1
/// - validate: 0 or 1. The validation layer can crash if one thread opens or closes a validated
///   device while another thread uses a different one.
/// - normals: blended or exact
/// - cache: a folder for compiled pipelines
/// - dump: a folder for the generated shaders
/// - capture-frame: the frame whose draws the dump records, from 1
/// - view: weights, bones or normals
/// - vulkan-version: 1.1, 1.2 or 1.3, the latest to use
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_options_set(
    options: Option<&mut RiglOptions>,
    name: *const c_char,
    value: *const c_char,
) -> RiglResult {
    status(|| {
        // SAFETY: the caller passes strings.
        let (options, name, value) = unsafe { (given(options)?, c_text(name)?, c_text(value)?) };
        let name = name.to_string_lossy();
        let value =
            crate::os::file_name(value).ok_or_else(|| bad_argument("the value is not UTF-8"))?;
        let refused = || bad_argument(format!("no option `{name}` takes `{}`", value.display()));
        options.0 = with_option(options.0.clone(), &name, value).ok_or_else(refused)?;
        Ok(())
    })
}

/// Like every function that destroys something, it allows NULL.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_options_destroy(options: Option<Box<RiglOptions>>) {
    destroy(options);
}

/// Opens a device. The options may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_device_create(options: Option<&RiglOptions>) -> Option<Box<RiglDevice>> {
    create(|| Ok(RiglDevice::new(Device::new(&or_default(options))?, None)))
}

/// The name that the Vulkan driver gives the device. It lasts as long as the device.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_device_name(device: Option<&RiglDevice>) -> *const c_char {
    device.map_or(c"", |device| &device.name).as_ptr()
}

/// Changes the resolution scale, from the next clear, swap or change of framebuffer on.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_device_set_scale(device: Option<&RiglDevice>, scale: f32) -> RiglResult {
    status(|| Ok(given(device)?.device.set_scale(scale)?))
}

/// Changes the texture pack, or reads its folder again, from the next frame on. NULL is no pack.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_device_set_texture_pack(
    device: Option<&RiglDevice>,
    folder: *const c_char,
) -> RiglResult {
    status(|| {
        // SAFETY: the caller passes a string.
        let folder = (!folder.is_null())
            .then(|| unsafe { c_text(folder) })
            .transpose()?;
        let folder = folder.map(|it| {
            crate::os::file_name(it).ok_or_else(|| bad_argument("the folder is not UTF-8"))
        });
        Ok(given(device)?
            .device
            .set_texture_pack(folder.transpose()?.map(Path::new))?)
    })
}

/// Records each draw of the next whole frame in the dump. Between two frames, that is the one about
/// to be drawn. Its number goes to `frame`, which may be NULL.
///
/// It fails without the option `dump`, and once the device has made 16 captures.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_device_capture_next_frame(
    device: Option<&RiglDevice>,
    frame: Option<&mut MaybeUninit<u64>>,
) -> RiglResult {
    status(|| {
        let number = given(device)?.device.capture_next_frame()?;
        if let Some(frame) = frame {
            frame.write(number);
        }
        Ok(())
    })
}

/// The device closes, and finishes its dump, when all that was made from it is destroyed too.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_device_destroy(device: Option<Box<RiglDevice>>) {
    destroy(device);
}
