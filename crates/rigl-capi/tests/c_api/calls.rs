//! Function pointers, faults, bad arguments and the dump.

use std::{
    ffi::{CString, c_void},
    fs::{self, DirEntry},
    mem::MaybeUninit,
    ptr, slice,
};

use rigl::gl;

use crate::*;

/// # Safety
/// `F` is the function's type.
unsafe fn function<F: Copy>(name: &CStr) -> F {
    // SAFETY: the name is a string, and the caller knows the type.
    unsafe { std::mem::transmute_copy(&made(rigl_get_proc_address(name.as_ptr()))) }
}

#[test]
fn functions_work_on_the_current_context_and_do_nothing_without_one() {
    let device = made(rigl_device_create(Some(&options(&[]))));
    let group = made(rigl_share_group_create(Some(&device)));
    // SAFETY: the types are those of GL's headers, and the pointers are to values of those types.
    unsafe {
        let bind: extern "C" fn(u32, u32) = function(c"glBindTextureEXT");
        let exists: extern "C" fn(u32) -> u8 = function(c"glIsTexture");
        let clear_depth: extern "C" fn(f64) = function(c"glClearDepth");
        let get: extern "C" fn(u32, *mut f32) = function(c"glGetFloatv");
        assert!(rigl_get_proc_address(c"glDispatchCompute".as_ptr()).is_none());

        let [first, second] = [(); 2].map(|()| {
            made(rigl_context_create(
                Some(&device),
                RIGL_API_GL,
                Some(&group),
                None,
            ))
        });
        let mut depths = [0.0; 2];
        succeeds(rigl_make_current(Some(&first)));
        bind(gl::TEXTURE_2D, 3);
        clear_depth(0.25);
        get(gl::DEPTH_CLEAR_VALUE, &raw mut depths[0]);
        succeeds(rigl_make_current(Some(&second)));
        get(gl::DEPTH_CLEAR_VALUE, &raw mut depths[1]);
        assert_eq!((depths, exists(3)), ([0.25, 1.0], 1));
        assert_eq!(std::thread::spawn(move || exists(3)).join().unwrap(), 0);
        rigl_context_destroy(Some(second));
        assert_eq!((exists(3), last_error()), (0, "the context is gone".into()));
    }
}

#[test]
fn a_fault_is_given_to_the_host() {
    extern "C" fn refuse_read(_: *mut c_void, _: u64, _: *mut c_void, _: usize) -> bool {
        false
    }
    extern "C" fn refuse_write(_: *mut c_void, _: u64, _: *const c_void, _: usize) -> bool {
        false
    }
    let device = made(rigl_device_create(Some(&options(&[]))));
    let memory = RiglMemory {
        user: ptr::null_mut(),
        pointer_bytes: 4,
        is_big_endian: true,
        read: Some(refuse_read),
        write: Some(refuse_write),
        borrow: None,
        allocate: None,
        release: None,
    };
    let mut fault = MaybeUninit::new(RiglFault::default());
    // SAFETY: the callbacks touch nothing, and the types are those of GL's headers.
    unsafe {
        let partial = RiglMemory {
            write: None,
            ..memory
        };
        assert!(rigl_context_create(Some(&device), RIGL_API_GLES1, None, Some(&partial)).is_none());
        let context = made(rigl_context_create(
            Some(&device),
            RIGL_API_GLES1,
            None,
            Some(&memory),
        ));
        let entry = made(rigl_entry_point_find(c"glGenTextures".as_ptr()));
        assert_eq!(
            slice::from_raw_parts(entry.parameters, entry.parameter_count),
            [RiglType::I32, RiglType::Pointer]
        );
        let result = rigl_call_32(
            Some(&context),
            Some(entry),
            [2, 0x100].as_ptr(),
            2,
            None,
            Some(&mut fault),
        );
        assert_eq!(result, RiglResult::Unmapped);
        assert_eq!(
            fault.assume_init(),
            RiglFault {
                address: 0x100,
                length: 8,
                is_write: true
            }
        );

        succeeds(rigl_make_current(Some(&context)));
        function::<extern "C" fn(usize)>(c"glLoadMatrixx")(0x200);
        assert!(rigl_context_take_fault(Some(&context), Some(&mut fault)));
        assert_eq!(
            fault.assume_init(),
            RiglFault {
                address: 0x200,
                length: 64,
                is_write: false
            }
        );
        assert!(!rigl_context_take_fault(Some(&context), None));
    }
    assert_eq!(
        (0..).map_while(|index| rigl_entry_point_at(index)).count(),
        rigl::EntryPoint::all().len()
    );
}

