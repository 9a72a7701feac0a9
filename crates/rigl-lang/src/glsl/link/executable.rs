//! Merges the shader objects of one stage: their globals and their functions.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Result, fail, reachability, tolerate};
use crate::glsl::tree::{
    Definition, Function, FunctionId, Initializer, Storage, Unit, Variable, VariableId,
};
use crate::glsl::types::Type;
use crate::glsl::{Leniency, Tolerance, Version};
use crate::{Output, StageKind, limits};

/// A function of one of the units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::glsl) struct FunctionRef {
    pub unit: usize,
    pub id: FunctionId,
}

#[derive(Debug)]
pub(in crate::glsl) struct Global {
    pub variable: Variable,
    /// The ranges of components that code which can run may touch.
    pub touched: Vec<Range<u32>>,
    /// For a uniform: its first word in the block, and the number of its first sampler.
    pub offset: u32,
    pub first_sampler: u32,
    /// For an array of uniforms that was shortened to the elements in use.
    pub declared_length: Option<u32>,
}

impl Global {
    pub fn is_active(&self) -> bool {
        !self.touched.is_empty()
    }

    pub fn touched_end(&self) -> u32 {
        self.touched
            .iter()
            .map(|range| range.end)
            .max()
            .unwrap_or(0)
    }

    pub fn touches(&self, components: Range<u32>) -> bool {
        self.touched
            .iter()
            .any(|range| range.start < components.end && components.start < range.end)
    }
}

#[derive(Debug)]
pub(crate) struct Executable {
    pub(in crate::glsl) units: Vec<Arc<Unit>>,
    pub(in crate::glsl) globals: Vec<Global>,
    by_name: FxHashMap<String, usize>,
    /// For each unit's variables, the index of the global.
    merged: Vec<Vec<Option<usize>>>,
    definitions: FxHashMap<String, Vec<FunctionRef>>,
    /// The functions that can run. Each precedes its callers, and `main` is last.
    pub(in crate::glsl) order: Vec<FunctionRef>,
    pub has_integer_uniforms: bool,
    pub(super) uses_ftransform: bool,
}

impl Executable {
    pub(super) fn new(units: Vec<Arc<Unit>>, tolerance: &mut Tolerance) -> Result<Self> {
        let mut executable = Self {
            units: units.clone(),
            globals: Vec::new(),
            by_name: FxHashMap::default(),
            merged: Vec::new(),
            definitions: FxHashMap::default(),
            order: Vec::new(),
            has_integer_uniforms: false,
            uses_ftransform: false,
        };
        for (index, unit) in units.iter().enumerate() {
            let merged = unit
                .variables
                .iter()
                .map(|variable| executable.merge(variable));
            let merged = merged.collect::<Result<_>>()?;
            executable.merged.push(merged);
            for id in (0..unit.functions.len()).map(FunctionId) {
                executable.define(FunctionRef { unit: index, id })?;
            }
        }
        executable
            .globals
            .iter_mut()
            .for_each(|global| global.variable.resolve_implicit_length());
        let Some(&main) = executable
            .definitions
            .get("main")
            .and_then(|all| all.first())
        else {
            return fail(format!(
                "the {} shader has no `main`",
                executable.kind().name()
            ));
        };
        executable.check_recursion()?;
        reachability::analyze(&mut executable, main)?;
        executable.check_outputs(tolerance)?;
        Ok(executable)
    }

    pub(in crate::glsl) fn kind(&self) -> StageKind {
        self.units[0].kind
    }

    pub(super) fn is_es(&self) -> bool {
        self.units[0].version == Version::Es100
    }

    pub(in crate::glsl) fn global_index(&self, unit: usize, id: VariableId) -> Option<usize> {
        self.merged[unit][id.0]
    }

    pub(super) fn named(&self, name: &str) -> Option<(usize, &Global)> {
        self.by_name
            .get(name)
            .map(|&index| (index, &self.globals[index]))
    }

    pub(super) fn with_storage(&self, storage: Storage) -> impl Iterator<Item = (usize, &Global)> {
        self.globals
            .iter()
            .enumerate()
            .filter(move |(_, global)| global.variable.storage == storage)
    }

    pub(in crate::glsl) fn function(&self, function: FunctionRef) -> &Function {
        &self.units[function.unit][function.id]
    }

    pub(in crate::glsl) fn body(&self, function: FunctionRef) -> &Definition {
        self.function(function)
            .definition
            .as_ref()
            .expect("calls resolve to definitions")
    }

    /// The definition, in any unit, of a function that one declares.
    pub(in crate::glsl) fn resolve(&self, declared: FunctionRef) -> Option<FunctionRef> {
        let wanted = self.function(declared);
        if wanted.definition.is_some() {
            return Some(declared);
        }
        self.find_definition(wanted).filter(|&found| {
            let found = self.function(found);
            let mut pairs = found.parameters.iter().zip(&wanted.parameters);
            found.result.matches(&wanted.result) && pairs.all(|(a, b)| a.direction == b.direction)
        })
    }

