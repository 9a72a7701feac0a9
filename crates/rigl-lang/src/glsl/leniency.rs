//! The rules of the language that the drivers of the day did not enforce.
//!
//! Old programs were tested on one driver, so their shaders break whichever rules it let pass.
//! Wherever the compiler finds such a rule broken, it asks its [`Tolerance`] whether to go on.
//! `docs/leniency.md` says what each leniency accepts, and who needs it.

use super::{Location, Result};

macro_rules! leniencies {
    ($($variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Leniency { $($variant,)* }

        impl Leniency {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// As warnings and the manual have it.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }
    };
}

leniencies! {
    VersionDirective = "version-directive",
    ExtensionDirective = "extension-directive",
    ExtraTokens = "extra-tokens",
    MacroDefinition = "macro-definition",
    UndefinedMacro = "undefined-macro",
    ContinuedComment = "continued-comment",
    IntToFloat = "int-to-float",
    ScalarConversion = "scalar-conversion",
    VectorSize = "vector-size",
    ScalarSwizzle = "scalar-swizzle",
    ConstructorArguments = "constructor-arguments",
    FloatSuffix = "float-suffix",
    Glsl120 = "glsl-120",
    Glsl130 = "glsl-130",
    Cg = "cg",
    Precision = "precision",
    Qualifiers = "qualifiers",
    NonConstant = "non-constant",
    ReadOnlyWrite = "read-only-write",
    Redeclaration = "redeclaration",
    NestedDeclaration = "nested-declaration",
    ReservedWord = "reserved-word",
    FunctionLookup = "function-lookup",
    ReturnValue = "return-value",
    TextureLevel = "texture-level",
    UnsizedTexCoord = "unsized-tex-coord",
    UnwrittenOutput = "unwritten-output",
    VaryingMismatch = "varying-mismatch",
}

/// The first use of a leniency in a shader or a program.
#[derive(Clone, Debug)]
pub struct Tolerated {
    pub leniency: Leniency,
    /// A line for the info log, without its end.
    pub warning: String,
}

/// Decides whether a broken rule is an error, and remembers those that were not.
#[derive(Default)]
pub(super) struct Tolerance {
    pub is_lenient: bool,
    /// See [`CompileOptions::later_versions`](super::CompileOptions::later_versions).
    pub takes_later_versions: bool,
    /// The source has declared one.
    pub is_later_version: bool,
    /// Where the compiler is reading. The linker has no such place.
    pub position: Option<Location>,
    pub tolerated: Vec<Tolerated>,
}

impl Tolerance {
    pub fn new(is_lenient: bool) -> Self {
        Self {
            is_lenient,
            ..Self::default()
        }
    }

    /// A rule is broken. Without leniency, `problem` comes back as the error.
    pub fn allow(
        &mut self,
        leniency: Leniency,
        problem: impl Into<String>,
    ) -> std::result::Result<(), String> {
        let problem = problem.into();
        if !self.is_lenient {
            return Err(problem);
        }
        if self.tolerated.iter().all(|it| it.leniency != leniency) {
            let place = self.position.map_or(String::new(), |at| format!("{at}: "));
            let name = leniency.name();
            let warning = format!("{place}warning: {problem}; accepted by the leniency `{name}`");
            self.tolerated.push(Tolerated { leniency, warning });
        }
        Ok(())
    }

    pub fn allow_at(
        &mut self,
        leniency: Leniency,
        at: Location,
        problem: impl Into<String>,
    ) -> Result<()> {
        self.position = Some(at);
        self.allow(leniency, problem)
            .map_err(|problem| at.error(problem))
    }
}
