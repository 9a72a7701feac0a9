//! Matches varyings between stages, and packs their components into `vec4` slots.

use super::executable::Global;
use super::{Executable, Result, Wire, Wiring, fail, tolerate};
use crate::glsl::tree::{Storage, Variable};
use crate::glsl::types::Type;
use crate::glsl::{Leniency, Tolerance};
use crate::{Input, Interface, Output};

/// The vertex stage's variable for a fragment stage's varying.
fn source<'a>(vertex: &'a Executable, read: &Variable) -> Option<(usize, &'a Global)> {
    let found = match read.location {
        Some(_) => vertex
            .with_storage(Storage::Varying)
            .find(|it| it.1.variable.location == read.location),
        None => vertex.named(&read.name),
    };
    found.filter(|(_, global)| global.variable.storage == Storage::Varying)
}

/// Whether the two differ at most in their length, so that the first components line up.
fn lines_up(written: &Type, read: &Type) -> bool {
    let is_column = |ty: &Type| ty.shape().is_some_and(|shape| !shape.is_matrix());
    match (written, read) {
        (Type::Array(written, _), Type::Array(read, _)) => written == read,
        _ => written == read || (is_column(written) && is_column(read)),
    }
}

pub(super) fn check_agreement(
    vertex: &Executable,
    fragment: &Executable,
    tolerance: &mut Tolerance,
) -> Result<()> {
    use Leniency::{UnwrittenOutput, VaryingMismatch};
    const OTHER_TYPE: &str = "has different types in the two stages";
    let all_invariant = vertex.units.iter().any(|unit| unit.all_invariant);
    for (_, global @ Global { variable: read, .. }) in fragment.with_storage(Storage::Varying) {
        let describe = |problem| format!("the varying `{}` {problem}", read.name);
        let (leniency, problem) = match source(vertex, read).map(|(_, global)| &global.variable) {
            None if read.used => (UnwrittenOutput, "is not declared in the vertex shader"),
            None => continue,
            Some(written) if !lines_up(&written.ty, &read.ty) && global.is_active() => {
                return fail(describe(OTHER_TYPE));
            }
            Some(written) if written.ty != read.ty => (VaryingMismatch, OTHER_TYPE),
            Some(written)
                if written.centroid != read.centroid
                    || (written.invariant != read.invariant && !all_invariant) =>
            {
                (
                    VaryingMismatch,
                    "has different qualifiers in the two stages",
                )
            }
            Some(written) if global.is_active() && !written.written && !vertex.is_es() => (
                UnwrittenOutput,
                "is read, but the vertex shader never writes it",
            ),
            Some(_) => continue,
        };
        tolerate(tolerance, leniency, describe(problem))?;
    }
    let is_invariant =
        |stage: &Executable, name| stage.named(name).is_some_and(|it| it.1.variable.invariant);
    for (read, written) in [
        ("gl_FragCoord", "gl_Position"),
        ("gl_PointCoord", "gl_PointSize"),
    ] {
        if vertex.is_es()
            && is_invariant(fragment, read)
            && !(all_invariant || is_invariant(vertex, written))
        {
            let problem = format!("`{read}` can be invariant only if `{written}` is");
            tolerate(tolerance, VaryingMismatch, problem)?;
        }
    }
    Ok(())
}

/// The fragment stage decides the layout, so that any vertex stage can feed it.
pub(super) fn assign(
    fragment: &Executable,
    most_components: u32,
    wiring: &mut Wiring,
    interface: &mut Interface,
) -> Result<()> {
    let mut active: Vec<_> = fragment
        .with_storage(Storage::Varying)
        .filter(|it| it.1.is_active())
        .collect();
    let components = |global: &Global| global.variable.ty.components();
    if active.iter().map(|it| components(it.1)).sum::<u32>() > most_components {
        return fail(format!(
            "the varyings are past the limit of {most_components} components"
        ));
    }
    active.sort_by_key(|(_, global)| {
        (
            global.variable.centroid,
            !components(global).is_multiple_of(4),
        )
    });
    let mut next = 0_u32;
    for (index, global) in active {
        // A slot has one kind of interpolation.
        if global.variable.centroid && interface.centroid_slots == 0 {
            next = next.next_multiple_of(4);
        }
        let range = next..next + components(global);
        next = range.end;
        if global.variable.centroid {
            range
                .clone()
                .for_each(|component| interface.centroid_slots |= 1 << (component / 4));
        }
        let lanes =
            range.map(|component| Some((Input::Varying(component as u8 / 4), component as u8 % 4)));
        wiring.inputs.push(Wire {
            global: index,
            lanes: lanes.collect(),
        });
    }
    Ok(())
}

/// Wires the vertex stage's varyings to the lanes where the fragment stage reads them.
pub(super) fn feed(
    vertex: &Executable,
    written: &mut Wiring,
    fragment: &Executable,
    read: &Wiring,
) {
    written
        .outputs
        .retain(|wire| vertex.globals[wire.global].variable.storage != Storage::Varying);
    written.varying_slots = 0;
    for wire in &read.inputs {
        let mut lanes = Vec::new();
        for &(input, lane) in wire.lanes.iter().flatten() {
            if let Input::Varying(slot) = input {
                lanes.push(Some((Output::Varying(slot), lane)));
                written.varying_slots = written.varying_slots.max(slot + 1);
            }
        }
        let variable = &fragment.globals[wire.global].variable;
        if let Some((global, _)) =
            source(vertex, variable).filter(|it| lines_up(&it.1.variable.ty, &variable.ty))
        {
            written.outputs.push(Wire { global, lanes });
        }
    }
}
