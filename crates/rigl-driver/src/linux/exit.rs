//! Brings the device to rest before any exit handler runs.
//!
//! lavapipe crashes or hangs if it compiles a shader while LLVM's destructors run. LLVM registers
//! those as it goes, so they run before any handler of rigl's. Only two things come earlier: the
//! exiting thread's own destructors, and the call of `exit` itself.

use std::ffi::{c_int, c_void};

use rigl_front::Context;

use crate::{context::with_current, system};

/// An exit handler may release its context, which would start the draws that are pending.
pub fn finish_when_thread_ends() {
    struct Finish;
    impl Drop for Finish {
        fn drop(&mut self) {
            with_current(Context::finish_unseen);
            with_current(Context::finish_tools);
            // That one's destructors run only in `exit`, so other threads can be stopped in time.
            if is_main_thread() {
                system::bring_to_rest();
            }
        }
    }
    thread_local!(static FINISH: Finish = const { Finish });
    // This fails if the thread is already on its way out.
    _ = FINISH.try_with(|_| ());
}

fn is_main_thread() -> bool {
    // SAFETY: neither call has preconditions.
    unsafe { libc::gettid() == libc::getpid() }
}

/// A return from `main` bypasses [`exit`], and that thread may never use GL.
#[used]
// SAFETY: the section holds functions that the dynamic linker calls once, and this needs no set-up.
#[unsafe(link_section = ".init_array")]
static ON_LOAD: extern "C" fn() = {
    extern "C" fn on_load() {
        finish_when_thread_ends();
    }
    on_load
};

/// The program gets this one if the driver is preloaded, as it is by `rigl run`.
// SAFETY: it has the C library's signature, and ends in that function.
#[unsafe(no_mangle)]
extern "C" fn exit(status: c_int) -> ! {
    if !is_main_thread() {
        with_current(Context::finish_unseen);
        system::bring_to_rest();
    }
    // SAFETY: the next library's `exit` has this type. Null becomes `None`.
    unsafe {
        let next = libc::dlsym(libc::RTLD_NEXT, c"exit".as_ptr());
        match std::mem::transmute::<*mut c_void, Option<extern "C" fn(c_int) -> !>>(next) {
            Some(next) => next(status),
            None => libc::_exit(status),
        }
    }
}
