//! A namespace of objects.

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::{
    decode::size,
    error::{GlError, GlResult, require},
    memory::{AddressSpace, Output},
};

/// Maps names to objects. `glGen*` reserves a name; binding it makes the object.
#[derive(Debug)]
pub struct Names<T> {
    entries: FxHashMap<u32, Option<T>>,
    /// No name below this is free.
    lowest_free: u32,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self {
            entries: FxHashMap::default(),
            lowest_free: 1,
        }
    }
}

impl<T> FromIterator<(u32, Option<T>)> for Names<T> {
    fn from_iter<I: IntoIterator<Item = (u32, Option<T>)>>(entries: I) -> Self {
        Self {
            entries: entries.into_iter().collect(),
            ..Self::default()
        }
    }
}

/// More names than any program needs at once; asking for more must not exhaust memory.
const MAX_NAMES: usize = 1 << 22;

const TOO_MANY: GlError = GlError::out_of_memory("a namespace has at most 2^22 names");

impl<T> Names<T> {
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
        let free = (self.lowest_free..).filter(|name| !self.entries.contains_key(name));
        let names: Vec<_> = free.take(count).collect();
        output.write_at(memory, 0, &names)?;
        self.lowest_free = names.last().map_or(self.lowest_free, |last| last + 1);
        self.entries
            .extend(names.into_iter().map(|name| (name, None)));
        Ok(())
    }

    /// Reserves consecutive names, and returns the first.
    pub fn generate_range(&mut self, count: usize) -> GlResult<u32> {
        self.make_room(count)?;
        while self.entries.contains_key(&self.lowest_free) {
            self.lowest_free += 1;
        }
        let mut first = self.lowest_free;
        loop {
            let range = first..first.checked_add(count as u32).ok_or(TOO_MANY)?;
            match range.clone().rfind(|name| self.entries.contains_key(name)) {
                Some(taken) => first = taken + 1,
                None => {
                    self.entries.extend(range.map(|name| (name, None)));
                    return Ok(first);
                }
            }
        }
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
        self.entries
            .entry(name)
            .or_default()
            .get_or_insert_with(make)
    }

    pub fn insert(&mut self, name: u32, object: T) {
        self.entries.insert(name, Some(object));
    }

    /// Frees the name, and returns its object if it had one.
    pub fn remove(&mut self, name: u32) -> Option<T> {
        let object = self.entries.remove(&name)?;
        self.lowest_free = self.lowest_free.min(name.max(1));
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
