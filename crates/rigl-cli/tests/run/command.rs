//! The `rigl` command: statuses, signals, switches and failures.

use std::{
    fs,
    io::{BufRead, BufReader},
    os::unix::process::ExitStatusExt,
    process::{Command, Stdio},
};

use rigl_front::gl;

use crate::{
    c_api::*,
    egl::Egl,
    harness::{Xvfb, assert_fails, reenter, rigl, text},
    x11::X,
};

/// With a display the program replaces the command. With none it is a child.
fn each_way(script: &str, check: impl Fn(&mut Command)) {
    let server = Xvfb::start();
    check(rigl(&["run", "--", "sh", "-c", script]).env("DISPLAY", &server.display));
    check(&mut rigl(&["run", "--", "sh", "-c", script]));
}

#[test]
fn the_programs_end_is_the_commands() {
    each_way("exit 7", |command| {
        assert_eq!(command.output().unwrap().status.code(), Some(7))
    });
    each_way("kill -USR1 $$", |command| {
        assert_eq!(command.status().unwrap().signal(), Some(libc::SIGUSR1));
    });
    each_way("echo done", |command| {
        let output = command.output().unwrap();
        assert_eq!(
            [output.stdout, output.stderr].map(|it| text(&it)),
            ["done\n", ""]
        );
    });
}

#[test]
fn a_signal_reaches_the_program() {
    each_way(
        "trap 'exit 42' TERM; echo ready; while :; do sleep 0.05; done",
        |command| {
            let mut child = command
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .unwrap();
            BufReader::new(child.stdout.take().unwrap())
                .lines()
                .next()
                .unwrap()
                .unwrap();
            // SAFETY: the child has not been reaped.
            unsafe { libc::kill(child.id() as i32, libc::SIGTERM) };
            assert_eq!(child.wait().unwrap().code(), Some(42));
        },
    );
}

#[test]
fn what_is_missing_is_named_before_the_program_runs() {
    let echo = |flags: &[&str]| rigl(&[&["run"], flags, &["--", "echo", "ran"]].concat());
    for command in [&mut echo(&[]), &mut rigl(&["info"])] {
        let no_drivers = ["VK_ICD_FILENAMES", "VK_DRIVER_FILES"].map(|name| (name, "/dev/null"));
        assert_fails(command.envs(no_drivers), 125, "mesa-vulkan-drivers");
    }
    assert_fails(
        &mut echo(&["--device", "abacus"]),
        125,
        "no Vulkan device matches `abacus`",
    );
    assert_fails(
        &mut echo(&["--disable", "colour"]),
        125,
        "pipeline-libraries",
    );
    assert_fails(
        echo(&[]).env("RIGL_MAX_YEAR", "soon"),
        125,
        "RIGL_MAX_YEAR is `soon`",
    );
    assert_fails(echo(&[]).env("RIGL_LOG", "loud"), 125, "RIGL_LOG is `loud`");
    assert_fails(
        &mut rigl(&["run", "no-such-program"]),
        127,
        "no-such-program: no such program",
    );
    assert_fails(
        &mut rigl(&["run", "/dev/null"]),
        126,
        "cannot run /dev/null",
    );
}

#[test]
fn a_missing_display_is_mentioned_only_to_a_program_that_has_windows() {
    let output = rigl(&["run", "false"]).output().unwrap();
    assert_eq!(
        (output.status.code(), text(&output.stderr)),
        (Some(1), String::new())
    );

    // This program is linked to Xlib, and fails on such an argument.
    let mut command = rigl(&["run", "--"]);
    command
        .arg(std::env::current_exe().unwrap())
        .arg("--no-such-flag");
    assert_fails(
        &mut command,
        101,
        "if the program could not open its window, note that DISPLAY is not set",
    );
    assert_fails(command.env("DISPLAY", ":54321"), 101, "xvfb");
}

