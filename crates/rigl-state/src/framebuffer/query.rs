//! Queries of framebuffers and of their attachments (6.1, ARB_framebuffer_object).

use rigl_hal::MAX_COLOR_TARGETS;
use rigl_shader::TextureTarget;

use super::{
    ACCUMULATION_BITS, Attached, DEPTH, FramebufferTarget, Framebuffers, Role, STENCIL, points,
};
use crate::{
    decode::numbered,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    implementation::Implementation,
    pixel::{Component, ImageInfo, InternalFormat},
    value::Value,
};

const NOTHING_ATTACHED: GlError = GlError::operation("nothing is attached there");

/// The parameters that depend only on the image's format.
fn format_parameter(format: Option<InternalFormat>, pname: u32) -> GlResult<Value> {
    let bits = |component| format.map_or(0, |format| format.bits(component)).into();
    Ok(match pname {
        gl::FRAMEBUFFER_ATTACHMENT_RED_SIZE..=gl::FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE => {
            bits(Component::COLORS[(pname - gl::FRAMEBUFFER_ATTACHMENT_RED_SIZE) as usize])
        }
        gl::FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE => bits(Component::Depth),
        gl::FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE => bits(Component::Stencil),
        gl::FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE => {
            let components = Component::COLORS
                .into_iter()
                .chain([Component::Depth, Component::Stencil]);
            let mut types = components.filter_map(|it| Some(format?.component_type(it)));
            Value::bits([types.find(|&it| it != gl::NONE).unwrap_or(gl::NONE)])
        }
        gl::FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING => {
            let is_srgb = format.is_some_and(InternalFormat::is_srgb);
            Value::bits([if is_srgb { gl::SRGB } else { gl::LINEAR }])
        }
        _ => return Err(UNKNOWN_PARAMETER),
    })
}

fn attached_parameter(attached: &Attached, pname: u32) -> GlResult<Value> {
    use Attached::*;
    Ok(match (pname, attached) {
        (gl::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, Renderbuffer(_)) => {
            Value::bits([gl::RENDERBUFFER])
        }
        (gl::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, Texture { .. }) => Value::bits([gl::TEXTURE]),
        (gl::FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, Renderbuffer(it)) => it.name.into(),
        (gl::FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, Texture { texture, .. }) => texture.name.into(),
        (gl::FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL, Texture { level, .. }) => (*level).into(),
        (gl::FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER, Texture { slice, .. }) => (*slice).into(),
        (gl::FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE, Texture { texture, face, .. }) => {
            let is_cube = texture.target == TextureTarget::Cube;
            Value::bits([if is_cube {
                gl::TEXTURE_CUBE_MAP_POSITIVE_X + face
            } else {
                0
            }])
        }
        _ => return format_parameter(attached.info().map(|it| it.format), pname),
    })
}

fn empty_parameter(pname: u32) -> GlResult<Value> {
    match pname {
        gl::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE | gl::FRAMEBUFFER_ATTACHMENT_OBJECT_NAME => {
            Ok(0.into())
        }
        _ => Err(NOTHING_ATTACHED),
    }
}

impl Framebuffers {
    pub fn get_attachment_parameter(
        &self,
        target: FramebufferTarget,
        attachment: u32,
        pname: u32,
    ) -> GlResult<Value> {
        let Some(object) = self.object(target.role()) else {
            return self.get_window_parameter(target.role(), attachment, pname);
        };
        let attachments = object.attachments();
        let images = &attachments.images[points(attachment)?];
        require(
            images.first() == images.last(),
            GlError::operation("depth and stencil differ"),
        )?;
        match &images[0] {
            Some(_)
                if attachment == gl::STENCIL_ATTACHMENT
                    && pname == gl::FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE =>
            {
                Ok(Value::bits([gl::INDEX]))
            }
            Some(attached) => attached_parameter(attached, pname),
            None => empty_parameter(pname),
        }
    }

    fn get_window_parameter(&self, role: Role, attachment: u32, pname: u32) -> GlResult<Value> {
        let config = self.window(role);
        let format = match attachment {
            gl::FRONT_LEFT => config.map(|it| it.color_format()),
            gl::BACK_LEFT => config
                .filter(|it| it.double_buffered)
                .map(|it| it.color_format()),
            gl::FRONT_RIGHT | gl::BACK_RIGHT => None,
            gl::DEPTH => config
                .filter(|it| it.depth_bits > 0)
                .and_then(|it| it.depth_stencil_format()),
            gl::STENCIL => config
                .filter(|it| it.stencil_bits > 0)
                .and_then(|it| it.depth_stencil_format()),
            _ => return Err(GlError::enumerant("a window has no such buffer")),
        };
        match (format, pname) {
            (None, _) => empty_parameter(pname),
            (_, gl::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) => {
                Ok(Value::bits([gl::FRAMEBUFFER_DEFAULT]))
            }
            _ => format_parameter(format, pname),
        }
    }

