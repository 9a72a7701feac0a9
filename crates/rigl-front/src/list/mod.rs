//! Display lists (5.4). They hold the same typed commands that direct calls run.

mod mesh;
mod snapshot;

use std::sync::Arc;

use crate::{
    Context, FastPaths, Input, Settings,
    debug::Label,
    decode::gl_enum,
    entry::Command,
    error::{GlError, GlResult, require},
    gl,
    limits::MAX_LIST_NESTING,
    memory::{array_length, swap_each},
    value::Value,
    vertex::arrays::Arrays,
};

gl_enum!(pub(crate) enum ListMode "list mode" { Compile = COMPILE, Execute = COMPILE_AND_EXECUTE });

/// A list that calls itself twice would otherwise run 2^64 times.
const MAX_REFUSED_CALLS: usize = 1 << 12;
/// So would 64 lists that each call the next twice. This counts the steps of nested calls.
const MAX_NESTED_WORK: usize = 1 << 26;
/// What a nested call counts as, beside its steps.
const WORK_OF_A_CALL: usize = 64;
const ENDLESS: GlError = GlError::out_of_memory("lists call each other without end");
/// The most commands in one list.
const MAX_STEPS: usize = 1 << 24;

#[derive(Debug)]
enum Step {
    Command(Command),
    /// A command whose arguments were bad. It raises its error when the list runs.
    Fail {
        error: GlError,
        inside_begin_end: bool,
    },
    Mesh(Box<mesh::Mesh>),
}

#[derive(Debug, Default)]
pub(crate) struct DisplayList {
    pub label: Label,
    steps: Box<[Step]>,
    /// The steps as they were compiled, if the list may have to be saved.
    source: Box<[Step]>,
}

