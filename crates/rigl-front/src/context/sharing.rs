//! Joining a share group after creation, as `wglShareLists` has contexts do.

use std::sync::Arc;

use rigl_state::texture::TextureState;

use super::{Context, ShareGroup};

impl Context {
    /// Whether the context can leave its share group with nothing lost: it is the only member, and
    /// no name is in use.
    pub fn has_nothing_to_share(&self) -> bool {
        let objects = &self.shared.objects;
        // One reference is the group's, and one the state's.
        Arc::strong_count(objects) == 2
            && objects.is_empty()
            && self.shared.lists.names.lock().is_empty()
    }

    /// All state stays, but for the contents of the textures with the name 0.
    pub fn join(&mut self, group: &Arc<ShareGroup>) {
        self.submit_draws("ShareLists");
        self.shared = Arc::clone(group);
        self.state.shared = Arc::clone(&group.objects);
        // Textures tell their group of each change.
        self.state.textures = TextureState::new(&group.objects.images.generation);
        group.objects.images.generation.advance();
    }
}
