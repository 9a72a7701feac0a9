//! Save states in memory.

use rigl::{Checkpoint, Pictures};

use crate::{
    RiglContext, RiglEgl,
    context::with_all,
    error::{RiglResult, bad_argument, c_array, create, destroy, given, status},
};

/// A save state in memory. It shares all that had not changed with the other checkpoints of its
/// contexts, so one in each frame costs in proportion to that frame's changes.
pub struct RiglCheckpoint(Checkpoint);

fn pictures(are_kept: bool) -> Pictures {
    match are_kept {
        true => Pictures::Kept,
        false => Pictures::LeftOut,
    }
}

/// As `rigl_save_state`. A guest that draws each frame from nothing can do without what its surfaces
/// and renderbuffers hold, which spares waiting for the device.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_checkpoint_create(
    contexts: *const Option<&mut RiglContext>,
    count: usize,
    keeps_pictures: bool,
) -> Option<Box<RiglCheckpoint>> {
    create(|| {
        // SAFETY: the caller passes an array of contexts, which this only reads.
        let contexts = unsafe { c_array(contexts.cast(), count) }?;
        with_all(contexts, |group, all| {
            Ok(RiglCheckpoint(
                group.checkpoint(all, pictures(keeps_pictures))?,
            ))
        })
    })
}

/// As `rigl_restore_state`. What is the same in the checkpoint stays on the device.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_rewind(
    contexts: *const Option<&mut RiglContext>,
    count: usize,
    checkpoint: Option<&RiglCheckpoint>,
) -> RiglResult {
    status(|| {
        // SAFETY: the caller passes an array of contexts, which this only reads.
        let (contexts, to) = (
            unsafe { c_array(contexts.cast(), count) }?,
            given(checkpoint)?,
        );
        with_all(contexts, |group, all| Ok(group.rewind(all, &to.0)?))
    })
}

/// As `rigl_checkpoint_create`, for all that `rigl_egl_save_state` saves.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_egl_checkpoint_create(
    egl: Option<&RiglEgl>,
    keeps_pictures: bool,
) -> Option<Box<RiglCheckpoint>> {
    create(|| {
        Ok(RiglCheckpoint(
            given(egl)?.enter()?.checkpoint(pictures(keeps_pictures))?,
        ))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn rigl_egl_rewind(
    egl: Option<&RiglEgl>,
    checkpoint: Option<&RiglCheckpoint>,
) -> RiglResult {
    status(|| Ok(given(egl)?.enter()?.rewind(&given(checkpoint)?.0)?))
}

/// How many bytes `rigl_checkpoint_write` needs. It is 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_checkpoint_size(checkpoint: Option<&RiglCheckpoint>) -> usize {
    checkpoint.map_or(0, |it| it.0.size())
}

/// Writes it as a save state. A larger buffer is filled up, and all of it is then the save state.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_checkpoint_write(
    checkpoint: Option<&RiglCheckpoint>,
    buffer: *mut u8,
    size: usize,
) -> RiglResult {
    status(|| {
        let checkpoint = &given(checkpoint)?.0;
        if buffer.is_null() || size > isize::MAX as usize {
            return Err(bad_argument("there is no buffer"));
        }
        if size < checkpoint.size() {
            return Ok(checkpoint.write_to(&mut [])?);
        }
        // SAFETY: the caller passes so many bytes, which are initialised before they are borrowed.
        let buffer = unsafe {
            buffer.write_bytes(0, size);
            std::slice::from_raw_parts_mut(buffer, size)
        };
        Ok(checkpoint.write_to(buffer)?)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn rigl_checkpoint_destroy(checkpoint: Option<Box<RiglCheckpoint>>) {
    destroy(checkpoint);
}
