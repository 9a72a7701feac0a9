//! A shader's files and its entry in the manifest.

mod layout;
mod state;
mod vendor;

use std::{hash::Hasher, time::Duration};

use rigl_shader::{Shader, ShaderKey, UserShader};

use crate::{Error, manifest};

#[derive(Clone)]
pub struct Described {
    pub entry: manifest::Shader,
    /// Their names and contents: the SPIR-V, the WGSL, then the program's sources.
    pub files: Vec<(String, Vec<u8>)>,
}

impl Described {
    pub fn new(key: ShaderKey<'_>, shader: &Shader, took: Duration) -> Result<Self, Error> {
        let (stage, user, words) = match key {
            ShaderKey::Vertex(key) => ("vertex", key.user.as_ref(), state::of_vertex(key)),
            ShaderKey::Fragment(key) => ("fragment", key.user.as_ref(), state::of_fragment(key)),
        };
        let mut files = vec![
            (
                "spv".to_owned(),
                bytemuck::cast_slice(&shader.spirv).to_vec(),
            ),
            ("wgsl".to_owned(), shader.wgsl()?.into_bytes()),
        ];
        files.extend(user.into_iter().flat_map(|user| sources(user, stage)));
        // SPIR-V has no names, so shaders that differ in the other files can have the same.
        let mut hasher = fnv::FnvHasher::default();
        for (_, bytes) in &files {
            hasher.write(&(bytes.len() as u64).to_le_bytes());
            hasher.write(bytes);
        }
        let name = format!("{stage}-{:016x}", hasher.finish());
        files
            .iter_mut()
            .for_each(|(file, _)| *file = format!("{name}.{file}"));
        let entry = manifest::Shader {
            name,
            stage: stage.into(),
            summary: words.summary(),
            spirv: files[0].0.clone(),
            wgsl: files[1].0.clone(),
            sources: files[2..].iter().map(|(file, _)| file.clone()).collect(),
            compile_ms: took.as_micros() as f64 / 1e3,
            state: words.state,
            uniforms: layout::blocks(shader.module(), user),
            ..Default::default()
        };
        Ok(Self { entry, files })
    }
}

/// Each with the end of its file's name.
fn sources(user: &UserShader, stage: &str) -> impl Iterator<Item = (String, Vec<u8>)> {
    let extension = if user.stage.is_assembly() {
        format!("{}p", &stage[..1])
    } else {
        stage[..4].into()
    };
    user.stage
        .sources
        .iter()
        .enumerate()
        .map(move |(index, text)| match index {
            0 => (extension.clone(), text.to_vec()),
            _ => (format!("{}.{extension}", index + 1), text.to_vec()),
        })
}
