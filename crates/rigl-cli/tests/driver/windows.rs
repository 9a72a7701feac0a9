//! X windows that change while a frame is being drawn.

use std::{fs, path::PathBuf};

use crate::{
    c_api::*,
    harness::{Xvfb, reenter, rigl, with_display, with_each_presenter},
    x11::{SIDE, X},
};

#[link(name = "libX11.so.6", modifiers = "+verbatim")]
// SAFETY: the signature is that of Xlib.h.
unsafe extern "C" {
    safe fn XUnmapWindow(display: Handle, window: Xid);
}

/// Long enough for frames to overlap, and with `change` in the middle of each.
fn animate(x: X, window: Xid, change: impl Fn(u32)) {
    for frame in 0..24 {
        clear(GREEN);
        glFlush();
        change(frame);
        XSync(x.0, 0);
        draw_red_floor();
        glXSwapBuffers(x.0, window);
    }
}

#[test]
fn another_client_resizes_minimises_and_destroys_a_window_in_mid_frame() {
    with_each_presenter(|| {
        let (x, manager) = (X::open(), X::open());
        let window = x.current_window(x.config());
        let settles_at = |size| {
            animate(x, window, |_| ());
            glXWaitGL();
            x.assert_red_floor(window, size);
        };
        animate(x, window, |frame| {
            XResizeWindow(manager.0, window, 1 + frame * 3, 73 - frame * 3);
            XSync(manager.0, 0);
        });
        settles_at([70, 4]);
        animate(x, window, |frame| {
            match frame {
                10 => XUnmapWindow(manager.0, window),
                20 => XMapWindow(manager.0, window),
                _ => {}
            }
            XSync(manager.0, 0);
        });
        settles_at([70, 4]);
        animate(x, window, |frame| {
            if frame == 12 {
                XDestroyWindow(manager.0, window);
                XSync(manager.0, 0);
            }
        });
        assert_eq!((gl_pixel(0, 0), x.errors()), (RED, vec![]));
    });
}

#[test]
fn a_scaled_window_shows_and_reports_its_own_size() {
    let body = || {
        let x = X::open();
        let window = x.current_window(x.config());
        animate(x, window, |_| ());
        glXWaitGL();
        x.assert_red_floor(window, [SIDE; 2]);
        assert_eq!(x.query(window, x11_dl::glx::GLX_WIDTH), SIDE);
    };
    reenter(body, |inner| {
        let server = Xvfb::start();
        let mut run = rigl(&["run", "--"]);
        run.args(inner)
            .env("RIGL_SCALE", "2")
            .env("DISPLAY", &server.display)
            .output()
            .unwrap()
    });
}

/// The name of each thread, and its folder.
fn threads() -> impl Iterator<Item = (String, PathBuf)> {
    let tasks = fs::read_dir("/proc/self/task").unwrap().flatten();
    tasks.filter_map(|task| {
        let name = fs::read_to_string(task.path().join("comm")).ok()?;
        Some((name.trim_end().to_owned(), task.path()))
    })
}

#[test]
fn light_frames_never_wake_the_recording_thread() {
    // On one core there is no such thread.
    let times_asleep = || -> u32 {
        let recorders = threads().filter(|(name, _)| name == "rigl-record");
        let counts = recorders.map(|(_, folder)| {
            let status = fs::read_to_string(folder.join("status")).unwrap();
            let mut lines = status.lines();
            let count = lines.find_map(|it| it.strip_prefix("voluntary_ctxt_switches:"));
            count.unwrap().trim().parse::<u32>().unwrap()
        });
        counts.sum()
    };
    with_display(|| {
        let x = X::open();
        let window = x.current_window(x.config());
        let draw_frames = |frames| {
            for _ in 0..frames {
                // The viewport keeps these draws apart.
                for width in 1..=1000 {
                    glViewport(0, 0, width, 1);
                    glRectf(-1.0, -1.0, 1.0, 1.0);
                }
                glXSwapBuffers(x.0, window);
            }
        };
        draw_frames(1);
        let before = times_asleep();
        draw_frames(6);
        assert_eq!(times_asleep(), before);
    });
}

#[test]
fn windows_share_one_connection_and_one_thread() {
    // Mesa's later versions start two threads of their own for each swapchain.
    let count_threads = || {
        threads()
            .filter(|(name, _)| !name.starts_with("WSI "))
            .count()
    };
    with_each_presenter(|| {
        let x = X::open();
        let context = x.context(x.config(), 0);
        let open_window = || {
            let window = x.window(x.config());
            x.bind(window, context);
            for _ in 0..10 {
                draw_red_floor();
                glXSwapBuffers(x.0, window);
            }
            glXWaitGL();
            x.assert_red_floor(window, [SIDE; 2]);
            [
                fs::read_dir("/proc/self/fd").unwrap().count(),
                count_threads(),
            ]
        };
        let [files, first_threads] = open_window();
        let [more_files, more_threads] = [(); 12].map(|()| open_window())[11];
        // The pipelines' workers and the cache may have started meanwhile.
        assert!(more_files < files + 6 && more_threads < first_threads + 6);
    });
}
