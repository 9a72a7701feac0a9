//! The process on Linux: its device, its threads, its exit, and the stubs that libglvnd wants.

mod exit;
pub mod glvnd;
pub mod system;
pub mod thread;
mod unimplemented;

pub use self::unimplemented::function as unimplemented_function;
pub use crate::x11::follow_capture_key;

/// Programs here leave the processor's floating-point modes as they are.
pub mod float_modes {
    #[inline(always)]
    pub fn allow_shortcuts() -> bool {
        true
    }

    #[inline(always)]
    pub fn with_default<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
}
