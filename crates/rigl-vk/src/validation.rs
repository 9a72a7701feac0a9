//! Collects what the Khronos validation layer says.

use std::{ffi::c_void, sync::Arc};

use ash::vk;
use parking_lot::Mutex;

/// One fault in a frame repeats in every frame.
const MAX_MESSAGES: usize = 100;

/// The validation layer's warnings and errors, which are also logged as errors.
/// A clone outlives its device, and so sees the objects that the device leaked.
#[derive(Clone, Debug, Default)]
pub struct ValidationLog(Arc<Mutex<Vec<String>>>);

impl ValidationLog {
    pub fn messages(&self) -> Vec<String> {
        self.0.lock().clone()
    }

    /// The messenger that this describes must not outlive the last clone of the log.
    pub(crate) fn messenger(&self) -> vk::DebugUtilsMessengerCreateInfoEXT<'static> {
        use vk::DebugUtilsMessageSeverityFlagsEXT as Severity;
        vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(Severity::WARNING | Severity::ERROR)
            .message_type(vk::DebugUtilsMessageTypeFlagsEXT::VALIDATION)
            .pfn_user_callback(Some(collect))
            .user_data(Arc::as_ptr(&self.0).cast_mut().cast())
    }
}

unsafe extern "system" fn collect(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    log: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes valid data, and the pointer that `messenger` gave it.
    let (message, log) = unsafe {
        (
            (*data).message_as_c_str(),
            &*log.cast::<Mutex<Vec<String>>>(),
        )
    };
    let mut messages = log.lock();
    if messages.len() < MAX_MESSAGES {
        let message = message.unwrap_or_default().to_string_lossy().into_owned();
        log::error!("Vulkan validation: {message}");
        messages.push(message);
    }
    vk::FALSE
}
