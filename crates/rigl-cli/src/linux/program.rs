//! Finds the program, and refuses one that would not get rigl as its GL.

use std::{
    env,
    ffi::OsStr,
    fs::{File, Metadata},
    io::Read,
    os::unix::{ffi::OsStrExt, fs::MetadataExt},
    path::{Path, PathBuf},
};

use super::driver;
use crate::error::Error;

/// What `execvp` searches when `PATH` is unset.
const DEFAULT_PATH: &str = "/bin:/usr/bin";

/// How the libraries begin through which programs open windows.
const WINDOW_LIBRARIES: [&str; 14] = [
    "libX11.",
    "libxcb.",
    "libwayland-client.",
    "libSDL",
    "libglut.",
    "libglfw.",
    "libgtk-",
    "libQt",
    "libwx_",
    "libfltk",
    "libsfml-window.",
    "liballeg",
    "libwaffle-",
    "libtk",
];

/// A program names its libraries within this many bytes of its start.
const HEAD_BYTES: u64 = 16 << 20;

/// Whether the program names a library for windows. What a script starts cannot be told.
pub fn opens_windows(name: &OsStr) -> bool {
    let mut head = Vec::new();
    if let Some((path, _)) = find(name).filter(|(path, _)| word_size(path).is_some()) {
        _ = File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head));
    }
    let mut strings = head.split(|&byte| byte == 0);
    strings.any(|string| {
        WINDOW_LIBRARIES
            .iter()
            .any(|it| string.starts_with(it.as_bytes()))
    })
}

pub fn check(name: &OsStr) -> Result<(), Error> {
    let (path, metadata) = find(name).ok_or_else(|| Error::NoProgram(name.into()))?;
    // SAFETY: these calls have no preconditions.
    let identity = unsafe { (libc::getuid(), libc::getgid()) };
    if changes_identity(&metadata, identity) {
        return Err(Error::Privileged(path));
    }
    match word_size(&path) {
        Some(32) if !driver::serves_32_bits() => Err(Error::Is32Bit(path)),
        Some(64) if usize::BITS < 64 => Err(Error::Is64Bit(path)),
        _ => Ok(()),
    }
}

fn find(name: &OsStr) -> Option<(PathBuf, Metadata)> {
    let with_metadata = |path: PathBuf| path.metadata().ok().map(|metadata| (path, metadata));
    if name.as_bytes().contains(&b'/') {
        return with_metadata(name.into());
    }
    let folders = env::var_os("PATH").unwrap_or_else(|| DEFAULT_PATH.into());
    let mut files =
        env::split_paths(&folders).filter_map(|folder| with_metadata(folder.join(name)));
    files.find(|(_, metadata)| metadata.is_file() && metadata.mode() & 0o111 != 0)
}

/// The dynamic linker ignores the library path of such a program.
fn changes_identity(file: &Metadata, (user, group): (u32, u32)) -> bool {
    file.is_file()
        && (file.mode() & libc::S_ISUID != 0 && file.uid() != user
            || file.mode() & libc::S_ISGID != 0 && file.gid() != group)
}

/// `None` for what is not an ELF file, such as a script.
fn word_size(path: &Path) -> Option<u32> {
    let mut header = [0; 5];
    path.is_file()
        .then(|| File::open(path))?
        .ok()?
        .read_exact(&mut header)
        .ok()?;
    match &header {
        b"\x7fELF\x01" => Some(32),
        b"\x7fELF\x02" => Some(64),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use std::{fs::Permissions, os::unix::fs::PermissionsExt};

    use super::*;

    #[test]
    fn a_program_is_privileged_only_if_it_would_run_as_someone_else() {
        let file = tempfile::tempfile().unwrap();
        for (mode, expected) in [
            (0o755, [false, false, false]),
            (0o2755, [false, false, true]),
            (0o4755, [false, true, false]),
        ] {
            file.set_permissions(Permissions::from_mode(mode)).unwrap();
            let metadata = file.metadata().unwrap();
            let (user, group) = (metadata.uid(), metadata.gid());
            let callers = [(user, group), (user + 1, group), (user, group + 1)];
            assert_eq!(callers.map(|it| changes_identity(&metadata, it)), expected);
        }
    }
}
