//! A stage that is ready to run, and its interface to the rest of the pipeline.

use std::sync::Arc;

use naga::{Function, GlobalVariable, Handle, Module};

use crate::state::StateBinding;
use crate::{assembly, glsl, ir, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StageKind {
    Vertex,
    Fragment,
}

impl StageKind {
    pub const ALL: [Self; 2] = [Self::Vertex, Self::Fragment];

    /// The binding of the stage's uniform block in set 0.
    pub fn uniform_binding(self) -> u32 {
        match self {
            Self::Vertex => 5,
            Self::Fragment => 6,
        }
    }

    /// The texture slot of the first of a stage's samplers. The two stages take their slots from
    /// opposite ends, so the vertex stage also keeps clear of fixed-function texturing.
    pub fn first_texture_slot(self, samplers: usize) -> u32 {
        match self {
            Self::Vertex => limits::COMBINED_SAMPLERS - samplers as u32,
            Self::Fragment => 0,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Vertex => "vertex",
            Self::Fragment => "fragment",
        }
    }
}

/// A `vec4` that a stage reads. Smaller values start at x.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Input {
    Position,
    Weights,
    /// EXT_vertex_weighting's.
    VertexWeight,
    MatrixIndices,
    Normal,
    /// This and the next three are attributes or varyings, according to the stage.
    Color,
    SecondaryColor,
    FogCoord,
    TexCoord(u8),
    Generic(u8),
    /// The instance's number, as a float.
    InstanceId,
    /// The clip position that fixed function computes.
    FixedPosition,
    Varying(u8),
    FragCoord,
    /// 1 or 0.
    FrontFacing,
    PointCoord,
    /// What a draw buffer holds.
    LastFragData(u8),
}

/// A `vec4` that a stage writes. Smaller values start at x.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Output {
    Position,
    PointSize,
    ClipVertex,
    FrontColor,
    BackColor,
    FrontSecondaryColor,
    BackSecondaryColor,
    FogCoord,
    TexCoord(u8),
    Varying(u8),
    /// Goes to every draw buffer.
    FragColor,
    FragData(u8),
    FragDepth,
}

/// In rising order of priority (GL 2.1, 3.8.16).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TextureTarget {
    D1,
    D2,
    Rectangle,
    D3,
    Cube,
}

impl TextureTarget {
    pub const ALL: [Self; 5] = [Self::D1, Self::D2, Self::Rectangle, Self::D3, Self::Cube];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SamplerType {
    pub target: TextureTarget,
    pub shadow: bool,
}

/// `DEPTH_TEXTURE_MODE`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Spread {
    Result,
    Zero,
    One,
}

/// What red, green, blue and alpha get from a comparison of depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShadowResult {
    pub channels: [Spread; 4],
    /// What a failed comparison gives, from 0 to 255 (ARB_shadow_ambient). Programs set it once, so
    /// it is built into the shader, where the others pay nothing for it.
    pub fail_level: u8,
}

impl ShadowResult {
    /// As a texture starts.
    pub const LUMINANCE: Self = Self {
        channels: [Spread::Result, Spread::Result, Spread::Result, Spread::One],
        fail_level: 0,
    };

    pub fn fail_value(self) -> Option<f32> {
        (self.fail_level > 0).then(|| f32::from(self.fail_level) / 255.0)
    }
}

/// What a shader does to a coordinate, so that a Vulkan sampler wraps as GL's does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CoordClamp {
    None,
    /// To [0, 1], for `CLAMP`.
    Unit,
    /// To [-1, 1], for `MIRROR_CLAMP_TO_EDGE`.
    Signed,
    /// To its magnitude, and at least half a texel, for `MIRROR_CLAMP_TO_BORDER`.
    Folded,
    /// The same and at most 1, for `MIRROR_CLAMP`.
    FoldedUnit,
}

impl CoordClamp {
    pub fn folds(self) -> bool {
        matches!(self, Self::Folded | Self::FoldedUnit)
    }

    pub fn saturates(self) -> bool {
        matches!(self, Self::Unit | Self::FoldedUnit)
    }
}

/// The part of a texture's state that a Vulkan sampler cannot express.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sampling {
    pub target: TextureTarget,
    /// Present if depth is compared.
    pub shadow: Option<ShadowResult>,
    /// For s, t and r.
    pub clamp: [CoordClamp; 3],
    /// The size that a rectangle's coordinates count to, if its image has another.
    pub rectangle_size: Option<[u16; 2]>,
    /// The device does not filter the format, so the shader blends four texels of a flat image.
    pub filters_in_shader: bool,
}

