//! Choosing pixel formats.

use std::ffi::c_int;

use rigl_platform::selection::Rule;
use windows_sys::{
    Win32::Graphics::OpenGL::{self as pfd, PIXELFORMATDESCRIPTOR},
    core::BOOL,
};

use super::{
    Attributes, Dc, Error, call,
    format::{Format, SWAP_METHOD},
    require, status, system,
};
use crate::ffi::Out;

/// Gives the nearest format, however far that is.
///
/// # Safety
/// `wanted` is null, or a descriptor.
pub unsafe fn choose(dc: Dc, wanted: *const PIXELFORMATDESCRIPTOR) -> c_int {
    call(|| {
        require(dc.is_valid(), Error::InvalidHandle)?;
        require(!wanted.is_null(), Error::InvalidParameter)?;
        // SAFETY: the caller passes a descriptor.
        let wanted = unsafe { wanted.read_unaligned() };
        let nearest = (Format::all()?.iter()).min_by_key(|&&format| mismatches(format, &wanted));
        Ok(nearest.ok_or(Error::InvalidPixelFormat)?.index)
    })
}

/// The worst comes first.
fn mismatches(format: Format, wanted: &PIXELFORMATDESCRIPTOR) -> [bool; 5] {
    let (buffers, asks) = (format.buffers, |flag| wanted.dwFlags & flag != 0);
    // A program that leaves the depth at 0 gets a buffer from Windows too, and may count on it.
    let needs_depth = !asks(pfd::PFD_DEPTH_DONTCARE) || wanted.cStencilBits != 0;
    [
        asks(pfd::PFD_DRAW_TO_BITMAP) && !format.suits_bitmaps(),
        !asks(pfd::PFD_DOUBLEBUFFER_DONTCARE)
            && asks(pfd::PFD_DOUBLEBUFFER) != buffers.double_buffered,
        needs_depth != (buffers.depth_bits != 0),
        (wanted.cAlphaBits != 0) != (buffers.alpha_bits != 0),
        (wanted.cAccumBits != 0) != (buffers.accum_bits != 0),
    ]
}

fn meets(format: Format, name: c_int, wanted: c_int) -> Result<bool, Error> {
    let (value, rule) = format.attribute(name)?;
    Ok(match rule {
        // Any value but 0 means true.
        Rule::Exact if value == 1 => wanted != 0,
        Rule::Exact => value == wanted,
        Rule::AtLeast => value >= wanted,
        _ => true,
    })
}

pub unsafe extern "system" fn choose_by_attributes(
    dc: Dc,
    integers: Attributes,
    floats: *const f32,
    room: u32,
    indices: *mut c_int,
    count: Out<'_, u32>,
) -> BOOL {
    status(|| {
        require(dc.is_valid(), Error::DcNotFound)?;
        let has_outputs = !count.is_null() && (room == 0 || !indices.is_null());
        require(has_outputs, Error::InvalidParameter)?;
        // SAFETY: the list has pairs until its terminator, after which nothing is read.
        let float = |at: usize| unsafe { floats.add(at).read() }.round() as c_int;
        let float_pairs = ((0..).step_by(2))
            .take_while(|&at| !floats.is_null() && float(at) != 0)
            .map(|at| (float(at), float(at + 1)));
        let is_strict = system()?.device.implementation.settings.strict;

        let all = Format::all()?;
        let mut matching = all.to_vec();
        for (name, wanted) in integers.pairs().chain(float_pairs) {
            all[0].attribute(name)?;
            // Programs ask for an exchange because it was quicker, and then draw each frame anew.
            if name != SWAP_METHOD || is_strict {
                matching.retain(|&format| meets(format, name, wanted).unwrap_or(false));
            }
        }
        matching.sort_by_key(|it| (it.buffers.samples, it.buffers.accum_bits));
        // With no room, drivers tell how many there are.
        if room != 0 {
            matching.truncate(room as usize);
            for (at, format) in matching.iter().enumerate() {
                // SAFETY: the caller has room for this many.
                unsafe { indices.add(at).write(format.index) };
            }
        }
        count.set(matching.len() as u32);
        Ok(())
    })
}
