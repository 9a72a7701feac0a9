//! Draws from vertex arrays.

use rigl_shader::{Attribute, Attributes};
use rigl_state::{
    api::Api,
    memory::AddressSpace,
    vertex::{Arrays, Elements, Mode, VertexList},
};

use super::{CpuShaders, Drawing, recent_buffers::RecentBuffers};
use crate::{cpu_transform::TransformedDraw, texture::Backlog};

/// A command such as `glDrawElements`, or a mesh of a display list.
#[derive(Clone)]
pub struct ArrayDraw<'a> {
    pub mode: Mode,
    pub arrays: &'a Arrays,
    pub elements: Elements<'a>,
    /// Where the arrays lie that are in no buffer.
    pub memory: &'a AddressSpace,
}

/// Kept for their capacity, so that a steady frame allocates nothing.
#[derive(Default)]
pub struct Scratch {
    pub vertices: VertexList,
    /// Indices from a buffer, as 32-bit numbers.
    pub stored_indices: Vec<u32>,
    /// The indices of a direct draw whose mode the device lacks.
    pub listed_indices: Vec<u32>,
    pub recent_buffers: RecentBuffers,
    pub backlog: Backlog,
    pub cpu_shaders: CpuShaders,
    pub transformed: TransformedDraw,
}

impl Drawing<'_> {
    /// Whether GL draws anything from these arrays.
    #[inline]
    pub fn has_vertices(&self, arrays: &Arrays) -> bool {
        let state = self.state;
        match state.api {
            Api::Gles2 => state.programs.has_program(),
            // The linker may have chosen which attribute is number 0, and a shader may need none.
            _ if self.setup.programs.vertex_interface().is_some() => true,
            Api::Gles1 if self.setup.request.skinning.is_some() && !arrays.has_influences() => {
                state
                    .implementation
                    .warn("the palette is on without weight and index arrays, so nothing is drawn");
                false
            }
            _ => arrays.source(Attribute::POSITION).is_some(),
        }
    }

    /// The arrays without those that a general shader reads to no effect, if any are enabled.
    #[inline]
    pub fn without_idle_arrays(&self, arrays: &Arrays) -> Option<Box<Arrays>> {
        let idle = self.setup.shaders.idle_attributes;
        idle.intersects(arrays.enabled)
            .then(|| disable_arrays(arrays, idle))
    }
}

#[cold]
fn disable_arrays(arrays: &Arrays, attributes: Attributes) -> Box<Arrays> {
    let mut arrays = Box::new(arrays.clone());
    for attribute in attributes.iter() {
        arrays.enabled.set(attribute, false);
    }
    arrays
}
