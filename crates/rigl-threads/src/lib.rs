//! Starts threads that take none of the host program's signals.
//!
//! A signal handler expects to run on one of the program's own threads. Quake III's, for one, shuts
//! GL down. On a thread of rigl's or of the Vulkan driver's it would wait for that very thread. So
//! every thread of rigl's is started here.
//!
//! This crate is internal to rigl: its API may change in any release.

#[cfg(unix)]
mod signals;
#[cfg(unix)]
mod watch;

use std::{io, panic, thread};

#[cfg(unix)]
pub use watch::watch_briefly;

/// Runs `work` with this thread's signals blocked. Threads that it starts keep them blocked, also
/// those that a library starts.
pub fn without_signals<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(unix)]
    let _blocked = signals::SignalsBlocked::new();
    work()
}

pub fn spawn<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<thread::JoinHandle<T>> {
    without_signals(|| thread::Builder::new().name(name.into()).spawn(work))
}

/// Runs `work` on a new thread with a stack of this size, and waits for it.
pub fn run_with_stack<T: Send>(
    name: &str,
    stack_bytes: usize,
    work: impl FnOnce() -> T + Send,
) -> io::Result<T> {
    thread::scope(|scope| {
        let builder = thread::Builder::new()
            .name(name.into())
            .stack_size(stack_bytes);
        let thread = without_signals(|| builder.spawn_scoped(scope, work))?;
        Ok(thread
            .join()
            .unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    /// As the kernel sees it.
    fn takes(signal: i32) -> bool {
        let status = std::fs::read_to_string("/proc/thread-self/status").unwrap();
        let mask = status.lines().find_map(|it| it.strip_prefix("SigBlk:\t"));
        u64::from_str_radix(mask.unwrap(), 16).unwrap() >> (signal - 1) & 1 == 0
    }

    #[test]
    fn new_threads_take_only_their_own_faults_and_the_caller_keeps_its_signals() {
        let taken = || [libc::SIGTERM, libc::SIGALRM, libc::SIGSEGV].map(takes);
        let faults_only = [false, false, true];
        assert_eq!(spawn("test", taken).unwrap().join().unwrap(), faults_only);
        assert_eq!(run_with_stack("test", 1 << 20, taken).unwrap(), faults_only);
        let of_a_library = without_signals(|| thread::spawn(taken));
        assert_eq!(of_a_library.join().unwrap(), faults_only);
        assert_eq!(taken(), [true; 3]);
    }
}
