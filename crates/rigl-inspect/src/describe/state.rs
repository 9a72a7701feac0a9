//! A shader key in GL's own words. What is off, or has no effect on the shader, is left out.

use std::fmt::Debug;

use rigl_hal::Compare;
use rigl_shader::{
    Argument, BaseFormat, BoneSource, Combiner, CoordClamp, EnvMode, FragmentKey, FragmentRange,
    Lighting, Operand, PixelSource, PointShape, Points, Sampling, ShadowResult, SkinnedNormals,
    Skinning, Source, Spread, TexCoord, TextureEnv, TextureTarget, Transform, UserShader,
    VertexKey,
};

use crate::manifest::State;

#[derive(Default)]
pub(super) struct Words {
    pub state: State,
    traits: Vec<String>,
}

/// `AddSigned` becomes `GL_ADD_SIGNED`.
pub(super) fn token(variant: impl Debug) -> String {
    let word = |letter: char| {
        letter
            .is_uppercase()
            .then_some('_')
            .into_iter()
            .chain([letter])
    };
    format!(
        "GL{}",
        format!("{variant:?}")
            .chars()
            .flat_map(word)
            .collect::<String>()
    )
    .to_uppercase()
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn bits(mask: u8) -> impl Iterator<Item = u8> {
    (0..8).filter(move |bit| mask >> bit & 1 != 0)
}

pub(super) fn of_vertex(key: &VertexKey) -> Words {
    let mut words = Words::default();
    key.user.iter().for_each(|user| words.user(user));
    match key.skinning() {
        Some(skinning) => words.skinning(skinning, key.reads_normal()),
        None if key.transform == Transform::None && key.user.is_none() => {
            words.note(
                "rigl: vertices",
                "corners of a pixel rectangle",
                "pixel rectangle",
            );
        }
        None => {}
    }
    key.lighting
        .iter()
        .for_each(|lighting| words.lighting(lighting));
    words.switch("GL_NORMALIZE", key.normalize, "normalize");
    key.tex_coords
        .iter()
        .enumerate()
        .for_each(|(unit, coord)| words.tex_coord(unit, coord));
    if let Some([name, value, summary]) = key.fog_coordinate.description()
        && key.transform != Transform::None
    {
        words.note(name, value, summary);
    }
    for plane in bits(key.clip_planes) {
        words.switch(format!("GL_CLIP_PLANE{plane}"), true, "clip planes");
    }
    key.points.iter().for_each(|points| words.points(points));
    let outputs: Vec<_> = key.outputs.iter().map(|varying| varying.name()).collect();
    if !outputs.is_empty() {
        words.set("rigl: outputs", outputs.join(", "));
    }
    let sets = outputs
        .iter()
        .filter(|name| name.starts_with("tex_coord"))
        .count();
    words
        .traits
        .extend((sets > 0).then(|| counted(sets, "tex coord")));
    if let Some(view) = key.view {
        words.note("rigl: view", format!("{view:?}").to_lowercase(), "view");
    }
    if key.records_per_vertex {
        words.note(
            "rigl: merged draws",
            "each vertex names its matrix and material",
            "merged",
        );
    }
    if key.unclamped_colors {
        words.note("GL_CLAMP_VERTEX_COLOR_ARB", "GL_FALSE", "unclamped");
    }
    if key.probe {
        words.note(
            "rigl: results",
            "read back, for feedback or the raster position",
            "feedback",
        );
    }
    let known = "user transform records_per_vertex normalize lighting tex_coords \
                 fog_coordinate clip_planes points outputs probe view unclamped_colors";
    words.other_fields(
        &VertexKey {
            user: None,
            ..key.clone()
        },
        known,
    );
    words
}

pub(super) fn of_fragment(key: &FragmentKey) -> Words {
    let mut words = Words::default();
    key.user.iter().for_each(|user| words.user(user));
    if let Some(source) = key.pixels {
        let format = match source {
            PixelSource::Color | PixelSource::Power => "GL_RGBA",
            PixelSource::WeightedSum => "GL_ACCUM",
            PixelSource::Bitmap => "GL_BITMAP",
            PixelSource::Depth => "GL_DEPTH_COMPONENT",
            PixelSource::StencilBit => "GL_STENCIL_INDEX",
        };
        words.note("rigl: pixel rectangle", format, "pixel rectangle");
    }
    for (index, unit) in key.units.iter().enumerate() {
        let Some(unit) = unit else { continue };
        let name = format!("GL_TEXTURE{index}");
        words.sampling(&name, &unit.sampling);
        match &unit.env {
            Some(env) => words.environment(&name, env),
            None if key.vendor.is_some() => {}
            None => words.set(
                format!("{name} GL_TEXTURE_ENV_MODE"),
                "none: it names a disabled unit",
            ),
        }
    }
    key.vendor
        .iter()
        .for_each(|stages| words.vendor_stages(stages));
    if key.flat {
        words.note("GL_SHADE_MODEL", "GL_FLAT", "flat");
    }
    words.switch("GL_LIGHT_MODEL_TWO_SIDE", key.two_sided, "two-sided");
    words.switch("GL_COLOR_SUM", key.color_sum, "colour sum");
    if let Some(mode) = key.fog {
        words.switch("GL_FOG", true, &format!("{mode:?} fog").to_lowercase());
        words.set("GL_FOG_MODE", token(mode));
    }
    if let Some(compare) = key.alpha_test {
        words.switch("GL_ALPHA_TEST", true, "alpha test");
        words.set("GL_ALPHA_TEST_FUNC", comparison(compare));
    }
    words.switch("GL_POLYGON_STIPPLE", key.polygon_stipple, "stipple");
    match key.range {
        FragmentRange::Fixed => {}
        FragmentRange::ClampedToFixed | FragmentRange::Clamped => {
            words.note("GL_CLAMP_FRAGMENT_COLOR_ARB", "GL_TRUE", "clamped")
        }
        FragmentRange::Unclamped => {
            words.note("GL_CLAMP_FRAGMENT_COLOR_ARB", "GL_FALSE", "unclamped")
        }
    }
    if key.hide_edges {
        words.note("GL_POLYGON_MODE", "GL_LINE or GL_POINT", "unfilled");
    }
    if key.clip_distances > 0 {
        let planes = counted(key.clip_distances.into(), "plane");
        words.note("rigl: clipping by fragment", planes, "clipped");
    }
    words.switch("GL_POINT_SMOOTH", key.smooth_points, "smooth points");
    for unit in bits(key.sprite_coords) {
        words.switch(
            format!("GL_TEXTURE{unit} GL_COORD_REPLACE"),
            true,
            "sprites",
        );
    }
    if key.targets != 1 {
        let buffers: Vec<_> = bits(key.targets)
            .map(|i| format!("GL_DRAW_BUFFER{i}"))
            .collect();
        let list = if buffers.is_empty() {
            "GL_NONE".into()
        } else {
            buffers.join(", ")
        };
        words.note(
            "rigl: colour targets",
            list,
            &counted(buffers.len(), "target"),
        );
    }
    let known = "user pixels units vendor flat two_sided color_sum fog range alpha_test polygon_stipple \
                 hide_edges smooth_points clip_distances sprite_coords targets";
    words.other_fields(
        &FragmentKey {
            user: None,
            ..key.clone()
        },
        known,
    );
    words
}

fn comparison(compare: Compare) -> String {
    match compare {
        Compare::LessEqual => "GL_LEQUAL".into(),
        Compare::GreaterEqual => "GL_GEQUAL".into(),
        Compare::NotEqual => "GL_NOTEQUAL".into(),
        _ => token(compare),
    }
}

impl Words {
    pub fn summary(&self) -> String {
        if self.traits.is_empty() {
            "plain".into()
        } else {
            self.traits.join(", ")
        }
    }

    pub fn set(&mut self, name: impl Into<String>, value: impl Into<String>) {
        self.state.insert(name.into(), value.into());
    }

    /// Sets what the summary mentions too.
    pub fn note(&mut self, name: impl Into<String>, value: impl Into<String>, summary: &str) {
        self.set(name, value);
        if self.traits.iter().all(|known| known != summary) {
            self.traits.push(summary.into());
        }
    }

    pub fn switch(&mut self, name: impl Into<String>, is_on: bool, summary: &str) {
        if is_on {
            self.note(name, "GL_TRUE", summary);
        }
    }

    fn user(&mut self, user: &UserShader) {
        let stage = user.stage.kind.name().to_uppercase();
        match user.stage.is_assembly() {
            true if user.stage.is_nv_program() => {
                self.switch("GL_VERTEX_PROGRAM_NV", true, "NV assembly")
            }
            true => self.switch(format!("GL_{stage}_PROGRAM_ARB"), true, "assembly"),
            false => self.note(format!("GL_{stage}_SHADER"), "the program's GLSL", "GLSL"),
        }
        for (index, sampling) in user.samplers.iter().enumerate() {
            self.sampling(&format!("sampler {index}"), sampling);
        }
    }

    fn skinning(&mut self, skinning: Skinning, reads_normal: bool) {
        let (name, kind) = match skinning.bones {
            BoneSource::Palette => ("GL_MATRIX_PALETTE_ARB", "palette"),
            BoneSource::Modelviews => ("GL_VERTEX_BLEND_ARB", "vertex blend"),
            BoneSource::Weighting => ("GL_VERTEX_WEIGHTING_EXT", "vertex weighting"),
        };
        self.switch(name, true, &format!("{kind} ×{}", skinning.units));
        self.set("GL_ACTIVE_VERTEX_UNITS_ARB", skinning.units.to_string());
        if skinning.projective {
            self.note(
                "rigl: bones",
                "some bottom row is not 0, 0, 0, 1",
                "projective",
            );
        }
        if skinning.paired_loads {
            self.set("rigl: bone loads", "two floats at a time");
        }
        let normals = match skinning.normals {
            _ if !reads_normal => return,
            SkinnedNormals::Rigid => "by the blended bone, as all bones are rigid",
            SkinnedNormals::Blended => "by the blend of inverse transposes",
            SkinnedNormals::Exact { rescale } => {
                self.switch("GL_RESCALE_NORMAL", rescale, "rescale");
                "by the inverse transpose of the blended bone"
            }
        };
        self.set("rigl: normals", normals);
    }

    fn lighting(&mut self, lighting: &Lighting) {
        self.switch(
            "GL_LIGHTING",
            true,
            &counted(lighting.lights.iter().flatten().count(), "light"),
        );
        for (index, light) in lighting.lights.iter().enumerate() {
            let kind = match light.map(|light| (light.positional, light.spot)) {
                Some((false, false)) => "directional",
                Some((true, false)) => "positional",
                Some((false, true)) => "directional spot",
                Some((true, true)) => "spot",
                None => continue,
            };
            self.set(format!("GL_LIGHT{index}"), kind);
        }
        if lighting.specular {
            self.note("GL_SPECULAR of the material", "not black", "specular");
        }
        self.switch(
            "GL_LIGHT_MODEL_LOCAL_VIEWER",
            lighting.local_viewer,
            "local viewer",
        );
        if lighting.separate_specular {
            self.set("GL_LIGHT_MODEL_COLOR_CONTROL", "GL_SEPARATE_SPECULAR_COLOR");
        }
        for (face, property) in ["GL_FRONT", "GL_BACK"].iter().zip(lighting.color_material) {
            if let Some(property) = property {
                self.note(
                    format!("GL_COLOR_MATERIAL {face}"),
                    token(property),
                    "colour material",
                );
            }
        }
    }

    fn tex_coord(&mut self, unit: usize, coord: &TexCoord) {
        for (axis, mode) in "STRQ".chars().zip(coord.generate) {
            if let Some(mode) = mode {
                self.note(
                    format!("GL_TEXTURE{unit} GL_TEXTURE_GEN_{axis}"),
                    token(mode),
                    "texgen",
                );
            }
        }
        if coord.transform {
            let name = format!("GL_TEXTURE{unit} GL_TEXTURE_MATRIX");
            self.note(name, "not the identity", "texture matrix");
        }
    }

    fn points(&mut self, points: &Points) {
        match points.shape {
            PointShape::Aliased => self.note("rigl: points", "aliased", "points"),
            PointShape::Sprite => self.switch("GL_POINT_SPRITE", true, "points"),
            PointShape::Smooth => self.switch("GL_POINT_SMOOTH", true, "points"),
        }
        if points.attenuated {
            self.set("GL_POINT_DISTANCE_ATTENUATION", "not 1, 0, 0");
        }
        if points.size_per_vertex {
            self.set("GL_POINT_SIZE", "from each vertex");
        }
    }

    fn sampling(&mut self, owner: &str, sampling: &Sampling) {
        let target = match sampling.target {
            TextureTarget::D1 => "GL_TEXTURE_1D",
            TextureTarget::D2 => "GL_TEXTURE_2D",
            TextureTarget::Rectangle => "GL_TEXTURE_RECTANGLE",
            TextureTarget::D3 => "GL_TEXTURE_3D",
            TextureTarget::Cube => "GL_TEXTURE_CUBE_MAP",
        };
        self.set(owner, target);
        if let Some(shadow @ ShadowResult { channels, .. }) = sampling.shadow {
            if let Some(value) = shadow.fail_value() {
                self.set(
                    format!("{owner} GL_TEXTURE_COMPARE_FAIL_VALUE_ARB"),
                    format!("{value:.3}"),
                );
            }
            let name = format!("{owner} GL_TEXTURE_COMPARE_MODE");
            self.note(name, "GL_COMPARE_R_TO_TEXTURE", "shadow");
            let (name, value) = match channels {
                [Spread::Result, Spread::Result, Spread::Result, Spread::One] => {
                    ("DEPTH_TEXTURE_MODE", "GL_LUMINANCE".into())
                }
                [
                    Spread::Result,
                    Spread::Result,
                    Spread::Result,
                    Spread::Result,
                ] => ("DEPTH_TEXTURE_MODE", "GL_INTENSITY".into()),
                [Spread::Zero, Spread::Zero, Spread::Zero, Spread::Result] => {
                    ("DEPTH_TEXTURE_MODE", "GL_ALPHA".into())
                }
                _ => (
                    "TEXTURE_SWIZZLE_RGBA_EXT",
                    channels
                        .map(|it| match it {
                            Spread::Result => "GL_RED",
                            Spread::Zero => "GL_ZERO",
                            Spread::One => "GL_ONE",
                        })
                        .join(", "),
                ),
            };
            self.set(format!("{owner} GL_{name}"), value);
        }
        for (axis, clamp) in "STR".chars().zip(sampling.clamp) {
            let mode = match clamp {
                CoordClamp::None => continue,
                CoordClamp::Unit => "GL_CLAMP",
                CoordClamp::Signed => "GL_MIRROR_CLAMP_TO_EDGE_EXT",
                CoordClamp::Folded => "GL_MIRROR_CLAMP_TO_BORDER_EXT",
                CoordClamp::FoldedUnit => "GL_MIRROR_CLAMP_EXT",
            };
            self.set(format!("{owner} GL_TEXTURE_WRAP_{axis}"), mode);
        }
    }

    /// A key holds only what a unit computes, so this names the simplest mode that does the same.
    pub fn environment(&mut self, unit: &str, env: &TextureEnv) {
        use BaseFormat::*;
        use EnvMode::*;

        let modes = [Modulate, Replace, Decal, Blend, Add];
        let combine = if env.rgb.multiplies_pairs || env.alpha.multiplies_pairs {
            Combine4
        } else {
            Combine
        };
        let mut pairs = [Rgba, Rgb, Alpha, Intensity]
            .into_iter()
            .flat_map(|it| modes.map(|mode| (mode, it)));
        let (mode, format) = pairs
            .find(|&(mode, format)| TextureEnv::new(mode, env, format) == *env)
            .unwrap_or((combine, Rgba));
        self.set(format!("{unit} GL_TEXTURE_ENV_MODE"), token(mode));
        self.traits.push(format!("{mode:?} texture").to_lowercase());
        if format != Rgba {
            self.set(format!("{unit} base format"), token(format));
        }
        if mode == combine {
            self.set(format!("{unit} GL_COMBINE_RGB"), formula(&env.rgb));
            self.set(format!("{unit} GL_COMBINE_ALPHA"), formula(&env.alpha));
        }
    }

    /// Shows the fields that have no words yet, so that no difference between keys is hidden.
    fn other_fields<Key: Debug + Default>(&mut self, key: &Key, known: &str) {
        let defaults = fields(&Key::default());
        for field in fields(key)
            .into_iter()
            .filter(|field| !defaults.contains(field))
        {
            let Some((name, value)) = field.split_once(": ") else {
                continue;
            };
            if known.split(' ').all(|it| it != name) {
                let name = name.replace('_', " ");
                self.note(format!("rigl: {name}"), value.trim_end_matches(','), &name);
            }
        }
    }
}

/// Each field of a struct, as `name: value,`.
fn fields(value: &impl Debug) -> Vec<String> {
    let mut fields = Vec::<String>::new();
    for line in format!("{value:#?}")
        .lines()
        .filter_map(|line| line.strip_prefix("    "))
    {
        match fields.last_mut() {
            Some(field) if !line.starts_with(char::is_alphabetic) => field.push_str(line.trim()),
            _ => fields.push(line.into()),
        }
    }
    fields
}

/// Such as `2 × GL_MODULATE(GL_TEXTURE, 1 - GL_PREVIOUS.a)`.
fn formula(combiner: &Combiner) -> String {
    let argument = |&Argument { source, operand }: &Argument| {
        let source = match source {
            Source::Unit(unit) => format!("GL_TEXTURE{unit}"),
            _ => token(source),
        };
        match operand {
            Operand::Color => source,
            Operand::OneMinusColor => format!("1 - {source}"),
            Operand::Alpha => format!("{source}.a"),
            Operand::OneMinusAlpha => format!("1 - {source}.a"),
        }
    };
    let mut arguments: Vec<_> = combiner.used_arguments().iter().map(argument).collect();
    if combiner.multiplies_pairs {
        arguments = arguments
            .chunks(2)
            .map(|it| format!("({}) × ({})", it[0], it[1]))
            .collect();
    }
    let scale = if combiner.scale == 1 {
        String::new()
    } else {
        format!("{} × ", combiner.scale)
    };
    format!(
        "{scale}{}({})",
        token(combiner.function),
        arguments.join(", ")
    )
}
