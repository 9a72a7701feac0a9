//! Starts the command, and X servers for it.

use std::{
    env,
    io::{BufRead, BufReader},
    path::Path,
    process::{Child, Command, Output, Stdio},
    sync::Once,
};

pub const RIGL: &str = env!("CARGO_BIN_EXE_rigl");
const SCREEN: &str = "320x240x24";
const IS_INNER: &str = "RIGL_TEST_INNER";

/// Cargo builds no `cdylib` for another package's tests.
fn build_driver() {
    let folder = Path::new(RIGL).parent().unwrap();
    let profile = folder
        .file_name()
        .unwrap()
        .to_str()
        .unwrap()
        .replace("debug", "dev");
    let built = Command::new(env!("CARGO"))
        // Naming this test gives the dependencies the features that they were just built with.
        .args([
            "build",
            "--workspace",
            "--lib",
            "--test",
            "run",
            "--profile",
            &profile,
        ])
        .arg("--target-dir")
        .arg(folder.parent().unwrap())
        .output()
        .unwrap();
    assert!(built.status.success(), "{}", text(&built.stderr));
}

/// The command, with no display and none of the caller's switches but the choice of device.
pub fn rigl(arguments: &[&str]) -> Command {
    static BUILT: Once = Once::new();
    BUILT.call_once(build_driver);
    let mut command = Command::new(RIGL);
    for (name, _) in env::vars_os() {
        if name.to_string_lossy().starts_with("RIGL_") && name != "RIGL_DEVICE" {
            command.env_remove(name);
        }
    }
    command
        .args(arguments)
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        // The command has to silence Mesa's layer by itself.
        .env_remove("NODEVICE_SELECT")
        .env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"))
        .env("XDG_CONFIG_HOME", env!("CARGO_TARGET_TMPDIR"));
    command
}

/// Runs a command that has to succeed and not complain, and returns what it prints.
#[track_caller]
pub fn printed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert_eq!(
        (output.status.code(), text(&output.stderr)),
        (Some(0), String::new())
    );
    text(&output.stdout)
}

#[track_caller]
pub fn assert_fails(command: &mut Command, status: i32, advice: &str) {
    let output = command.output().unwrap();
    assert_eq!(
        (output.status.code(), text(&output.stdout)),
        (Some(status), String::new())
    );
    assert!(
        text(&output.stderr).contains(advice),
        "{}",
        text(&output.stderr)
    );
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

pub struct Xvfb {
    process: Child,
    pub display: String,
}

impl Xvfb {
    pub fn start() -> Self {
        Self::with_screen(SCREEN)
    }

    pub fn with_screen(screen: &str) -> Self {
        let mut process = Command::new("Xvfb")
            .args([
                "-displayfd",
                "1",
                "-noreset",
                "-nolisten",
                "tcp",
                "-screen",
                "0",
            ])
            .args(screen.split(' '))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("Xvfb is missing; install it (Debian: xvfb)");
        let number = BufReader::new(process.stdout.take().unwrap())
            .lines()
            .next();
        Self {
            process,
            display: format!(":{}", number.expect("Xvfb failed").unwrap()),
        }
    }
}

impl Drop for Xvfb {
    fn drop(&mut self) {
        // SAFETY: the child has not been reaped. Unlike SIGKILL, this lets it remove its socket.
        unsafe { libc::kill(self.process.id() as i32, libc::SIGTERM) };
        self.process.wait().unwrap();
    }
}

/// Runs `body` in the inner program, and gives `None`. In the outer, runs the inner as the last
/// arguments of the command that `start` makes, and checks that the test passed there.
pub fn reenter<F: FnOnce()>(body: F, start: impl FnOnce(&[&str]) -> Output) -> Option<Output> {
    if env::var_os(IS_INNER).is_some() {
        body();
        return None;
    }
    // The closure's type is named after the crate, the test, and itself.
    let path: Vec<_> = std::any::type_name::<F>().split("::").collect();
    let (program, test) = (
        env::current_exe().unwrap(),
        path[1..path.len() - 1].join("::"),
    );
    let marker = format!("{IS_INNER}=1");
    let output = start(&[
        "env",
        &marker,
        program.to_str().unwrap(),
        "--exact",
        &test,
        "--nocapture",
    ]);
    let passed = output.status.success() && text(&output.stdout).contains(" 1 passed");
    assert!(
        passed,
        "{}\n{}{}",
        output.status,
        text(&output.stdout),
        text(&output.stderr)
    );
    Some(output)
}

fn run_silently(body: impl FnOnce(), flags: &[&str], screen: Option<&str>) {
    let output = reenter(body, |inner| {
        let server = screen.map(Xvfb::with_screen);
        let display = server.iter().map(|server| ("DISPLAY", &server.display));
        rigl(&["run", "--validate"])
            .args(flags)
            .arg("--")
            .args(inner)
            .envs(display)
            // Another vendor would answer the calls that rigl refuses.
            .env("__EGL_VENDOR_LIBRARY_DIRS", "/nonexistent")
            .output()
            .unwrap()
    });
    if let Some(output) = output {
        // Tests ask for what rigl lacks on purpose, and get advice.
        let complaints = text(&output.stderr);
        let complaints = complaints
            .lines()
            .filter(|it| !it.starts_with("rigl: warn: the program "));
        assert_eq!(
            Vec::from_iter(complaints).join("\n"),
            "",
            "the driver or the validation layer complained"
        );
    }
}

pub fn with_display(body: impl FnOnce()) {
    run_silently(body, &[], Some(SCREEN));
}

pub fn with_switches(flags: &[&str], body: impl FnOnce()) {
    run_silently(body, flags, Some(SCREEN));
}

/// `screen` is its arguments to Xvfb.
pub fn with_screen(screen: &str, body: impl FnOnce()) {
    run_silently(body, &[], Some(screen));
}

/// On a device that copies its frames to windows, this also runs the test with swapchains.
pub fn with_each_presenter(body: impl FnOnce() + Copy) {
    with_display(body);
    if env::var_os(IS_INNER).is_none() {
        run_silently(body, &["--disable", "window-copies"], Some(SCREEN));
    }
}

pub fn without_display(body: impl FnOnce()) {
    run_silently(body, &[], None);
}
