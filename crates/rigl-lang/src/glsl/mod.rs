//! GLSL 1.10, 1.20 and ES 1.00.
//!
//! Source → `preprocess` → tokens → `parse`, which has `check` type and fold each expression as
//! it is read → a `tree::Unit` → `link` → `lower`.
//!
//! The parser is our own because a general one such as `glsl-lang` reads GLSL 4.60, whose
//! keywords are ordinary names in old shaders, and bounds neither its recursion nor its macros.

mod builtin_functions;
mod builtin_variables;
mod check;
mod leniency;
mod lenient_functions;
mod link;
mod lower;
mod parse;
mod preprocess;
mod tree;
mod types;

use std::fmt;
use std::sync::Arc;

pub use leniency::{Leniency, Tolerated};
pub use link::{Attribute, LinkError, LinkOptions, Program, Uniform, UniformType, connect, link};
pub(crate) use link::{Executable, Wiring};
pub(crate) use lower::lower;
pub use types::{ScalarType, Shape};

use crate::{StageKind, limits, with_deep_stack};
use leniency::Tolerance;
use preprocess::Comments;

/// The kind of context that a shader is compiled for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Desktop,
    Es,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Version {
    V110,
    V120,
    Es100,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Location {
    /// The source string number that `#line` sets.
    pub source: u32,
    pub line: u32,
    pub column: u32,
}

/// The form that tools expect from a GL driver.
impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}({})", self.source, self.line, self.column)
    }
}

impl Location {
    fn error(self, message: impl Into<String>) -> CompileError {
        CompileError {
            at: self,
            message: message.into(),
        }
    }

    fn warning(self, message: &str) -> String {
        format!("{self}: warning: {message}\n")
    }
}

/// The first error in a shader.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{at}: error: {message}")]
pub struct CompileError {
    pub at: Location,
    pub message: String,
}

impl CompileError {
    /// The extension that the shader requires, if that is what is wrong.
    pub fn missing_extension(&self) -> Option<&str> {
        let rest = self.message.strip_prefix("the extension `")?;
        rest.strip_suffix("` is not supported")
    }
}

type Result<T> = std::result::Result<T, CompileError>;

/// A compiled shader object.
#[derive(Clone, Debug)]
pub struct Shader {
    unit: Arc<tree::Unit>,
    pub source: Arc<[u8]>,
    pub dialect: Dialect,
    /// One to a line, those of `tolerated` included.
    pub warnings: String,
    pub tolerated: Vec<Tolerated>,
}

impl Shader {
    pub fn kind(&self) -> StageKind {
        self.unit.kind
    }
}

#[derive(Clone, Copy, Debug)]
pub struct CompileOptions {
    /// How many the device has room for.
    pub varying_components: u32,
    /// How many the device lets a fragment shader have.
    pub fragment_samplers: u32,
    /// Without any [`Leniency`].
    pub strict: bool,
    /// Unless strict, `#version` 130 to 330 is read as 120.
    pub later_versions: bool,
}

impl Default for CompileOptions {
    fn default() -> Self {
        Self {
            varying_components: limits::VARYING_COMPONENTS,
            fragment_samplers: limits::SAMPLERS,
            strict: false,
            later_versions: false,
        }
    }
}

pub fn compile(kind: StageKind, dialect: Dialect, source: &[u8]) -> Result<Shader> {
    compile_with(CompileOptions::default(), kind, dialect, source)
}

/// A source is read leniently only after it has failed by the specification, so no leniency can
/// change what a valid shader means.
pub fn compile_with(
    options: CompileOptions,
    kind: StageKind,
    dialect: Dialect,
    source: &[u8],
) -> Result<Shader> {
    let read = |is_lenient, comments| {
        let tolerance = Tolerance {
            takes_later_versions: options.later_versions,
            ..Tolerance::new(is_lenient)
        };
        let tokens = preprocess::preprocess(dialect, source, comments, tolerance)?;
        parse::parse(kind, options, tokens)
    };
    let work = || match read(false, Comments::EndWithLine) {
        Err(_) if !options.strict => read(true, Comments::EndWithLine).or_else(|error| {
            let may_differ = preprocess::has_continuation(source);
            let continued = may_differ.then(|| read(true, Comments::Continue).ok());
            continued.flatten().ok_or(error)
        }),
        outcome => outcome,
    };
    let parsed =
        with_deep_stack(work).map_err(|error| Location::default().error(error.to_string()));
    let parse::Parsed {
        unit,
        mut warnings,
        tolerated,
    } = parsed??;
    warnings.extend(tolerated.iter().flat_map(|it| [&it.warning, "\n"]));
    Ok(Shader {
        unit: Arc::new(unit),
        source: source.into(),
        dialect,
        warnings,
        tolerated,
    })
}
