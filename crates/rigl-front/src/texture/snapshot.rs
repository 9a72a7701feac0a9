//! Textures, and the commands that lists hold for them, in a save state.

use std::sync::Arc;

use rigl_hal::{Format, Gpu};
use rigl_shader::TextureTarget;

use super::{
    CompressedSubImage, ImageName, ImageTarget, LevelShape, PaletteTarget, PaletteUpdate,
    SavedTextures, SubImage, TARGETS, TexImage, Texture, TextureState,
    es_formats::EsFormat,
    format::{Base, InternalFormat},
    levels::Level,
    palette::{MAX_ENTRIES, Palette, index_layout},
    parameters::Parameters,
    specify::Data,
};
use crate::{
    decode::{GlEnum, decode},
    error::GlResult,
    gl,
    limits::MAX_TEXTURE_IMAGE_UNITS,
    pixel::{Layout, PixelFormat, Pixels, Transfer},
    snapshot::{
        Loaded, Node, Persist, Reader, Writer, ensure, fields, is_unit, is_unit_color, persist_as,
        record,
    },
};

fn are_by_target<'a>(textures: impl IntoIterator<Item = &'a Arc<Texture>>) -> bool {
    textures
        .into_iter()
        .map(|texture| texture.target)
        .eq(TextureTarget::ALL)
}

fn is_row_of_colors(pixels: &Pixels) -> bool {
    pixels.size[1..] == [1, 1] && !pixels.layout.format.channels().is_empty()
}

fn is_palette(format: InternalFormat, entries: &Pixels) -> bool {
    let width = entries.size[0];
    matches!(format.base, Base::Color(_)) && width.count_ones() <= 1 && width <= MAX_ENTRIES
}

record! {
    TextureState {
        bindings if bindings.iter().all(are_by_target),
        defaults if are_by_target(defaults) && defaults.iter().all(|it| it.name == 0),
        proxies as Proxies,
        shared_palette,
    } except { seen: Default::default() };
    Parameters {
        min_filter, mag_filter, wrap,
        border if is_unit_color(border),
        priority if is_unit(priority),
        min_lod, max_lod, lod_bias,
        base_level if *base_level <= i32::MAX as u32,
        max_level if *max_level <= i32::MAX as u32,
        anisotropy if *anisotropy >= 1.0,
        depth_mode, compare_mode, compare, generate_mipmap, crop,
    };
    Palette {
        format,
        entries if is_row_of_colors(entries)
            && entries.layout == Layout::RGBA8
            && is_palette(*format, entries),
    };
    PaletteUpdate {
        target, format,
        start if *start <= i32::MAX as u32,
        colors if is_row_of_colors(colors) && format.is_none_or(|it| is_palette(it, colors)),
    };
    LevelShape { format, size if size.iter().all(|&side| side < 1 << 30), border if border.iter().all(|&it| it <= 1) };
    SavedLevel { name, shape, planes, blocks };
    SavedProxy { levels, palette };
    SubImage { name if !name.target.is_proxy, offset, pixels };
    CompressedSubImage {
        name if !name.target.is_proxy,
        offset,
        size if size.iter().all(|&side| side <= i32::MAX as u32),
        format,
        blocks if format.compression.is_some_and(|it| it.bytes(*size) == blocks.len()),
    };
}

/// The storage of each colour format, under the name of the GL format that is stored just so.
const STORAGES: [(Format, u32); 3] = [
    (Format::Rgba8, gl::RGBA8),
    (Format::Rgba8Srgb, gl::SRGB8_ALPHA8),
    (Format::Rgba16, gl::RGBA16),
];

fn image_targets() -> impl Iterator<Item = u32> {
    let proxies = [
        gl::PROXY_TEXTURE_1D,
        gl::PROXY_TEXTURE_2D,
        gl::PROXY_TEXTURE_3D,
        gl::PROXY_TEXTURE_RECTANGLE_ARB,
        gl::PROXY_TEXTURE_CUBE_MAP,
    ];
    let faces = gl::TEXTURE_CUBE_MAP_POSITIVE_X..=gl::TEXTURE_CUBE_MAP_NEGATIVE_Z;
    TextureTarget::ALL
        .map(GlEnum::to_gl)
        .into_iter()
        .chain(faces)
        .chain(proxies)
}

fn image_target_name(target: ImageTarget) -> u32 {
    image_targets()
        .find(|&name| decode(name) == Ok(target))
        .unwrap_or(gl::NONE)
}

