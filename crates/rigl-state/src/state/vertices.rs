//! The commands for matrices, materials and vertex arrays that span several groups.

use glam::Vec4;
use rigl_hal::PolygonMode;
use rigl_shader::{Attribute, MaterialProperty};

use super::State;
use crate::{
    api::Api,
    buffer::BufferTarget,
    decode::GlEnum,
    enables::Enables,
    error::{GlError, GlResult, require},
    lighting::{Material, ProvokingVertex, ShadeModel},
    matrices::{MatrixMode, MatrixStack},
    memory::{Address, AddressSpace},
    params::Params,
    rasterization::Faces,
    value::Value,
    vertex::{ArrayFormat, Class, Fetcher, Mode, is_normalized},
};

impl State {
    /// The stack that matrix commands change.
    #[inline(always)]
    pub fn current_stack(&mut self) -> GlResult<&mut MatrixStack> {
        let selected = self
            .transform
            .select(self.transform.matrix_mode, self.coordinate_unit())?;
        Ok(self.matrices.stack_mut(selected))
    }

    pub fn stack(&self, mode: MatrixMode) -> GlResult<&MatrixStack> {
        Ok(self
            .matrices
            .stack(self.transform.select(mode, self.coordinate_unit())?))
    }

    pub fn push_matrix(&mut self) -> GlResult {
        let max_depth = self.transform.matrix_mode.max_depth();
        self.current_stack()?.push(max_depth)
    }

    /// Programs set it before every object, mostly to what it is.
    pub fn set_shade_model(&mut self, model: ShadeModel) {
        if self.lighting.shade_model != model {
            self.lighting.shade_model = model;
        }
    }

    /// `glMaterial`. If the materials change, it returns the earlier ones.
    #[inline]
    pub fn set_material(
        &mut self,
        faces: Faces,
        pname: u32,
        params: Params,
    ) -> GlResult<Option<[Material; 2]>> {
        require(self.api == Api::Gl || faces == Faces::Both, Faces::UNKNOWN)?;
        let mut materials = *self.materials;
        for material in &mut materials[faces.sides()] {
            material.set(pname, &params)?;
        }
        Ok(self.replace_materials(materials))
    }

    /// If the materials change, it returns the earlier ones.
    #[inline]
    pub fn replace_materials(&mut self, materials: [Material; 2]) -> Option<[Material; 2]> {
        (materials != *self.materials).then(|| std::mem::replace(&mut *self.materials, materials))
    }

    pub fn get_material(&self, faces: Faces, pname: u32) -> GlResult<Value> {
        require(faces != Faces::Both, Faces::UNKNOWN)?;
        self.effective_materials()[faces.sides().start].get(pname)
    }

    pub fn color_material(&mut self, faces: Faces, property: MaterialProperty) -> GlResult {
        self.track_color_material();
        self.lighting.color_material = (faces, property);
        Ok(())
    }

    pub fn effective_materials(&self) -> [Material; 2] {
        self.with_color_material(*self.materials, self.current[Attribute::COLOR])
    }

    /// The materials, with a colour in what `COLOR_MATERIAL` ties to it while that is enabled.
    pub fn with_color_material(&self, materials: [Material; 2], color: Vec4) -> [Material; 2] {
        if self.enabled(Enables::COLOR_MATERIAL) {
            self.lighting.with_color(materials, color)
        } else {
            materials
        }
    }

    /// Shaders substitute the colour themselves, which keeps `glColor` cheap. So the stored
    /// materials have to catch up before anything ends that tie.
    pub fn track_color_material(&mut self) {
        if self.enabled(Enables::COLOR_MATERIAL) {
            self.replace_materials(self.effective_materials());
        }
    }

    /// Specifies a conventional array.
    pub fn pointer(
        &mut self,
        attribute: Attribute,
        size: i32,
        kind: u32,
        stride: i32,
        pointer: Address,
    ) -> GlResult {
        if matches!(attribute, Attribute::WEIGHTS | Attribute::MATRIX_INDICES) {
            self.check_influence_count(size)?;
        }
        self.specify_array(
            attribute,
            size,
            kind,
            is_normalized(attribute),
            stride,
            pointer,
        )
    }

    pub fn specify_array(
        &mut self,
        attribute: Attribute,
        size: i32,
        kind: u32,
        normalized: bool,
        stride: i32,
        pointer: Address,
    ) -> GlResult {
        let format =
            ArrayFormat::new(self.api, attribute, size, kind, normalized, stride, pointer)?;
        if self.vertex_arrays.array_objects.bound != 0 {
            self.check_array_in_object(pointer)?;
        }
        self.vertex_arrays.specify(attribute, format, &self.buffers);
        Ok(())
    }

    /// Only APPLE's vertex array objects hold client arrays. ES's have always done so here.
    fn check_array_in_object(&self, pointer: Address) -> GlResult {
        let is_client_array =
            pointer != Address::NULL && self.buffers[BufferTarget::Array].is_none();
        if is_client_array && self.api == Api::Gl && !self.vertex_arrays.takes_client_arrays() {
            let error = GlError::operation("a vertex array object's arrays lie in buffers");
            self.implementation
                .tolerate("client-array-in-object", error)?;
        }
        Ok(())
    }

    /// Whether flat shading takes its colours from each primitive's first vertex.
    #[inline]
    pub fn first_vertex_provokes(&self) -> bool {
        self.lighting.provoking_vertex == ProvokingVertex::First
            && self.lighting.shade_model == ShadeModel::Flat
    }

    #[inline]
    pub fn fetcher<'a>(&'a self, memory: &'a AddressSpace) -> Fetcher<'a> {
        Fetcher {
            memory,
            current: &self.current,
            weight_sum_unity: self.enabled(Enables::WEIGHT_SUM_UNITY_ARB),
            implementation: &self.implementation,
        }
    }

    /// Whether these primitives are polygons that are drawn as points or as lines, on either side.
    #[inline]
    pub fn is_unfilled(&self, mode: Mode) -> bool {
        mode.class() == Class::Triangles && self.polygon.modes != [PolygonMode::Fill; 2]
    }
}
