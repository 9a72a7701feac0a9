//! The draws of a captured frame, as they are stored. They share the manifest's version and rules.

use serde::{Deserialize, Deserializer, Serialize};

use crate::manifest::State;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Draw {
    /// Within the frame, from 1.
    pub number: u64,
    pub call: String,
    /// `None` for a pixel rectangle.
    pub mode: Option<String>,
    pub vertices: usize,
    /// The open groups of KHR_debug, outermost first.
    pub groups: Vec<String>,
    pub vertex_shader: Option<String>,
    pub fragment_shader: Option<String>,
    /// What the shaders' own state does not tell.
    pub state: State,
    pub modelview: Matrix,
    pub projection: Matrix,
    /// Those that have a weight at some vertex.
    pub bones: Vec<Bone>,
    pub diagnostics: Vec<Diagnostic>,
    /// The file that shows the colour buffer afterwards.
    pub picture: Option<String>,
    pub change: Option<Change>,
}

/// By columns, as `glLoadMatrixf` takes it. JSON has `null` for what is not finite.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Matrix(pub [f32; 16]);

impl<'de> Deserialize<'de> for Matrix {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let elements = <[Option<f32>; 16]>::deserialize(deserializer)?;
        Ok(Self(elements.map(|element| element.unwrap_or(f32::NAN))))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bone {
    /// In the palette, or among the modelview matrices.
    pub index: u32,
    pub matrix: Matrix,
}

/// What a draw did to the colour buffer, in that buffer's pixels.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Change {
    pub buffer_size: [u32; 2],
    pub pixels: u64,
    /// Around them: x and y from the lower left, width and height.
    pub bounds: [u32; 4],
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Diagnostic {
    pub kind: Fault,
    pub draw: u64,
    /// The first that shows the fault, or that uses the bone.
    pub vertex: u64,
    pub bone: Option<u32>,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fault {
    WeightSum,
    IndexPastPalette,
    BoneNeverLoaded,
    SingularBone,
    MirroredBone,
    TransposedBone,
    NonUniformScale,
    /// One that a later release names. Its message still says what it is.
    #[serde(other)]
    Other,
}
