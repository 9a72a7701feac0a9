//! The pieces of GL state that shaders can read. Each is a vector of four floats.

/// Says that some components of a piece of state belong in a stage's uniform block.
#[derive(Clone, Debug, PartialEq)]
pub struct StateBinding {
    pub state: State,
    pub components: std::ops::Range<usize>,
    /// In 32-bit words.
    pub offset: usize,
}

/// The vectors are those of ARB_vertex_program's tables X.3.1 to X.3.8, unless described.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum State {
    MatrixRow(MatrixView, u8),
    /// A column of `gl_NormalMatrix`.
    NormalMatrixColumn(u8),
    /// The factor of `RESCALE_NORMAL`, in x.
    NormalScale,
    Material(Face, MaterialProperty),
    Light(u8, LightProperty),
    LightProduct(u8, Face, ColorTerm),
    LightModelAmbient,
    SceneColor(Face),
    /// The unit, then the coordinate from s to q.
    EyePlane(u8, u8),
    ObjectPlane(u8, u8),
    TextureEnvColor(u8),
    FogColor,
    /// Density, start, end, 1 / (end - start).
    FogParameters,
    ClipPlane(u8),
    /// Size, minimum, maximum, fade threshold.
    PointSize,
    PointAttenuation,
    /// Near, far, far - near, 1.
    DepthRange,
    Environment(u16),
    Local(u16),
    /// The bits of a literal in an assembly program's parameter array.
    Literal([u32; 4]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MatrixView {
    pub matrix: Matrix,
    pub inverse: bool,
    pub transpose: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Matrix {
    Modelview(u8),
    Projection,
    ModelviewProjection,
    Texture(u8),
    Palette(u8),
    Program(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Face {
    Front,
    Back,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ColorTerm {
    Ambient,
    Diffuse,
    Specular,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MaterialProperty {
    Color(ColorTerm),
    Emission,
    Shininess,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LightProperty {
    Color(ColorTerm),
    Position,
    HalfVector,
    /// The direction, then the cosine of the cutoff.
    SpotDirection,
    /// In degrees, in x.
    SpotCutoff,
    /// Constant, linear, quadratic, then the spot exponent.
    Attenuation,
}