persist_as! {
    InternalFormat as (u32, Option<u32>):
        |it| (it.name, STORAGES.iter().find(|row| row.0 == it.storage).map(|row| row.1)),
        |(name, stored)| {
            let es = EsFormat::from_gl(name).map(|format| format.internal_format(name));
            let mut format = es.or(Self::from_gl(name)).filter(|format| format.name == name)?;
            if matches!(format.base, Base::Color(_)) && es.is_none() && format.compression.is_none() {
                format.storage = STORAGES.iter().find(|row| Some(row.1) == stored)?.0;
            }
            Some(format)
        };
    PaletteTarget as u32:
        |it| match *it {
            Self::Shared => gl::SHARED_TEXTURE_PALETTE_EXT,
            Self::Texture(target) if target.is_proxy => image_target_name(target),
            Self::Texture(target) => target.texture.to_gl(),
        },
        |name| decode(name).ok();
    SavedTextures as Vec<[(Arc<Texture>, Parameters); TARGETS]>:
        |it| it.0.clone(),
        |units| {
            let is_unit = |unit: &[(Arc<Texture>, Parameters); TARGETS]| {
                are_by_target(unit.iter().map(|it| &it.0))
                    && unit.iter().all(|(texture, parameters)| parameters.suit(texture.target))
            };
            (units.len() == MAX_TEXTURE_IMAGE_UNITS && units.iter().all(is_unit)).then_some(Self(units))
        };
}

impl Parameters {
    fn suit(&self, target: TextureTarget) -> bool {
        target != TextureTarget::Rectangle || self.check_rectangle().is_ok()
    }
}

impl Persist for ImageName {
    fn save(&self, writer: &mut Writer) -> Node {
        (image_target_name(self.target), self.level).save(writer)
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let (target, level) = Persist::load(node, reader)?;
        Ok(reader.helper.any_image(target, level)?)
    }
}

impl Reader<'_> {
    /// Makes the checks of `glTexImage`.
    fn check_shape(&self, name: ImageName, shape: LevelShape) -> Loaded {
        let (outer, border) = (
            shape.size_with_border().map(|side| side as i32),
            shape.border[0],
        );
        let checked = self
            .helper
            .level_shape(name, shape.format, outer, border as i32)?;
        let sides = super::target::dimensions(name.target.texture);
        let is_flat = shape.size[sides..].iter().all(|&side| side == 1);
        ensure(
            checked == Some(shape) && is_flat && shape.format.base != Base::Stencil,
            "shape",
        )
    }
}

impl Persist for TexImage {
    fn save(&self, writer: &mut Writer) -> Node {
        let (pixels, blocks) = match &self.data {
            Data::None => (Node::Nil, Node::Nil),
            Data::Pixels(pixels) => (pixels.save(writer), Node::Nil),
            Data::Blocks(blocks) => (Node::Nil, blocks.save(writer)),
        };
        let (name, shape) = (self.name.save(writer), self.shape.save(writer));
        fields([
            ("name", name),
            ("shape", shape),
            ("pixels", pixels),
            ("blocks", blocks),
        ])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let name = reader.field(node, "name")?;
        let Some(shape) = reader.field::<Option<LevelShape>>(node, "shape")? else {
            return Ok(Self {
                name,
                shape: None,
                data: Data::None,
            });
        };
        reader.check_shape(name, shape)?;
        let data = match (
            reader.field::<Option<Pixels>>(node, "pixels")?,
            reader.field(node, "blocks")?,
        ) {
            (Some(pixels), _) => {
                shape.format.check_source(pixels.layout.format)?;
                ensure(pixels.size == shape.size_with_border(), "pixels")?;
                Data::Pixels(pixels)
            }
            (None, Some(blocks)) => Data::Blocks(checked_blocks(shape, blocks)?),
            (None, None) => Data::None,
        };
        Ok(Self {
            name,
            shape: Some(shape),
            data,
        })
    }
}

fn checked_blocks(shape: LevelShape, blocks: Vec<u8>) -> Loaded<Vec<u8>> {
    let length = shape.format.compression.map(|it| it.bytes(shape.size));
    ensure(length == Some(blocks.len()), "blocks").map(|()| blocks)
}

struct SavedLevel {
    name: ImageName,
    shape: LevelShape,
    /// Colours, indices, depth or stencil. What is missing is zeros.
    planes: Vec<Pixels>,
    blocks: Option<Vec<u8>>,
}

