//! Which of a program's textures are dumped and replaced, and what is sampled in their place.

use rigl_hal::{Aspect, Blit, Filter, Format, ImageDescription, ImageRegion, Shape};
use rigl_shader::{BaseFormat, TexelType, TextureTarget};
use rigl_state::{
    error::GlResult,
    pixel::{ColorRange, Layout, Pixels, Transfer},
    texture::{LevelShape, chain_length, faces, halved},
};

use super::{Storage, as_sampled};
use crate::device::{BadTextureFile, Encoder, Replacement, TextureName, TextureUse};

/// A texture that plays a film would fill the disk.
const MAX_DUMPS_OF_A_TEXTURE: u32 = 256;

/// A texture's base level, as texture packs see it.
#[derive(Default)]
pub struct Replacing {
    /// A draw has used it since it was defined. Until then, a write is part of loading it.
    was_sampled: bool,
    /// It has been drawn to, or written after its first use. So it is no artist's picture.
    is_dynamic: bool,
    /// The pack's edition and the base level, and what was found for those.
    found: Option<((u32, u32), Option<Replacement>)>,
    dumps: u32,
}

/// The base level that is sampled.
pub struct Original {
    pub target: TextureTarget,
    pub level: u32,
    pub shape: LevelShape,
    pub format: BaseFormat,
}

/// That of a file: a cube's faces are below each other.
pub fn picture_size(target: TextureTarget, shape: LevelShape) -> [u32; 2] {
    [shape.size[0], shape.size[1] * faces(target)]
}

impl Original {
    fn is_picture(&self) -> bool {
        let format = self.shape.format;
        self.target != TextureTarget::D3
            && format.has(Aspect::Color)
            && format.range() == ColorRange::Unit
            && format.texel_type() == TexelType::Unsigned
    }

    fn read(&self, encoder: Encoder<'_>, storage: &mut Storage) -> GlResult<Pixels> {
        let mut bytes = Vec::new();
        for face in 0..faces(self.target) {
            let stored = storage.get_mut(self.level, face)?;
            let colors = match stored.read_plane(encoder, Aspect::Color)? {
                Some(plane) => plane.into_layout(Layout::RGBA8, &Transfer::NONE)?,
                None => Pixels::zeroed(Layout::RGBA8, self.shape.size)?,
            };
            bytes.append(&mut as_sampled(colors, self.format).bytes);
        }
        let [width, height] = picture_size(self.target, self.shape);
        Ok(Pixels {
            layout: Layout::RGBA8,
            size: [width, height, 1],
            bytes,
        })
    }
}

impl Replacing {
    /// For a new picture.
    pub fn restart(&mut self) {
        *self = Self {
            dumps: self.dumps,
            ..Self::default()
        };
    }

    /// For new colours of the same indices.
    pub fn look_again(&mut self) {
        self.found = None;
    }

    /// Returns whether that ends a replacement.
    pub fn note_write(&mut self, is_drawn: bool) -> bool {
        self.is_dynamic |= is_drawn || self.was_sampled;
        self.found.take().is_some_and(|it| it.1.is_some())
    }

    /// Dumps the original too.
    pub fn replacement(
        &mut self,
        encoder: Encoder<'_>,
        storage: &mut Storage,
        original: &Original,
    ) -> GlResult<Option<Replacement>> {
        self.was_sampled = true;
        let files = &encoder.device.texture_files;
        let key = (files.edition(), original.level);
        if let Some((_, found)) = self.found.as_ref().filter(|it| it.0 == key) {
            return Ok(found.clone());
        }
        let mut found = None;
        if !self.is_dynamic
            && original.is_picture()
            && files.may_want(picture_size(original.target, original.shape))
        {
            let picture = original.read(encoder, storage)?;
            let name = TextureName::of(&picture);
            if self.dumps < MAX_DUMPS_OF_A_TEXTURE {
                self.dumps += u32::from(files.dump(name, &picture));
            }
            let usage = TextureUse {
                is_cube: original.target == TextureTarget::Cube,
                is_srgb: original.shape.format.is_srgb(),
            };
            found = files.replacement(name, usage, |file| upload(encoder, &file, usage));
        }
        self.found = Some((key, found.clone()));
        Ok(found)
    }
}

/// An artist may give colours to a grey texture.
pub fn replaced_format(original: BaseFormat) -> BaseFormat {
    match original {
        BaseFormat::Luminance => BaseFormat::Rgb,
        BaseFormat::LuminanceAlpha | BaseFormat::Intensity => BaseFormat::Rgba,
        other => other,
    }
}

fn upload(
    encoder: Encoder<'_>,
    file: &Pixels,
    TextureUse { is_cube, is_srgb }: TextureUse,
) -> Result<Replacement, BadTextureFile> {
    let ([width, height, _], limits) = (file.size, encoder.device.limits());
    let (shape, faces, largest) = match is_cube {
        true => (Shape::Cube, 6, limits.max_image_size_cube),
        false => (Shape::Flat, 1, limits.max_image_size),
    };
    let size = [width, height / faces, 1];
    if is_cube && height != 6 * width {
        let reason = "a cube map's file is six times as high as it is wide";
        return Err(BadTextureFile::Unusable(reason));
    }
    if size.iter().any(|&side| side > largest) {
        return Err(BadTextureFile::Unusable("it is too large for the device"));
    }
    let description = ImageDescription {
        shape,
        format: if is_srgb {
            Format::Rgba8Srgb
        } else {
            Format::Rgba8
        },
        size,
        levels: chain_length(size),
        samples: 1,
    };
    let with_mipmaps = || {
        let image = encoder.device.create_image(&description)?;
        for face in 0..faces {
            let region = |level| ImageRegion {
                image: image.id(),
                level,
                offset: [0, 0, face],
                size: halved(size, level),
            };
            let pixels = file.view().part([0, face * size[1], 0], size);
            encoder.write_pixels(&region(0), Layout::RGBA8, pixels, &Transfer::NONE)?;
            for level in 1..description.levels {
                encoder.blit_image(&Blit {
                    from: region(level - 1),
                    to: region(level),
                    mirror: [false; 2],
                    filter: Filter::Linear,
                })?;
            }
        }
        GlResult::Ok(image)
    };
    Ok(Replacement {
        image: with_mipmaps().map_err(|error| BadTextureFile::Unusable(error.reason))?,
        levels: description.levels,
    })
}
