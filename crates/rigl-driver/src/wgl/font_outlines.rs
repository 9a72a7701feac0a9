//! Display lists of three-dimensional characters from a device context's font.

use std::ffi::c_int;

use rigl_front::{entry, gl};
use windows_sys::{
    Win32::Graphics::{
        Gdi::{self, GLYPHMETRICS, HFONT, LOGFONTW, OUTLINETEXTMETRICW},
        OpenGL::{GLYPHMETRICSFLOAT, POINTFLOAT},
    },
    core::BOOL,
};

use super::{
    Dc, Error,
    font_bitmaps::{Encoding, Owned, Typesetter, font_of},
    outline::Outline,
    require, status,
};
use crate::context::with_current;

const FONT_LINES: c_int = 0;
const FONT_POLYGONS: c_int = 1;

/// The same face at the size of its design, where nothing is rounded, and that size.
fn at_design_size(font: HFONT) -> Result<(Owned, f32), Error> {
    let typesetter = Typesetter::new(font, Encoding::Wide)?;
    let (mut metrics, mut face) = (OUTLINETEXTMETRICW::default(), LOGFONTW::default());
    // SAFETY: each structure has the size that is given.
    let has_outlines = unsafe {
        let bytes = size_of_val(&metrics) as u32;
        Gdi::GetOutlineTextMetricsW(typesetter.dc().raw(), bytes, &mut metrics) != 0
            && Gdi::GetObjectW(font, size_of_val(&face) as i32, (&raw mut face).cast()) != 0
    };
    require(has_outlines, Error::InvalidData)?;
    face.lfHeight = -(metrics.otmEMSquare as i32);
    [face.lfWidth, face.lfEscapement, face.lfOrientation] = [0; 3];
    // SAFETY: the description is one that GDI has given.
    let large = Owned(unsafe { Gdi::CreateFontIndirectW(&face) });
    Ok((large, metrics.otmEMSquare as f32))
}

fn in_ems(metrics: &GLYPHMETRICS, em: f32) -> GLYPHMETRICSFLOAT {
    GLYPHMETRICSFLOAT {
        gmfBlackBoxX: metrics.gmBlackBoxX as f32 / em,
        gmfBlackBoxY: metrics.gmBlackBoxY as f32 / em,
        gmfptGlyphOrigin: POINTFLOAT {
            x: metrics.gmptGlyphOrigin.x as f32 / em,
            y: metrics.gmptGlyphOrigin.y as f32 / em,
        },
        gmfCellIncX: f32::from(metrics.gmCellIncX) / em,
        gmfCellIncY: f32::from(metrics.gmCellIncY) / em,
    }
}

/// # Safety
/// `all_metrics` is null, or has room for each character's.
pub unsafe fn use_outlines(
    dc: Dc,
    range: [u32; 3],
    [deviation, extrusion]: [f32; 2],
    format: c_int,
    all_metrics: *mut GLYPHMETRICSFLOAT,
    encoding: Encoding,
) -> BOOL {
    status(|| {
        let font = font_of(dc, range)?;
        let draw = match format {
            FONT_LINES => Outline::draw_lines,
            FONT_POLYGONS => Outline::draw_solid,
            _ => return Err(Error::InvalidParameter),
        };
        require(
            deviation >= 0.0 && extrusion >= 0.0,
            Error::InvalidParameter,
        )?;
        let (font, em) = at_design_size(font)?;
        let typesetter = Typesetter::new(font.0, encoding)?;
        // A deviation of 0 means one unit of the design.
        let deviation = deviation.max(1.0 / em);
        let [first, count, list_base] = range;
        for index in 0..count {
            let read = |bytes: &mut [u8]| {
                let found =
                    typesetter.glyph(first + index, Gdi::GGO_NATIVE | Gdi::GGO_UNHINTED, bytes);
                found.unwrap_or_default()
            };
            let (metrics, length) = read(&mut []);
            let (metrics, mut bytes) = (in_ems(&metrics, em), vec![0; length]);
            read(&mut bytes);
            let outline = Outline::read(&bytes, em, deviation);
            with_current(|cx| {
                entry::new_list(cx, list_base + index, gl::COMPILE);
                draw(&outline, cx, extrusion);
                entry::translatef(cx, metrics.gmfCellIncX, metrics.gmfCellIncY, 0.0);
                entry::end_list(cx);
            });
            if !all_metrics.is_null() {
                // SAFETY: the caller has room for it.
                unsafe { all_metrics.add(index as usize).write(metrics) };
            }
        }
        Ok(())
    })
}
