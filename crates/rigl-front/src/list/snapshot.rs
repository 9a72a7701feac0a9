//! Display lists in a save state. A list is saved as its commands, before any are merged.

use rigl_shader::Attribute;

use super::{DisplayList, Lists, OpenList, Step};
use crate::{
    SnapshotError,
    entry::Command,
    error::GlError,
    gl,
    limits::*,
    snapshot::{Loaded, Node, Persist, Reader, Writer, ensure, fields, record},
};

record! {
    Lists { open, base } except { depth: 0, refused_calls: 0, work: 0, mesh_arrays: None };
    OpenList { name if *name != 0, mode, steps };
}

const MERGED: SnapshotError = SnapshotError::Mismatch("the share group was not made to be saved");

impl Persist for DisplayList {
    fn save(&self, writer: &mut Writer) -> Node {
        if self.source.is_empty() && !self.steps.is_empty() {
            return writer.fail(MERGED);
        }
        fields([
            ("label", self.label.save(writer)),
            ("steps", self.source.save(writer)),
        ])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let (label, steps) = (reader.field(node, "label")?, reader.field(node, "steps")?);
        Ok(Self {
            label,
            ..Self::new(steps, true, &reader.helper.device.settings)
        })
    }
}

impl Persist for Step {
    fn save(&self, writer: &mut Writer) -> Node {
        match self {
            Self::Command(command) => command.save(writer),
            Self::Fail {
                error,
                inside_begin_end,
            } => fields([
                ("is", "error".into()),
                ("code", error.code.into()),
                ("inside_begin_end", (*inside_begin_end).into()),
            ]),
            _ => writer.fail(MERGED),
        }
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        if reader.field::<String>(node, "is")? == "error" {
            let (code, inside_begin_end) = (
                reader.field(node, "code")?,
                reader.field(node, "inside_begin_end")?,
            );
            ensure(
                (gl::INVALID_ENUM..=gl::INVALID_FRAMEBUFFER_OPERATION).contains(&code),
                "code",
            )?;
            let error = GlError {
                code,
                reason: "a command was compiled with bad arguments",
            };
            return Ok(Self::Fail {
                error,
                inside_begin_end,
            });
        }
        let command = Command::load(node, reader)?;
        ensure(could_be_decoded(&command), "a command's arguments").map(|()| Self::Command(command))
    }
}

/// The checks of the entry points that the types of a command's fields do not make.
fn could_be_decoded(command: &Command) -> bool {
    use Command as C;
    let has_own_command = [
        Attribute::POSITION,
        Attribute::generic(0),
        Attribute::WEIGHTS,
        Attribute::MATRIX_INDICES,
    ];
    match command {
        C::ActiveTexture { unit } => *unit < MAX_TEXTURE_IMAGE_UNITS,
        C::Attribute { attribute, .. } => !has_own_command.contains(attribute),
        C::ClipPlane { index, .. } => *index < MAX_CLIP_PLANES,
        C::CopyColorSubTable { start, row, .. } => *start <= i32::MAX as u32 && row.size[1] == 1,
        C::CopyTexImage { name, area, .. } => {
            name.target.texture != rigl_shader::TextureTarget::D3
                && (name.target.texture != rigl_shader::TextureTarget::D1 || area.size[1] == 1)
        }
        C::DrawPixels { pixels } => pixels.size[2] == 1,
        C::EvalCoord { dimension, .. }
        | C::EvalMesh { dimension, .. }
        | C::EvalPoint { dimension, .. } => *dimension < 2,
        C::Light { index, .. } => *index < MAX_LIGHTS,
        C::PixelMap { map, table } => map.allows(table),
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    /// Lists are saved under the names that the tables in `api/` give to methods and arguments.
    /// After a change there, earlier save states still have to be read: see `container.rs`.
    #[test]
    fn the_commands_are_those_of_format_1() {
        let generated = include_str!(concat!(env!("OUT_DIR"), "/commands.rs"));
        let variants = generated
            .lines()
            .skip_while(|line| !line.contains("enum Command"))
            .skip(1);
        let variants: Vec<_> = variants
            .take_while(|&line| line != "}")
            .map(str::trim)
            .collect();
        let expected = include_str!("../../tests/fixtures/list-commands-1.txt");
        assert_eq!(variants, Vec::from_iter(expected.lines()));
    }
}
