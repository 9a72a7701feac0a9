//! Lays out a stage's uniform block and lists the program's active uniforms.
//!
//! Values lie in the block as GL passes them: matrices by columns, and no padding anywhere. So a
//! `mat4x3` takes three rows, and every one of the advertised components can be used.

use rustc_hash::FxHashMap;

use super::{Executable, Result, fail, tolerate};
use crate::glsl::builtin_variables::state_uniform;
use crate::glsl::link::executable::Global;
use crate::glsl::tree::Storage;
use crate::glsl::types::{Scalar, ScalarType, Shape, Type};
use crate::glsl::{Leniency, Tolerance};
use crate::state::StateBinding;
use crate::{Interface, SamplerType, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UniformType {
    Numeric(Shape),
    Sampler(SamplerType),
}

/// A uniform as GL sees it: a value of a basic type, or an array of them.
#[derive(Clone, Debug, PartialEq)]
pub struct Uniform {
    /// Such as `lights[1].color`, without an index at the end.
    pub name: String,
    pub ty: UniformType,
    /// `None` unless it is an array.
    pub length: Option<u32>,
    /// An array's `length` leaves out the elements after the last that is used. This does not.
    pub declared_length: Option<u32>,
    /// For each stage that has it: its first word in the block, or its first sampler's number.
    /// A built-in uniform has none.
    pub places: [Option<usize>; 2],
    /// The words that it starts with, if they are not zero.
    pub initial: Vec<u32>,
}

/// Makes the stages agree on the uniforms that both declare.
pub(super) fn reconcile(
    vertex: &mut Executable,
    fragment: &mut Executable,
    tolerance: &mut Tolerance,
) -> Result<()> {
    for Global { variable: a, .. } in &mut vertex.globals {
        let Some((index, _)) = fragment.named(&a.name) else {
            continue;
        };
        let b = &mut fragment.globals[index].variable;
        if a.storage != Storage::Uniform || b.storage != Storage::Uniform {
            continue;
        }
        a.initializer = a.initializer.take().or(b.initializer.clone());
        b.initializer = b.initializer.take().or(a.initializer.clone());
        let different = |what| {
            format!(
                "the uniform `{}` has different {what} in the two stages",
                a.name
            )
        };
        if !a.ty.matches(&b.ty) {
            return fail(different("types"));
        }
        if a.initializer != b.initializer {
            return fail(different("initialisers"));
        }
        // ES 1.00 forbids this for unused uniforms too, which programs get wrong.
        if a.precision != b.precision && a.used && b.used {
            tolerate(tolerance, Leniency::Precision, different("precisions"))?;
        }
    }
    Ok(())
}

/// Shortens each array of numbers to the highest element that either stage uses (GL 2.1, 2.15.3).
pub(super) fn trim_arrays(stages: &mut [Option<Executable>; 2]) {
    let mut ends = FxHashMap::<String, u32>::default();
    for global in stages.iter().flatten().flat_map(|stage| &stage.globals) {
        let end = ends.entry(global.variable.name.clone()).or_default();
        *end = global.touched_end().max(*end);
    }
    for Global {
        variable,
        declared_length,
        ..
    } in stages
        .iter_mut()
        .flatten()
        .flat_map(|stage| &mut stage.globals)
    {
        if let (Storage::Uniform, None, Type::Array(element, length)) =
            (variable.storage, &variable.initializer, &mut variable.ty)
            && element.shape().is_some()
        {
            *declared_length = Some(*length);
            *length = ends[&variable.name]
                .div_ceil(element.components())
                .clamp(1, *length);
        }
    }
}

pub(super) fn lay_out(
    executable: &mut Executable,
    most_samplers: u32,
    interface: &mut Interface,
    uniforms: &mut Vec<Uniform>,
) -> Result<()> {
    let kind = executable.kind();
    let is_uniform =
        |global: &Global| matches!(global.variable.storage, Storage::Uniform | Storage::State);
    // Programs expect to find a uniform that has an initialiser, whether it is used or not.
    let is_kept = |global: &Global| global.is_active() || global.variable.initializer.is_some();
    let mut active: Vec<_> = executable
        .globals
        .iter_mut()
        .filter(|it| is_uniform(it) && is_kept(it))
        .collect();
    // Whole rows come first, where they are aligned and one load reads each.
    active.sort_by_key(|global| !stored_components(global).is_multiple_of(4));
    let (mut words, mut samplers) = (0, 0);
    for global in active {
        (global.offset, global.first_sampler) = (words, samplers);
        words += stored_components(global);
        samplers += global.variable.ty.samplers();
        for (used, limit, what) in [
            (words, limits::UNIFORM_COMPONENTS, "uniform components"),
            (samplers, most_samplers, "samplers"),
        ] {
            if used > limit {
                return fail(format!(
                    "the {} shader is past the limit of {limit} {what}",
                    kind.name()
                ));
            }
        }
        bind_state(global, &mut interface.state);
        let mut lister = Lister {
            global,
            stage: kind as usize,
            word: 0,
            interface,
            uniforms,
        };
        lister.list(global.variable.name.clone(), &global.variable.ty)?;
    }
    // `ftransform` stands for a product with this matrix.
    let name = "gl_ModelViewProjectionMatrix";
    if executable.uses_ftransform && uniforms.iter().all(|uniform| uniform.name != name) {
        let ty = UniformType::Numeric(Shape::matrix(4, 4));
        uniforms.push(Uniform {
            name: name.into(),
            ty,
            length: None,
            declared_length: None,
            places: [None; 2],
            initial: Vec::new(),
        });
    }
    interface.uniform_words = words.next_multiple_of(4) as usize;
    executable.has_integer_uniforms = uniforms.iter().any(|uniform| {
        let is_integer =
            matches!(uniform.ty, UniformType::Numeric(it) if it.scalar != ScalarType::Float);
        is_integer && uniform.places[kind as usize].is_some()
    });
    Ok(())
}

/// Built-in arrays are long and mostly unused, so only their used start is stored.
fn stored_components(global: &Global) -> u32 {
    match global.variable.storage {
        Storage::State => global.touched_end(),
        _ => global.variable.ty.components(),
    }
}

fn bind_state(global: &Global, bindings: &mut Vec<StateBinding>) {
    let mut start = 0;
    for (state, components) in state_uniform(&global.variable.name)
        .iter()
        .flat_map(|it| it.pieces.clone())
    {
        let end = start + components.len() as u32;
        if global.touches(start..end) {
            bindings.push(StateBinding {
                state,
                components,
                offset: (global.offset + start) as usize,
            });
        }
        start = end;
    }
}

/// Lists the members of one variable, in the order of their storage.
struct Lister<'a> {
    global: &'a Global,
    stage: usize,
    /// Within the variable.
    word: u32,
    interface: &'a mut Interface,
    uniforms: &'a mut Vec<Uniform>,
}

