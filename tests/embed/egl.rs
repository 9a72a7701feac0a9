//! The guest's EGL. The sections are those of EGL 1.4.

use std::path::Path;

use khronos_egl as egl;
use rigl::{Address, CallError, Egl, EglFunction, Persona, Pictures, SnapshotError, gl};

use crate::{
    guest::{
        END,
        random::{Dice, noise},
    },
    guest_egl::*,
    harness::{self, GREEN, KINDS, RED, Rgba},
};

impl EglGuest {
    #[track_caller]
    fn fails(&mut self, thread: u64, name: &str, words: &[u64], error: i32) {
        assert_eq!(self.call(thread, name, words), 0, "{name}");
        assert_eq!(
            self.call(thread, "eglGetError", &[]),
            error as u64,
            "{name}"
        );
    }

    fn fill(&mut self, thread: u64, color: Rgba) {
        self.call(
            thread,
            "glClearColorx",
            &color.map(|it| u64::from(it) * 65536 / 255),
        );
        self.call(thread, "glClear", &[gl::COLOR_BUFFER_BIT.into()]);
    }

    fn pixel(&mut self, thread: u64) -> Rgba {
        self.call(
            thread,
            "glReadPixels",
            &[0, 0, 1, 1, gl::RGBA.into(), gl::UNSIGNED_BYTE.into(), OUT],
        );
        self.result().to_le_bytes()
    }

    /// Thread 1 has a red window. Thread 2 shares its texture 5, and has left a green pbuffer.
    /// Returns that pbuffer, and the context of thread 2.
    fn populate(&mut self) -> [u64; 2] {
        let [config, _, first] = self.start();
        self.fill(1, RED);
        self.call(1, "glBindTexture", &[gl::TEXTURE_2D.into(), 5]);
        let size = self.list(&[egl::WIDTH, 2, egl::HEIGHT, 2]);
        let pbuffer = self.call(2, "eglCreatePbufferSurface", &[DISPLAY, config, size]);
        let second = self.call(2, "eglCreateContext", &[DISPLAY, config, first, 0]);
        self.call(2, "eglMakeCurrent", &[DISPLAY, pbuffer, pbuffer, second]);
        self.fill(2, GREEN);
        self.call(2, "eglMakeCurrent", &[DISPLAY, 0, 0, second]);
        [pbuffer, second]
    }

    #[track_caller]
    fn is_populated(&mut self, [pbuffer, second]: [u64; 2]) {
        assert_eq!((self.pixel(1), self.call(2, "glIsTexture", &[5])), (RED, 1));
        assert_eq!(
            self.call(2, "eglMakeCurrent", &[DISPLAY, pbuffer, pbuffer, second]),
            1
        );
        assert_eq!(self.pixel(2), GREEN);
        let window = self.call(1, "eglGetCurrentSurface", &[egl::DRAW as u64]);
        assert_eq!(self.call(1, "eglSwapBuffers", &[DISPLAY, window]), 1);
        assert_eq!(self.window.take_frame().unwrap().size(), WINDOW_SIZE);
    }
}

#[test]
fn handles_lists_and_strings_are_in_each_kind_of_memory() {
    let device = harness::device(1);
    for kind in KINDS {
        let ram = harness::Ram::new(kind);
        let mut guest = Egl::new(
            &device,
            kind.pointer_bytes,
            kind.is_big_endian,
            Persona::default(),
        )
        .unwrap();
        let mut call = |name, words: &[u64]| {
            guest
                .call(1, &ram, EglFunction::find(name).unwrap(), words)
                .unwrap()
        };
        let (out, configs) = (ram.put(&[9_i32; 2]), ram.put(&[0_u64; 2]));
        assert_eq!(call("eglInitialize", &[DISPLAY, out.0, out.0 + 4]), 1);
        assert_eq!(ram.get::<i32>(out, 2), [1, 4]);
        let wanted = ram.put(&[egl::STENCIL_SIZE, 1, egl::NONE]);
        assert_eq!(
            call("eglChooseConfig", &[DISPLAY, wanted.0, configs.0, 1, out.0]),
            1
        );
        let config = match kind.pointer_bytes {
            4 => ram.get::<u32>(configs, 1)[0].into(),
            _ => ram.get::<u64>(configs, 1)[0],
        };
        call(
            "eglGetConfigAttrib",
            &[DISPLAY, config, egl::STENCIL_SIZE as u64, out.0 + 4],
        );
        assert_eq!(ram.get::<i32>(out, 2), [1, 8], "{kind:?}");
        let version = call("eglQueryString", &[DISPLAY, egl::VERSION as u64]);
        assert_eq!(ram.get::<u8>(Address(version), 4), b"1.4 ");
    }
}

