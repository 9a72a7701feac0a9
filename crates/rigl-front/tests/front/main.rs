//! Tests of the state machine, which need no device.

mod attribute_stacks;
mod batching;
mod debug_output;
mod errors;
mod feedback;
mod harness;
mod lists;
mod matrices;
mod recorder;
mod skinning;
