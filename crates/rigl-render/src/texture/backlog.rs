//! Bounds the texels that wait on the CPU for their texture's first use.
//!
//! Waiting lets a texture get all its levels before its image on the device is made. But a program
//! that loads a whole level of a game before it draws would then need the memory for it twice.

use std::sync::{Arc, Weak};

use rigl_state::texture::Texture;

use super::TextureOnDevice;
use crate::device::Encoder;

/// How many bytes may wait. A larger image goes to the device at once.
pub const MAX_WAITING_BYTES: usize = 8 << 20;

/// What a texture counts as at least, which bounds their number too.
const BYTES_OF_A_TEXTURE: usize = 1 << 10;

/// The textures that a context has given images lately.
#[derive(Default)]
pub struct Backlog {
    textures: Vec<Weak<Texture>>,
    bytes: usize,
}

impl Backlog {
    /// Whether it is time for [`Self::upload`], before `next` gets an image. A texture that is
    /// still getting its levels is left alone.
    pub fn is_due(&self, next: &Arc<Texture>) -> bool {
        self.bytes >= MAX_WAITING_BYTES && !self.ends_with(next)
    }

    fn ends_with(&self, texture: &Arc<Texture>) -> bool {
        (self.textures.last()).is_some_and(|last| last.as_ptr() == Arc::as_ptr(texture))
    }

    pub fn add(&mut self, texture: &Arc<Texture>, bytes: usize) {
        if !self.ends_with(texture) {
            self.textures.push(Arc::downgrade(texture));
        }
        self.bytes = self.bytes.saturating_add(bytes.max(BYTES_OF_A_TEXTURE));
    }

    pub fn upload(&mut self, encoder: Encoder<'_>) {
        self.bytes = 0;
        for texture in self.textures.drain(..).filter_map(|it| it.upgrade()) {
            TextureOnDevice::visit(&texture, |definition, on_device| {
                let storage = &mut on_device.storage;
                if storage.images.values().any(|it| it.pending_bytes() > 0) {
                    // After a failure the texels go on waiting, and their first use reports it.
                    _ = storage.build_chain(encoder, definition);
                }
            });
        }
    }
}
