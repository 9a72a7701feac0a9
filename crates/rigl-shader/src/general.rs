//! General shaders. One serves a whole family of keys, and reads what differs between them from
//! uniforms, as `shaders/general.wgsl` decodes it.

use std::sync::Arc;

use glam::UVec4;
use rigl_hal::Compare;

use crate::{
    Argument, Attribute, Attributes, Coloring, Combiner, FogCoordinate, FragmentKey, Light,
    Lighting, MaterialProperty, Operand, Source, TexCoord, TextureEnv, TextureUnit, Transform,
    VendorStages, VertexKey,
    uniforms::{FragmentModes, VertexModes},
};

/// With more, the inputs that a general shader adds could pass Vulkan's least limits.
const MAX_UNITS: usize = 4;
const MAX_OUTPUTS: usize = MAX_UNITS + 6;

fn bits(flags: impl IntoIterator<Item = bool>) -> u32 {
    flags
        .into_iter()
        .enumerate()
        .map(|(bit, on)| u32::from(on) << bit)
        .sum()
}

impl VertexKey {
    /// For a key whose material is matt, one that gives it the same colours.
    pub fn with_highlights(&self) -> Option<Self> {
        let matt = self.lighting.filter(|lighting| !lighting.specular)?;
        Some(Self {
            lighting: Some(Lighting {
                specular: true,
                ..matt
            }),
            ..self.clone()
        })
    }

    /// The key of the general shader that can stand in for this one's, if there is one.
    pub fn generalized(&self) -> Option<Self> {
        // Every field is named, so that a new one does not compile until it has a place here.
        let Self {
            // The family has these in common.
            transform,
            records_per_vertex,
            clip_planes,
            points,
            outputs,
            unclamped_colors,
            // These follow uniforms, as `modes` encodes them.
            normalize: _,
            lighting: _,
            tex_coords: _,
            fog_coordinate: _,
            general: _,
            // No general shader has these.
            ref user,
            probe,
            emulated,
            view,
        } = *self;
        let is_plain = user.is_none()
            && !probe
            && emulated.is_none()
            && view.is_none()
            && transform != Transform::None;
        (is_plain && outputs.len() <= MAX_OUTPUTS).then(|| Self {
            general: true,
            transform,
            records_per_vertex,
            clip_planes,
            points,
            outputs,
            unclamped_colors,
            normalize: false,
            lighting: None,
            tex_coords: Default::default(),
            fog_coordinate: FogCoordinate::default(),
            user: None,
            probe: false,
            emulated: None,
            view: None,
        })
    }

    pub fn modes(&self) -> VertexModes {
        let Self {
            normalize,
            lighting,
            tex_coords,
            fog_coordinate,
            // `generalized` keeps or rules out the rest.
            transform: _,
            records_per_vertex: _,
            clip_planes: _,
            points: _,
            outputs: _,
            unclamped_colors: _,
            general: _,
            user: _,
            probe: _,
            emulated: _,
            view: _,
        } = *self;
        let Lighting {
            lights,
            local_viewer,
            specular,
            separate_specular,
            color_material,
        } = lighting.unwrap_or_default();
        let kinds = lights.map(|light| light.map(|Light { positional, spot }| (positional, spot)));
        let follows = |property| match property {
            None => 0,
            Some(MaterialProperty::Emission) => 0b0001,
            Some(MaterialProperty::Ambient) => 0b0010,
            Some(MaterialProperty::Diffuse) => 0b0100,
            Some(MaterialProperty::AmbientAndDiffuse) => 0b0110,
            Some(MaterialProperty::Specular) => 0b1000,
        };
        VertexModes {
            lighting: lighting.is_some().into(),
            lights: bits(kinds.map(|kind| kind.is_some())),
            positional_lights: bits(kinds.map(|kind| matches!(kind, Some((true, _))))),
            spot_lights: bits(kinds.map(|kind| matches!(kind, Some((_, true))))),
            specular_lights: bits(kinds.map(|kind| kind.is_some() && specular)),
            local_viewer: local_viewer.into(),
            separate_specular: separate_specular.into(),
            normalize: normalize.into(),
            follows_color: color_material.map(follows),
            texture_matrices: bits(tex_coords.map(|unit| unit.transform)),
            fog_coordinate: fog_coordinate as u32,
            generation: tex_coords.map(
                |TexCoord {
                     generate,
                     transform: _,
                 }| {
                    generate
                        .map(|mode| mode.map_or(0, |it| it as u32 + 1))
                        .into()
                },
            ),
        }
    }

