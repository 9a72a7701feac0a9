//! Finds the usual mistakes in a skinned draw.

use std::collections::BTreeMap;

use glam::{DMat3, DVec3, Mat4, Vec3, Vec4};
use rigl_shader::{BoneSource, MAX_PALETTE_MATRICES};

use crate::frame::{self, Diagnostic, Fault, Matrix};

/// How far the sum of weights may be from 1, unless they were bytes.
const WEIGHT_TOLERANCE: f32 = 1e-3;
/// A bone is singular if it scales one direction by less than this times another.
const FLATNESS: f64 = 1e-6;
/// How far a bone's squared scales may be from their mean, as a fraction of it.
const SCALE_TOLERANCE: f64 = 0.02;

/// What a draw's vertices are blended with.
pub struct Rig<'a> {
    pub source: BoneSource,
    pub units: usize,
    /// `GL_NORMALIZE` is on.
    pub normalizes: bool,
    pub reads_normals: bool,
    pub bone: &'a dyn Fn(usize) -> Bone,
}

pub struct Bone {
    pub matrix: Mat4,
    pub was_loaded: bool,
}

#[derive(Clone, Copy)]
pub struct Vertex {
    /// Its element in the arrays, or its place after `glBegin`, from 0.
    pub number: u64,
    pub position: Vec3,
    pub weights: Vec4,
    pub indices: [u32; 4],
}

#[derive(Default)]
pub struct Findings {
    /// Those that have a weight at some vertex.
    pub bones: Vec<frame::Bone>,
    pub diagnostics: Vec<Diagnostic>,
}

/// The first vertex that shows a fault, what is wrong with it, and how many show it.
type Offence<T> = Option<(Vertex, T, usize)>;

/// Gives one diagnostic for each fault of a bone, and one for all the vertices that share a fault.
pub fn examine(draw: u64, rig: &Rig<'_>, vertices: impl Iterator<Item = Vertex>) -> Findings {
    let (mut bad_sum, mut bad_index): (Offence<f32>, Offence<u32>) = (None, None);
    let mut first_users = BTreeMap::new();
    for vertex in vertices {
        let weights = &vertex.weights.to_array()[..rig.units];
        if !sums_to_one(weights) {
            bad_sum.get_or_insert((vertex, weights.iter().sum(), 0)).2 += 1;
        }
        // Exporters fill unused slots with any index, under a weight of 0.
        let used = vertex
            .indices
            .iter()
            .zip(weights)
            .filter(|&(_, &weight)| weight != 0.0);
        let mut past = None;
        for (&index, _) in used {
            match index < MAX_PALETTE_MATRICES as u32 {
                true => _ = first_users.entry(index).or_insert(vertex.number),
                false => past = past.or(Some(index)),
            }
        }
        if let Some(index) = past {
            bad_index.get_or_insert((vertex, index, 0)).2 += 1;
        }
    }

    let mut findings = Findings::default();
    let mut report = |kind, vertex, bone, text: String| {
        let message = format!("Draw {draw}, {text}");
        findings.diagnostics.push(Diagnostic {
            kind,
            draw,
            vertex,
            bone,
            message,
        });
    };
    if let Some((vertex, sum, count)) = bad_sum {
        let fault = format!("the weights sum to {sum:.4}, not 1, and GL does not rescale them");
        report(
            Fault::WeightSum,
            vertex.number,
            None,
            about_vertices(vertex, &fault, count),
        );
    }
    if let Some((vertex, index, count)) = bad_index {
        let fault = format!(
            "matrix index {index} is past the palette of {MAX_PALETTE_MATRICES}, so the last \
             matrix is used"
        );
        let text = about_vertices(vertex, &fault, count);
        report(Fault::IndexPastPalette, vertex.number, Some(index), text);
    }
    for (index, vertex) in first_users {
        let bone = (rig.bone)(index as usize);
        let name = if rig.source == BoneSource::Palette {
            "bone "
        } else {
            "GL_MODELVIEW"
        };
        for (kind, fault) in faults_of(&bone, rig) {
            let text = format!("{name}{index}, first used by vertex {vertex}: {fault}.");
            report(kind, vertex, Some(index), text);
        }
        findings.bones.push(frame::Bone {
            index,
            matrix: Matrix(bone.matrix.to_cols_array()),
        });
    }
    findings
}

fn about_vertices(
    Vertex {
        number, position, ..
    }: Vertex,
    fault: &str,
    count: usize,
) -> String {
    let others = match count {
        1 => String::new(),
        2 => " One more vertex has this fault.".into(),
        _ => format!(" {} more vertices have this fault.", count - 1),
    };
    let [x, y, z] = position.to_array();
    format!("vertex {number} at ({x}, {y}, {z}): {fault}.{others}")
}

fn sums_to_one(weights: &[f32]) -> bool {
    // Weights that were rounded to bytes are each off by up to a step.
    let were_bytes = weights
        .iter()
        .all(|weight| (weight * 255.0 - (weight * 255.0).round()).abs() < 1e-3);
    let steps = if were_bytes {
        weights.len() as f32 / 255.0
    } else {
        0.0
    };
    (weights.iter().sum::<f32>() - 1.0).abs() <= WEIGHT_TOLERANCE + steps
}

/// A fault that explains the others hides them.
fn faults_of(bone: &Bone, rig: &Rig<'_>) -> Vec<(Fault, String)> {
    let only = |kind, text: &str| vec![(kind, text.to_owned())];
    let matrix = bone.matrix.as_dmat4();
    if !bone.was_loaded {
        return only(
            Fault::BoneNeverLoaded,
            "it was never loaded, so it is the identity",
        );
    }
    if !matrix.is_finite() {
        return only(Fault::SingularBone, "it holds a NaN or an infinity");
    }
    let (translation, bottom_row) = (matrix.w_axis.truncate(), matrix.row(3).truncate());
    if bottom_row.length() > 1e-5 && translation.length() <= 1e-4 * bottom_row.length() {
        let text = "it looks transposed: its translation is in the bottom row. Load a matrix \
                    that is stored by rows with glLoadTransposeMatrix";
        return only(Fault::TransposedBone, text);
    }

    let linear = DMat3::from_mat4(matrix);
    let [x, y, z] = [linear.x_axis, linear.y_axis, linear.z_axis];
    let longest = |vectors: [DVec3; 3]| vectors.map(DVec3::length).into_iter().fold(0.0, f64::max);
    let (volume, area) = (
        linear.determinant(),
        longest([y.cross(z), z.cross(x), x.cross(y)]),
    );
    if volume.abs() <= FLATNESS * area * longest([x, y, z]) {
        return only(
            Fault::SingularBone,
            "it is singular, so it flattens what it moves",
        );
    }

    let mut faults = Vec::new();
    if volume < 0.0 {
        let text = format!("it mirrors (its determinant is {volume:.4}), so faces turn inside out");
        faults.push((Fault::MirroredBone, text));
    }
    let squares = linear.transpose() * linear;
    let mean = (x.length_squared() + y.length_squared() + z.length_squared()) / 3.0;
    if !rig.normalizes && !squares.abs_diff_eq(DMat3::IDENTITY * mean, SCALE_TOLERANCE * mean) {
        let [x, y, z] = [x, y, z].map(DVec3::length);
        let effect = match rig.reads_normals {
            true => "so normals get wrong lengths",
            false => "which will matter once the draw is lit",
        };
        let text = format!(
            "it scales unevenly or shears (its axes are {x:.3}, {y:.3} and {z:.3} long) while \
             GL_NORMALIZE is off, {effect}"
        );
        faults.push((Fault::NonUniformScale, text));
    }
    faults
}
