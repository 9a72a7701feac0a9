//! Framebuffers: the window system's (4.2), and the program's own (ARB_framebuffer_object).
//!
//! Of a drawable, this crate knows only the [`DrawableConfig`]. Its images and its size are the
//! renderer's.

mod attachment;
mod bindings;
mod config;
mod object;
mod query;
mod renderbuffer;
mod selection;
mod snapshot;

use std::sync::Arc;

use parking_lot::Mutex;

pub use self::{attachment::*, bindings::*, config::*, object::*, renderbuffer::*, selection::*};
use crate::{
    error::{GlError, GlResult, require},
    names::Names,
    texture::{NO_SUCH_SAMPLER, SamplerNames, SamplerObject, Texture, TextureNames},
    tracked::Generation,
};

/// A share group's objects that hold images. EXT_framebuffer_object shares framebuffers too.
#[derive(Default)]
pub struct SharedImages {
    pub textures: TextureNames,
    pub samplers: SamplerNames,
    pub renderbuffers: Mutex<Names<Arc<Renderbuffer>>>,
    pub framebuffers: Mutex<Names<Arc<Framebuffer>>>,
    pub generation: Generation,
}

impl SharedImages {
    pub fn texture(&self, name: u32) -> Option<Arc<Texture>> {
        self.textures.lock().get(name).cloned()
    }

    /// A name that has been generated gets its object when it is first used.
    pub fn sampler(&self, name: u32) -> GlResult<Arc<SamplerObject>> {
        let mut names = self.samplers.lock();
        require(
            names.is_reserved(name) || names.get(name).is_some(),
            NO_SUCH_SAMPLER,
        )?;
        let new = || Arc::new(SamplerObject::new(name, &self.generation));
        Ok(Arc::clone(names.get_or_insert_with(name, new)))
    }

    pub fn renderbuffer(&self, name: u32) -> Option<Arc<Renderbuffer>> {
        self.renderbuffers.lock().get(name).cloned()
    }

    pub fn prioritize_textures(&self, names: &[u32], priorities: &[f32]) {
        for (&name, &priority) in names.iter().zip(priorities) {
            if let Some(texture) = self.texture(name) {
                texture.set_priority(priority);
            }
        }
    }

    /// Every texture is resident, in which case GL leaves the array of residences as it is.
    pub fn are_textures_resident(&self, names: &[u32]) -> GlResult<u8> {
        let exist = names.iter().all(|&name| self.texture(name).is_some());
        require(exist, GlError::value("no such texture")).map(|()| 1)
    }
}