    fn find_definition(&self, wanted: &Function) -> Option<FunctionRef> {
        self.definitions
            .get(&wanted.name)?
            .iter()
            .copied()
            .find(|&candidate| {
                let parameters = &self.function(candidate).parameters;
                parameters.len() == wanted.parameters.len()
                    && parameters
                        .iter()
                        .zip(&wanted.parameters)
                        .all(|(a, b)| a.ty.matches(&b.ty))
            })
    }

    fn define(&mut self, reference: FunctionRef) -> Result<()> {
        let function = self.function(reference);
        if function.definition.is_some() {
            if self
                .find_definition(function)
                .is_some_and(|other| other.unit != reference.unit)
            {
                return fail(format!("`{}` is defined in two shaders", function.name));
            }
            self.definitions
                .entry(function.name.clone())
                .or_default()
                .push(reference);
        }
        Ok(())
    }

    fn merge(&mut self, new: &Variable) -> Result<Option<usize>> {
        if new.storage == Storage::Local {
            return Ok(None);
        }
        let index = *self
            .by_name
            .entry(new.name.clone())
            .or_insert(self.globals.len());
        match self.globals.get_mut(index) {
            Some(old) => merge_declarations(&mut old.variable, new)?,
            None => {
                let variable = new.clone();
                self.globals.push(Global {
                    variable,
                    touched: Vec::new(),
                    offset: 0,
                    first_sampler: 0,
                    declared_length: None,
                });
            }
        }
        Ok(Some(index))
    }

    /// Recursion is an error even where it cannot run (GLSL 1.20, 6.1.1).
    fn check_recursion(&self) -> Result<()> {
        // A function is in the map once it has been entered, and true once it has been left.
        let mut finished = FxHashMap::default();
        let mut pending: Vec<_> = self
            .definitions
            .values()
            .flatten()
            .map(|&it| (it, false))
            .collect();
        while let Some((function, leaving)) = pending.pop() {
            match finished.get(&function) {
                _ if leaving => _ = finished.insert(function, true),
                Some(true) => {}
                Some(false) => {
                    return fail(format!("`{}` is recursive", self.function(function).name));
                }
                None => {
                    finished.insert(function, false);
                    pending.push((function, true));
                    let callees = self.body(function).callees.iter();
                    let defined =
                        callees.filter_map(|&id| self.resolve(FunctionRef { id, ..function }));
                    pending.extend(defined.map(|callee| (callee, false)));
                }
            }
        }
        Ok(())
    }

    fn check_outputs(&self, tolerance: &mut Tolerance) -> Result<()> {
        let writes = |output| {
            self.with_storage(Storage::Output(output))
                .any(|it| it.1.variable.written)
        };
        if self.kind() == StageKind::Vertex && !self.is_es() && !writes(Output::Position) {
            tolerate(
                tolerance,
                Leniency::UnwrittenOutput,
                "the vertex shader does not write `gl_Position`",
            )?;
        }
        if writes(Output::FragColor) && writes(Output::FragData(0)) {
            return fail("the fragment shader writes both `gl_FragColor` and `gl_FragData`");
        }
        let size: u64 = self
            .globals
            .iter()
            .map(|global| u64::from(global.variable.ty.size()))
            .sum();
        if size > limits::OPERATIONS {
            return fail(format!(
                "the globals are past the limit of {} scalars",
                limits::OPERATIONS
            ));
        }
        Ok(())
    }
}

fn merge_declarations(old: &mut Variable, new: &Variable) -> Result<()> {
    let conflict = |what| fail(format!("`{}` is declared with different {what}", new.name));
    old.least_length = old.least_length.max(new.least_length);
    match (&old.ty, &new.ty) {
        (Type::Array(a, m), Type::Array(b, n)) if a.matches(b) && m.min(n) == &0 => {
            if (1..old.least_length).contains(m.max(n)) {
                return fail(format!("`{}` is indexed past its size", new.name));
            }
            old.ty = Type::Array(a.clone(), *m.max(n));
        }
        (a, b) if a.matches(b) => {}
        _ => return conflict("types"),
    }
    let qualifiers = |it: &Variable| (it.storage, it.is_const, it.centroid, it.location);
    if qualifiers(old) != qualifiers(new)
        || (old.storage == Storage::Varying && old.invariant != new.invariant)
    {
        return conflict("qualifiers");
    }
    match (&old.initializer, &new.initializer) {
        (Some(a), Some(b)) if a != b || *a == Initializer::Computed => {
            return conflict("initialisers");
        }
        (None, _) => old.initializer = new.initializer.clone(),
        _ => {}
    }
    old.used |= new.used;
    old.written |= new.written;
    Ok(())
}
