//! Where a thread keeps the state of its current context. Every GL call looks here first.
//!
//! The cells have no destructors: Rust would run those before the program's exit handlers, which call
//! GL. They are not `Sync`, so a reference to one stays on the thread that it lasts as long as.

use std::{cell::Cell, ffi::c_void, mem::ManuallyDrop, sync::OnceLock};

use rigl_platform::{Binding, GlContext};

use crate::{context::make_current, ffi::guard};

// Stable Rust reaches a shared library's thread-locals through a call, which GL's smallest commands
// cannot afford. This word has the initial-exec model, as libglvnd's own dispatch pointer does.
#[cfg(target_arch = "x86_64")]
std::arch::global_asm!(
    ".pushsection .tbss,\"awT\",@nobits",
    ".balign 8",
    ".globl rigl_current_state",
    ".hidden rigl_current_state",
    "rigl_current_state: .zero 8",
    ".popsection",
);

#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn gl() -> &'static Cell<Option<GlContext>> {
    let address: *const Cell<Option<GlContext>>;
    // SAFETY: this is the calling thread's copy of the word above. Zero is `None`.
    unsafe {
        std::arch::asm!(
            "mov {0}, fs:0",
            "add {0}, [rip + rigl_current_state@GOTTPOFF]",
            out(reg) address,
            options(pure, nomem, nostack),
        );
        &*address
    }
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
pub fn gl() -> &'static Cell<Option<GlContext>> {
    thread_local! {
        static STATE: ManuallyDrop<Cell<Option<GlContext>>> =
            const { ManuallyDrop::new(Cell::new(None)) };
    }
    // SAFETY: a thread-local with no destructor lasts as long as its thread.
    unsafe { &*STATE.with(std::ptr::from_ref) }
}

pub fn binding() -> &'static Cell<Option<Binding>> {
    thread_local! {
        static BINDING: ManuallyDrop<Cell<Option<Binding>>> =
            const { ManuallyDrop::new(Cell::new(None)) };
    }
    // SAFETY: a thread-local with no destructor lasts as long as its thread.
    unsafe { &*BINDING.with(std::ptr::from_ref) }
}

/// Comes before a context is made current.
pub fn prepare_for_context() {
    release_when_thread_ends();
    super::exit::finish_when_thread_ends();
}

/// A pthread key's destructor runs when a thread ends, but not when the process exits.
fn release_when_thread_ends() {
    extern "C" fn release(_: *mut c_void) {
        guard(|| make_current(None));
    }
    static KEY: OnceLock<Option<libc::pthread_key_t>> = OnceLock::new();
    let key = KEY.get_or_init(|| {
        let mut key = 0;
        // SAFETY: the library is never unloaded, so the destructor stays valid.
        (unsafe { libc::pthread_key_create(&mut key, Some(release)) } == 0).then_some(key)
    });
    if let Some(key) = *key {
        // SAFETY: the key exists. Its value is never read: it only has to be other than null.
        unsafe { libc::pthread_setspecific(key, std::ptr::dangling()) };
    }
}
