//! Takes the position and the normal to eye space, with one matrix or a blend of bones.

use super::VertexStage;
use crate::{
    Attribute, BoneSource, SkinnedNormals, Skinning, Transform,
    builder::{Builder, Value},
    uniforms::{Block, SOLE_MATERIAL_ROW},
};

#[derive(Default)]
pub(super) struct Transformed {
    influences: Vec<[Value; 2]>,
    blended_bone: Option<Value>,
    position: Option<Value>,
    point: Option<Value>,
    normal: Option<Value>,
}

impl VertexStage<'_> {
    fn transform_row(&mut self) -> Value {
        self.record_row(0, 0)
    }

    pub(super) fn material_row(&mut self) -> Value {
        self.record_row(1, SOLE_MATERIAL_ROW as usize)
    }

    fn record_row(&mut self, component: usize, sole_row: usize) -> Value {
        let row = if self.key.records_per_vertex {
            let rows = self.attribute(Attribute::RECORDS);
            self.code.component(rows, component)
        } else {
            self.code.index(sole_row)
        };
        match self.code.first_row_of(Block::Records as usize) {
            Some(first_row) => self.code.call("record_in_stream", &[first_row, row]),
            None => row,
        }
    }

    pub(super) fn clip_position(&mut self) -> Value {
        let eye = self.eye_position();
        if self.key.transform == Transform::None {
            return eye;
        }
        let clip = self.code.call("apply_projection", &[eye]);
        self.code.name(clip, "clip_position")
    }

    pub(super) fn eye_position(&mut self) -> Value {
        if let Some(eye) = self.transformed.position {
            return eye;
        }
        let position = self.attribute(Attribute::POSITION);
        let eye = match self.key.transform {
            Transform::None => position,
            Transform::Modelview => {
                let row = self.transform_row();
                self.code.call("apply_modelview", &[position, row])
            }
            Transform::Skinned(skinning) => self.skinned_position(skinning, position),
        };
        *self
            .transformed
            .position
            .insert(self.code.name(eye, "eye_position"))
    }

    /// The eye position, divided by its w.
    pub(super) fn eye_point(&mut self) -> Value {
        if let Some(point) = self.transformed.point {
            return point;
        }
        let eye = self.eye_position();
        let point = self.code.call("eye_point", &[eye]);
        *self
            .transformed
            .point
            .insert(self.code.name(point, "eye_xyz"))
    }

    pub(super) fn eye_normal(&mut self) -> Value {
        if let Some(normal) = self.transformed.normal {
            return normal;
        }
        let matrix = match self.key.transform {
            Transform::Skinned(skinning) => self.skinned_normal_matrix(skinning),
            Transform::Modelview | Transform::None => {
                let row = self.transform_row();
                self.code.call("normal_matrix", &[row])
            }
        };
        let normal = self.attribute(Attribute::NORMAL);
        let mut normal = self.code.call("transform_normal", &[normal, matrix]);
        if self.key.general {
            normal = self.code.call("general_normal", &[normal]);
        } else if self.key.normalize {
            normal = self.code.call("unit_vector", &[normal]);
        }
        *self
            .transformed
            .normal
            .insert(self.code.name(normal, "eye_normal"))
    }

    /// The bone index and the weight of each unit.
    pub(super) fn influences(&mut self, skinning: Skinning) -> Vec<[Value; 2]> {
        if self.transformed.influences.is_empty() {
            let indices = if skinning.bones == BoneSource::Palette {
                let indices = self.attribute(Attribute::MATRIX_INDICES);
                self.code.call("palette_indices", &[indices])
            } else {
                self.code.call("modelview_indices", &[])
            };
            let weights = if skinning.bones == BoneSource::Weighting {
                let weight = self.attribute(Attribute::VERTEX_WEIGHT);
                self.code.call("complementary_weights", &[weight])
            } else {
                self.attribute(Attribute::WEIGHTS)
            };
            let vectors = [
                self.code.name(indices, "indices"),
                self.code.name(weights, "weights"),
            ];
            self.transformed.influences = (0..skinning.units.into())
                .map(|unit| vectors.map(|vector| self.code.component(vector, unit)))
                .collect();
        }
        self.transformed.influences.clone()
    }

    /// The sum over the units of a term of their index and weight.
    fn blend(
        &mut self,
        skinning: Skinning,
        term: impl Fn(&mut Builder, [Value; 2]) -> Value,
    ) -> Value {
        let mut total = None;
        for influence in self.influences(skinning) {
            let term = term(&mut self.code, influence);
            total = Some(self.code.add(total, term));
        }
        total.expect("skinning has at least one unit")
    }

    /// The sum over the units of `function(index, weight)`, which reads a matrix of this block.
    fn blend_matrices(&mut self, skinning: Skinning, function: &str, block: Block) -> Value {
        let first_row = self.code.first_row_of(block as usize);
        self.blend(skinning, |code, [mut index, weight]| {
            if let Some(first_row) = first_row {
                index = code.call("bone_in_stream", &[first_row, index]);
            }
            code.call(function, &[index, weight])
        })
    }

    fn blended_bone(&mut self, skinning: Skinning) -> Value {
        if let Some(bone) = self.transformed.blended_bone {
            return bone;
        }
        let function = if skinning.paired_loads {
            "weighted_bone_from_pairs"
        } else {
            "weighted_bone"
        };
        let bone = self.blend_matrices(skinning, function, Block::Bones);
        *self
            .transformed
            .blended_bone
            .insert(self.code.name(bone, "blended_bone"))
    }

    fn skinned_position(&mut self, skinning: Skinning, position: Value) -> Value {
        let bone = self.blended_bone(skinning);
        let share_of_w = if skinning.projective {
            "projective_w"
        } else {
            "affine_w"
        };
        let w = if skinning.bones == BoneSource::Weighting {
            let (first, whole) = (self.code.index(0), self.code.float(1.0));
            self.code.call(share_of_w, &[position, first, whole])
        } else {
            self.blend(skinning, |code, [index, weight]| {
                code.call(share_of_w, &[position, index, weight])
            })
        };
        self.code.call("skin_position", &[position, bone, w])
    }

    fn skinned_normal_matrix(&mut self, skinning: Skinning) -> Value {
        let matrix = match skinning.normals {
            SkinnedNormals::Rigid => self.blended_bone(skinning),
            SkinnedNormals::Blended => {
                self.blend_matrices(skinning, "weighted_inverse_transpose", Block::BoneNormals)
            }
            SkinnedNormals::Exact { rescale } => {
                let bone = self.blended_bone(skinning);
                let matrix = self.code.call("inverse_transpose", &[bone]);
                if rescale {
                    self.code.call("rescaled", &[matrix])
                } else {
                    matrix
                }
            }
        };
        self.code.name(matrix, "blended_normal_matrix")
    }
}
