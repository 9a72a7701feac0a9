//! Where ES has other rules than ARB_framebuffer_object.

use rigl_hal::Aspect;

use super::State;
use crate::{
    api::Api,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    framebuffer::{Framebuffer, FramebufferTarget, Incomplete, points},
    gl,
    pixel::InternalFormat,
    texture::{ES_TEXTURE_FORMAT, EsFormat, Texture},
    value::Value,
};

const ES_FRAMEBUFFER: &str = "es-framebuffer";

/// Those of ES and of its extensions that rigl has.
const RENDERBUFFER_FORMATS: [u32; 15] = [
    gl::RGBA4,
    gl::RGB5_A1,
    gl::RGB565,
    gl::RGB8,
    gl::RGBA8,
    gl::R8,
    gl::RG8,
    gl::R16F,
    gl::RG16F,
    gl::RGB16F_ARB,
    gl::RGBA16F_ARB,
    gl::DEPTH_COMPONENT16,
    gl::DEPTH_COMPONENT24,
    gl::DEPTH24_STENCIL8,
    gl::STENCIL_INDEX8,
];

impl State {
    pub fn check_renderbuffer_format(&self, format: u32) -> GlResult {
        if self.api != Api::Gl && !RENDERBUFFER_FORMATS.contains(&format) {
            self.implementation.tolerate(
                ES_FRAMEBUFFER,
                GlError::enumerant("ES has no such format for a renderbuffer"),
            )?;
        }
        Ok(())
    }

    /// ES 2.0 generates no mipmaps of a compressed texture (3.7.11) or of depth (OES_depth_texture).
    pub fn check_mipmap_source(&self, texture: &Texture) -> GlResult {
        let is_unfit = |format: InternalFormat| {
            format.has(Aspect::Depth)
                || format.compression.is_some()
                || EsFormat::from_gl(format.name).is_some()
        };
        if self.api == Api::Gles2 && texture.shape(0, 0).is_some_and(|it| is_unfit(it.format)) {
            self.implementation.tolerate(
                ES_TEXTURE_FORMAT,
                GlError::operation("ES generates no mipmaps of a compressed or depth image"),
            )?;
        }
        Ok(())
    }

    /// The one rule of completeness that only ES has.
    pub fn check_attachment_sizes(&self, object: &Framebuffer) -> Result<(), Incomplete> {
        const REASON: &str = "in ES all attachments have one size";
        if self.api == Api::Gl {
            return Ok(());
        }
        let attachments = object.attachments();
        let mut sizes = attachments
            .images
            .iter()
            .flatten()
            .filter_map(|image| Some(image.info()?.size));
        let first = sizes.next();
        if sizes.all(|size| Some(size) == first) {
            return Ok(());
        }
        self.implementation
            .tolerate(ES_FRAMEBUFFER, GlError::framebuffer(REASON))
            .map_err(|_| Incomplete(gl::FRAMEBUFFER_INCOMPLETE_DIMENSIONS, REASON))
    }

    /// `glCheckFramebufferStatus`.
    pub fn framebuffer_status(&self, target: FramebufferTarget) -> u32 {
        match (
            self.framebuffers.status(target),
            self.framebuffers.object(target.role()),
        ) {
            (gl::FRAMEBUFFER_COMPLETE, Some(object)) => match self.check_attachment_sizes(object) {
                Ok(()) => gl::FRAMEBUFFER_COMPLETE,
                Err(Incomplete(status, _)) => status,
            },
            (status, _) => status,
        }
    }

    /// `glGetFramebufferAttachmentParameteriv`.
    pub fn attachment_parameter(
        &self,
        target: FramebufferTarget,
        attachment: u32,
        pname: u32,
    ) -> GlResult<Value> {
        let get = |pname| {
            self.framebuffers
                .get_attachment_parameter(target, attachment, pname)
        };
        if self.api == Api::Gl {
            return get(pname);
        }
        let object = self.framebuffers.object(target.role());
        let object = object.ok_or(GlError::operation("no framebuffer object is bound"))?;
        let is_empty = object.attachments().images[points(attachment)?.start].is_none();
        if is_empty && pname != gl::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE {
            require(
                pname == gl::FRAMEBUFFER_ATTACHMENT_OBJECT_NAME,
                UNKNOWN_PARAMETER,
            )?;
            self.implementation.tolerate(
                ES_FRAMEBUFFER,
                GlError::enumerant("in ES an empty attachment has no name"),
            )?;
        }
        get(pname)
    }

    /// `glGetRenderbufferParameteriv`.
    pub fn renderbuffer_parameter(&self, target: u32, pname: u32) -> GlResult<Value> {
        let renderbuffer = self.framebuffers.bound_renderbuffer(target)?;
        if self.api != Api::Gl
            && pname == gl::RENDERBUFFER_INTERNAL_FORMAT
            && renderbuffer.info().is_none()
        {
            return Ok(Value::bits([gl::RGBA4]));
        }
        renderbuffer.parameter(pname)
    }
}
