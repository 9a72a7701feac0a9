//! Texturing (3.8).
//!
//! A [`Texture`] knows the shape of each of its images, but as a rule not their texels. Those go to
//! the device, where drawing can change them. A new image's texels wait in [`TextureChanges`] until
//! the renderer collects them. Only what the device cannot give back stays here: colour indices,
//! and compressed blocks as the program gave them.

mod bindings;
mod color_table;
mod compressed;
mod decoder;
mod es_formats;
mod level;
mod mipmap;
mod object;
mod parameters;
mod query;
mod snapshot;
mod specify;
mod target;

use self::es_formats::*;
pub use self::{
    bindings::*, color_table::*, compressed::*, decoder::*, level::*, mipmap::*, object::*,
    parameters::*, specify::*, target::*,
};
