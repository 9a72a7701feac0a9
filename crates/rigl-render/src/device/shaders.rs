//! A device's shaders, by key.

mod variants;

use std::{
    hash::Hash,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Instant,
};

use parking_lot::{Mutex, RwLock};
use rigl_hal::{GpuError, Owned, ShaderId};
use rigl_shader::{
    Attribute, Attributes, BuildOptions, FragmentKey, Resources, Shader, ShaderKey, UserShader,
    Varyings, VertexKey,
};
use rigl_state::{
    error::{GlError, GlResult, require},
    opaque::Opaque,
    settings::FastPaths,
};
use rustc_hash::FxHashMap;

use self::variants::Variants;
pub use super::families::BUILD_INTERVAL;
use super::{
    Device,
    families::{Choice, Families},
};

/// The key that a shader was built for. It may serve others too.
#[expect(clippy::large_enum_variant, reason = "each shader has only one")]
enum OwnKey {
    Vertex(VertexKey),
    Fragment(FragmentKey),
}

pub struct CompiledShader {
    key: OwnKey,
    variants: Variants,
    module: Owned<ShaderId>,
    pub attributes: Attributes,
    pub varyings: Varyings,
    pub texture_slots: u32,
    /// One for each of the device's tools.
    pub notes: Vec<Opaque>,
    pub is_general: bool,
    /// A general shader serves its key until the device has compiled this one.
    is_awaited: AtomicBool,
}

impl CompiledShader {
    pub fn id(&self) -> ShaderId {
        self.module.id()
    }

    #[inline]
    pub fn names_records(&self) -> bool {
        self.attributes.contains(Attribute::RECORDS)
    }
}

type Cache<Key> = RwLock<FxHashMap<Key, Arc<CompiledShader>>>;

#[derive(Default)]
pub struct Shaders {
    vertex: Cache<VertexKey>,
    fragment: Cache<FragmentKey>,
    vertex_families: Mutex<Families<VertexKey>>,
    fragment_families: Mutex<Families<FragmentKey>>,
    trusts_programs: AtomicBool,
}

impl Device {
    /// For a driver, whose program could hang the device anyway: the loops of the shaders that are
    /// built from now on are neither bounded nor slowed by counting.
    pub fn trust_programs(&self) {
        self.shaders.trusts_programs.store(true, Ordering::Relaxed);
    }

    fn build_options(&self, resources: Resources) -> BuildOptions {
        BuildOptions {
            resources,
            bounds_loops: !self.shaders.trusts_programs.load(Ordering::Relaxed),
            demotes: self.limits().demotes,
            offsets_depth: self.limits().float_depth,
        }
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
    pub(crate) fn any_vertex_shader(&self, key: &VertexKey) -> GlResult<Arc<CompiledShader>> {
        let known = self.known_vertex_shader(key);
        self.any_shader(
            key,
            known,
            &self.shaders.vertex_families,
            VertexKey::generalized,
            Self::vertex_shader,
        )
    }

    /// The key's own shader, or for now the general one of its family.
    pub(crate) fn any_fragment_shader(&self, key: &FragmentKey) -> GlResult<Arc<CompiledShader>> {
        let known = self.shaders.fragment.read().get(key).cloned();
        self.any_shader(
            key,
            known,
            &self.shaders.fragment_families,
            FragmentKey::generalized,
            Self::fragment_shader,
        )
    }

    /// A tool that lists shaders should see none that no draw has used.
    pub(crate) fn compiles_ahead(&self) -> bool {
        self.capabilities().compiles_ahead && !self.needs_own_shaders()
    }

    /// Has the device compile a shader in the background, and says whether that is done.
    pub(crate) fn compile_ahead(&self, shader: &CompiledShader) -> bool {
        !self.capabilities().compiles_ahead || self.gpu.compile_ahead(shader.id())
    }

    fn needs_own_shaders(&self) -> bool {
        self.tools.iter().any(|tool| tool.needs_own_shaders())
    }

    fn allows_stand_ins(&self) -> bool {
        !self.needs_own_shaders() && self.settings().takes(FastPaths::GENERAL_SHADERS)
    }

    #[inline]
    fn any_shader<Key: Clone + Eq + Hash>(
        &self,
        key: &Key,
        known: Option<Arc<CompiledShader>>,
        families: &Mutex<Families<Key>>,
        generalized: fn(&Key) -> Option<Key>,
        build: fn(&Self, &Key) -> GlResult<Arc<CompiledShader>>,
    ) -> GlResult<Arc<CompiledShader>> {
        let awaited = match known {
            Some(known) if !known.is_awaited.load(Ordering::Relaxed) => return Ok(known),
            awaited => awaited,
        };
        let Some(general) = generalized(key).filter(|_| self.allows_stand_ins()) else {
            return build(self, key);
        };
        let own = match awaited {
            Some(own) => own,
            None => {
                let now = Instant::now();
                // Without libraries, a new shader is compiled again with each that it meets. While
                // there are many vertex shaders, that is dear even in a small family.
                let must_wait = !self.capabilities().compiles_ahead
                    && self.shaders.vertex_families.lock().is_deferring(now);
                let choice = families.lock().choose(key, &general, must_wait, now);
                match choice {
                    Choice::OwnAtOnce => return build(self, key),
                    Choice::General => return build(self, &general),
                    Choice::OwnWhenReady => build(self, key)?,
                }
            }
        };
        let is_ready = self.compile_ahead(&own);
        own.is_awaited.store(!is_ready, Ordering::Relaxed);
        if is_ready {
            Ok(own)
        } else {
            build(self, &general)
        }
    }

    fn cached<Key: Clone + Eq + Hash>(
        &self,
        cache: &Cache<Key>,
        key: &Key,
        stage_key: ShaderKey<'_>,
        user: fn(&Key) -> Option<&UserShader>,
    ) -> GlResult<Arc<CompiledShader>> {
        if let Some(known) = cache.read().get(key) {
            return Ok(Arc::clone(known));
        }
        if user(key).is_some() {
            forget_deleted_programs(cache, user);
        }
        let start = Instant::now();
        let built = Shader::build(stage_key, self.build_options(Resources::Bound));
        let (own_key, is_general) = match stage_key {
            ShaderKey::Vertex(key) => (OwnKey::Vertex(key.clone()), key.general),
            ShaderKey::Fragment(key) => (OwnKey::Fragment(key.clone()), key.general),
        };
        let shader = built.map_err(|error| GpuError::Failed(error.to_string()))?;
        let took = start.elapsed();
        let notes = self
            .tools
            .iter()
            .map(|tool| tool.shader_built(stage_key, &shader, took))
            .collect();
        let description = shader.description();
        let module = Owned::new(&self.gpu, self.gpu.create_shader(&description)?);
        let compiled = CompiledShader {
            key: own_key,
            variants: Variants::default(),
            module,
            attributes: shader.attributes,
            varyings: shader.varyings,
            texture_slots: description.texture_slots,
            notes,
            is_general,
            is_awaited: AtomicBool::new(false),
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
        // The map has one copy of each key, and its shader another.
        *keys.entry(Arc::as_ptr(&shader.stage)).or_default() += 2;
    }
    let is_live = |it: &UserShader| Arc::strong_count(&it.stage) > keys[&Arc::as_ptr(&it.stage)];
    cache.retain(|key, _| user(key).is_none_or(is_live));
}
