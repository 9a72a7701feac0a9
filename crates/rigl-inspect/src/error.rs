//! Why a dump cannot be written or read.

use std::{io, path::PathBuf};

use crate::manifest::VERSION;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}: {1}")]
    File(PathBuf, io::Error),
    #[error("{0} holds no dump; `rigl run --dump DIR` makes one")]
    NoDump(PathBuf),
    #[error("{0} is not a file of rigl's, so it is left as it is")]
    Foreign(PathBuf),
    #[error("{0} is damaged: {1}")]
    Damaged(PathBuf, String),
    #[error("{0} has format {1}, but this rigl reads only up to {VERSION}; use a later release")]
    TooNew(PathBuf, u32),
    #[error("the dump has no shader `{0}`")]
    NoShader(String),
    #[error("`{0}` is part of the names of {1} shaders; give more of the name")]
    AmbiguousShader(String, usize),
    #[error("pixel {},{} is outside the buffer, which is {}×{}", .0[0], .0[1], .1[0], .1[1])]
    NoPixel([u32; 2], [u32; 2]),
    /// Names a capture, a buffer, a draw or the like.
    #[error("the dump has no {0}")]
    Lacks(String),
    #[error(transparent)]
    Shader(#[from] rigl_shader::ShaderError),
    #[error("cannot encode a picture: {0}")]
    Picture(#[from] png::EncodingError),
}

impl Error {
    pub(crate) fn file(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        |error| Self::File(path.into(), error)
    }
}