    /// Whether a framebuffer object has such a draw buffer, or such a read buffer.
    fn has_selected(&self, role: Role, is_such: fn(InternalFormat) -> bool) -> bool {
        self.object(role).is_some_and(|object| {
            let attachments = object.attachments();
            let names = attachments.selection.colors(role).into_iter();
            names
                .filter_map(|name| attachments.color(name)?.info())
                .any(|it| is_such(it.format))
        })
    }

    pub fn has_float_colors(&self, role: Role) -> bool {
        self.has_selected(role, InternalFormat::has_float_colors)
    }

    /// The draw framebuffer's first colour image, its depth image and its stencil image.
    fn drawn_images(&self) -> [Option<ImageInfo>; 3] {
        if let Some(object) = self.object(Role::Draw) {
            let images = &object.attachments().images;
            let color = images[..MAX_COLOR_TARGETS].iter().flatten().next();
            let images = [color, images[DEPTH].as_ref(), images[STENCIL].as_ref()];
            return images.map(|image| image?.info());
        }
        let Some(config) = self.window(Role::Draw) else {
            return [None; 3];
        };
        // No query depends on the size.
        let size = [0; 2];
        let depth_stencil = config.depth_stencil_format();
        [Some(config.color_format()), depth_stencil, depth_stencil].map(|format| {
            Some(ImageInfo {
                format: format?,
                size,
                samples: config.samples,
            })
        })
    }

    pub fn query(&self, implementation: &Implementation, pname: u32) -> Option<Value> {
        let bits = |image: usize, component| {
            self.drawn_images()[image]
                .map_or(0, |it| it.format.bits(component))
                .into()
        };
        let samples = || {
            self.drawn_images()
                .into_iter()
                .flatten()
                .next()
                .map_or(0, ImageInfo::gl_samples)
        };
        let config = || self.window(Role::Draw).unwrap_or_default();
        let name = |role: Role| self.object(role).map_or(0, |it| it.name).into();
        Some(match pname {
            gl::RED_BITS..=gl::BLUE_BITS => match self.window(Role::Draw) {
                Some(config) => {
                    u32::from(config.color_bits()[(pname - gl::RED_BITS) as usize]).into()
                }
                None => bits(0, Component::COLORS[(pname - gl::RED_BITS) as usize]),
            },
            gl::ALPHA_BITS => bits(0, Component::Alpha),
            gl::DEPTH_BITS => bits(1, Component::Depth),
            gl::STENCIL_BITS => bits(2, Component::Stencil),
            gl::ACCUM_ALPHA_BITS if !config().alpha => 0_u32.into(),
            gl::ACCUM_RED_BITS..=gl::ACCUM_ALPHA_BITS => {
                (u32::from(config().accumulation) * ACCUMULATION_BITS).into()
            }
            gl::SAMPLES => samples().into(),
            gl::SAMPLE_BUFFERS => (samples() > 0).into(),
            gl::DOUBLEBUFFER => config().double_buffered.into(),
            gl::RGBA_MODE => true.into(),
            gl::RGBA_FLOAT_MODE_ARB => self.has_float_colors(Role::Draw).into(),
            gl::FRAMEBUFFER_SRGB_CAPABLE_EXT => match self.window(Role::Draw) {
                Some(config) => config.color_format().is_srgb().into(),
                None => self
                    .has_selected(Role::Draw, InternalFormat::is_srgb)
                    .into(),
            },
            gl::INDEX_MODE | gl::INDEX_BITS | gl::STEREO | gl::AUX_BUFFERS => 0.into(),
            gl::DRAW_BUFFER => Value::bits([self.selection(Role::Draw).draw[0]]),
            gl::READ_BUFFER => Value::bits([self.selection(Role::Read).read]),
            gl::DRAW_FRAMEBUFFER_BINDING => name(Role::Draw),
            gl::READ_FRAMEBUFFER_BINDING => name(Role::Read),
            gl::RENDERBUFFER_BINDING => self.renderbuffer.as_ref().map_or(0, |it| it.name).into(),
            gl::MAX_DRAW_BUFFERS | gl::MAX_COLOR_ATTACHMENTS => MAX_COLOR_TARGETS.into(),
            gl::MAX_RENDERBUFFER_SIZE => implementation.limits.max_image_size.into(),
            gl::MAX_SAMPLES => implementation.max_samples().into(),
            gl::IMPLEMENTATION_COLOR_READ_FORMAT => Value::bits([gl::RGBA]),
            gl::IMPLEMENTATION_COLOR_READ_TYPE if self.has_float_colors(Role::Read) => {
                Value::bits([gl::FLOAT])
            }
            gl::IMPLEMENTATION_COLOR_READ_TYPE => Value::bits([gl::UNSIGNED_BYTE]),
            _ => {
                let index = numbered(pname, gl::DRAW_BUFFER0, MAX_COLOR_TARGETS)?;
                Value::bits([self.selection(Role::Draw).draw[index]])
            }
        })
    }
}
