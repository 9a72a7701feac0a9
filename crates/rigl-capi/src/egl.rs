//! EGL for an emulator's guest.

use std::{ffi::c_char, mem::MaybeUninit, sync::LazyLock};

use parking_lot::{Mutex, MutexGuard};
use rigl::{Address, Egl, EglFunction};

use crate::{
    RiglBytes, RiglDevice, RiglEntryPoint, RiglFault, RiglMemory, RiglPersona, RiglSurface,
    by_name::{Table, entry_of, report},
    error::{Fallible, RiglResult, bad_argument, c_array, c_text, create, destroy, given, status},
    memory::Callbacks,
};

/// A guest's EGL 1.4, with one display and all the contexts and surfaces that the guest makes on it.
pub struct RiglEgl(Mutex<Egl>);

impl RiglEgl {
    pub(crate) fn enter(&self) -> Fallible<MutexGuard<'_, Egl>> {
        self.0
            .try_lock()
            .ok_or_else(|| bad_argument("the EGL is in use"))
    }
}

static FUNCTIONS: LazyLock<Table<EglFunction>> = LazyLock::new(|| {
    let row = |it: EglFunction| {
        (
            RiglEntryPoint::new(
                it.name(),
                0,
                it.parameters(),
                it.result(),
                it.parameters().len(),
            ),
            it,
        )
    };
    Table::new(EglFunction::all().map(row))
});

/// Every function of EGL, for indices from 0, and then NULL. Its `apis` are 0.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_egl_function_at(index: usize) -> Option<&'static RiglEntryPoint> {
    FUNCTIONS.at(index)
}

/// The function of this name, such as "eglSwapBuffers", or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_egl_function_find(
    name: *const c_char,
) -> Option<&'static RiglEntryPoint> {
    // SAFETY: the caller passes a string.
    unsafe { FUNCTIONS.find(name, EglFunction::name) }
}

/// For a guest whose pointers have 4 or 8 bytes. Its contexts get the persona, which may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_egl_create(
    device: Option<&RiglDevice>,
    pointer_bytes: u32,
    is_big_endian: bool,
    persona: Option<&RiglPersona>,
) -> Option<Box<RiglEgl>> {
    create(|| {
        let persona = persona.map(|it| it.0.clone()).unwrap_or_default();
        let egl = Egl::new(
            &given(device)?.device,
            pointer_bytes as usize,
            is_big_endian,
            persona,
        )?;
        Ok(RiglEgl(Mutex::new(egl)))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn rigl_egl_destroy(egl: Option<Box<RiglEgl>>) {
    destroy(egl);
}

/// Says what the guest's EGLNativeWindowType with this value stands for, or with NULL that the window
/// is gone. The guest's surface has this one's size and layout, and its frames go where this one's would.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_egl_set_window(
    egl: Option<&RiglEgl>,
    native: u64,
    window: Option<&RiglSurface>,
) -> RiglResult {
    status(|| {
        Ok(given(egl)?
            .enter()?
            .set_window(native, window.map(|it| &it.0))?)
    })
}

/// Says where the guest can call a function, for eglGetProcAddress.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_egl_set_proc_address(
    egl: Option<&RiglEgl>,
    name: *const c_char,
    address: u64,
) -> RiglResult {
    status(|| {
        // SAFETY: the caller passes a string.
        let name = unsafe { c_text(name) }?.to_string_lossy();
        given(egl)?
            .enter()?
            .set_proc_address(&name, Address(address));
        Ok(())
    })
}

/// As `rigl_call_with_memory`, for a function of EGL or a command of GL that one of the guest's
/// threads calls. The host numbers the threads. A command goes to the thread's current context, and
/// gives 0 if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_egl_call(
    egl: Option<&RiglEgl>,
    thread: u64,
    memory: Option<&RiglMemory>,
    entry: Option<&RiglEntryPoint>,
    words: *const u64,
    count: usize,
    result: Option<&mut MaybeUninit<u64>>,
    fault: Option<&mut MaybeUninit<RiglFault>>,
) -> RiglResult {
    status(|| {
        // SAFETY: the caller passes an array, and vouches for its callbacks.
        let (words, memory) = unsafe { (c_array(words, count)?, Callbacks::new(*given(memory)?)?) };
        let mut egl = given(egl)?.enter()?;
        let outcome = match FUNCTIONS.value(given(entry)?) {
            Some(function) => egl.call(thread, &memory, function, words),
            None => egl.call_gl(thread, &memory, entry_of(entry)?, words),
        };
        report(outcome, result, fault)
    })
}

/// As `rigl_egl_call`, with the words of `rigl_call_32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_egl_call_32(
    egl: Option<&RiglEgl>,
    thread: u64,
    memory: Option<&RiglMemory>,
    entry: Option<&RiglEntryPoint>,
    words: *const u32,
    count: usize,
    result: Option<&mut MaybeUninit<u32>>,
    fault: Option<&mut MaybeUninit<RiglFault>>,
) -> RiglResult {
    status(|| {
        // SAFETY: the caller passes an array, and vouches for its callbacks.
        let (words, memory) = unsafe { (c_array(words, count)?, Callbacks::new(*given(memory)?)?) };
        let mut egl = given(egl)?.enter()?;
        let outcome = match FUNCTIONS.value(given(entry)?) {
            Some(function) => egl.call_32(thread, &memory, function, words),
            None => egl.call_gl_32(thread, &memory, entry_of(entry)?, words),
        };
        report(outcome, result, fault)
    })
}

/// Saves the display, what each thread has current, and every context and surface. The caller frees
/// the bytes.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_egl_save_state(
    egl: Option<&RiglEgl>,
    state: Option<&mut MaybeUninit<RiglBytes>>,
) -> RiglResult {
    status(|| {
        given(state)?.write(given(egl)?.enter()?.save_state()?.into());
        Ok(())
    })
}

/// Replaces all that `rigl_egl_save_state` saves. The host has set the same windows. After an error
/// all is as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_egl_restore_state(
    egl: Option<&RiglEgl>,
    data: *const u8,
    size: usize,
) -> RiglResult {
    status(|| {
        // SAFETY: the caller passes an array.
        let bytes = unsafe { c_array(data, size) }?;
        Ok(given(egl)?.enter()?.restore_state(bytes)?)
    })
}
