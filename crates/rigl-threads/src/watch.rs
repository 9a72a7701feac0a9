//! Waiting for a socket without going to sleep.

use std::{
    os::fd::{AsRawFd, BorrowedFd},
    thread,
    time::{Duration, Instant},
};

const PATIENCE: Duration = Duration::from_micros(100);

/// Returns once the socket can be read, or after a moment. Call it before a read that may sleep.
///
/// Waking a thread takes several times as long as a local peer needs to answer, and a program may
/// ask a hundred questions in a frame.
pub fn watch_briefly(socket: BorrowedFd<'_>) {
    let mut watched = libc::pollfd {
        fd: socket.as_raw_fd(),
        events: libc::POLLIN,
        revents: 0,
    };
    // SAFETY: the pointer is to one `pollfd`, which outlives the call.
    let mut is_silent = || unsafe { libc::poll(&raw mut watched, 1, 0) } == 0;
    let start = Instant::now();
    while is_silent() && start.elapsed() < PATIENCE {
        // The peer may be waiting for this core.
        thread::yield_now();
    }
}
