//! Display lists of bitmaps from a device context's font, and what they share with outlines.

use std::ptr;

use rigl_platform::glyph::{self, Glyph};
use windows_sys::{
    Win32::{
        Foundation::SIZE,
        Graphics::Gdi::{self, BITMAPINFOHEADER, GLYPHMETRICS, HFONT, MAT2, RGBQUAD, TEXTMETRICW},
    },
    core::BOOL,
};

use super::{Dc, Error, require, status};
use crate::context::with_current;

/// Which of a function's two forms was called, and so what its characters' numbers mean.
#[derive(Clone, Copy)]
pub enum Encoding {
    Ansi,
    Wide,
}

/// A memory device context of rigl's own with a font, so that the program's stays as it is.
pub struct Typesetter {
    dc: Dc,
    encoding: Encoding,
}

impl Typesetter {
    pub fn new(font: HFONT, encoding: Encoding) -> Result<Self, Error> {
        // SAFETY: null names the screen, and GDI checks the handles.
        unsafe {
            let dc = Dc::new(Gdi::CreateCompatibleDC(ptr::null_mut()));
            let typesetter = Self { dc, encoding };
            let is_selected = !Gdi::SelectObject(dc.raw(), font).is_null();
            require(is_selected, Error::NoResources).map(|()| typesetter)
        }
    }

    pub fn dc(&self) -> Dc {
        self.dc
    }

    /// Fills `data` if it is not empty. Gives the size that it needs, unless the font has no outlines.
    pub fn glyph(&self, code: u32, format: u32, data: &mut [u8]) -> Option<(GLYPHMETRICS, usize)> {
        let get = match self.encoding {
            Encoding::Ansi => Gdi::GetGlyphOutlineA,
            Encoding::Wide => Gdi::GetGlyphOutlineW,
        };
        let (mut metrics, mut identity) = (GLYPHMETRICS::default(), MAT2::default());
        identity.eM11.value = 1;
        identity.eM22.value = 1;
        let (dc, length) = (self.dc.raw(), data.len() as u32);
        let data = if data.is_empty() {
            ptr::null_mut()
        } else {
            data.as_mut_ptr()
        };
        // SAFETY: the buffer is null, or has this length.
        let bytes = unsafe {
            get(
                dc,
                code,
                format,
                &mut metrics,
                length,
                data.cast(),
                &identity,
            )
        };
        (bytes != u32::MAX).then_some((metrics, bytes as usize))
    }

    fn advance(&self, code: u32) -> [f32; 2] {
        if let Some((metrics, _)) = self.glyph(code, Gdi::GGO_METRICS, &mut []) {
            return [metrics.gmCellIncX, metrics.gmCellIncY].map(f32::from);
        }
        let (dc, mut extent) = (self.dc.raw(), SIZE::default());
        // SAFETY: each text has one character.
        unsafe {
            match self.encoding {
                Encoding::Ansi => Gdi::GetTextExtentPoint32A(dc, &(code as u8), 1, &mut extent),
                Encoding::Wide => Gdi::GetTextExtentPoint32W(dc, &(code as u16), 1, &mut extent),
            }
        };
        [extent.cx as f32, 0.0]
    }

    /// With the left end of its baseline there.
    fn draw(&self, code: u32, [x, y]: [i32; 2]) {
        let (dc, pair) = (self.dc.raw(), (code as u16).to_be_bytes());
        // A character of a double-byte set has its lead byte in the upper half.
        let bytes = &pair[usize::from(pair[0] == 0)..];
        // SAFETY: each text has the length that is given.
        unsafe {
            Gdi::SetTextAlign(dc, Gdi::TA_BASELINE);
            Gdi::SetTextColor(dc, 0xff_ffff);
            Gdi::SetBkMode(dc, Gdi::TRANSPARENT as i32);
            match self.encoding {
                Encoding::Ansi => Gdi::TextOutA(dc, x, y, bytes.as_ptr(), bytes.len() as i32),
                Encoding::Wide => Gdi::TextOutW(dc, x, y, &(code as u16), 1),
            };
            Gdi::GdiFlush();
        }
    }
}

impl Drop for Typesetter {
    fn drop(&mut self) {
        // SAFETY: the device context is this one's own.
        unsafe { Gdi::DeleteDC(self.dc.raw()) };
    }
}

/// Deletes a bitmap or a font, which by then is selected nowhere.
pub struct Owned(pub Gdi::HGDIOBJ);

impl Drop for Owned {
    fn drop(&mut self) {
        // SAFETY: GDI checks the handle.
        unsafe { Gdi::DeleteObject(self.0) };
    }
}

