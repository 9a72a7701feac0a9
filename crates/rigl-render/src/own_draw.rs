//! The rectangles that rigl draws for its own ends, where no transfer command of the device will
//! do.
//!
//! None of GL's fragment operations applies to them, so each says all that it does.

use std::sync::Arc;

use arrayvec::ArrayVec;
use bytemuck::Zeroable;
use glam::{Vec3, Vec4, Vec4Swizzles};
use rigl_hal::{
    ColorOutput, Compare, Component, Data, DepthTest, Draw, DrawState, Elements, LineShape,
    MAX_COLOR_TARGETS, MAX_UNIFORM_BLOCKS, Multisample, PolygonMode, Raster, Rect, StencilFace,
    StencilOp, Targets, TextureBinding, Topology, UniformBlock, Version, VertexAttribute,
    VertexFormat, VertexStream, Viewport,
};
use rigl_shader::{
    Attribute, Attributes, DESTINATION_TEXTURE_SLOT, FogCoordinate, FragmentKey,
    PIXEL_TEXTURE_SLOT, PixelSource, Transform, Varyings, VertexKey,
    uniforms::{Block, Fragment},
};
use rigl_state::{error::GlResult, pixel::RGBA};

use crate::{
    device::{CompiledShader, Device, Encoder},
    image::{DrawTarget, Image, device_write_mask, unfiltered},
};

/// Both are x0, y0, x1, y1, and either may be mirrored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PixelQuad {
    pub window: [f32; 4],
    pub texels: [f32; 4],
}

impl PixelQuad {
    /// A quad that lays an image of the rectangle's size over it.
    pub fn covering(
        Rect {
            offset: [x, y],
            size: [width, height],
        }: Rect,
    ) -> Self {
        Self {
            window: [x, y, x + width, y + height].map(|edge| edge as f32),
            texels: [0, 0, width, height].map(|edge| edge as f32),
        }
    }

    /// The position and the `PIXEL_COORD` of each corner in a target of this size, and which of the
    /// four numbers are its x and its y.
    pub fn corners(self, [width, height]: [f32; 2]) -> [([Vec4; 2], [usize; 2]); 4] {
        let Self { window, texels } = self;
        // Counter-clockwise whichever way the quad is mirrored, so that it is a front face.
        let ordered = |low: usize| {
            if window[low] <= window[low + 2] {
                [low, low + 2]
            } else {
                [low + 2, low]
            }
        };
        let [left, right] = ordered(0);
        let [bottom, top] = ordered(1);
        [[left, bottom], [right, bottom], [right, top], [left, top]].map(|[x, y]| {
            let position = Vec4::new(
                2.0 * window[x] / width - 1.0,
                2.0 * window[y] / height - 1.0,
                0.0,
                1.0,
            );
            (
                [position, Vec4::new(texels[x], texels[y], 0.0, 1.0)],
                [x, y],
            )
        })
    }
}

pub struct OwnDraw<'a> {
    pub target: &'a DrawTarget,
    /// In the program's pixels, as is the quad.
    pub scissor: Rect,
    pub quad: PixelQuad,
    pub writes: Writes<'a>,
}

#[derive(Clone, Copy)]
pub enum Writes<'a> {
    /// One value for each buffer, through its mask. A mask of 0 leaves the buffer alone.
    Constants {
        color: Vec4,
        color_masks: [u8; MAX_COLOR_TARGETS],
        stencil: u8,
        stencil_mask: u8,
    },
    Color {
        image: &'a Image,
        mask: u8,
    },
    /// The image with its axes exchanged.
    Transposed {
        image: &'a Image,
        mask: u8,
    },
    /// `weights[0] * images[0] + weights[1] * images[1] + weights[2]`, from -1 to 1.
    WeightedSum {
        images: [&'a Image; 2],
        weights: [f32; 3],
        mask: u8,
    },
    /// The image's colour to a power.
    Power {
        image: &'a Image,
        exponent: f32,
    },
    /// The image's red.
    Depth {
        image: &'a Image,
    },
    /// The red of an 8-bit image.
    Stencil {
        image: &'a Image,
        mask: u8,
    },
}

/// The vertex and the fragment shader.
pub type ShaderPair = [Arc<CompiledShader>; 2];

