//! Pixel formats, as descriptors and as the attributes of `WGL_ARB_pixel_format`.

use std::{ffi::c_int, sync::OnceLock};

use rigl_platform::{PixelFormat, selection::Rule};
use windows_sys::{
    Win32::Graphics::OpenGL::{self as pfd, PIXELFORMATDESCRIPTOR},
    core::BOOL,
};

use super::{Dc, Error, call, require, status, system};

pub const NUMBER_PIXEL_FORMATS: c_int = 0x2000;
pub const SWAP_METHOD: c_int = 0x2007;
const FULL_ACCELERATION: c_int = 0x2027;
const SWAP_COPY: c_int = 0x2029;
const SWAP_UNDEFINED: c_int = 0x202a;
const TYPE_RGBA: c_int = 0x202b;

/// A pixel takes this much with or without alpha, and drivers have always said so.
const COLOR_BITS: u8 = 32;
/// Of red, green, blue and alpha, as in a DIB.
const SHIFTS: [u8; 4] = [16, 8, 0, 24];

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Format {
    /// From 1.
    pub index: c_int,
    pub buffers: PixelFormat,
    max_size: c_int,
}

impl Format {
    /// Those with multisampling come last, since a descriptor cannot tell them from the others.
    pub fn all() -> Result<&'static [Self], Error> {
        static ALL: OnceLock<Vec<Format>> = OnceLock::new();
        let system = system()?;
        Ok(ALL.get_or_init(|| {
            let mut formats = system.formats.clone();
            formats.sort_by_key(|format| format.samples);
            let numbered = (1..).zip(formats).map(|(index, buffers)| Self {
                index,
                buffers,
                max_size: system.max_size(),
            });
            numbered.collect()
        }))
    }

    pub fn find(index: c_int) -> Result<Self, Error> {
        let found = Self::all()?.iter().find(|format| format.index == index);
        found.copied().ok_or(Error::InvalidPixelFormat)
    }

    /// It can also be drawn over with GDI.
    pub fn suits_bitmaps(self) -> bool {
        !self.buffers.double_buffered && self.buffers.samples == 0
    }

    /// Red, green, blue and alpha.
    fn accum_bits(self) -> [c_int; 4] {
        let bits = self.buffers.accum_bits;
        let has_alpha = self.buffers.alpha_bits != 0;
        [bits, bits, bits, if has_alpha { bits } else { 0 }]
    }

    fn descriptor(self) -> PIXELFORMATDESCRIPTOR {
        let mut flags = pfd::PFD_DRAW_TO_WINDOW | pfd::PFD_SUPPORT_OPENGL;
        if self.buffers.double_buffered {
            flags |= pfd::PFD_DOUBLEBUFFER | pfd::PFD_SWAP_COPY | pfd::PFD_SUPPORT_COMPOSITION;
        }
        if self.suits_bitmaps() {
            flags |= pfd::PFD_DRAW_TO_BITMAP | pfd::PFD_SUPPORT_GDI;
        }
        let color = self.buffers.color_bits().map(|bits| bits as u8);
        let accum = self.accum_bits().map(|bits| bits as u8);
        PIXELFORMATDESCRIPTOR {
            nSize: size_of::<PIXELFORMATDESCRIPTOR>() as u16,
            nVersion: 1,
            dwFlags: flags,
            iPixelType: pfd::PFD_TYPE_RGBA,
            cColorBits: COLOR_BITS,
            cRedBits: color[0],
            cRedShift: SHIFTS[0],
            cGreenBits: color[1],
            cGreenShift: SHIFTS[1],
            cBlueBits: color[2],
            cBlueShift: SHIFTS[2],
            cAlphaBits: self.buffers.alpha_bits as u8,
            cAlphaShift: SHIFTS[3],
            cAccumBits: accum.iter().sum(),
            cAccumRedBits: accum[0],
            cAccumGreenBits: accum[1],
            cAccumBlueBits: accum[2],
            cAccumAlphaBits: accum[3],
            cDepthBits: self.buffers.depth_bits as u8,
            cStencilBits: self.buffers.stencil_bits as u8,
            ..Default::default()
        }
    }

    /// The attribute's value, and how a request has to match it.
    pub fn attribute(self, name: c_int) -> Result<(c_int, Rule), Error> {
        use Rule::{AtLeast, Exact, Ignored};
        let buffers = self.buffers;
        let (color, accum) = (buffers.color_bits(), self.accum_bits());
        let shifts = SHIFTS.map(c_int::from);
        let flag = |is_set: bool| (c_int::from(is_set), Exact);
        Ok(match name {
            NUMBER_PIXEL_FORMATS => (Self::all()?.len() as c_int, Ignored),
            0x2001 /* DRAW_TO_WINDOW */ => flag(true),
            0x2002 /* DRAW_TO_BITMAP */ => flag(self.suits_bitmaps()),
            0x2003 /* ACCELERATION */ => (FULL_ACCELERATION, Exact),
            0x2004 /* NEED_PALETTE */ => flag(false),
            0x2005 /* NEED_SYSTEM_PALETTE */ => flag(false),
            0x2006 /* SWAP_LAYER_BUFFERS */ => flag(false),
            SWAP_METHOD if buffers.double_buffered => (SWAP_COPY, Exact),
            SWAP_METHOD => (SWAP_UNDEFINED, Exact),
            0x2008 /* NUMBER_OVERLAYS */ => (0, AtLeast),
            0x2009 /* NUMBER_UNDERLAYS */ => (0, AtLeast),
            0x200a /* TRANSPARENT */ => (0, Ignored),
            // SHARE_DEPTH, _STENCIL and _ACCUM. A format with no layers meets any request.
            0x200c..=0x200e => (1, Ignored),
            0x200f /* SUPPORT_GDI */ => flag(self.suits_bitmaps()),
            0x2010 /* SUPPORT_OPENGL */ => flag(true),
            0x2011 /* DOUBLE_BUFFER */ => flag(buffers.double_buffered),
            0x2012 /* STEREO */ => flag(false),
            0x2013 /* PIXEL_TYPE */ => (TYPE_RGBA, Exact),
            0x2014 /* COLOR_BITS */ => (COLOR_BITS.into(), AtLeast),
            0x2015 /* RED_BITS */ => (color[0], AtLeast),
            0x2016 /* RED_SHIFT */ => (shifts[0], Ignored),
            0x2017 /* GREEN_BITS */ => (color[1], AtLeast),
            0x2018 /* GREEN_SHIFT */ => (shifts[1], Ignored),
            0x2019 /* BLUE_BITS */ => (color[2], AtLeast),
            0x201a /* BLUE_SHIFT */ => (shifts[2], Ignored),
            0x201b /* ALPHA_BITS */ => (buffers.alpha_bits, AtLeast),
            0x201c /* ALPHA_SHIFT */ => (shifts[3], Ignored),
            0x201d /* ACCUM_BITS */ => (accum.iter().sum(), AtLeast),
            0x201e /* ACCUM_RED_BITS */ => (accum[0], AtLeast),
            0x201f /* ACCUM_GREEN_BITS */ => (accum[1], AtLeast),
            0x2020 /* ACCUM_BLUE_BITS */ => (accum[2], AtLeast),
            0x2021 /* ACCUM_ALPHA_BITS */ => (accum[3], AtLeast),
            0x2022 /* DEPTH_BITS */ => (buffers.depth_bits, AtLeast),
            0x2023 /* STENCIL_BITS */ => (buffers.stencil_bits, AtLeast),
            0x2024 /* AUX_BUFFERS */ => (0, AtLeast),
            0x202d /* DRAW_TO_PBUFFER */ => flag(true),
            0x202e /* MAX_PBUFFER_PIXELS */ => (self.max_size.saturating_pow(2), Ignored),
            0x202f /* MAX_PBUFFER_WIDTH */ => (self.max_size, Ignored),
            0x2030 /* MAX_PBUFFER_HEIGHT */ => (self.max_size, Ignored),
            // TRANSPARENT_RED_VALUE and its kin.
            0x2037..=0x203b => (0, Ignored),
            0x2041 /* SAMPLE_BUFFERS */ => (buffers.sample_buffers(), AtLeast),
            0x2042 /* SAMPLES */ => (buffers.samples, AtLeast),
            0x2070 /* BIND_TO_TEXTURE_RGB */ => flag(true),
            0x2071 /* BIND_TO_TEXTURE_RGBA */ => flag(buffers.alpha_bits != 0),
            _ => return Err(Error::InvalidData),
        })
    }
}

