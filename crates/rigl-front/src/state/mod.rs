//! The state of a context, in groups that mirror the attribute groups (6.2).

pub(crate) mod current;
pub(crate) mod enables;
pub(crate) mod fog;
pub(crate) mod fragment_ops;
pub(crate) mod hints;
pub(crate) mod lighting;
pub(crate) mod matrix_stack;
pub(crate) mod palette;
pub(crate) mod rasterization;
pub(crate) mod snapshot;
pub(crate) mod texture_unit;
pub(crate) mod transform;

use std::sync::Arc;

use rigl_hal::Capabilities;

use crate::{
    limits::MAX_TEXTURE_UNITS,
    tracked::Tracked,
    vertex::{arrays::Arrays, evaluators::Evaluators},
};

pub(crate) struct State {
    pub enables: Tracked<enables::Enables>,
    pub current: current::Current,
    pub raster_position: current::RasterPosition,
    pub matrices: matrix_stack::Matrices,
    pub transform: transform::Transform,
    pub viewport: Tracked<transform::Viewport>,
    pub lighting: Tracked<lighting::Lighting>,
    /// Front, then back.
    pub materials: Tracked<[lighting::Material; 2]>,
    pub point: Tracked<rasterization::Point>,
    pub line: Tracked<rasterization::Line>,
    pub polygon: Tracked<rasterization::Polygon>,
    pub polygon_stipple: Tracked<rasterization::Stipple>,
    pub multisample: Tracked<rasterization::Multisample>,
    pub active_texture: usize,
    pub texture_units: Tracked<[texture_unit::TextureUnit; MAX_TEXTURE_UNITS]>,
    pub lod_biases: Tracked<texture_unit::LodBiases>,
    pub textures: crate::texture::TextureState,
    pub accumulation_clear: glam::Vec4,
    pub pixel: crate::pixel::PixelState,
    pub fog: Tracked<fog::Fog>,
    pub scissor: Tracked<fragment_ops::Rectangle>,
    pub color_buffer: Tracked<fragment_ops::ColorBuffer>,
    pub depth: Tracked<fragment_ops::Depth>,
    pub stencil: Tracked<fragment_ops::Stencil>,
    pub hints: hints::Hints,
    pub programs: Tracked<crate::program::Programs>,
    pub program_values: Tracked<crate::program::Values>,
    pub evaluators: Evaluators,
    /// Shared with draws in progress and with the client attribute stack.
    pub arrays: Arc<Arrays>,
    pub client_active_texture: usize,
    /// The first element and the count of `glLockArraysEXT`.
    pub locked_elements: Option<[u32; 2]>,
    pub buffers: crate::buffer::BufferBindings,
}

impl State {
    pub fn new(capabilities: &Capabilities, api: crate::Api, debug: bool) -> Self {
        Self {
            enables: Tracked::new(enables::Enables::initial(api, debug)),
            current: Default::default(),
            raster_position: Default::default(),
            matrices: Default::default(),
            transform: Default::default(),
            viewport: Default::default(),
            lighting: Default::default(),
            materials: Default::default(),
            point: Tracked::new(rasterization::Point::new(capabilities.max_point_size)),
            line: Default::default(),
            polygon: Default::default(),
            polygon_stipple: Tracked::new([u32::MAX; 32]),
            multisample: Default::default(),
            active_texture: 0,
            texture_units: Tracked::new(std::array::from_fn(|_| {
                texture_unit::TextureUnit::new(api)
            })),
            lod_biases: Default::default(),
            textures: Default::default(),
            accumulation_clear: Default::default(),
            pixel: Default::default(),
            fog: Default::default(),
            scissor: Default::default(),
            color_buffer: Default::default(),
            depth: Default::default(),
            stencil: Default::default(),
            hints: Default::default(),
            programs: Default::default(),
            program_values: Default::default(),
            evaluators: Default::default(),
            arrays: Default::default(),
            client_active_texture: 0,
            locked_elements: None,
            buffers: Default::default(),
        }
    }
}
