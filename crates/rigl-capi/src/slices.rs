//! Draws from the host's own arrays.

use std::ffi::c_void;

use rigl::{VertexInput, VertexSlice};

use crate::{
    RiglContext,
    error::{Fallible, RiglResult, bad_argument, c_array, given, status},
};

/// As glVertexPointer.
pub const RIGL_INPUT_POSITION: u32 = 1;
/// As glNormalPointer.
pub const RIGL_INPUT_NORMAL: u32 = 2;
/// As glColorPointer.
pub const RIGL_INPUT_COLOR: u32 = 3;
/// As glTexCoordPointer, for the unit `index`.
pub const RIGL_INPUT_TEX_COORD: u32 = 4;
/// As glWeightPointer.
pub const RIGL_INPUT_WEIGHTS: u32 = 5;
/// As glMatrixIndexPointer.
pub const RIGL_INPUT_MATRIX_INDICES: u32 = 6;
/// As glVertexAttribPointer, for the attribute `index`. Integers are normalised.
pub const RIGL_INPUT_GENERIC: u32 = 7;

/// An array of the host's, with an element for each vertex and no gaps.
#[repr(C)]
pub struct RiglVertexSlice {
    /// A RIGL_INPUT_*.
    pub input: u32,
    pub index: u32,
    /// How many numbers an element has.
    pub size: u32,
    /// Their type, such as GL_FLOAT.
    pub kind: u32,
    pub data: *const c_void,
    pub bytes: usize,
}

impl RiglVertexSlice {
    /// # Safety
    /// `data` has that many bytes.
    unsafe fn slice(&self) -> Fallible<VertexSlice<'_>> {
        let input = match self.input {
            RIGL_INPUT_POSITION => VertexInput::Position,
            RIGL_INPUT_NORMAL => VertexInput::Normal,
            RIGL_INPUT_COLOR => VertexInput::Color,
            RIGL_INPUT_TEX_COORD => VertexInput::TexCoord(self.index),
            RIGL_INPUT_WEIGHTS => VertexInput::Weights,
            RIGL_INPUT_MATRIX_INDICES => VertexInput::MatrixIndices,
            RIGL_INPUT_GENERIC => VertexInput::Generic(self.index),
            _ => return Err(bad_argument("no such input")),
        };
        // SAFETY: the caller makes the same promise.
        let bytes = unsafe { c_array(self.data.cast::<u8>(), self.bytes) }?;
        Ok(VertexSlice::packed(
            input,
            self.size as usize,
            self.kind,
            bytes,
        ))
    }
}

/// Draws from the host's arrays, as for an overlay, also in a context with a guest's memory. With
/// NULL for `indices` it draws as many vertices as the shortest array has. The context's own arrays
/// stay as they are, and all its other state applies. Errors in the draw are GL's own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_context_draw_slices(
    context: Option<&RiglContext>,
    mode: u32,
    slices: *const RiglVertexSlice,
    slice_count: usize,
    indices: *const u32,
    index_count: usize,
) -> RiglResult {
    status(|| {
        // SAFETY: the caller passes arrays of these lengths.
        let (slices, indices) = unsafe {
            let slices = c_array(slices, slice_count)?.iter().map(|it| it.slice());
            let indices = (!indices.is_null()).then(|| c_array(indices, index_count));
            (slices.collect::<Fallible<Vec<_>>>()?, indices.transpose()?)
        };
        given(context)?.enter()?.draw_slices(mode, &slices, indices);
        Ok(())
    })
}
