//! Tells a player, once, of something that the program asked for in vain, and what to do.

use std::{
    collections::BTreeSet,
    fmt::Display,
    sync::atomic::{AtomicBool, Ordering},
};

use parking_lot::Mutex;

/// The log's target for advice. The drivers show it unless the log is off.
pub const ADVICE: &str = "rigl_advice";

const WAY_OUT: &str = "leave it to the system's GL, with the switch `--enabled off`";

/// A program that tries many things in turn should not fill the terminal.
const MAX_SUBJECTS: usize = 8;

fn tell_once(subject: &str, message: impl Display) {
    static TOLD: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let mut told = TOLD.lock();
    if told.len() < MAX_SUBJECTS && told.insert(subject.to_owned()) {
        log::warn!(target: ADVICE, "{message}");
    }
}

static HAS_MISSED_GL_3: AtomicBool = AtomicBool::new(false);

/// Whether this process has asked for a version of desktop GL that rigl lacks.
pub fn has_missed_gl_3() -> bool {
    HAS_MISSED_GL_3.load(Ordering::Relaxed)
}

pub fn missing_version(is_es: bool, (major, minor): (i32, i32)) {
    HAS_MISSED_GL_3.fetch_or(!is_es, Ordering::Relaxed);
    let (api, latest) = match is_es {
        true => ("OpenGL ES", "2.0"),
        false => ("OpenGL", "2.1"),
    };
    tell_once(
        "version",
        format_args!(
            "the program asked for {api} {major}.{minor}, and rigl ends at {latest}. Many programs \
             then fall back. If this one fails, choose its older renderer, or {WAY_OUT}"
        ),
    );
}

pub fn missing_extension(name: &str, asked_by: impl Display) {
    tell_once(
        name,
        format_args!(
            "the program needs {name} for {asked_by}, and rigl lacks it. If the program \
             misbehaves, turn that feature off in its options, or {WAY_OUT}"
        ),
    );
}

/// `what` is a command, or a version of GL.
pub fn missing_protocol(what: &str) {
    tell_once(
        what,
        format_args!(
            "the program uses {what}, for which indirect GLX has no protocol. If it misbehaves, \
             run it without the switch `--indirect`"
        ),
    );
}

/// `lacking` is what no visual has, such as "stereo".
pub fn missing_visual(lacking: impl Display) {
    tell_once(
        "visual",
        format_args!(
            "the program asked for a visual with {lacking}, and rigl has none. Many programs then \
             ask for less. If this one fails, lower that in its options, or {WAY_OUT}"
        ),
    );
}
