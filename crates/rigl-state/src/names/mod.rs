//! A namespace of objects.

mod free;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use self::free::FreeNames;
use crate::{
    decode::size,
    error::{GlError, GlResult, require},
    memory::{AddressSpace, Output},
};

/// Maps names to objects. `glGen*` reserves a name; binding it makes the object.
#[derive(Debug)]
pub struct Names<T> {
    entries: FxHashMap<u32, Option<T>>,
    free: FreeNames,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self {
            entries: FxHashMap::default(),
            free: FreeNames::default(),
        }
    }
}

impl<T> FromIterator<(u32, Option<T>)> for Names<T> {
    fn from_iter<I: IntoIterator<Item = (u32, Option<T>)>>(entries: I) -> Self {
        let mut names = Self::default();
        for (name, object) in entries {
            *names.reserve(name) = object;
        }
        names
    }
}

/// More names than any program needs at once; asking for more must not exhaust memory.
const MAX_NAMES: usize = 1 << 24;

const TOO_MANY: GlError = GlError::out_of_memory("a namespace has at most 2^24 names");

/// A table with no more room than this is not worth shrinking.
const SMALL_TABLE: usize = 1024;

impl<T> Names<T> {
    fn reserve(&mut self, name: u32) -> &mut Option<T> {
        self.entries.entry(name).or_insert_with(|| {
            self.free.take(name, 1);
            None
        })
    }

    fn make_room(&mut self, count: usize) -> GlResult {
        require(
            count <= MAX_NAMES.saturating_sub(self.entries.len()),
            TOO_MANY,
        )?;
        Ok(self.entries.try_reserve(count)?)
    }

    /// `glGen*`. It reserves the lowest free names, since old programs index arrays with them.
    pub fn generate(
        &mut self,
        count: i32,
        mut output: Output<'_, u32>,
        memory: &AddressSpace,
    ) -> GlResult {
        let count = size(count)?;
        self.make_room(count)?;
        let names: Vec<_> = self.free.ascending().take(count).collect();
        output.write_at(memory, 0, &names)?;
        for run in names.chunk_by(|name, next| next - name == 1) {
            self.free.take(run[0], run.len() as u32);
        }
        self.entries
            .extend(names.into_iter().map(|name| (name, None)));
        Ok(())
    }

    /// Reserves one or more consecutive names, and returns the first.
    pub fn generate_range(&mut self, count: usize) -> GlResult<u32> {
        self.make_room(count)?;
        let count = count as u32;
        let first = match count {
            1 => self.free.ascending().next(),
            _ => self.free.shortest_run(count),
        };
        let first = first.ok_or(TOO_MANY)?;
        self.free.take(first, count);
        self.entries
            .extend((0..count).map(|offset| (first + offset, None)));
        Ok(first)
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Whether the name has been generated or bound, and not deleted since.
    pub fn is_reserved(&self, name: u32) -> bool {
        self.entries.contains_key(&name)
    }

    pub fn get(&self, name: u32) -> Option<&T> {
        self.entries.get(&name)?.as_ref()
    }

    pub fn get_mut(&mut self, name: u32) -> Option<&mut T> {
        self.entries.get_mut(&name)?.as_mut()
    }

    pub fn get_or_insert_with(&mut self, name: u32, make: impl FnOnce() -> T) -> &mut T {
        self.reserve(name).get_or_insert_with(make)
    }

    pub fn insert(&mut self, name: u32, object: T) {
        *self.reserve(name) = Some(object);
    }

    /// Frees the name, and returns its object if it had one.
    pub fn remove(&mut self, name: u32) -> Option<T> {
        let object = self.entries.remove(&name)?;
        self.free.give_back(name);
        if self.entries.capacity() > SMALL_TABLE.max(8 * self.entries.len()) {
            self.entries.shrink_to(2 * self.entries.len());
        }
        object
    }

    /// Every object with its name, in no order.
    pub fn objects(&self) -> impl Iterator<Item = (u32, &T)> {
        self.entries
            .iter()
            .filter_map(|(&name, object)| Some((name, object.as_ref()?)))
    }

    /// Every reserved name, in no order.
    pub fn reserved(&self) -> impl ExactSizeIterator<Item = u32> {
        self.entries.keys().copied()
    }
}

/// An object's label (KHR_debug), which is empty if it has none.
pub type Label = Mutex<Vec<u8>>;