    /// The attributes that a general shader may read although they have no effect.
    pub fn idle_attributes(&self, fragment: &FragmentKey) -> Attributes {
        let is_user = fragment.user.is_some() || fragment.has_combiners();
        let ignores_color = self
            .lighting
            .is_some_and(|it| it.color_material == [None; 2]);
        let sums_colors = self.lighting.is_none() && (is_user || fragment.color_sum);
        let fogs =
            self.fog_coordinate == FogCoordinate::Attribute && (is_user || fragment.fog.is_some());
        let generated = (self.tex_coords.iter().enumerate())
            .map(|(unit, coord)| (Attribute::tex_coord(unit), !coord.generate.contains(&None)));
        let others = [
            (Attribute::NORMAL, !self.reads_normal()),
            (Attribute::COLOR, ignores_color),
            (Attribute::SECONDARY_COLOR, !sums_colors),
            (Attribute::FOG_COORD, !fogs),
        ];
        generated
            .chain(others)
            .filter_map(|(attribute, idle)| idle.then_some(attribute))
            .collect()
    }
}

impl FragmentKey {
    fn coloring(&self) -> Option<&Coloring> {
        match self.vendor.as_deref()? {
            VendorStages::Units { coloring, .. } => Some(coloring),
            VendorStages::AtiShader(_) => None,
        }
    }

    fn has_combiners(&self) -> bool {
        matches!(self.coloring(), Some(Coloring::Combiners(_)))
    }

    /// The key of the general shader that can stand in for this one's, if there is one.
    pub fn generalized(&self) -> Option<Self> {
        let is_alone = |unit: &TextureUnit| unit.env.is_some_and(|it| it.is_alone());
        let Self {
            // The family has these in common, and how each unit samples.
            units,
            ref vendor,
            flat,
            two_sided,
            polygon_stipple,
            hide_edges,
            smooth_points,
            clip_distances,
            sprite_coords,
            targets,
            logic_op,
            range,
            // These follow uniforms, as do the units' environments.
            color_sum: _,
            fog: _,
            alpha_test: _,
            general: _,
            // No general shader has these.
            ref user,
            pixels,
            emulated,
        } = *self;
        let is_plain = user.is_none()
            && pixels.is_none()
            && emulated.is_none()
            && units.iter().flatten().count() <= MAX_UNITS
            && (vendor.is_some() || units.iter().flatten().all(is_alone));
        let vendor = match vendor {
            Some(stages) => Some(Arc::new(stages.generalized()?)),
            None => None,
        };
        let without_environment = |TextureUnit { sampling, env: _ }| TextureUnit {
            sampling,
            env: None,
        };
        is_plain.then(|| Self {
            general: true,
            units: units.map(|unit| unit.map(without_environment)),
            vendor,
            flat,
            two_sided,
            polygon_stipple,
            hide_edges,
            smooth_points,
            clip_distances,
            sprite_coords,
            targets,
            logic_op,
            range,
            color_sum: false,
            fog: None,
            alpha_test: None,
            user: None,
            pixels: None,
            emulated: None,
        })
    }

    pub fn modes(&self) -> FragmentModes {
        let Self {
            units,
            vendor: _,
            color_sum,
            fog,
            alpha_test,
            // `generalized` keeps or rules out the rest.
            flat: _,
            two_sided: _,
            polygon_stipple: _,
            hide_edges: _,
            smooth_points: _,
            clip_distances: _,
            sprite_coords: _,
            targets: _,
            logic_op: _,
            range: _,
            general: _,
            user: _,
            pixels: _,
            emulated: _,
        } = *self;
        let environment = |env: Option<TextureEnv>| match env {
            Some(TextureEnv { rgb, alpha }) => [rgb, alpha].map(encode),
            None => [UVec4::ZERO; 2],
        };
        let (combiners, final_combiner) = match self.coloring() {
            Some(Coloring::Combiners(program)) => program.modes(),
            Some(Coloring::Environments { units, .. }) => {
                (units.map(environment), [UVec4::ZERO; 2])
            }
            None => (
                units.map(|unit| environment(unit.and_then(|it| it.env))),
                [UVec4::ZERO; 2],
            ),
        };
        FragmentModes {
            color_sum: color_sum.into(),
            fog: fog.map_or(0, |mode| mode as u32 + 1),
            alpha_test: alpha_test.unwrap_or(Compare::Always) as u32,
            unused: 0,
            combiners,
            final_combiner,
        }
    }
}

fn encode(
    Combiner {
        function,
        arguments,
        scale,
        multiplies_pairs,
    }: Combiner,
) -> UVec4 {
    let [a, b, c, d] = arguments.map(|Argument { source, operand }| {
        let source = match source {
            Source::Texture | Source::Unit(_) => 0,
            Source::Constant => 1,
            Source::PrimaryColor => 2,
            Source::Previous => 3,
            Source::Zero => 4,
            Source::One => return 16 + (operand as u32 ^ Operand::OneMinusColor as u32),
        };
        4 * source + operand as u32
    });
    let after_modulation = function.after_modulation();
    UVec4::new(
        a | u32::from(multiplies_pairs) << 8,
        b | u32::from(after_modulation.is_some()) << 8,
        c | d << 8,
        8 * u32::from(scale) + after_modulation.unwrap_or(function) as u32,
    )
}