impl Level {
    fn saved_planes(&self, gpu: &dyn Gpu) -> GlResult<Vec<Pixels>> {
        let (format, mut planes) = (self.shape.format, Vec::new());
        for &aspect in format.aspects() {
            let pending = self.pending.iter().find(|plane| plane.aspect() == aspect);
            let plane = match (self.indices.as_ref().or(pending), &self.home) {
                (Some(plane), _) => plane.clone(),
                (None, Some(home)) => home.read(gpu, aspect)?,
                (None, None) => continue,
            };
            planes.extend(plane.into_saved(format.channels()));
        }
        Ok(planes)
    }
}

impl SavedLevel {
    fn into_level(self) -> Loaded<Level> {
        let (shape, format) = (self.shape, self.shape.format);
        let mut level = Level::new(shape, Vec::new());
        level.blocks = self
            .blocks
            .map(|blocks| checked_blocks(shape, blocks))
            .transpose()?;
        if shape.is_empty() {
            return Ok(level);
        }
        ensure(self.planes.len() <= format.aspects().len(), "planes")?;
        for plane in self.planes {
            ensure(
                plane.size == shape.size && format.has(plane.aspect()),
                "planes",
            )?;
            if let Base::Index(bits) = format.base {
                ensure(plane.layout.format == PixelFormat::ColorIndex, "planes")?;
                level.indices = Some(plane.into_layout(index_layout(bits), &Transfer::NONE)?);
            } else {
                let layout = Layout::of(format.storage, plane.aspect());
                level
                    .pending
                    .push(plane.into_layout(layout, &Transfer::NONE)?);
            }
        }
        if let (Base::Index(bits), None) = (format.base, &level.indices) {
            level.indices = Some(Pixels::zeroed(index_layout(bits), shape.size)?);
        }
        Ok(level)
    }
}

impl Persist for Texture {
    const IS_OBJECT: bool = true;

    fn save(&self, writer: &mut Writer) -> Node {
        let (contents, gpu) = (self.contents.lock(), &*writer.device.gpu);
        let levels = contents.levels.images.iter().map(|(&(level, face), it)| {
            let target = ImageTarget {
                texture: self.target,
                face,
                is_proxy: false,
            };
            let (name, planes) = (ImageName { target, level }, it.saved_planes(gpu)?);
            Ok(SavedLevel {
                name,
                shape: it.shape,
                planes,
                blocks: it.blocks.clone(),
            })
        });
        let levels: GlResult<Vec<_>> = levels.collect();
        fields([
            ("name", self.name.save(writer)),
            ("target", self.target.save(writer)),
            ("label", self.label.save(writer)),
            ("parameters", contents.parameters.save(writer)),
            ("palette", contents.palette.save(writer)),
            ("levels", writer.attempt(levels)),
        ])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let mut texture =
            Self::unshared(reader.field(node, "name")?, reader.field(node, "target")?);
        texture.label = reader.field(node, "label")?;
        let contents = texture.contents.get_mut();
        contents.parameters = reader.field(node, "parameters")?;
        ensure(contents.parameters.suit(texture.target), "parameters")?;
        contents.palette = reader.field(node, "palette")?;
        for saved in reader.field::<Vec<SavedLevel>>(node, "levels")? {
            let ImageName { target, level } = saved.name;
            ensure(
                target.texture == texture.target && !target.is_proxy,
                "levels",
            )?;
            reader.check_shape(saved.name, saved.shape)?;
            contents
                .levels
                .define(level, target.face, Some(saved.into_level()?));
        }
        Ok(texture)
    }
}

/// The proxy of each target. They have shapes and no texels.
struct Proxies([Arc<Texture>; TARGETS]);

struct SavedProxy {
    levels: Vec<(u32, LevelShape)>,
    palette: Arc<Palette>,
}

persist_as! {
    Proxies as [SavedProxy; TARGETS]:
        |it| it.0.each_ref().map(|proxy| {
            let contents = proxy.contents.lock();
            let levels = contents.levels.images.iter().map(|(at, level)| (at.0, level.shape));
            SavedProxy { levels: levels.collect(), palette: Arc::clone(&contents.palette) }
        }),
        |saved| {
            let proxies = TextureTarget::ALL.map(|target| Texture::new(0, target));
            for (proxy, SavedProxy { levels, palette }) in proxies.iter().zip(saved) {
                let mut contents = proxy.contents.lock();
                contents.palette = palette;
                for (level, shape) in levels {
                    contents.levels.define(level, 0, Some(Level::new(shape, Vec::new())));
                }
            }
            Some(Self(proxies))
        };
}