#[test]
fn each_mistake_gets_its_error_on_its_own_thread() {
    let mut guest = EglGuest::new(&harness::device(1));
    guest.fails(
        1,
        "eglGetConfigs",
        &[DISPLAY, 0, 0, OUT],
        egl::NOT_INITIALIZED,
    );
    let [config, window, context] = guest.start();
    let es_3 = guest.list(&[egl::CONTEXT_CLIENT_VERSION, 3]);
    let mistakes: [(_, &[u64], _); 9] = [
        ("eglTerminate", &[2], egl::BAD_DISPLAY),
        ("eglCreateContext", &[DISPLAY, 9999, 0, 0], egl::BAD_CONFIG),
        (
            "eglCreateContext",
            &[DISPLAY, config, window, 0],
            egl::BAD_CONTEXT,
        ),
        (
            "eglCreateContext",
            &[DISPLAY, config, 0, es_3],
            egl::BAD_MATCH,
        ),
        (
            "eglCreateWindowSurface",
            &[DISPLAY, config, WINDOW + 1, 0],
            egl::BAD_NATIVE_WINDOW,
        ),
        // 3.5.1: the window has a surface already.
        (
            "eglCreateWindowSurface",
            &[DISPLAY, config, WINDOW, 0],
            egl::BAD_ALLOC,
        ),
        // 3.7.3: both are current on another thread.
        (
            "eglMakeCurrent",
            &[DISPLAY, window, window, context],
            egl::BAD_ACCESS,
        ),
        ("eglSwapBuffers", &[DISPLAY, window], egl::BAD_SURFACE),
        (
            "eglQuerySurface",
            &[DISPLAY, window, 1, OUT],
            egl::BAD_ATTRIBUTE,
        ),
    ];
    for (name, words, error) in mistakes {
        guest.call(2, name, words);
        assert_eq!(guest.call(1, "eglGetError", &[]), egl::SUCCESS as u64);
        guest.fails(2, name, words, error);
    }
    let query = EglFunction::find("eglQuerySurface").unwrap();
    let words = [DISPLAY, window, egl::WIDTH as u64, u64::from(END) - 2];
    let refused = guest.egl.call(1, &guest.ram, query, &words);
    assert!(matches!(refused, Err(CallError::Unmapped { .. })));
    assert_eq!(guest.call(1, "eglGetError", &[]), egl::BAD_PARAMETER as u64);
    let wide = harness::Ram::new(KINDS[2]);
    assert_eq!(
        guest.egl.call(1, &wide, query, &words),
        Err(CallError::WrongMemory)
    );
}

/// 3.2 and 3.7.2.
#[test]
fn what_is_current_outlives_its_destruction_until_it_is_released() {
    let mut guest = EglGuest::new(&harness::device(1));
    let [_, window, context] = guest.start();
    guest.call(1, "eglTerminate", &[DISPLAY]);
    guest.fill(1, GREEN);
    assert_eq!(
        (guest.pixel(1), guest.call(1, "eglGetCurrentContext", &[])),
        (GREEN, context)
    );
    guest.call(1, "eglMakeCurrent", &[DISPLAY, 0, 0, 0]);
    guest.call(1, "eglInitialize", &[DISPLAY, 0, 0]);
    guest.fails(
        1,
        "eglMakeCurrent",
        &[DISPLAY, window, window, context],
        egl::BAD_CONTEXT,
    );
    assert!(guest.egl.current(1).is_none());
}

#[test]
fn all_objects_come_back_from_a_checkpoint_and_from_bytes() {
    let device = harness::device(1);
    let mut guest = EglGuest::new(&device);
    let handles = guest.populate();
    let checkpoint = guest.egl.checkpoint(Pictures::Kept).unwrap();
    guest.fill(1, GREEN);
    guest.call(1, "eglTerminate", &[DISPLAY]);
    guest.egl.rewind(&checkpoint).unwrap();
    guest.is_populated(handles);

    let mut bytes = vec![0; checkpoint.size() + 100];
    checkpoint.write_to(&mut bytes).unwrap();
    let mut other = EglGuest::new(&device);
    other.egl.restore_state(&bytes).unwrap();
    other.is_populated(handles);
    other.egl.set_window(WINDOW, None).unwrap();
    assert!(matches!(
        other.egl.restore_state(&bytes),
        Err(SnapshotError::Mismatch(_))
    ));
    assert!(matches!(
        other.egl.current(1).unwrap().rewind(&checkpoint),
        Err(SnapshotError::Mismatch(_))
    ));
    assert_eq!(device.validation_messages(), [""; 0]);
}

fn fixture() -> Vec<u8> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/embed/egl-1.riglsave");
    std::fs::read(path).unwrap()
}

/// A guest keeps handles in its memory, so they have to mean the same in every release.
#[test]
fn the_fixture_of_version_1_opens_with_the_same_handles() {
    let device = harness::device(1);
    let [config, ..] = EglGuest::new(&device).start();
    let (handles, mut guest) = (EglGuest::new(&device).populate(), EglGuest::new(&device));
    guest.egl.restore_state(&fixture()).unwrap();
    guest.is_populated(handles);
    guest.call(
        1,
        "eglQueryContext",
        &[DISPLAY, handles[1], egl::CONFIG_ID as u64, OUT],
    );
    assert_eq!(u64::from(guest.result()), config);
}

#[test]
fn a_forged_state_is_refused_or_can_be_used() {
    let (device, state) = (harness::device(1), fixture());
    let mut guest = EglGuest::new(&device);
    let taken = (0..40).filter(|&seed| guest.check_forgery(&state, &mut Dice(&noise(seed, 8))));
    assert!((5..35).contains(&taken.count()));
    assert_eq!(device.validation_messages(), [""; 0]);
}

#[test]
fn random_calls_do_no_harm() {
    let device = harness::device(1);
    for seed in 0..std::env::var("RIGL_TEST_SEEDS").map_or(3, |seeds| seeds.parse().unwrap()) {
        let counts = EglGuest::new(&device).check_random_calls(&noise(seed, 6000));
        assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
    }
    assert_eq!(device.validation_messages(), [""; 0]);
}
