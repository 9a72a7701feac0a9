//! Keeps the manifest on disk.
//!
//! Writing it again for each shader would take quadratic time. So news is appended to a journal
//! at once, as small manifests, and folded in now and then. A crash loses nothing that is in
//! either.

use std::{
    fs::{self, File},
    io::BufReader,
    path::Path,
};

use serde::Deserialize;

use crate::{
    Error,
    folder::{Folder, Slot},
    manifest::{FORMAT, Manifest, VERSION},
    upgrade,
};

const SIGNATURE: &str = r#"{"format":"rigl-dump""#;
const MANIFEST: Slot = Slot {
    names: ["manifest.json", "rigl-manifest.json"],
    signature: SIGNATURE,
    recognise,
};
const JOURNAL: Slot = Slot {
    names: ["journal.jsonl", "rigl-journal.jsonl"],
    signature: SIGNATURE,
    recognise,
};

/// What every version has.
#[derive(Deserialize)]
struct Header {
    format: String,
    version: u32,
}

fn recognise(file: File) -> bool {
    serde_json::from_reader(BufReader::new(file))
        .is_ok_and(|header: Header| header.format == FORMAT)
}

fn parse(path: &Path, bytes: &[u8]) -> Result<Manifest, Error> {
    let parsed = serde_json::from_slice::<Manifest>(bytes);
    let header = || serde_json::from_slice(bytes).map(|header: Header| header.version);
    match parsed
        .as_ref()
        .map(|manifest| manifest.version)
        .or_else(|_| header())
    {
        Ok(version) if version > VERSION => Err(Error::TooNew(path.into(), version)),
        _ => {
            let mut manifest = parsed.map_err(|it| Error::Damaged(path.into(), it.to_string()))?;
            upgrade::list_captures(&mut manifest);
            Ok(manifest)
        }
    }
}

/// The manifest with the journal folded in, or `None` if there is neither.
pub(crate) fn load(folder: &Folder) -> Result<Option<Manifest>, Error> {
    let read = |path: &Path| fs::read(path).map_err(Error::file(path));
    let stored = folder
        .find(&MANIFEST)
        .map(|path| parse(&path, &read(&path)?))
        .transpose()?;
    let Some(journal) = folder.find(&JOURNAL) else {
        return Ok(stored);
    };
    // The journal's records tell their version.
    let oldest = || Manifest {
        version: 1,
        ..Manifest::default()
    };
    let (mut manifest, lines) = (stored.unwrap_or_else(oldest), read(&journal)?);
    let pieces = lines
        .split(|&byte| byte == b'\n')
        .map(|line| parse(&journal, line));
    let whole = pieces.filter(|piece| !matches!(piece, Err(Error::Damaged(..))));
    manifest.merge(whole.collect::<Result<Vec<_>, _>>()?);
    Ok(Some(manifest))
}

pub(crate) fn append(folder: &Folder, news: &Manifest) -> Result<(), Error> {
    let _lock = folder.lock();
    folder.append(
        &JOURNAL,
        &serde_json::to_vec(news).expect("a manifest's keys are strings"),
    )
}

/// Brings the manifest up to date with the journal and with `news`, which is made under the lock.
pub(crate) fn fold(folder: &Folder, news: impl FnOnce() -> Manifest) -> Result<(), Error> {
    let _lock = folder.lock();
    let mut manifest = load(folder)?.unwrap_or_default();
    manifest.merge([news()]);
    let text = serde_json::to_vec_pretty(&manifest).expect("a manifest's keys are strings");
    folder.put(&MANIFEST, &text)?;
    let remove = |path| fs::remove_file(&path).map_err(Error::file(path));
    folder.find(&JOURNAL).map_or(Ok(()), remove)
}

pub(crate) fn has_journal(folder: &Folder) -> bool {
    folder.find(&JOURNAL).is_some()
}
