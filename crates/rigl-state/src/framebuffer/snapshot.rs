//! Framebuffer objects and renderbuffers in a save state.

use std::sync::Arc;

use super::{
    Attached, Attachments, Framebuffer, Framebuffers, Renderbuffer, Role, SavedSelection,
    Selection, SharedImages,
};
use crate::{
    error::GlResult,
    persist::{Loaded, Node, Persist, Reader, RenderbufferContents, Writer, ensure, fields},
    persist_as,
    pixel::{ImageInfo, Texels},
    record,
    texture::{Texture, texture_level},
};

record! {
    SharedImages {
        textures if textures.lock().objects().all(|(name, it)| it.name == name && name != 0),
        samplers if samplers.lock().objects().all(|(name, it)| it.name == name),
        renderbuffers if renderbuffers.lock().objects().all(|(name, it)| it.name == name),
        framebuffers if framebuffers.lock().objects().all(|(name, it)| it.name == name),
    } except |reader| { generation: reader.provided()? };
    Framebuffers { objects, renderbuffer, window_selection, has_had_drawable } except {
        drawables: [None; 2],
        changed: true,
    };
    #[object] Framebuffer { name, label, attachments } except |reader| {
        generation: reader.provided()?,
    };
    Attachments { images, selection };
    Selection { draw, read };
    SavedSelection { role, selection };
    Storage { format, size, samples, keeps_scale, texels };
}

persist_as! {
    Role as usize: |it| *it as usize, |index| [Self::Draw, Self::Read].get(index).copied();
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
        let level = texture_level(&reader.implementation.limits, texture.target, level)?;
        let face = reader.field(node, "face")?;
        let slice = reader.field(node, "slice")?;
        ensure(face < 6, "face").map(|()| Self::Texture {
            texture,
            level,
            face,
            slice,
        })
    }
}

/// What `glRenderbufferStorageMultisample` takes, and the contents.
struct Storage {
    format: u32,
    size: [u32; 2],
    samples: u32,
    /// It has not lost its scale to an unscaled image.
    keeps_scale: bool,
    texels: Option<Texels>,
}

impl Persist for Renderbuffer {
    const IS_OBJECT: bool = true;

    fn save(&self, writer: &mut Writer) -> Node {
        let storage = self.storage.lock().as_ref().map(|(info, image)| {
            let RenderbufferContents {
                keeps_scale,
                texels,
            } = writer
                .device
                .renderbuffer_contents(image, writer.pictures)?;
            GlResult::Ok(Storage {
                format: info.format.name,
                size: info.size,
                samples: info.gl_samples(),
                keeps_scale,
                texels,
            })
        });
        fields([
            ("name", self.name.save(writer)),
            ("label", self.label.save(writer)),
            ("storage", writer.attempt(storage.transpose())),
        ])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let mut renderbuffer = Self::new(reader.field(node, "name")?, &reader.provided()?);
        renderbuffer.label = reader.field(node, "label")?;
        if let Some(saved) = reader.field::<Option<Storage>>(node, "storage")? {
            let Storage {
                format,
                size,
                samples,
                keeps_scale,
                texels,
            } = saved;
            let samples = samples.min(reader.implementation.max_samples());
            let info = ImageInfo::of_renderbuffer(&reader.implementation, samples, format, size)?;
            let contents = RenderbufferContents {
                keeps_scale,
                texels,
            };
            renderbuffer.set_storage(info, reader.device.restore_renderbuffer(info, contents)?);
        }
        Ok(renderbuffer)
    }
}
