//! Images on the device, and the parts of them that textures and framebuffers are made of.
//!
//! With a resolution scale, an image has several *texels* for each of the program's *pixels*.

use std::sync::Arc;

use arrayvec::ArrayVec;
use rigl_hal::{
    Aspect, Attachment, Capabilities, Channel, Format, ImageId, ImageRegion, MAX_COLOR_TARGETS,
    Owned, Rect, Sampler, Targets, TextureBinding,
};
use rigl_state::{
    error::{GlError, GlResult},
    pixel::{InternalFormat, RGBA},
    scale::Scale,
    texture::LevelShape,
};

pub type Image = Arc<Owned<ImageId>>;

/// One level of a flat image, face of a cube or slice of a volume.
#[derive(Clone, Debug)]
pub struct Surface {
    pub image: Image,
    pub level: u32,
    pub layer: u32,
    pub format: InternalFormat,
    /// In the program's pixels, as are the rectangles that the methods take.
    pub size: [u32; 2],
    pub samples: u32,
    pub scale: Scale,
}

impl Surface {
    /// The same image, with a pixel for each texel.
    pub fn in_texels(&self) -> Self {
        Self {
            size: self.scale.size(self.size),
            scale: Scale::ONE,
            ..self.clone()
        }
    }

    pub fn attachment(&self) -> Attachment {
        Attachment {
            image: self.image.id(),
            level: self.level,
            layer: self.layer,
            encodes_srgb: false,
        }
    }

    pub fn whole(&self) -> Rect {
        Rect {
            offset: [0; 2],
            size: self.size,
        }
    }

    pub fn region(&self, rect: Rect) -> ImageRegion {
        let Rect {
            offset: [x, y],
            size: [width, height],
        } = self.scale.rect(rect);
        let offset = [x, y, self.layer];
        let size = [width, height, 1];
        ImageRegion {
            image: self.image.id(),
            level: self.level,
            offset,
            size,
        }
    }
}

/// A rectangle within a surface.
#[derive(Clone, Copy, Debug)]
pub struct Area<'a> {
    pub surface: &'a Surface,
    pub rect: Rect,
}

impl<'a> Area<'a> {
    pub fn whole(surface: &'a Surface) -> Self {
        Self {
            surface,
            rect: surface.whole(),
        }
    }

    pub fn region(self) -> ImageRegion {
        self.surface.region(self.rect)
    }
}

/// Where one image of a texture lies on the device.
#[derive(Clone, Debug)]
pub struct LevelImage {
    pub image: Image,
    pub level: u32,
    pub layer: u32,
    pub shape: LevelShape,
    pub scale: Scale,
    /// Its size on the device.
    pub texels: [u32; 3],
}

impl LevelImage {
    /// Halving rounds down, so the small levels of a scaled texture need not have its scale.
    pub fn has_its_scale(&self) -> bool {
        self.texels == scaled_size(self.shape.size, self.scale)
    }

    /// In texels.
    pub fn region(&self, [x, y, z]: [u32; 3], size: [u32; 3]) -> ImageRegion {
        ImageRegion {
            image: self.image.id(),
            level: self.level,
            offset: [x, y, z + self.layer],
            size,
        }
    }

    pub fn whole(&self) -> ImageRegion {
        self.region([0; 3], self.texels)
    }

    /// Only for an image that [has its scale](Self::has_its_scale).
    pub fn slice(&self, slice: u32) -> Surface {
        let LevelShape {
            format,
            size: [width, height, _],
            ..
        } = self.shape;
        let image = self.image.clone();
        let level = self.level;
        let layer = self.layer + slice;
        Surface {
            image,
            level,
            layer,
            format,
            size: [width, height],
            samples: 1,
            scale: self.scale,
        }
    }
}

pub fn scaled_size([width, height, depth]: [u32; 3], scale: Scale) -> [u32; 3] {
    let [width, height] = scale.size([width, height]);
    [width, height, depth]
}

