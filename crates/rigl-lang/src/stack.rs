//! Keeps recursion off the host program's threads, whose stacks may be tiny.

use std::{panic, thread};

/// Enough for the deepest nesting that [`crate::limits`] allows, here and in naga, unoptimised.
/// Only the pages that are touched take memory.
const STACK_BYTES: usize = 32 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the system could not start the shader compiler's thread")]
pub struct NoThread;

/// Runs `work` on a thread with a large stack, and waits for it.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, NoThread> {
    thread::scope(|scope| {
        let builder = thread::Builder::new()
            .name("rigl-compiler".into())
            .stack_size(STACK_BYTES);
        let thread = builder.spawn_scoped(scope, work).map_err(|_| NoThread)?;
        Ok(thread
            .join()
            .unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
}
