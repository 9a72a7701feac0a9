//! `rigl shader`.

mod sources;
mod state;

use std::{
    fs,
    path::{Path, PathBuf},
    time::Instant,
};

use clap::{Args, ValueEnum};
use rigl_inspect::{Described, Dump, Recorder, ShaderKey};
use rigl_lang::StageKind;
use rigl_shader::{Shader, uniforms::Block};

use crate::{
    code::{self, Language, WithCode},
    error::Error,
    output,
};

#[derive(Args)]
pub struct Options {
    /// GLSL (.vert, .frag), which is linked into one program, or ARB assembly
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Show only this stage. It is also that of a GLSL file whose name does not tell
    #[arg(long)]
    stage: Option<Stage>,
    /// Compile GLSL as an ES 2.0 context does
    #[arg(long, requires = "files")]
    es: bool,
    /// Give only the code, in this language
    #[arg(long = "as", value_name = "LANGUAGE")]
    language: Option<Language>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Also add the shaders to the dump in this folder, with their .spv files
    #[arg(long, value_name = "DIR")]
    dump: Option<PathBuf>,
    #[command(flatten)]
    state: state::State,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Stage {
    Vertex,
    Fragment,
}

impl Stage {
    fn kind(self) -> StageKind {
        StageKind::ALL[self as usize]
    }
}

pub fn run(options: &Options) -> Result<(), Error> {
    let shaders = build(options)?;
    if let Some(folder) = &options.dump {
        add_to_dump(folder, &shaders)?;
    }
    let with_code = |Described { entry, files }: &'_ Described| {
        let read = |wanted: &str| {
            Ok(files
                .iter()
                .filter(|(name, _)| name == wanted)
                .flat_map(|it| &it.1)
                .copied()
                .collect())
        };
        options.language.unwrap_or_default().code_of(entry, read)
    };
    let codes = shaders
        .iter()
        .map(with_code)
        .collect::<Result<Vec<_>, _>>()?;
    let shown = shaders.iter().zip(codes).map(|(it, code)| WithCode {
        shader: &it.entry,
        code,
    });
    if options.json {
        return output::print_json(&Vec::from_iter(shown));
    }
    output::print(|out| {
        for (index, WithCode { shader, code }) in shown.enumerate() {
            out.write_all(if index > 0 { b"\n" } else { b"" })?;
            if options.language.is_none() {
                code::write_preface(out, shader)?;
            }
            out.write_all(code.as_bytes())?;
        }
        Ok(())
    })
}

/// The stages that are asked for: the one that is named, or those of the files, or both.
fn build(options: &Options) -> Result<Vec<Described>, Error> {
    let [user_vertex, user_fragment] =
        sources::compile(&options.files, options.stage.map(Stage::kind), options.es)?;
    let is_shown = |stage, has_source| match options.stage {
        Some(only) => only == stage,
        None => has_source || options.files.is_empty(),
    };
    let shown = [
        is_shown(Stage::Vertex, user_vertex.is_some()),
        is_shown(Stage::Fragment, user_fragment.is_some()),
    ];

    let fragment_key = options
        .state
        .fragment_key(user_fragment, user_vertex.as_ref())?;
    let start = Instant::now();
    let shader = Shader::fragment(&fragment_key).map_err(rigl_inspect::Error::from)?;
    let fragment = Described::new(ShaderKey::Fragment(&fragment_key), &shader, start.elapsed())?;

    // The vertex stage writes only what the fragment stage reads.
    let vertex_key = options.state.vertex_key(user_vertex, shader.varyings)?;
    let start = Instant::now();
    let shader = Shader::vertex(&vertex_key).map_err(rigl_inspect::Error::from)?;
    let mut vertex = Described::new(ShaderKey::Vertex(&vertex_key), &shader, start.elapsed())?;
    if let Some(size) = options.state.palette {
        trim_palette(&mut vertex, size.into());
    }
    Ok([vertex, fragment]
        .into_iter()
        .zip(shown)
        .filter(|it| it.1)
        .map(|it| it.0)
        .collect())
}

/// One shader serves palettes of every size. Only the part of its blocks that is in use differs.
fn trim_palette(shader: &mut Described, size: u32) {
    let of_bones = [Block::Bones, Block::BoneNormals, Block::BoneBottomRows].map(|it| it as u32);
    for block in shader
        .entry
        .uniforms
        .iter_mut()
        .filter(|it| of_bones.contains(&it.binding))
    {
        for member in &mut block.members {
            (member.count, block.size) = (size, size * member.stride);
        }
    }
}

fn add_to_dump(folder: &Path, shaders: &[Described]) -> Result<(), Error> {
    fs::create_dir_all(folder).map_err(|error| rigl_inspect::Error::File(folder.into(), error))?;
    let recorder = Recorder::start(folder, "no device", None);
    shaders
        .iter()
        .for_each(|shader| drop(recorder.add_described(shader.clone())));
    if let Some(failure) = recorder.finish() {
        return Err(Error::Shader(failure));
    }
    drop(recorder);
    Dump::open(folder)?.write_report()?;
    Ok(())
}
