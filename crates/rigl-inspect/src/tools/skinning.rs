//! Finds the bones of a captured draw, and what is wrong with its skinning.

use std::collections::{BTreeMap, BTreeSet};

use glam::{Mat4, UVec4, Vec4};
use rigl_lang::state::{self as bindings, MatrixView};
use rigl_render::CapturedVertices;
use rigl_shader::{Attribute, BoneSource, VertexKey};
use rigl_state::{current::to_indices, enables::Enables, state::State};

use super::mesh::used_vertices;
use crate::{
    diagnostics::{self, Findings, Rig, Vertex},
    frame::{Bone, Matrix},
};

pub fn stored(matrix: Mat4) -> Matrix {
    Matrix(matrix.to_cols_array())
}

pub fn examine_skinning(
    draw_number: u64,
    state: &State,
    vertices: CapturedVertices<'_>,
) -> Findings {
    let CapturedVertices { list, key, .. } = vertices;
    let Some((key, skinning)) = key.and_then(|key| Some((key, key.skinning()?))) else {
        return Findings {
            bones: bones_of_program(state, key),
            ..Findings::default()
        };
    };
    let source = skinning.bones;
    let rig = Rig {
        source,
        units: skinning.units.into(),
        normalizes: state.enabled(Enables::NORMALIZE),
        reads_normals: key.reads_normal(),
        bone: &|index| bone(state, source, index),
    };
    let vertex = |(number, place)| {
        let get = |attribute| {
            list.get(place, attribute)
                .unwrap_or(state.current[attribute])
        };
        let (weights, indices) = influences(source, get);
        Vertex {
            number,
            position: get(Attribute::POSITION).truncate(),
            weights,
            indices: indices.into(),
        }
    };
    let used: BTreeMap<_, _> = used_vertices(vertices).collect();
    diagnostics::examine(draw_number, &rig, used.into_iter().map(vertex))
}

/// Each unit's weight and bone, for the vertex whose attributes `get` gives.
pub fn influences(source: BoneSource, get: impl Fn(Attribute) -> Vec4) -> (Vec4, UVec4) {
    let in_order = UVec4::new(0, 1, 2, 3);
    match source {
        BoneSource::Palette => (
            get(Attribute::WEIGHTS),
            to_indices(get(Attribute::MATRIX_INDICES)),
        ),
        BoneSource::Modelviews => (get(Attribute::WEIGHTS), in_order),
        BoneSource::Weighting => {
            let weight = get(Attribute::VERTEX_WEIGHT).x;
            (Vec4::new(weight, 1.0 - weight, 0.0, 0.0), in_order)
        }
    }
}

fn bone(state: &State, source: BoneSource, index: usize) -> diagnostics::Bone {
    let stack = state.bone(source, index);
    // Programs may leave the ordinary modelview matrix as it starts.
    let is_exempt = source != BoneSource::Palette && index == 0;
    let was_loaded = stack.touched || stack.top != Mat4::IDENTITY || is_exempt;
    diagnostics::Bone {
        matrix: stack.top,
        was_loaded,
    }
}

/// The palette matrices that an assembly program binds. What it does with them is its own affair.
fn bones_of_program(state: &State, key: Option<&VertexKey>) -> Vec<Bone> {
    let bound = key
        .iter()
        .flat_map(|key| &key.user)
        .flat_map(|user| &user.stage.interface.state);
    let indices = bound.filter_map(|binding| match binding.state {
        bindings::State::MatrixRow(
            MatrixView {
                matrix: bindings::Matrix::Palette(index),
                ..
            },
            _,
        ) => Some(index),
        _ => None,
    });
    let bone = |index: u8| Bone {
        index: index.into(),
        matrix: stored(state.bone(BoneSource::Palette, index.into()).top),
    };
    BTreeSet::from_iter(indices).into_iter().map(bone).collect()
}
