//! Threads, `fork` and `exit`.

use std::{collections::HashSet, fs, path::Path, thread};

use khronos_egl::BAD_ACCESS;

use crate::{
    c_api::*,
    egl::Egl,
    harness::{reenter, rigl, with_each_presenter, without_display},
    x11::X,
};

#[test]
fn a_context_is_current_on_one_thread_until_that_ends() {
    without_display(|| {
        let egl = Egl::surfaceless();
        let (pbuffer, context) = (egl.pbuffer(&[]), egl.context());
        let bind_elsewhere = move || (eglMakeCurrent(egl.display, 0, 0, context), eglGetError());
        thread::spawn(move || {
            egl.bind(pbuffer, context);
            clear(GREEN);
            assert_eq!(
                thread::spawn(bind_elsewhere).join().unwrap(),
                (0, BAD_ACCESS)
            );
        })
        .join()
        .unwrap();
        egl.bind(pbuffer, context);
        assert_eq!(gl_pixel(0, 0), GREEN);
    });
}

#[test]
fn threads_draw_to_their_own_windows_at_once() {
    with_each_presenter(|| {
        let draw = |color| {
            let x = X::open();
            let window = x.current_window(x.config());
            move || {
                for frame in 0..30 {
                    clear(color ^ frame);
                    assert_eq!(gl_pixel(0, 0), color ^ frame);
                    glXSwapBuffers(x.0, window);
                }
            }
        };
        // libX11 guards the opening of displays only from version 1.8 on.
        let opening = std::sync::Mutex::new(());
        thread::scope(|scope| {
            let threads = [RED, GREEN, BLUE].map(|color| {
                let opening = &opening;
                scope.spawn(move || opening.lock().map(|_guard| draw(color)).unwrap()())
            });
            // The scope alone would not wait for the threads to release their contexts.
            threads
                .into_iter()
                .for_each(|thread| thread.join().unwrap());
        });
    });
}

#[test]
fn a_forked_child_can_exit_and_the_parent_goes_on() {
    without_display(|| {
        let egl = Egl::surfaceless();
        egl.bind(egl.pbuffer(&[]), egl.context());
        clear(RED);
        glFlush();
        let mut status = -1;
        // SAFETY: the child only makes calls that have to do nothing, and exits.
        unsafe {
            let child = libc::fork();
            if child == 0 {
                libc::alarm(60);
                clear(GREEN);
                libc::_exit(gl_pixel(0, 0).min(1) as i32);
            }
            libc::waitpid(child, &mut status, 0);
        }
        assert_eq!((status, gl_pixel(0, 0)), (0, RED));
    });
}

#[test]
fn gl_works_in_an_exit_handler() {
    extern "C" fn at_exit() {
        let egl = Egl::surfaceless();
        egl.bind(egl.pbuffer(&[]), egl.context());
        clear(BLUE);
        assert_eq!(gl_pixel(0, 0), BLUE);
    }
    without_display(|| {
        let egl = Egl::surfaceless();
        egl.bind(egl.pbuffer(&[]), egl.context());
        clear(RED);
        glFlush();
        // SAFETY: the handler is a plain function. A panic in it aborts, which fails the test.
        unsafe { libc::atexit(at_exit) };
    });
}

#[test]
fn only_the_programs_own_threads_take_its_signals() {
    let threads = || -> HashSet<_> {
        fs::read_dir("/proc/self/task")
            .unwrap()
            .map(|task| task.unwrap().path())
            .collect()
    };
    // A thread that has ended has no status.
    let takes_sigterm = |thread: &Path| {
        fs::read_to_string(thread.join("status")).is_ok_and(|status| {
            let mask = status
                .lines()
                .find_map(|line| line.strip_prefix("SigBlk:\t"))
                .unwrap();
            u64::from_str_radix(mask, 16).unwrap() >> (libc::SIGTERM - 1) & 1 == 0
        })
    };
    let body = || {
        // The masks of these prove nothing: glibc blocks all signals while one starts another.
        let own = threads();
        let egl = Egl::surfaceless();
        egl.bind(egl.pbuffer(&[]), egl.context());
        draw_red_floor();
        assert_eq!(gl_pixel(0, 0), RED);
        let started = &threads() - &own;
        assert!(!started.is_empty());
        assert_eq!(started.iter().find(|thread| takes_sigterm(thread)), None);
        assert!(takes_sigterm(Path::new("/proc/thread-self")));
    };
    // Not under the validation layer, which starts threads of its own later.
    reenter(body, |inner| {
        rigl(&["run", "--"]).args(inner).output().unwrap()
    });
}
