//! Reads a dump.

use std::path::{Path, PathBuf};

use crate::{
    Error, Mesh, Picture,
    folder::Folder,
    frame::{Draw, MeshFile},
    manifest::{Capture, Manifest, Shader},
    packed::unpack,
    patch::Patch,
    report, store, upgrade,
};

pub struct Dump {
    folder: Folder,
    pub manifest: Manifest,
}

impl Dump {
    /// Changes nothing in the folder. A program may still be writing to it.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let folder = Folder::new(path);
        path.read_dir().map_err(Error::file(path))?;
        let _lock = folder.lock();
        let manifest = store::load(&folder)?.ok_or_else(|| Error::NoDump(path.into()))?;
        Ok(Self { folder, manifest })
    }

    /// By its number in the list, from 1, or by any part of its name that no other has.
    pub fn shader(&self, wanted: &str) -> Result<&Shader, Error> {
        let shaders = &self.manifest.shaders;
        let number = wanted
            .parse::<usize>()
            .ok()
            .filter(|_| !wanted.starts_with('0'));
        if let Some(shader) = number.and_then(|number| shaders.get(number - 1)) {
            return Ok(shader);
        }
        // A shell completes the names of its files. A short number is no part of a name.
        let part = wanted
            .rsplit('/')
            .next()
            .and_then(|it| it.split('.').next())
            .unwrap_or(wanted);
        let is_name = part.len() > 4 || !part.bytes().all(|byte| byte.is_ascii_digit());
        match Vec::from_iter(
            shaders
                .iter()
                .filter(|it| is_name && it.name.contains(part)),
        )[..]
        {
            [only] => Ok(only),
            [] => Err(Error::NoShader(wanted.into())),
            ref many => Err(Error::AmbiguousShader(wanted.into(), many.len())),
        }
    }

    pub fn bytes(&self, file: &str) -> Result<Vec<u8>, Error> {
        self.folder.read(file)
    }

    pub fn text(&self, file: &str) -> Result<String, Error> {
        Ok(String::from_utf8_lossy(&self.bytes(file)?).into_owned())
    }

    /// A last line that a crash has cut short is left out.
    pub fn draws(&self, capture: &Capture) -> Result<Vec<Draw>, Error> {
        let Some(file) = &capture.draws else {
            return Ok(Vec::new());
        };
        let text = self.text(file)?;
        let whole_lines = text
            .split_inclusive('\n')
            .filter(|line| line.ends_with('\n'));
        let damaged = |error: serde_json::Error| {
            Error::Damaged(self.folder.path().join(file), error.to_string())
        };
        let mut draws = whole_lines
            .map(|line| serde_json::from_str(line).map_err(damaged))
            .collect::<Result<Vec<_>, _>>()?;
        upgrade::name_buffers(self, &mut draws);
        Ok(draws)
    }

    fn decoded<T>(&self, file: &str, decode: impl Fn(&[u8]) -> Option<T>) -> Result<T, Error> {
        let damaged =
            || Error::Damaged(self.folder.path().join(file), "it cannot be decoded".into());
        decode(&self.bytes(file)?).ok_or_else(damaged)
    }

    pub(crate) fn picture(&self, file: &str) -> Result<Picture, Error> {
        self.decoded(file, Picture::from_png)
    }

    pub(crate) fn patch(&self, file: &str) -> Result<Patch, Error> {
        self.decoded(file, |bytes| Patch::from_words(&unpack(bytes)?))
    }

    pub fn mesh(&self, mesh: &MeshFile) -> Result<Mesh, Error> {
        self.decoded(&mesh.file, |bytes| Mesh::from_words(mesh, &unpack(bytes)?))
    }

    /// Writes the report, and folds in what a crash left in the journal. Returns the report's path.
    pub fn write_report(&self) -> Result<PathBuf, Error> {
        if store::has_journal(&self.folder) {
            store::fold(&self.folder, Manifest::default)?;
        }
        self.folder
            .put(&report::FILE, report::page(self).as_bytes())
    }

    pub(crate) fn name(&self) -> String {
        self.folder
            .path()
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }
}