/// Checks what both kinds of font function need, and gives the font.
pub fn font_of(dc: Dc, [first, count, list_base]: [u32; 3]) -> Result<HFONT, Error> {
    require(dc.is_valid(), Error::InvalidHandle)?;
    let can_compile = with_current(glyph::can_compile) == Some(true);
    require(can_compile, Error::InvalidOperation)?;
    let has_codes = first.checked_add(count).is_some_and(|end| end <= 1 << 16);
    let has_names = list_base.checked_add(count).is_some();
    require(has_codes && has_names, Error::InvalidParameter)?;
    // SAFETY: GDI checks the handle.
    Ok(unsafe { Gdi::GetCurrentObject(dc.raw(), Gdi::OBJ_FONT as u32) })
}

/// A square bitmap of one bit a pixel, on which GDI smooths no text. `GetGlyphOutline` would be
/// shorter, but cannot read the system font, which is the one that programs take most.
struct Canvas {
    typesetter: Typesetter,
    /// Dropped after the device context.
    _bitmap: Owned,
    bits: *mut u8,
    /// A multiple of 32, so that rows have no padding. A character's origin is at the centre.
    side: usize,
}

impl Canvas {
    fn new(typesetter: Typesetter) -> Result<Self, Error> {
        #[repr(C)]
        #[derive(Default)]
        struct Info(BITMAPINFOHEADER, [RGBQUAD; 2]);

        let (dc, mut font) = (typesetter.dc.raw(), TEXTMETRICW::default());
        // SAFETY: the structure is of the type that the function fills.
        unsafe { Gdi::GetTextMetricsW(dc, &mut font) };
        let reach = font.tmHeight.saturating_add(font.tmMaxCharWidth).max(1);
        let side = (2 * reach as usize).next_multiple_of(32);
        require(side <= u16::MAX.into(), Error::NoResources)?;
        let mut info = Info::default();
        let Info(header, [_, ink]) = &mut info;
        header.biSize = size_of::<BITMAPINFOHEADER>() as u32;
        [header.biWidth, header.biHeight] = [side as i32; 2];
        [header.biPlanes, header.biBitCount] = [1; 2];
        [ink.rgbRed, ink.rgbGreen, ink.rgbBlue] = [0xff; 3];
        let (info, mut bits, no_file) = (&raw const info, ptr::null_mut(), ptr::null_mut());
        // SAFETY: the header is followed by the two colours that its depth needs.
        let bitmap = Owned(unsafe {
            Gdi::CreateDIBSection(dc, info.cast(), Gdi::DIB_RGB_COLORS, &mut bits, no_file, 0)
        });
        require(!bits.is_null(), Error::NoResources)?;
        // SAFETY: GDI checks the handles.
        unsafe { Gdi::SelectObject(dc, bitmap.0) };
        Ok(Self {
            typesetter,
            _bitmap: bitmap,
            bits: bits.cast(),
            side,
        })
    }

    fn render(&mut self, code: u32) -> Glyph {
        let (centre, row_bytes) = (self.side / 2, self.side / 8);
        self.typesetter.draw(code, [centre as i32; 2]);
        // SAFETY: the bitmap has these bytes, and GDI has finished with them.
        let bytes = unsafe { std::slice::from_raw_parts_mut(self.bits, row_bytes * self.side) };

        // The box around the ink, in whole bytes.
        let inked = || (0..bytes.len()).filter(|&at| bytes[at] != 0);
        let span = |place: &dyn Fn(usize) -> usize| {
            let ends = inked().map(place).min().zip(inked().map(place).max());
            ends.map_or(0..0, |(first, last)| first..last + 1)
        };
        let (columns, rows) = (span(&|at| at % row_bytes), span(&|at| at / row_bytes));
        let glyph = Glyph {
            size: [8 * columns.len(), rows.len()].map(|side| side as u16),
            origin: [8 * columns.start, rows.start].map(|edge| centre as f32 - edge as f32),
            advance: self.typesetter.advance(code),
            rows: (bytes.chunks(row_bytes).take(rows.end).skip(rows.start))
                .flat_map(|row| &row[columns.clone()])
                .copied()
                .collect(),
        };
        bytes.fill(0);
        glyph
    }
}

pub fn use_bitmaps(dc: Dc, range: [u32; 3], encoding: Encoding) -> BOOL {
    status(|| {
        let mut canvas = Canvas::new(Typesetter::new(font_of(dc, range)?, encoding)?)?;
        let [first, count, list_base] = range;
        for index in 0..count {
            let glyph = canvas.render(first + index);
            with_current(|cx| glyph::compile(cx, list_base + index, Some(glyph)));
        }
        Ok(())
    })
}
