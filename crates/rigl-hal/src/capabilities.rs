//! What a device can do.

use crate::{FormatSet, PartIndexing, VertexFormat};

/// The limits and optional features of a device.
#[derive(Clone, Debug, PartialEq)]
pub struct Capabilities {
    pub device_name: String,
    /// The largest side of a 1D or 2D image, which can also be drawn to.
    pub max_image_size: u32,
    pub max_image_size_3d: u32,
    pub max_image_size_cube: u32,
    pub max_viewport_size: u32,
    pub max_color_targets: u32,
    /// Each colour target has its own blending and mask. If not, shaders write the gaps between
    /// targets too.
    pub independent_blend: bool,
    /// The sample counts that all formats support, ored together.
    pub sample_counts: u32,
    pub max_anisotropy: f32,
    pub max_lod_bias: f32,
    pub max_point_size: f32,
    pub max_line_width: f32,
    pub subpixel_bits: u32,
    pub max_vertex_attributes: u32,
    pub max_vertex_stride: u32,
    /// What every stride has to be a multiple of.
    pub vertex_stride_alignment: u32,
    /// The four-component values that can pass from the vertex to the fragment stage, with the
    /// position, the point size and clip distances.
    pub max_varyings: u32,
    /// How many textures one shader can sample.
    pub max_stage_textures: u32,
    /// A bit for each [`VertexFormat::index`] that the device can fetch.
    pub vertex_formats: u64,
    /// Flat values come from a primitive's last vertex, as in GL. If not, from its first.
    pub provoking_vertex_last: bool,
    pub line_stipple: bool,
    pub logic_op: bool,
    pub polygon_modes: bool,
    /// In those modes, flat varyings come from the triangle's provoking vertex.
    pub flat_outlines: bool,
    pub clip_distances: bool,
    pub depth_clamp: bool,
    pub depth_bounds: bool,
    pub mirror_clamp: bool,
    /// Shaders have 64-bit integers, and a load of one costs no more than that of a float.
    pub paired_loads: bool,
    /// Shaders can be compiled before their first draw, by
    /// [`Gpu::compile_ahead`](crate::Gpu::compile_ahead).
    pub compiles_ahead: bool,
    /// [`Format::DepthStencil`](crate::Format::DepthStencil) holds a float, so the unit of a depth
    /// bias shrinks with the depth.
    pub float_depth: bool,
    /// A fragment shader can go on as a helper after a discard, which keeps derivatives defined.
    pub demotes: bool,
    pub part_indexing: PartIndexing,
    /// With shaders that read their part, all parts of a draw are one command.
    pub multi_draw: bool,
    /// The formats in which a texture that is only sampled may be kept, in place of RGBA.
    pub compact_formats: FormatSet,
    /// The formats of which a sampler gives the nearest texel whatever its filters, unless it
    /// compares.
    pub unfiltered_formats: FormatSet,
    /// Images of 32-bit floats can be filtered, and blended into.
    pub blends_float_32: bool,
    /// A buffer on the device takes as much of the host's memory again.
    pub streams_large_buffers: bool,
}

impl Capabilities {
    /// Vulkan's lowest limits, with every feature that spares an emulation. It is for running the
    /// layers above with no device.
    pub fn least(device_name: &str) -> Self {
        Self {
            device_name: device_name.into(),
            max_image_size: 4096,
            max_image_size_3d: 256,
            max_image_size_cube: 4096,
            max_viewport_size: 4096,
            max_color_targets: 4,
            independent_blend: true,
            sample_counts: 1 | 4,
            max_anisotropy: 16.0,
            max_lod_bias: 2.0,
            max_point_size: 64.0,
            max_line_width: 8.0,
            subpixel_bits: 4,
            max_vertex_attributes: 16,
            max_vertex_stride: 2048,
            vertex_stride_alignment: 1,
            max_varyings: 16,
            max_stage_textures: 16,
            vertex_formats: u64::MAX,
            provoking_vertex_last: true,
            line_stipple: true,
            logic_op: true,
            polygon_modes: true,
            flat_outlines: true,
            clip_distances: true,
            depth_clamp: true,
            depth_bounds: true,
            mirror_clamp: true,
            paired_loads: false,
            compiles_ahead: false,
            float_depth: false,
            demotes: false,
            part_indexing: PartIndexing::Never,
            multi_draw: false,
            compact_formats: FormatSet::default(),
            unfiltered_formats: FormatSet::default(),
            blends_float_32: true,
            streams_large_buffers: false,
        }
    }

    pub fn fetches(&self, format: VertexFormat) -> bool {
        self.vertex_formats >> format.index() & 1 != 0
    }
}