#[test]
fn info_shows_the_chosen_device_and_the_extensions() {
    let info = |flags: &[&str]| text(&rigl(&["info"]).args(flags).output().unwrap().stdout);
    assert_eq!(info(&[]).matches(", chosen\n").count(), 1);
    assert!(info(&[]).contains("\nOpenGL ") && info(&[]).contains("  GL_ARB_matrix_palette\n"));
    assert!(!info(&["--max-year", "1999"]).contains("GL_ARB_matrix_palette"));
}

#[test]
fn flags_reach_the_driver_and_beat_the_environment() {
    let body = || {
        let egl = Egl::surfaceless();
        egl.bind(0, egl.context());
        let extensions = string(gl::EXTENSIONS);
        let has = ["GL_EXT_abgr ", "GL_EXT_bgra ", "GL_ARB_multitexture "]
            .map(|it| extensions.contains(it));
        assert_eq!(has, [false, false, true]);
        (0..3).for_each(|_| glEnable(0));
    };
    let output = reenter(body, |inner| {
        let flags = [
            "--hide-extension",
            "GL_EXT_abgr",
            "--hide-extension",
            "GL_EXT_bgra",
        ];
        let mut command = rigl(&["run", "--log", "warn"]);
        command.env("RIGL_HIDE_EXTENSIONS", "GL_ARB_multitexture");
        command.args(flags).arg("--").args(inner).output().unwrap()
    });
    if let Some(output) = output {
        assert_eq!(
            text(&output.stderr).matches("glEnable").count(),
            1,
            "{}",
            text(&output.stderr)
        );
    }
}

#[test]
fn a_launch_script_that_replaces_a_search_path_still_gets_rigl() {
    let body = || {
        let x = X::open();
        x.current_window(x.config());
    };
    for variable in ["LD_LIBRARY_PATH=/nowhere", "LD_PRELOAD="] {
        reenter(body, |inner| {
            let server = Xvfb::start();
            let mut command = rigl(&["run", "--", "env", variable]);
            command
                .args(inner)
                .env("DISPLAY", &server.display)
                .output()
                .unwrap()
        });
    }
}

#[test]
fn shaders_are_dumped_where_the_command_was_started() {
    let body = || {
        std::env::set_current_dir("/").unwrap();
        let egl = Egl::surfaceless();
        egl.bind(egl.pbuffer(&[]), egl.context());
        glRectf(-1.0, -1.0, 1.0, 1.0);
        assert_eq!(gl_pixel(0, 0), 0xffffff);
    };
    let folder = tempfile::tempdir().unwrap();
    let start = |inner: &[&str]| {
        rigl(&["run", "--dump", "shaders", "--"])
            .args(inner)
            .current_dir(&folder)
            .output()
            .unwrap()
    };
    if reenter(body, start).is_some() {
        let files: Vec<_> = fs::read_dir(folder.path().join("shaders"))
            .unwrap()
            .flatten()
            .collect();
        for kind in ["spv", "wgsl"] {
            assert!(
                files
                    .iter()
                    .any(|file| file.path().extension().is_some_and(|it| it == kind))
            );
        }
    }
}

#[test]
fn a_command_that_is_not_implemented_says_so_once() {
    let body = || {
        let egl = Egl::surfaceless();
        egl.bind(0, egl.context());
        // It takes a mode, a first vertex and two counts, but a stub ignores its arguments.
        let draw = glXGetProcAddress(c"glDrawArraysInstanced".as_ptr()).unwrap();
        (0..3).for_each(|_| draw(0, 0, 0));
    };
    if let Some(output) = reenter(body, |inner| {
        rigl(&["run", "--"]).args(inner).output().unwrap()
    }) {
        let said = text(&output.stderr);
        let [fault, advice] = Vec::from_iter(said.lines())[..] else {
            panic!("{said}");
        };
        assert_eq!(
            fault,
            "rigl: error: glDrawArraysInstanced is not implemented"
        );
        assert!(advice.contains("needs OpenGL 3.1"), "{advice}");
    }
}
