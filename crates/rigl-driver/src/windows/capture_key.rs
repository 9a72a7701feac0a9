//! The key that captures a frame.

use std::sync::atomic::{AtomicBool, Ordering};

use rigl_front::CaptureKey;
use rigl_platform::Surface;
use windows_sys::Win32::UI::{
    Input::KeyboardAndMouse::{GetAsyncKeyState, VK_F1, VK_PAUSE, VK_SNAPSHOT},
    WindowsAndMessaging::{GetForegroundWindow, GetWindowThreadProcessId},
};

/// Comes after each swap, so that the frame that follows is captured whole.
pub fn follow_capture_key(_: &Surface) {
    static WAS_DOWN: AtomicBool = AtomicBool::new(false);
    let Some(system) = super::system::opened() else {
        return;
    };
    let settings = &system.device.implementation.settings;
    let key = match settings.capture_key {
        _ if settings.dump.is_none() => return,
        CaptureKey::Off => return,
        CaptureKey::Function(number) => VK_F1 + u16::from(number) - 1,
        CaptureKey::Print => VK_SNAPSHOT,
        CaptureKey::Pause => VK_PAUSE,
    };
    let mut process_in_front = 0;
    // SAFETY: Windows checks the window's handle.
    let is_down = unsafe {
        GetWindowThreadProcessId(GetForegroundWindow(), &mut process_in_front);
        GetAsyncKeyState(key.into()) < 0
    };
    let was_down = WAS_DOWN.swap(is_down, Ordering::Relaxed);
    if is_down && !was_down && process_in_front == std::process::id() {
        rigl_inspect::announce_capture(system.device.capture_next_frame());
    }
}
