//! Finds the driver, and makes a program's libglvnd choose it.
//!
//! libglvnd wants a library of a certain name for GLX and a manifest for EGL. They go into a
//! folder of the user's cache, which outlives the command because the program's children may. The
//! folder holds no symbolic link: Steam's container has the user's cache, but not the system's
//! `/usr`.

use std::{
    env,
    ffi::{OsStr, OsString},
    fs::{self, DirBuilder, File},
    hash::{BuildHasher, Hash, Hasher},
    io::{self, Write},
    os::unix::{
        ffi::OsStrExt,
        fs::{DirBuilderExt, MetadataExt},
    },
    path::{Path, PathBuf},
    process::Command,
};

use libloading::Library;

use crate::error::Error;

const BUILT_NAME: &str = "librigl_driver.so";
const BUILT_NAME_32: &str = "librigl_driver32.so";
const GLX_NAME: &str = "libGLX_rigl.so.0";
const MANIFEST_NAME: &str = "rigl.json";

/// Where libglvnd looks for the manifests of EGL's vendors, unless it is told otherwise.
const MANIFEST_FOLDERS: &str = "/etc/glvnd/egl_vendor.d:/usr/share/glvnd/egl_vendor.d";

/// Where a driver may be, from the command's folder.
const PLACES: [&str; 2] = [".", "../lib/rigl"];

/// Whether one environment has to serve two kinds of process.
const IS_BIARCH: bool = cfg!(all(target_arch = "x86_64", target_env = "gnu"));
/// The subfolder that a process looks in. glibc's dynamic linker replaces this word.
const PLATFORM: &str = if IS_BIARCH { "$PLATFORM" } else { "native" };
/// What that becomes in a process of the command's kind, and in a 32-bit one.
const PLATFORMS: [&[&str]; 2] = match IS_BIARCH {
    true => [&["x86_64", "haswell", "xeon_phi"], &["i686", "i586"]],
    false => [&[PLATFORM], &[]],
};

enum Source {
    File(PathBuf),
    /// Inside the command, with a name to be unpacked under.
    Carried(&'static str, &'static [u8]),
}

impl Hash for Source {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::File(path) => path.hash(state),
            Self::Carried(..) => rigl_carrier::FINGERPRINT.hash(state),
        }
    }
}

fn carried(name: &'static str, bytes: &'static [u8]) -> Option<Source> {
    (!bytes.is_empty()).then_some(Source::Carried(name, bytes))
}

pub struct Driver {
    folder: PathBuf,
}

pub fn serves_32_bits() -> bool {
    usize::BITS == 32 || IS_BIARCH && find_library(BUILT_NAME_32).is_ok()
}

impl Driver {
    pub fn prepare() -> Result<Self, Error> {
        let native = match carried(BUILT_NAME, rigl_carrier::DRIVER) {
            Some(source) => source,
            None => Source::File(find_library(BUILT_NAME)?),
        };
        let narrow = find_library(BUILT_NAME_32).ok().map(Source::File);
        let sources = [
            Some(native),
            narrow.or_else(|| carried("notice.so", rigl_carrier::NOTICE)),
        ];
        let name = format!(
            "driver-{:016x}",
            rustc_hash::FxBuildHasher.hash_one(&sources)
        );
        let prepare_in = |parent: PathBuf| {
            let folder = parent.join(&name);
            let made = private_folder(&parent).and_then(|()| populate(&folder, &sources));
            made.map_err(Error::file("write to", parent))?;
            // libglvnd would pass over a driver that cannot be loaded, and not say so.
            // SAFETY: neither library has an initialiser with preconditions.
            unsafe {
                Library::new("libGLdispatch.so.0").map_err(|_| Error::NoGlvnd)?;
                Library::new(folder.join(PLATFORM).join(GLX_NAME)).map_err(Error::BadDriver)?;
            }
            Ok(Self { folder })
        };
        match cache_folder().map(prepare_in) {
            Some(Ok(driver)) => Ok(driver),
            _ => prepare_in(temporary_folder()),
        }
    }

    /// rigl's, and then all that libglvnd would have loaded. NVIDIA's Vulkan driver can need its
    /// own EGL.
    fn egl_manifests(&self) -> OsString {
        let others = match env::var_os("__EGL_VENDOR_LIBRARY_FILENAMES") {
            Some(files) => env::split_paths(&files).collect(),
            None => {
                let folders =
                    env::var_os("__EGL_VENDOR_LIBRARY_DIRS").unwrap_or(MANIFEST_FOLDERS.into());
                Vec::from_iter(env::split_paths(&folders).flat_map(|it| manifests_in(&it)))
            }
        };
        // An outer `rigl run` has added one.
        let others = others
            .into_iter()
            .filter(|it| it.file_name().is_some_and(|name| name != MANIFEST_NAME));
        let all = [self.folder.join(MANIFEST_NAME)].into_iter().chain(others);
        Vec::from_iter(all.map(PathBuf::into_os_string)).join(OsStr::new(":"))
    }

