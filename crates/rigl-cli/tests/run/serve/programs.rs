//! Whole programs, on Mesa's client and on rigl's.

use std::{fs::File, os::unix::fs::FileExt, path::Path, process::Command};

use x11rb::{
    connection::Connection,
    protocol::{
        shm::ConnectionExt as _,
        xproto::{ConnectionExt as _, CreateGCAux, ImageFormat},
    },
};

use super::Served;
use crate::harness::{RIGL, Xvfb, printed, reenter, rigl};

pub const MESAS_CLIENT: [&str; 3] = [
    "env",
    "LIBGL_ALWAYS_INDIRECT=1",
    "__GLX_VENDOR_LIBRARY_NAME=mesa",
];
pub const RIGLS_CLIENT: [&str; 4] = [RIGL, "run", "--indirect", "--"];

#[test]
fn glxinfo_reports_rigl_and_no_direct_rendering() {
    let real = Xvfb::start();
    for (client, has_palette) in [(&MESAS_CLIENT[..], false), (&RIGLS_CLIENT, true)] {
        let words = [&["serve", "--log", "off", "--"], client, &["glxinfo"]].concat();
        let report = printed(rigl(&words).env("DISPLAY", &real.display));
        let lines = [
            "direct rendering: No",
            "server glx vendor string: rigl",
            "OpenGL renderer string: rigl on",
        ];
        assert!(lines.iter().all(|it| report.contains(it)), "{report}");
        assert_eq!(report.contains("GL_ARB_matrix_palette"), has_palette);
    }
    let mut failing = rigl(&["serve", "--", "sh", "-c", "exit 7"]);
    assert_eq!(
        failing
            .env("DISPLAY", &real.display)
            .status()
            .unwrap()
            .code(),
        Some(7)
    );
}

#[test]
fn file_descriptors_pass_both_ways() {
    let body = || {
        let (x, _) = x11rb::connect(None).unwrap();
        let [made, attached, pixmap, pen] = [(); 4].map(|()| x.generate_id().unwrap());
        let file = File::from(
            x.shm_create_segment(made, 4, false)
                .unwrap()
                .reply()
                .unwrap()
                .shm_fd,
        );
        file.write_all_at(&[1, 2, 3, 0], 0).unwrap();
        x.shm_attach_fd(attached, file, true)
            .unwrap()
            .check()
            .unwrap();
        x.create_pixmap(24, pixmap, x.setup().roots[0].root, 1, 1)
            .unwrap();
        x.create_gc(pen, pixmap, &CreateGCAux::new()).unwrap();
        let format = ImageFormat::Z_PIXMAP;
        x.shm_put_image(
            pixmap,
            pen,
            1,
            1,
            0,
            0,
            1,
            1,
            0,
            0,
            24,
            format.into(),
            false,
            attached,
            0,
        )
        .unwrap();
        let image = x
            .get_image(format, pixmap, 0, 0, 1, 1, !0)
            .unwrap()
            .reply()
            .unwrap();
        assert_eq!(image.data[..3], [1, 2, 3]);
    };
    reenter(body, |inner| {
        let (real, words) = (Xvfb::start(), [&["serve", "--"], inner].concat());
        rigl(&words).env("DISPLAY", &real.display).output().unwrap()
    });
}

#[test]
fn the_creature_is_the_same_through_the_wire() {
    let folder = tempfile::tempdir().unwrap();
    let (program, tests) = (
        folder.path().join("frame"),
        Path::new(env!("CARGO_MANIFEST_DIR")),
    );
    let mut compiler = Command::new("cc");
    compiler
        .current_dir(tests.join("../../examples"))
        .arg(tests.join("tests/run/serve/creature_frame.c"));
    compiler.args([
        "creature/creature.c",
        "common/window.c",
        "common/offscreen.c",
    ]);
    compiler
        .args(["-lX11", "-lEGL", "-lGL", "-lm", "-o"])
        .arg(&program);
    assert!(compiler.status().unwrap().success());

    let served = Served::start();
    let [direct, indirect] = [&["run"][..], &["run", "--indirect"]].map(|words| {
        let real = Xvfb::with_screen("700x500x24");
        let mut command = rigl(words);
        match words.len() {
            1 => command.env("DISPLAY", &real.display),
            _ => served.admit(&mut command),
        };
        let output = command.arg("--").arg(&program).output().unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{:?}",
            output.status
        );
        output.stdout
    });
    let is_orange = |&&[red, _, blue]: &&[u8; 3]| red > 120 && blue < 80;
    assert!(direct.as_chunks().0.iter().filter(is_orange).count() > 10_000);
    assert!(direct == indirect);
    assert_eq!(served.errors(), "");
}
