//! The description of a draw, and of a clear.

use std::{
    cell::Cell,
    num::NonZeroU64,
    sync::atomic::{AtomicU64, Ordering},
};

use crate::{
    ColorOutput, DepthTest, Elements, ImageId, LogicOp, Multisample, Part, QueryId, Raster,
    ShaderId, StencilFace, TextureBinding, Topology, VertexAttribute, VertexStream,
};

pub const MAX_COLOR_TARGETS: usize = 4;
/// Vulkan guarantees eight dynamic uniform buffers.
pub const MAX_UNIFORM_BLOCKS: usize = 8;
/// Vulkan guarantees this range of a uniform buffer.
pub const MAX_UNIFORM_BLOCK_BYTES: usize = 16384;
pub const MAX_TEXTURE_SLOTS: usize = 32;
/// Of all the parts of one draw.
pub const MAX_DRAW_TEXTURES: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stage {
    Vertex,
    Fragment,
}

/// A SPIR-V module whose entry point is `main`, and the resources that it uses.
#[derive(Clone, Copy, Debug)]
pub struct ShaderDescription<'a> {
    pub stage: Stage,
    pub spirv: &'a [u32],
    /// The declared size of the block at each binding of set 0, or 0 if it is unused.
    pub uniform_block_bytes: [u32; MAX_UNIFORM_BLOCKS],
    /// A bit for each texture slot.
    pub texture_slots: u32,
    /// See [`Part`]. Either both shaders of a draw do, or neither.
    pub reads_part: bool,
}

/// One level of a flat image, face of a cube or slice of a volume.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Attachment {
    pub image: ImageId,
    pub level: u32,
    pub layer: u32,
    /// An image of 8-bit RGBA holds sRGB, to which colours are converted after blending.
    pub encodes_srgb: bool,
}

/// What a draw writes to. All attachments have one sample count, and at least the given size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Targets {
    /// By the fragment shader's output location.
    pub colors: [Option<Attachment>; MAX_COLOR_TARGETS],
    pub depth_stencil: Option<Attachment>,
    pub size: [u32; 2],
}

/// A rectangle that lies within the targets and is not empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    pub offset: [u32; 2],
    pub size: [u32; 2],
}

/// Not empty and at most the device's largest size. It may lie anywhere that meets the targets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    pub offset: [f32; 2],
    pub size: [f32; 2],
    pub depth_range: [f32; 2],
}

/// Everything about a draw but its data.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DrawState {
    pub vertex_shader: ShaderId,
    pub fragment_shader: ShaderId,
    pub targets: Targets,
    pub viewport: Viewport,
    pub scissor: Rect,
    pub raster: Raster,
    pub multisample: Multisample,
    pub depth: Option<DepthTest>,
    /// Front, then back.
    pub stencil: Option<[StencilFace; 2]>,
    /// The range of stored depths at which fragments are kept.
    pub depth_bounds: Option<[f32; 2]>,
    pub outputs: [ColorOutput; MAX_COLOR_TARGETS],
    pub blend_color: [f32; 4],
    pub logic_op: Option<LogicOp>,
    pub query: Option<QueryId>,
}

/// The start of a uniform block. Shaders read nothing past `bytes`, which may be shorter or
/// longer than the block that they declare.
#[derive(Clone, Copy, Debug, Default)]
pub struct UniformBlock<'a> {
    pub bytes: &'a [u8],
    /// The back end uploads the block again only when this differs from the last draw's.
    pub version: Version,
}

/// Identifies some contents among all others in the process. The default matches nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Version(Option<NonZeroU64>);

impl Version {
    #[inline]
    pub fn fresh() -> Self {
        // Each thread takes many numbers at once, as a draw can need several.
        const AT_ONCE: u64 = 1 << 16;
        static NEXT_FREE: AtomicU64 = AtomicU64::new(0);
        thread_local!(static LAST: Cell<u64> = const { Cell::new(0) });

        LAST.with(|last| {
            if last.get().is_multiple_of(AT_ONCE) {
                last.set(NEXT_FREE.fetch_add(AT_ONCE, Ordering::Relaxed));
            }
            last.set(last.get() + 1);
            Self(NonZeroU64::new(last.get()))
        })
    }

    #[inline]
    pub fn matches(self, other: Self) -> bool {
        self.0.is_some() && self.0 == other.0
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Draw<'a> {
    pub state: &'a DrawState,
    /// While this is the last draw's, the back end does not look at the state.
    pub state_version: Version,
    /// By binding. Those that neither shader uses are ignored.
    pub uniforms: &'a [UniformBlock<'a>; MAX_UNIFORM_BLOCKS],
    /// One for each slot that either shader uses, in the order of the slots. Parts can have further
    /// such sets.
    pub textures: &'a [TextureBinding],
    /// If there are none, all elements are drawn as [`Part::whole`].
    pub parts: &'a [Part],
    pub streams: &'a [VertexStream<'a>],
    pub attributes: &'a [VertexAttribute],
    pub topology: Topology,
    pub elements: Elements<'a>,
    /// Not for shaders that read their part.
    pub instances: Option<Instances>,
}

/// Repeats a draw.
#[derive(Clone, Copy, Debug)]
pub struct Instances {
    pub count: u32,
    /// The streams from this one on advance with each instance, and not with each vertex.
    pub first_stream: u8,
}

/// Sets whole texels. A clear through a colour or stencil mask has to be a draw.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clear {
    pub targets: Targets,
    pub rect: Rect,
    pub colors: [Option<[f32; 4]>; MAX_COLOR_TARGETS],
    pub depth: Option<f32>,
    pub stencil: Option<u8>,
}
