//! The files of a dump's folder. Each appears whole or not at all, and none replaces a stranger's.

use std::{
    fs::{self, File, OpenOptions},
    io::{self, Read, Write},
    path::{Component, Path, PathBuf},
};

use tempfile::NamedTempFile;

use crate::Error;

#[derive(Clone, Debug)]
pub(crate) struct Folder(PathBuf);

/// A file that rigl writes again and again, and knows by its start.
pub(crate) struct Slot {
    /// The second serves in a folder where a stranger has the first.
    pub names: [&'static str; 2],
    /// White space apart, the file starts with this.
    pub signature: &'static str,
    /// Knows the file after a tool has put its parts in another order.
    pub recognise: fn(File) -> bool,
}

/// Keeps other processes, and other devices of this one, from changing the manifest.
pub(crate) struct Lock(Option<File>);

impl Drop for Lock {
    fn drop(&mut self) {
        // Closing would not do: a child that was forked meanwhile holds the file open too.
        _ = self.0.as_ref().map(File::unlock);
    }
}

impl Slot {
    fn owns(&self, path: &Path) -> io::Result<bool> {
        if !path.symlink_metadata()?.is_file() {
            return Ok(false);
        }
        let mut start = Vec::new();
        File::open(path)?.take(256).read_to_end(&mut start)?;
        start.retain(|byte| !byte.is_ascii_whitespace());
        let is_signed = start.starts_with(self.signature.replace(' ', "").as_bytes());
        Ok(is_signed || (self.recognise)(File::open(path)?))
    }
}

impl Folder {
    pub fn new(path: &Path) -> Self {
        // Programs change their working directory.
        Self(std::path::absolute(path).unwrap_or_else(|_| path.to_owned()))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Some network file systems have no such locks. A single process needs none.
    pub fn lock(&self) -> Lock {
        Lock(
            File::open(&self.0)
                .ok()
                .filter(|folder| folder.lock().is_ok()),
        )
    }

    /// A manifest may come from anyone, so its names cannot lead out of the folder.
    pub fn read(&self, name: &str) -> Result<Vec<u8>, Error> {
        let path = self.0.join(name);
        let is_plain = Path::new(name)
            .components()
            .all(|it| matches!(it, Component::Normal(_)));
        let real = |path: &Path| path.canonicalize().map_err(Error::file(path));
        if !is_plain || !real(&path)?.starts_with(real(&self.0)?) || !path.is_file() {
            return Err(Error::Damaged(
                self.0.clone(),
                format!("`{name}` is no file within it"),
            ));
        }
        fs::read(&path).map_err(Error::file(path))
    }

    fn temporary(&self, bytes: &[u8]) -> io::Result<NamedTempFile> {
        let mut file = crate::os::ordinary_files()
            .prefix(".rigl-")
            .tempfile_in(&self.0)?;
        file.as_file_mut().write_all(bytes)?;
        Ok(file)
    }

    /// Writes a file, unless it is there with these very bytes.
    pub fn add(&self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        let path = self.0.join(name);
        if path.symlink_metadata().is_err() {
            let file = self.temporary(bytes).map_err(Error::file(&path))?;
            match file
                .persist_noclobber(&path)
                .map_err(|failure| failure.error)
            {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                outcome => return outcome.map(drop).map_err(Error::file(path)),
            }
        }
        let is_same = path.is_file() && fs::read(&path).is_ok_and(|found| found == bytes);
        if is_same {
            Ok(())
        } else {
            Err(Error::Foreign(path))
        }
    }

    /// Where rigl's file is, if there is one.
    pub fn find(&self, slot: &Slot) -> Option<PathBuf> {
        let mut paths = slot.names.iter().map(|name| self.0.join(name));
        paths.find(|path| slot.owns(path).unwrap_or(false))
    }

    /// Writes or replaces rigl's file, and returns its path.
    pub fn put(&self, slot: &Slot, bytes: &[u8]) -> Result<PathBuf, Error> {
        if let Some(path) = self.find(slot) {
            let written = self
                .temporary(bytes)
                .and_then(|file| Ok(file.persist(&path)?));
            return written.map(|_| path.clone()).map_err(Error::file(&path));
        }
        let add = |name| self.add(name, bytes).map(|()| self.0.join(name));
        match add(slot.names[0]) {
            Err(Error::Foreign(_)) => add(slot.names[1]),
            outcome => outcome,
        }
    }

    /// Adds a line to rigl's file. It starts afresh after one that a crash has cut short.
    pub fn append(&self, slot: &Slot, line: &[u8]) -> Result<(), Error> {
        let Some(path) = self.find(slot) else {
            return self.put(slot, line).map(drop);
        };
        let file = OpenOptions::new().append(true).open(&path);
        file.and_then(|mut file| file.write_all(&[b"\n", line].concat()))
            .map_err(Error::file(path))
    }
}
