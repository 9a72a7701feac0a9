//! Keeps recursion off the host program's threads, whose stacks may be tiny.

/// Enough for the deepest nesting that [`crate::limits`] allows, here and in naga, unoptimised.
/// Only the pages that are touched take memory.
const STACK_BYTES: usize = 32 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the system could not start the shader compiler's thread")]
pub struct NoThread;

/// Runs `work` on a thread with a large stack, and waits for it.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, NoThread> {
    rigl_threads::run_with_stack("rigl-compiler", STACK_BYTES, work).map_err(|_| NoThread)
}
