//! Commands with copies of all that they borrowed.

use std::{ops::Range, sync::Arc};

use arrayvec::ArrayVec;
use rigl_hal::{
    BufferId, Clear, Data, Draw, DrawState, Elements, Gpu, GpuResult, IndexFormat, Instances,
    MAX_UNIFORM_BLOCKS, Part, ResourceId, SharedBytes, TextureBinding, Topology, UniformBlock,
    Version, VertexAttribute, VertexStream,
};

/// Large enough that waking the worker costs little, and small enough to stay in the caches.
const FULL_COMMANDS: usize = 256;
const FULL_BYTES: usize = 512 << 10;
/// A draw with more data is not worth a second copy.
const MAX_DRAW_BYTES: usize = 1 << 20;
const MAX_STREAMS: usize = 64;

/// Some items of one of a chunk's vectors.
#[derive(Clone, Copy, Default)]
struct Slice {
    start: u32,
    end: u32,
}

impl Slice {
    #[inline]
    fn append<T: Copy>(all: &mut Vec<T>, items: &[T]) -> Self {
        let start = all.len() as u32;
        all.extend_from_slice(items);
        Self {
            start,
            end: all.len() as u32,
        }
    }

    fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Copy)]
enum KeptData {
    Bytes(Slice),
    Shared(u32),
    Buffer {
        id: BufferId,
        offset: u64,
        bytes: u64,
    },
}

#[derive(Clone, Copy)]
enum KeptElements {
    Sequence(u32),
    Indexed {
        data: KeptData,
        format: IndexFormat,
        count: u32,
        base_vertex: i32,
    },
}

/// A command that has no arguments.
pub(crate) type Call = fn(&dyn Gpu) -> GpuResult;

enum Command {
    /// A block's contents for the draws that follow.
    Uniforms {
        binding: usize,
        bytes: Slice,
        version: Version,
    },
    /// It takes the chunk's next state if its version differs from the last draw's.
    Draw {
        state_version: Version,
        textures: Slice,
        parts: Slice,
        streams: Slice,
        attributes: Slice,
        topology: Topology,
        elements: KeptElements,
        instances: Option<Instances>,
    },
    /// It takes the next of the chunk's clears.
    Clear,
    Destroy(ResourceId),
    Call(Call),
}

/// Its vectors keep their capacity, so that a steady frame allocates nothing.
#[derive(Default)]
pub(crate) struct Chunk {
    commands: Vec<Command>,
    states: Vec<DrawState>,
    clears: Vec<Clear>,
    textures: Vec<TextureBinding>,
    parts: Vec<Part>,
    streams: Vec<(KeptData, u32)>,
    attributes: Vec<VertexAttribute>,
    bytes: Vec<u8>,
    shared: Vec<Arc<dyn SharedBytes>>,
    shared_bytes: usize,
    /// That of the last of `states`.
    state_version: Version,
    /// The version and length of each block that the commands so far have left.
    blocks: [(Version, usize); MAX_UNIFORM_BLOCKS],
}

impl Chunk {
    #[inline]
    pub fn takes(draw: &Draw<'_>) -> bool {
        let length = |data| {
            if let Data::Bytes(bytes) = data {
                bytes.len()
            } else {
                0
            }
        };
        let indices = if let Elements::Indexed { data, .. } = draw.elements {
            length(data)
        } else {
            0
        };
        let vertices: usize = draw.streams.iter().map(|stream| length(stream.data)).sum();
        vertices + indices <= MAX_DRAW_BYTES && draw.streams.len() <= MAX_STREAMS
    }

    pub fn is_empty(&self) -> bool {
        self.commands.is_empty()
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.commands.len() >= FULL_COMMANDS || self.bytes.len() + self.shared_bytes >= FULL_BYTES
    }

    pub fn clear(&mut self, clear: &Clear) {
        self.clears.push(*clear);
        self.commands.push(Command::Clear);
    }

    pub fn call(&mut self, call: Call) {
        self.commands.push(Command::Call(call));
    }

    pub fn destroy(&mut self, resource: ResourceId) {
        self.commands.push(Command::Destroy(resource));
    }

