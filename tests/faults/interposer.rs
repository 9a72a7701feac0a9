//! A Vulkan loader that replaces some of the system's functions.

use std::{
    ffi::{CStr, c_char},
    sync::Arc,
};

use rigl_vk::{
    Device, DeviceError, Features, Options, ValidationLog,
    ash::{self, vk},
};

pub trait Driver {
    /// The function to use in place of the system's.
    fn replacement(name: &str) -> vk::PFN_vkVoidFunction;
}

/// Defines functions that return `VkResult` or nothing, and `replacement` to find them by name.
/// In its body, a function's own name stands for the system's.
macro_rules! replacements {
    ($(fn $name:ident($($parameter:ident: $type:ty),* $(,)?) $(-> $result:ty)? $body:block)*) => {
        fn replacement(name: &str) -> vk::PFN_vkVoidFunction {
            $(if name == stringify!($name) {
                unsafe extern "system" fn replacing($($parameter: $type),*) $(-> $result)? {
                    #[allow(dead_code, clashing_extern_declarations)]
                    #[link(name = "libvulkan.so.1", modifiers = "+verbatim")]
                    unsafe extern "system" {
                        fn $name($($parameter: $type),*) $(-> $result)?;
                    }
                    #[allow(unused_unsafe, clippy::macro_metavars_in_unsafe)]
                    // SAFETY: the arguments are valid for the function that this replaces.
                    unsafe { $body }
                }
                // SAFETY: the caller casts it back to the type that Vulkan gives this name.
                return unsafe {
                    std::mem::transmute::<*const (), vk::PFN_vkVoidFunction>(replacing as *const ())
                };
            })*
            None
        }
    };
}
pub(crate) use replacements;

#[link(name = "libvulkan.so.1", modifiers = "+verbatim")]
unsafe extern "system" {
    fn vkGetInstanceProcAddr(instance: vk::Instance, name: *const c_char)
    -> vk::PFN_vkVoidFunction;
    fn vkGetDeviceProcAddr(device: vk::Device, name: *const c_char) -> vk::PFN_vkVoidFunction;
}

unsafe extern "system" fn of_instance<D: Driver>(
    instance: vk::Instance,
    name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    // SAFETY: the arguments are valid for Vulkan's function, as is the type of `of_device`.
    unsafe {
        match CStr::from_ptr(name).to_str().unwrap() {
            "vkGetDeviceProcAddr" => std::mem::transmute::<
                vk::PFN_vkGetDeviceProcAddr,
                vk::PFN_vkVoidFunction,
            >(of_device::<D>),
            text => D::replacement(text).or(vkGetInstanceProcAddr(instance, name)),
        }
    }
}

unsafe extern "system" fn of_device<D: Driver>(
    device: vk::Device,
    name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    // SAFETY: the arguments are valid for Vulkan's function.
    unsafe {
        D::replacement(CStr::from_ptr(name).to_str().unwrap()).or(vkGetDeviceProcAddr(device, name))
    }
}

/// The environment's device and switches, under the validation layer.
pub fn options(disabled: Features) -> Options {
    let options = Options::from_env().unwrap();
    let validation = Some(ValidationLog::default());
    Options {
        validation,
        disabled: options.disabled | disabled,
        cache: None,
        ..options
    }
}

/// Runs `test` on a new device. By the end the layer has said nothing, of leaks either.
pub fn on_device<D: Driver, T>(
    options: &Options,
    test: impl FnOnce(Result<Arc<Device>, DeviceError>) -> T,
) -> T {
    let functions = ash::StaticFn {
        get_instance_proc_addr: of_instance::<D>,
    };
    // SAFETY: the function is valid for as long as the program runs.
    let loader = unsafe { ash::Entry::from_static_fn(functions) };
    let outcome = test(Device::with_loader(loader, options).map(Arc::new));
    assert_eq!(options.validation.as_ref().unwrap().messages(), [""; 0]);
    outcome
}