impl DisplayList {
    fn new(steps: Vec<Step>, is_saveable: bool, settings: &Settings) -> Self {
        let copy = |step: &Step| match *step {
            Step::Command(ref command) => Some(Step::Command(command.clone())),
            Step::Fail {
                error,
                inside_begin_end,
            } => Some(Step::Fail {
                error,
                inside_begin_end,
            }),
            _ => None,
        };
        let source = if is_saveable {
            steps.iter().filter_map(copy).collect()
        } else {
            Box::default()
        };
        let steps = if settings.takes(FastPaths::LIST_MESHES) {
            mesh::merge_primitives(steps)
        } else {
            steps
        };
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

#[derive(Debug, Default)]
pub(crate) struct Lists {
    open: Option<OpenList>,
    pub base: u32,
    depth: usize,
    /// The calls that were nested too deeply, since the outermost began.
    refused_calls: usize,
    /// What the calls within the outermost have cost.
    work: usize,
    /// They point at the mesh that was drawn last.
    mesh_arrays: Option<Box<Arrays>>,
}

impl Lists {
    #[inline]
    pub fn is_compiling(&self) -> bool {
        self.open.is_some()
    }

    pub fn query(&self, pname: u32) -> Option<Value> {
        match pname {
            gl::LIST_BASE => Some(self.base.into()),
            gl::LIST_INDEX => Some(self.open.as_ref().map_or(0, |open| open.name).into()),
            gl::LIST_MODE => Some(
                self.open
                    .as_ref()
                    .map_or(0u32.into(), |open| open.mode.into()),
            ),
            _ => None,
        }
    }
}

/// Such a command only asks whether an image would fit, so it runs at once and is not recorded.
fn names_proxy(command: &Command) -> bool {
    match command {
        Command::TexImage { image } => image.name.target.is_proxy,
        Command::ColorTable { update } => update.target.is_proxy(),
        _ => false,
    }
}

impl Context {
    /// Adds a command to the open list, and runs it if the list's mode says so.
    #[inline(never)]
    pub(crate) fn compile(
        &mut self,
        command: GlResult<Command>,
        inside_begin_end: bool,
    ) -> GlResult {
        if let Some(question) = command.as_ref().ok().filter(|command| names_proxy(command)) {
            return question.execute(self);
        }
        let step = command.map_or_else(
            |error| Step::Fail {
                error,
                inside_begin_end,
            },
            Step::Command,
        );
        let executes = self
            .lists
            .open
            .as_ref()
            .is_some_and(|open| open.mode == ListMode::Execute);
        let result = if executes {
            self.run_step(&step)
        } else {
            Ok(())
        };
        if let Some(open) = &mut self.lists.open {
            require(
                open.steps.len() < MAX_STEPS,
                GlError::out_of_memory("a list has at most 2^24 commands"),
            )?;
            open.steps.try_reserve(1)?;
            open.steps.push(step);
        }
        result
    }

    #[inline]
    fn run_step(&mut self, step: &Step) -> GlResult {
        match step {
            Step::Command(command) => command.execute(self),
            Step::Fail {
                error,
                inside_begin_end: true,
            } => Err(*error),
            Step::Fail {
                error,
                inside_begin_end: false,
            } => self.outside_begin_end().and(Err(*error)),
            Step::Mesh(mesh) => self.draw_mesh(mesh),
        }
    }

    pub(crate) fn new_list(&mut self, name: u32, mode: ListMode) -> GlResult {
        require(name != 0, GlError::value("0 names no list"))?;
        require(
            self.lists.open.is_none(),
            GlError::operation("a list is open"),
        )?;
        self.lists.open = Some(OpenList {
            name,
            mode,
            steps: Vec::new(),
        });
        Ok(())
    }

    pub(crate) fn end_list(&mut self) -> GlResult {
        let open = self
            .lists
            .open
            .take()
            .ok_or(GlError::operation("no list is open"))?;
        let list = DisplayList::new(open.steps, self.shared.is_saveable, &self.device.settings);
        self.shared.lists.lock().insert(open.name, Arc::new(list));
        Ok(())
    }

    pub(crate) fn gen_lists(&mut self, count: usize) -> GlResult<u32> {
        if count == 0 {
            return Ok(0);
        }
        let mut lists = self.shared.lists.lock();
        let first = lists.generate_range(count)?;
        (first..)
            .take(count)
            .for_each(|name| lists.insert(name, Arc::default()));
        Ok(first)
    }

    pub(crate) fn delete_lists(&mut self, first: u32, count: usize) -> GlResult {
        self.lists.mesh_arrays = None;
        let mut lists = self.shared.lists.lock();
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

    pub(crate) fn list_base(&mut self, base: u32) -> GlResult {
        self.lists.base = base;
        Ok(())
    }

    /// An error in one of the list's commands does not stop the rest.
    pub(crate) fn call_list(&mut self, name: u32) -> GlResult {
        let Some(list) = self.shared.lists.lock().get(name).cloned() else {
            return Ok(());
        };
        let lists = &mut self.lists;
        if lists.depth == 0 {
            (lists.refused_calls, lists.work) = (0, 0);
        } else {
            lists.work = lists.work.saturating_add(WORK_OF_A_CALL + list.steps.len());
        }
        lists.refused_calls += usize::from(lists.depth == MAX_LIST_NESTING);
        require(
            lists.refused_calls < MAX_REFUSED_CALLS && lists.work <= MAX_NESTED_WORK,
            ENDLESS,
        )?;
        if lists.depth < MAX_LIST_NESTING {
            lists.depth += 1;
            let mut steps = list.steps.iter();
            while let Some(step) = steps.next() {
                if let Err(error) = self.run_step(step) {
                    if error == ENDLESS {
                        self.lists.depth -= 1;
                        return Err(error);
                    }
                    self.raise("glCallList", error);
                    // It may be an array draw, whose vertices must not join the open primitive.
                    if matches!(step, Step::Command(Command::Begin { .. }))
                        && self.outside_begin_end().is_err()
                    {
                        steps.find(|step| matches!(step, Step::Command(Command::End {})));
                    }
                }
            }
            self.lists.depth -= 1;
        }
        Ok(())
    }

    pub(crate) fn call_lists(&mut self, offsets: Arc<[u32]>) -> GlResult {
        let base = self.lists.base;
        offsets
            .iter()
            .try_for_each(|&offset| self.call_list(base.wrapping_add(offset)))
    }

    /// The array of `glCallLists`. Negative offsets wrap.
    pub(crate) fn read_list_offsets(
        &self,
        count: i32,
        kind: u32,
        input: Input<'_, u8>,
    ) -> GlResult<Arc<[u32]>> {
        use bytemuck::pod_read_unaligned as read;
        let big_endian: fn(&[u8]) -> u32 =
            |bytes| bytes.iter().fold(0, |n, &byte| n << 8 | u32::from(byte));
        let (width, convert): (usize, fn(&[u8]) -> u32) = match kind {
            gl::UNSIGNED_BYTE => (1, big_endian),
            gl::GL_2_BYTES => (2, big_endian),
            gl::GL_3_BYTES => (3, big_endian),
            gl::GL_4_BYTES => (4, big_endian),
            gl::BYTE => (1, |bytes| read::<i8>(bytes) as u32),
            gl::SHORT => (2, |bytes| read::<i16>(bytes) as u32),
            gl::UNSIGNED_SHORT => (2, |bytes| read::<u16>(bytes).into()),
            gl::INT | gl::UNSIGNED_INT => (4, read),
            gl::FLOAT => (4, |bytes| read::<f32>(bytes).floor() as i64 as u32),
            _ => return Err(GlError::enumerant("no such type of list name")),
        };
        let mut bytes = input.read(&self.memory, array_length(count)? * width)?;
        if self.memory.swaps() && !(gl::GL_2_BYTES..=gl::GL_4_BYTES).contains(&kind) {
            swap_each(bytes.to_mut(), width);
        }
        Ok(bytes.chunks_exact(width).map(convert).collect())
    }
}
