//! Captures that a person asks for while the program runs.

use std::{
    fs,
    io::{BufRead, BufReader, Lines, Write},
    path::PathBuf,
    process::{Child, ChildStderr, ChildStdout, Command, Stdio},
    sync::LazyLock,
};

use serde_json::json;

use super::{Folder, compiled, history::history_of, items, open_report};
use crate::harness::{Xvfb, assert_fails, printed, rigl};

static STEPPER: LazyLock<PathBuf> = LazyLock::new(|| compiled("stepper"));

/// `stepper.c`, with a dump of its own.
struct Stepper {
    dump: Folder,
    process: Child,
    frames: Lines<BufReader<ChildStdout>>,
    messages: Lines<BufReader<ChildStderr>>,
}

impl Stepper {
    /// It has shown its first frame.
    fn start(server: &Xvfb, title: &str, flags: &[&str]) -> Self {
        let dump = Folder::new();
        let mut command = dump.run(flags);
        command.arg(&*STEPPER).arg(title);
        let mut process = command
            .env("DISPLAY", &server.display)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut stepper = Self {
            dump,
            frames: BufReader::new(process.stdout.take().unwrap()).lines(),
            messages: BufReader::new(process.stderr.take().unwrap()).lines(),
            process,
        };
        stepper.show(1);
        stepper
    }

    fn show(&mut self, frames: usize) {
        for _ in 0..frames {
            writeln!(self.process.stdin.as_ref().unwrap()).unwrap();
            self.frames.next().unwrap().unwrap();
        }
    }

    /// Its dump, and each capture's frame and number of draws.
    fn finish(mut self) -> (Folder, Vec<(u64, usize)>) {
        assert!(self.process.wait().unwrap().success());
        let dump = self.dump.json();
        let captures = items(&dump["captures"]).iter();
        let sizes = captures.map(|it| (it["frame"].as_u64().unwrap(), items(&it["draws"]).len()));
        (self.dump, sizes.collect())
    }
}

fn xdotool(server: &Xvfb, words: &str) {
    let mut command = Command::new("xdotool");
    printed(
        command
            .args(words.split(' '))
            .env("DISPLAY", &server.display),
    );
}

#[test]
fn each_press_of_the_key_captures_a_whole_frame() {
    let server = Xvfb::start();
    let mut program = Stepper::start(&server, "game", &["--capture-frame", "1"]);
    // rigl sees a key at the end of the frame in which it comes.
    for keys in ["key F12", "key F11", "key F12 F12"] {
        xdotool(&server, keys);
        program.show(2);
    }
    let told = program.messages.next().unwrap().unwrap();
    assert_eq!(told, "rigl: capturing frame 3");
    let (dump, captures) = program.finish();
    assert_eq!(captures, [(1, 1), (3, 3), (7, 7)]);

    let last_color = |flags| history_of(&dump, [0, 0], flags).pop().unwrap()[2].take();
    assert_eq!(last_color(&[]).as_array().unwrap()[..2], [7, 6]);
    assert_eq!(
        last_color(&["--capture", "2"]).as_array().unwrap()[..2],
        [3, 2]
    );

    let (mut page, _file) = open_report(&dump);
    page.press("2");
    assert_eq!(page.text("#draw-count"), "7 draws");
    page.press("/");
    page.tab_to("#capture");
    page.press("ArrowDown");
    page.reload();
    assert_eq!(page.text("#draw-count"), "3 draws");
    assert_eq!(page.evaluate("capture.length"), json!(3));
}

#[test]
fn only_the_program_with_the_focus_hears_its_key() {
    let server = Xvfb::start();
    let mut programs = [("front", "pause"), ("behind", "pause")]
        .map(|(title, key)| Stepper::start(&server, title, &["--capture-key", key]));
    xdotool(&server, "search --name front windowfocus --sync");
    for keys in ["key F12", "key Pause"] {
        xdotool(&server, keys);
        programs.iter_mut().for_each(|program| program.show(2));
    }
    assert_eq!(programs.map(|it| it.finish().1), [vec![(5, 5)], vec![]]);

    let advice = "F1 to F12, `print`, `pause` or `off`";
    assert_fails(
        &mut rigl(&["run", "--capture-key", "F13", "true"]),
        2,
        advice,
    );
    assert_fails(
        rigl(&["run", "true"]).env("RIGL_CAPTURE_KEY", "a"),
        125,
        advice,
    );
}

#[test]
fn touching_a_file_captures_a_frame_where_there_is_no_key() {
    let server = Xvfb::start();
    let mut program = Stepper::start(&server, "game", &["--capture-key", "off"]);
    xdotool(&server, "key F12");
    program.show(2);
    fs::write(program.dump.path("capture-now"), "").unwrap();
    let told = program.messages.next().unwrap().unwrap();
    assert_eq!(told, "rigl: capturing frame 4");
    program.show(2);
    assert_eq!(program.finish().1, [(4, 4)]);
}
