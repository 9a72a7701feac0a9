//! Gives an assembly program the attributes that were supplied under their other names.
//!
//! A true alias would let `glColor` destroy generic attribute 3, and programs that were written
//! for other cards use both. So an attribute comes from its alias only if it has not been
//! supplied itself.

use bytemuck::Pod;
use glam::Vec4;
use rigl_shader::{Attribute, Attributes};
use rigl_state::{
    decode::size,
    error::GlResult,
    limits::MAX_VERTEX_ATTRIBS,
    memory::Input,
    vertex::{Arrays, generic_attribute, generic_index},
};

use super::Context;
use crate::command::Command;

impl Context {
    fn note_alias(&self) {
        if self.state.programs.assembly.has_nv_program() {
            return;
        }
        let problem = "a vertex program reads an attribute that is supplied only under its alias";
        self.state
            .implementation
            .note_leniency("attribute-aliasing", problem);
    }

    /// What `glColor`, `glVertexAttrib` and their like do.
    #[inline(always)]
    pub(crate) fn attribute(&mut self, attribute: Attribute, value: Vec4) {
        self.state.current[attribute] = value;
        if attribute.is_generic() {
            self.generic_was_set(attribute);
        }
    }

    /// `glVertexAttribNV`, whose attributes are the conventional ones.
    #[inline]
    pub(crate) fn nv_attribute(&mut self, index: u32, value: Vec4) -> GlResult {
        match generic_attribute(index)?.nv_alias() {
            Some(attribute) => self.send(Command::Attribute { attribute, value }),
            None => self.vertex_attrib(index, value),
        }
    }

    /// `glVertexAttribsNV`. Attribute 0 comes last, since it makes the vertex.
    pub(crate) fn nv_attributes<T: Pod, const N: usize>(
        &mut self,
        first: u32,
        count: i32,
        values: Input<'_, T>,
        convert: fn([T; N]) -> Vec4,
    ) -> GlResult {
        let count = size(count)?;
        generic_index(first.saturating_add(count.saturating_sub(1) as u32))?;
        let mut vectors = [[T::zeroed(); N]; MAX_VERTEX_ATTRIBS];
        values.read_into(&self.memory, vectors[..count].as_flattened_mut())?;
        (0..count)
            .rev()
            .try_for_each(|i| self.nv_attribute(first + i as u32, convert(vectors[i])))
    }

    fn generic_was_set(&mut self, generic: Attribute) {
        self.set_generics.insert(generic);
        self.immediate.stop_aliasing(generic);
        // A program cannot read both, so the value can only have been meant for the one it reads.
        if let Some(conventional) = generic
            .alias()
            .filter(|&it| self.state.aliasable_attributes().contains(it))
        {
            self.note_alias();
            self.state.current[conventional] = self.state.current[generic];
        }
    }

    /// The generic attributes among these that have never been given a current value.
    fn unset_generics(&self, attributes: Attributes) -> Attributes {
        // A save state has the values, but not whether they were set.
        let is_unset = |&it: &Attribute| {
            it.is_generic() && !self.set_generics.contains(it) && self.state.current[it] == Vec4::W
        };
        attributes.iter().filter(is_unset).collect()
    }

    /// The attributes that vertices between Begin and End take from their aliases.
    #[cold]
    pub(super) fn aliased_in_immediate_mode(&self) -> Attributes {
        // The program may yet set them between Begin and End, so this gives no warning.
        self.unset_generics(self.state.aliasable_attributes())
    }

    /// Runs a draw from `given`, or else from the context's arrays, with what they lack filled in.
    #[inline(never)]
    pub(super) fn draw_with_aliases(
        &mut self,
        given: Option<&Arrays>,
        draw: impl FnOnce(&mut Self, Option<&Arrays>) -> GlResult,
    ) -> GlResult {
        let replaced = self
            .state
            .with_nv_arrays(given.unwrap_or(&self.state.vertex_arrays.arrays));
        let given = replaced.as_ref().or(given);
        let arrays = given.unwrap_or(&self.state.vertex_arrays.arrays);
        let read = self.state.aliasable_attributes().iter();
        let without_array: Attributes = read.filter(|&it| arrays.source(it).is_none()).collect();
        let unset = self.unset_generics(without_array);
        let mut completed = None;
        for attribute in without_array.iter() {
            let Some(alias) = attribute.alias() else {
                continue;
            };
            if let Some(array) = arrays.source(alias) {
                self.note_alias();
                let completed = completed.get_or_insert_with(|| arrays.clone());
                completed[attribute] = array.clone();
                completed.enabled.insert(attribute);
            } else if unset.contains(attribute) {
                self.note_alias();
                self.state.current[attribute] = self.state.current[alias];
            }
        }
        let result = draw(self, completed.as_ref().or(given));
        unset
            .iter()
            .for_each(|attribute| self.state.current[attribute] = Vec4::W);
        result
    }
}