    #[inline]
    pub fn draw(&mut self, draw: &Draw<'_>) {
        for (binding, &UniformBlock { bytes, version }) in draw.uniforms.iter().enumerate() {
            let (known, length) = self.blocks[binding];
            if bytes.len() != length || length > 0 && !version.matches(known) {
                self.blocks[binding] = (version, bytes.len());
                let bytes = Slice::append(&mut self.bytes, bytes);
                self.commands.push(Command::Uniforms {
                    binding,
                    bytes,
                    version,
                });
            }
        }
        let start = self.streams.len() as u32;
        for stream in draw.streams {
            let data = self.keep(stream.data);
            self.streams.push((data, stream.stride));
        }
        let elements = match draw.elements {
            Elements::Sequence { count } => KeptElements::Sequence(count),
            Elements::Indexed {
                data,
                format,
                count,
                base_vertex,
            } => KeptElements::Indexed {
                data: self.keep(data),
                format,
                count,
                base_vertex,
            },
        };
        if !draw.state_version.matches(self.state_version) {
            self.states
                .extend_from_slice(std::slice::from_ref(draw.state));
            self.state_version = draw.state_version;
        }
        self.commands.push(Command::Draw {
            state_version: draw.state_version,
            parts: Slice::append(&mut self.parts, draw.parts),
            textures: Slice::append(&mut self.textures, draw.textures),
            streams: Slice {
                start,
                end: self.streams.len() as u32,
            },
            attributes: Slice::append(&mut self.attributes, draw.attributes),
            topology: draw.topology,
            elements,
            instances: draw.instances,
        });
    }

    #[inline(always)]
    fn keep(&mut self, data: Data<'_>) -> KeptData {
        match data {
            Data::Bytes(bytes) => KeptData::Bytes(Slice::append(&mut self.bytes, bytes)),
            Data::Shared(shared) => {
                self.shared_bytes += shared.bytes().len();
                self.shared.push(Arc::clone(shared));
                KeptData::Shared(self.shared.len() as u32 - 1)
            }
            Data::Buffer { id, offset, bytes } => KeptData::Buffer { id, offset, bytes },
        }
    }

    fn data(&self, kept: KeptData) -> Data<'_> {
        match kept {
            KeptData::Bytes(slice) => Data::Bytes(&self.bytes[slice.range()]),
            KeptData::Shared(index) => Data::Shared(&self.shared[index as usize]),
            KeptData::Buffer { id, offset, bytes } => Data::Buffer { id, offset, bytes },
        }
    }

    fn elements(&self, kept: KeptElements) -> Elements<'_> {
        match kept {
            KeptElements::Sequence(count) => Elements::Sequence { count },
            KeptElements::Indexed {
                data,
                format,
                count,
                base_vertex,
            } => Elements::Indexed {
                data: self.data(data),
                format,
                count,
                base_vertex,
            },
        }
    }

    /// Runs every command, and returns the first failure.
    pub fn replay(&self, gpu: &dyn Gpu) -> GpuResult {
        let mut uniforms = [UniformBlock::default(); MAX_UNIFORM_BLOCKS];
        let (mut states, mut clears) = (0, 0);
        let mut last_version = Version::default();
        let mut result = Ok(());
        for command in &self.commands {
            match *command {
                Command::Uniforms {
                    binding,
                    bytes,
                    version,
                } => {
                    uniforms[binding] = UniformBlock {
                        bytes: &self.bytes[bytes.range()],
                        version,
                    };
                }
                Command::Draw {
                    state_version,
                    textures,
                    parts,
                    streams,
                    attributes,
                    topology,
                    elements,
                    instances,
                } => {
                    states += usize::from(!state_version.matches(last_version));
                    last_version = state_version;
                    let stream = |&(data, stride)| VertexStream {
                        data: self.data(data),
                        stride,
                    };
                    let mut kept = ArrayVec::<_, MAX_STREAMS>::new();
                    kept.extend(self.streams[streams.range()].iter().map(stream));
                    result = result.and(gpu.draw(&Draw {
                        state: &self.states[states - 1],
                        state_version,
                        parts: &self.parts[parts.range()],
                        uniforms: &uniforms,
                        textures: &self.textures[textures.range()],
                        streams: &kept,
                        attributes: &self.attributes[attributes.range()],
                        topology,
                        elements: self.elements(elements),
                        instances,
                    }));
                }
                Command::Clear => {
                    result = result.and(gpu.clear(&self.clears[clears]));
                    clears += 1;
                }
                Command::Call(call) => result = result.and(call(gpu)),
                Command::Destroy(resource) => gpu.destroy(resource),
            }
        }
        result
    }

    pub fn reset(&mut self) {
        self.commands.clear();
        self.states.clear();
        self.clears.clear();
        self.textures.clear();
        self.streams.clear();
        self.attributes.clear();
        self.bytes.clear();
        self.shared.clear();
        self.parts.clear();
        self.shared_bytes = 0;
        self.blocks = Default::default();
        self.state_version = Version::default();
    }
}
