//! The vertex arrays in a save state.

use rigl_shader::Attribute;

use super::{
    Array, ArrayFormat, ArrayObject, ArrayObjects, Arrays, Rules, VertexArrays, is_normalized,
};
use crate::{
    api::Api,
    current::gl_attributes,
    limits::{MAX_TEXTURE_UNITS, MAX_VERTEX_ATTRIBS},
    persist_as, record,
};

/// Whether a command of some API could have given the attribute such an array.
fn is_possible(attribute: Attribute, format: &ArrayFormat) -> bool {
    let is_generic = (0..MAX_VERTEX_ATTRIBS).any(|index| Attribute::generic(index) == attribute);
    let allows = |api| {
        let Rules { sizes, types } = Rules::of(attribute, api);
        sizes.contains(&format.size) && types.contains(&format.kind)
    };
    (allows(Api::Gl) || allows(if is_generic { Api::Gles2 } else { Api::Gles1 }))
        && (is_generic || format.normalized == is_normalized(attribute))
}

struct SavedArrays {
    enabled: Vec<Attribute>,
    /// Those that have been specified.
    arrays: Vec<(Attribute, Array)>,
}

record! {
    VertexArrays {
        arrays,
        client_active_texture if *client_active_texture < MAX_TEXTURE_UNITS,
        locked_elements, array_objects,
    };
    SavedArrays { enabled, arrays if arrays.iter().all(|(it, array)| is_possible(*it, &array.format)) };
    Array { format, buffer };
    ArrayFormat { size, kind, normalized, stride if *stride <= i32::MAX as u32, pointer };
    ArrayObjects { objects, bound };
    ArrayObject { arrays, indices };
}

persist_as! {
    Arrays as SavedArrays:
        |it| {
            let initial = Self::default();
            let is_specified = |&attribute: &Attribute| {
                it[attribute].buffer.is_some() || it[attribute].format != initial[attribute].format
            };
            SavedArrays {
                enabled: gl_attributes().filter(|&attribute| it.enabled.contains(attribute)).collect(),
                arrays: gl_attributes().filter(is_specified).map(|at| (at, it[at].clone())).collect(),
            }
        },
        |saved| {
            let mut arrays = Self::default();
            arrays.enabled = saved.enabled.into_iter().collect();
            saved.arrays.into_iter().for_each(|(attribute, array)| arrays[attribute] = array);
            Some(arrays)
        };
}

persist_as! {
    Box<Arrays> as Arrays: |it| (**it).clone(), |arrays| Some(Box::new(arrays));
}
