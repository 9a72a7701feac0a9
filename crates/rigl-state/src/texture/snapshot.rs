//! Textures, and the commands that lists hold for them, in a save state.

use std::sync::Arc;

use rigl_hal::{Aspect, Format};
use rigl_shader::{BaseFormat, TextureTarget};

use super::{
    ColorTable, CompressedSubImage, Contents, Definition, EncodedImage, EsFormat, ImageData,
    ImageName, ImageTarget, Level, LevelShape, LevelTexels, MAX_ENTRIES, NewImage, PaletteTarget,
    PaletteUpdate, Parameters, SamplerBindings, SamplerObject, SavedTextures, SubImage, TARGETS,
    TO_PROXY, TexImage, Texture, TextureState, dimensions, index_layout,
};
use crate::{
    decode::{GlEnum, decode},
    error::GlResult,
    gl,
    limits::MAX_TEXTURE_IMAGE_UNITS,
    persist::{
        DeviceContents, Loaded, Node, Persist, Reader, Revision, Writer, ensure, expect, fields,
        is_unit,
    },
    persist_as,
    pixel::{Base, InternalFormat, Layout, PixelFormat, PixelType, Pixels, Texels, Transfer},
    record,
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
        samplers as BoundSamplers,
        proxies as Proxies,
        shared_palette,
    };
    Parameters {
        min_filter, mag_filter, wrap,
        border,
        priority if is_unit(priority),
        fail_value if is_unit(fail_value),
        min_lod, max_lod, lod_bias,
        base_level if *base_level <= i32::MAX as u32,
        max_level if *max_level <= i32::MAX as u32,
        anisotropy if *anisotropy >= 1.0,
        depth_mode, compare_mode, compare, srgb_decode, swizzle, generate_mipmap, crop,
    };
    ColorTable {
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
    SavedLevel { name, shape, planes, blocks, scaled };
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

/// The storages that a colour format may have in place of its own, each under the name of the GL
/// format that is stored just so.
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

/// Saved as the units that have one.
struct BoundSamplers(SamplerBindings);

persist_as! {
    BoundSamplers as Vec<(usize, Arc<SamplerObject>)>:
        |it| (0..).zip(&it.0).filter_map(|(unit, bound)| Some((unit, bound.clone()?))).collect(),
        |bound| {
            let mut units: SamplerBindings = [const { None }; _];
            for (unit, sampler) in bound {
                *units.get_mut(unit)? = Some(sampler);
            }
            Some(Self(units))
        };
    InternalFormat as (u32, Option<u32>):
        |it| (it.name, STORAGES.iter().find(|row| row.0 == it.storage).map(|row| row.1)),
        |(name, stored)| {
            let es = EsFormat::from_gl(name).map(|format| format.internal_format(name));
            let mut format = es.or(Self::from_gl(name)).filter(|format| format.name == name)?;
            let is_plain = es.is_none() && format.compression.is_none();
            if matches!(format.base, Base::Color(_)) && is_plain && stored.is_some() {
                format.storage = STORAGES.iter().find(|row| Some(row.1) == stored)?.0;
            }
            Some(format)
        };
    PaletteTarget as u32:
        |it| match *it {
            Self::Shared => gl::SHARED_TEXTURE_PALETTE_EXT,
            Self::Stage { stage, is_proxy } => stage.to_gl() + TO_PROXY * u32::from(is_proxy),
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
            // Version 2 had fewer units.
            (units.len() <= MAX_TEXTURE_IMAGE_UNITS && units.iter().all(is_unit)).then_some(Self(units))
        };
}

impl Persist for ImageName {
    fn save(&self, writer: &mut Writer) -> Node {
        (image_target_name(self.target), self.level).save(writer)
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let (target, level) = Persist::load(node, reader)?;
        Ok(Self::decode_any(
            &reader.implementation.limits,
            target,
            level,
        )?)
    }
}

impl Reader<'_> {
    /// Makes the checks of `glTexImage`.
    fn check_shape(&self, name: ImageName, shape: LevelShape) -> Loaded {
        let outer = shape.size_with_border().map(|side| side as i32);
        let border = shape.border[0];
        let checked = LevelShape::new(
            &self.implementation.limits,
            name,
            shape.format,
            outer,
            border as i32,
        )?;
        let sides = dimensions(name.target.texture);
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
            ImageData::None => (Node::Nil, Node::Nil),
            ImageData::Pixels(pixels) => (pixels.save(writer), Node::Nil),
            ImageData::Blocks(blocks) => (Node::Nil, blocks.save(writer)),
            ImageData::Encoded(encoded) => (writer.attempt(encoded.decode()), Node::Nil),
        };
        let name = self.name.save(writer);
        let shape = self.shape.save(writer);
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
                data: ImageData::None,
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
                ImageData::Pixels(pixels)
            }
            (None, Some(blocks)) => ImageData::Blocks(checked_blocks(shape, blocks)?),
            (None, None) => ImageData::None,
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

