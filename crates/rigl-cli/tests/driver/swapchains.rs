//! X windows that are shown through swapchains, as on a GPU.

use std::{
    thread,
    time::{Duration, Instant},
};

use rigl_front::gl;
use x11_dl::glx::GLX_DOUBLEBUFFER;

use crate::{
    c_api::*,
    harness::{Xvfb, reenter, rigl},
    loader::Loader,
    x11::{SIDE, X},
};

#[link(name = "libGL.so.1", modifiers = "+verbatim")]
// SAFETY: the signature is that of gl.h.
unsafe extern "C" {
    safe fn glDrawBuffer(buffer: u32);
}

fn with_swapchains(body: impl FnOnce()) {
    reenter(body, |inner| {
        let server = Xvfb::start();
        let mut run = rigl(&["run", "--disable", "window-copies", "--"]);
        run.args(inner)
            .env("DISPLAY", &server.display)
            .output()
            .unwrap()
    });
}

#[test]
fn frames_are_copied_once_a_swapchain_fails() {
    // The results for an initialisation that has failed, a lost surface and no memory.
    const ERRORS: [i32; 3] = [-3, -1_000_000_000, -2];
    with_swapchains(|| {
        let (loader, x) = (Loader::replace(), X::open());
        for error in ERRORS {
            let window = x.current_window(x.config());
            (loader.fail_presents)(0);
            let before = (loader.count_presents)();
            clear(GREEN);
            glXSwapBuffers(x.0, window);
            assert_eq!((loader.count_presents)(), before + 1);

            (loader.fail_presents)(error);
            for _ in 0..2 {
                draw_red_floor();
                glXSwapBuffers(x.0, window);
            }
            x.assert_red_floor(window, [SIDE; 2]);
        }
    });
}

/// One window in a process, as the count of presents is the process's.
fn flush_the_front_buffer_often(is_double_buffered: bool) {
    let (loader, x) = (Loader::replace(), X::open());
    let config = x.try_config(&[GLX_DOUBLEBUFFER, is_double_buffered.into()]);
    let window = x.current_window(config.unwrap());
    glDrawBuffer(gl::FRONT);
    let start = Instant::now();
    for color in [[BLUE; 300].as_slice(), &[GREEN]].concat() {
        clear(color);
        glFlush();
    }
    // However slow the machine, a screen of 60 Hz has had time for each of them. One more is for
    // a swapchain that turns out to be stale.
    let presents = (loader.count_presents)();
    let elapsed = start.elapsed().as_secs_f64();
    assert!(
        f64::from(presents) <= 2.0 + 60.0 * elapsed,
        "{presents} presents in {elapsed} s"
    );

    // The program makes no further call of GL's, as if it waited for an event.
    let is_shown = (0..6000).any(|_| {
        thread::sleep(Duration::from_millis(10));
        x.pixel(window, 0, 0) == GREEN
    });
    assert!(is_shown);
}

#[test]
fn flushes_of_a_single_buffer_are_coalesced_and_the_last_is_shown() {
    with_swapchains(|| flush_the_front_buffer_often(false));
}

#[test]
fn flushes_of_the_front_buffer_are_coalesced_and_the_last_is_shown() {
    with_swapchains(|| flush_the_front_buffer_often(true));
}
