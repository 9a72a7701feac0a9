//! A validated device, a target, and a way to draw a coloured or textured shape.

use std::sync::Arc;

use rigl_hal::*;
use rigl_vk::{Device, Features, Options, ValidationLog};

pub const SIDE: u32 = 4;
pub const WHOLE: Rect = Rect {
    offset: [0; 2],
    size: [SIDE; 2],
};
pub const RED: [u8; 4] = [255, 0, 0, 255];
pub const GREEN: [u8; 4] = [0, 255, 0, 255];
pub const BLUE: [u8; 4] = [0, 0, 255, 255];
pub const NOTHING: [u8; 4] = [0; 4];
pub const RGBA: [Channel; 4] = [Channel::Red, Channel::Green, Channel::Blue, Channel::Alpha];

/// Covers the target, and winds counter-clockwise.
pub const COVER: [[f32; 3]; 3] = [[-1.0, -1.0, 0.5], [3.0, -1.0, 0.5], [-1.0, 3.0, 0.5]];
pub const POSITION: [VertexAttribute; 1] = [VertexAttribute {
    stream: 0,
    offset: 0,
    format: VertexFormat {
        component: Component::Float32,
        count: 3,
    },
}];

const VERTEX: &str = "
    @vertex fn main(@location(0) position: vec3f) -> @builtin(position) vec4f {
        return vec4f(position, 1.0);
    }";
const SOLID: &str = "
    @group(0) @binding(2) var<uniform> color: vec4f;
    @fragment fn main() -> @location(0) vec4f { return color; }";
/// Its uniform is the texture coordinate.
const TEXTURED: &str = "
    @group(0) @binding(2) var<uniform> at: vec4f;
    @group(1) @binding(2) var image: texture_2d<f32>;
    @group(1) @binding(3) var how: sampler;
    @fragment fn main() -> @location(0) vec4f { return textureSample(image, how, at.xy); }";

/// Runs a test with all optional features, as on a GPU, on Vulkan 1.1, and with no feature.
pub fn on_each_device(test: impl Fn(&Fixture)) {
    for disabled in [
        Features::empty(),
        Features::FOR_CPUS,
        Features::VULKAN_1_3,
        Features::all(),
    ] {
        on_device(disabled, &test);
    }
}

pub fn on_device(disabled: Features, test: impl Fn(&Fixture)) {
    let log = ValidationLog::default();
    let options = Options {
        validation: Some(log.clone()),
        disabled,
        ..Options::default()
    };
    test(&Fixture::new(Device::new(&options).unwrap()));
    assert_eq!(log.messages(), Vec::<String>::new(), "without {disabled:?}");
}

pub struct Fixture {
    pub gpu: Arc<Device>,
    pub color: ImageId,
    pub depth_stencil: ImageId,
    pub state: DrawState,
    pub textured: ShaderId,
}

impl Fixture {
    pub fn new(gpu: Device) -> Self {
        let gpu = Arc::new(gpu);
        let [color, depth_stencil] =
            [Format::Rgba8, Format::DepthStencil].map(|it| gpu.create_image(&flat(it)).unwrap());
        let state = DrawState {
            vertex_shader: shader(&gpu, Stage::Vertex, VERTEX, 0),
            fragment_shader: solid_shader(&gpu),
            targets: targets(Some(color), Some(depth_stencil)),
            viewport: Viewport {
                offset: [0.0; 2],
                size: [SIDE as f32; 2],
                depth_range: [0.0, 1.0],
            },
            scissor: WHOLE,
            raster: Raster {
                cull_front: false,
                cull_back: false,
                front_is_clockwise: false,
                polygon_mode: PolygonMode::Fill,
                depth_bias: None,
                depth_clamp: false,
                line_width: 1.0,
                line_shape: LineShape::Aliased,
                line_stipple: None,
            },
            multisample: Multisample {
                sample_mask: !0,
                alpha_to_coverage: false,
                alpha_to_one: false,
                aliased: false,
            },
            depth: None,
            stencil: None,
            depth_bounds: None,
            outputs: [ColorOutput {
                blend: None,
                write_mask: 0xf,
            }; MAX_COLOR_TARGETS],
            blend_color: [0.0; 4],
            logic_op: None,
            query: None,
        };
        let textured = shader(&gpu, Stage::Fragment, TEXTURED, 0b10);
        Self {
            gpu,
            color,
            depth_stencil,
            state,
            textured,
        }
    }

