//! Windows at a scale, on an X server of the test's own.

use std::{
    ffi::CString,
    io::{BufRead, BufReader},
    process::{Child, Command, Stdio},
};

use x11_dl::xlib::{Xlib, ZPixmap};

use crate::*;

struct Xvfb(Child);

impl Drop for Xvfb {
    fn drop(&mut self) {
        _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// The green of each pixel of one row of a window that is 8 pixels wide, after a frame in which the
/// left half of the surface is white, and `more` of its width after that.
fn shown(
    scale: &CStr,
    more: f32,
    new_surface: impl Fn(&RiglDevice, &RiglWindow) -> Option<Box<RiglSurface>>,
) -> Vec<u8> {
    let mut command = Command::new("Xvfb");
    command.args([
        "-displayfd",
        "1",
        "-nolisten",
        "tcp",
        "-screen",
        "0",
        "64x64x24",
    ]);
    let started = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
    let mut server = Xvfb(started.expect("Xvfb is missing; install it (Debian: xvfb)"));
    let number = BufReader::new(server.0.stdout.take().unwrap())
        .lines()
        .next()
        .unwrap()
        .unwrap();
    let (x, name) = (
        Xlib::open().unwrap(),
        CString::new(format!(":{number}")).unwrap(),
    );
    let device = made(rigl_device_create(Some(&options(&[(c"scale", scale)]))));
    // SAFETY: the display is open until the end, and the surface goes before it.
    unsafe {
        let display = (x.XOpenDisplay)(name.as_ptr());
        assert!(!display.is_null());
        let id = (x.XCreateSimpleWindow)(
            display,
            (x.XDefaultRootWindow)(display),
            0,
            0,
            8,
            8,
            0,
            0,
            0,
        );
        (x.XMapWindow)(display, id);
        (x.XSync)(display, 0);
        let window = RiglWindow {
            system: RIGL_WINDOW_XLIB,
            display: display.cast(),
            window: id as usize,
            width: 8,
            height: 8,
        };
        let context = half_white(&device, made(new_surface(&device, &window)).as_ref());
        call(
            &context,
            c"glRectf",
            &[0.0, -1.0, 2.0 * more, 1.0].map(|it: f32| it.to_bits().into()),
        );
        succeeds(rigl_context_swap_buffers(Some(&context)));
        let row = || {
            let image = (x.XGetImage)(display, id, 0, 4, 8, 1, !0, ZPixmap);
            let row =
                Vec::from_iter((0..8).map(|column| ((x.XGetPixel)(image, column, 0) >> 8) as u8));
            (x.XDestroyImage)(image);
            row
        };
        // A driver may present on a thread of its own.
        let pause = |_: &Vec<u8>| std::thread::sleep(std::time::Duration::from_millis(10));
        let row = std::iter::repeat_with(row)
            .inspect(pause)
            .take(3000)
            .find(|row| row[0] != 0);
        rigl_context_destroy(Some(context));
        (x.XCloseDisplay)(display);
        row.expect("the frame is shown")
    }
}

#[test]
fn a_window_shows_the_average_of_each_pixels_texels() {
    // SAFETY: the window outlives the surface.
    let row = shown(c"4", 1.0 / 32.0, |device, window| unsafe {
        rigl_surface_create_window(Some(device), None, Some(window))
    });
    assert!(
        row[4].abs_diff(64) <= 1 && row[..4] == [255; 4] && row[5..] == [0; 3],
        "{row:?}"
    );
}

#[test]
fn a_stretched_surface_shows_all_its_texels() {
    // SAFETY: the window outlives the surface.
    let row = shown(c"4", 1.0 / 8.0, |device, window| unsafe {
        rigl_surface_create_stretched(Some(device), None, 2, 2, Some(window))
    });
    assert_eq!(row, [255, 255, 255, 255, 255, 0, 0, 0]);
}
