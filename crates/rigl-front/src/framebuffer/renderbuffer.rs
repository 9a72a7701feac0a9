//! Renderbuffer objects (ARB_framebuffer_object, 4.4.2.1).

use std::sync::Arc;

use parking_lot::Mutex;
use rigl_hal::{Aspect, Aspects, Filter, Format, Gpu};

use super::{
    Area, DRAW, Surface, attachment::Description, copy::Stretch, object::UNDEFINED, sample_count,
    surface::image_bytes,
};
use crate::{
    Context,
    debug::Label,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    limits::MAX_IMAGE_BYTES,
    texture::format::{Base, Component, InternalFormat},
    value::Value,
};

#[derive(Debug, Default)]
pub(crate) struct Renderbuffer {
    pub name: u32,
    pub label: Label,
    /// There is no surface while the size is empty.
    pub(super) storage: Mutex<Option<(Description, Option<Surface>)>>,
}

impl Renderbuffer {
    pub(super) fn rescale(&self, gpu: &Arc<dyn Gpu>, scale: u32) -> GlResult {
        if let Some((_, Some(surface))) = &mut *self.storage.lock() {
            *surface = surface.rescaled(gpu, scale)?;
        }
        Ok(())
    }

    /// Whether [`Self::join`] can make one attachment of a depth and a stencil renderbuffer.
    pub(super) fn can_join(&self, stencil: &Self) -> bool {
        let describe = |it: &Self| {
            it.storage
                .lock()
                .as_ref()
                .map(|(it, _)| (it.format.base, it.size))
        };
        matches!((describe(self), describe(stencil)), (Some((Base::Depth, a)), Some((Base::Stencil, b))) if a == b)
    }

    /// Moves both into one image, which is the only way that a device takes them. Says whether
    /// anything moved.
    pub(super) fn join(&self, stencil: &Self, gpu: &Arc<dyn Gpu>) -> GlResult<bool> {
        let (mut depth, mut stencil) = (self.storage.lock(), stencil.storage.lock());
        let (Some((_, Some(depth))), Some((_, Some(stencil)))) = (&mut *depth, &mut *stencil)
        else {
            return Ok(false);
        };
        if Arc::ptr_eq(&depth.image, &stencil.image) {
            return Ok(false);
        }
        // Either may share its present image with an earlier partner.
        let joint = Surface::with_scale(gpu, depth.format, depth.size, depth.samples, depth.scale)?;
        for (part, aspect) in [(&depth, Aspects::DEPTH), (&stencil, Aspects::STENCIL)] {
            gpu.copy_image(
                &part.region(part.whole()),
                &joint.region(part.whole()),
                aspect,
            )?;
        }
        (depth.image, stencil.image) = (joint.image.clone(), joint.image);
        Ok(true)
    }
}

pub(super) fn check_target(target: u32) -> GlResult {
    require(
        target == gl::RENDERBUFFER,
        GlError::enumerant("no such renderbuffer target"),
    )
}

impl Context {
    fn bound_renderbuffer(&self, target: u32) -> GlResult<&Arc<Renderbuffer>> {
        check_target(target)?;
        self.framebuffers
            .renderbuffer
            .as_ref()
            .ok_or(GlError::operation("no renderbuffer is bound"))
    }

    pub(crate) fn bind_renderbuffer(&mut self, target: u32, name: u32) -> GlResult {
        check_target(target)?;
        let new = || {
            Arc::new(Renderbuffer {
                name,
                ..Renderbuffer::default()
            })
        };
        let mut names = self.shared.images.renderbuffers.lock();
        self.framebuffers.renderbuffer =
            (name != 0).then(|| Arc::clone(names.get_or_insert_with(name, new)));
        Ok(())
    }

    pub(crate) fn delete_renderbuffers(&mut self, names: &[u32]) -> GlResult {
        for &name in names {
            let Some(deleted) = self.shared.images.renderbuffers.lock().remove(name) else {
                continue;
            };
            self.framebuffers
                .renderbuffer
                .take_if(|bound| Arc::ptr_eq(bound, &deleted));
            self.detach_everywhere(|attached| attached.is_renderbuffer(&deleted));
        }
        Ok(())
    }

    pub(super) fn max_samples(&self) -> u32 {
        sample_count(self.capabilities(), u32::MAX)
    }

    pub(crate) fn adopt_renderbuffer_storage(&mut self, target: u32, surface: Surface) -> GlResult {
        let Surface {
            format,
            size,
            samples,
            ..
        } = surface;
        let is_drawable = format.compression.is_none() && !matches!(format.base, Base::Index(_));
        let renderbuffer = self.bound_renderbuffer(target)?;
        require(
            is_drawable,
            GlError::operation("nothing can be drawn to this format"),
        )?;
        *renderbuffer.storage.lock() = Some((
            Description {
                format,
                size,
                samples,
            },
            Some(surface),
        ));
        self.shared.images.note_change();
        Ok(())
    }

