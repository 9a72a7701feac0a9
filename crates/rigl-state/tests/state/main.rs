//! Tests of the state alone. There is no renderer here, and no back end of any kind.

mod changes;
mod commands;
mod harness;
mod pixels;
mod s3tc;
mod save_states;
