//! Compiles a program's own shaders from files.

use std::{
    fmt::Display,
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use rigl_lang::{
    SamplerType, Sampling, ShadowResult, Stage, StageKind, assembly,
    glsl::{self, Dialect, LinkOptions},
};
use rigl_shader::UserShader;

use crate::error::Error;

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
        let source = rigl_settings::text::decode(&bytes).map_or(bytes, String::into_bytes);
        if let Some(kind) = assembly_stage(file, &source) {
            if source.trim_ascii().is_empty() {
                let advice = format!(
                    "an assembly program starts with {}1.0",
                    HEADERS[kind as usize]
                );
                return Err(fault(file, format!("the file is empty; {advice}")));
            }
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

/// The stage of what is meant as an assembly program, even if its header is wrong or missing.
/// Some programs keep GLSL in files with assembly's names.
fn assembly_stage(file: &Path, source: &[u8]) -> Option<StageKind> {
    let text = String::from_utf8_lossy(source);
    let lines = text
        .lines()
        .map(|line| line.split('#').next().unwrap_or_default().trim());
    let lines: Vec<_> = lines.filter(|line| !line.is_empty()).collect();
    let first = lines.first().copied().unwrap_or_default();
    let has_header = |kind: &StageKind| first.starts_with(HEADERS[*kind as usize]);
    let extension = file.extension().unwrap_or_default().to_ascii_lowercase();
    let looks_like_it = first.starts_with("!!")
        || lines.last().is_some_and(|last| *last == "END")
        || text.trim().is_empty() && (extension == "vp" || extension == "fp");
    let by_header = StageKind::ALL.into_iter().find(has_header);
    by_header.or_else(|| stage_by_name(file).filter(|_| looks_like_it))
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
        shadow: ty.shadow.then_some(ShadowResult::LUMINANCE),
        ..Sampling::plain(ty.target)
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
