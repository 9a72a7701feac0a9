//! What the imaging subset (ARB_imaging) adds to pixel transfer: colour tables, convolution, the
//! histogram and minmax (3.6.3, 3.6.5). `State::image_colors` runs them in their order.

mod convolution;
mod mode;
mod statistics;

use std::sync::Arc;

use glam::{BVec4A, Vec4};
use parking_lot::Mutex;
use rigl_shader::BaseFormat;

pub use self::{convolution::*, mode::*, statistics::*};
use crate::{
    error::{GlError, GlResult},
    number::saturate,
    persist_as,
    pixel::{Base, InternalFormat, Layout, PixelView, Pixels, Transfer},
    record,
    texture::ColorTable,
};

#[derive(Debug, Default)]
pub struct Imaging {
    /// By stage, and then their proxies. Those that are missing are empty.
    pub tables: [[Option<Arc<ColorTable>>; 3]; 2],
    /// By [`FilterTarget`].
    pub filters: [Option<Filter>; 3],
    /// Commands that otherwise only read the state count their pixels here.
    pub statistics: Mutex<Statistics>,
}

record! {
    Imaging {
        tables,
        filters if FilterTarget::ALL.into_iter().zip(filters).all(|(target, filter)| {
            filter.as_ref().is_none_or(|it| it.suits(target))
        }),
        statistics,
    };
}

/// The internal format of a filter or of statistics. It only says which components there are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Components {
    pub name: u32,
    pub base: BaseFormat,
}

persist_as! {
    Components as u32: |it| it.name, |name| Self::from_gl(name).ok();
}

impl Components {
    const RGBA: Self = Self {
        name: crate::gl::RGBA,
        base: BaseFormat::Rgba,
    };

    pub fn from_gl(name: u32) -> GlResult<Self> {
        match InternalFormat::from_gl(name) {
            Some(
                format @ InternalFormat {
                    base: Base::Color(base),
                    compression: None,
                    ..
                },
            ) if name > 4 && format.name == name => Ok(Self { name, base }),
            _ => Err(GlError::enumerant("no such internal format")),
        }
    }

    /// A colour as a query returns it (table 6.1).
    fn reported(self, color: Vec4) -> Vec4 {
        let kept = match self.base {
            BaseFormat::Luminance | BaseFormat::Intensity => BVec4A::new(true, false, false, false),
            BaseFormat::LuminanceAlpha => BVec4A::new(true, false, false, true),
            base => affected_channels(base),
        };
        Vec4::select(kept, color, Vec4::W)
    }
}

/// The channels that a table or a filter changes (tables 3.13 and 3.14).
fn affected_channels(base: BaseFormat) -> BVec4A {
    match base {
        BaseFormat::Alpha => BVec4A::new(false, false, false, true),
        BaseFormat::Red => BVec4A::new(true, false, false, false),
        BaseFormat::Rg => BVec4A::new(true, true, false, false),
        BaseFormat::Luminance | BaseFormat::Rgb => BVec4A::new(true, true, true, false),
        BaseFormat::LuminanceAlpha | BaseFormat::Intensity | BaseFormat::Rgba => BVec4A::TRUE,
    }
}

/// What an entry of a table or a filter has for each channel.
fn spread(base: BaseFormat, entry: Vec4) -> Vec4 {
    match base {
        BaseFormat::Luminance | BaseFormat::LuminanceAlpha => Vec4::splat(entry.x).with_w(entry.w),
        BaseFormat::Intensity => Vec4::splat(entry.x),
        _ => entry,
    }
}

/// The entry that a component selects from so many, which are at least one.
fn index_of(component: f32, entries: usize) -> usize {
    (saturate(component) * (entries - 1) as f32 + 0.5) as usize
}

/// Pixels as numbers.
#[derive(Clone, Debug)]
pub struct Colors {
    pub size: [u32; 3],
    pub values: Vec<Vec4>,
}

impl Colors {
    pub fn new(pixels: PixelView<'_>, transfer: &Transfer<'_>) -> GlResult<Self> {
        let floats = pixels.to_layout(Layout::RGBA_FLOAT, transfer)?;
        let mut values = Vec::new();
        values.try_reserve_exact(floats.bytes.len() / size_of::<Vec4>())?;
        values.extend(
            floats
                .bytes
                .chunks_exact(size_of::<Vec4>())
                .map(bytemuck::pod_read_unaligned::<Vec4>),
        );
        Ok(Self {
            size: pixels.size,
            values,
        })
    }

    pub fn view(&self) -> PixelView<'_> {
        let row = self.size[0] as usize * size_of::<Vec4>();
        PixelView {
            layout: Layout::RGBA_FLOAT,
            size: self.size,
            strides: [row, row * self.size[1] as usize],
            bytes: bytemuck::cast_slice(&self.values),
        }
    }

    pub fn scale_and_bias(&mut self, [scale, bias]: [Vec4; 2]) {
        self.values
            .iter_mut()
            .for_each(|color| *color = *color * scale + bias);
    }

    /// An empty table changes nothing.
    pub fn look_up(&mut self, table: &ColorTable) -> GlResult {
        let base = table.base_format();
        let mut entries = Self::new(table.entries.view(), &Transfer::NONE)?.values;
        if entries.is_empty() {
            return Ok(());
        }
        entries
            .iter_mut()
            .for_each(|entry| *entry = spread(base, *entry));
        for color in &mut self.values {
            let found = [0, 1, 2, 3]
                .map(|channel| entries[index_of(color[channel], entries.len())][channel]);
            *color = Vec4::select(affected_channels(base), found.into(), *color);
        }
        Ok(())
    }

    /// As a query returns them.
    fn into_reported(mut self, format: Components, layout: Layout) -> GlResult<Pixels> {
        self.values
            .iter_mut()
            .for_each(|color| *color = format.reported(*color));
        self.view().to_layout(layout, &Transfer::NONE)
    }
}