#[test]
fn bad_arguments_get_a_result_and_a_message() {
    let mut settings = options(&[]);
    let device = made(rigl_device_create(Some(&settings)));
    assert_eq!(rigl_context_swap_buffers(None), RiglResult::BadArgument);
    assert!(rigl_surface_create_offscreen(Some(&device), None, u32::MAX, 1).is_none());
    assert_eq!(
        rigl_device_lock_queue(Some(&device)),
        RiglResult::BadArgument
    );
    // SAFETY: each pointer is null, or that of what its function takes.
    unsafe {
        assert_eq!(
            rigl_options_set(Some(&mut settings), c"scale".as_ptr(), c"9".as_ptr()),
            RiglResult::BadArgument
        );
        assert_eq!(last_error(), "no option `scale` takes `9`");
        assert!(rigl_context_create(Some(&device), 3, None, None).is_none());
        assert!(rigl_entry_point_find(ptr::null()).is_none());

        let mut context = made(rigl_context_create(
            Some(&device),
            RIGL_API_GLES2,
            None,
            None,
        ));
        let (contexts, mut state) = ([Some(&mut *context)], MaybeUninit::uninit());
        succeeds(rigl_save_state(contexts.as_ptr(), 1, Some(&mut state)));
        let state = state.assume_init();
        assert_eq!(
            rigl_restore_state(contexts.as_ptr(), 1, state.data, state.size - 1),
            RiglResult::BadState
        );
        assert_eq!(last_error(), "the save state is cut short");
        *state.data.add(8) += 1;
        assert_eq!(
            rigl_restore_state(contexts.as_ptr(), 1, state.data, state.size),
            RiglResult::NewerState
        );
        rigl_bytes_free(state);
    }
}

#[test]
fn the_dump_captures_a_frame_that_ends_without_a_swap() {
    let folder = tempfile::tempdir().unwrap();
    let path = CString::new(folder.path().to_str().unwrap()).unwrap();
    let device = made(rigl_device_create(Some(&options(&[
        (c"dump", &path),
        (c"capture-frame", c"2"),
    ]))));
    let context = half_white(
        &device,
        made(rigl_surface_create_offscreen(Some(&device), None, 4, 4)).as_ref(),
    );
    succeeds(rigl_context_end_frame(Some(&context)));
    call(&context, c"glRects", &[0, 0, 1, 1]);
    succeeds(rigl_context_end_frame(Some(&context)));
    rigl_context_destroy(Some(context));
    rigl_device_destroy(Some(device));
    let draws =
        |entry: std::io::Result<DirEntry>| fs::read_to_string(entry?.path().join("draws.jsonl"));
    let draws: String = folder.path().read_dir().unwrap().flat_map(draws).collect();
    assert!(
        draws.contains("glRects") && !draws.contains("glRecti"),
        "{draws}"
    );
    assert!(folder.path().join("manifest.json").exists());
}

#[test]
fn a_call_captures_the_next_whole_frame_as_often_as_the_bound_allows() {
    let capture = |device: &RiglDevice| {
        let mut frame = MaybeUninit::new(0);
        let result = rigl_device_capture_next_frame(Some(device), Some(&mut frame));
        // SAFETY: it was made with a value.
        (result, unsafe { frame.assume_init() })
    };
    assert_eq!(
        capture(made(rigl_device_create(None)).as_ref()),
        (RiglResult::Failed, 0)
    );

    let folder = tempfile::tempdir().unwrap();
    let path = CString::new(folder.path().to_str().unwrap()).unwrap();
    let device = made(rigl_device_create(Some(&options(&[(c"dump", &path)]))));
    let context = half_white(
        &device,
        made(rigl_surface_create_offscreen(Some(&device), None, 4, 4)).as_ref(),
    );
    // Frame 1 has had a draw. After that, each call comes between two frames.
    assert_eq!(capture(&device), (RiglResult::Ok, 2));
    for frame in 2..=18 {
        succeeds(rigl_context_end_frame(Some(&context)));
        let expected = match frame {
            18 => (RiglResult::Failed, 0),
            _ => (RiglResult::Ok, frame),
        };
        assert_eq!(capture(&device), expected);
        (0..frame).for_each(|_| call(&context, c"glRects", &[0, 0, 1, 1]));
    }
    rigl_context_destroy(Some(context));
    rigl_device_destroy(Some(device));
    let draws = |entry: std::io::Result<DirEntry>| {
        fs::read_to_string(entry?.path().join("draws.jsonl")).map(|it| it.lines().count())
    };
    let mut counts = Vec::from_iter(folder.path().read_dir().unwrap().flat_map(draws));
    counts.sort_unstable();
    assert_eq!(counts, Vec::from_iter(2..=17));
}