/// Returns the number of formats. With no descriptor, the index does not matter.
///
/// # Safety
/// `descriptor` is null, or has this many bytes.
pub unsafe fn describe(
    dc: Dc,
    index: c_int,
    bytes: u32,
    descriptor: *mut PIXELFORMATDESCRIPTOR,
) -> c_int {
    call(|| {
        require(dc.is_valid(), Error::InvalidHandle)?;
        let count = Format::all()?.len() as c_int;
        if !descriptor.is_null() && bytes != 0 {
            let format = Format::find(index).map_err(|_| Error::InvalidParameter)?;
            let fits = bytes as usize >= size_of::<PIXELFORMATDESCRIPTOR>();
            require(fits, Error::InvalidParameter)?;
            // SAFETY: the caller has room for one.
            unsafe { descriptor.write_unaligned(format.descriptor()) };
        }
        Ok(count)
    })
}

pub fn no_such_plane(dc: Dc) -> c_int {
    call(|| require(dc.is_valid(), Error::InvalidHandle).and(Err(Error::InvalidParameter)))
}

/// # Safety
/// Each array is null, or has `count` elements.
unsafe fn get_attributes<T>(
    dc: Dc,
    [index, layer]: [c_int; 2],
    count: u32,
    names: *const c_int,
    values: *mut T,
    convert: fn(c_int) -> T,
) -> BOOL {
    status(|| {
        require(dc.is_valid(), Error::DcNotFound)?;
        let has_arrays = !names.is_null() && !values.is_null();
        require(has_arrays || count == 0, Error::InvalidParameter)?;
        for at in 0..count as usize {
            // SAFETY: the caller vouches for the array.
            let name = unsafe { names.add(at).read() };
            let is_general = name == NUMBER_PIXEL_FORMATS;
            require(layer == 0 || is_general, Error::InvalidParameter)?;
            let format = Format::find(if is_general { 1 } else { index })?;
            let value = convert(format.attribute(name)?.0);
            // SAFETY: as above.
            unsafe { values.add(at).write(value) };
        }
        Ok(())
    })
}

pub unsafe extern "system" fn get_integers(
    dc: Dc,
    index: c_int,
    layer: c_int,
    count: u32,
    names: *const c_int,
    values: *mut c_int,
) -> BOOL {
    // SAFETY: the extension asks the same of the caller.
    unsafe { get_attributes(dc, [index, layer], count, names, values, |it| it) }
}

pub unsafe extern "system" fn get_floats(
    dc: Dc,
    index: c_int,
    layer: c_int,
    count: u32,
    names: *const c_int,
    values: *mut f32,
) -> BOOL {
    // SAFETY: the extension asks the same of the caller.
    unsafe { get_attributes(dc, [index, layer], count, names, values, |it| it as f32) }
}
