//! All of one context's state, and the commands that span several of its groups.

mod aliasing;
mod attribute_stack;
mod capabilities;
mod changes;
mod color_clamping;
mod draw_buffers;
mod es_rules;
mod objects;
mod pixel_transfer;
mod query;
mod skinning;
mod texture_shader;
mod vertex_programs;
mod vertices;

use std::sync::Arc;

use glam::Vec4;
use rigl_hal::{Capabilities, Rect};

pub use self::{
    attribute_stack::*, changes::*, color_clamping::*, draw_buffers::draw_buffer_index,
    objects::NO_SUCH_OBJECT, skinning::*,
};
use crate::{
    api::Api,
    buffer::{BufferBindings, BufferTarget},
    current::{Current, RasterPosition},
    debug::DebugOutput,
    enables::Enables,
    error::GlError,
    evaluators::Evaluators,
    feedback::Feedback,
    fences::Fences,
    fog::Fog,
    fragment_ops::{ColorBuffer, Depth, Stencil},
    framebuffer::{Framebuffers, Role, SrgbUse},
    gl,
    hints::Hints,
    imaging::{Imaging, ImagingMode},
    implementation::Implementation,
    lighting::{Lighting, Material},
    limits::{MAX_TEXTURE_IMAGE_UNITS, MAX_TEXTURE_UNITS},
    matrices::Matrices,
    memory::AddressSpace,
    pixel_store::{Packer, PixelState, Unpacker},
    program::{ProgramValues, Programs},
    queries::Queries,
    rasterization::{Line, Multisample, Point, Polygon, Stipple},
    record,
    rectangle::Rectangle,
    settings::Settings,
    shared::SharedObjects,
    texture::{BoundTextures, ColorTable, TextureState},
    texture_unit::{LodBiases, TextureUnit},
    tracked::Tracked,
    transform::{Transform, Viewport},
    vendor::RegisterCombiners,
    vertex::VertexArrays,
};

/// The groups mirror GL's attribute groups (6.2). Those that a draw depends on are [`Tracked`].
pub struct State {
    pub api: Api,
    pub implementation: Arc<Implementation>,
    pub shared: Arc<SharedObjects>,

    /// The name of the entry point that is running. A thin reference takes one store.
    pub call: &'static &'static str,
    /// What `glGetError` returns next.
    error: Option<u32>,
    pub debug: DebugOutput,

    pub enables: Tracked<Enables>,
    pub current: Current,
    pub raster_position: RasterPosition,
    pub matrices: Matrices,
    pub transform: Transform,
    pub viewport: Tracked<Viewport>,
    pub lighting: Tracked<Lighting>,
    /// Front, then back.
    pub materials: Tracked<[Material; 2]>,
    pub point: Tracked<Point>,
    pub line: Tracked<Line>,
    pub polygon: Tracked<Polygon>,
    pub polygon_stipple: Tracked<Stipple>,
    pub multisample: Tracked<Multisample>,
    pub active_texture: usize,
    pub texture_units: Tracked<[TextureUnit; MAX_TEXTURE_UNITS]>,
    pub lod_biases: Tracked<LodBiases>,
    pub combiners: Tracked<RegisterCombiners>,
    pub textures: TextureState,
    pub accumulation_clear: Vec4,
    pub pixel: PixelState,
    pub imaging: Imaging,
    pub imaging_mode: ImagingMode,
    pub fog: Tracked<Fog>,
    pub scissor: Tracked<Rectangle>,
    pub color_buffer: Tracked<ColorBuffer>,
    pub color_clamping: ColorClamping,
    pub depth: Tracked<Depth>,
    pub stencil: Tracked<Stencil>,
    pub hints: Hints,
    pub programs: Tracked<Programs>,
    pub program_values: Tracked<ProgramValues>,
    pub evaluators: Evaluators,
    pub vertex_arrays: VertexArrays,
    pub buffers: BufferBindings,
    pub framebuffers: Framebuffers,
    pub queries: Queries,
    pub fences: Fences,
    pub feedback: Feedback,
    pub list_base: u32,
    attribute_stacks: AttributeStacks,

    at_last_draw: AtLastDraw,
}

record! {
    State {
        error if error.is_none_or(is_error_code),
        debug, enables, current, raster_position, matrices, transform, viewport, lighting,
        materials, point, line, polygon, polygon_stipple, multisample,
        active_texture if *active_texture < MAX_TEXTURE_IMAGE_UNITS,
        texture_units, lod_biases, combiners, textures, accumulation_clear, pixel, imaging, imaging_mode,
        fog, scissor,
        color_buffer, color_clamping, depth, stencil, hints, programs, program_values, evaluators, vertex_arrays,
        buffers, framebuffers, queries, fences, feedback, list_base, attribute_stacks,
    } except |reader| {
        api: reader.provided()?,
        implementation: Arc::clone(&reader.implementation),
        shared: reader.provided()?,
        call: &"",
        at_last_draw: AtLastDraw::default(),
    };
}

