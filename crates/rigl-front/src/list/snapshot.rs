//! Display lists in a save state. A list is saved as its commands, before any are merged.

use rigl_state::{
    error::GlError,
    persist::{Loaded, Node, Persist, Reader, Revision, SnapshotError, Writer, ensure, fields},
    record,
    state::is_error_code,
};

use super::{DisplayList, Lists, OpenList, Step};
use crate::command::Command;
record! {
    Lists { open } except { depth: 0, refused_calls: 0, work: 0, mesh_arrays: None, current_before_arrays: Default::default() };
    OpenList { name if *name != 0, mode, steps };
}

const MERGED: SnapshotError = SnapshotError::Mismatch("the share group was not made to be saved");

impl Persist for DisplayList {
    const IS_OBJECT: bool = true;

    fn revision(&self) -> Option<Revision> {
        Some(Revision::new(0, &self.label))
    }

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
        let label = reader.field(node, "label")?;
        let steps = reader.field(node, "steps")?;
        Ok(Self {
            label,
            ..Self::new(steps, true, &reader.implementation.settings)
        })
    }
}

impl Persist for Step {
    fn save(&self, writer: &mut Writer) -> Node {
        match self {
            Self::Fail {
                error,
                inside_begin_end,
            } => fields([
                ("is", "error".into()),
                ("code", error.code.into()),
                ("inside_begin_end", (*inside_begin_end).into()),
            ]),
            Self::BeginArrays(mode) => {
                fields([("is", "begin_arrays".into()), ("mode", mode.save(writer))])
            }
            Self::EndArrays => fields([("is", "end_arrays".into())]),
            _ => {
                let saved = self.with_command(|command| command.save(writer));
                saved.unwrap_or_else(|| writer.fail(MERGED))
            }
        }
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        match reader.field::<String>(node, "is")?.as_str() {
            "begin_arrays" => reader.field(node, "mode").map(Self::BeginArrays),
            "end_arrays" => Ok(Self::EndArrays),
            "error" => {
                let code = reader.field(node, "code")?;
                let inside_begin_end = reader.field(node, "inside_begin_end")?;
                ensure(is_error_code(code), "code")?;
                let error = GlError {
                    code,
                    reason: "a command was compiled with bad arguments",
                };
                Ok(Self::Fail {
                    error: Box::new(error),
                    inside_begin_end,
                })
            }
            _ => {
                let command = Command::load(node, reader)?;
                ensure(command.could_be_decoded(), "a command's arguments").map(|()| command.into())
            }
        }
    }
}
