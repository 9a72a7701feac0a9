//! The fixed stages around the shaders.

/// In the order of GL's and Vulkan's enums.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compare {
    Never,
    Less,
    Equal,
    LessEqual,
    Greater,
    NotEqual,
    GreaterEqual,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Topology {
    Points,
    Lines,
    LineStrip,
    Triangles,
    TriangleStrip,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PolygonMode {
    Point,
    Line,
    Fill,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LineShape {
    /// GL's aliased lines: Bresenham, where the device has it.
    Aliased,
    /// A rectangle, as GL draws lines when multisampling.
    Rectangular,
    /// A rectangle whose coverage scales alpha, where the device has it.
    Smooth,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineStipple {
    pub factor: u16,
    pub pattern: u16,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DepthBias {
    pub slope: f32,
    pub constant: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Raster {
    pub cull_front: bool,
    pub cull_back: bool,
    /// As GL sees it, with y growing from row 0 upwards.
    pub front_is_clockwise: bool,
    pub polygon_mode: PolygonMode,
    pub depth_bias: Option<DepthBias>,
    /// Depth is clamped to the viewport's range, in place of clipping at the near and far planes.
    pub depth_clamp: bool,
    pub line_width: f32,
    pub line_shape: LineShape,
    pub line_stipple: Option<LineStipple>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Multisample {
    pub sample_mask: u32,
    pub alpha_to_coverage: bool,
    pub alpha_to_one: bool,
    /// A primitive covers all of a pixel's samples or none, as if there were one at its centre.
    pub aliased: bool,
}

impl Multisample {
    pub const OFF: Self = Self {
        sample_mask: u32::MAX,
        alpha_to_coverage: false,
        alpha_to_one: false,
        aliased: false,
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DepthTest {
    pub compare: Compare,
    pub write: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StencilOp {
    Keep,
    Zero,
    Replace,
    Increment,
    Decrement,
    Invert,
    IncrementWrap,
    DecrementWrap,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StencilFace {
    pub compare: Compare,
    pub reference: u8,
    pub compare_mask: u8,
    pub write_mask: u8,
    pub on_fail: StencilOp,
    pub on_depth_fail: StencilOp,
    pub on_pass: StencilOp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BlendFactor {
    Zero,
    One,
    SourceColor,
    OneMinusSourceColor,
    TargetColor,
    OneMinusTargetColor,
    SourceAlpha,
    OneMinusSourceAlpha,
    TargetAlpha,
    OneMinusTargetAlpha,
    ConstantColor,
    OneMinusConstantColor,
    ConstantAlpha,
    OneMinusConstantAlpha,
    SourceAlphaSaturate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BlendOp {
    Add,
    Subtract,
    ReverseSubtract,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BlendEquation {
    pub source: BlendFactor,
    pub target: BlendFactor,
    pub op: BlendOp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Blend {
    pub color: BlendEquation,
    pub alpha: BlendEquation,
}

/// How fragments reach one colour target.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ColorOutput {
    pub blend: Option<Blend>,
    /// Red, green, blue and alpha, from the lowest bit.
    pub write_mask: u8,
}

/// In the order of GL's and Vulkan's enums.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LogicOp {
    Clear,
    And,
    AndReverse,
    Copy,
    AndInverted,
    NoOp,
    Xor,
    Or,
    Nor,
    Equivalent,
    Invert,
    OrReverse,
    CopyInverted,
    OrInverted,
    Nand,
    Set,
}
