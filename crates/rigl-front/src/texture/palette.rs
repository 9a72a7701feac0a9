//! The palettes of indexed textures (EXT_paletted_texture, EXT_shared_texture_palette).

use std::sync::Arc;

use rigl_hal::{Aspect, Format};
use rigl_shader::{BaseFormat, TextureTarget};

use super::{
    Contents, ImageTarget,
    format::{Base, Component, InternalFormat},
};
use crate::{
    Context, Input, Output,
    decode::{Decode, GlEnum, decode},
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    framebuffer::surface::reset_missing_channels,
    gl,
    pixel::{Extent, Layout, PixelFormat, PixelType, Pixels, Transfer},
    state::{enables::Enables, fragment_ops::Rectangle},
    value::Value,
};

pub(super) const MAX_ENTRIES: u32 = 1 << 16;
/// `gl.xml` lists this and the seven enums after it only with the imaging subset.
const COLOR_TABLE_FORMAT: u32 = 0x80D8;

#[derive(Clone, Debug)]
pub(super) struct Palette {
    pub format: InternalFormat,
    /// A row of RGBA bytes, whose length is 0 or a power of two.
    pub entries: Pixels,
}

impl Default for Palette {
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
pub(super) fn index_layout(bits: u8) -> Layout {
    Layout::new(
        PixelFormat::ColorIndex,
        if bits > 8 {
            PixelType::U16
        } else {
            PixelType::U8
        },
    )
}

impl Palette {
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
pub(crate) enum PaletteTarget {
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
pub(crate) struct PaletteUpdate {
    pub target: PaletteTarget,
    /// The format of a new palette, or `None` to change the present one.
    pub(super) format: Option<InternalFormat>,
    pub(super) start: u32,
    pub(super) colors: Pixels,
}

fn check_colors(layout: Layout) -> GlResult {
    require(
        !layout.format.channels().is_empty(),
        GlError::enumerant("a palette holds colours"),
    )
}

impl Context {
    fn palette(&self, target: PaletteTarget) -> Arc<Palette> {
        match target {
            PaletteTarget::Texture(target) => {
                self.texture_of(target).contents.lock().palette.clone()
            }
            PaletteTarget::Shared => Arc::clone(&self.state.textures.shared_palette),
        }
    }

    pub(super) fn palette_in_effect<'a>(&'a self, contents: &'a Contents) -> &'a Arc<Palette> {
        let is_shared = self.enabled(Enables::SHARED_TEXTURE_PALETTE_EXT);
        if is_shared {
            &self.state.textures.shared_palette
        } else {
            &contents.palette
        }
    }

    /// Whether the texture's colours, if it has any from a palette, are from the right one.
    #[inline]
    pub(super) fn has_current_palette(&self, contents: &Contents) -> bool {
        contents
            .expanded_with
            .as_ref()
            .is_none_or(|it| Arc::ptr_eq(it, self.palette_in_effect(contents)))
    }

    pub(super) fn apply_palette(&self, contents: &mut Contents) -> GlResult {
        let base = contents.levels.shape(contents.parameters.base_level, 0);
        if !base.is_some_and(|shape| matches!(shape.format.base, Base::Index(_))) {
            contents.expanded_with = None;
        } else if contents.expanded_with.is_none() || !self.has_current_palette(contents) {
            let palette = Arc::clone(self.palette_in_effect(contents));
            contents.levels.expand(|indices| palette.expand(indices))?;
            contents.expanded_with = Some(palette);
        }
        Ok(())
    }

