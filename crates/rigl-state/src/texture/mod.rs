//! Texturing (3.8).
//!
//! A [`Texture`] knows the shape of each of its images, but as a rule not their texels. Those go to
//! the device, where drawing can change them. A new image's texels wait in [`TextureChanges`] until
//! the renderer collects them. Only colour indices stay here, since the device cannot give them back.

mod atc;
mod bindings;
mod color_table;
mod compressed;
mod decoder;
mod es_formats;
mod es_rules;
mod immutable;
mod level;
mod mipmap;
mod object;
mod parameters;
mod query;
mod rgtc;
mod s3tc;
mod sampler;
mod snapshot;
mod specify;
mod target;

pub use self::{
    bindings::*, color_table::*, compressed::*, decoder::*, es_formats::*, es_rules::*, level::*,
    mipmap::*, object::*, parameters::*, sampler::*, specify::*, target::*,
};
