//! Save states: a share group and its contexts as bytes. `docs/embedding.md` gives the format.
//!
//! Each area has a `snapshot` module that names its fields and says what must hold of them.
//! A snapshot is untrusted, so those conditions are all that its commands would have checked.
//! Restoring builds new contexts, and puts them in place only when nothing more can fail.

mod codec;
mod container;
mod context;
mod stacks;
mod values;

use std::sync::Arc;

pub(crate) use self::{
    codec::{Loaded, Node, Persist, Reader, Writer, ensure, fields, record, variants},
    values::{is_unit, is_unit_color, persist_as, to_little_endian},
};
use crate::{Context, ShareGroup, error::GlError, gl};

/// Why a state could not be saved or restored. The running contexts are as they were.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SnapshotError {
    /// The bytes do not start as a save state does.
    #[error("this is not a rigl save state")]
    NotASnapshot,
    /// A later release of rigl wrote it.
    #[error("the save state has format {version}, which needs a newer rigl")]
    Newer {
        /// The format's version.
        version: u32,
    },
    /// Its end is missing.
    #[error("the save state is cut short")]
    Truncated,
    /// Its checksum or its length is wrong.
    #[error("the save state has been altered")]
    Altered,
    /// It is whole, but holds a value that GL or this device does not allow.
    #[error("the save state holds what is not allowed, at {0}")]
    Invalid(String),
    /// The contexts are not like those that were saved, or cannot be saved as they are.
    #[error("{0}")]
    Mismatch(&'static str),
    /// The device ran out of memory or was lost.
    #[error("{0}")]
    Device(&'static str),
}

impl From<GlError> for SnapshotError {
    fn from(GlError { code, reason }: GlError) -> Self {
        if code == gl::OUT_OF_MEMORY {
            Self::Device(reason)
        } else {
            Self::Invalid(reason.into())
        }
    }
}

impl From<rigl_hal::GpuError> for SnapshotError {
    fn from(error: rigl_hal::GpuError) -> Self {
        GlError::from(error).into()
    }
}

const NO_CONTEXT: SnapshotError = SnapshotError::Mismatch("a save state needs a context");

/// Saves all contexts of a [saveable](ShareGroup::saveable) group. It waits for the device.
pub fn save_state(contexts: &mut [&mut Context]) -> Result<Vec<u8>, SnapshotError> {
    contexts.iter_mut().try_for_each(|cx| cx.flush_batch())?;
    let first = contexts.first().ok_or(NO_CONTEXT)?;
    let mut writer = Writer::new(&first.device);
    let mut drawables = Vec::new();
    let group = first.shared.save(&mut writer);
    let contexts = contexts
        .iter()
        .map(|cx| cx.save(&mut drawables, &mut writer))
        .collect();
    let drawables = drawables
        .iter()
        .map(|it| it.save_contents(&mut writer))
        .collect();
    container::wrap(&fields([
        ("group", group),
        ("contexts", Node::Array(contexts)),
        ("surfaces", Node::Array(drawables)),
        ("objects", writer.finish()?),
    ]))
}

/// Replaces the state of all contexts of a group, in the order in which they were saved.
/// They keep their memories and drawables, and get a new [`Context::share_group`].
pub fn restore_state(contexts: &mut [&mut Context], bytes: &[u8]) -> Result<(), SnapshotError> {
    let root = container::unwrap(bytes)?;
    contexts.iter_mut().try_for_each(|cx| cx.flush_batch())?;
    let device = Arc::clone(&contexts.first().ok_or(NO_CONTEXT)?.device);
    let [saved, surfaces, objects] =
        ["contexts", "surfaces", "objects"].map(|name| codec::list(codec::member(&root, name)?));
    let (saved, surfaces) = (saved?, surfaces?);
    if saved.len() != contexts.len() {
        return Err(SnapshotError::Mismatch(
            "the save state has another number of contexts",
        ));
    }
    let mut reader = Reader::new(&device, objects?);
    reader.group = Arc::new(reader.field::<ShareGroup>(&root, "group")?);

    let (mut restored, mut buffers) = (Vec::new(), Vec::new());
    for (running, node) in contexts.iter().zip(saved) {
        restored.push(running.load_twin(node, &mut reader)?);
        let Some(index) = reader.field::<Option<usize>>(node, "surface")? else {
            continue;
        };
        let drawable = running.drawable().cloned();
        let drawable = drawable.ok_or(SnapshotError::Mismatch("a context lacks its surface"))?;
        let contents = surfaces
            .get(index)
            .ok_or(SnapshotError::Invalid("surface".into()))?;
        if !buffers
            .iter()
            .any(|(known, _)| Arc::ptr_eq(known, &drawable))
        {
            let images = drawable.load_contents(contents, &mut reader)?;
            buffers.push((drawable, images));
        }
    }

    // An open primitive is begun again on the images that it will end on.
    buffers
        .iter_mut()
        .for_each(|(drawable, images)| drawable.exchange_images(images));
    let mut pairs = restored.iter_mut().zip(saved);
    if let Err(error) = pairs.try_for_each(|(cx, node)| cx.resume(node, &mut reader)) {
        buffers
            .iter_mut()
            .for_each(|(drawable, images)| drawable.exchange_images(images));
        return Err(error);
    }
    contexts
        .iter_mut()
        .zip(restored)
        .for_each(|(running, twin)| running.become_twin(twin));
    Ok(())
}
