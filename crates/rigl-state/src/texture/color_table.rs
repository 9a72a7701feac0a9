//! Colour tables: the palettes of indexed textures (EXT_paletted_texture,
//! EXT_shared_texture_palette), and those of pixel transfer (ARB_imaging).

use std::sync::Arc;

use rigl_hal::Format;
use rigl_shader::{BaseFormat, TextureTarget};

use super::{ImageTarget, Texture};
use crate::{
    decode::{Decode, GlEnum},
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl, gl_enum,
    memory::Output,
    pixel::{
        Base, Component, InternalFormat, Layout, PixelFormat, PixelType, PixelView, Pixels,
        Transfer,
    },
    pixel_store::{Extent, Packer},
    value::Value,
};

pub const MAX_ENTRIES: u32 = 1 << 16;

gl_enum!(
    /// The tables of pixel transfer, in their order.
    pub enum TableStage "colour table" {
        First = COLOR_TABLE,
        PostConvolution = POST_CONVOLUTION_COLOR_TABLE,
        PostColorMatrix = POST_COLOR_MATRIX_COLOR_TABLE,
    }
);

/// What takes the enum of a stage's table to that of its proxy.
pub(super) const TO_PROXY: u32 = gl::PROXY_COLOR_TABLE - gl::COLOR_TABLE;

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
    Stage { stage: TableStage, is_proxy: bool },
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
        for (name, is_proxy) in [(raw, false), (raw.wrapping_sub(TO_PROXY), true)] {
            if let Some(stage) = TableStage::from_gl(name) {
                return Ok(Self::Stage { stage, is_proxy });
            }
        }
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
        match self {
            Self::Texture(target) => target.is_proxy,
            Self::Shared => false,
            Self::Stage { is_proxy, .. } => is_proxy,
        }
    }

    pub fn without_proxies(self) -> GlResult<Self> {
        require(!self.is_proxy(), TextureTarget::UNKNOWN).map(|()| self)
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
        GlError::enumerant("the pixels are not colours"),
    )
}

impl ColorTable {
    pub fn check_range(&self, start: u32, count: u32) -> GlResult {
        require(
            start + count <= self.entries.size[0],
            GlError::value("the range ends past the table"),
        )
    }

    /// `glGetColorTable`.
    pub fn pack(&self, packer: Packer<'_>, layout: Layout, out: Output<'_, u8>) -> GlResult {
        check_colors(layout)?;
        let colors = self.entries.view().to_layout(layout, &Transfer::NONE)?;
        let extent = Extent::flat([colors.size[0], 1]);
        packer.pack(colors, extent, [0; 2], out)
    }

    pub fn parameter(&self, pname: u32) -> GlResult<Value> {
        Ok(match pname {
            gl::COLOR_TABLE_FORMAT => Value::bits([self.format.name]),
            gl::COLOR_TABLE_WIDTH => self.entries.size[0].into(),
            gl::COLOR_TABLE_RED_SIZE..=gl::COLOR_TABLE_INTENSITY_SIZE => {
                let component = Component::COLORS[(pname - gl::COLOR_TABLE_RED_SIZE) as usize];
                (self.format.bits(component) * self.entries.size[0].min(1)).into()
            }
            _ => return Err(UNKNOWN_PARAMETER),
        })
    }

    /// The table as an update leaves it, which has these colours.
    pub fn updated(
        &self,
        update: &PaletteUpdate,
        colors: PixelView<'_>,
        transfer: &Transfer<'_>,
    ) -> GlResult<Self> {
        let entries = colors.to_layout(Layout::RGBA8, transfer)?;
        let mut table = match update.format {
            Some(format) => Self { format, entries },
            None => {
                self.check_range(update.start, entries.size[0])?;
                let mut table = self.clone();
                table.entries.paste([update.start, 0, 0], &entries);
                table
            }
        };
        table
            .entries
            .reset_missing_channels(table.format.channels());
        Ok(table)
    }
}

impl PaletteUpdate {
    /// Checks the arguments that define a table, and then has `row` give so many colours.
    pub fn whole(
        target: PaletteTarget,
        internal_format: u32,
        width: u32,
        row: impl FnOnce(u32) -> GlResult<Pixels>,
    ) -> GlResult<Self> {
        let is_stage = matches!(target, PaletteTarget::Stage { .. });
        let format = InternalFormat::from_gl(internal_format)
            .filter(|it| {
                matches!(it.base, Base::Color(_)) && it.compression.is_none() && !it.is_of_vendor()
            })
            // Only a palette may be given the number of its components.
            .filter(|it| it.name > 4 || !is_stage)
            .map(|it| InternalFormat {
                storage: Format::Rgba8,
                ..it
            })
            .ok_or(GlError::enumerant("no such internal format"))?;
        require(
            width.count_ones() <= 1,
            GlError::value("a table's width is a power of two"),
        )?;
        const TOO_LARGE: &str = "a table has at most 65,536 entries";
        let colors = match width <= MAX_ENTRIES {
            fits if target.is_proxy() => {
                Pixels::zeroed(Layout::RGBA8, [if fits { width } else { 0 }, 1, 1])?
            }
            true => row(width)?,
            false if is_stage => return Err(GlError::table_too_large(TOO_LARGE)),
            false => return Err(GlError::value(TOO_LARGE)),
        };
        Ok(Self {
            target,
            format: Some(format),
            start: 0,
            colors,
        })
    }
}

impl Texture {
    pub fn set_color_table(&self, table: Arc<ColorTable>) {
        self.edit().definition.color_table = table;
    }
}
