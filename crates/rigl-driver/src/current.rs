//! Where a thread keeps the state of its current context. Every GL call looks here first.
//!
//! The cell has no destructor: Rust would run that before the program's exit handlers, which call
//! GL. It is not `Sync`, so a reference to it stays on the thread that it lasts as long as.

use std::cell::Cell;

use rigl_platform::GlContext;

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
pub fn cell() -> &'static Cell<Option<GlContext>> {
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
pub fn cell() -> &'static Cell<Option<GlContext>> {
    use std::mem::ManuallyDrop;
    thread_local! {
        static STATE: ManuallyDrop<Cell<Option<GlContext>>> =
            const { ManuallyDrop::new(Cell::new(None)) };
    }
    // SAFETY: a thread-local with no destructor lasts as long as its thread.
    unsafe { &*STATE.with(std::ptr::from_ref) }
}
