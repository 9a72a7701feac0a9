//! What the ends of indirect rendering ask of a context.

use rigl_state::{pixel_store::PixelStores, state::State, vertex::Arrays};

use super::Context;

impl Context {
    pub fn state(&self) -> &State {
        &self.state
    }

    /// A remote client's command brings its own storage modes. Returns those that were in force.
    pub fn exchange_pixel_stores(&mut self, stores: PixelStores) -> PixelStores {
        std::mem::replace(&mut self.state.pixel.stores, stores)
    }

    /// A remote client's draw brings its own arrays, which end with it.
    pub fn restore_arrays(&mut self, arrays: Box<Arrays>) {
        self.state.vertex_arrays.arrays = arrays;
    }
}