impl Sampling {
    /// That of a texture which needs nothing of the shader.
    pub fn plain(target: TextureTarget) -> Self {
        Self {
            target,
            shadow: None,
            clamp: [CoordClamp::None; 3],
            rectangle_size: None,
            filters_in_shader: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FogMode {
    Linear,
    Exp,
    Exp2,
}

/// All that a stage reads and writes.
#[derive(Clone, Debug, Default)]
pub struct Interface {
    /// Sorted.
    pub inputs: Vec<Input>,
    /// Sorted. A linked vertex stage writes every varying slot that its fragment stage reads.
    pub outputs: Vec<Output>,
    /// A bit for each varying slot that is sampled at the centroid.
    pub centroid_slots: u32,
    /// By texture slot, from [`StageKind::first_texture_slot`].
    pub samplers: Vec<SamplerType>,
    /// The size of the uniform block in 32-bit words, a multiple of four.
    pub uniform_words: usize,
    pub state: Vec<StateBinding>,
    /// The fog that an assembly fragment program asks for.
    pub fog: Option<FogMode>,
}

#[derive(Clone, Debug)]
pub(crate) enum Code {
    Glsl(Arc<glsl::Executable>, Arc<glsl::Wiring>),
    Assembly(Arc<assembly::Executable>),
}

/// A linked GLSL stage or an assembly program.
#[derive(Clone, Debug)]
pub struct Stage {
    pub kind: StageKind,
    pub interface: Interface,
    /// The text of each shader object of the stage, or of the assembly program.
    pub sources: Vec<Arc<[u8]>>,
    /// The program's active uniforms, whose places say which are this stage's. Assembly has none.
    pub uniforms: Arc<[glsl::Uniform]>,
    pub(crate) code: Code,
}

/// A stage's code within a module.
#[derive(Debug)]
pub struct Lowered {
    /// Takes and returns nothing.
    pub function: Handle<Function>,
    /// Private `vec4` globals to fill before the call, in the order of [`Interface::inputs`].
    pub inputs: Vec<(Input, Handle<GlobalVariable>)>,
    /// Those to read after it.
    pub outputs: Vec<(Output, Handle<GlobalVariable>)>,
    /// Only from [`Stage::lower_indexed`].
    pub indices: Option<ResourceIndices>,
}

/// Private `i32` globals to fill before the call, which say where the stage's resources are.
#[derive(Debug)]
pub struct ResourceIndices {
    /// Added to the number of each row that is read from the uniform block.
    pub first_row: Handle<GlobalVariable>,
    /// For each sampler, the index in its arrays of images and of samplers.
    pub textures: Vec<Handle<GlobalVariable>>,
}

impl Stage {
    /// Adds the stage to `module`. Samplers past the end of `options` neither clamp nor compare.
    ///
    /// The code clamps every index, so it needs none of naga's bounds checks. This recurses, as
    /// naga then does: run both under [`crate::with_deep_stack`].
    pub fn lower(&self, module: &mut Module, options: &[Sampling]) -> Lowered {
        self.lower_with(ir::Builder::new(module, self, options))
    }

    /// As [`Self::lower`], for resources that lie among others. The code indexes each image and
    /// each sampler, so the caller has to turn those globals into binding arrays.
    pub fn lower_indexed(&self, module: &mut Module, options: &[Sampling]) -> Lowered {
        let mut builder = ir::Builder::new(module, self, options);
        builder.declare_indices();
        self.lower_with(builder)
    }

    fn lower_with(&self, mut builder: ir::Builder<'_>) -> Lowered {
        let function = match &self.code {
            Code::Glsl(executable, wiring) => glsl::lower(&mut builder, executable, wiring),
            Code::Assembly(executable) => assembly::lower(&mut builder, executable),
        };
        builder.into_lowered(function)
    }

    pub fn first_texture_slot(&self) -> u32 {
        self.kind.first_texture_slot(self.interface.samplers.len())
    }

    /// A bit for each draw buffer whose colour the stage reads.
    pub fn fetched_targets(&self) -> u8 {
        let bit = |input: &Input| {
            if let Input::LastFragData(target) = input {
                1 << target
            } else {
                0
            }
        };
        self.interface.inputs.iter().map(bit).sum()
    }

    pub fn is_nv_program(&self) -> bool {
        matches!(&self.code, Code::Assembly(it) if it.is_nv)
    }

    pub fn is_assembly(&self) -> bool {
        matches!(self.code, Code::Assembly(_))
    }
}
