//! Finds the driver, and makes a program's libglvnd choose it.
//!
//! libglvnd wants a library of a certain name for GLX and a manifest for EGL. They go into a
//! folder of the user's cache, which outlives the command because the program's children may.

use std::{
    env,
    ffi::{OsStr, OsString},
    fs::{self, DirBuilder},
    hash::BuildHasher,
    io::{self, Write},
    os::unix::{
        ffi::OsStrExt,
        fs::{DirBuilderExt, MetadataExt, symlink},
    },
    path::{Path, PathBuf},
    process::Command,
};

use libloading::Library;

use crate::error::Error;

const BUILT_NAME: &str = "librigl_driver.so";
const GLX_NAME: &str = "libGLX_rigl.so.0";
const EGL_NAME: &str = "libEGL_rigl.so.0";
const MANIFEST_NAME: &str = "rigl.json";

/// Where the driver may be, from the command's folder.
const PLACES: [&str; 2] = [".", "../lib/rigl"];

pub struct Driver {
    folder: PathBuf,
}

impl Driver {
    pub fn prepare() -> Result<Self, Error> {
        let library = find_library()?;
        // libglvnd would pass over a driver that cannot be loaded, and not say so.
        // SAFETY: neither library has an initialiser with preconditions.
        unsafe {
            Library::new("libGLdispatch.so.0").map_err(|_| Error::NoGlvnd)?;
            Library::new(&library).map_err(Error::BadDriver)?;
        }
        let name = format!("driver-{:016x}", rustc_hash::FxBuildHasher.hash_one(&library));
        let populate_in = |parent: PathBuf| {
            let folder = parent.join(&name);
            private_folder(&parent).and_then(|()| populate(&folder, &library))?;
            io::Result::Ok(Self { folder })
        };
        if let Some(Ok(driver)) = cache_folder().map(populate_in) {
            return Ok(driver);
        }
        let fallback = temporary_folder();
        populate_in(fallback.clone()).map_err(Error::file("write to", fallback))
    }

    pub fn select_for(&self, command: &mut Command) {
        for (variable, _) in env::vars_os() {
            if variable.as_bytes().starts_with(b"__GLX_FORCE_VENDOR_LIBRARY_") {
                command.env_remove(variable);
            }
        }
        command
            .env("__GLX_VENDOR_LIBRARY_NAME", "rigl")
            .env("__EGL_VENDOR_LIBRARY_FILENAMES", self.folder.join(MANIFEST_NAME))
            .env("LD_LIBRARY_PATH", extended("LD_LIBRARY_PATH", &self.folder, true))
            // Launch scripts often replace the library path, but a loaded library is found by its
            // name. And where the driver cannot be loaded, the dynamic linker now says so.
            .env("LD_PRELOAD", extended("LD_PRELOAD", self.folder.join(GLX_NAME), false))
            // AddressSanitizer otherwise refuses to start after any preloaded library.
            .env("ASAN_OPTIONS", extended("ASAN_OPTIONS", "verify_asan_link_order=0", true));
    }
}

/// The list in a variable, with one more item at its start or its end.
fn extended(variable: &str, item: impl AsRef<OsStr>, first: bool) -> OsString {
    let Some(list) = env::var_os(variable).filter(|list| !list.is_empty()) else {
        return item.as_ref().to_owned();
    };
    let parts = if first { [item.as_ref(), &list] } else { [&*list, item.as_ref()] };
    parts.join(OsStr::new(":"))
}

fn find_library() -> Result<PathBuf, Error> {
    let command = env::current_exe().map_err(Error::file("find", "the rigl command"))?;
    let folder = command.parent().unwrap_or(&command);
    let found =
        PLACES.iter().find_map(|place| folder.join(place).join(BUILT_NAME).canonicalize().ok());
    found.ok_or_else(|| Error::NoDriver(folder.to_owned()))
}

/// The dynamic linker cannot take a path that has one of its separators in it.
fn suits_linker(path: &Path) -> bool {
    path.is_absolute() && !path.as_os_str().as_bytes().iter().any(|byte| b" :;$".contains(byte))
}

fn cache_folder() -> Option<PathBuf> {
    let configured = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|it| it.is_absolute());
    let cache = configured.or_else(|| Some(env::home_dir()?.join(".cache")))?;
    Some(cache.join("rigl")).filter(|folder| suits_linker(folder))
}

fn temporary_folder() -> PathBuf {
    let parent =
        Some(env::temp_dir()).filter(|it| suits_linker(it)).unwrap_or_else(|| "/tmp".into());
    parent.join(format!("rigl-{}", user()))
}

fn user() -> u32 {
    // SAFETY: this call has no preconditions.
    unsafe { libc::geteuid() }
}

/// Programs load code from this folder, so nobody else may write to it.
fn private_folder(path: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(path)?;
    let metadata = path.symlink_metadata()?;
    match metadata.uid() == user() && metadata.mode() & 0o022 == 0 {
        true => Ok(()),
        false => Err(io::Error::other("the folder is not private")),
    }
}

/// Several commands may do this at once, so each file appears whole or not at all.
fn populate(folder: &Path, library: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    for link in [GLX_NAME, EGL_NAME].map(|name| folder.join(name)) {
        if fs::read_link(&link).ok().as_deref() != Some(library) {
            tempfile::Builder::new()
                .make_in(folder, |path| symlink(library, path))?
                .persist(link)?;
        }
    }
    let path = folder.join(EGL_NAME).to_string_lossy().replace('\\', r"\\").replace('"', r#"\""#);
    let manifest =
        format!(r#"{{"file_format_version": "1.0.0", "ICD": {{"library_path": "{path}"}}}}"#);
    if fs::read_to_string(folder.join(MANIFEST_NAME)).ok().as_ref() != Some(&manifest) {
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(manifest.as_bytes())?;
        file.persist(folder.join(MANIFEST_NAME))?;
    }
    Ok(())
}
