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
mod link;
mod lower;
mod parse;
mod preprocess;
mod tree;
mod types;

use std::fmt;
use std::sync::Arc;

pub use link::{Attribute, LinkError, LinkOptions, Program, Uniform, UniformType, connect, link};
pub(crate) use link::{Executable, Wiring};
pub(crate) use lower::lower;
pub use types::{ScalarType, Shape};

use crate::{StageKind, limits, with_deep_stack};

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

type Result<T> = std::result::Result<T, CompileError>;

/// A compiled shader object.
#[derive(Clone, Debug)]
pub struct Shader {
    unit: Arc<tree::Unit>,
    pub source: Arc<[u8]>,
    pub dialect: Dialect,
    /// One to a line.
    pub warnings: String,
}

impl Shader {
    pub fn kind(&self) -> StageKind {
        self.unit.kind
    }
}

/// For a device that has room for all of [`limits::VARYING_COMPONENTS`].
pub fn compile(kind: StageKind, dialect: Dialect, source: &[u8]) -> Result<Shader> {
    compile_within(limits::VARYING_COMPONENTS, kind, dialect, source)
}

pub fn compile_within(
    varying_components: u32,
    kind: StageKind,
    dialect: Dialect,
    source: &[u8],
) -> Result<Shader> {
    let work = || {
        parse::parse(
            kind,
            varying_components,
            preprocess::preprocess(dialect, source)?,
        )
    };
    let parsed =
        with_deep_stack(work).map_err(|error| Location::default().error(error.to_string()));
    let (unit, warnings) = parsed??;
    Ok(Shader {
        unit: Arc::new(unit),
        source: source.into(),
        dialect,
        warnings,
    })
}