    pub(crate) fn read_color_table(
        &self,
        target: PaletteTarget,
        internal_format: u32,
        width: u32,
        layout: Layout,
        data: Input<'_, u8>,
    ) -> GlResult<Arc<PaletteUpdate>> {
        let format = InternalFormat::from_gl(internal_format)
            .filter(|it| matches!(it.base, Base::Color(_)) && it.compression.is_none())
            .map(|it| InternalFormat {
                storage: Format::Rgba8,
                ..it
            })
            .ok_or(GlError::enumerant("no such internal format"))?;
        check_colors(layout)?;
        let fits = width <= MAX_ENTRIES;
        let is_allowed = width.count_ones() <= 1 && (fits || target.is_proxy());
        require(
            is_allowed,
            GlError::value("a palette's width is a power of two up to 65,536"),
        )?;
        let colors = match target.is_proxy() || self.lacks_data(data) {
            true => Pixels::zeroed(layout, [if fits { width } else { 0 }, 1, 1])?,
            false => self.unpack(layout, Extent::flat([width, 1]), data)?,
        };
        Ok(Arc::new(PaletteUpdate {
            target,
            format: Some(format),
            start: 0,
            colors,
        }))
    }

    fn check_palette_range(&self, target: PaletteTarget, start: u32, count: u32) -> GlResult {
        require(!target.is_proxy(), TextureTarget::UNKNOWN)?;
        let fits = start + count <= self.palette(target).entries.size[0];
        require(fits, GlError::value("the range ends past the palette"))
    }

    pub(crate) fn read_color_sub_table(
        &self,
        target: PaletteTarget,
        start: u32,
        count: u32,
        layout: Layout,
        data: Input<'_, u8>,
    ) -> GlResult<Arc<PaletteUpdate>> {
        check_colors(layout)?;
        if !self.lists.is_compiling() {
            self.check_palette_range(target, start, count)?;
        }
        let colors = self.unpack(layout, Extent::flat([count, 1]), data)?;
        Ok(Arc::new(PaletteUpdate {
            target,
            format: None,
            start,
            colors,
        }))
    }

    pub(crate) fn color_table(&mut self, update: Arc<PaletteUpdate>) -> GlResult {
        let colors = update
            .colors
            .converted(Layout::RGBA8, &self.transfer())?
            .into_owned();
        let mut palette = match update.format {
            Some(format) => Palette {
                format,
                entries: colors,
            },
            None => {
                self.check_palette_range(update.target, update.start, colors.size[0])?;
                let mut palette = Palette::clone(&self.palette(update.target));
                palette.entries.paste([update.start, 0, 0], &colors);
                palette
            }
        };
        reset_missing_channels(&mut palette.entries, palette.format.channels());
        match update.target {
            PaletteTarget::Texture(it) => {
                self.edit_texture(self.texture_of(it)).palette = palette.into()
            }
            PaletteTarget::Shared => *self.state.textures.shared_palette = palette.into(),
        }
        Ok(())
    }

    pub(crate) fn copy_color_sub_table(
        &mut self,
        target: PaletteTarget,
        start: u32,
        row: Rectangle,
    ) -> GlResult {
        self.check_palette_range(target, start, row.size[0])?;
        let source = self.read_source()?;
        let surface = source.surface(Aspect::Color)?;
        let Some(rect) = row.within(source.size) else {
            return Ok(());
        };
        let colors = surface.read(&*self.gpu()?, rect, Aspect::Color)?;
        let start = start + row.offset_of(rect)[0];
        self.color_table(Arc::new(PaletteUpdate {
            target,
            format: None,
            start,
            colors,
        }))
    }

    pub(crate) fn get_color_table(
        &self,
        target: u32,
        layout: Layout,
        out: Output<'_, u8>,
    ) -> GlResult {
        let target: PaletteTarget = decode(target)?;
        require(!target.is_proxy(), TextureTarget::UNKNOWN)?;
        check_colors(layout)?;
        let colors = self
            .palette(target)
            .entries
            .clone()
            .into_layout(layout, &Transfer::NONE)?;
        let extent = Extent::flat([colors.size[0], 1]);
        self.pack(colors, extent, [0; 2], out)
    }

    pub(crate) fn get_color_table_parameter(
        &self,
        target: PaletteTarget,
        pname: u32,
    ) -> GlResult<Value> {
        use Component::*;
        let palette = self.palette(target);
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
}
