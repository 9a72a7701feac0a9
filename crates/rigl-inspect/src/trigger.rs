//! Captures that a person asks for while the program runs.

use std::{path::PathBuf, time::SystemTime};

use rigl_render::CaptureRefused;

use crate::{folder::Folder, notices::tell};

/// A file in the dump's folder that asks for a capture whenever it is touched. That works where
/// rigl cannot see the keyboard. The file is the user's, so it stays.
pub(crate) struct Trigger {
    path: PathBuf,
    modified: Option<SystemTime>,
}

impl Trigger {
    pub fn new(folder: &Folder) -> Self {
        let mut trigger = Self {
            path: folder.path().join("capture-now"),
            modified: None,
        };
        // One that an earlier run has left asks for nothing.
        trigger.was_touched();
        trigger
    }

    /// Since the last call.
    pub fn was_touched(&mut self) -> bool {
        let modified = self.path.metadata().and_then(|it| it.modified()).ok();
        std::mem::replace(&mut self.modified, modified) != modified && modified.is_some()
    }
}

/// Answers the person, whatever the log's level is.
pub fn announce_capture(outcome: Result<u64, CaptureRefused>) {
    match outcome {
        Ok(frame) => tell(format_args!("capturing frame {frame}")),
        Err(refusal) => tell(format_args!("no frame is captured: {refusal}")),
    }
}