/// The key for vertices that are in clip space already.
pub fn clip_space_key(outputs: Varyings, unclamped_colors: bool) -> VertexKey {
    VertexKey {
        transform: Transform::None,
        fog_coordinate: FogCoordinate::Attribute,
        outputs,
        unclamped_colors,
        ..VertexKey::default()
    }
}

/// Covers all of the targets, with every test and every write off.
pub fn plain_state([vertex, fragment]: &ShaderPair, targets: Targets) -> DrawState {
    DrawState {
        vertex_shader: vertex.id(),
        fragment_shader: fragment.id(),
        targets,
        viewport: Viewport {
            offset: [0.0; 2],
            size: targets.size.map(|side| side as f32),
            depth_range: [0.0, 1.0],
        },
        scissor: Rect {
            offset: [0; 2],
            size: targets.size,
        },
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
        multisample: Multisample::OFF,
        depth: None,
        stencil: None,
        depth_bounds: None,
        outputs: [ColorOutput::default(); _],
        blend_color: [0.0; 4],
        logic_op: None,
        query: None,
    }
}

/// The format in which an attribute is fetched from a vector of four words.
pub fn vector_format(attribute: Attribute) -> VertexFormat {
    let is_integer = attribute == Attribute::MATRIX_INDICES;
    VertexFormat {
        component: if is_integer {
            Component::Uint32
        } else {
            Component::Float32
        },
        count: 4,
    }
}

/// The attributes of stream 0, when each vertex has a vector for each of them.
pub fn vector_attributes(layout: Attributes) -> ArrayVec<VertexAttribute, { Attribute::COUNT }> {
    let vector = |(rank, attribute)| {
        let offset = (rank * size_of::<Vec4>()) as u16;
        VertexAttribute {
            stream: 0,
            offset,
            format: vector_format(attribute),
        }
    };
    layout.iter().enumerate().map(vector).collect()
}

/// A draw outside any batch, of vertices that have a vector for each attribute of `layout`.
pub struct VectorDraw<'a> {
    pub state: &'a DrawState,
    pub uniforms: &'a [UniformBlock<'a>; MAX_UNIFORM_BLOCKS],
    pub textures: &'a [TextureBinding],
    pub layout: Attributes,
    pub vectors: &'a [Vec4],
    pub topology: Topology,
    pub count: u32,
}

impl VectorDraw<'_> {
    pub fn run(&self, encoder: Encoder<'_>) -> GlResult {
        Ok(encoder.draw(&Draw {
            state: self.state,
            state_version: Version::default(),
            parts: &[],
            uniforms: self.uniforms,
            textures: self.textures,
            streams: &[VertexStream {
                data: Data::Bytes(bytemuck::cast_slice(self.vectors)),
                stride: (self.layout.len() * size_of::<Vec4>()) as u32,
            }],
            attributes: &vector_attributes(self.layout),
            topology: self.topology,
            elements: Elements::Sequence { count: self.count },
            instances: None,
        })?)
    }
}

fn replace_stencil(reference: u8, write_mask: u8) -> Option<[StencilFace; 2]> {
    let face = StencilFace {
        compare: Compare::Always,
        reference,
        compare_mask: 0,
        write_mask,
        on_fail: StencilOp::Replace,
        on_depth_fail: StencilOp::Replace,
        on_pass: StencilOp::Replace,
    };
    Some([face; 2])
}