/// The selected images of a complete framebuffer.
#[derive(Clone, Debug)]
pub struct Buffers {
    /// By draw buffer. For reading, the first is the read buffer.
    pub colors: [Option<Surface>; MAX_COLOR_TARGETS],
    pub depth: Option<Surface>,
    pub stencil: Option<Surface>,
    /// In the program's pixels.
    pub size: [u32; 2],
    pub samples: u32,
    /// The user has asked for its samples. As far as the program can tell, it has one.
    pub has_forced_samples: bool,
    pub scale: Scale,
    /// Colours are converted on their way to an sRGB image.
    pub encodes_srgb: bool,
}

impl Buffers {
    /// Those that the program knows of.
    pub fn own_samples(&self) -> u32 {
        if self.has_forced_samples {
            1
        } else {
            self.samples
        }
    }

    /// How many the device counts where a program expects one.
    pub fn samples_for_each_own(&self) -> f64 {
        let texels = f64::from(self.scale.percent().pow(2)) / 1e4;
        texels * f64::from(self.samples / self.own_samples())
    }

    pub fn new(size: [u32; 2], samples: u32, scale: Scale) -> Self {
        Self {
            colors: Default::default(),
            depth: None,
            stencil: None,
            size,
            samples,
            has_forced_samples: false,
            scale,
            encodes_srgb: false,
        }
    }

    /// The image that a read of this kind comes from.
    pub fn surface(&self, aspect: Aspect) -> GlResult<&Surface> {
        let (surface, reason) = match aspect {
            Aspect::Color => (&self.colors[0], "there is no colour buffer"),
            Aspect::Depth => (&self.depth, "there is no depth buffer"),
            Aspect::Stencil => (&self.stencil, "there is no stencil buffer"),
        };
        surface.as_ref().ok_or(GlError::operation(reason))
    }

    pub fn require(&self, aspects: &[Aspect]) -> GlResult {
        aspects
            .iter()
            .try_for_each(|&aspect| self.surface(aspect).map(drop))
    }

    /// The images that a write of this kind goes to.
    pub fn surfaces(&self, aspect: Aspect) -> impl Iterator<Item = &Surface> {
        let slots = match aspect {
            Aspect::Color => &self.colors[..],
            Aspect::Depth => std::slice::from_ref(&self.depth),
            Aspect::Stencil => std::slice::from_ref(&self.stencil),
        };
        slots.iter().flatten()
    }

    pub fn only(surface: &Surface, aspect: Aspect) -> Self {
        let mut buffers = Self::new(surface.size, surface.samples, surface.scale);
        *match aspect {
            Aspect::Color => &mut buffers.colors[0],
            Aspect::Depth => &mut buffers.depth,
            Aspect::Stencil => &mut buffers.stencil,
        } = Some(surface.clone());
        buffers
    }

    pub fn target(&self) -> DrawTarget {
        let depth_stencil = self.depth.as_ref().or(self.stencil.as_ref());
        let surfaces = self.colors.iter().flatten().chain(depth_stencil);
        let colors = self.colors.each_ref().map(Option::as_ref);
        let color_attachment = |it: &Surface| Attachment {
            encodes_srgb: self.encodes_srgb && it.format.is_srgb(),
            ..it.attachment()
        };
        let bits = |is_such: fn(InternalFormat) -> bool| {
            colors.iter().rfold(0, |bits, color| {
                bits << 1 | u8::from(color.is_some_and(|it| is_such(it.format)))
            })
        };
        DrawTarget {
            targets: Targets {
                colors: colors.map(|color| color.map(color_attachment)),
                depth_stencil: depth_stencil.map(Surface::attachment),
                size: self.scale.size(self.size),
            },
            scale: self.scale,
            samples: self.own_samples(),
            has_samples: self.samples > 1,
            color_masks: colors.map(|color| color.map_or(0, |it| it.format.channels())),
            floats: bits(InternalFormat::has_float_colors),
            wide_floats: bits(|it| it.storage.is_float_32()),
            color_formats: colors.map(|color| color.map(|it| it.format)),
            has_depth: self.depth.is_some(),
            has_depth_24: (self.depth.as_ref())
                .is_some_and(|it| it.format.storage == Format::DepthStencil),
            has_stencil: self.stencil.is_some(),
            _images: surfaces.map(|surface| surface.image.clone()).collect(),
        }
    }
}

