//! Draws: each records only what differs from the one before.

use std::sync::Arc;

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::{Data, Draw, DrawState, Elements, GpuResult, IndexFormat, Topology};

use crate::{
    Features,
    bindings::{BoundTextures, BoundUniforms},
    convert,
    dynamic_state::{self, Change},
    error::{misuse, require},
    layout::Layout,
    pass::check_rect,
    pipeline::{MAX_ATTRIBUTES, PipelineKey, Pipelines, VertexLayout},
    ring::Place,
    sampler::Samplers,
    stream::Stream,
};

/// lavapipe keeps all triangles of a submission until its end, so there a large draw counts as many.
const ELEMENTS_PER_COMMAND: usize = 256;

/// What the main command buffer has bound.
#[derive(Default)]
pub(crate) struct Bound {
    state: Option<DrawState>,
    /// With whether primitive restart is on.
    topology: Option<(Topology, bool)>,
    pipeline: Option<PipelineKey>,
    pub layout: Option<Arc<Layout>>,
    /// With its number in pipeline keys.
    vertex_layout: Option<(VertexLayout, usize)>,
    streams: ArrayVec<Place, MAX_ATTRIBUTES>,
    indices: Option<(vk::Buffer, IndexFormat)>,
    pub uniforms: BoundUniforms,
    pub textures: BoundTextures,
}

impl Bound {
    pub fn forget_pipeline(&mut self) {
        self.pipeline = None;
    }
}

impl Stream {
    pub fn draw(&mut self, draw: &Draw<'_>) -> GpuResult {
        check_rect(draw.state.scissor, &draw.state.targets)?;
        if self.samplers.is_full() || self.pipelines.is_full() {
            self.empty_caches()?;
        }
        let (Elements::Sequence { count } | Elements::Indexed { count, .. }) = draw.elements;
        let is_short = self.device.has(Features::SHORT_SUBMISSIONS);
        self.open.commands += 1 + if is_short {
            count as usize / ELEMENTS_PER_COMMAND
        } else {
            0
        };
        self.bind_pipeline(draw)?;
        self.set_state(draw);
        self.bind_uniforms(draw.uniforms)?;
        self.bind_textures(draw.textures)?;
        self.bind_streams(draw)?;
        self.count_samples(draw.state.query)?;
        let commands = self.open.main.raw;
        match draw.elements {
            // SAFETY: a pass is open and all is bound. Robust access contains stray vertices.
            Elements::Sequence { count } => unsafe {
                self.device.raw.cmd_draw(commands, count, 1, 0, 0);
            },
            Elements::Indexed {
                data,
                format,
                count,
                base_vertex,
            } => {
                let first = self.bind_indices(data, format, count)?;
                // SAFETY: as above, and the indices lie within their buffer.
                unsafe {
                    self.device
                        .raw
                        .cmd_draw_indexed(commands, count, 1, first, base_vertex, 0)
                };
            }
        }
        Ok(())
    }

    /// Only a program that never stops making new states comes here.
    #[cold]
    fn empty_caches(&mut self) -> GpuResult {
        self.finish()?;
        self.samplers = Samplers::default();
        if self.pipelines.is_full() {
            self.pipelines = Pipelines::new(&self.device)?;
        }
        Ok(())
    }

