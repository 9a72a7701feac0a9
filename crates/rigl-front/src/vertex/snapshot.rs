//! Arrays, evaluators and an open primitive in a save state.

use std::sync::Arc;

use glam::Vec4;
use rigl_shader::Attribute;

use super::{
    array_objects::{ArrayObject, ArrayObjects},
    arrays::{Array, ArrayFormat, Arrays, Rules, is_normalized},
    evaluators::{Axis, Evaluators, Grids, MAPS, Map},
    immediate::Influences,
    primitive::Mode,
};
use crate::{
    Api, Context,
    error::GlResult,
    gl,
    limits::*,
    snapshot::{persist_as, record},
    state::lighting::Material,
};

/// Each attribute that a program can set, and its name in a save state: that of its array, of its
/// texture unit, or a generic attribute's number.
fn named_attributes() -> impl Iterator<Item = (Attribute, u32)> {
    let conventional = [
        (Attribute::POSITION, gl::VERTEX_ARRAY),
        (Attribute::NORMAL, gl::NORMAL_ARRAY),
        (Attribute::COLOR, gl::COLOR_ARRAY),
        (Attribute::SECONDARY_COLOR, gl::SECONDARY_COLOR_ARRAY),
        (Attribute::FOG_COORD, gl::FOG_COORD_ARRAY),
        (Attribute::COLOR_INDEX, gl::INDEX_ARRAY),
        (Attribute::EDGE_FLAG, gl::EDGE_FLAG_ARRAY),
        (Attribute::WEIGHTS, gl::WEIGHT_ARRAY_ARB),
        (Attribute::MATRIX_INDICES, gl::MATRIX_INDEX_ARRAY_ARB),
        (Attribute::VERTEX_WEIGHT, gl::VERTEX_WEIGHT_ARRAY_EXT),
        (Attribute::POINT_SIZE, gl::POINT_SIZE_ARRAY_OES),
    ];
    let units = (0..MAX_TEXTURE_UNITS)
        .map(Attribute::tex_coord)
        .zip(gl::TEXTURE0..);
    let generic = (0..MAX_VERTEX_ATTRIBS).map(Attribute::generic).zip(0..);
    conventional.into_iter().chain(units).chain(generic)
}

pub(crate) fn gl_attributes() -> impl Iterator<Item = Attribute> {
    named_attributes().map(|(attribute, _)| attribute)
}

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

/// The vertices since a Begin.
pub(crate) struct OpenPrimitive {
    mode: Mode,
    count: usize,
    /// The values of each attribute that has an effect.
    columns: Vec<(Attribute, Vec<Vec4>)>,
    earlier_materials: Vec<(usize, [Material; 2])>,
}

record! {
    SavedArrays { enabled, arrays if arrays.iter().all(|(it, array)| is_possible(*it, &array.format)) };
    Array { format, buffer };
    ArrayFormat { size, kind, normalized, stride if *stride <= i32::MAX as u32, pointer };
    ArrayObjects { objects, bound };
    ArrayObject { arrays, indices };
    Influences { values, count if (1..=MAX_VERTEX_UNITS).contains(&(*count).into()) };
    OpenPrimitive {
        mode,
        count if *count <= MAX_DRAW_ELEMENTS,
        columns if columns.iter().all(|(_, values)| values.len() == *count),
        earlier_materials,
    };

    Axis { count if (1..=i32::MAX as usize).contains(count), domain };
    Grids { curve, surface };
    Map {
        dimension if *dimension < 2,
        index if *index < MAPS.len(),
        axes if axes.iter().all(|axis| axis.count <= MAX_EVAL_ORDER),
        points if points.len() == axes[0].count * axes[1].count,
    };
    Evaluators { maps if maps.iter().enumerate().all(are_in_place), grids };
}

fn are_in_place((dimension, maps): (usize, &[Arc<Map>; MAPS.len()])) -> bool {
    maps.iter()
        .enumerate()
        .all(|(index, map)| (map.dimension, map.index) == (dimension, index))
}

persist_as! {
    Attribute as Option<u32>:
        |it| named_attributes().find(|named| named.0 == *it).map(|named| named.1),
        |name| named_attributes().find(|named| Some(named.1) == name).map(|named| named.0);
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

impl Context {
    pub(crate) fn saved_primitive(&self) -> Option<OpenPrimitive> {
        let (mode, list) = self.open_primitive()?;
        let column = |it| {
            (
                it,
                (0..list.count)
                    .filter_map(|vertex| list.get(vertex, it))
                    .collect(),
            )
        };
        let columns = gl_attributes()
            .filter(|&it| list.layout.contains(it))
            .map(column)
            .collect();
        Some(OpenPrimitive {
            mode,
            count: list.count,
            columns,
            earlier_materials: list.earlier_materials,
        })
    }

    /// Gives the vertices again, and leaves the current values as they are.
    pub(crate) fn resume_primitive(&mut self, primitive: OpenPrimitive) -> GlResult {
        let (current, materials) = (self.state.current.clone(), *self.state.materials);
        let earlier = &primitive.earlier_materials;
        let materials_of = |vertex: usize| {
            earlier
                .get(earlier.partition_point(|run| run.0 <= vertex))
                .map_or(materials, |run| run.1)
        };
        self.set_materials(materials_of(0));
        self.begin(primitive.mode)?;
        for vertex in 0..primitive.count {
            self.set_materials(materials_of(vertex));
            for (attribute, values) in &primitive.columns {
                self.attribute(*attribute, values[vertex])?;
            }
            self.vertex(self.state.current[Attribute::POSITION])?;
        }
        self.set_materials(materials);
        self.state.current = current;
        Ok(())
    }
}
