//! Finds the images that a context draws to and reads from.

use std::sync::Arc;

use rigl_state::{
    error::{GlError, GlResult, require},
    framebuffer::{Role, UNDEFINED},
    state::State,
};

use crate::{drawable::Drawable, framebuffer::object_buffers, image::Buffers, stream::Stream};

/// A context's drawables, by [`Role`].
#[derive(Default)]
pub struct Drawables {
    pub by_role: [Option<Arc<Drawable>>; 2],
    /// That of the drawable that was drawn to last.
    seen_generation: u32,
}

impl Drawables {
    pub fn get(&self, role: Role) -> Option<&Arc<Drawable>> {
        self.by_role[role as usize].as_ref()
    }

    /// The drawable that has a role, unless a framebuffer object stands in for it.
    #[inline]
    pub fn window(&self, state: &State, role: Role) -> Option<&Arc<Drawable>> {
        self.get(role)
            .filter(|_| state.framebuffers.object(role).is_none())
    }

    /// Whether the window that is drawn to has had other images since [`Self::take_changed`].
    #[inline]
    pub fn has_changed(&self, state: &State) -> bool {
        self.window(state, Role::Draw)
            .is_some_and(|window| window.generation() != self.seen_generation)
    }

    #[inline]
    pub fn take_changed(&mut self, state: &State) -> bool {
        let Some(window) = self.window(state, Role::Draw) else {
            return false;
        };
        let generation = window.generation();
        std::mem::replace(&mut self.seen_generation, generation) != generation
    }

    pub fn buffers(&self, stream: &mut Stream, state: &State, role: Role) -> GlResult<Buffers> {
        let buffers = match state.framebuffers.object(role) {
            Some(object) => {
                state.check_attachment_sizes(object)?;
                // An attached texture may have yet to move to the device.
                object_buffers(stream.encoder()?, object, role)
            }
            None => {
                let window = self.get(role).ok_or(UNDEFINED)?;
                if role == Role::Draw && window.lags_in_scale() {
                    window.follow_scale(stream.encoder()?)?;
                }
                window.buffers(state.framebuffers.window_selection.colors(role), role)
            }
        }?;
        Ok(Buffers {
            encodes_srgb: state.encodes_srgb(),
            ..buffers
        })
    }

    /// What pixels are read or copied from. Only a window's samples are resolved on the way.
    pub fn read_source(&self, stream: &mut Stream, state: &State) -> GlResult<Buffers> {
        let source = self.buffers(stream, state, Role::Read)?;
        let is_readable = source.samples == 1 || self.window(state, Role::Read).is_some();
        require(
            is_readable,
            GlError::operation("the read framebuffer is multisampled"),
        )?;
        Ok(source)
    }
}
