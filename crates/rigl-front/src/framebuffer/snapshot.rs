//! Framebuffer objects, renderbuffers and the contents of drawables in a save state.

use std::sync::Arc;

use glam::Vec4;
use rigl_hal::{Gpu, Rect};

use super::{
    Area, DRAW, Drawable, Framebuffers, READ, SavedSelection, SharedImages, Surface,
    attachment::Attached,
    drawable::Images,
    object::{Attachments, Framebuffer},
    renderbuffer::Renderbuffer,
    selection::Selection,
};
use crate::{
    Context,
    error::GlResult,
    pixel::{Layout, Pixels, Transfer},
    snapshot::{Loaded, Node, Persist, Reader, Writer, ensure, fields, record},
    texture::Texture,
};

record! {
    SharedImages {
        textures if textures.lock().objects().all(|(name, it)| it.name == name && name != 0),
        renderbuffers if renderbuffers.lock().objects().all(|(name, it)| it.name == name),
        framebuffers if framebuffers.lock().objects().all(|(name, it)| it.name == name),
    } except { generation: Default::default() };
    Framebuffers { objects, renderbuffer, window_selection, has_had_drawable } except {
        drawables: Default::default(),
        redirection: None,
        innocent_viewports: Default::default(),
        changed: true,
        seen_generation: 0,
    };
    #[object] Framebuffer { name, label, attachments };
    Attachments { images, selection };
    Selection { draw, read };
    SavedSelection { role if [DRAW, READ].contains(role), selection };
    Texels { scale if (1..=8).contains(scale), planes if planes.len() <= 2 };
    Storage { format, size, samples, keeps_scale, texels };
    DrawableContents { size, back, front, depth_stencil, accumulation, has_swapped, front_is_ahead };
}

impl Persist for Attached {
    fn save(&self, writer: &mut Writer) -> Node {
        match self {
            Self::Renderbuffer(renderbuffer) => {
                fields([("renderbuffer", renderbuffer.save(writer))])
            }
            Self::Texture {
                texture,
                level,
                face,
                slice,
            } => fields([
                ("renderbuffer", Node::Nil),
                ("texture", texture.save(writer)),
                ("level", level.save(writer)),
                ("face", face.save(writer)),
                ("slice", slice.save(writer)),
            ]),
        }
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        if let Some(renderbuffer) = reader.field(node, "renderbuffer")? {
            return Ok(Self::Renderbuffer(renderbuffer));
        }
        let texture: Arc<Texture> = reader.field(node, "texture")?;
        let level = reader.field(node, "level")?;
        let level = reader.helper.texture_level(texture.target, level)?;
        let (face, slice) = (reader.field(node, "face")?, reader.field(node, "slice")?);
        ensure(face < 6, "face").map(|()| Self::Texture {
            texture,
            level,
            face,
            slice,
        })
    }
}

/// What a surface holds. Of a multisampled one it is what a resolve would give.
struct Texels {
    scale: u32,
    /// What is missing is zeros.
    planes: Vec<Pixels>,
}

impl Texels {
    fn of(surface: &Surface, gpu: &dyn Gpu) -> GlResult<Self> {
        let (texels, mut planes) = (surface.in_texels(), Vec::new());
        for &aspect in surface.format.aspects() {
            let plane = texels.read(gpu, texels.whole(), aspect)?;
            planes.extend(plane.into_saved(surface.format.channels()));
        }
        Ok(Self {
            scale: surface.scale,
            planes,
        })
    }

    /// Fills as much of a new surface as both have. The scales need not agree.
    fn fill(self, surface: &Surface, helper: &mut Context) -> Loaded {
        let gpu = helper.gpu()?;
        for plane in self
            .planes
            .into_iter()
            .filter(|plane| surface.format.has(plane.aspect()))
        {
            let size = [0, 1].map(|axis| (plane.size[axis] / self.scale).min(surface.size[axis]));
            ensure(!size.contains(&0) && plane.size[2] == 1, "planes")?;
            let (aspect, rect) = (
                plane.aspect(),
                Rect {
                    offset: [0; 2],
                    size,
                },
            );
            let part = plane.cropped([0; 3], [size[0] * self.scale, size[1] * self.scale, 1])?;
            let part =
                part.converted(Layout::of(surface.format.storage, aspect), &Transfer::NONE)?;
            let part = part.into_owned().rescaled(self.scale, surface.scale)?;
            if surface.samples == 1 {
                gpu.write_image(&surface.region(rect), aspect, &part.bytes)?;
            } else {
                let single = Surface::with_scale(&gpu, surface.format, size, 1, surface.scale)?;
                gpu.write_image(&single.region(rect), aspect, &part.bytes)?;
                helper.copy_area(Area::whole(&single), Area { surface, rect }, aspect)?;
            }
        }
        Ok(helper.flush_batch()?)
    }
}

