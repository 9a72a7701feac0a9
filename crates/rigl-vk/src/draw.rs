//! Draws: each records only what differs from the one before.

use std::sync::Arc;

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::{
    Draw, DrawState, Elements, GpuResult, MAX_DRAW_TEXTURES, TextureBinding, Topology, Version,
};

use crate::{
    Features, convert,
    dynamic_state::{self, Change},
    error::{misuse, require},
    geometry::{BoundGeometry, Start},
    pass::check_rect,
    pipeline::{Bindings, Order, PipelineKey, VertexLayout},
    stream::Stream,
    textures::TextureSets,
};

/// lavapipe keeps all triangles of a submission until its end, so there a large draw counts as
/// many.
const ELEMENTS_PER_COMMAND: usize = 256;

/// What the open pass's command buffer has bound.
#[derive(Default)]
pub(crate) struct Bound {
    /// While this matches, the pass, the pipeline and the dynamic state are those of the draw.
    version: Version,
    state: Option<DrawState>,
    /// With whether primitive restart is on.
    topology: Option<(Topology, bool)>,
    pipeline: Option<PipelineKey>,
    bindings: Option<Arc<Bindings>>,
    /// With its number in pipeline keys.
    vertex_layout: Option<(VertexLayout, u64)>,
    pub geometry: BoundGeometry,
    /// Empty if no set is bound.
    textures: Vec<TextureBinding>,
}

impl Bound {
    pub fn reset(&mut self) {
        self.textures.clear();
        *self = Self {
            textures: std::mem::take(&mut self.textures),
            ..Self::default()
        };
    }

    pub fn forget_pipeline(&mut self) {
        self.version = Version::default();
        self.pipeline = None;
    }

    #[inline]
    fn set_textures(&mut self, textures: &[TextureBinding]) {
        self.textures.clear();
        self.textures.extend_from_slice(textures);
    }

    pub fn forget_textures(&mut self) {
        self.textures.clear();
    }
}

fn restarts_primitives(draw: &Draw<'_>) -> bool {
    draw.topology == Topology::LineStrip && matches!(draw.elements, Elements::Indexed { .. })
}

impl Stream {
    /// If the draw's pipeline has yet to be built, this draws nothing and returns its order.
    #[inline]
    pub fn draw(&mut self, draw: &Draw<'_>) -> GpuResult<Option<Arc<Order>>> {
        let has_new_textures = self.bound.textures != draw.textures;
        if has_new_textures {
            self.make_room_for_textures(draw.textures.len())?;
        }
        if !draw.state_version.matches(self.bound.version) {
            check_rect(draw.state.scissor, &draw.state.targets)?;
            if self.pipelines.is_full() {
                self.empty_pipeline_cache()?;
            }
            self.open_pass(&draw.state.targets)?;
        }
        if has_new_textures || self.bound.textures.is_empty() {
            self.sample_in_pass(draw.textures)?;
        }

        let is_as_before = draw.state_version.matches(self.bound.version)
            && self.bound.topology == Some((draw.topology, restarts_primitives(draw)))
            && (self.bound.vertex_layout.as_ref()).is_some_and(|it| it.0.matches(draw));
        if !is_as_before && let Some(order) = self.bind_state(draw)? {
            return Ok(Some(order));
        }

        let bindings = self
            .bound
            .bindings
            .as_ref()
            .ok_or_else(|| misuse("no pipeline"))?;
        let slots = bindings.used.texture_slots.count_ones() as usize;
        let has_all_textures = draw.textures.len() == slots * (draw.texture_changes.len() + 1);
        require(
            has_all_textures || slots == 0,
            "the textures are not those that the shaders use",
        )?;
        let commands = self.open.commands.pass;
        self.open
            .uniforms
            .bind(&self.device, commands, bindings, draw.uniforms)?;
        let start = self.bind_geometry(draw)?;
        self.count_samples(draw.state.query)?;

        if draw.texture_changes.is_empty() || slots == 0 {
            if slots != 0 && (has_new_textures || self.bound.textures.is_empty()) {
                let set = self.texture_set(draw.textures)?;
                self.bind_texture_set(set);
                self.bound.set_textures(draw.textures);
            }
            self.record_draw(start, 0, draw.elements.count());
        } else {
            self.draw_parts(draw, start, slots)?;
        }
        Ok(None)
    }

    fn draw_parts(&mut self, draw: &Draw<'_>, start: Start, slots: usize) -> GpuResult {
        let count = draw.elements.count();
        let ends = draw.texture_changes.iter().copied().chain([count]);
        require(
            ends.clone().is_sorted(),
            "the textures do not change in order",
        )?;
        // All sets come first, so that a failure draws nothing.
        let mut sets = ArrayVec::<_, MAX_DRAW_TEXTURES>::new();
        for textures in draw.textures.chunks_exact(slots) {
            sets.push(self.texture_set(textures)?);
        }
        let mut first = 0;
        for (&set, end) in sets.iter().zip(ends) {
            self.bind_texture_set(set);
            self.record_draw(start, first, end - first);
            first = end;
        }
        self.bound
            .set_textures(&draw.textures[draw.textures.len() - slots..]);
        Ok(())
    }

