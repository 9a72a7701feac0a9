//! Renderbuffer objects (ARB_framebuffer_object, 4.4.2.1).

use std::{
    any::Any,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use parking_lot::Mutex;
use rigl_hal::Format;

use super::{Framebuffers, SharedImages};
use crate::{
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    implementation::Implementation,
    limits::MAX_IMAGE_BYTES,
    names::Label,
    opaque::Opaque,
    pixel::{Base, Component, ImageInfo, InternalFormat},
    tracked::Generation,
    value::Value,
};

#[derive(Debug)]
pub struct Renderbuffer {
    pub name: u32,
    pub label: Label,
    /// What it holds, and the renderer's image of it.
    pub(super) storage: Mutex<Option<(ImageInfo, Opaque)>>,
    /// Its image is an EGL image too.
    is_shared: AtomicBool,
    generation: Generation,
}

impl Renderbuffer {
    pub fn new(name: u32, generation: &Generation) -> Self {
        Self {
            name,
            label: Label::default(),
            storage: Mutex::default(),
            is_shared: AtomicBool::new(false),
            generation: generation.clone(),
        }
    }

    pub fn info(&self) -> Option<ImageInfo> {
        self.storage.lock().as_ref().map(|(info, _)| *info)
    }

    pub fn set_storage(&self, info: ImageInfo, image: Opaque) {
        *self.storage.lock() = Some((info, image));
        self.is_shared.store(false, Ordering::Relaxed);
        self.generation.advance();
    }

    /// Notes that the present image is an EGL image, and returns whether it already was one.
    pub fn mark_shared(&self) -> bool {
        self.is_shared.swap(true, Ordering::Relaxed)
    }

    pub fn is_shared(&self) -> bool {
        self.is_shared.load(Ordering::Relaxed)
    }

    /// The renderer's image.
    pub fn image<Image: Any + Clone>(&self) -> Option<Image> {
        self.storage.lock().as_ref()?.1.get().cloned()
    }

    /// Lets the renderer move the contents to another image. Every context then notices.
    pub fn replace_image(&self, image: Opaque) {
        if let Some((_, stored)) = &mut *self.storage.lock() {
            *stored = image;
            self.generation.advance();
        }
    }

    /// Whether the renderer can make one attachment of this depth and that stencil renderbuffer.
    pub fn can_join(&self, stencil: &Self) -> bool {
        self.info()
            .zip(stencil.info())
            .is_some_and(|(depth, stencil)| {
                depth.format.base == Base::Depth
                    && depth.format.storage != Format::FloatDepthStencil
                    && stencil.format.base == Base::Stencil
                    && depth.size == stencil.size
            })
    }

    pub fn parameter(&self, pname: u32) -> GlResult<Value> {
        let info = self.info();
        let number = |of: &dyn Fn(ImageInfo) -> u32| info.map_or(0, of).into();
        let bits = |component| number(&|it| it.format.bits(component));
        Ok(match pname {
            gl::RENDERBUFFER_WIDTH => number(&|it| it.size[0]),
            gl::RENDERBUFFER_HEIGHT => number(&|it| it.size[1]),
            gl::RENDERBUFFER_SAMPLES => number(&ImageInfo::gl_samples),
            gl::RENDERBUFFER_INTERNAL_FORMAT => {
                Value::bits([info.map_or(gl::RGBA, |it| it.format.name)])
            }
            gl::RENDERBUFFER_RED_SIZE..=gl::RENDERBUFFER_ALPHA_SIZE => {
                bits(Component::COLORS[(pname - gl::RENDERBUFFER_RED_SIZE) as usize])
            }
            gl::RENDERBUFFER_DEPTH_SIZE => bits(Component::Depth),
            gl::RENDERBUFFER_STENCIL_SIZE => bits(Component::Stencil),
            _ => return Err(UNKNOWN_PARAMETER),
        })
    }
}

impl ImageInfo {
    /// Checks the arguments of `glRenderbufferStorageMultisample`.
    pub fn of_renderbuffer(
        implementation: &Implementation,
        samples: u32,
        internal_format: u32,
        size: [u32; 2],
    ) -> GlResult<Self> {
        let format = InternalFormat::from_gl(internal_format)
            .filter(|it| it.name == internal_format && it.name > 4 && it.compression.is_none())
            .filter(|it| !matches!(it.base, Base::Index(_)) && !it.is_of_vendor())
            .ok_or(GlError::enumerant("nothing can be drawn to this format"))?;
        let fits = size
            .iter()
            .all(|&side| side <= implementation.limits.max_image_size);
        require(fits, GlError::value("the renderbuffer is too large"))?;
        require(
            samples <= implementation.max_samples(),
            GlError::value("there are not so many samples"),
        )?;

        // Asking for one sample asks for multisampling.
        let samples = if samples == 0 {
            1
        } else {
            implementation.sample_count(samples.max(2))
        };
        let info = Self {
            format,
            size,
            samples,
        };
        let fits = Self {
            format: info.renderbuffer_format(),
            ..info
        }
        .bytes()
            <= MAX_IMAGE_BYTES;
        require(fits, GlError::out_of_memory("an image is at most 1 GiB"))?;
        Ok(info)
    }

    /// The format in which such a renderbuffer is stored.
    pub fn renderbuffer_format(self) -> InternalFormat {
        if self.format.storage == Format::Depth16 {
            // It leaves room for the stencil renderbuffer that it may be attached with.
            InternalFormat {
                storage: Format::DepthStencil,
                ..self.format
            }
        } else {
            self.format.unencoded()
        }
    }
}

pub fn check_renderbuffer_target(target: u32) -> GlResult {
    require(
        target == gl::RENDERBUFFER,
        GlError::enumerant("no such renderbuffer target"),
    )
}

impl Framebuffers {
    pub fn bound_renderbuffer(&self, target: u32) -> GlResult<&Arc<Renderbuffer>> {
        check_renderbuffer_target(target)?;
        self.renderbuffer
            .as_ref()
            .ok_or(GlError::operation("no renderbuffer is bound"))
    }

    pub fn bind_renderbuffer(&mut self, shared: &SharedImages, target: u32, name: u32) -> GlResult {
        check_renderbuffer_target(target)?;
        let new = || Arc::new(Renderbuffer::new(name, &shared.generation));
        let mut names = shared.renderbuffers.lock();
        self.renderbuffer = (name != 0).then(|| Arc::clone(names.get_or_insert_with(name, new)));
        Ok(())
    }

    pub fn delete_renderbuffers(&mut self, shared: &SharedImages, names: &[u32]) -> GlResult {
        for &name in names {
            let Some(deleted) = shared.renderbuffers.lock().remove(name) else {
                continue;
            };
            self.renderbuffer
                .take_if(|bound| Arc::ptr_eq(bound, &deleted));
            self.detach_everywhere(|attached| attached.is_renderbuffer(&deleted));
        }
        Ok(())
    }
}