    pub fn select_for(&self, command: &mut Command) {
        for (variable, _) in env::vars_os() {
            if variable
                .as_bytes()
                .starts_with(b"__GLX_FORCE_VENDOR_LIBRARY_")
            {
                command.env_remove(variable);
            }
        }
        // The dynamic linker passes over a library of the other word size.
        let folders = PLATFORMS
            .iter()
            .filter_map(|names| Some(self.folder.join(names.first()?)));
        let folders = Vec::from_iter(folders.map(PathBuf::into_os_string)).join(OsStr::new(":"));
        let library = self.folder.join(PLATFORM).join(GLX_NAME);
        command
            .env("__GLX_VENDOR_LIBRARY_NAME", "rigl")
            .env("__EGL_VENDOR_LIBRARY_FILENAMES", self.egl_manifests())
            .env(
                "LD_LIBRARY_PATH",
                extended("LD_LIBRARY_PATH", folders, true),
            )
            // Launch scripts often replace the library path, but a loaded library is found by its
            // name. And where the driver cannot be loaded, the dynamic linker now says so.
            .env("LD_PRELOAD", extended("LD_PRELOAD", library, false))
            // AddressSanitizer otherwise refuses to start after any preloaded library.
            .env(
                "ASAN_OPTIONS",
                extended("ASAN_OPTIONS", "verify_asan_link_order=0", true),
            );
    }
}

/// In libglvnd's order.
fn manifests_in(folder: &Path) -> Vec<PathBuf> {
    let files = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|it| it.path());
    let mut manifests: Vec<_> = files
        .filter(|it| it.extension() == Some("json".as_ref()))
        .collect();
    manifests.sort();
    manifests
}

/// The list in a variable, with one more item at its start or its end.
fn extended(variable: &str, item: impl AsRef<OsStr>, first: bool) -> OsString {
    let Some(list) = env::var_os(variable).filter(|list| !list.is_empty()) else {
        return item.as_ref().to_owned();
    };
    let parts = if first {
        [item.as_ref(), &list]
    } else {
        [&*list, item.as_ref()]
    };
    parts.join(OsStr::new(":"))
}

fn find_library(name: &str) -> Result<PathBuf, Error> {
    let command = env::current_exe().map_err(Error::file("find", "the rigl command"))?;
    let folder = command.parent().unwrap_or(&command);
    let found = PLACES
        .iter()
        .find_map(|place| folder.join(place).join(name).canonicalize().ok());
    found.ok_or_else(|| Error::NoDriver(folder.to_owned()))
}

/// The dynamic linker cannot take a path that has one of its separators in it.
fn suits_linker(path: &Path) -> bool {
    path.is_absolute()
        && !path
            .as_os_str()
            .as_bytes()
            .iter()
            .any(|byte| b" :;$".contains(byte))
}

fn cache_folder() -> Option<PathBuf> {
    let configured = env::var_os("XDG_CACHE_HOME")
        .map(PathBuf::from)
        .filter(|it| it.is_absolute());
    let cache = configured.or_else(|| Some(env::home_dir()?.join(".cache")))?;
    Some(cache.join("rigl")).filter(|folder| suits_linker(folder))
}

fn temporary_folder() -> PathBuf {
    let parent = Some(env::temp_dir())
        .filter(|it| suits_linker(it))
        .unwrap_or_else(|| "/tmp".into());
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
fn populate(folder: &Path, sources: &[Option<Source>; 2]) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    for (source, platforms) in sources.iter().zip(PLATFORMS) {
        let mut library = match source {
            Some(Source::File(path)) => path.clone(),
            Some(Source::Carried(name, bytes)) => write(folder, name, bytes)?,
            None => continue,
        };
        for subfolder in platforms.iter().map(|name| folder.join(name)) {
            fs::create_dir_all(&subfolder)?;
            // If the first is a copy, the others can be links to that.
            library = link_or_copy(&library, &subfolder)?;
        }
    }
    let library = folder.join(PLATFORM).join(GLX_NAME);
    let manifest = serde_json::json!({
        "file_format_version": "1.0.0",
        "ICD": { "library_path": library.to_string_lossy() },
    });
    write(folder, MANIFEST_NAME, manifest.to_string().as_bytes()).map(drop)
}

/// Puts a library into a folder under the name that GLX wants, unless it is there already.
fn link_or_copy(library: &Path, folder: &Path) -> io::Result<PathBuf> {
    let path = folder.join(GLX_NAME);
    let version = |path: &Path| {
        let metadata = path.symlink_metadata()?;
        io::Result::Ok((metadata.len(), metadata.modified()?))
    };
    let wanted @ (_, modified) = version(library)?;
    if version(&path).is_ok_and(|found| found == wanted) {
        return Ok(path);
    }
    match tempfile::Builder::new().make_in(folder, |link| fs::hard_link(library, link)) {
        Ok(link) => link.persist(&path)?,
        // The library is on another file system, or is another user's.
        Err(_) => {
            let mut copy = tempfile::NamedTempFile::new_in(folder)?;
            io::copy(&mut File::open(library)?, copy.as_file_mut())?;
            copy.as_file().set_modified(modified)?;
            copy.as_file().sync_data()?;
            copy.persist(&path)?;
        }
    }
    Ok(path)
}

/// The folder's name stands for the contents, so a file of the right length is the right one.
fn write(folder: &Path, name: &str, bytes: &[u8]) -> io::Result<PathBuf> {
    let path = folder.join(name);
    if !path
        .metadata()
        .is_ok_and(|found| found.len() == bytes.len() as u64)
    {
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(bytes)?;
        file.as_file().sync_data()?;
        file.persist(&path)?;
    }
    Ok(path)
}
