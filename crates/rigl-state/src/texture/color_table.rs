//! The colour tables, or palettes, of indexed textures (EXT_paletted_texture,
//! EXT_shared_texture_palette).

use std::sync::Arc;

use rigl_shader::{BaseFormat, TextureTarget};

use super::{BoundTextures, ImageTarget, TextureState};
use crate::{
    decode::{Decode, GlEnum, decode},
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    memory::Output,
    pixel::{Base, Component, InternalFormat, Layout, PixelFormat, PixelType, Pixels, Transfer},
    pixel_store::{Extent, Packer},
    value::Value,
};

pub const MAX_ENTRIES: u32 = 1 << 16;

/// `gl.xml` lists this and the seven enums after it only with the imaging subset.
const COLOR_TABLE_FORMAT: u32 = 0x80D8;

#[derive(Clone, Debug)]
pub struct ColorTable {
    pub format: InternalFormat,
    /// A row of RGBA bytes, whose length is 0 or a power of two.
    pub entries: Pixels,
}

impl Default for ColorTable {
    fn default() -> Self {
        let format = InternalFormat {
            name: gl::RGBA,
            ..InternalFormat::RGBA8
        };
        Self {
            format,
            entries: Pixels {
                layout: Layout::RGBA8,
                size: [0, 1, 1],
                bytes: Vec::new(),
            },
        }
    }
}

/// How a level keeps indices of this many bits.
pub fn index_layout(bits: u8) -> Layout {
    Layout::new(
        PixelFormat::ColorIndex,
        if bits > 8 {
            PixelType::U16
        } else {
            PixelType::U8
        },
    )
}

impl ColorTable {
    pub fn base_format(&self) -> BaseFormat {
        if let Base::Color(base) = self.format.base {
            base
        } else {
            BaseFormat::Rgba
        }
    }

    /// An index past the palette's end wraps. With no palette, all is white.
    pub fn expand(&self, indices: &Pixels) -> GlResult<Pixels> {
        let mut colors = Pixels::zeroed(Layout::RGBA8, indices.size)?;
        let entries: &[[u8; 4]] = match self.entries.bytes.as_chunks().0 {
            [] => &[[u8::MAX; 4]],
            entries => entries,
        };
        let indices = indices.bytes.chunks_exact(indices.layout.pixel_bytes());
        for (color, index) in colors.bytes.as_chunks_mut().0.iter_mut().zip(indices) {
            let index = index.try_into().map_or(index[0].into(), u16::from_ne_bytes);
            *color = entries[usize::from(index) & (entries.len() - 1)];
        }
        Ok(colors)
    }
}

#[derive(Clone, Copy, Debug)]
pub enum PaletteTarget {
    Texture(ImageTarget),
    Shared,
}

impl Decode<u32> for PaletteTarget {
    fn decode(raw: u32) -> GlResult<Self> {
        let whole = |texture| {
            Self::Texture(ImageTarget {
                texture,
                face: 0,
                is_proxy: false,
            })
        };
        match (raw, TextureTarget::from_gl(raw)) {
            (gl::SHARED_TEXTURE_PALETTE_EXT, _) => Ok(Self::Shared),
            (_, Some(texture)) => Ok(whole(texture)),
            _ => match ImageTarget::decode(raw)? {
                proxy if proxy.is_proxy => Ok(Self::Texture(proxy)),
                _ => Err(TextureTarget::UNKNOWN),
            },
        }
    }
}

impl PaletteTarget {
    pub fn is_proxy(self) -> bool {
        matches!(self, Self::Texture(target) if target.is_proxy)
    }
}

/// The arguments of `glColorTable` or `glColorSubTable`.
#[derive(Debug)]
pub struct PaletteUpdate {
    pub target: PaletteTarget,
    /// The format of a new palette, or `None` to change the present one.
    pub format: Option<InternalFormat>,
    pub start: u32,
    pub colors: Pixels,
}

pub fn check_colors(layout: Layout) -> GlResult {
    require(
        !layout.format.channels().is_empty(),
        GlError::enumerant("a palette holds colours"),
    )
}

impl BoundTextures<'_> {
    fn color_table(self, target: PaletteTarget) -> Arc<ColorTable> {
        match target {
            PaletteTarget::Texture(target) => {
                Arc::clone(&self.owner_of(target).definition().color_table)
            }
            PaletteTarget::Shared => Arc::clone(&self.textures.shared_palette),
        }
    }

    pub fn check_palette_range(self, target: PaletteTarget, start: u32, count: u32) -> GlResult {
        require(!target.is_proxy(), TextureTarget::UNKNOWN)?;
        let fits = start + count <= self.color_table(target).entries.size[0];
        require(fits, GlError::value("the range ends past the palette"))
    }

    pub fn get_color_table(
        self,
        packer: Packer<'_>,
        target: u32,
        layout: Layout,
        out: Output<'_, u8>,
    ) -> GlResult {
        let target: PaletteTarget = decode(target)?;
        require(!target.is_proxy(), TextureTarget::UNKNOWN)?;
        check_colors(layout)?;
        let colors = self
            .color_table(target)
            .entries
            .clone()
            .into_layout(layout, &Transfer::NONE)?;
        let extent = Extent::flat([colors.size[0], 1]);
        packer.pack(colors, extent, [0; 2], out)
    }

    pub fn get_color_table_parameter(self, target: PaletteTarget, pname: u32) -> GlResult<Value> {
        use Component::*;
        let palette = self.color_table(target);
        Ok(match pname.wrapping_sub(COLOR_TABLE_FORMAT) as usize {
            0 => Value::bits([palette.format.name]),
            1 => palette.entries.size[0].into(),
            size @ 2..8 => palette
                .format
                .bits([Rgb, Rgb, Rgb, Alpha, Luminance, Intensity][size - 2])
                .into(),
            _ => return Err(UNKNOWN_PARAMETER),
        })
    }

    /// The table as `glColorTable` or `glColorSubTable` leaves it.
    pub fn updated_color_table(
        self,
        update: &PaletteUpdate,
        transfer: &Transfer<'_>,
    ) -> GlResult<ColorTable> {
        let colors = update
            .colors
            .converted(Layout::RGBA8, transfer)?
            .into_owned();
        let mut palette = match update.format {
            Some(format) => ColorTable {
                format,
                entries: colors,
            },
            None => {
                self.check_palette_range(update.target, update.start, colors.size[0])?;
                let mut palette = ColorTable::clone(&self.color_table(update.target));
                palette.entries.paste([update.start, 0, 0], &colors);
                palette
            }
        };
        palette
            .entries
            .reset_missing_channels(palette.format.channels());
        Ok(palette)
    }
}

impl TextureState {
    pub fn set_color_table(&mut self, unit: usize, target: PaletteTarget, table: ColorTable) {
        match target {
            PaletteTarget::Texture(target) => {
                self.unit(unit)
                    .owner_of(target)
                    .edit()
                    .definition
                    .color_table = table.into()
            }
            PaletteTarget::Shared => *self.shared_palette = table.into(),
        }
    }
}