pub fn is_error_code(code: u32) -> bool {
    (gl::INVALID_ENUM..=gl::INVALID_FRAMEBUFFER_OPERATION).contains(&code)
        || code == gl::TABLE_TOO_LARGE
}

impl State {
    /// A debug context starts with `DEBUG_OUTPUT` on.
    pub fn new(
        api: Api,
        implementation: Arc<Implementation>,
        shared: Arc<SharedObjects>,
        is_debug: bool,
    ) -> Self {
        Self {
            call: &"",
            error: None,
            debug: DebugOutput::default(),
            enables: Tracked::new(Enables::initial(api, is_debug)),
            current: Current::default(),
            raster_position: RasterPosition::default(),
            matrices: Matrices::default(),
            transform: Transform::default(),
            viewport: Tracked::default(),
            lighting: Tracked::default(),
            materials: Tracked::default(),
            point: Tracked::new(Point::new(implementation.limits.max_point_size)),
            line: Tracked::default(),
            polygon: Tracked::default(),
            polygon_stipple: Tracked::new([u32::MAX; _]),
            multisample: Tracked::default(),
            active_texture: 0,
            texture_units: Tracked::new(std::array::from_fn(|_| TextureUnit::new(api))),
            lod_biases: Tracked::default(),
            combiners: Tracked::default(),
            textures: TextureState::new(&shared.images.generation),
            accumulation_clear: Vec4::ZERO,
            pixel: PixelState::default(),
            imaging: Imaging::default(),
            imaging_mode: ImagingMode::default(),
            fog: Tracked::default(),
            scissor: Tracked::default(),
            color_buffer: Tracked::default(),
            color_clamping: ColorClamping::default(),
            depth: Tracked::default(),
            stencil: Tracked::default(),
            hints: Hints::default(),
            programs: Tracked::default(),
            program_values: Tracked::default(),
            evaluators: Evaluators::default(),
            vertex_arrays: VertexArrays::default(),
            buffers: BufferBindings::default(),
            framebuffers: Framebuffers::default(),
            queries: Queries::default(),
            fences: Fences::default(),
            feedback: Feedback::default(),
            list_base: 0,
            attribute_stacks: AttributeStacks::default(),
            at_last_draw: AtLastDraw::default(),
            api,
            implementation,
            shared,
        }
    }

    #[inline]
    pub fn limits(&self) -> &Capabilities {
        &self.implementation.limits
    }

    #[inline]
    pub fn settings(&self) -> &Settings {
        &self.implementation.settings
    }

    /// Sets the error flag, unless an earlier error holds it, and tells the log and debug output.
    #[cold]
    pub fn raise(&mut self, call: &'static str, error: GlError) {
        self.error.get_or_insert(error.code);
        self.implementation
            .warn_once(call, error.reason, format_args!("{call}: {error}"));
        self.debug.report_error(*self.enables, call, error);
    }

    /// `glGetError`.
    pub fn take_error(&mut self) -> u32 {
        self.error.take().unwrap_or(gl::NO_ERROR)
    }

    /// The pixels that the scissor test lets through in a framebuffer of this size, if any. Under
    /// a condition that discards there are none, which stops every command that draws.
    pub fn scissored(&self, size: [u32; 2]) -> Option<Rect> {
        if self.queries.discards() {
            return None;
        }
        let rectangle = if self.enabled(Enables::SCISSOR_TEST) {
            *self.scissor
        } else {
            Rectangle::of_size(size)
        };
        rectangle.within(size)
    }

    /// Whether colours are converted on their way to an sRGB image.
    pub fn encodes_srgb(&self) -> bool {
        match self.api {
            Api::Gl => self.enabled(Enables::FRAMEBUFFER_SRGB),
            _ => (self.framebuffers.window(Role::Draw)).is_none_or(|it| it.srgb == SrgbUse::All),
        }
    }

    pub fn unpacker<'a>(&'a self, memory: &'a AddressSpace) -> Unpacker<'a> {
        Unpacker {
            store: &self.pixel.stores.unpack,
            buffer: self.buffers[BufferTarget::PixelUnpack].as_deref(),
            memory,
        }
    }

    pub fn packer<'a>(&'a self, memory: &'a AddressSpace) -> Packer<'a> {
        Packer {
            store: &self.pixel.stores.pack,
            buffer: self.buffers[BufferTarget::PixelPack].as_deref(),
            memory,
        }
    }

    /// The textures of the active unit.
    #[inline]
    pub fn bound_textures(&self) -> BoundTextures<'_> {
        self.textures.unit(self.active_texture)
    }

    /// The colour table that stands in for each texture's own, if one does.
    #[inline]
    pub fn shared_color_table(&self) -> Option<&Arc<ColorTable>> {
        self.enabled(Enables::SHARED_TEXTURE_PALETTE_EXT)
            .then(|| &*self.textures.shared_palette)
    }
}
