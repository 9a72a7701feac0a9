//! Pipelines, and when they are built.
//!
//! Compiling takes milliseconds, so it never happens under the stream's lock. A draw that finds no
//! pipeline gets an [`Order`], lets go of the lock, builds that, and tries again.
//!
//! With pipeline libraries each shader is compiled once, on a worker if the renderer asks in time,
//! and an order only links them. Linked code can be slower, as neither stage knows the other. So a
//! pipeline that stays in use is built again whole, on a worker, and then takes over.

mod create;
mod fixed_state;
mod key;
mod vertex_layout;

use std::{
    collections::hash_map::Entry,
    sync::{Arc, atomic::Ordering},
};

use ash::vk;
use rigl_hal::{Draw, GpuResult, ShaderId, Stage};
use rustc_hash::FxHashMap;
use slotmap::SlotMap;

use self::create::{Recipe, link};
pub(crate) use self::{fixed_state::FixedState, key::*, vertex_layout::*};
use crate::{
    Features,
    error::{misuse, require},
    handle::{Handle, unique_number},
    layout::{Interface, Layout, Resources},
    logical::Logical,
    shader::Shader,
    submission::Submission,
    workers::{Build, Priority, Workers},
};

const MAX_PIPELINES: usize = 4096;
/// A linked pipeline that this many submissions have used is worth compiling whole.
const SUBMISSIONS_UNTIL_OPTIMIZED: u32 = 240;

/// Libraries can be linked only if they have one layout, so all that may meet get the widest.
fn library_interfaces(shader: &Shader) -> [Interface; 2] {
    [shader.interface.widest(); 2]
}

struct KnownShader {
    shader: Arc<Shader>,
    library: Option<Arc<Build>>,
    is_queued: bool,
}

/// How a pipeline's shaders get their uniforms and textures.
pub(crate) struct Bindings {
    pub layout: Arc<Layout>,
    /// The layout may have more.
    pub used: Resources,
}

/// All that a pipeline is built from.
pub(crate) struct Order {
    key: PipelineKey,
    vertices: VertexLayout,
    fixed: FixedState,
    shaders: [Arc<Shader>; 2],
    /// For a whole pipeline. Binding is cheaper with a layout that has only what the shaders use.
    bindings: Arc<Bindings>,
    libraries: Option<Libraries>,
}

struct Libraries {
    shaders: [Arc<Build>; 2],
    bindings: Arc<Bindings>,
}

impl Order {
    fn device(&self) -> &Arc<Logical> {
        self.shaders[0].module.device()
    }

    pub fn build(self: &Arc<Self>) -> GpuResult<Pipeline> {
        // A library that has failed once stays so, but a whole pipeline can be tried again.
        let pipeline = match self.libraries.as_ref().map(|it| self.link(it)) {
            Some(Ok(linked)) => linked,
            _ => self.pipeline(self.build_whole()?, &self.bindings, None),
        };
        self.device()
            .pipelines_built
            .fetch_add(1, Ordering::Relaxed);
        Ok(pipeline)
    }

    fn pipeline(
        self: &Arc<Self>,
        handle: Handle<vk::Pipeline>,
        bindings: &Arc<Bindings>,
        linked: Option<Linked>,
    ) -> Pipeline {
        Pipeline {
            raw: handle.raw(),
            bindings: Arc::clone(bindings),
            _handle: handle,
            order: Arc::clone(self),
            linked,
        }
    }

    fn build_whole(&self) -> GpuResult<Handle<vk::Pipeline>> {
        let recipe = Recipe {
            vertex_input: Some((&self.key, &self.vertices)),
            vertex_shader: Some((&self.shaders[0], self.key.raster)),
            fragment_shader: Some(&self.shaders[1]),
            output: Some(&self.key),
            fixed: self.fixed,
        };
        recipe.create(self.device(), &self.bindings.layout)
    }

