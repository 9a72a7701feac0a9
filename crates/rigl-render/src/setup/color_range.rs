//! Where shaders have to clamp colours (ARB_color_buffer_float).

use rigl_shader::FragmentRange;

use super::{Inputs, TextureKinds};

impl Inputs<'_> {
    #[inline]
    pub(super) fn clamps_vertex_colors(&self) -> bool {
        self.state
            .color_clamping
            .vertex
            .applies(|| self.target.floats != 0)
    }

    /// As if all that the fragment stage reads were in range.
    #[inline]
    pub(super) fn output_range(&self) -> FragmentRange {
        let has_floats = self.target.floats != 0;
        match self.state.color_clamping.fragment.applies(|| has_floats) {
            false => FragmentRange::Unclamped,
            true if has_floats => FragmentRange::Clamped,
            true => FragmentRange::Fixed,
        }
    }

    #[inline]
    pub(super) fn fragment_range(&self, textures: &TextureKinds) -> FragmentRange {
        let reads_more = || textures.units_exceed_range || !self.clamps_vertex_colors();
        match self.output_range() {
            FragmentRange::Fixed if reads_more() && !self.programs.has_fragment_stage() => {
                FragmentRange::ClampedToFixed
            }
            range => range,
        }
    }
}
