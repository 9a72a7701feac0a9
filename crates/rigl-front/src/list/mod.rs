//! Display lists (5.4). They hold the same typed commands that direct calls run.

mod mesh;
mod offsets;
mod snapshot;
mod step;

use std::sync::Arc;

use parking_lot::Mutex;
use rigl_state::{
    current::Current,
    error::{GlError, GlResult, require},
    gl, gl_enum,
    limits::MAX_LIST_NESTING,
    names::{Label, Names},
    settings::{FastPaths, Settings},
    value::Value,
    vertex::Arrays,
};

pub use self::{mesh::*, offsets::*, step::*};

gl_enum!(pub enum ListMode "list mode" { Compile = COMPILE, Execute = COMPILE_AND_EXECUTE });

/// A list that calls itself twice would otherwise run 2^64 times.
const MAX_REFUSED_CALLS: usize = 1 << 12;

/// So would 64 lists that each call the next twice. This counts the steps of nested calls, and for
/// each call the square of its depth. Such a chain is deep, while a scene of many instances is not.
const MAX_NESTED_WORK: usize = 1 << 31;

pub const ENDLESS: GlError = GlError::out_of_memory("lists call each other without end");

/// The most commands in one list.
const MAX_STEPS: usize = 1 << 28;

#[derive(Debug, Default)]
pub struct DisplayList {
    pub label: Label,
    pub steps: Box<[Step]>,
    /// The steps as they were compiled, if the list may have to be saved.
    source: Box<[Step]>,
}

impl DisplayList {
    fn new(mut steps: Vec<Step>, is_saveable: bool, settings: &Settings) -> Self {
        let source = if is_saveable {
            steps[..].into()
        } else {
            Box::default()
        };
        if settings.takes(FastPaths::LIST_MESHES) {
            merge_primitives(&mut steps);
        }
        Self {
            label: Label::default(),
            steps: steps.into(),
            source,
        }
    }
}

#[derive(Debug)]
struct OpenList {
    name: u32,
    mode: ListMode,
    steps: Vec<Step>,
}

/// The lists of a share group.
#[derive(Default)]
pub struct SharedLists {
    pub names: Mutex<Names<Arc<DisplayList>>>,
    /// Each list keeps the commands that it was compiled from.
    pub is_saveable: bool,
}

impl SharedLists {
    pub fn get(&self, name: u32) -> Option<Arc<DisplayList>> {
        self.names.lock().get(name).cloned()
    }

    pub fn generate(&self, count: usize) -> GlResult<u32> {
        if count == 0 {
            return Ok(0);
        }
        let mut lists = self.names.lock();
        let first = lists.generate_range(count)?;
        (first..)
            .take(count)
            .for_each(|name| lists.insert(name, Arc::default()));
        Ok(first)
    }

    pub fn delete(&self, first: u32, count: usize) -> GlResult {
        let mut lists = self.names.lock();
        let is_named = |name: &u32| {
            name.checked_sub(first)
                .is_some_and(|n| (n as usize) < count)
        };
        let names: Vec<_> = match count > lists.reserved().len() {
            true => lists.reserved().filter(is_named).collect(),
            false => (first..=u32::MAX).take(count).collect(),
        };
        names.into_iter().for_each(|name| drop(lists.remove(name)));
        Ok(())
    }
}

/// A context's list that is being compiled, and the calls that are running.
#[derive(Debug, Default)]
pub struct Lists {
    open: Option<OpenList>,

    depth: usize,
    /// The calls that were nested too deeply, since the outermost began.
    refused_calls: usize,
    /// What the calls within the outermost have cost.
    work: usize,
    /// They point at the mesh that was drawn last.
    pub mesh_arrays: Option<Box<Arrays>>,
    /// The current values at the last [`Step::BeginArrays`].
    pub current_before_arrays: Current,
}

impl Lists {
    #[inline]
    pub fn is_compiling(&self) -> bool {
        self.open.is_some()
    }

    pub fn query(&self, pname: u32) -> Option<Value> {
        match pname {
            gl::LIST_INDEX => Some(self.open.as_ref().map_or(0, |open| open.name).into()),
            gl::LIST_MODE => Some(
                self.open
                    .as_ref()
                    .map_or(0u32.into(), |open| open.mode.into()),
            ),
            _ => None,
        }
    }

    pub fn open(&mut self, name: u32, mode: ListMode) -> GlResult {
        require(name != 0, GlError::value("0 names no list"))?;
        require(self.open.is_none(), GlError::operation("a list is open"))?;
        self.open = Some(OpenList {
            name,
            mode,
            steps: Vec::new(),
        });
        Ok(())
    }

    /// `glEndList`.
    pub fn close(&mut self, shared: &SharedLists, settings: &Settings) -> GlResult {
        let open = self
            .open
            .take()
            .ok_or(GlError::operation("no list is open"))?;
        let list = DisplayList::new(open.steps, shared.is_saveable, settings);
        shared.names.lock().insert(open.name, Arc::new(list));
        Ok(())
    }

    /// Whether commands also run while they are compiled.
    pub fn executes(&self) -> bool {
        self.open
            .as_ref()
            .is_some_and(|open| open.mode == ListMode::Execute)
    }

    pub fn record(&mut self, step: Step) -> GlResult {
        let Some(open) = &mut self.open else {
            return Ok(());
        };
        require(
            open.steps.len() < MAX_STEPS,
            GlError::out_of_memory("a list has at most 2^28 commands"),
        )?;
        open.steps.try_reserve(1)?;
        open.steps.push(step);
        Ok(())
    }

    /// Counts a call. If it returns true, the list is to be run and [`Self::leave`] called. GL
    /// ignores a call that is nested too deeply.
    #[inline]
    pub fn enter(&mut self, list: &DisplayList) -> GlResult<bool> {
        if self.depth == 0 {
            self.refused_calls = 0;
            self.work = 0;
        } else {
            self.work = self
                .work
                .saturating_add(self.depth.pow(2) + list.steps.len());
        }
        let is_allowed = self.depth < MAX_LIST_NESTING;
        self.refused_calls += usize::from(!is_allowed);
        require(
            self.refused_calls < MAX_REFUSED_CALLS && self.work <= MAX_NESTED_WORK,
            ENDLESS,
        )?;
        self.depth += usize::from(is_allowed);
        Ok(is_allowed)
    }

    #[inline]
    pub fn leave(&mut self) {
        self.depth -= 1;
    }
}
