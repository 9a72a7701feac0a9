//! `manifest.json`. Users keep dumps, so a field is never removed or given another meaning, and
//! a new one has a default.

use std::collections::{BTreeMap, HashMap};

use serde::{Deserialize, Serialize};

pub const FORMAT: &str = "rigl-dump";
pub const VERSION: u32 = 2;

/// Values by their names in GL.
pub type State = BTreeMap<String, String>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    pub format: String,
    pub version: u32,
    pub runs: Vec<Run>,
    /// In the order in which they were built.
    pub shaders: Vec<Shader>,
    pub errors: Vec<RaisedError>,
}

/// One device of one process.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub id: String,
    /// rigl's version.
    pub rigl: String,
    pub program: String,
    pub pid: u32,
    pub device: String,
    /// How many have ended.
    pub frames: u64,
    /// It has ended in order, and all was written. If not, its counts may be too low.
    pub complete: bool,
    /// The first of `captures`.
    pub capture: Option<Capture>,
    /// In the order in which they were asked for.
    #[serde(default)]
    pub captures: Vec<Capture>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Capture {
    pub frame: u64,
    /// The file that has a [`Draw`](crate::frame::Draw) on each line. `None` until the first.
    pub draws: Option<String>,
    /// A sentence for each bound that the frame reached.
    pub left_out: Vec<String>,
    /// A sentence for each reason why the pixel history is not exact.
    #[serde(default)]
    pub history_gaps: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Shader {
    pub name: String,
    /// `vertex` or `fragment`.
    pub stage: String,
    /// The state in a few words.
    pub summary: String,
    /// This and the next two name files.
    pub spirv: String,
    pub wgsl: String,
    pub sources: Vec<String>,
    /// From the state to SPIR-V.
    pub compile_ms: f64,
    /// The first of `uses`, with the counts of all.
    #[serde(flatten)]
    pub usage: Usage,
    /// By run.
    pub uses: BTreeMap<String, Usage>,
    pub state: State,
    pub uniforms: Vec<Block>,
}

/// Frames count from 1, and so do the draws of each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Usage {
    pub first_frame: Option<u64>,
    pub first_draw: Option<u64>,
    /// The GL draws whose state selected it.
    pub draws: u64,
    /// The Vulkan draws in which it stood in for the selected shader.
    pub batches: u64,
}

/// A uniform block. All sizes are in bytes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Block {
    pub name: String,
    pub binding: u32,
    pub size: u32,
    pub members: Vec<Member>,
}

/// A scalar, vector or matrix of 4-byte numbers, or an array of them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Member {
    /// A member of an array of structs is like `lights[].ambient`.
    pub name: String,
    /// As GLSL spells it.
    #[serde(rename = "type")]
    pub ty: String,
    pub offset: u32,
    pub columns: u32,
    pub rows: u32,
    /// From one column to the next.
    pub column_stride: u32,
    /// What is unused after the columns of one element, in all.
    pub padding: u32,
    /// 1 unless it is an array.
    pub count: u32,
    /// From one element to the next.
    pub stride: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RaisedError {
    pub run: String,
    pub call: String,
    /// Such as `GL_INVALID_ENUM`.
    pub error: String,
    pub reason: String,
    pub first_frame: u64,
    /// How many draws of that frame came before it.
    pub after_draws: u64,
    pub count: u64,
}

impl Default for Manifest {
    fn default() -> Self {
        let (runs, shaders, errors) = Default::default();
        Self {
            format: FORMAT.into(),
            version: VERSION,
            runs,
            shaders,
            errors,
        }
    }
}

impl Manifest {
    /// Those of all runs.
    pub fn captures(&self) -> impl DoubleEndedIterator<Item = (&Run, &Capture)> {
        let runs = self.runs.iter();
        runs.flat_map(|run| run.captures.iter().map(move |capture| (run, capture)))
    }

    /// Takes in later news of some runs. Doing so twice changes nothing more.
    pub(crate) fn merge(&mut self, pieces: impl IntoIterator<Item = Self>) {
        let mut positions: HashMap<_, _> = self
            .shaders
            .iter()
            .map(|it| it.name.clone())
            .zip(0..)
            .collect();
        for Self {
            version,
            runs,
            shaders,
            errors,
            ..
        } in pieces
        {
            self.version = self.version.max(version);
            for run in runs {
                put(&mut self.runs, run, |a, b| a.id == b.id);
            }
            for error in errors {
                put(&mut self.errors, error, |a, b| {
                    (&a.run, &a.call, &a.error, &a.reason) == (&b.run, &b.call, &b.error, &b.reason)
                });
            }
            for shader in shaders {
                let position = *positions
                    .entry(shader.name.clone())
                    .or_insert(self.shaders.len());
                match self.shaders.get_mut(position) {
                    Some(known) => known.uses.extend(shader.uses),
                    None => self.shaders.push(shader),
                }
            }
        }
        self.shaders.iter_mut().for_each(Shader::add_up_uses);
    }
}

impl Shader {
    /// The identifiers of runs sort by their start.
    fn add_up_uses(&mut self) {
        let total =
            |count: fn(&Usage) -> u64| self.uses.values().map(count).fold(0, u64::saturating_add);
        let first = self.uses.values().next().copied().unwrap_or_default();
        self.usage = Usage {
            draws: total(|it| it.draws),
            batches: total(|it| it.batches),
            ..first
        };
    }
}

fn put<T>(list: &mut Vec<T>, item: T, is_same: impl Fn(&T, &T) -> bool) {
    match list.iter_mut().find(|known| is_same(known, &item)) {
        Some(known) => *known = item,
        None => list.push(item),
    }
}
