//! General shaders. One serves a whole family of keys, and reads what differs between them from
//! uniforms, as `shaders/general.wgsl` decodes it.

use bytemuck::Zeroable;
use glam::UVec4;
use rigl_hal::Compare;

use crate::{
    Argument, Attribute, Attributes, CombineFunction, Combiner, FragmentKey, Light, Lighting,
    MaterialProperty, Source, TextureUnit, Transform, VertexKey,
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
        let Self {
            transform,
            records_per_vertex,
            clip_planes,
            points,
            outputs,
            ..
        } = *self;
        let is_plain = self.user.is_none()
            && self.view.is_none()
            && self.stroke.is_none()
            && transform != Transform::None;
        (is_plain && outputs.len() <= MAX_OUTPUTS).then(|| Self {
            general: true,
            transform,
            records_per_vertex,
            clip_planes,
            points,
            outputs,
            ..Self::default()
        })
    }

    pub fn modes(&self) -> VertexModes {
        let lighting = self.lighting.unwrap_or_default();
        let lights = |test: fn(Light) -> bool| bits(lighting.lights.map(|it| it.is_some_and(test)));
        let follows = |property| match property {
            None => 0,
            Some(MaterialProperty::Emission) => 0b0001,
            Some(MaterialProperty::Ambient) => 0b0010,
            Some(MaterialProperty::Diffuse) => 0b0100,
            Some(MaterialProperty::AmbientAndDiffuse) => 0b0110,
            Some(MaterialProperty::Specular) => 0b1000,
        };
        VertexModes {
            lighting: self.lighting.is_some().into(),
            lights: lights(|_| true),
            positional_lights: lights(|light| light.positional),
            spot_lights: lights(|light| light.spot),
            specular_lights: bits(lighting.lights.map(|it| it.is_some() && lighting.specular)),
            local_viewer: lighting.local_viewer.into(),
            separate_specular: lighting.separate_specular.into(),
            normalize: self.normalize.into(),
            follows_color: lighting.color_material.map(follows),
            texture_matrices: bits(self.tex_coords.map(|unit| unit.transform)),
            fog_from_attribute: self.fog_from_attribute.into(),
            generation: self.tex_coords.map(|unit| {
                unit.generate
                    .map(|mode| mode.map_or(0, |it| it as u32 + 1))
                    .into()
            }),
        }
    }

    /// The attributes that a general shader may read although they have no effect.
    pub fn idle_attributes(&self, fragment: &FragmentKey) -> Attributes {
        let is_user = fragment.user.is_some();
        let ignores_color = self
            .lighting
            .is_some_and(|it| it.color_material == [None; 2]);
        let sums_colors = self.lighting.is_none() && (is_user || fragment.color_sum);
        let fogs = self.fog_from_attribute && (is_user || fragment.fog.is_some());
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
    /// The key of the general shader that can stand in for this one's, if there is one.
    pub fn generalized(&self) -> Option<Self> {
        let is_alone =
            |unit: &TextureUnit| unit.env.is_some_and(|it| it.crossbar_units().count() == 0);
        let is_plain = self.user.is_none()
            && self.pixels.is_none()
            && self.stroke.is_none()
            && self.units.iter().flatten().count() <= MAX_UNITS
            && self.units.iter().flatten().all(is_alone);
        is_plain.then(|| Self {
            general: true,
            units: self
                .units
                .map(|unit| unit.map(|unit| TextureUnit { env: None, ..unit })),
            color_sum: false,
            fog: None,
            alpha_test: None,
            ..self.clone()
        })
    }

    pub fn modes(&self) -> FragmentModes {
        let mut modes = FragmentModes {
            color_sum: self.color_sum.into(),
            fog: self.fog.map_or(0, |mode| mode as u32 + 1),
            alpha_test: self.alpha_test.unwrap_or(Compare::Always) as u32,
            ..FragmentModes::zeroed()
        };
        for (unit, combiners) in self.units.iter().zip(&mut modes.combiners) {
            if let Some(env) = unit.and_then(|unit| unit.env) {
                let sets_alpha = env.rgb.function == CombineFunction::Dot3Rgba;
                *combiners = [env.rgb, if sets_alpha { env.rgb } else { env.alpha }].map(encode);
            }
        }
        modes
    }
}

fn encode(combiner: Combiner) -> UVec4 {
    let [a, b, c] = combiner.arguments.map(|Argument { source, operand }| {
        let source = match source {
            Source::Texture | Source::Unit(_) => 0,
            Source::Constant => 1,
            Source::PrimaryColor => 2,
            Source::Previous => 3,
        };
        4 * source + operand as u32
    });
    UVec4::new(
        a,
        b,
        c,
        8 * u32::from(combiner.scale) + combiner.function as u32,
    )
}
