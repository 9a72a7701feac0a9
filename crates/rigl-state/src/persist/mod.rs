//! The means by which state is saved and restored. `docs/embedding.md` gives the format.
//!
//! Each type says next to its definition how it is saved, mostly with [`record!`](crate::record).
//! That names every field, so a new field does not compile until it has been listed.
//!
//! A save state may come from anyone. Loading therefore checks all that the commands would have
//! checked, and the rest of rigl can rely on restored state as it does on any other.
//!
//! The types read only the newest format. An older state is first rewritten by `versions`.

mod checkpoint;
mod codec;
mod container;
mod device_contents;
mod error;
mod pixels;
mod record;
mod values;
mod versions;

pub use self::{checkpoint::*, codec::*, container::*, device_contents::*, error::*, values::*};
