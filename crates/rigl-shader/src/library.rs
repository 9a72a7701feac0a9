//! The WGSL functions of `shaders/`, parsed once.

use std::sync::LazyLock;

use naga::{Function, Handle, Module};

const SOURCE: &str = concat!(
    include_str!("../shaders/state.wgsl"),
    include_str!("../shaders/transform.wgsl"),
    include_str!("../shaders/skinning.wgsl"),
    include_str!("../shaders/color_range.wgsl"),
    include_str!("../shaders/lighting.wgsl"),
    include_str!("../shaders/texgen.wgsl"),
    include_str!("../shaders/sampling.wgsl"),
    include_str!("../shaders/texenv.wgsl"),
    include_str!("../shaders/fog.wgsl"),
    include_str!("../shaders/rasterization.wgsl"),
    include_str!("../shaders/texture_shader.wgsl"),
    include_str!("../shaders/register_combiners.wgsl"),
    include_str!("../shaders/ati_fragment_shader.wgsl"),
    include_str!("../shaders/general.wgsl"),
    include_str!("../shaders/general_combiners.wgsl"),
    include_str!("../shaders/view.wgsl"),
    include_str!("../shaders/fallbacks.wgsl"),
    include_str!("../shaders/parts.wgsl"),
    include_str!("../shaders/control_flow.wgsl"),
);

pub(crate) static LIBRARY: LazyLock<Module> = LazyLock::new(|| {
    let parsed = naga::front::wgsl::parse_str(SOURCE);
    parsed.unwrap_or_else(|error| panic!("shaders/ is malformed: {}", error.emit_to_string(SOURCE)))
});

/// The function of this name, in the library and in any clone of it.
pub(crate) fn function(name: &str) -> Handle<Function> {
    let found = LIBRARY
        .functions
        .iter()
        .find(|(_, function)| function.name.as_deref() == Some(name));
    found
        .unwrap_or_else(|| panic!("shaders/ has no function `{name}`"))
        .0
}

#[cfg(test)]
mod tests {
    use std::mem::offset_of;

    use super::LIBRARY;
    use crate::uniforms::{Fragment, FragmentModes, Light, Scene, TexCoordState, VertexModes};

    fn wgsl_layout(name: &str) -> (Vec<(&str, usize)>, usize) {
        let found = LIBRARY
            .types
            .iter()
            .find(|(_, ty)| ty.name.as_deref() == Some(name));
        let naga::TypeInner::Struct { members, span } = &found.unwrap().1.inner else {
            panic!()
        };
        let offsets = members
            .iter()
            .map(|m| (m.name.as_deref().unwrap(), m.offset as usize));
        (offsets.collect(), *span as usize)
    }

    macro_rules! assert_same_layout {
        ($type:ident: $($field:ident)*) => {
            let offsets = vec![$((stringify!($field), offset_of!($type, $field))),*];
            assert_eq!(wgsl_layout(stringify!($type)), (offsets, size_of::<$type>()));
        };
    }

    #[test]
    fn rust_and_wgsl_agree_on_the_uniform_layouts() {
        assert_same_layout!(Scene: projection ambient point_attenuation point_size point_size_range
            last_bone scale depth_offset clip_planes lights tex_coords modes);
        assert_same_layout!(VertexModes: lighting lights positional_lights spot_lights specular_lights
            local_viewer separate_specular normalize follows_color texture_matrices
            fog_coordinate generation);
        assert_same_layout!(FragmentModes: color_sum fog alpha_test combiners final_combiner);
        assert_same_layout!(Light: ambient diffuse specular position spot_direction spot_cos_cutoff
            attenuation spot_exponent);
        assert_same_layout!(TexCoordState: matrix object_planes eye_planes);
        assert_same_layout!(Fragment: fog_color fog_density fog_end fog_scale alpha_reference
            sprite_t stencil_bit scale line_pattern line_width logic_op env_colors stipple modes);
    }
}
