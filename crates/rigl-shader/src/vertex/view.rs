//! The colours that show how a mesh is skinned.

use super::VertexStage;
use crate::{Attribute, BoneSource, View, builder::Value};

impl VertexStage<'_> {
    pub(super) fn view_color(&mut self, view: View) -> Value {
        let Some(skinning) = self.key.skinning().filter(|_| view != View::Normals) else {
            let normal = self.eye_normal();
            return self.code.call("view_normal", &[normal]);
        };
        let mut total = None;
        for (unit, [bone, weight]) in self.influences(skinning).into_iter().enumerate() {
            let (function, number) = match view {
                View::Weights => ("view_unit", self.code.index(unit)),
                // As given: those that were never loaded all share one entry.
                _ if skinning.bones == BoneSource::Palette => {
                    let indices = self.attribute(Attribute::MATRIX_INDICES);
                    ("view_bone", self.code.component(indices, unit))
                }
                _ => ("view_bone", bone),
            };
            let term = self.code.call(function, &[number, weight]);
            total = Some(self.code.add(total, term));
        }
        self.code.call("opaque", total.as_slice())
    }
}
