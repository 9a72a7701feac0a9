//! The names that are not in use, kept so that no search grows with the number that are.

use std::collections::{BTreeMap, BTreeSet};

/// Runs of consecutive free names. No two of them touch, and 0 is never free.
#[derive(Debug)]
pub struct FreeNames {
    /// The length of each run, by its first name.
    by_first: BTreeMap<u32, u32>,
    /// The same runs, as their lengths and first names.
    by_length: BTreeSet<(u32, u32)>,
}

impl Default for FreeNames {
    fn default() -> Self {
        Self {
            by_first: [(1, u32::MAX)].into(),
            by_length: [(u32::MAX, 1)].into(),
        }
    }
}

impl FreeNames {
    pub fn ascending(&self) -> impl Iterator<Item = u32> {
        let runs = self.by_first.iter();
        runs.flat_map(|(&first, &length)| first..=first + (length - 1))
    }

    /// The first name of the shortest run that has `count` names.
    pub fn shortest_run(&self, count: u32) -> Option<u32> {
        let (_, first) = self.by_length.range((count, 0)..).next()?;
        Some(*first)
    }

    /// The names are free, and there is at least one.
    pub fn take(&mut self, first: u32, count: u32) {
        let Some((&start, &length)) = self.by_first.range(..=first).next_back() else {
            return;
        };
        let before = first - start;
        self.remove_run(start);
        self.add_run(start, before);
        self.add_run(first.wrapping_add(count), length - before - count);
    }

    /// The name is in use.
    pub fn give_back(&mut self, name: u32) {
        if name == 0 {
            return;
        }
        let previous = self.by_first.range(..name).next_back();
        let first = match previous {
            Some((&start, &length)) if start + length == name => start,
            _ => name,
        };
        let length = self.remove_run(first) + 1 + self.remove_run(name.wrapping_add(1));
        self.add_run(first, length);
    }

    fn add_run(&mut self, first: u32, length: u32) {
        if length > 0 {
            self.by_first.insert(first, length);
            self.by_length.insert((length, first));
        }
    }

    /// Returns its length, or 0 if no run starts there.
    fn remove_run(&mut self, first: u32) -> u32 {
        let length = self.by_first.remove(&first);
        length.map_or(0, |length| {
            self.by_length.remove(&(length, first));
            length
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_split_and_join() {
        let mut free = FreeNames::default();
        free.take(1, 10);
        free.take(u32::MAX, 1);
        [2, 7, 5, 6].into_iter().for_each(|it| free.give_back(it));
        assert!(free.ascending().take(6).eq([2, 5, 6, 7, 11, 12]));
        let runs = [1, 2, 3, 4].map(|count| free.shortest_run(count));
        assert_eq!(runs, [2, 5, 5, 11].map(Some));

        for name in [u32::MAX, 10, 1, 3, 9, 4, 8] {
            free.give_back(name);
        }
        assert_eq!(free.shortest_run(u32::MAX), Some(1));
    }
}
