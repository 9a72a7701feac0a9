//! When a general shader stands in for a state's own.
//!
//! Building a pipeline makes a frame late. A general shader costs one build for a whole family of
//! states, but runs slower. So a family gets one only after it has shown that it keeps growing,
//! and a state that stays in use then gets its own after all, while no other does.

use std::{
    hash::Hash,
    time::{Duration, Instant},
};

use rustc_hash::FxHashMap;

/// How many states of a family get their own shaders at once.
const PROMPT_STATES: usize = 6;

/// How long each later one waits.
const WAITING_TIME: Duration = Duration::from_secs(1);

/// The least time between two builds for states that have waited.
pub const BUILD_INTERVAL: Duration = Duration::from_millis(250);

const MAX_WAITING: usize = 4096;

/// Which shader is to serve a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// Its family has no general shader, and needs none so far.
    OwnAtOnce,
    General,
    /// The state has lasted. The general shader goes on serving it while its own is compiled.
    OwnWhenReady,
}

pub struct Families<Key> {
    sizes: FxHashMap<Key, usize>,
    waiting_since: FxHashMap<Key, Instant>,
    last_build: Option<Instant>,
    last_deferral: Option<Instant>,
}

impl<Key> Default for Families<Key> {
    fn default() -> Self {
        Self {
            sizes: FxHashMap::default(),
            waiting_since: FxHashMap::default(),
            last_build: None,
            last_deferral: None,
        }
    }
}

impl<Key: Clone + Eq + Hash> Families<Key> {
    /// Whether the program is making states faster than they get their own shaders.
    pub fn is_deferring(&self, now: Instant) -> bool {
        self.last_deferral.is_some_and(|it| now < it + WAITING_TIME)
    }

    /// For a key that has no shader yet, and that `general` could serve. With `must_wait` it is
    /// treated as one of a large family.
    pub fn choose(&mut self, key: &Key, general: &Key, must_wait: bool, now: Instant) -> Choice {
        let size = self.sizes.entry(general.clone()).or_default();
        if *size < PROMPT_STATES && !must_wait {
            *size += 1;
            return Choice::OwnAtOnce;
        }
        if self.waiting_since.len() >= MAX_WAITING {
            self.waiting_since.clear();
        }
        let since = *self.waiting_since.entry(key.clone()).or_insert(now);
        let is_due = now >= since + WAITING_TIME
            && self.last_build.is_none_or(|it| now >= it + BUILD_INTERVAL);
        if !is_due {
            self.last_deferral = Some(now);
            return Choice::General;
        }
        self.waiting_since.remove(key);
        self.last_build = Some(now);
        Choice::OwnWhenReady
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_growing_family_is_deferred_and_its_lasting_states_are_built_one_at_a_time() {
        let mut families = Families::default();
        let start = Instant::now();
        let mut defers = |key, general, after| {
            families.choose(&key, &general, false, start + after) == Choice::General
        };
        assert!((0..PROMPT_STATES).all(|key| !defers(key, 100, Duration::ZERO)));
        assert!(defers(20, 100, Duration::ZERO) && defers(21, 100, Duration::ZERO));
        assert!(
            !defers(30, 200, Duration::ZERO),
            "another family is not affected"
        );
        assert!(defers(20, 100, WAITING_TIME / 2));
        assert!(!defers(20, 100, WAITING_TIME) && defers(21, 100, WAITING_TIME));
        assert!(!defers(21, 100, WAITING_TIME + BUILD_INTERVAL));

        assert!(families.is_deferring(start + WAITING_TIME + BUILD_INTERVAL));
        assert!(!families.is_deferring(start + 2 * WAITING_TIME));
        assert_eq!(families.choose(&40, &300, true, start), Choice::General);
    }
}
