//! The optional features: which a device has, and how to enable them.

mod limits;
mod portability;
mod promoted;
mod requirements;
mod structures;
mod support;

use std::ffi::CStr;

use ash::{ext, khr};

pub use self::requirements::Requirements;
pub(crate) use self::{promoted::load_device, structures::Offer, support::Support};

bitflags::bitflags! {
    /// What rigl uses where a device has it, and can do without.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Features: u64 {
        /// Blending, write masks and the polygon mode change without a new pipeline.
        const DYNAMIC_BLEND = 1 << 0;
        const DYNAMIC_VERTEX_INPUT = 1 << 1;
        /// Shaders are compiled apart and ahead of their draws, and linked quickly.
        const PIPELINE_LIBRARIES = 1 << 2;
        const PROVOKING_VERTEX = 1 << 3;
        const LINE_RASTERIZATION = 1 << 4;
        const CUSTOM_BORDER_COLOR = 1 << 5;
        const BORDER_COLOR_SWIZZLE = 1 << 6;
        const NON_SEAMLESS_CUBE_MAP = 1 << 7;
        const WIDE_LINES = 1 << 8;
        const LARGE_POINTS = 1 << 9;
        const LOGIC_OP = 1 << 10;
        const POLYGON_MODES = 1 << 11;
        const INDEPENDENT_BLEND = 1 << 12;
        const ANISOTROPY = 1 << 13;
        const PRECISE_QUERIES = 1 << 14;
        const ALPHA_TO_ONE = 1 << 15;
        /// 24-bit depth with stencil. Without it, depth is a 32-bit float.
        const DEPTH_24 = 1 << 16;
        /// Frames that were drawn on the CPU go to the X server without a swapchain.
        const WINDOW_COPIES = 1 << 17;
        /// A device that renders on the CPU gets its work in small pieces.
        const SHORT_SUBMISSIONS = 1 << 18;
        /// A device that renders on the CPU loads bones 64 bits at a time.
        const PAIRED_LOADS = 1 << 19;
        /// A device that renders on the CPU compiles at the first draw, so it gets no libraries.
        const WHOLE_PIPELINES = 1 << 20;
        /// Limits above the least that Vulkan allows, and alignments below the largest.
        const HIGH_LIMITS = 1 << 21;
        /// Mapped memory that needs no flush or invalidation.
        const COHERENT_MEMORY = 1 << 22;
        /// Vertex formats that Vulkan does not require.
        const VERTEX_FORMATS = 1 << 23;
        /// 16-bit colour in fixed point. Without it, that is stored as 16-bit floats.
        const COLOR_16 = 1 << 24;
        /// S3TC, RGTC and LATC textures are stored as their blocks.
        const BLOCK_FORMATS = 1 << 25;
        /// Textures of one or two channels are stored with only those.
        const NARROW_FORMATS = 1 << 26;
        /// A device that renders on the CPU keeps no second copy of a very large buffer.
        const STREAMED_BUFFERS = 1 << 27;
        /// Shaders find the textures and uniforms of their part of a draw themselves.
        const DESCRIPTOR_INDEXING = 1 << 28;
        /// Such shaders draw all parts with one indirect command.
        const MULTI_DRAW = 1 << 29;
        /// They are compiled in the background, and only for shaders that draw many parts.
        const GRADUAL_INDEXING = 1 << 30;
        /// A discarded fragment goes on as a helper invocation.
        const DEMOTE = 1 << 31;
        const SAMPLE_SHADING = 1 << 32;
        /// Textures that are given as BGRA or in 16 bits a pixel are stored so.
        const PACKED_FORMATS = 1 << 56;
        /// Images of 32-bit floats are filtered and blended.
        const FLOAT_32 = 1 << 57;
        /// Floating-point depth with stencil. Without it, that has 24 bits of fixed point.
        const DEPTH_32 = 1 << 58;
        /// A sampler can mirror once and then clamp to the edge.
        const MIRROR_CLAMP = 1 << 59;
        const DEPTH_CLAMP = 1 << 33;
        const DEPTH_BOUNDS = 1 << 34;
        /// The device has a clock. Without it, reading the time waits for the device.
        const TIMESTAMPS = 1 << 35;
        /// Without it the instance is of Vulkan 1.1, and the next five come from extensions.
        const VULKAN_1_3 = 1 << 36;
        const DYNAMIC_RENDERING = 1 << 37;
        const TIMELINE_SEMAPHORES = 1 << 38;
        /// Culling, the topology and the depth and stencil tests change without a new pipeline.
        const DYNAMIC_STATE = 1 << 39;
        /// So do the switches of depth bias and of primitive restart.
        const DYNAMIC_STATE_2 = 1 << 40;
        /// The device is told which formats an image's views will have.
        const FORMAT_LISTS = 1 << 41;
        const CLIP_DISTANCES = 1 << 42;
        /// Vertex strides that are no multiple of 4. A portability subset may lack the next two too.
        const UNALIGNED_STRIDES = 1 << 43;
        const SAMPLER_LOD_BIAS = 1 << 44;
        /// A slice of a 3D image can be drawn to.
        const SLICE_TARGETS = 1 << 45;
        /// On a device that renders on the CPU, uniforms are bound with no dynamic offsets.
        const REWRITTEN_SETS = 1 << 46;
        /// A device that renders on the CPU is told to rasterise while it still shades vertices.
        const RASTERIZER_CUES = 1 << 47;
    }
}

impl Features {
    /// These pay only on a device that renders on the CPU. Without them it is treated as a GPU is.
    pub const FOR_CPUS: Self = Self::WINDOW_COPIES
        .union(Self::SHORT_SUBMISSIONS)
        .union(Self::PAIRED_LOADS)
        .union(Self::WHOLE_PIPELINES)
        .union(Self::STREAMED_BUFFERS)
        .union(Self::REWRITTEN_SETS)
        .union(Self::RASTERIZER_CUES);
}

const EXTENSIONS: [(Features, &CStr); 10] = [
    (
        Features::MIRROR_CLAMP,
        khr::sampler_mirror_clamp_to_edge::NAME,
    ),
    (Features::DYNAMIC_BLEND, ext::extended_dynamic_state3::NAME),
    (
        Features::DYNAMIC_VERTEX_INPUT,
        ext::vertex_input_dynamic_state::NAME,
    ),
    (Features::PIPELINE_LIBRARIES, khr::pipeline_library::NAME),
    (
        Features::PIPELINE_LIBRARIES,
        ext::graphics_pipeline_library::NAME,
    ),
    (Features::PROVOKING_VERTEX, ext::provoking_vertex::NAME),
    (Features::LINE_RASTERIZATION, ext::line_rasterization::NAME),
    (
        Features::CUSTOM_BORDER_COLOR,
        ext::custom_border_color::NAME,
    ),
    (
        Features::BORDER_COLOR_SWIZZLE,
        ext::border_color_swizzle::NAME,
    ),
    (
        Features::NON_SEAMLESS_CUBE_MAP,
        ext::non_seamless_cube_map::NAME,
    ),
];
