//! The arrays that a context draws from, and vertex array objects.

use std::sync::Arc;

use rigl_shader::Attribute;

use super::{ArrayFormat, Arrays, nv_array};
use crate::{
    api::Api,
    buffer::{Buffer, BufferBindings, BufferTarget},
    error::{GlError, GlResult, require},
    gl,
    names::{Label, Names},
};

#[derive(Debug, Default)]
pub struct VertexArrays {
    pub arrays: Box<Arrays>,
    pub client_active_texture: usize,
    /// The first element and the count of `glLockArraysEXT`.
    pub locked_elements: Option<[u32; 2]>,
    pub array_objects: ArrayObjects,
    pub restart: PrimitiveRestart,
}

/// NV_primitive_restart.
#[derive(Clone, Copy, Debug, Default)]
pub struct PrimitiveRestart {
    pub is_enabled: bool,
    pub index: u32,
}

impl PrimitiveRestart {
    #[inline]
    pub fn index_in_effect(self) -> Option<u32> {
        self.is_enabled.then_some(self.index)
    }
}

/// An object that is not bound. The bound one's contents are the context's own state.
#[derive(Debug, Default)]
pub struct ArrayObject {
    pub label: Label,
    pub arrays: Box<Arrays>,
    pub indices: Option<Arc<Buffer>>,
    /// It was first bound with APPLE's command.
    pub takes_client_arrays: bool,
}

/// Contexts do not share these.
#[derive(Debug, Default)]
pub struct ArrayObjects {
    pub objects: Names<ArrayObject>,
    pub bound: u32,
}

impl VertexArrays {
    /// Whether each element of a draw is simply a vertex of every enabled array.
    #[inline]
    pub fn are_plain(&self) -> bool {
        !self.restart.is_enabled && !self.arrays.has_instanced_arrays()
    }

    pub fn client_tex_coord(&self) -> Attribute {
        Attribute::tex_coord(self.client_active_texture)
    }

    /// The array that a name for `glEnableClientState` stands for.
    pub fn client_array(&self, api: Api, name: u32) -> Option<Attribute> {
        Some(match name {
            gl::VERTEX_ARRAY => Attribute::POSITION,
            gl::NORMAL_ARRAY => Attribute::NORMAL,
            gl::COLOR_ARRAY => Attribute::COLOR,
            gl::SECONDARY_COLOR_ARRAY => Attribute::SECONDARY_COLOR,
            gl::FOG_COORD_ARRAY => Attribute::FOG_COORD,
            gl::INDEX_ARRAY => Attribute::COLOR_INDEX,
            gl::EDGE_FLAG_ARRAY => Attribute::EDGE_FLAG,
            gl::TEXTURE_COORD_ARRAY => self.client_tex_coord(),
            gl::WEIGHT_ARRAY_ARB => Attribute::WEIGHTS,
            gl::MATRIX_INDEX_ARRAY_ARB => Attribute::MATRIX_INDICES,
            gl::VERTEX_WEIGHT_ARRAY_EXT => Attribute::VERTEX_WEIGHT,
            gl::POINT_SIZE_ARRAY_OES if api == Api::Gles1 => Attribute::POINT_SIZE,
            _ => return None,
        })
    }

    pub fn set_client_state(&mut self, api: Api, name: u32, on: bool) -> GlResult {
        if let Some(generic) = nv_array(name) {
            self.arrays.nv_enabled.set(generic, on);
            return Ok(());
        }
        if name == gl::PRIMITIVE_RESTART_NV {
            self.restart.is_enabled = on;
            return Ok(());
        }
        let attribute = self
            .client_array(api, name)
            .ok_or(GlError::enumerant("no such array"))?;
        self.arrays.enabled.set(attribute, on);
        Ok(())
    }

    /// EXT_compiled_vertex_array only permits caching, so the range is kept just for queries.
    pub fn lock_arrays(&mut self, first: u32, count: u32) -> GlResult {
        require(count > 0, GlError::value("the range is empty"))?;
        require(
            self.locked_elements.is_none(),
            GlError::operation("the arrays are locked"),
        )?;
        self.locked_elements = Some([first, count]);
        Ok(())
    }

    pub fn unlock_arrays(&mut self) -> GlResult {
        require(
            self.locked_elements.take().is_some(),
            GlError::operation("no array is locked"),
        )
    }

    /// Specifies an array, whose pointer is an offset if a buffer is bound.
    #[inline]
    pub fn specify(&mut self, attribute: Attribute, format: ArrayFormat, buffers: &BufferBindings) {
        let array = &mut self.arrays[attribute];
        let buffer = &buffers[BufferTarget::Array];
        array.format = format;
        // Programs mostly move a pointer within one buffer, and counting references is not free.
        if array.buffer.as_ref().map(Arc::as_ptr) != buffer.as_ref().map(Arc::as_ptr) {
            array.buffer = buffer.clone();
        }
    }

    pub fn bind_vertex_array(&mut self, buffers: &mut BufferBindings, name: u32) -> GlResult {
        let ArrayObjects { objects, bound } = &mut self.array_objects;
        require(
            name == 0 || objects.is_reserved(name),
            GlError::operation("the name was not generated"),
        )?;
        // The first exchange puts the bound object's contents away, and the second fetches the new.
        for name in [std::mem::replace(bound, name), name] {
            let object = objects.get_or_insert_with(name, ArrayObject::default);
            std::mem::swap(&mut object.arrays, &mut self.arrays);
            std::mem::swap(
                &mut object.indices,
                &mut buffers[BufferTarget::ElementArray],
            );
        }
        Ok(())
    }

    /// APPLE's command takes any name.
    pub fn bind_apple_vertex_array(&mut self, buffers: &mut BufferBindings, name: u32) -> GlResult {
        let new = || ArrayObject {
            takes_client_arrays: true,
            ..ArrayObject::default()
        };
        self.array_objects.objects.get_or_insert_with(name, new);
        self.bind_vertex_array(buffers, name)
    }

    pub fn takes_client_arrays(&self) -> bool {
        let ArrayObjects { objects, bound } = &self.array_objects;
        *bound == 0 || objects.get(*bound).is_some_and(|it| it.takes_client_arrays)
    }

    pub fn delete_vertex_arrays(
        &mut self,
        buffers: &mut BufferBindings,
        names: &[u32],
    ) -> GlResult {
        for &name in names.iter().filter(|&&name| name != 0) {
            if name == self.array_objects.bound {
                self.bind_vertex_array(buffers, 0)?;
            }
            self.array_objects.objects.remove(name);
        }
        Ok(())
    }

    pub fn is_vertex_array(&self, name: u32) -> bool {
        name != 0 && self.array_objects.objects.get(name).is_some()
    }
}
