//! When a generic attribute and a conventional one can stand for each other.
//!
//! ARB_vertex_program allows the two to be the same, and on NVIDIA's cards they are. GLSL and
//! fixed function keep them apart, so only assembly programs get this.

use rigl_shader::Attributes;

use super::State;
use crate::enables::Enables;

impl State {
    #[inline(always)]
    pub fn may_alias_attributes(&self) -> bool {
        self.enabled(Enables::VERTEX_PROGRAM_ARB)
    }

    /// The attributes that the next draw reads, and may take from their aliases.
    pub fn aliasable_attributes(&self) -> Attributes {
        if !self.may_alias_attributes() || self.programs.has_vertex_shader() {
            return Attributes::default();
        }
        let assembly = &self.programs.assembly;
        // Only NV_vertex_program demands it.
        if self.settings().strict && !assembly.has_nv_program() {
            return Attributes::default();
        }
        assembly.bound[0].contents.lock().aliasable_attributes
    }
}
