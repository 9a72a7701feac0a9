//! The attributes that change with each instance (ARB_draw_instanced, ARB_instanced_arrays).

use std::ops::Range;

use glam::Vec4;
use rigl_shader::{Attribute, Attributes};

use super::{Arrays, Column, Fetcher, Selection, VertexList};
use crate::error::GlResult;

/// Generic array 0 supplies the position.
fn supplied_by(array: Attribute) -> Attribute {
    if array == Attribute::generic(0) {
        Attribute::POSITION
    } else {
        array
    }
}

impl Arrays {
    /// `glVertexAttribDivisorARB`.
    pub fn set_divisor(&mut self, attribute: Attribute, divisor: u32) {
        self[attribute].divisor = divisor;
        self.with_divisor.set(attribute, divisor != 0);
    }

    #[inline]
    pub fn has_instanced_arrays(&self) -> bool {
        self.with_divisor.intersects(self.enabled)
    }

    fn instanced_arrays(&self) -> impl Iterator<Item = Attribute> {
        self.with_divisor
            .iter()
            .filter(|&it| self.enabled.contains(it))
    }

    /// The same, with only the arrays that advance with each vertex.
    pub fn without_instanced_arrays(&self) -> Self {
        let mut rest = self.clone();
        for array in self.instanced_arrays() {
            rest.enabled.set(array, false);
            rest.enabled.set(supplied_by(array), false);
        }
        rest
    }
}

impl Fetcher<'_> {
    /// Fills `list` with one "vertex" for each of some instances, which has the instance's number
    /// and its element of each instanced array.
    pub fn gather_instances(
        &self,
        arrays: &Arrays,
        instances: Range<u32>,
        list: &mut VertexList,
    ) -> GlResult {
        let supplied = arrays.instanced_arrays().map(supplied_by);
        let layout: Attributes = supplied.chain([Attribute::INSTANCE_ID]).collect();
        list.reset(layout);
        list.count = instances.len();
        list.vectors.resize(list.count * layout.len(), Vec4::W);
        let step = layout.len();
        let numbers = &mut list.vectors[layout.rank(Attribute::INSTANCE_ID)..];
        for (vector, number) in numbers.iter_mut().step_by(step).zip(instances.clone()) {
            vector.x = number as f32;
        }
        for attribute in arrays.instanced_arrays() {
            let array = &arrays[attribute];
            let elements = Vec::from_iter(instances.clone().map(|it| it / array.divisor));
            let selection = Selection::picked(super::span_of(&elements), &elements);
            let vectors = &mut list.vectors[layout.rank(supplied_by(attribute))..];
            self.fetch(attribute, array, &selection, &mut Column { vectors, step })?;
        }
        Ok(())
    }
}