    pub(crate) fn renderbuffer_storage(
        &mut self,
        target: u32,
        samples: u32,
        internal_format: u32,
        size: [u32; 2],
    ) -> GlResult {
        let renderbuffer = Arc::clone(self.bound_renderbuffer(target)?);
        let storage = self.new_storage(samples, internal_format, size, u32::MAX)?;
        *renderbuffer.storage.lock() = Some(storage);
        self.shared.images.note_change();
        Ok(())
    }

    pub(super) fn new_storage(
        &mut self,
        samples: u32,
        internal_format: u32,
        size: [u32; 2],
        max_scale: u32,
    ) -> GlResult<(Description, Option<Surface>)> {
        let format = InternalFormat::from_gl(internal_format)
            .filter(|it| it.name == internal_format && it.name > 4 && it.compression.is_none())
            .filter(|it| !matches!(it.base, Base::Index(_)))
            .ok_or(GlError::enumerant("nothing can be drawn to this format"))?;
        let fits = size
            .iter()
            .all(|&side| side <= self.capabilities().max_image_size);
        require(fits, GlError::value("the renderbuffer is too large"))?;
        require(
            samples <= self.max_samples(),
            GlError::value("there are not so many samples"),
        )?;

        // Asking for one sample asks for multisampling.
        let samples = if samples == 0 {
            1
        } else {
            sample_count(self.capabilities(), samples.max(2))
        };
        // Depth leaves room for the stencil renderbuffer that it may be attached with.
        let roomy = InternalFormat {
            storage: Format::DepthStencil,
            ..format
        };
        let stored = if format.base == Base::Depth {
            roomy
        } else {
            format.unencoded()
        };
        let fits = image_bytes(stored, size, samples) <= MAX_IMAGE_BYTES;
        require(fits, GlError::out_of_memory("an image is at most 1 GiB"))?;
        let (gpu, scale) = (
            self.gpu()?,
            self.device.scale_for(stored, size, samples).min(max_scale),
        );
        let new = || Surface::with_scale(&gpu, stored, size, samples, scale);
        Ok((
            Description {
                format,
                size,
                samples,
            },
            (!size.contains(&0)).then(new).transpose()?,
        ))
    }

    /// Stretches a colour renderbuffer over the drawable's back buffer, as iOS presents one.
    pub fn copy_renderbuffer_to_drawable(&mut self, name: u32) {
        if let Err(error) = self.try_copy_renderbuffer(name) {
            self.raise("presentRenderbuffer", error);
        }
    }

    fn try_copy_renderbuffer(&mut self, name: u32) -> GlResult {
        self.outside_begin_end()?;
        let found = self.shared.images.renderbuffers.lock().get(name).cloned();
        let source = found.and_then(|it| it.storage.lock().as_ref()?.1.clone());
        let source = source.filter(|it| it.format.has(Aspect::Color) && it.samples == 1);
        let source = source.ok_or(GlError::operation("the name has no single-sampled colours"))?;
        let target = self.framebuffers.drawables[DRAW]
            .as_ref()
            .ok_or(UNDEFINED)?
            .main_color();
        let stretch = Stretch {
            filter: Filter::Linear,
            ..Stretch::none(target.size)
        };
        self.stretch_area(
            Area::whole(&source),
            Area::whole(&target),
            stretch,
            Aspect::Color,
        )
    }

    pub(crate) fn get_renderbuffer_parameter(&self, target: u32, pname: u32) -> GlResult<Value> {
        let description = self
            .bound_renderbuffer(target)?
            .storage
            .lock()
            .as_ref()
            .map(|it| it.0);
        let number = |of: &dyn Fn(Description) -> u32| description.map_or(0, of).into();
        let bits = |component| number(&|it| it.format.bits(component));
        Ok(match pname {
            gl::RENDERBUFFER_WIDTH => number(&|it| it.size[0]),
            gl::RENDERBUFFER_HEIGHT => number(&|it| it.size[1]),
            gl::RENDERBUFFER_SAMPLES => number(&Description::gl_samples),
            gl::RENDERBUFFER_INTERNAL_FORMAT => {
                Value::bits([description.map_or(gl::RGBA, |it| it.format.name)])
            }
            gl::RENDERBUFFER_RED_SIZE..=gl::RENDERBUFFER_BLUE_SIZE => bits(Component::Rgb),
            gl::RENDERBUFFER_ALPHA_SIZE => bits(Component::Alpha),
            gl::RENDERBUFFER_DEPTH_SIZE => bits(Component::Depth),
            gl::RENDERBUFFER_STENCIL_SIZE => bits(Component::Stencil),
            _ => return Err(UNKNOWN_PARAMETER),
        })
    }
}
