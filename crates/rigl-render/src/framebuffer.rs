//! Finds the images on the device that a framebuffer object stands for.

use std::sync::Arc;

use rigl_hal::Aspects;
use rigl_state::{
    error::{GlError, GlResult},
    framebuffer::{Attached, Attachments, DEPTH, Framebuffer, Renderbuffer, Role, STENCIL},
    opaque::Opaque,
    pixel::ImageInfo,
    scale::Scale,
};

use crate::{
    device::{Device, Encoder},
    image::{Buffers, Surface},
    texture::TextureSlice,
    transfer::rescaled,
};

/// A renderbuffer's image, or none if it is empty.
pub fn allocate_renderbuffer(
    device: &Device,
    info: ImageInfo,
    max_scale: Scale,
) -> GlResult<Opaque> {
    let ImageInfo { size, samples, .. } = info;
    if size.contains(&0) {
        return Ok(Opaque::default());
    }
    let format = info.renderbuffer_format();
    let scale = device.scale_for(format, size, samples).min(max_scale);
    Ok(Opaque::new(
        device.create_surface(format, size, samples, scale)?,
    ))
}

/// The selected images of a framebuffer object, which has to be complete.
pub fn object_buffers(encoder: Encoder<'_>, object: &Framebuffer, role: Role) -> GlResult<Buffers> {
    let attachments = object.attachments();
    let (size, samples) = attachments.completeness()?;
    // What is only read keeps its own scale, and its own image.
    let mut scale = Scale::ONE;
    if role == Role::Draw {
        scale = unify_scales(encoder, &attachments)?;
        if let Some((depth, stencil)) = attachments.separate_pair() {
            join(encoder, depth, stencil)?;
        }
    }
    let surface = |image: Option<&Attached>| {
        image
            .map(|image| Member::of(image).surface(encoder, role))
            .transpose()
    };
    let mut buffers = Buffers::new(size, samples, scale);
    for (slot, name) in buffers
        .colors
        .iter_mut()
        .zip(attachments.selection.colors(role))
    {
        *slot = surface(attachments.color(name))?;
    }
    buffers.depth = surface(attachments.images[DEPTH].as_ref())?;
    buffers.stencil = surface(attachments.images[STENCIL].as_ref())?;
    Ok(buffers)
}

/// An attachment, as the renderer reaches it.
#[derive(Clone, Copy)]
enum Member<'a> {
    Renderbuffer(&'a Renderbuffer),
    Texture(TextureSlice<'a>),
}

fn surface_of(renderbuffer: &Renderbuffer) -> GlResult<Surface> {
    let reason = GlError::framebuffer("a renderbuffer has no storage");
    renderbuffer.image().ok_or(reason)
}

impl<'a> Member<'a> {
    fn of(image: &'a Attached) -> Self {
        match image {
            Attached::Renderbuffer(renderbuffer) => Self::Renderbuffer(renderbuffer),
            Attached::Texture {
                texture,
                level,
                face,
                slice,
            } => Self::Texture(TextureSlice {
                texture,
                place: (*level, *face),
                slice: *slice,
            }),
        }
    }

    fn surface(self, encoder: Encoder<'_>, role: Role) -> GlResult<Surface> {
        match (self, role) {
            (Self::Renderbuffer(renderbuffer), _) => surface_of(renderbuffer),
            (Self::Texture(texture), Role::Draw) => texture.surface_to_draw(encoder),
            (Self::Texture(texture), Role::Read) => texture.surface_to_read(encoder),
        }
    }

    fn best_scale(self, device: &Device) -> Scale {
        match self {
            Self::Renderbuffer(renderbuffer) => match surface_of(renderbuffer) {
                Ok(it) if !renderbuffer.is_shared() => {
                    device.scale_for(it.format, it.size, it.samples)
                }
                _ => Scale::ONE,
            },
            Self::Texture(texture) => texture.best_scale(device),
        }
    }

    /// Returns the scale that it then has, which is this one or 1.
    fn rescale(self, encoder: Encoder<'_>, scale: Scale) -> GlResult<Scale> {
        match self {
            Self::Renderbuffer(renderbuffer) => {
                let surface = surface_of(renderbuffer)?;
                if surface.scale != scale {
                    renderbuffer.replace_image(Opaque::new(rescaled(encoder, &surface, scale)?));
                }
                Ok(scale)
            }
            Self::Texture(texture) => texture.rescale(encoder, scale),
        }
    }
}

/// Brings all attachments to the largest scale that each can have. One that has to give up some of
/// its own for that gets it back in the next framebuffer that allows it.
fn unify_scales(encoder: Encoder<'_>, attachments: &Attachments) -> GlResult<Scale> {
    let members = attachments.images.iter().flatten().map(Member::of);
    let scales = members.clone().map(|it| it.best_scale(encoder.device));
    let best = scales.min().unwrap_or_default();
    let mut all_have_it = true;
    for member in members.clone() {
        all_have_it &= member.rescale(encoder, best)? == best;
    }
    if all_have_it {
        return Ok(best);
    }
    for member in members {
        member.rescale(encoder, Scale::ONE)?;
    }
    Ok(Scale::ONE)
}

/// Moves a depth and a stencil renderbuffer into one image, which is the only way that a device
/// takes them.
fn join(encoder: Encoder<'_>, depth: &Renderbuffer, stencil: &Renderbuffer) -> GlResult {
    let (Some(depths), Some(stencils)) = (depth.image::<Surface>(), stencil.image::<Surface>())
    else {
        return Ok(());
    };
    if Arc::ptr_eq(&depths.image, &stencils.image) {
        return Ok(());
    }
    // Either may share its present image with an earlier partner.
    let joint =
        encoder
            .device
            .create_surface(depths.format, depths.size, depths.samples, depths.scale)?;
    for (part, aspect) in [(&depths, Aspects::DEPTH), (&stencils, Aspects::STENCIL)] {
        encoder.copy_image(
            &part.region(part.whole()),
            &joint.region(part.whole()),
            aspect,
        )?;
    }
    depth.replace_image(Opaque::new(Surface {
        image: joint.image.clone(),
        ..depths
    }));
    stencil.replace_image(Opaque::new(Surface {
        image: joint.image,
        ..stencils
    }));
    Ok(())
}
