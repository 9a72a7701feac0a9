//! Runs a program as a child that gets this process's signals, and ends as that child did.

use std::{
    io,
    mem::MaybeUninit,
    os::unix::process::{CommandExt, ExitStatusExt},
    process::{Command, ExitCode, ExitStatus},
    ptr,
};

use libc::{c_int, sigset_t};

/// These keep their usual effect here, so that a shell's job control works.
const JOB_CONTROL: [c_int; 3] = [libc::SIGTSTP, libc::SIGTTIN, libc::SIGTTOU];

/// The process's other threads take no signals, so none escapes the mask.
pub fn run(mut command: Command) -> io::Result<ExitStatus> {
    let (awaited, original) = block_signals();
    // SAFETY: the closure makes only calls that are safe between `fork` and `exec`.
    unsafe {
        // If the caller ignores this signal, the child's status is thrown away.
        libc::signal(libc::SIGCHLD, libc::SIG_DFL);
        command.pre_exec(move || {
            // SIGKILL is the one signal that cannot be passed on.
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
            libc::sigprocmask(libc::SIG_SETMASK, &original, ptr::null_mut());
            Ok(())
        });
    }
    let mut child = command.spawn()?;
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        let mut info = MaybeUninit::<libc::siginfo_t>::zeroed();
        // SAFETY: `info` may be all zeros. The child has not been reaped, so its number is its own.
        unsafe {
            let signal = libc::sigwaitinfo(&awaited, info.as_mut_ptr());
            // The kernel's own signals, such as a terminal's, reach the child by themselves.
            let is_from_a_process = info.assume_init().si_code <= libc::SI_USER;
            if signal > 0 && is_from_a_process {
                libc::kill(child.id() as libc::pid_t, signal);
            }
        }
    }
}

/// Waits for a signal that asks the process to end. None is missed once `announce` runs.
pub fn wait_for_the_end(announce: impl FnOnce()) {
    let (awaited, _) = block_signals();
    announce();
    // SAFETY: the signal's details may be left out.
    let next = || unsafe { libc::sigwaitinfo(&awaited, ptr::null_mut()) };
    while ![libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT].contains(&next()) {}
}

/// Returns the signals that are now blocked, and those that were.
fn block_signals() -> (sigset_t, sigset_t) {
    let (mut blocked, mut original) = (MaybeUninit::zeroed(), MaybeUninit::zeroed());
    // SAFETY: a set of signals may be all zeros.
    unsafe {
        libc::sigfillset(blocked.as_mut_ptr());
        for signal in JOB_CONTROL {
            libc::sigdelset(blocked.as_mut_ptr(), signal);
        }
        libc::sigprocmask(libc::SIG_BLOCK, blocked.as_ptr(), original.as_mut_ptr());
        (blocked.assume_init(), original.assume_init())
    }
}

/// Dies of the signal that killed the child, or gives the child's exit code.
pub fn mirror(status: ExitStatus) -> ExitCode {
    let Some(signal) = status.signal() else {
        return ExitCode::from(status.code().unwrap_or_default() as u8);
    };
    let mut fatal = MaybeUninit::zeroed();
    // SAFETY: an empty set of signals is all zeros, and the other calls take only numbers.
    unsafe {
        // This process's core dump would replace the child's.
        libc::setrlimit(
            libc::RLIMIT_CORE,
            &libc::rlimit {
                rlim_cur: 0,
                rlim_max: 0,
            },
        );
        libc::signal(signal, libc::SIG_DFL);
        libc::sigaddset(fatal.as_mut_ptr(), signal);
        libc::sigprocmask(libc::SIG_UNBLOCK, fatal.as_ptr(), ptr::null_mut());
        libc::raise(signal);
    }
    ExitCode::from(128 + signal as u8)
}
