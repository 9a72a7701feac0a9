//! What Vulkan 1.3 includes, and an older device may have as extensions.

use std::ffi::{CStr, CString};

use ash::{ext, khr, vk};

use super::{Features, Support};
use crate::instance::Instance;

pub(super) const EXTENSIONS: [(Features, &CStr); 8] = [
    (Features::FORMAT_LISTS, khr::image_format_list::NAME),
    (Features::DYNAMIC_RENDERING, khr::dynamic_rendering::NAME),
    (
        Features::DYNAMIC_RENDERING,
        khr::depth_stencil_resolve::NAME,
    ),
    (Features::DYNAMIC_RENDERING, khr::create_renderpass2::NAME),
    (Features::TIMELINE_SEMAPHORES, khr::timeline_semaphore::NAME),
    (Features::DYNAMIC_STATE, ext::extended_dynamic_state::NAME),
    (
        Features::DYNAMIC_STATE_2,
        ext::extended_dynamic_state2::NAME,
    ),
    (
        Features::DEMOTE,
        ext::shader_demote_to_helper_invocation::NAME,
    ),
];

/// The functions of those extensions that rigl calls.
const FUNCTIONS: [&str; 15] = [
    "vkCmdBeginRenderingKHR",
    "vkCmdEndRenderingKHR",
    "vkGetSemaphoreCounterValueKHR",
    "vkWaitSemaphoresKHR",
    "vkCmdSetCullModeEXT",
    "vkCmdSetFrontFaceEXT",
    "vkCmdSetPrimitiveTopologyEXT",
    "vkCmdSetDepthTestEnableEXT",
    "vkCmdSetDepthWriteEnableEXT",
    "vkCmdSetDepthCompareOpEXT",
    "vkCmdSetDepthBoundsTestEnableEXT",
    "vkCmdSetStencilTestEnableEXT",
    "vkCmdSetStencilOpEXT",
    "vkCmdSetDepthBiasEnableEXT",
    "vkCmdSetPrimitiveRestartEnableEXT",
];

/// Below Vulkan 1.3, the extensions' functions take the places of the core's. So no caller has to
/// know which it gets.
///
/// # Safety
/// The device is of this instance.
pub(crate) unsafe fn load_device(
    instance: &Instance,
    device: vk::Device,
    support: &Support,
) -> ash::Device {
    let find = |name: &CStr| {
        let suffixed = FUNCTIONS
            .into_iter()
            .filter(|_| !support.has(Features::VULKAN_1_3))
            .find(|it| it.as_bytes()[..it.len() - "KHR".len()] == *name.to_bytes())
            .and_then(|it| CString::new(it).ok());
        let name = suffixed.as_deref().unwrap_or(name);
        // SAFETY: the caller vouches for the device.
        let function = unsafe { instance.raw.get_device_proc_addr(device, name.as_ptr()) };
        function.map_or(std::ptr::null(), |it| it as *const _)
    };
    // SAFETY: each function has the type of the name that it is loaded for.
    unsafe { ash::Device::load_with(find, device) }
}
