//! The vertices of a captured draw, as they went into the vertex stage and came out.

use std::collections::BTreeMap;

use glam::Vec4;
use rigl_render::CapturedVertices;
use rigl_shader::Attribute;
use rigl_state::{current::to_indices, state::State};

use super::skinning::influences;
use crate::{Mesh, frame::Column};

/// `None` for an attribute that is no input of GL's.
fn attribute_column(attribute: Attribute, vectors: &[Vec4]) -> Option<(Column, Vec<f32>)> {
    let name = &attribute.name();
    let usual_size = match attribute {
        Attribute::RECORDS | Attribute::EDGES | Attribute::PIXEL_COORD => return None,
        Attribute::FOG_COORD
        | Attribute::POINT_SIZE
        | Attribute::VERTEX_WEIGHT
        | Attribute::EDGE_FLAG
        | Attribute::COLOR_INDEX => return Some(column(name, 1, vectors)),
        Attribute::NORMAL | Attribute::SECONDARY_COLOR => return Some(column(name, 3, vectors)),
        Attribute::POSITION => 3,
        Attribute::COLOR => 4,
        _ if attribute.tex_coord_unit().is_some() => 2,
        _ => 1,
    };
    Some(trimmed_column(name, usual_size, vectors))
}

fn column(name: &str, size: usize, vectors: &[Vec4]) -> (Column, Vec<f32>) {
    let components = vectors
        .iter()
        .flat_map(|vector| vector.to_array().into_iter().take(size));
    let column = Column {
        name: name.into(),
        size: size as u8,
    };
    (column, components.collect())
}

/// Leaves out the last components while every vertex has GL's default for them.
fn trimmed_column(name: &str, usual_size: usize, vectors: &[Vec4]) -> (Column, Vec<f32>) {
    let is_given = |&axis: &usize| vectors.iter().any(|it| it[axis] != Vec4::W[axis]);
    let last = (usual_size..4).rfind(is_given);
    column(name, last.map_or(usual_size, |axis| axis + 1), vectors)
}

/// The number of each vertex that the draw uses, and its place in the list.
///
/// Indices name a vertex many times, and may pass over others.
pub fn used_vertices(vertices: CapturedVertices<'_>) -> impl Iterator<Item = (u64, usize)> {
    let places = (0..vertices.order.len(vertices.list)).map(move |it| vertices.order.vertex(it));
    places.map(move |place| {
        let element = vertices.elements.get(place);
        (element.copied().unwrap_or(place as u64), place)
    })
}

pub fn mesh_of(state: &State, vertices: CapturedVertices<'_>) -> Option<Mesh> {
    let (list, positions) = (vertices.list, vertices.positions?);
    let places: BTreeMap<_, _> = used_vertices(vertices).collect();
    if places.is_empty() {
        return None;
    }
    let each = |value: &dyn Fn(usize) -> Vec4| Vec::from_iter(places.values().map(|&it| value(it)));
    let get = |place, attribute| {
        list.get(place, attribute)
            .unwrap_or(state.current[attribute])
    };
    let skinning = vertices.key.and_then(|key| key.skinning());

    let mut columns = Vec::new();
    for attribute in list.layout.iter() {
        let values = match attribute {
            Attribute::WEIGHTS | Attribute::MATRIX_INDICES | Attribute::VERTEX_WEIGHT
                if skinning.is_some() =>
            {
                continue;
            }
            Attribute::MATRIX_INDICES => each(&|it| to_indices(get(it, attribute)).as_vec4()),
            _ => each(&|it| get(it, attribute)),
        };
        columns.extend(attribute_column(attribute, &values));
    }
    if let Some(skinning) = skinning {
        let of = |place| influences(skinning.bones, |attribute| get(place, attribute));
        let units = skinning.units.into();
        columns.push(column("weights", units, &each(&|it| of(it).0)));
        columns.push(column("bones", units, &each(&|it| of(it).1.as_vec4())));
    }
    // A program's vertex shader need not have an eye space.
    if vertices.key.is_none_or(|key| key.user.is_none()) {
        columns.push(trimmed_column("eye", 3, &each(&|it| positions[it][0])));
    }
    columns.push(column("clip", 4, &each(&|it| positions[it][1])));

    let numbers = Vec::from_iter(places.keys().map(|&number| number as u32));
    let position = |(number, _)| numbers.partition_point(|&it| it < number as u32) as u32;
    Some(Mesh {
        order: used_vertices(vertices).map(position).collect(),
        numbers,
        columns,
    })
}