    #[inline]
    fn record_draw(&mut self, start: Start, first: u32, count: u32) {
        self.open.work += 1;
        if self.device.has(Features::SHORT_SUBMISSIONS) {
            self.open.work += count as usize / ELEMENTS_PER_COMMAND;
        }
        let (device, commands) = (&self.device.raw, self.open.commands.pass);
        // SAFETY: a pass has begun and all is bound. The indices lie within their buffer, and
        // robust access contains stray vertices.
        unsafe {
            match start {
                Start::Sequence { vertex } => {
                    device.cmd_draw(commands, count, 1, vertex + first, 0)
                }
                Start::Indexed { index, base_vertex } => {
                    device.cmd_draw_indexed(commands, count, 1, index + first, base_vertex, 0)
                }
            }
        }
    }

    #[inline]
    fn make_room_for_textures(&mut self, count: usize) -> GpuResult {
        require(count <= MAX_DRAW_TEXTURES, "too many textures")?;
        if !self.textures.has_room_for_samplers(count) {
            // Only a program that never stops making new states comes here.
            self.finish()?;
            self.textures = TextureSets::new(&self.device);
        } else if self.textures.has_too_many_sets() {
            self.textures.discard_sets(&mut self.open);
        }
        Ok(())
    }

    /// Only a program that never stops making new states comes here.
    #[cold]
    fn empty_pipeline_cache(&mut self) -> GpuResult {
        self.finish()?;
        self.pipelines.clear();
        Ok(())
    }

    #[inline]
    fn texture_set(&mut self, textures: &[TextureBinding]) -> GpuResult<vk::DescriptorSet> {
        let bindings = self
            .bound
            .bindings
            .as_ref()
            .ok_or_else(|| misuse("no pipeline"))?;
        self.textures
            .get(bindings, textures, &mut self.images, &mut self.open)
    }

    #[inline]
    fn bind_texture_set(&mut self, set: vk::DescriptorSet) {
        let Some(bindings) = &self.bound.bindings else {
            return;
        };
        // SAFETY: the set has the pipeline's layout, and holds all that its shaders sample.
        unsafe {
            self.device.raw.cmd_bind_descriptor_sets(
                self.open.commands.pass,
                vk::PipelineBindPoint::GRAPHICS,
                bindings.layout.pipeline.raw(),
                1,
                &[set],
                &[],
            );
        }
    }

    /// Begins the pass, and gives it the pipeline and the dynamic state.
    #[inline(never)]
    fn bind_state(&mut self, draw: &Draw<'_>) -> GpuResult<Option<Arc<Order>>> {
        self.bound.version = Version::default();
        self.begin_pass();
        if let Some(order) = self.bind_pipeline(draw)? {
            return Ok(Some(order));
        }
        let (device, commands) = (&*self.device, self.open.commands.pass);
        Change {
            device,
            commands,
            old: self.bound.state.as_ref(),
            new: draw.state,
        }
        .record();
        self.bound.state = Some(*draw.state);

        let restart = restarts_primitives(draw);
        let topology = Some((draw.topology, restart));
        if std::mem::replace(&mut self.bound.topology, topology) != topology {
            // SAFETY: the topology is of the pipeline's class, and only a strip restarts.
            unsafe {
                device
                    .raw
                    .cmd_set_primitive_topology(commands, convert::topology(draw.topology));
                device
                    .raw
                    .cmd_set_primitive_restart_enable(commands, restart);
            }
        }
        self.bound.version = draw.state_version;
        Ok(None)
    }

    fn bind_pipeline(&mut self, draw: &Draw<'_>) -> GpuResult<Option<Arc<Order>>> {
        let formats = self.pass.as_ref().ok_or_else(|| misuse("no pass"))?.formats;
        let (device, commands) = (&*self.device, self.open.commands.pass);
        let (vertices, vertices_number) = match &mut self.bound.vertex_layout {
            Some(bound) if bound.0.matches(draw) => bound,
            stale => {
                let layout = VertexLayout::new(device, draw)?;
                let number = if device.has(Features::DYNAMIC_VERTEX_INPUT) {
                    dynamic_state::set_vertex_input(device, commands, &layout);
                    0
                } else {
                    self.pipelines.vertex_layout_number(&layout)
                };
                stale.insert((layout, number))
            }
        };
        let key = PipelineKey::new(device, draw, formats, *vertices_number);
        if self.bound.pipeline.as_ref() == Some(&key) {
            return Ok(None);
        }
        let Some(pipeline) = self.pipelines.get(&key, self.open.serial) else {
            return self.pipelines.order(&key, vertices).map(Some);
        };
        // SAFETY: the buffer is recording, and the pipeline was made for its pass.
        unsafe {
            device
                .raw
                .cmd_bind_pipeline(commands, vk::PipelineBindPoint::GRAPHICS, pipeline.raw)
        };
        self.bound.pipeline = Some(key);

        let new = &pipeline.bindings;
        let old = self.bound.bindings.replace(Arc::clone(new));
        if old.is_none_or(|old| old.layout.number != new.layout.number) {
            self.open.uniforms.forget_binding();
            self.bound.forget_textures();
        }
        Ok(None)
    }
}