impl Lister<'_> {
    fn list(&mut self, name: String, ty: &Type) -> Result<()> {
        let limit = limits::UNIFORM_NAME_BYTES;
        if name.len() > limit {
            return fail(format!(
                "a uniform's name is past the limit of {limit} bytes"
            ));
        }
        match (ty, ty.without_array()) {
            (Type::Struct(definition), _) => {
                for (member, ty) in &definition.members {
                    self.list(format!("{name}.{member}"), ty)?;
                }
            }
            (_, element @ Type::Struct(_)) => {
                for index in 0..ty.part_count() {
                    self.list(format!("{name}[{index}]"), element)?;
                }
            }
            (_, &Type::Sampler(sampler)) => {
                let first = self.interface.samplers.len();
                self.interface
                    .samplers
                    .extend((0..ty.samplers()).map(|_| sampler));
                self.add(name, ty, UniformType::Sampler(sampler), first);
            }
            (_, &Type::Numeric(shape)) => {
                let place = (self.global.offset + self.word) as usize;
                self.add(name, ty, UniformType::Numeric(shape), place);
            }
            _ => {}
        }
        Ok(())
    }

    fn add(&mut self, name: String, whole: &Type, ty: UniformType, place: usize) {
        let words = self.word..self.word + whole.components();
        self.word = words.end;
        let is_builtin = self.global.variable.storage == Storage::State;
        if is_builtin && !self.global.touches(words.clone()) {
            return;
        }
        let index = self
            .uniforms
            .iter()
            .position(|known| known.name == name)
            .unwrap_or_else(|| {
                let length = if let Type::Array(_, length) = whole {
                    Some(*length)
                } else {
                    None
                };
                self.uniforms.push(Uniform {
                    name,
                    ty,
                    length,
                    declared_length: self.global.declared_length.or(length),
                    places: [None; 2],
                    initial: Vec::new(),
                });
                self.uniforms.len() - 1
            });
        let uniform = &mut self.uniforms[index];
        uniform.places[self.stage] = (!is_builtin).then_some(place);
        if let Some(value) = self.global.variable.initial_value() {
            uniform.initial = words
                .map(|word| Scalar::bits(value[word as usize]))
                .collect();
        }
    }
}
