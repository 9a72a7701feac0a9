//! One entry of a display list.

use std::sync::Arc;

use glam::{Vec3, Vec4};
use rigl_shader::{Attribute, TextureTarget};
use rigl_state::{error::GlError, vertex::Mode};

use super::Mesh;
use crate::command::Command;

/// A [`Command`] is as large as a matrix, and programs put millions into one list. So the commands
/// that come in such numbers have small forms of their own, and the rest are boxed.
#[derive(Clone, Debug)]
pub enum Step {
    Vertex([f32; 4]),
    Attribute(Attribute, [f32; 4]),
    Begin(Mode),
    End,
    PushMatrix,
    PopMatrix,
    Translate(Vec3),
    Scale(Vec3),
    BindTexture(TextureTarget, u32),
    LoadName(u32),
    CallList(u32),
    Other(Box<Command>),
    /// A command whose arguments were bad. It raises its error when the list runs.
    Fail {
        error: Box<GlError>,
        inside_begin_end: bool,
    },
    /// These two enclose the vertices of a draw from arrays. They are Begin and End, but leave the
    /// current values as they were, as the draw does outside a list.
    BeginArrays(Mode),
    EndArrays,
    Mesh(Arc<Mesh>),
}

const _: () = assert!(size_of::<Step>() <= 24);

impl From<Command> for Step {
    fn from(command: Command) -> Self {
        match command {
            Command::Vertex { position } => Self::Vertex(position.into()),
            Command::Attribute { attribute, value } => Self::Attribute(attribute, value.into()),
            Command::Begin { mode } => Self::Begin(mode),
            Command::End {} => Self::End,
            Command::PushMatrix {} => Self::PushMatrix,
            Command::PopMatrix {} => Self::PopMatrix,
            Command::Translate { offset } => Self::Translate(offset),
            Command::Scale { factors } => Self::Scale(factors),
            Command::BindTexture { target, name } => Self::BindTexture(target, name),
            Command::LoadName { name } => Self::LoadName(name),
            Command::CallList { name } => Self::CallList(name),
            other => Self::Other(Box::new(other)),
        }
    }
}

impl Step {
    /// Visits the command, if the step is one.
    #[inline(always)]
    pub fn with_command<T>(&self, visit: impl FnOnce(&Command) -> T) -> Option<T> {
        Some(match *self {
            Self::Vertex(position) => visit(&Command::Vertex {
                position: Vec4::from(position),
            }),
            Self::Attribute(attribute, value) => visit(&Command::Attribute {
                attribute,
                value: Vec4::from(value),
            }),
            Self::Begin(mode) => visit(&Command::Begin { mode }),
            Self::End => visit(&Command::End {}),
            Self::PushMatrix => visit(&Command::PushMatrix {}),
            Self::PopMatrix => visit(&Command::PopMatrix {}),
            Self::Translate(offset) => visit(&Command::Translate { offset }),
            Self::Scale(factors) => visit(&Command::Scale { factors }),
            Self::BindTexture(target, name) => visit(&Command::BindTexture { target, name }),
            Self::LoadName(name) => visit(&Command::LoadName { name }),
            Self::CallList(name) => visit(&Command::CallList { name }),
            Self::Other(ref command) => visit(command),
            Self::Fail { .. } | Self::BeginArrays(_) | Self::EndArrays | Self::Mesh(_) => {
                return None;
            }
        })
    }

    /// The mode, if the step begins a primitive.
    pub fn begins(&self) -> Option<Mode> {
        match *self {
            Self::Begin(mode) | Self::BeginArrays(mode) => Some(mode),
            _ => None,
        }
    }

    pub fn is_end(&self) -> bool {
        matches!(self, Self::End | Self::EndArrays)
    }
}