    fn link(self: &Arc<Self>, libraries: &Libraries) -> GpuResult<Pipeline> {
        let Libraries {
            shaders: [vertex, fragment],
            bindings,
        } = libraries;
        let (device, layout) = (self.device(), &*bindings.layout);
        let input = Recipe {
            vertex_input: Some((&self.key, &self.vertices)),
            ..Recipe::default()
        };
        let output = Recipe {
            output: Some(&self.key),
            ..Recipe::default()
        };
        let input = input.create(device, layout)?;
        let output = output.create(device, layout)?;
        let libraries = [
            input.raw(),
            vertex.finish()?,
            fragment.finish()?,
            output.raw(),
        ];
        let handle = link(device, layout, libraries)?;
        let linked = Linked {
            _interfaces: [input, output],
            submissions: 0,
            last_submission: 0,
            whole: None,
        };
        Ok(self.pipeline(handle, bindings, Some(linked)))
    }
}

pub(crate) struct Pipeline {
    /// The best that is ready, and its bindings.
    pub raw: vk::Pipeline,
    pub bindings: Arc<Bindings>,
    _handle: Handle<vk::Pipeline>,
    order: Arc<Order>,
    linked: Option<Linked>,
}

struct Linked {
    /// A pipeline needs its libraries for as long as it is used.
    _interfaces: [Handle<vk::Pipeline>; 2],
    submissions: u32,
    last_submission: u64,
    whole: Option<Arc<Build>>,
}

impl Pipeline {
    /// Moves a linked pipeline on towards a whole one.
    #[inline]
    fn note_use(&mut self, serial: u64, workers: &mut Workers) {
        let Some(linked) = self
            .linked
            .as_mut()
            .filter(|it| it.last_submission != serial)
        else {
            return;
        };
        linked.last_submission = serial;
        linked.submissions = linked.submissions.saturating_add(1);
        match &linked.whole {
            Some(whole) if whole.is_finished() => {
                if let Ok(raw) = whole.finish() {
                    self.raw = raw;
                    self.bindings = Arc::clone(&self.order.bindings);
                }
            }
            None if linked.submissions >= SUBMISSIONS_UNTIL_OPTIMIZED => {
                let order = Arc::clone(&self.order);
                let whole = linked.whole.insert(Build::new(move || order.build_whole()));
                workers.queue(whole, Priority::Idle);
            }
            _ => {}
        }
    }
}

pub(crate) struct Pipelines {
    device: Arc<Logical>,
    workers: Workers,
    shaders: SlotMap<ShaderId, KnownShader>,
    pipelines: FxHashMap<PipelineKey, Pipeline>,
    layouts: FxHashMap<[Interface; 2], Arc<Layout>>,
    vertex_layouts: FxHashMap<VertexLayout, u64>,
    fixed_states: FxHashMap<(u64, FixedState), u64>,
}

impl Pipelines {
    pub fn new(device: &Arc<Logical>) -> Self {
        Self {
            device: Arc::clone(device),
            workers: Workers::default(),
            shaders: SlotMap::default(),
            pipelines: FxHashMap::default(),
            layouts: FxHashMap::default(),
            vertex_layouts: FxHashMap::default(),
            fixed_states: FxHashMap::default(),
        }
    }

    pub fn add_shader(&mut self, shader: Shader) -> GpuResult<ShaderId> {
        let shader = Arc::new(shader);
        let mut library = None;
        if self.device.has(Features::PIPELINE_LIBRARIES) {
            let layout = self.layout(library_interfaces(&shader))?;
            let shader = Arc::clone(&shader);
            let build =
                move || Recipe::shader_library(&shader).create(shader.module.device(), &layout);
            library = Some(Build::new(build));
        }
        Ok(self.shaders.insert(KnownShader {
            shader,
            library,
            is_queued: false,
        }))
    }

    pub fn remove_shader(&mut self, id: ShaderId, submission: &mut Submission) {
        self.shaders.remove(id);
        self.layouts
            .retain(|_, layout| Arc::strong_count(layout) > 1);
        for (_, pipeline) in self
            .pipelines
            .extract_if(|key, _| key.shaders.contains(&id))
        {
            submission.discard(pipeline, 0);
        }
    }

