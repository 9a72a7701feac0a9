//! The objects that the contexts of a share group have in common.

use std::sync::Arc;

use parking_lot::Mutex;

use crate::{
    buffer::Buffer,
    fences::SyncObjects,
    framebuffer::SharedImages,
    names::Names,
    persist::{Loaded, Node, Persist, Reader},
    program::{AssemblyPrograms, ShaderObjects},
    record,
    tracked::Generation,
    vendor::AtiShaderNames,
};

/// Each namespace is locked only to look a name up. Display lists hold commands, so the layer that
/// runs those keeps them.
#[derive(Default)]
pub struct SharedObjects {
    pub buffers: Mutex<Names<Arc<Buffer>>>,
    pub images: SharedImages,
    pub syncs: SyncObjects,
    pub programs: ShaderObjects,
    pub assembly_programs: AssemblyPrograms,
    pub ati_shaders: AtiShaderNames,
}

record! {
    SharedObjects {
        buffers if buffers.lock().objects().all(|(name, it)| it.name == name),
        images, syncs, programs, assembly_programs,
        ati_shaders,
    };
}

impl SharedObjects {
    /// Whether no name of any kind is in use.
    pub fn is_empty(&self) -> bool {
        let Self {
            buffers,
            images,
            syncs,
            programs,
            assembly_programs,
            ati_shaders,
        } = self;
        buffers.lock().is_empty()
            && images.textures.lock().is_empty()
            && images.renderbuffers.lock().is_empty()
            && images.framebuffers.lock().is_empty()
            && syncs.is_empty()
            && programs.lock().0.is_empty()
            && assembly_programs.lock().is_empty()
            && ati_shaders.lock().is_empty()
    }

    /// Reads the objects of a save state, and lets the contexts that are read next refer to them.
    pub fn restore(node: &Node, reader: &mut Reader<'_>) -> Loaded<Arc<Self>> {
        let generation: Generation = reader.provided().unwrap_or_default();
        reader.provide(generation);
        let objects = Arc::new(Self::load(node, reader)?);
        reader.provide(Arc::clone(&objects));
        Ok(objects)
    }
}
