//! Tests of the state alone. There is no renderer here, and no back end of any kind.

mod changes;
mod commands;
mod harness;
mod save_states;
