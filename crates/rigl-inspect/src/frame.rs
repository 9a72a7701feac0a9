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
    /// `None` if it has no colour buffer, or if the capture no longer read that.
    #[serde(default)]
    pub buffer: Option<Buffer>,
    /// `None` if the exact pixels are not known.
    #[serde(default)]
    pub patches: Option<Patches>,
    #[serde(default)]
    pub textures: Vec<Texture>,
    #[serde(default)]
    pub mesh: Option<MeshFile>,
}

/// One of the colour buffers that a frame draws to.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Buffer {
    /// Within the capture, from 1.
    pub number: usize,
    /// The name of the framebuffer object, or 0 for the window. Version 1 did not record it.
    pub framebuffer: Option<u32>,
    pub size: [u32; 2],
}

/// The files that bring a buffer from one draw to the next. Before its first it is all zeros.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Patches {
    /// What other commands, such as a clear, changed since the buffer's last draw.
    pub earlier: Option<String>,
    /// What this draw changed.
    pub own: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Texture {
    pub unit: usize,
    pub name: u32,
    /// That of KHR_debug.
    pub label: String,
    pub target: String,
    /// `None` without a base level.
    pub format: Option<String>,
    /// The base level's width and height, and how many slices or faces it has.
    pub size: [u32; 3],
    /// How many are sampled.
    pub levels: u32,
    /// Why it is not sampled at all.
    pub incomplete: Option<String>,
    pub sampling: State,
    /// The file that shows the base level.
    pub picture: Option<String>,
}

/// Names the file of a [`Mesh`](crate::Mesh), and gives the lengths of its parts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MeshFile {
    pub file: String,
    pub vertices: usize,
    pub indices: usize,
    pub columns: Vec<Column>,
}

/// An attribute, or a result of the vertex stage.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    pub name: String,
    /// Its components.
    pub size: u8,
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
