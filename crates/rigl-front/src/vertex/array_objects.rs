//! Vertex array objects (OES_vertex_array_object).

use std::sync::Arc;

use super::arrays::Arrays;
use crate::{
    Context,
    buffer::{Buffer, BufferTarget},
    error::{GlError, GlResult, require},
    names::Names,
};

/// An object that is not bound. The bound one's contents are the context's own state.
#[derive(Debug, Default)]
pub(crate) struct ArrayObject {
    pub(super) arrays: Arc<Arrays>,
    pub(super) indices: Option<Arc<Buffer>>,
}

/// Contexts do not share these.
#[derive(Debug, Default)]
pub(crate) struct ArrayObjects {
    pub objects: Names<ArrayObject>,
    pub bound: u32,
}

impl Context {
    pub(crate) fn bind_vertex_array(&mut self, name: u32) -> GlResult {
        let (state, ArrayObjects { objects, bound }) = (&mut self.state, &mut self.array_objects);
        require(
            name == 0 || objects.is_reserved(name),
            GlError::operation("the name was not generated"),
        )?;
        // The first exchange puts the bound object's contents away, and the second fetches the new.
        for name in [std::mem::replace(bound, name), name] {
            let object = objects.get_or_insert_with(name, ArrayObject::default);
            std::mem::swap(&mut object.arrays, &mut state.arrays);
            std::mem::swap(
                &mut object.indices,
                &mut state.buffers[BufferTarget::ElementArray],
            );
        }
        Ok(())
    }

    pub(crate) fn delete_vertex_arrays(&mut self, names: &[u32]) -> GlResult {
        for &name in names.iter().filter(|&&name| name != 0) {
            if name == self.array_objects.bound {
                self.bind_vertex_array(0)?;
            }
            self.array_objects.objects.remove(name);
        }
        Ok(())
    }

    pub(crate) fn is_vertex_array(&self, name: u32) -> bool {
        name != 0 && self.array_objects.objects.get(name).is_some()
    }
}
