//! What can be wrong with the switches.

use std::{io, path::PathBuf};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Device(#[from] rigl_vk::DeviceError),
    #[error(transparent)]
    Settings(#[from] rigl_front::SettingsError),
    #[error("{}:{line}: {message}", path.display())]
    Mistake {
        path: PathBuf,
        line: usize,
        message: String,
    },
    #[error("cannot read {}: {source}", path.display())]
    Unreadable { path: PathBuf, source: io::Error },
}
