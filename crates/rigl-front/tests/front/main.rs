//! Tests of the state machine, which need no device.

mod attribute_stacks;
mod batching;
mod buffers;
mod debug_output;
mod errors;
mod feedback;
mod forgery;
mod guest;
mod harness;
mod limits;
mod lists;
mod matrices;
mod objects;
mod random_calls;
mod recorder;
mod save_states;
mod shortcuts;
mod skinning;