    /// Draws [`COVER`] with `uniform`, after `change` has had its say.
    pub fn try_draw(
        &self,
        state: &DrawState,
        uniform: [f32; 4],
        change: impl FnOnce(Draw<'_>, &dyn Fn(Draw<'_>) -> GpuResult) -> GpuResult,
    ) -> GpuResult {
        let mut uniforms = [UniformBlock::default(); MAX_UNIFORM_BLOCKS];
        uniforms[2] = UniformBlock {
            bytes: bytemuck::bytes_of(&uniform),
            version: Version::fresh(),
        };
        let draw = Draw {
            state,
            uniforms: &uniforms,
            textures: &[],
            state_version: Version::default(),
            parts: &[],
            streams: &[positions(&COVER)],
            attributes: &POSITION,
            topology: Topology::Triangles,
            elements: Elements::Sequence { count: 3 },
            instances: None,
        };
        change(draw, &|draw| self.gpu.draw(&draw))
    }

    pub fn fill(&self, state: &DrawState, color: [u8; 4]) {
        self.try_draw(state, floats(color), |draw, run| run(draw))
            .unwrap();
    }

    /// Fills the scissor rectangle with the texture's value at one point.
    pub fn sample(&self, scissor: Rect, texture: TextureBinding, [s, t]: [f32; 2]) {
        let state = DrawState {
            fragment_shader: self.textured,
            scissor,
            ..self.state
        };
        self.try_draw(&state, [s, t, 0.0, 0.0], |draw, run| {
            run(Draw {
                textures: &[texture],
                ..draw
            })
        })
        .unwrap();
    }

    pub fn read<T: bytemuck::Pod>(&self, region: &ImageRegion, aspect: Aspect) -> Vec<T> {
        let mut texels = vec![T::zeroed(); region.size.iter().product::<u32>() as usize];
        self.gpu
            .read_image(region, aspect, bytemuck::cast_slice_mut(&mut texels))
            .unwrap();
        texels
    }

    pub fn pixels(&self) -> Vec<[u8; 4]> {
        self.read(&whole(self.color), Aspect::Color)
    }

    pub fn solid_image(&self, color: [u8; 4]) -> ImageId {
        let image = self.gpu.create_image(&flat(Format::Rgba8)).unwrap();
        self.gpu
            .write_image(&whole(image), Aspect::Color, [color; 16].as_flattened())
            .unwrap();
        image
    }
}

pub fn solid_shader(gpu: &Device) -> ShaderId {
    shader(gpu, Stage::Fragment, SOLID, 0)
}

pub fn shader(gpu: &Device, stage: Stage, source: &str, texture_slots: u32) -> ShaderId {
    use naga::{back::spv, valid};
    let module = naga::front::wgsl::parse_str(source).unwrap();
    let mut validator = valid::Validator::new(Default::default(), Default::default());
    let info = validator.validate(&module).unwrap();
    let options = spv::Options {
        flags: spv::WriterFlags::empty(),
        fake_missing_bindings: true,
        ..Default::default()
    };
    let spirv = &spv::write_vec(&module, &info, &options, None).unwrap();
    let mut uniform_block_bytes = [0; MAX_UNIFORM_BLOCKS];
    uniform_block_bytes[2] = if stage == Stage::Fragment { 16 } else { 0 };
    gpu.create_shader(&ShaderDescription {
        stage,
        spirv,
        uniform_block_bytes,
        texture_slots,
        reads_part: false,
    })
    .unwrap()
}

pub fn floats(color: [u8; 4]) -> [f32; 4] {
    color.map(|channel| f32::from(channel) / 255.0)
}

pub fn positions(vertices: &[[f32; 3]]) -> VertexStream<'_> {
    VertexStream {
        data: Data::Bytes(bytemuck::cast_slice(vertices)),
        stride: 12,
    }
}

pub fn flat(format: Format) -> ImageDescription {
    ImageDescription {
        shape: Shape::Flat,
        format,
        size: [SIDE, SIDE, 1],
        levels: 1,
        samples: 1,
    }
}

pub fn whole(image: ImageId) -> ImageRegion {
    ImageRegion {
        image,
        level: 0,
        offset: [0; 3],
        size: [SIDE, SIDE, 1],
    }
}

pub fn pixel(x: u32) -> Rect {
    Rect {
        offset: [x, 0],
        size: [1, 1],
    }
}

pub fn targets(color: Option<ImageId>, depth_stencil: Option<ImageId>) -> Targets {
    let attach = |image| Attachment {
        image,
        level: 0,
        layer: 0,
        encodes_srgb: false,
    };
    Targets {
        colors: [color.map(attach), None, None, None],
        depth_stencil: depth_stencil.map(attach),
        size: [SIDE; 2],
    }
}

pub fn clear(targets: Targets, color: [u8; 4]) -> Clear {
    let colors = [Some(floats(color)), None, None, None];
    Clear {
        targets,
        rect: WHOLE,
        colors,
        depth: None,
        stencil: None,
    }
}

pub fn texture(image: ImageId) -> TextureBinding {
    let sampler = Sampler {
        magnify: Filter::Nearest,
        minify: Filter::Nearest,
        mipmap: None,
        wrap: [Wrap::ClampToBorder; 3],
        lod_bias: 0.0,
        min_lod: -1000.0,
        max_lod: 1000.0,
        anisotropy: 1.0,
        compare: None,
        border: [0.0; 4],
        seamless: false,
    };
    TextureBinding {
        slot: 1,
        image,
        first_level: 0,
        layer: None,
        levels: 1,
        swizzle: RGBA,
        skips_decode: false,
        sampler,
    }
}
