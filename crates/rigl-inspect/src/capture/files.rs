//! The files that go with one captured draw.

use super::bounds::{Bound, Reached};
use crate::{Error, folder::Folder};

pub struct DrawFiles<'a> {
    pub folder: &'a Folder,
    pub subfolder: &'a str,
    /// The draw's number, and its line in the capture. Threads may give two draws one number.
    pub draw: u64,
    pub line: usize,
    pub reached: &'a mut Reached,
}

impl DrawFiles<'_> {
    /// Writes a file whose name has this ending, and returns the name.
    pub fn add(&self, ending: &str, bytes: &[u8]) -> Result<String, Error> {
        let name = format!("{}/{:04}{ending}", self.subfolder, self.line);
        self.folder.add(&name, bytes).map(|()| name)
    }

    pub fn reach(&mut self, bound: Bound) {
        self.reached.note(bound, self.draw);
    }
}