    fn bind_pipeline(&mut self, draw: &Draw<'_>) -> GpuResult {
        let pass = self.begin_pass(&draw.state.targets)?;
        let (device, commands) = (&*self.device, self.open.main.raw);
        let (vertices, vertices_id) = match &mut self.bound.vertex_layout {
            Some(bound) if bound.0.matches(draw) => bound,
            stale => {
                let layout = VertexLayout::new(device, draw)?;
                let id = if device.has(Features::DYNAMIC_VERTEX_INPUT) {
                    dynamic_state::set_vertex_input(device, commands, &layout);
                    0
                } else {
                    self.pipelines.vertex_layout_id(&layout)
                };
                stale.insert((layout, id))
            }
        };
        let key = PipelineKey::new(device, draw, pass, *vertices_id);
        if self.bound.pipeline.as_ref() == Some(&key) {
            return Ok(());
        }
        let pipeline = self.pipelines.get(&key, vertices, &self.shaders)?;
        // SAFETY: the buffer is recording, and the pipeline was made for the open pass.
        unsafe {
            let point = vk::PipelineBindPoint::GRAPHICS;
            device
                .raw
                .cmd_bind_pipeline(commands, point, pipeline.handle.raw());
        }
        self.bound.pipeline = Some(key);
        if !self
            .bound
            .layout
            .as_ref()
            .is_some_and(|bound| Arc::ptr_eq(bound, &pipeline.layout))
        {
            self.bound.layout = Some(Arc::clone(&pipeline.layout));
            self.bound.uniforms.is_bound = false;
            self.bound.textures.is_bound = false;
        }
        Ok(())
    }

    fn set_state(&mut self, draw: &Draw<'_>) {
        let (device, commands) = (&*self.device, self.open.main.raw);
        let old = self.bound.state.as_ref();
        if old != Some(draw.state) {
            Change {
                device,
                commands,
                old,
                new: draw.state,
            }
            .record();
            self.bound.state = Some(*draw.state);
        }
        let restart = draw.topology == Topology::LineStrip
            && matches!(draw.elements, Elements::Indexed { .. });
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
    }

    /// Where the device finds `data`, which has at least `bytes`.
    fn place(&mut self, data: Data<'_>, bytes: u64) -> GpuResult<Place> {
        match data {
            Data::Bytes(data) => {
                require(data.len() as u64 >= bytes, "the draw reaches past its data")?;
                self.open.data.push(data)
            }
            Data::Shared(shared) => self.place(Data::Bytes(shared.bytes()), bytes),
            Data::Buffer { id, offset } => {
                let buffer = self
                    .buffers
                    .get(id)
                    .ok_or_else(|| misuse("no such buffer"))?;
                let fits = offset.saturating_add(bytes.max(1)) <= buffer.size as u64;
                require(fits, "the draw reaches past its buffer")?;
                Ok(Place {
                    buffer: buffer.raw(),
                    offset,
                })
            }
        }
    }

    fn bind_streams(&mut self, draw: &Draw<'_>) -> GpuResult {
        let mut places = ArrayVec::<_, MAX_ATTRIBUTES>::new();
        for stream in draw.streams {
            places.push(self.place(stream.data, 0)?);
        }
        if !self.bound.streams.starts_with(&places) {
            let (buffers, offsets): (ArrayVec<_, MAX_ATTRIBUTES>, ArrayVec<_, MAX_ATTRIBUTES>) =
                places
                    .iter()
                    .map(|place| (place.buffer, place.offset))
                    .unzip();
            // SAFETY: the buffer is recording, and each offset lies within its vertex buffer.
            unsafe {
                self.device
                    .raw
                    .cmd_bind_vertex_buffers(self.open.main.raw, 0, &buffers, &offsets);
            }
            self.bound.streams = places;
        }
        Ok(())
    }

    /// Binds the whole buffer, which later draws may share, and returns the first index.
    fn bind_indices(&mut self, data: Data<'_>, format: IndexFormat, count: u32) -> GpuResult<u32> {
        let (index_type, index_bytes) = match format {
            IndexFormat::U16 => (vk::IndexType::UINT16, 2),
            IndexFormat::U32 => (vk::IndexType::UINT32, 4),
        };
        let Place { buffer, offset } = self.place(data, u64::from(count) * index_bytes)?;
        require(offset % index_bytes == 0, "the indices are not aligned")?;
        if self.bound.indices.replace((buffer, format)) != Some((buffer, format)) {
            // SAFETY: the buffer is recording, and the other is an index buffer.
            unsafe {
                self.device
                    .raw
                    .cmd_bind_index_buffer(self.open.main.raw, buffer, 0, index_type)
            };
        }
        Ok((offset / index_bytes) as u32)
    }
}
