//! When a general shader stands in for a state's own.
//!
//! Building a pipeline makes a frame late. A general shader costs one build for a whole family of
//! states, but runs slower. So a family gets one only after it has shown that it keeps growing,
//! and a state that stays in use then gets its own after all, while no other does.

use std::{
    hash::Hash,
    sync::Arc,
    time::{Duration, Instant},
};

use rustc_hash::FxHashMap;

use super::{changes::Changes, shaders::CompiledShader};
use crate::{Context, vertex::arrays::Arrays};

/// How many states of a family get their own shaders at once.
const PROMPT_STATES: usize = 6;
/// How long each later one waits.
const PATIENCE: Duration = Duration::from_secs(1);
/// The least time between two builds for states that have waited.
const PAUSE: Duration = Duration::from_millis(250);
const MAX_WAITING: usize = 4096;

pub(super) struct Families<Key> {
    sizes: FxHashMap<Key, usize>,
    waiting_since: FxHashMap<Key, Instant>,
    last_build: Option<Instant>,
}

impl<Key> Default for Families<Key> {
    fn default() -> Self {
        Self {
            sizes: FxHashMap::default(),
            waiting_since: FxHashMap::default(),
            last_build: None,
        }
    }
}

impl<Key: Clone + Eq + Hash> Families<Key> {
    /// Whether `general` is to serve `key`, which has no shader yet.
    pub fn defers(&mut self, key: &Key, general: &Key, now: Instant) -> bool {
        let size = self.sizes.entry(general.clone()).or_default();
        if *size < PROMPT_STATES {
            *size += 1;
            return false;
        }
        if self.waiting_since.len() >= MAX_WAITING {
            self.waiting_since.clear();
        }
        let since = *self.waiting_since.entry(key.clone()).or_insert(now);
        let is_due = now >= since + PATIENCE && self.last_build.is_none_or(|it| now >= it + PAUSE);
        if is_due {
            self.waiting_since.remove(key);
            self.last_build = Some(now);
        }
        !is_due
    }
}

/// A stage's key, if a general shader serves it.
pub(super) fn general<Key>(stage: &Option<(Key, Arc<CompiledShader>)>) -> Option<&Key> {
    stage
        .as_ref()
        .filter(|(_, shader)| shader.is_general)
        .map(|(key, _)| key)
}

impl Context {
    /// Comes after the stages have been brought up to date.
    #[inline]
    pub(super) fn follow_general_shaders(&mut self) {
        let (stale, setup) = (&mut self.renderer.stale, &mut self.renderer.setup);
        if !stale.intersects(Changes::SHADERS | Changes::REVIEW) {
            return;
        }
        let is_general = general(&setup.vertex).is_some() || general(&setup.fragment).is_some();
        setup.idle_attributes = match (&setup.vertex, &setup.fragment) {
            (Some(vertex), Some(fragment)) if is_general => vertex.0.idle_attributes(&fragment.0),
            _ => Default::default(),
        };
        setup.review = is_general.then(|| Instant::now() + PAUSE);
        if is_general {
            *stale |= Changes::MODES;
        }
    }

    #[cold]
    pub(super) fn without_idle(&self, arrays: &Arrays) -> Box<Arrays> {
        let mut arrays = Box::new(arrays.clone());
        self.renderer
            .setup
            .idle_attributes
            .iter()
            .for_each(|it| arrays.enabled.set(it, false));
        arrays
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_growing_family_is_deferred_and_its_lasting_states_are_built_one_at_a_time() {
        let (mut families, start) = (Families::default(), Instant::now());
        let mut defers = |key, general, after| families.defers(&key, &general, start + after);
        assert!((0..PROMPT_STATES).all(|key| !defers(key, 100, Duration::ZERO)));
        assert!(defers(20, 100, Duration::ZERO) && defers(21, 100, Duration::ZERO));
        assert!(
            !defers(30, 200, Duration::ZERO),
            "another family is not affected"
        );
        assert!(defers(20, 100, PATIENCE / 2));
        assert!(!defers(20, 100, PATIENCE) && defers(21, 100, PATIENCE));
        assert!(!defers(21, 100, PATIENCE + PAUSE));
    }
}