/// Packed shorts stay so in a save state, since a device filters them a little otherwise than bytes.
fn packed_layout(format: InternalFormat, plane: &Pixels) -> Option<Layout> {
    Some(plane.layout).filter(|&it| it.is_packed_short() && format.can_keep(it))
}

/// The narrowest layout that loses nothing of a plane.
fn saved_layout(format: InternalFormat, plane: &Pixels) -> Layout {
    let is_rgb8 = (format.base, format.storage) == (Base::Color(BaseFormat::Rgb), Format::Rgba8);
    packed_layout(format, plane).unwrap_or(match plane.aspect() {
        Aspect::Color if is_rgb8 => Layout::new(PixelFormat::Rgb, PixelType::U8),
        aspect => format.layout(aspect),
    })
}

struct SavedLevel {
    name: ImageName,
    shape: LevelShape,
    /// Colours, indices, depth or stencil. What is missing is zeros, or what the blocks say.
    planes: Vec<Pixels>,
    /// For one of ES's formats, the bytes of an [`EncodedImage`].
    blocks: Option<Vec<u8>>,
    /// If it has a resolution scale. The planes are then what the program would read.
    scaled: Option<Texels>,
}

fn checked_texels(name: ImageName, format: InternalFormat, saved: Texels) -> Loaded<Texels> {
    ensure(name.target.texture.can_be_scaled(), "scaled")?;
    let checked = |plane: Pixels| {
        let aspect = plane.aspect();
        ensure(
            format.has(aspect) && plane.layout.format != PixelFormat::ColorIndex,
            "scaled",
        )?;
        Ok(plane.into_layout(Layout::of(format.storage, aspect), &Transfer::NONE)?)
    };
    Ok(Texels {
        scale: saved.scale,
        planes: saved
            .planes
            .into_iter()
            .map(checked)
            .collect::<Loaded<_>>()?,
    })
}

impl SavedLevel {
    fn into_image(self) -> Loaded<NewImage> {
        let shape = self.shape;
        let format = self.shape.format;
        let mut image = NewImage::zeroed(shape);
        if let (Some(_), Some(bytes)) = (EsFormat::from_gl(format.name), &self.blocks) {
            let encoded = expect(EncodedImage::new(shape, bytes), "an image's blocks")?;
            image.texels.planes.push(encoded.decode()?);
            image.level.encoded = Some(encoded);
            return Ok(image);
        }
        image.texels.blocks = self
            .blocks
            .map(|blocks| checked_blocks(shape, blocks))
            .transpose()?;
        if shape.is_empty() {
            return Ok(image);
        }
        let checked = |it| checked_texels(self.name, format, it);
        image.texels.scaled = self.scaled.map(checked).transpose()?;
        ensure(self.planes.len() <= format.aspects().len(), "planes")?;
        for plane in self.planes {
            ensure(
                plane.size == shape.size && format.has(plane.aspect()),
                "planes",
            )?;
            if let Base::Index(bits) = format.base {
                ensure(plane.layout.format == PixelFormat::ColorIndex, "planes")?;
                image.level.indices = Some(plane.into_layout(index_layout(bits), &Transfer::NONE)?);
            } else {
                let layout = packed_layout(format, &plane).unwrap_or(format.layout(plane.aspect()));
                image
                    .texels
                    .planes
                    .push(plane.into_layout(layout, &Transfer::NONE)?);
            }
        }
        if let (Base::Index(bits), None) = (format.base, &image.level.indices) {
            image.level.indices = Some(Pixels::zeroed(index_layout(bits), shape.size)?);
        }
        Ok(image)
    }
}

struct SavedProxy {
    levels: Vec<(u32, LevelShape)>,
    palette: Arc<ColorTable>,
}

