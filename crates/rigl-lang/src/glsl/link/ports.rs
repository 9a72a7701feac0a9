//! Connects a stage's variables to its inputs and outputs, and gives attributes their locations.

use std::cmp::Reverse;

use super::executable::Global;
use super::{Executable, Result, fail};

use crate::glsl::tree::Storage;
use crate::glsl::types::{ScalarType, Shape};
use crate::{Input, Interface, Output, limits};

#[derive(Clone, Debug, PartialEq)]
pub struct Attribute {
    pub name: String,
    pub shape: Shape,
    /// That of the first column. A built-in attribute has none.
    pub location: Option<u32>,
}

/// For each component of a global, the port and the lane that carry it.
#[derive(Clone, Debug)]
pub(in crate::glsl) struct Wire<Port> {
    pub global: usize,
    pub lanes: Vec<Option<(Port, u8)>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Wiring {
    pub(in crate::glsl) inputs: Vec<Wire<Input>>,
    pub(in crate::glsl) outputs: Vec<Wire<Output>>,
    /// How many varying slots a vertex stage must write.
    pub(super) varying_slots: u8,
    uses_ftransform: bool,
}

/// A port for each element of a built-in array that is used.
fn builtin_wire<Port>(index: usize, global: &Global, port: impl Fn(u8) -> Port) -> Wire<Port> {
    let lane = |component: u32| {
        let element = component / 4;
        global
            .touches(4 * element..4 * element + 4)
            .then(|| (port(element as u8), component as u8 % 4))
    };
    Wire {
        global: index,
        lanes: (0..global.variable.ty.components()).map(lane).collect(),
    }
}

fn ports<Port: Copy + Ord>(wires: &[Wire<Port>], more: impl Iterator<Item = Port>) -> Vec<Port> {
    let lanes = wires.iter().flat_map(|wire| wire.lanes.iter().flatten());
    let mut ports: Vec<_> = lanes.map(|lane| lane.0).chain(more).collect();
    ports.sort();
    ports.dedup();
    ports
}

impl Wiring {
    pub(super) fn of_builtins(executable: &Executable) -> Self {
        let mut wiring = Self {
            uses_ftransform: executable.uses_ftransform,
            ..Self::default()
        };
        for (index, global) in executable
            .globals
            .iter()
            .enumerate()
            .filter(|it| it.1.is_active())
        {
            match global.variable.storage {
                Storage::Input(input) => {
                    wiring
                        .inputs
                        .push(builtin_wire(index, global, |n| match input {
                            Input::TexCoord(first) => Input::TexCoord(first + n),
                            Input::LastFragData(_) => Input::LastFragData(n),
                            _ => input,
                        }))
                }
                Storage::Output(output) if global.variable.written => {
                    wiring
                        .outputs
                        .push(builtin_wire(index, global, |n| match output {
                            Output::TexCoord(_) => Output::TexCoord(n),
                            Output::FragData(_) => Output::FragData(n),
                            _ => output,
                        }));
                }
                _ => {}
            }
        }
        wiring
    }

    pub(super) fn list_ports(&self, interface: &mut Interface) {
        interface.inputs = ports(
            &self.inputs,
            self.uses_ftransform
                .then_some(Input::FixedPosition)
                .into_iter(),
        );
        interface.outputs = ports(&self.outputs, (0..self.varying_slots).map(Output::Varying));
    }
}

/// Gives each active attribute a location for each of its columns (GL 2.1, 2.15.3).
pub(super) fn assign_attributes(
    executable: &Executable,
    bound: &[(String, u32)],
    wiring: &mut Wiring,
) -> Result<Vec<Attribute>> {
    let mut attributes = Vec::new();
    for (index, global @ Global { variable, .. }) in executable.globals.iter().enumerate() {
        if let (Storage::Attribute | Storage::Input(_), Some(shape)) =
            (variable.storage, variable.ty.shape())
            && global.is_active()
        {
            let binding = bound.iter().find(|binding| binding.0 == variable.name);
            let location = variable.location.or(binding.map(|binding| binding.1));
            attributes.push((
                index,
                Attribute {
                    name: variable.name.clone(),
                    shape,
                    location,
                },
            ));
        }
    }
    let is_position = |it: &(usize, Attribute)| it.1.name == "gl_Vertex";
    if wiring.uses_ftransform && !attributes.iter().any(is_position) {
        let shape = Shape::vector(ScalarType::Float, 4);
        attributes.push((
            0,
            Attribute {
                name: "gl_Vertex".into(),
                shape,
                location: None,
            },
        ));
    }
    let columns = |attribute: &Attribute| u32::from(attribute.shape.columns);
    let too_many = || {
        fail(format!(
            "the attributes do not fit in {} locations",
            limits::VERTEX_ATTRIBS
        ))
    };
    let is_builtin = |attribute: &Attribute| attribute.name.starts_with("gl_");
    let builtins = attributes.iter().filter(|it| is_builtin(&it.1)).count() as u32;
    // Generic attribute 0 is another name for the vertex's position.
    let reserved = u32::from(attributes.iter().any(is_position));

    let mut generic: Vec<_> = attributes
        .iter_mut()
        .filter(|it| !is_builtin(&it.1))
        .collect();
    generic.sort_by_key(|(_, it)| (it.location.is_none(), Reverse(columns(it))));
    let mut taken = 0_u32;
    for (global, attribute) in generic {
        let mask = (1 << columns(attribute)) - 1;
        let mut starts = 0..=limits::VERTEX_ATTRIBS - columns(attribute);
        let fits = |&start: &u32| {
            attribute
                .location
                .map_or((taken | reserved) & (mask << start) == 0, |it| it == start)
        };
        let Some(start) = starts.find(fits) else {
            return too_many();
        };
        taken |= mask << start;
        attribute.location = Some(start);
        let rows = attribute.shape.rows;
        let lane = |component| {
            Some((
                Input::Generic(start as u8 + component / rows),
                component % rows,
            ))
        };
        wiring.inputs.push(Wire {
            global: *global,
            lanes: (0..rows * attribute.shape.columns).map(lane).collect(),
        });
    }
    if taken.count_ones() + builtins > limits::VERTEX_ATTRIBS {
        return too_many();
    }
    Ok(attributes
        .into_iter()
        .map(|(_, attribute)| attribute)
        .collect())
}
