//! Calls by name with raw words.

use rigl::{
    Address, Api, CallError, Context, ContextOptions, EntryPoint, Memory, Type, Unmapped, gl,
};

use crate::harness::*;

fn entry(name: &str) -> EntryPoint {
    EntryPoint::find(name).unwrap()
}

#[test]
fn signatures_are_those_of_the_c_prototypes() {
    use Type::*;
    let expected: [(&str, &[Type], Type); 6] = [
        ("glMatrixIndexPointerOES", &[I32, Enum, I32, Pointer], Void),
        ("glBufferSubData", &[Enum, Size, Size, Pointer], Void),
        ("glAlphaFuncx", &[Enum, Fixed], Void),
        ("glMapBufferOES", &[Enum, Enum], Pointer),
        ("glMapGrid1d", &[I32, F64, F64], Void),
        ("glIsTexture", &[U32], U8),
    ];
    for (name, parameters, result) in expected {
        assert_eq!(
            (entry(name).parameters(), entry(name).result()),
            (parameters, result),
            "{name}"
        );
    }
    assert_eq!(entry("glMapGrid1d").words_32(), 5);
    assert!(entry("glBegin").is_in(Api::Gl) && !entry("glBegin").is_in(Api::Gles1));
    assert_eq!(EntryPoint::find("glDispatchCompute"), None);
    assert!(EntryPoint::all().all(|it| EntryPoint::find(it.name()) == Some(it)));
}

#[test]
fn every_command_of_every_api_takes_any_words() {
    let device = device(1);
    for api in [Api::Gl, Api::Gles1, Api::Gles2] {
        for word in [0, 1, u32::MAX] {
            let mut gl = Machine::on(&device, api, NARROW, Default::default());
            for entry in
                EntryPoint::all().filter(|it| !matches!(it.name(), "glBegin" | "glNewList"))
            {
                let result = gl.call_32(entry, &vec![word; entry.words_32()]);
                assert!(
                    !matches!(result, Err(CallError::TooFewWords { .. })),
                    "{entry:?}"
                );
                let error = gl.get_error();
                assert!(
                    entry.is_in(api) || error == gl::INVALID_OPERATION,
                    "{entry:?}"
                );
            }
        }
    }
}

#[test]
fn words_are_narrowed_and_joined_as_the_guest_passes_them() {
    for kind in &KINDS[..2] {
        let mut gl = Machine::new(Api::Gl, *kind);
        let bits = 0.3_f64.to_bits();
        let mut halves = [bits as u32, (bits >> 32) as u32];
        if kind.is_big_endian {
            halves.reverse();
        }
        gl.call_32(entry("glClearDepth"), &halves).unwrap();
        gl.call(entry("glColor3ub"), &[0xABCD_EFFF, 0x100, 51, 99])
            .unwrap();
        let mut values = [0.0_f32; 4];
        gl.get_floatv(gl::CURRENT_COLOR, &mut values);
        assert_eq!(values, [1.0, 0.0, 0.2, 1.0]);
        gl.get_floatv(gl::DEPTH_CLEAR_VALUE, &mut values);
        assert_eq!(values[0], 0.3);

        gl.bind_buffer(gl::ARRAY_BUFFER, 1);
        gl.call_32(
            entry("glBufferData"),
            &[gl::ARRAY_BUFFER, u32::MAX, 0, gl::STATIC_DRAW],
        )
        .unwrap();
        assert_eq!(gl.call_32(entry("glGetError"), &[]), Ok(gl::INVALID_VALUE));
        let too_few = CallError::TooFewWords {
            command: "glClearDepth",
            needed: 2,
            given: 1,
        };
        assert_eq!(gl.call_32(entry("glClearDepth"), &[0]), Err(too_few));
    }
}

#[test]
fn a_fault_comes_back_to_the_host_and_an_error_to_the_guest() {
    let mut gl = Machine::new(Api::Gles1, NARROW);
    let error = gl.call_32(entry("glLoadMatrixx"), &[0x1234]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "glLoadMatrixx: 64 bytes at 0x1234 are not mapped for reading"
    );
    assert_eq!(
        gl.call_32(entry("glGetError"), &[]),
        Ok(gl::INVALID_OPERATION)
    );
}

#[test]
fn a_guests_debug_callback_is_never_run() {
    let mut gl = Machine::new(Api::Gles2, NARROW);
    gl.call_32(entry("glDebugMessageCallbackKHR"), &[0x8000_0000, 0])
        .unwrap();
    gl.enable(gl::DEBUG_OUTPUT);
    gl.line_width(-1.0);
    let mut logged = 0;
    gl.get_integerv(gl::DEBUG_LOGGED_MESSAGES, &mut logged);
    assert_eq!((gl.get_error(), logged), (gl::INVALID_VALUE, 1));
}

#[test]
fn a_string_is_put_in_the_guests_heap_once() {
    for kind in KINDS {
        let mut gl = Machine::new(Api::Gles1, kind);
        let [first, second] =
            [(); 2].map(|()| gl.call(entry("glGetString"), &[gl::VENDOR.into()]).unwrap());
        assert_eq!(gl.ram.get::<u8>(Address(first), 5), b"rigl\0");
        assert_eq!((first, gl.ram.pages().allocations.len()), (second, 1));
    }
}

#[test]
#[cfg(target_pointer_width = "64")]
fn a_narrow_guest_without_a_heap_gets_no_pointer_of_the_hosts() {
    struct Bare;
    impl Memory for Bare {
        fn read(&self, _: Address, _: &mut [u8]) -> Result<(), Unmapped> {
            Err(Unmapped)
        }

        fn write(&self, _: Address, _: &[u8]) -> Result<(), Unmapped> {
            Err(Unmapped)
        }

        fn pointer_bytes(&self) -> usize {
            4
        }
    }
    let mut gl = Context::new(&device(1), ContextOptions::default().memory(Bare)).unwrap();
    assert_eq!(gl.call_32(entry("glGetString"), &[gl::VENDOR]), Ok(0));
    assert_eq!(gl.get_error(), gl::OUT_OF_MEMORY);
    gl.bind_buffer(gl::ARRAY_BUFFER, 1);
    assert_eq!(
        gl.map_buffer(gl::ARRAY_BUFFER, gl::READ_WRITE),
        Address::NULL
    );
    assert_eq!(gl.get_error(), gl::OUT_OF_MEMORY);
}
