//! Writes each generated shader to a folder, under a name made from its content.

use std::{
    fs::{self, File},
    hash::Hasher,
    io::{self, Write},
    path::{Path, PathBuf},
    sync::Once,
};

use rigl_hal::Stage;
use rigl_shader::Shader;

pub(crate) struct Dump {
    folder: PathBuf,
    failure: Once,
}

/// A file of this name has the same content, or is not ours to replace.
fn write_new(path: &Path, bytes: &[u8]) -> io::Result<()> {
    match File::create_new(path) {
        Ok(mut file) => file.write_all(bytes).inspect_err(|_| drop(fs::remove_file(path))),
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(()),
        Err(error) => Err(error),
    }
}

impl Dump {
    pub fn new(settings: &crate::Settings, _: &rigl_hal::Capabilities) -> Option<Self> {
        let folder = settings.dump.as_deref()?;
        // Programs change their working directory.
        let folder = std::path::absolute(folder).unwrap_or_else(|_| folder.to_owned());
        Some(Self { folder, failure: Once::new() })
    }

    /// A failure is told once, and the program goes on.
    pub fn write_shader(&self, shader: &Shader) {
        if let Err(error) = self.try_write_shader(shader) {
            let folder = self.folder.display();
            self.failure.call_once(|| log::error!("cannot dump shaders to {folder}: {error}"));
        }
    }

    fn try_write_shader(&self, shader: &Shader) -> io::Result<()> {
        let spirv: &[u8] = bytemuck::cast_slice(&shader.spirv);
        let mut hasher = fnv::FnvHasher::default();
        hasher.write(spirv);
        let stage = if shader.stage == Stage::Vertex { "vertex" } else { "fragment" };
        let path = self.folder.join(format!("{stage}-{:016x}", hasher.finish()));
        fs::create_dir_all(&self.folder)?;
        write_new(&path.with_extension("spv"), spirv)?;
        write_new(&path.with_extension("wgsl"), shader.wgsl().map_err(io::Error::other)?.as_bytes())
    }
}
