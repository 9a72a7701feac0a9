//! The compilers, with no device. What shaders compute is tested by drawing, in the `rigl` crate.

mod assembly;
mod language;
mod leniency;
mod limits;
mod linking;
mod preprocessor;

use rigl_lang::{
    StageKind,
    glsl::{
        CompileError, CompileOptions, Dialect, LinkError, LinkOptions, Program, Shader,
        compile_with, link,
    },
};

/// Compiles for ES if the source begins with `#version 100`.
fn compile(strict: bool, kind: StageKind, source: &[u8]) -> Result<Shader, CompileError> {
    let is_es = source.starts_with(b"#version 100");
    let dialect = if is_es { Dialect::Es } else { Dialect::Desktop };
    let options = CompileOptions {
        strict,
        ..CompileOptions::default()
    };
    compile_with(options, kind, dialect, source)
}

/// By the specification, as are the functions below.
fn shader(kind: StageKind, source: impl AsRef<[u8]>) -> Result<Shader, CompileError> {
    compile(true, kind, source.as_ref())
}

fn vertex(source: impl AsRef<[u8]>) -> Result<Shader, CompileError> {
    shader(StageKind::Vertex, source)
}

fn program(vertex: &[&str], fragment: &[&str], options: LinkOptions) -> Result<Program, LinkError> {
    let stages = StageKind::ALL.into_iter().zip([vertex, fragment]);
    let sources =
        stages.flat_map(|(kind, sources)| sources.iter().map(move |source| (kind, source)));
    let shaders: Vec<_> = sources
        .map(|(kind, source)| shader(kind, source).unwrap())
        .collect();
    link(
        &Vec::from_iter(&shaders),
        LinkOptions {
            strict: true,
            ..options
        },
    )
}

#[track_caller]
fn assert_fails<T>(result: Result<T, impl ToString>, cause: &str) {
    let Err(error) = result else {
        panic!("succeeded, but should fail with: {cause}")
    };
    assert!(
        error.to_string().contains(cause),
        "`{}` lacks `{cause}`",
        error.to_string()
    );
}

/// The value of a constant `float` expression after `prelude`, as a uniform's initialiser.
#[track_caller]
fn evaluate(prelude: &str, expression: &str) -> f32 {
    let source =
        format!("#version 120\n{prelude}\nuniform float x = {expression};\nvoid main() {{}}");
    f32::from_bits(
        program(&[], &[&source], LinkOptions::default())
            .unwrap()
            .uniforms[0]
            .initial[0],
    )
}
