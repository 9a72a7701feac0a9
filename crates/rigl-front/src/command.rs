//! The commands that display lists can hold, generated from the tables in `api/`.

//U use rigl_shader::Attribute;

use crate::scope::*;

include!(concat!(env!("OUT_DIR"), "/commands.rs"));

impl Command {
    /// Such a command only asks whether an image would fit, so it runs at once and is not recorded.
    pub fn names_proxy(&self) -> bool {
        match self {
            Self::TexImage { image } => image.name.target.is_proxy,
            Self::ColorTable { update } => update.target.is_proxy(),
            Self::Histogram { target, .. } => *target == HistogramTarget::Proxy,
            _ => false,
        }
    }

    /// For a command from a save state: the checks of the entry points that the types of a
    /// command's fields do not make.
    pub fn could_be_decoded(&self) -> bool {
        let has_own_command = [
            Attribute::POSITION,
            Attribute::generic(0),
            Attribute::WEIGHTS,
            Attribute::MATRIX_INDICES,
        ];
        match self {
            Self::ActiveTexture { unit } => *unit < MAX_TEXTURE_IMAGE_UNITS,
            Self::Attribute { attribute, .. } => !has_own_command.contains(attribute),
            Self::ClipPlane { index, .. } => *index < MAX_CLIP_PLANES,
            Self::CopyColorSubTable { start, row, .. } => {
                *start <= i32::MAX as u32 && row.size[1] == 1
            }
            Self::CopyTexImage { name, area, .. } => {
                name.target.texture != TextureTarget::D3
                    && (name.target.texture != TextureTarget::D1 || area.size[1] == 1)
            }
            Self::DrawPixels { pixels } => pixels.size[2] == 1,
            Self::EvalCoord { dimension, .. }
            | Self::EvalMesh { dimension, .. }
            | Self::EvalPoint { dimension, .. } => *dimension < 2,
            Self::Light { index, .. } => *index < MAX_LIGHTS,
            Self::PixelMap { map, table } => map.allows(table),
            _ => true,
        }
    }
}

#[cfg(test)]
mod tests {
    /// Lists are saved under the names that the tables give to commands and their arguments. A
    /// command may be added. To rename or retype one takes an upgrade in rigl-state's
    /// `versions.rs`.
    #[test]
    fn the_commands_of_format_1_are_still_there() {
        let generated = include_str!(concat!(env!("OUT_DIR"), "/commands.rs"));
        let variants: Vec<_> = generated.lines().map(str::trim).collect();
        for released in include_str!("../tests/fixtures/list-commands-1.txt").lines() {
            assert!(
                variants.contains(&released),
                "{released} has gone or changed"
            );
        }
    }
}