/// What `glRenderbufferStorageMultisample` takes, and the contents.
struct Storage {
    format: u32,
    size: [u32; 2],
    samples: u32,
    /// It has not lost its scale to a texture.
    keeps_scale: bool,
    texels: Option<Texels>,
}

impl Persist for Renderbuffer {
    const IS_OBJECT: bool = true;

    fn save(&self, writer: &mut Writer) -> Node {
        let device = &writer.device;
        let storage = self.storage.lock().as_ref().map(|(description, surface)| {
            let full_scale = |it: &Surface| device.scale_for(it.format, it.size, it.samples);
            GlResult::Ok(Storage {
                format: description.format.name,
                size: description.size,
                samples: description.gl_samples(),
                keeps_scale: surface.as_ref().is_none_or(|it| it.scale == full_scale(it)),
                texels: surface
                    .as_ref()
                    .map(|it| Texels::of(it, &*device.gpu))
                    .transpose()?,
            })
        });
        fields([
            ("name", self.name.save(writer)),
            ("label", self.label.save(writer)),
            ("storage", writer.attempt(storage.transpose())),
        ])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let (name, label) = (reader.field(node, "name")?, reader.field(node, "label")?);
        let mut renderbuffer = Self {
            name,
            label,
            ..Self::default()
        };
        if let Some(saved) = reader.field::<Option<Storage>>(node, "storage")? {
            let (helper, max_scale) = (
                &mut reader.helper,
                if saved.keeps_scale { u32::MAX } else { 1 },
            );
            let samples = saved.samples.min(helper.max_samples());
            let storage = helper.new_storage(samples, saved.format, saved.size, max_scale)?;
            if let Some((texels, surface)) = saved.texels.zip(storage.1.as_ref()) {
                texels.fill(surface, helper)?;
            }
            *renderbuffer.storage.get_mut() = Some(storage);
        }
        Ok(renderbuffer)
    }
}

struct DrawableContents {
    size: [u32; 2],
    back: Texels,
    front: Option<Texels>,
    depth_stencil: Option<Texels>,
    /// Four for each pixel, or none if all are zero.
    accumulation: Vec<f32>,
    has_swapped: bool,
    front_is_ahead: bool,
}

impl Drawable {
    pub(crate) fn save_contents(&self, writer: &mut Writer) -> Node {
        let (images, texels) = (self.images.lock(), |it: &Surface| {
            Texels::of(it, &**self.gpu())
        });
        let accumulation =
            Some(&images.accumulation[..]).filter(|it| it.iter().any(|&sum| sum != Vec4::ZERO));
        let contents = || {
            GlResult::Ok(DrawableContents {
                size: images.stored_size(),
                back: texels(&images.main)?,
                front: images.front.as_ref().map(texels).transpose()?,
                depth_stencil: images.depth_stencil.as_ref().map(texels).transpose()?,
                accumulation: bytemuck::cast_slice(accumulation.unwrap_or_default()).to_vec(),
                has_swapped: images.has_swapped,
                front_is_ahead: images.front_is_ahead,
            })
        };
        writer.attempt(contents())
    }

    /// New images for this drawable, with as much of the saved contents as fits them.
    pub(crate) fn load_contents(&self, node: &Node, reader: &mut Reader<'_>) -> Loaded<Images> {
        let saved = DrawableContents::load(node, reader)?;
        let helper = &mut reader.helper;
        let mut images = Images::new(&helper.device, &self.config(), self.size())?;
        saved.back.fill(&images.main, helper)?;
        if let Some(texels) = saved.front.filter(|_| self.config().double_buffered) {
            let front = images.like_main(self.gpu(), images.main.samples)?;
            texels.fill(images.front.insert(front), helper)?;
        }
        if let Some((texels, surface)) = saved.depth_stencil.zip(images.depth_stencil.as_ref()) {
            texels.fill(surface, helper)?;
        }
        let [width, height] = images.stored_size();
        if saved.size == [width, height]
            && saved.accumulation.len() == 4 * (width * height) as usize
        {
            images.accumulation = saved.accumulation.chunks(4).map(Vec4::from_slice).collect();
        }
        (images.has_swapped, images.front_is_ahead) = (saved.has_swapped, saved.front_is_ahead);
        Ok(images)
    }

    pub(crate) fn exchange_images(&self, images: &mut Images) {
        std::mem::swap(&mut *self.images.lock(), images);
        self.invalidate();
    }
}

impl Context {
    pub(crate) fn drawable(&self) -> Option<&Arc<Drawable>> {
        self.framebuffers.drawables[DRAW].as_ref()
    }

    /// As [`Self::set_drawables`], for a context that has drawn nothing.
    pub(crate) fn adopt_drawable(&mut self, drawable: Option<Arc<Drawable>>) {
        self.use_drawables(drawable.clone(), drawable);
    }
}
