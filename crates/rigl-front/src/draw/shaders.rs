//! A device's shaders, by key.

use std::{hash::Hash, sync::Arc, time::Instant};

use parking_lot::{Mutex, RwLock};
use rigl_hal::{GpuError, Owned, ShaderId};
use rigl_lang::limits;
use rigl_shader::{Attributes, FragmentKey, Shader, UserShader, Varyings, VertexKey};
use rustc_hash::FxHashMap;

use super::{
    general::Families,
    watch::{ShaderKey, ShaderNote},
};
use crate::{
    Device,
    error::{GlError, GlResult, require},
    settings::FastPaths,
};

pub(crate) struct CompiledShader {
    module: Owned<ShaderId>,
    pub attributes: Attributes,
    pub varyings: Varyings,
    pub texture_slots: u32,
    pub note: ShaderNote,
    pub is_general: bool,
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
    vertex_families: Mutex<Families<VertexKey>>,
    fragment_families: Mutex<Families<FragmentKey>>,
}

/// Of a device's varyings: three for the position, the point size and clip distances, two for the
/// back's colours, two for rigl's own rasterisation, and one that packing may waste.
const RESERVED_VARYINGS: u32 = 8;

impl Device {
    /// `MAX_VARYING_FLOATS`. At Vulkan's minimum it is GL's, 32.
    pub(crate) fn varying_components(&self) -> u32 {
        let free = self
            .gpu
            .capabilities()
            .max_varyings
            .saturating_sub(RESERVED_VARYINGS);
        limits::VARYING_COMPONENTS.min(4 * free)
    }

    pub(crate) fn vertex_shader(&self, key: &VertexKey) -> GlResult<Arc<CompiledShader>> {
        require(
            key.output_vectors() <= self.gpu.capabilities().max_varyings as usize,
            GlError::out_of_memory("the draw needs more varyings than the device has"),
        )?;
        let known = self.known_vertex_shader(key);
        let build = || {
            self.cached(&self.shaders.vertex, key, ShaderKey::Vertex(key), |key| {
                key.user.as_ref()
            })
        };
        known.map_or_else(build, Ok)
    }

    /// A shader with highlights serves a material that has none, which saves building a second.
    fn known_vertex_shader(&self, key: &VertexKey) -> Option<Arc<CompiledShader>> {
        let cache = self.shaders.vertex.read();
        let shiny = || cache.get(&key.with_highlights().filter(|_| self.allows_stand_ins())?);
        cache.get(key).or_else(shiny).cloned()
    }

    pub(crate) fn fragment_shader(&self, key: &FragmentKey) -> GlResult<Arc<CompiledShader>> {
        self.cached(
            &self.shaders.fragment,
            key,
            ShaderKey::Fragment(key),
            |key| key.user.as_ref(),
        )
    }

    /// The key's own shader, or for now the general one of its family.
    pub(super) fn any_vertex_shader(&self, key: &VertexKey) -> GlResult<Arc<CompiledShader>> {
        if let Some(known) = self.known_vertex_shader(key) {
            return Ok(known);
        }
        let general = self.stand_in(&self.shaders.vertex_families, key, key.generalized());
        self.vertex_shader(general.as_ref().unwrap_or(key))
    }

    /// The key's own shader, or for now the general one of its family.
    pub(super) fn any_fragment_shader(&self, key: &FragmentKey) -> GlResult<Arc<CompiledShader>> {
        if let Some(known) = self.shaders.fragment.read().get(key) {
            return Ok(Arc::clone(known));
        }
        let general = self.stand_in(&self.shaders.fragment_families, key, key.generalized());
        self.fragment_shader(general.as_ref().unwrap_or(key))
    }

    /// A dump shows each state's own shader.
    fn allows_stand_ins(&self) -> bool {
        self.dump.is_none() && self.settings.takes(FastPaths::GENERAL_SHADERS)
    }

    fn stand_in<Key: Clone + Eq + Hash>(
        &self,
        families: &Mutex<Families<Key>>,
        key: &Key,
        general: Option<Key>,
    ) -> Option<Key> {
        let allowed = self.allows_stand_ins();
        general.filter(|general| allowed && families.lock().defers(key, general, Instant::now()))
    }

    fn cached<Key: Clone + Eq + Hash>(
        &self,
        cache: &Cache<Key>,
        key: &Key,
        noted: ShaderKey<'_>,
        user: fn(&Key) -> Option<&UserShader>,
    ) -> GlResult<Arc<CompiledShader>> {
        if let Some(known) = cache.read().get(key) {
            return Ok(Arc::clone(known));
        }
        if user(key).is_some() {
            forget_deleted_programs(cache, user);
        }
        let start = Instant::now();
        let (built, is_general) = match noted {
            ShaderKey::Vertex(key) => (Shader::vertex(key), key.general),
            ShaderKey::Fragment(key) => (Shader::fragment(key), key.general),
        };
        let shader = built.map_err(|error| GpuError::Failed(error.to_string()))?;
        let note = self.note_shader(noted, &shader, start.elapsed());
        let description = shader.description();
        let module = Owned::new(&self.gpu, self.gpu.create_shader(&description)?);
        let compiled = CompiledShader {
            module,
            attributes: shader.attributes,
            varyings: shader.varyings,
            texture_slots: description.texture_slots,
            note,
            is_general,
        };
        Ok(Arc::clone(
            cache
                .write()
                .entry(key.clone())
                .or_insert(Arc::new(compiled)),
        ))
    }
}

/// Drops the shaders of the stages that nothing but the cache refers to.
fn forget_deleted_programs<Key>(cache: &Cache<Key>, user: fn(&Key) -> Option<&UserShader>) {
    let (mut cache, mut keys) = (cache.write(), FxHashMap::<_, usize>::default());
    for shader in cache.keys().filter_map(user) {
        *keys.entry(Arc::as_ptr(&shader.stage)).or_default() += 1;
    }
    let is_live = |it: &UserShader| Arc::strong_count(&it.stage) > keys[&Arc::as_ptr(&it.stage)];
    cache.retain(|key, _| user(key).is_none_or(is_live));
}