/// The draw framebuffer, as a draw needs it.
#[derive(Clone, Debug)]
pub struct DrawTarget {
    pub targets: Targets,
    pub scale: Scale,
    /// Those that the program knows of, and so at least 1.
    pub samples: u32,
    /// Its images are multisampled, if only by the user's wish.
    pub has_samples: bool,
    /// The channels that each target really has. The others hold nothing that means anything.
    pub color_masks: [u8; MAX_COLOR_TARGETS],
    pub color_formats: [Option<InternalFormat>; MAX_COLOR_TARGETS],
    /// A bit for each target that holds floats, and for each whose floats have 32 bits.
    pub floats: u8,
    pub wide_floats: u8,
    pub has_depth: bool,
    /// Its depth has 24 bits, as far as the program knows.
    pub has_depth_24: bool,
    pub has_stencil: bool,
    /// Keeps the attachments alive.
    _images: ArrayVec<Image, { MAX_COLOR_TARGETS + 1 }>,
}

impl DrawTarget {
    /// In the program's pixels.
    pub fn size(&self) -> [u32; 2] {
        self.targets.size.map(|side| self.scale.pixels_in(side))
    }

    /// The size of a viewport that covers it. At a fraction, that ends within a texel.
    pub fn viewport_size(&self) -> [f32; 2] {
        self.size().map(|side| side as f32 * self.scale.factor())
    }

    pub fn is_float(&self, index: usize) -> bool {
        self.floats >> index & 1 != 0
    }

    /// Whether one of the textures has a level that is drawn to.
    #[inline]
    pub fn is_among(&self, textures: &[TextureBinding]) -> bool {
        let targets = &self.targets;
        let attachments = targets.colors.iter().chain([&targets.depth_stencil]);
        attachments.flatten().any(|target| {
            textures.iter().any(|texture| {
                texture.image == target.image
                    && target.level.wrapping_sub(texture.first_level) < texture.levels
            })
        })
    }

    pub fn is_same(&self, other: &Self) -> bool {
        let Self {
            targets,
            scale,
            samples,
            has_samples,
            color_masks,
            floats,
            wide_floats,
            has_depth,
            has_depth_24,
            has_stencil,
            // Each image has one format.
            color_formats: _,
            _images: _,
        } = *self;
        targets == other.targets
            && scale == other.scale
            && samples == other.samples
            && has_samples == other.has_samples
            && color_masks == other.color_masks
            && floats == other.floats
            && wide_floats == other.wide_floats
            && has_depth == other.has_depth
            && has_depth_24 == other.has_depth_24
            && has_stencil == other.has_stencil
    }

    /// A bit for each colour that the fragment shader has to write.
    pub fn shader_outputs(&self, limits: &Capabilities) -> u8 {
        let colors = self.targets.colors.iter().enumerate();
        let attached: u8 = colors
            .map(|(index, color)| u8::from(color.is_some()) << index)
            .sum();
        // Without independent blending, the gaps between targets cannot be masked.
        if limits.independent_blend {
            attached
        } else {
            (attached + 1).next_power_of_two() - 1
        }
    }
}

/// The device's write mask for a target that has these channels.
pub fn device_write_mask(channels: u8, wanted: u8) -> u8 {
    let written = channels & wanted;
    // The other channels mean nothing, and sparing them would cost a read of every pixel.
    if written == channels && written != 0 {
        RGBA
    } else {
        written
    }
}

/// Binds an image of rigl's own, whose texels a shader loads as they are.
pub fn unfiltered(slot: u32, image: &Image) -> TextureBinding {
    TextureBinding {
        slot,
        image: image.id(),
        first_level: 0,
        levels: 1,
        layer: None,
        swizzle: Channel::RGBA,
        skips_decode: true,
        sampler: Sampler::NEAREST,
    }
}