impl Contents {
    /// An image's texels from wherever they are now.
    fn saved_texels(
        &self,
        place: (u32, u32),
        level: &Level,
        device: &dyn DeviceContents,
    ) -> GlResult<LevelTexels> {
        let format = level.shape.format;
        if let Some(indices) = &level.indices {
            let planes = Vec::from_iter(indices.clone().into_saved(format.channels()));
            return Ok(LevelTexels {
                planes,
                ..LevelTexels::default()
            });
        }
        if let Some(encoded) = &level.encoded {
            return Ok(LevelTexels {
                blocks: Some(encoded.bytes().into()),
                ..LevelTexels::default()
            });
        }
        let mut texels = match self.changes.redefined.get(&place) {
            Some(given) => given.clone(),
            None => device.texture_image(&self.storage, place.0, place.1)?,
        };
        for plane in std::mem::take(&mut texels.planes) {
            let layout = saved_layout(format, &plane);
            let plane = plane.into_layout(layout, &Transfer::NONE)?;
            texels.planes.extend(plane.into_saved(format.channels()));
        }
        Ok(texels)
    }
}

impl Persist for Texture {
    const IS_OBJECT: bool = true;

    fn revision(&self) -> Option<Revision> {
        Some(Revision::new(self.contents.lock().revision, &self.label))
    }

    fn save(&self, writer: &mut Writer) -> Node {
        let contents = self.contents.lock();
        let Definition {
            parameters,
            levels,
            color_table,
            immutable_levels,
        } = &contents.definition;
        let levels = levels.iter().map(|(&place, image)| {
            let Level {
                shape,
                indices: _,
                encoded: _,
            } = image;
            let LevelTexels {
                planes,
                blocks,
                scaled,
            } = contents.saved_texels(place, image, &*writer.device)?;
            let target = ImageTarget {
                texture: self.target,
                face: place.1,
                is_proxy: false,
            };
            Ok(SavedLevel {
                name: ImageName {
                    target,
                    level: place.0,
                },
                shape: *shape,
                planes,
                blocks,
                scaled,
            })
        });
        let levels: GlResult<Vec<_>> = levels.collect();
        fields([
            ("name", self.name.save(writer)),
            ("target", self.target.save(writer)),
            ("label", self.label.save(writer)),
            ("parameters", parameters.save(writer)),
            ("palette", color_table.save(writer)),
            ("immutable_levels", immutable_levels.save(writer)),
            ("levels", writer.attempt(levels)),
        ])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let mut texture = Self::new(
            reader.field(node, "name")?,
            reader.field(node, "target")?,
            &reader.provided()?,
        );
        texture.label = reader.field(node, "label")?;
        let definition = &mut texture.contents.get_mut().definition;
        definition.parameters = reader.field(node, "parameters")?;
        ensure(definition.parameters.suit(texture.target), "parameters")?;
        definition.color_table = reader.field(node, "palette")?;
        definition.immutable_levels = reader.field(node, "immutable_levels")?;
        ensure(definition.immutable_levels != Some(0), "immutable_levels")?;
        for saved in reader.field::<Vec<SavedLevel>>(node, "levels")? {
            let ImageName { target, level } = saved.name;
            ensure(
                target.texture == texture.target && !target.is_proxy,
                "levels",
            )?;
            reader.check_shape(saved.name, saved.shape)?;
            texture.define(level, target.face, Some(saved.into_image()?));
        }
        Ok(texture)
    }
}

/// The proxy of each target. They have shapes and no texels.
struct Proxies([Arc<Texture>; TARGETS]);

impl Persist for Proxies {
    fn save(&self, writer: &mut Writer) -> Node {
        let saved = self.0.each_ref().map(|proxy| {
            let definition = proxy.definition();
            let levels = definition
                .levels
                .iter()
                .map(|(place, level)| (place.0, level.shape));
            SavedProxy {
                levels: levels.collect(),
                palette: Arc::clone(&definition.color_table),
            }
        });
        saved.save(writer)
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let saved = <[SavedProxy; TARGETS]>::load(node, reader)?;
        let generation = reader.provided()?;
        let proxies = TextureTarget::ALL.map(|target| Texture::new(0, target, &generation));
        for (proxy, SavedProxy { levels, palette }) in proxies.iter().zip(saved) {
            proxy.edit().definition.color_table = palette;
            for (level, shape) in levels {
                proxy.define(level, 0, Some(NewImage::zeroed(shape)));
            }
        }
        Ok(Self(proxies.map(Arc::new)))
    }
}
