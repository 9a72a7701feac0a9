//! Compiles a program's own shaders from files.

use std::{
    fmt::Display,
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use rigl_lang::{
    DepthMode, SamplerType, Sampling, Stage, StageKind, assembly,
    glsl::{self, Dialect, LinkOptions},
};
use rigl_shader::UserShader;

use crate::{error::Error, text};

/// For each stage.
const HEADERS: [&str; 2] = ["!!ARBvp", "!!ARBfp"];
const EXTENSIONS: [&[&str]; 2] = [&["vert", "vs", "vsh", "vp"], &["frag", "fs", "fsh", "fp"]];

fn fault(file: &Path, cause: impl Display) -> Error {
    Error::Shader(format!("{}: {cause}", file.display()))
}

/// The vertex and the fragment stage, where the files have them.
pub fn compile(
    files: &[PathBuf],
    given_stage: Option<StageKind>,
    is_es: bool,
) -> Result<[Option<UserShader>; 2], Error> {
    let (mut stages, mut objects) = ([None, None], Vec::new());
    for file in files {
        let bytes = fs::read(file).map_err(|error| fault(file, error))?;
        // Comments may be in any code page, as they may for a driver.
        let source = text::decode(&bytes).map_or(bytes, String::into_bytes);
        let is_for = |kind: &StageKind| source.starts_with(HEADERS[*kind as usize].as_bytes());
        if let Some(kind) = StageKind::ALL.into_iter().find(is_for) {
            let program = assembly::compile(kind, &source).map_err(|error| fault(file, error))?;
            put(&mut stages, program.stage)?;
            continue;
        }
        let unknown = "its name does not tell its stage: call it .vert or .frag, or give --stage";
        let kind = stage_by_name(file)
            .or(given_stage)
            .ok_or_else(|| fault(file, unknown))?;
        let dialect = if is_es { Dialect::Es } else { Dialect::Desktop };
        let object = glsl::compile(kind, dialect, &source).map_err(|error| fault(file, error))?;
        object
            .warnings
            .lines()
            .for_each(|warning| eprintln!("rigl: {}", fault(file, warning)));
        objects.push(object);
    }
    if !objects.is_empty() {
        // So that one stage can be looked at alone.
        let options = LinkOptions {
            separable: true,
            ..LinkOptions::default()
        };
        let program = glsl::link(&Vec::from_iter(&objects), options).map_err(|error| {
            let names = Vec::from_iter(files.iter().map(|file| file.to_string_lossy()));
            Error::Shader(format!("{}: {error}", names.join(", ")))
        })?;
        program
            .stages
            .into_iter()
            .flatten()
            .try_for_each(|stage| put(&mut stages, stage))?;
    }
    Ok(stages)
}

/// `skin.vert.glsl` counts too.
fn stage_by_name(file: &Path) -> Option<StageKind> {
    let name = file.file_name()?.to_string_lossy().to_lowercase();
    let has = |kind: &StageKind| {
        name.split('.')
            .skip(1)
            .any(|it| EXTENSIONS[*kind as usize].contains(&it))
    };
    StageKind::ALL.into_iter().find(has)
}

fn put(stages: &mut [Option<UserShader>; 2], stage: Stage) -> Result<(), Error> {
    let sampling = |ty: &SamplerType| Sampling {
        target: ty.target,
        shadow: ty.shadow.then_some(DepthMode::Luminance),
        clamp: [false; 3],
    };
    let (kind, samplers) = (
        stage.kind,
        stage.interface.samplers.iter().map(sampling).collect(),
    );
    match stages[kind as usize].replace(UserShader {
        stage: Arc::new(stage),
        samplers,
    }) {
        Some(_) => Err(Error::Shader(format!(
            "the files hold two {} programs",
            kind.name()
        ))),
        None => Ok(()),
    }
}
