//! The raw entry points, generated from the tables in `api/`.

pub(crate) mod by_name;
mod dispatch;

pub use generated::*;

// One template serves every row, so some parameters, closures and blocks are idle.
#[allow(unused_variables, unused_braces, clippy::all)]
mod generated {
    use super::{
        by_name::{FromWord, IntoWord, Row, Type},
        dispatch::Call,
    };
    use crate::{
        command::Command,
        context::{Context, Extras, check_element_range, effect},
        list::read_list_offsets,
        scope::*,
    };

    include!(concat!(env!("OUT_DIR"), "/entry_points.rs"));
    include!(concat!(env!("OUT_DIR"), "/by_name.rs"));
}

/// A function for each entry point, which does the whole command if that needs no call, and says
/// whether it did. If not, it has changed nothing, and the entry point is still to be called.
#[allow(unused_variables, unused_braces, clippy::all)]
pub mod shortcut {
    use super::dispatch::Call;
    use crate::{context::Context, scope::*};

    include!(concat!(env!("OUT_DIR"), "/shortcuts.rs"));
}
