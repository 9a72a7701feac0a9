//! The textures of a captured draw, in GL's words, and their texels as one picture.

use rigl_render::CapturedTexture;
use rigl_shader::TextureTarget;
use rigl_state::{
    decode::GlEnum,
    gl,
    pixel::Pixels,
    texture::{CompareMode, Definition, Parameters, SrgbDecode, WrapMode, dimensions, faces},
};

use super::names::{FORMATS, SAMPLING, list, name, name_in};
use crate::{Picture, frame::Texture, manifest};

pub fn describe_texture(
    CapturedTexture {
        unit,
        texture,
        parameters,
        ..
    }: &CapturedTexture,
) -> Texture {
    let label = String::from_utf8_lossy(&texture.label.lock()).into_owned();
    let (target, definition) = (texture.target, texture.definition());
    let shape = definition.shape(definition.base_level(), 0);
    let levels = definition
        .complete_levels_for(target, parameters)
        .map(|(_, count)| count);
    Texture {
        unit: *unit,
        name: texture.name,
        label,
        target: name(target),
        format: shape.map(|shape| format_name(shape.format.name)),
        size: shape.map_or([0; 3], |it| {
            let [width, height, depth] = it.size;
            [width, height, depth * faces(target)]
        }),
        levels: levels.unwrap_or(0),
        incomplete: levels
            .is_none()
            .then(|| why_incomplete(&definition, target)),
        sampling: sampling_in_words(parameters, target),
        picture: None,
    }
}

fn format_name(format: u32) -> String {
    // GL 1.0 gave the number of components.
    let by_components = [gl::LUMINANCE, gl::LUMINANCE_ALPHA, gl::RGB, gl::RGBA];
    let meant = by_components.get(format.wrapping_sub(1) as usize);
    name_in(FORMATS, meant.copied().unwrap_or(format))
}

/// 3.8.10.
fn why_incomplete(definition: &Definition, target: TextureTarget) -> String {
    let base = definition.base_level();
    match definition.base_shape(target) {
        Some(_) if target == TextureTarget::Rectangle => {
            "its sampler object repeats, or needs mipmaps".into()
        }
        Some(_) => {
            "its minifying filter needs mipmaps, and they are missing or do not match".into()
        }
        None if target == TextureTarget::Cube => {
            format!("its faces at level {base} are missing or do not match")
        }
        None => format!("it has no image at level {base}"),
    }
}

/// The filters and the wrap modes, and whatever else is not as a texture starts.
fn sampling_in_words(parameters: &Parameters, target: TextureTarget) -> manifest::State {
    let mut words = manifest::State::new();
    let mut set = |name: &str, value: String| _ = words.insert(format!("GL_TEXTURE_{name}"), value);
    let mode = |value| name_in(SAMPLING, value);
    set("MIN_FILTER", mode(parameters.min_filter.to_gl()));
    set("MAG_FILTER", mode(parameters.mag_filter.to_gl()));
    let wraps = &parameters.wrap[..dimensions(target)];
    for (axis, wrap) in ["WRAP_S", "WRAP_T", "WRAP_R"].into_iter().zip(wraps) {
        set(axis, mode(wrap.to_gl()));
    }
    let has_border = |wrap| {
        matches!(
            wrap,
            WrapMode::Clamp
                | WrapMode::ClampToBorder
                | WrapMode::MirrorClamp
                | WrapMode::MirrorClampToBorder
        )
    };
    if wraps.iter().copied().any(has_border) {
        set("BORDER_COLOR", list(parameters.border.to_array()));
    }
    if parameters.compare_mode == CompareMode::Shadow {
        set("COMPARE_FUNC", name(parameters.compare));
    }
    if parameters.srgb_decode == SrgbDecode::Skip {
        set("SRGB_DECODE_EXT", "GL_SKIP_DECODE_EXT".into());
    }
    if parameters.swizzle != Parameters::new(target).swizzle {
        set(
            "SWIZZLE_RGBA_EXT",
            parameters
                .swizzle
                .map(|it| format!("GL_{it:?}").to_uppercase())
                .join(", "),
        );
    }
    let numbers = |it: &Parameters| {
        [
            ("BASE_LEVEL", it.base_level as f32),
            ("MAX_LEVEL", it.max_level as f32),
            ("MIN_LOD", it.min_lod),
            ("MAX_LOD", it.max_lod),
            ("LOD_BIAS", it.lod_bias),
            ("MAX_ANISOTROPY_EXT", it.anisotropy),
        ]
    };
    let initial = numbers(&Parameters::new(target));
    for (name, value) in numbers(parameters)
        .into_iter()
        .filter(|it| !initial.contains(it))
    {
        set(name, value.to_string());
    }
    words
}

/// Lays the faces or slices out in a grid that is about square. Each has its row 0 at the top.
pub fn texels_in_a_grid(faces: &[Pixels]) -> Option<Picture> {
    let [width, height, depth] = faces.first()?.size;
    let count = depth * faces.len() as u32;
    let columns = (1..count).find(|it| it * it >= count).unwrap_or(count);
    let mut grid = Picture::blank([width * columns, height * count.div_ceil(columns)]);
    let rows = faces
        .iter()
        .flat_map(|face| face.bytes.as_chunks().0.chunks(width as usize));
    for (index, row) in (0..).zip(rows) {
        let (layer, y) = (index / height, index % height);
        let start = (layer / columns * height + y) * grid.size[0] + layer % columns * width;
        grid.pixels[start as usize..][..row.len()].copy_from_slice(row);
    }
    Some(grid)
}