impl OwnDraw<'_> {
    /// Returns the shaders that it used, for the tools.
    pub fn run(&self, encoder: Encoder<'_>) -> GlResult<ShaderPair> {
        let shaders = self.shaders(encoder.device)?;
        let mut state = plain_state(&shaders, self.target.targets);
        state.viewport.size = self.target.viewport_size();
        state.scissor = self.target.scale.rect(self.scissor);
        let outputs = |masks: [u8; MAX_COLOR_TARGETS]| {
            std::array::from_fn(|index| ColorOutput {
                blend: None,
                write_mask: device_write_mask(self.target.color_masks[index], masks[index]),
            })
        };
        match self.writes {
            Writes::Constants {
                color_masks,
                stencil,
                stencil_mask,
                ..
            } => {
                state.outputs = outputs(color_masks);
                state.stencil =
                    replace_stencil(stencil, stencil_mask).filter(|_| stencil_mask != 0);
            }
            Writes::Color { mask, .. }
            | Writes::Transposed { mask, .. }
            | Writes::WeightedSum { mask, .. } => state.outputs = outputs([mask; _]),
            Writes::Power { .. } => state.outputs = outputs([RGBA; _]),
            Writes::Depth { .. } => {
                state.depth = Some(DepthTest {
                    compare: Compare::Always,
                    write: true,
                })
            }
            // A shader cannot portably write stencil values. So one pass clears them, and then
            // one pass for each bit sets it where the image has it.
            Writes::Stencil { mask, .. } => state.stencil = replace_stencil(0, mask),
        }
        self.draw_pass(encoder, &shaders[0], &state, 0)?;
        if let Writes::Stencil { mask, .. } = self.writes {
            for bit in (0..u8::BITS)
                .map(|shift| 1 << shift)
                .filter(|bit| mask & bit != 0)
            {
                state.stencil = replace_stencil(bit, bit);
                self.draw_pass(encoder, &shaders[0], &state, bit)?;
            }
        }
        Ok(shaders)
    }

    fn image(&self) -> Option<(PixelSource, &Image)> {
        match self.writes {
            Writes::Constants { .. } => None,
            Writes::Color { image, .. } | Writes::Transposed { image, .. } => {
                Some((PixelSource::Color, image))
            }
            Writes::WeightedSum { images, .. } => Some((PixelSource::WeightedSum, images[0])),
            Writes::Power { image, .. } => Some((PixelSource::Power, image)),
            Writes::Depth { image } => Some((PixelSource::Depth, image)),
            Writes::Stencil { image, .. } => Some((PixelSource::StencilBit, image)),
        }
    }

    fn shaders(&self, device: &Device) -> GlResult<ShaderPair> {
        let fragment = device.fragment_shader(&FragmentKey {
            targets: self.target.shader_outputs(device.limits()),
            pixels: self.image().map(|(source, _)| source),
            ..FragmentKey::default()
        })?;
        Ok([
            device.vertex_shader(&clip_space_key(fragment.varyings, self.target.floats != 0))?,
            fragment,
        ])
    }

    fn draw_pass(
        &self,
        encoder: Encoder<'_>,
        vertex: &CompiledShader,
        state: &DrawState,
        stencil_bit: u8,
    ) -> GlResult {
        let color = match self.writes {
            Writes::Constants { color, .. } => color,
            _ => Vec4::ZERO,
        };
        let [a, b, c, d] = self
            .quad
            .corners(self.target.size().map(|side| side as f32));
        // Position, colour and `PIXEL_COORD` at most, for two triangles.
        let mut vectors = ArrayVec::<Vec4, { 3 * 6 }>::new();
        for ([position, pixel], _) in [a, b, d, b, c, d] {
            vectors.extend(vertex.attributes.iter().map(|attribute| match attribute {
                Attribute::POSITION => position,
                Attribute::PIXEL_COORD if matches!(self.writes, Writes::Transposed { .. }) => {
                    pixel.yxzw()
                }
                Attribute::PIXEL_COORD => pixel,
                _ => color,
            }));
        }
        let mut block = Fragment {
            stencil_bit: stencil_bit.into(),
            ..Fragment::zeroed()
        };
        let mut textures = ArrayVec::<_, 2>::new();
        textures.extend(
            self.image()
                .map(|(_, image)| unfiltered(PIXEL_TEXTURE_SLOT, image)),
        );
        if let Writes::WeightedSum {
            images, weights, ..
        } = self.writes
        {
            block.env_colors[0] = Vec3::from(weights).extend(0.0);
            textures.push(unfiltered(DESTINATION_TEXTURE_SLOT, images[1]));
            textures.sort_by_key(|texture| texture.slot);
        }
        if let Writes::Power { exponent, .. } = self.writes {
            block.env_colors[0] = Vec4::splat(exponent);
        }
        let mut uniforms = [UniformBlock::default(); MAX_UNIFORM_BLOCKS];
        uniforms[Block::Fragment as usize].bytes = bytemuck::bytes_of(&block);
        VectorDraw {
            state,
            uniforms: &uniforms,
            textures: &textures,
            layout: vertex.attributes,
            vectors: &vectors,
            topology: Topology::Triangles,
            count: 6,
        }
        .run(encoder)
    }
}
