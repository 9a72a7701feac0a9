//! Draws: each records only what differs from the one before.

use std::sync::Arc;

use ash::vk;
use rigl_hal::{
    Draw, DrawState, Elements, GpuResult, MAX_DRAW_TEXTURES, TextureBinding, Topology, Version,
};

use crate::{
    Features, convert,
    dynamic_state::{self, Change},
    error::{misuse, require},
    geometry::{BoundGeometry, Start},
    parts::PartRecorder,
    pass::check_rect,
    pipeline::{Bindings, FixedState, Order, PipelineKey, VertexLayout},
    stream::Stream,
    textures::TextureSets,
};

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
    texture_set: vk::DescriptorSet,
    /// What that holds, if it is not the table. The pass has been told that it samples them.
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

    pub fn forget_textures(&mut self) {
        self.texture_set = vk::DescriptorSet::null();
        self.textures.clear();
    }
}

pub(crate) fn restarts_primitives(draw: &Draw<'_>) -> bool {
    draw.topology == Topology::LineStrip && matches!(draw.elements, Elements::Indexed { .. })
}

impl Stream {
    /// If the draw's pipeline has yet to be built, this draws nothing and returns its order.
    #[inline]
    pub fn draw(&mut self, draw: &Draw<'_>) -> GpuResult<Option<Arc<Order>>> {
        self.make_room_for_textures(draw.textures.len())?;
        if !draw.state_version.matches(self.bound.version) {
            check_rect(draw.state.scissor, &draw.state.targets)?;
            if self.pipelines.is_full() {
                self.empty_pipeline_cache()?;
            }
            self.open_pass(&draw.state.targets)?;
        }
        let has_new_textures = self.bound.textures != draw.textures;
        if has_new_textures && !self.sample_in_pass(draw.textures)? {
            return self.draw_sampling_targets(draw);
        }

        let is_as_before = draw.state_version.matches(self.bound.version)
            && self.bound.topology == Some((draw.topology, restarts_primitives(draw)))
            && (self.bound.vertex_layout.as_ref()).is_some_and(|it| it.0.matches(draw));
        if !is_as_before && let Some(order) = self.bind_state(draw)? {
            return Ok(Some(order));
        }

        let start = self.bind_geometry(draw)?;
        self.count_samples(draw.state.query)?;
        self.record_parts(draw, start, has_new_textures)?;
        Ok(None)
    }

    #[cold]
    fn draw_sampling_targets(&mut self, draw: &Draw<'_>) -> GpuResult<Option<Arc<Order>>> {
        let textures = &self.with_copies_of_targets(draw)?;
        self.draw(&Draw { textures, ..*draw })
    }

    #[inline]
    fn record_parts(&mut self, draw: &Draw<'_>, start: Start, has_new_textures: bool) -> GpuResult {
        let bound = &mut self.bound;
        let bindings = bound.bindings.as_deref();
        let bindings = bindings.ok_or_else(|| misuse("no pipeline"))?;
        let has_one_set =
            !bindings.used.reads_part && draw.textures.len() == bindings.used.texture_count;
        let has_set = has_one_set && !has_new_textures && !bound.textures.is_empty();
        if !has_set {
            bound.textures.clear();
        }
        PartRecorder {
            device: &self.device,
            submission: &mut self.open,
            images: &mut self.images,
            textures: &mut self.textures,
            bindings,
            bound_set: &mut bound.texture_set,
            draw,
            start,
        }
        .record(has_set)?;
        if has_one_set && !has_set {
            bound.textures.extend_from_slice(draw.textures);
        }
        Ok(())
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

    /// Begins the pass, and gives it the pipeline and the dynamic state.
    #[inline(never)]
    fn bind_state(&mut self, draw: &Draw<'_>) -> GpuResult<Option<Arc<Order>>> {
        self.bound.version = Version::default();
        self.begin_pass();
        if let Some(pass) = &mut self.pass {
            pass.writes_depth |= draw.state.depth.is_some_and(|test| test.write);
        }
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
                if device.has(Features::DYNAMIC_STATE) {
                    let topology = convert::topology(draw.topology);
                    device.raw.cmd_set_primitive_topology(commands, topology);
                }
                if device.has(Features::DYNAMIC_STATE_2) {
                    device
                        .raw
                        .cmd_set_primitive_restart_enable(commands, restart);
                }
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
        let number = match device.has(FixedState::AVOIDED_BY) {
            true => *vertices_number,
            false => self
                .pipelines
                .number_with_fixed_state(*vertices_number, draw),
        };
        let key = PipelineKey::new(device, draw, formats, number);
        if self.bound.pipeline.as_ref() == Some(&key) {
            return Ok(None);
        }
        let Some(pipeline) = self.pipelines.get(&key, self.open.serial) else {
            return self.pipelines.order(&key, vertices, draw).map(Some);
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
