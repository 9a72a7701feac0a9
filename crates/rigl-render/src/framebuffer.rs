//! Finds the images on the device that a framebuffer object stands for.

use std::sync::Arc;

use rigl_hal::Aspects;
use rigl_state::{
    error::{GlError, GlResult},
    framebuffer::{Attached, Attachments, DEPTH, Framebuffer, Renderbuffer, Role, STENCIL},
    opaque::Opaque,
    pixel::ImageInfo,
};

use crate::{
    device::{Device, Encoder},
    image::{Buffers, Surface},
    texture::upload_level,
    transfer::rescaled,
};

/// A renderbuffer's image, or none if it is empty.
pub fn allocate_renderbuffer(device: &Device, info: ImageInfo, max_scale: u32) -> GlResult<Opaque> {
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
    let scale = unify_scales(encoder, &attachments)?;
    if let Some((depth, stencil)) = attachments.separate_pair() {
        join(encoder, depth, stencil)?;
    }
    let surface = |image: Option<&Attached>| {
        image
            .map(|image| attached_surface(encoder, image))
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

fn attached_surface(encoder: Encoder<'_>, image: &Attached) -> GlResult<Surface> {
    match image {
        Attached::Renderbuffer(renderbuffer) => renderbuffer
            .image()
            .ok_or(GlError::framebuffer("a renderbuffer has no storage")),
        Attached::Texture {
            texture,
            level,
            face,
            slice,
        } => Ok(upload_level(encoder, texture, *level, *face)?.slice(*slice)),
    }
}

/// Textures are not scaled, so a renderbuffer that is drawn with one loses its scale.
fn unify_scales(encoder: Encoder<'_>, attachments: &Attachments) -> GlResult<u32> {
    let scale_of = |image: &Attached| match image {
        Attached::Renderbuffer(renderbuffer) => renderbuffer
            .image::<Surface>()
            .map_or(1, |surface| surface.scale),
        Attached::Texture { .. } => 1,
    };
    let scale = attachments
        .images
        .iter()
        .flatten()
        .map(scale_of)
        .min()
        .unwrap_or(1);
    for image in attachments.images.iter().flatten() {
        if let Attached::Renderbuffer(renderbuffer) = image
            && let Some(surface) = renderbuffer
                .image::<Surface>()
                .filter(|it| it.scale != scale)
        {
            renderbuffer.replace_image(Opaque::new(rescaled(encoder, &surface, scale)?));
        }
    }
    Ok(scale)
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
