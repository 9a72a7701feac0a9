//! Stores exactly what happens to each colour buffer, for the pixel history.

use std::collections::HashMap;

use super::{
    bounds::{Bound, Room},
    files::DrawFiles,
};
use crate::{Error, Picture, frame::Patches, packed::pack, patch::Patch};

pub struct PatchWriter {
    room: Room,
    /// What the patches so far make of each buffer, by its number.
    contents: HashMap<usize, Picture>,
}

impl PatchWriter {
    pub fn new(room: Room) -> Self {
        Self {
            room,
            contents: HashMap::new(),
        }
    }

    /// `own` is the patch from the first picture to the second.
    pub fn add(
        &mut self,
        files: &mut DrawFiles<'_>,
        buffer: usize,
        [before, after]: [Picture; 2],
        own: &Patch,
    ) -> Result<Option<Patches>, Error> {
        if files.reached.has(Bound::Patches) {
            return Ok(None);
        }
        let (known, new_bytes) = match self.contents.remove(&buffer) {
            Some(known) => (known, 0),
            None => (Picture::blank(before.size), before.bytes()),
        };
        let words = [&Patch::between(&known, &before), own]
            .map(|patch| (!patch.is_empty()).then(|| patch.to_words()));
        let packed = words.each_ref().map(|words| words.as_deref().map(pack));
        let unpacked: usize = words.iter().flatten().map(|it| size_of_val(&**it)).sum();
        let on_disk = packed.iter().flatten().map(Vec::len).sum();
        if !self.room.take(on_disk, unpacked + new_bytes) {
            files.reach(Bound::Patches);
            self.contents.clear();
            return Ok(None);
        }

        self.contents.insert(buffer, after);
        let add = |ending, bytes: Option<Vec<u8>>| bytes.map(|it| files.add(ending, &it));
        let [earlier, own] = packed;
        Ok(Some(Patches {
            earlier: add("-earlier.patch", earlier).transpose()?,
            own: add(".patch", own).transpose()?,
        }))
    }
}
