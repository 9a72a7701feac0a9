//! Pbuffers as textures (`WGL_ARB_render_texture`).
//!
//! A pbuffer has the buffers of one image. Those of the other faces and levels are saved while
//! they are not selected, and a texture gets copies of them all.

use std::{collections::BTreeMap, ffi::c_int, sync::Arc};

use rigl_front::{BoundImages, Context, Drawable, DrawableBuffer, SavedArea, TextureShape, gl};
use rigl_hal::GpuResult;

use super::{Error, format::Format, require, system};

const TEXTURE_RGB: c_int = 0x2075;
const TEXTURE_RGBA: c_int = 0x2076;
const NO_TEXTURE: c_int = 0x2077;
const TEXTURE_CUBE_MAP: c_int = 0x2078;
const TEXTURE_1D: c_int = 0x2079;
const TEXTURE_2D: c_int = 0x207a;

/// As the program has given them.
#[derive(Clone, Copy)]
pub struct TextureAttributes {
    pub format: c_int,
    pub target: c_int,
    pub has_mipmaps: bool,
}

impl TextureAttributes {
    pub const NONE: Self = Self {
        format: NO_TEXTURE,
        target: NO_TEXTURE,
        has_mipmaps: false,
    };

    /// GL's target, or `None` for a pbuffer that is no texture.
    pub fn check(self, [width, height]: [u32; 2], format: Format) -> Result<Option<u32>, Error> {
        let has_channels = match self.format {
            NO_TEXTURE if self.target == NO_TEXTURE => return Ok(None),
            TEXTURE_RGB => true,
            TEXTURE_RGBA => format.buffers.alpha_bits != 0,
            _ => false,
        };
        require(has_channels, Error::InvalidData)?;
        match self.target {
            TEXTURE_1D if height == 1 => Ok(Some(gl::TEXTURE_1D)),
            TEXTURE_2D => Ok(Some(gl::TEXTURE_2D)),
            TEXTURE_CUBE_MAP if width == height => Ok(Some(gl::TEXTURE_CUBE_MAP)),
            _ => Err(Error::InvalidData),
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Image {
    pub level: u32,
    pub face: u32,
}

pub struct RenderTexture {
    drawable: Arc<Drawable>,
    shape: TextureShape,
    selected: Image,
    /// The colour buffers of the other images that have been drawn to.
    saved: BTreeMap<(Image, DrawableBuffer), SavedArea>,
    bound: BTreeMap<DrawableBuffer, BoundImages>,
}

impl RenderTexture {
    pub fn new(drawable: &Arc<Drawable>, target: u32, attributes: TextureAttributes) -> Self {
        let size @ [width, height] = drawable.size();
        let levels = match attributes.has_mipmaps {
            true => width.max(height).ilog2() + 1,
            false => 1,
        };
        Self {
            drawable: Arc::clone(drawable),
            shape: TextureShape {
                target,
                size,
                levels,
                alpha: attributes.format == TEXTURE_RGBA,
            },
            selected: Image::default(),
            saved: BTreeMap::new(),
            bound: BTreeMap::new(),
        }
    }

    pub fn image(&self) -> Image {
        self.selected
    }

    /// Makes the nearest image that there is the one to draw to, at the buffers' lower left.
    pub fn select(&mut self, Image { level, face }: Image) -> GpuResult {
        let image = Image {
            level: level.min(self.shape.levels - 1),
            face: face.min(self.shape.faces() - 1),
        };
        if image == self.selected {
            return Ok(());
        }
        let buffers = [DrawableBuffer::Front, DrawableBuffer::Back];
        let buffers = &buffers[..1 + usize::from(self.drawable.config().double_buffered)];
        let size = self.shape.size_of(self.selected.level);
        let save = |&buffer: &_| self.drawable.save_area(buffer, [0; 2], size);
        let areas = buffers.iter().map(save).collect::<GpuResult<Vec<_>>>()?;
        let left = std::mem::replace(&mut self.selected, image);
        for (&buffer, area) in buffers.iter().zip(areas) {
            self.saved.extend(area.map(|area| ((left, buffer), area)));
            if let Some(area) = self.saved.remove(&(image, buffer)) {
                (self.drawable).restore_area(&area, [0; 2], [0; 2], self.shape.size)?;
            }
        }
        Ok(())
    }

    pub fn bind(&mut self, cx: &mut Context, buffer: DrawableBuffer) -> Result<(), Error> {
        let is_bound = self
            .bound
            .get(&buffer)
            .is_some_and(BoundImages::is_in_place);
        require(!is_bound, Error::InvalidOperation)?;
        self.release(buffer);
        let bound = cx.bind_images(&system()?.device, self.shape, |texture| {
            self.fill(texture, buffer)
        });
        self.bound.insert(buffer, bound.ok_or(Error::NoResources)?);
        Ok(())
    }

    pub fn release(&mut self, buffer: DrawableBuffer) {
        self.bound.remove(&buffer);
    }

    /// Takes over what has been drawn while the pbuffer was bound. Programs expect that, though
    /// the extension leaves it undefined.
    pub fn refresh(&self) {
        for (&buffer, texture) in &self.bound {
            if let Err(error) = self.fill(texture, buffer) {
                log::warn!("a texture cannot follow its pbuffer: {error}");
            }
        }
    }

    fn fill(&self, texture: &BoundImages, buffer: DrawableBuffer) -> rigl_front::GlResult {
        for ((image, _), area) in self.saved.iter().filter(|(key, _)| key.1 == buffer) {
            texture.copy_saved(area, image.level, image.face)?;
        }
        let Image { level, face } = self.selected;
        texture.copy_buffer(&self.drawable, buffer, level, face)
    }
}
