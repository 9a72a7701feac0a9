//! The vertex arrays in a save state.

use rigl_shader::Attribute;

use super::{
    Array, ArrayFormat, ArrayObject, ArrayObjects, ArrayType, Arrays, PrimitiveRestart, Rules,
    VertexArrays, can_be_bgra, is_normalized,
};
use crate::{api::Api, current::gl_attributes, limits::MAX_TEXTURE_UNITS, persist_as, record};

/// Whether a command of some API could have given the attribute such an array.
fn is_possible(attribute: Attribute, format: &ArrayFormat) -> bool {
    if format.kind == ArrayType::Bgra {
        return can_be_bgra(attribute) && format.size == 4 && format.normalized;
    }
    let is_generic = attribute.is_generic();
    let allows = |api| {
        let Rules { sizes, types } = Rules::of(attribute, api);
        sizes.contains(&format.size) && types.contains(&format.kind)
    };
    (allows(Api::Gl) || allows(if is_generic { Api::Gles2 } else { Api::Gles1 }))
        && (is_generic || format.normalized == is_normalized(attribute))
}

struct SavedArrays {
    enabled: Vec<Attribute>,
    nv_enabled: Vec<Attribute>,
    /// Those that have been specified.
    arrays: Vec<(Attribute, Array)>,
}

record! {
    VertexArrays {
        arrays,
        client_active_texture if *client_active_texture < MAX_TEXTURE_UNITS,
        locked_elements, array_objects, restart,
    };
    PrimitiveRestart { is_enabled, index };
    SavedArrays {
        enabled,
        nv_enabled if nv_enabled.iter().all(|it| it.is_generic()),
        arrays if arrays.iter().all(|(it, array)| {
            is_possible(*it, &array.format) && (array.divisor == 0 || it.is_generic())
        }),
    };
    Array { format, buffer, divisor };
    ArrayFormat { size, kind, normalized, stride if *stride <= i32::MAX as u32, pointer };
    ArrayObjects { objects, bound };
    ArrayObject { label, arrays, indices, takes_client_arrays };
}

persist_as! {
    Arrays as SavedArrays:
        |it| {
            let initial = Self::default();
            let is_specified = |&attribute: &Attribute| {
                let Array { format, buffer, divisor } = &it[attribute];
                buffer.is_some() || *divisor != 0 || *format != initial[attribute].format
            };
            SavedArrays {
                enabled: gl_attributes().filter(|&attribute| it.enabled.contains(attribute)).collect(),
                nv_enabled: it.nv_enabled.iter().collect(),
                arrays: gl_attributes().filter(is_specified).map(|at| (at, it[at].clone())).collect(),
            }
        },
        |saved| {
            let mut arrays = Self::default();
            arrays.enabled = saved.enabled.into_iter().collect();
            arrays.nv_enabled = saved.nv_enabled.into_iter().collect();
            for (attribute, array) in saved.arrays {
                arrays.set_divisor(attribute, array.divisor);
                arrays[attribute] = array;
            }
            Some(arrays)
        };
}

persist_as! {
    Box<Arrays> as Arrays: |it| (**it).clone(), |arrays| Some(Box::new(arrays));
}
