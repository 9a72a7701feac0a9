//! What is current on the calling thread.
//!
//! Rust's thread-locals are gone by the time that a DLL hears of a thread's end, or of the
//! process's. So this has a slot of Windows' own.

use std::{
    cell::Cell,
    ptr,
    sync::atomic::{AtomicU32, Ordering},
};

use rigl_platform::{Binding, GlContext};
use windows_sys::Win32::{
    Foundation::{GetLastError, SetLastError},
    System::Threading::{TLS_OUT_OF_INDEXES, TlsAlloc, TlsFree, TlsGetValue, TlsSetValue},
};

use crate::wgl;

/// It is not `Sync`, so a reference to it stays on the thread that it lasts as long as.
#[derive(Default)]
struct State {
    gl: Cell<Option<GlContext>>,
    binding: Cell<Option<Binding>>,
    wgl: Cell<Option<wgl::Current>>,
}

/// The slots below this are in the thread's environment block itself.
const TLS_MINIMUM_AVAILABLE: u32 = 64;

static SLOT: AtomicU32 = AtomicU32::new(TLS_OUT_OF_INDEXES);

/// Comes when the DLL is loaded. Returns whether there was a slot left.
pub fn reserve_slot() -> bool {
    // SAFETY: this has no preconditions.
    let slot = unsafe { TlsAlloc() };
    SLOT.store(slot, Ordering::Relaxed);
    slot != TLS_OUT_OF_INDEXES
}

/// Comes when the DLL is unloaded, which it is only if it has opened no device.
pub fn free_slot() {
    // SAFETY: nothing uses the slot after this.
    unsafe { TlsFree(SLOT.load(Ordering::Relaxed)) };
}

#[inline(always)]
fn existing() -> *mut State {
    let slot = SLOT.load(Ordering::Relaxed);
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if slot < TLS_MINIMUM_AVAILABLE {
        let state: *mut State;
        // SAFETY: these are `TlsSlots` in the thread's environment block, as `winternl.h` has them.
        // GL's smallest commands cannot afford the calls below.
        unsafe {
            std::arch::asm!(
                #[cfg(target_arch = "x86_64")]
                "mov {state}, gs:[0x1480 + 8 * {slot}]",
                #[cfg(target_arch = "x86")]
                "mov {state}, fs:[0xe10 + 4 * {slot}]",
                state = lateout(reg) state,
                slot = in(reg) slot as usize,
                options(pure, readonly, nostack, preserves_flags),
            );
        }
        return state;
    }
    // SAFETY: the slot was reserved before any other function could be called.
    unsafe {
        // `TlsGetValue` clears the error, which a program may ask for after calling GL.
        let error = GetLastError();
        let state = TlsGetValue(slot);
        SetLastError(error);
        state.cast()
    }
}

#[inline(always)]
fn state() -> &'static State {
    #[cold]
    fn create() -> &'static State {
        let state = Box::into_raw(Box::<State>::default());
        // SAFETY: the slot is this DLL's, and the box lasts until the thread ends.
        unsafe {
            let error = GetLastError();
            TlsSetValue(SLOT.load(Ordering::Relaxed), state.cast());
            SetLastError(error);
            &*state
        }
    }
    // SAFETY: the slot holds null, or what `create` has put there.
    unsafe { existing().as_ref() }.unwrap_or_else(create)
}

/// Lets other threads have the context that this one has left current.
pub fn end() {
    let state = existing();
    if !state.is_null() {
        _ = crate::context::make_current(None);
        // SAFETY: the thread is in no other call of the DLL's, so no reference is left.
        unsafe {
            drop(Box::from_raw(state));
            TlsSetValue(SLOT.load(Ordering::Relaxed), ptr::null());
        }
    }
}

/// `DllMain` hears of the end of every thread.
pub fn prepare_for_context() {}

#[inline(always)]
pub fn gl() -> &'static Cell<Option<GlContext>> {
    &state().gl
}

pub fn binding() -> &'static Cell<Option<Binding>> {
    &state().binding
}

pub fn current() -> Option<wgl::Current> {
    let current = replace_current(None);
    replace_current(current.clone());
    current
}

pub fn replace_current(new: Option<wgl::Current>) -> Option<wgl::Current> {
    state().wgl.replace(new)
}