    /// Returns whether there is nothing left to wait for.
    pub fn compile_ahead(&mut self, id: ShaderId) -> bool {
        let Some(KnownShader {
            library: Some(library),
            is_queued,
            ..
        }) = self.shaders.get_mut(id)
        else {
            return true;
        };
        if !*is_queued && !library.is_finished() {
            *is_queued = self.workers.queue(library, Priority::Urgent);
        }
        !*is_queued || library.is_finished()
    }

    pub fn is_full(&self) -> bool {
        self.pipelines.len().max(self.vertex_layouts.len()) >= MAX_PIPELINES
    }

    /// The device must have finished with all pipelines.
    pub fn clear(&mut self) {
        self.pipelines.clear();
        self.vertex_layouts.clear();
        self.fixed_states.clear();
    }

    /// A small stand-in for a layout, which keeps keys cheap to compare.
    pub fn vertex_layout_number(&mut self, layout: &VertexLayout) -> u64 {
        let known = self.vertex_layouts.entry(layout.clone());
        *known.or_insert_with(unique_number)
    }

    /// A stand-in for both a layout's number and the draw's fixed state. So keys are no larger for
    /// the sake of the devices that have such state.
    #[inline(never)]
    pub fn number_with_fixed_state(&mut self, layout: u64, draw: &Draw<'_>) -> u64 {
        if self.fixed_states.len() >= MAX_PIPELINES {
            // No number is given twice, so this only makes pipelines be built again.
            self.fixed_states.clear();
        }
        let fixed = FixedState::new(&self.device, draw);
        *(self.fixed_states.entry((layout, fixed))).or_insert_with(unique_number)
    }

    /// For a draw of the submission with this serial.
    #[inline]
    pub fn get(&mut self, key: &PipelineKey, serial: u64) -> Option<&Pipeline> {
        let pipeline = self.pipelines.get_mut(key)?;
        pipeline.note_use(serial, &mut self.workers);
        Some(pipeline)
    }

    #[cold]
    pub fn order(
        &mut self,
        key: &PipelineKey,
        vertices: &VertexLayout,
        draw: &Draw<'_>,
    ) -> GpuResult<Arc<Order>> {
        let find = |id, stage| {
            let known = self
                .shaders
                .get(id)
                .filter(|it: &&KnownShader| it.shader.stage == stage);
            known.ok_or_else(|| misuse("no such shader"))
        };
        let known = [
            find(key.shaders[0], Stage::Vertex)?,
            find(key.shaders[1], Stage::Fragment)?,
        ];
        let shaders = known.map(|it| Arc::clone(&it.shader));
        let [vertex, fragment] = known.map(|it| it.library.clone());
        let interfaces = shaders.each_ref().map(|shader| shader.interface);
        require(
            interfaces[0].reads_part == interfaces[1].reads_part,
            "only one of the shaders reads its part",
        )?;
        let bindings = |layout| {
            Arc::new(Bindings {
                layout,
                used: Resources::new(interfaces),
            })
        };
        let mut libraries = None;
        if let (Some(vertex), Some(fragment), RasterKey::USUAL) = (vertex, fragment, key.raster)
            && !key.multisample.aliased
        {
            // A worker can compile this while the caller compiles the vertex shader.
            self.compile_ahead(key.shaders[1]);
            libraries = Some(Libraries {
                shaders: [vertex, fragment],
                bindings: bindings(self.layout(library_interfaces(&shaders[0]))?),
            });
        }
        Ok(Arc::new(Order {
            key: *key,
            vertices: vertices.clone(),
            fixed: FixedState::new(&self.device, draw),
            shaders,
            bindings: bindings(self.layout(interfaces)?),
            libraries,
        }))
    }

    /// Another thread may have been quicker, or have destroyed a shader meanwhile.
    pub fn insert(&mut self, pipeline: Pipeline) {
        let key = pipeline.order.key;
        if key.shaders.iter().all(|&id| self.shaders.contains_key(id)) {
            self.pipelines.entry(key).or_insert(pipeline);
        }
    }

    fn layout(&mut self, interfaces: [Interface; 2]) -> GpuResult<Arc<Layout>> {
        Ok(Arc::clone(match self.layouts.entry(interfaces) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(vacancy) => {
                vacancy.insert(Arc::new(Layout::new(&self.device, interfaces)?))
            }
        }))
    }
}
