//! A device's shaders, by key.

use std::{hash::Hash, sync::Arc};

use parking_lot::RwLock;
use rigl_hal::{GpuError, Owned, ShaderId};
use rigl_shader::{Attributes, FragmentKey, Shader, ShaderError, Varyings, VertexKey};
use rustc_hash::FxHashMap;

use crate::{Device, error::GlResult};

pub(crate) struct CompiledShader {
    module: Owned<ShaderId>,
    pub attributes: Attributes,
    pub varyings: Varyings,
}

impl CompiledShader {
    pub fn id(&self) -> ShaderId {
        self.module.id()
    }
}

type Cache<Key> = RwLock<FxHashMap<Key, Arc<CompiledShader>>>;

#[derive(Default)]
pub(crate) struct Shaders {
    vertex: Cache<VertexKey>,
    fragment: Cache<FragmentKey>,
}

impl Device {
    pub(crate) fn vertex_shader(&self, key: &VertexKey) -> GlResult<Arc<CompiledShader>> {
        self.cached(&self.shaders.vertex, key, Shader::vertex)
    }

    pub(crate) fn fragment_shader(&self, key: &FragmentKey) -> GlResult<Arc<CompiledShader>> {
        self.cached(&self.shaders.fragment, key, Shader::fragment)
    }

    fn cached<Key: Clone + Eq + Hash>(
        &self,
        cache: &Cache<Key>,
        key: &Key,
        build: fn(&Key) -> Result<Shader, ShaderError>,
    ) -> GlResult<Arc<CompiledShader>> {
        if let Some(known) = cache.read().get(key) {
            return Ok(Arc::clone(known));
        }
        let shader = build(key).map_err(|error| GpuError::Failed(error.to_string()))?;
        if let Some(dump) = &self.dump {
            dump.write_shader(&shader);
        }
        let module = Owned::new(&self.gpu, self.gpu.create_shader(&shader.description())?);
        let compiled =
            CompiledShader { module, attributes: shader.attributes, varyings: shader.varyings };
        Ok(Arc::clone(cache.write().entry(key.clone()).or_insert(Arc::new(compiled))))
    }
}
