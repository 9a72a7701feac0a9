//! What the C API offers an emulator beside its guest's GL.

use std::{ffi::c_void, mem::MaybeUninit, ptr};

use rigl::gl;

use crate::*;

/// A 64-bit guest whose addresses are the host's.
fn own_memory() -> RiglMemory {
    unsafe extern "C" fn read(_: *mut c_void, from: u64, to: *mut c_void, size: usize) -> bool {
        // SAFETY: the tests pass only addresses of their own variables.
        unsafe { ptr::copy(from as *const u8, to.cast(), size) };
        true
    }
    unsafe extern "C" fn write(_: *mut c_void, to: u64, from: *const c_void, size: usize) -> bool {
        // SAFETY: likewise.
        unsafe { ptr::copy(from.cast(), to as *mut u8, size) };
        true
    }
    RiglMemory {
        user: ptr::null_mut(),
        pointer_bytes: 8,
        is_big_endian: cfg!(target_endian = "big"),
        read: Some(read),
        write: Some(write),
        borrow: None,
        allocate: None,
        release: None,
    }
}

fn guest_call(egl: &RiglEgl, name: &CStr, words: &[u64]) -> u64 {
    let mut result = MaybeUninit::new(0);
    // SAFETY: the name is a string, the words are an array, and the result starts initialised.
    unsafe {
        let entry =
            rigl_egl_function_find(name.as_ptr()).or_else(|| rigl_entry_point_find(name.as_ptr()));
        let (memory, out) = (own_memory(), Some(&mut result));
        succeeds(rigl_egl_call(
            Some(egl),
            1,
            Some(&memory),
            entry,
            words.as_ptr(),
            words.len(),
            out,
            None,
        ));
        result.assume_init()
    }
}

#[test]
fn a_guest_starts_through_its_egl_with_a_persona_and_is_rewound() {
    let device = made(rigl_device_create(Some(&options(&[(c"scale", c"1.5")]))));
    let mut persona = made(rigl_persona_create());
    succeeds(rigl_persona_set_limit(
        Some(&mut persona),
        gl::MAX_TEXTURE_UNITS,
        2,
    ));
    let egl = made(rigl_egl_create(
        Some(&device),
        8,
        cfg!(target_endian = "big"),
        Some(&persona),
    ));
    let window = made(rigl_surface_create_offscreen(Some(&device), None, 4, 4));
    succeeds(rigl_egl_set_window(Some(&egl), 3, Some(&window)));

    let display = guest_call(&egl, c"eglGetDisplay", &[0]);
    let (mut config, mut number) = (0_u64, 0_i32);
    guest_call(&egl, c"eglInitialize", &[display, 0, 0]);
    guest_call(
        &egl,
        c"eglChooseConfig",
        &[
            display,
            0,
            &raw mut config as u64,
            1,
            &raw mut number as u64,
        ],
    );
    let surface = guest_call(&egl, c"eglCreateWindowSurface", &[display, config, 3, 0]);
    let context = guest_call(&egl, c"eglCreateContext", &[display, config, 0, 0]);
    assert_eq!(
        guest_call(
            &egl,
            c"eglMakeCurrent",
            &[display, surface, surface, context]
        ),
        1
    );
    guest_call(
        &egl,
        c"glGetIntegerv",
        &[gl::MAX_TEXTURE_UNITS.into(), &raw mut number as u64],
    );
    assert_eq!(number, 2);

    let (checkpoint, fog) = (
        made(rigl_egl_checkpoint_create(Some(&egl), true)),
        [gl::FOG.into()],
    );
    guest_call(&egl, c"glEnable", &fog);
    succeeds(rigl_egl_rewind(Some(&egl), Some(&checkpoint)));
    assert_eq!(guest_call(&egl, c"glIsEnabled", &fog), 0);
    guest_call(&egl, c"glEnable", &fog);
    let mut buffer = vec![0; rigl_checkpoint_size(Some(&checkpoint))];
    // SAFETY: the buffer has that size.
    unsafe {
        let (start, size) = (buffer.as_mut_ptr(), buffer.len());
        assert_ne!(
            rigl_checkpoint_write(Some(&checkpoint), start, size - 1),
            RiglResult::Ok
        );
        succeeds(rigl_checkpoint_write(Some(&checkpoint), start, size));
        succeeds(rigl_egl_restore_state(Some(&egl), start, size));
    }
    assert_eq!(guest_call(&egl, c"glIsEnabled", &fog), 0);
}

#[test]
fn the_host_draws_its_own_arrays_at_a_new_scale_and_rewinds() {
    let device = made(rigl_device_create(Some(&options(&[]))));
    let surface = made(rigl_surface_create_offscreen(Some(&device), None, 2, 1));
    let mut context = half_white(&device, &surface);
    let pixels = |context: &RiglContext| {
        let mut pixels = [0_u32; 2];
        let words = [
            0,
            0,
            2,
            1,
            gl::RGBA.into(),
            gl::UNSIGNED_BYTE.into(),
            &raw mut pixels as u64,
        ];
        call(context, c"glReadPixels", &words);
        pixels
    };
    let corners = [-1.0, -1.0, 3.0, -1.0, -1.0, 3.0_f32];
    let slice = RiglVertexSlice {
        input: RIGL_INPUT_POSITION,
        index: 0,
        size: 2,
        kind: gl::FLOAT,
        data: corners.as_ptr().cast(),
        bytes: size_of_val(&corners),
    };
    assert_ne!(rigl_device_set_scale(Some(&device), 0.5), RiglResult::Ok);
    // SAFETY: each pointer is to an array of the length that comes with it, or to a string.
    unsafe {
        assert_ne!(
            rigl_device_set_texture_pack(Some(&device), c"no such folder".as_ptr()),
            RiglResult::Ok
        );
        succeeds(rigl_device_set_texture_pack(Some(&device), ptr::null()));
        let checkpoint = made(rigl_checkpoint_create(
            [Some(&mut *context)].as_ptr(),
            1,
            true,
        ));
        succeeds(rigl_device_set_scale(Some(&device), 3.0));
        succeeds(rigl_context_draw_slices(
            Some(&context),
            gl::TRIANGLES,
            &slice,
            1,
            ptr::null(),
            0,
        ));
        assert_eq!(pixels(&context), [u32::MAX; 2]);
        succeeds(rigl_rewind(
            [Some(&mut *context)].as_ptr(),
            1,
            Some(&checkpoint),
        ));
    }
    assert_eq!(pixels(&context), [u32::MAX, 0]);
}
