//! EGL windows on Wayland, under headless Weston.

use std::{
    ffi::CString,
    fs::{self, File},
    io::{BufRead, BufReader, Write},
    os::unix::net::UnixStream,
    process::{Child, Command, Stdio},
    thread,
    time::Duration,
};

use tempfile::TempDir;
use x11_dl::xlib;

use crate::{
    c_api::*,
    harness::{Xvfb, rigl, text},
    program::Program,
};

const XDG_SHELL: &str = "/usr/share/wayland-protocols/stable/xdg-shell/xdg-shell.xml";
const SOCKET: &str = "wayland-test";
const SCREEN: [usize; 2] = [320, 240];
/// Those of `egl_window.c`.
const SIZES: [[usize; 2]; 2] = [[160, 120], [256, 192]];

/// Colours as 0xRRGGBB, from the top row.
type Picture = Vec<u32>;

struct Weston {
    process: Child,
    folder: TempDir,
}

impl Weston {
    /// Its shell puts a small fullscreen window in the middle of the screen.
    fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let config = folder.path().join("weston.ini");
        fs::write(
            &config,
            "[shell]\nstartup-animation=none\npanel-position=none\n",
        )
        .unwrap();
        let process = Command::new("weston")
            .args(["--backend=headless-backend.so", "--use-pixman"])
            .args([
                &format!("--config={}", config.display()),
                "--debug",
                &format!("--socket={SOCKET}"),
            ])
            .args([
                format!("--width={}", SCREEN[0]),
                format!("--height={}", SCREEN[1]),
            ])
            .env("XDG_RUNTIME_DIR", folder.path())
            .stderr(Stdio::null())
            .spawn()
            .expect("Weston is missing; install it (Debian: weston)");
        let mut weston = Self { process, folder };
        while UnixStream::connect(weston.folder.path().join(SOCKET)).is_err() {
            assert_eq!(
                weston.process.try_wait().unwrap(),
                None,
                "Weston has failed"
            );
            thread::sleep(Duration::from_millis(10));
        }
        weston
    }

    fn serve<'a>(&self, client: &'a mut Command) -> &'a mut Command {
        client
            .env("XDG_RUNTIME_DIR", self.folder.path())
            .env("WAYLAND_DISPLAY", SOCKET)
    }

    fn middle(&self, [width, height]: [usize; 2]) -> Picture {
        let (folder, mut shooter) = (
            tempfile::tempdir().unwrap(),
            Command::new("weston-screenshooter"),
        );
        self.serve(&mut shooter)
            .current_dir(&folder)
            .env("XDG_PICTURES_DIR", folder.path());
        assert!(shooter.status().unwrap().success());
        let path = fs::read_dir(&folder)
            .unwrap()
            .next()
            .unwrap()
            .unwrap()
            .path();
        let decoder = png::Decoder::new(BufReader::new(File::open(path).unwrap()));
        let mut reader = decoder.read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let channels = reader.next_frame(&mut bytes).unwrap().color_type.samples();
        let screen: Picture = bytes
            .chunks(channels)
            .map(|it| u32::from_be_bytes([0, it[0], it[1], it[2]]))
            .collect();
        let rows = screen
            .chunks(SCREEN[0])
            .skip((SCREEN[1] - height) / 2)
            .take(height);
        rows.flat_map(|row| &row[(SCREEN[0] - width) / 2..][..width])
            .copied()
            .collect()
    }
}

impl Drop for Weston {
    fn drop(&mut self) {
        _ = self.process.kill();
        self.process.wait().unwrap();
    }
}

fn top_left_corner(server: &Xvfb, size: [usize; 2]) -> Picture {
    let display = XOpenDisplay(CString::new(&*server.display).unwrap().as_ptr());
    let (root, [width, height]) = (XDefaultRootWindow(display), size.map(|side| side as u32));
    let image = XGetImage(display, root, 0, 0, width, height, !0, xlib::ZPixmap);
    XCloseDisplay(display);
    let pixel = |index| XGetPixel(image, (index % width) as i32, (index / width) as i32) as u32;
    (0..width * height)
        .map(|index| pixel(index) & 0xff_ffff)
        .collect()
}

/// Runs the program to its end, and looks at the screen whenever it says so.
fn watch(command: &mut Command, look: impl Fn([usize; 2]) -> Picture) -> [Picture; 2] {
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let pictures = SIZES.map(|size| {
        let (renderer, picture) = (lines.next()?.unwrap(), look(size));
        child.stdin.as_mut().unwrap().write_all(b"\n").unwrap();
        renderer.starts_with("rigl").then_some(picture)
    });
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), text(&output.stderr)),
        (Some(0), String::new())
    );
    pictures.map(|picture| picture.expect("another GL drew the picture"))
}

#[test]
fn the_creature_looks_the_same_on_wayland_as_on_x11() {
    let (weston, xvfb) = (Weston::start(), Xvfb::start());
    let protocol = weston.folder.path().join("xdg-shell.c");
    let scanned = Command::new("wayland-scanner")
        .args(["private-code", XDG_SHELL])
        .arg(&protocol)
        .status();
    assert!(
        scanned.is_ok_and(|it| it.success()),
        "install libwayland-dev and wayland-protocols"
    );
    let sources = [
        protocol.to_str().unwrap(),
        "../../../../examples/creature/creature.c",
        "../../../../examples/common/offscreen.c",
    ];
    let libraries = [
        "-lwayland-client",
        "-lwayland-egl",
        "-lX11",
        "-lEGL",
        "-lGL",
        "-lm",
    ];
    let program = Program::build("egl_window", &[&sources[..], &libraries].concat());
    let run = |platform| {
        rigl(&[
            "run",
            "--validate",
            "--",
            program.path.to_str().unwrap(),
            platform,
        ])
    };

    let on_x11 = watch(run("x11").env("DISPLAY", &xvfb.display), |it| {
        top_left_corner(&xvfb, it)
    });
    let on_wayland = watch(weston.serve(&mut run("wayland")), |size| {
        weston.middle(size)
    });
    for (x11, wayland) in on_x11.iter().zip(&on_wayland) {
        let is_skin = |&&color: &&u32| color >> 16 > 120 && color & 0xff < 80;
        assert!(
            x11.iter().filter(is_skin).count() > x11.len() / 50,
            "the creature is missing"
        );
        assert_eq!(
            x11.iter().zip(wayland).filter(|(a, b)| a != b).count(),
            0,
            "pixels differ"
        );
    }
}
