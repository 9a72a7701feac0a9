//! The preprocessor (GLSL 1.20, 3.3).

mod condition;
mod extensions;
mod lexer;
mod macros;

pub(super) use condition::precedence;
pub(super) use extensions::{Behaviors, Extension};
pub(super) use lexer::{Comments, Kind, Token, has_continuation};

use super::{CompileError, Dialect, Leniency, Location, Result, Tolerance, Version};
use crate::limits;
use condition::Evaluator;
use lexer::Lexer;
use macros::Macros;

pub(super) struct Preprocessed {
    pub version: Version,
    /// The last is of the kind `End`.
    pub tokens: Vec<Token>,
    /// Each entry holds from the token with its index on. The first is for token 0.
    pub behaviors: Vec<(usize, Behaviors)>,
    /// Where `#pragma STDGL invariant(all)` is.
    pub all_invariant: Option<Location>,
    /// The pragmas that belong outside functions, each with the index of the next token.
    pub global_pragmas: Vec<(usize, Location)>,
    pub warnings: String,
    pub tolerance: Tolerance,
}

/// An `#if` and its alternatives.
struct Conditional {
    at: Location,
    active: bool,
    /// No later alternative may be taken.
    decided: bool,
    seen_else: bool,
}

struct Preprocessor<'a> {
    lexer: Lexer<'a>,
    macros: Macros,
    conditionals: Vec<Conditional>,
    /// Text that awaits expansion: the arguments of a macro may span lines.
    text: Vec<Token>,
    output: Preprocessed,
}

pub(super) fn too_deep(at: Location) -> CompileError {
    at.error(format!(
        "nesting is past the limit of {} levels",
        limits::NESTING
    ))
}

fn too_many_tokens(at: Location) -> CompileError {
    at.error(format!(
        "with macros expanded, the shader is past the limit of {} tokens",
        limits::TOKENS
    ))
}

fn no_more(tokens: &[Token]) -> Result<()> {
    match tokens.first() {
        Some(extra) => Err(extra
            .at
            .error(format!("unexpected `{}` in a directive", extra.text))),
        None => Ok(()),
    }
}

/// For tokens that cannot change what their directive means.
fn ignore_extra(tokens: &[Token], tolerance: &mut Tolerance) -> Result<()> {
    no_more(tokens)
        .or_else(|error| tolerance.allow_at(Leniency::ExtraTokens, error.at, error.message))
}

pub(super) fn preprocess(
    dialect: Dialect,
    source: &[u8],
    comments: Comments,
    mut tolerance: Tolerance,
) -> Result<Preprocessed> {
    let mut lexer = Lexer::new(source, comments);
    if source.len() > limits::SOURCE_BYTES {
        let limit = limits::SOURCE_BYTES;
        return Err(lexer
            .at
            .error(format!("the source is past the limit of {limit} bytes")));
    }
    let mut line = lexer.line()?;
    while line.as_ref().is_some_and(Vec::is_empty) {
        line = lexer.line()?;
    }
    let version = match line.as_deref() {
        Some([hash, name, rest @ ..]) if hash.is("#") && name.is("version") => {
            let version = declared_version(rest, dialect, name.at, &mut tolerance)?;
            line = lexer.line()?;
            version
        }
        _ if dialect == Dialect::Es => Version::Es100,
        _ => Version::V110,
    };
    let mut preprocessor = Preprocessor::new(lexer, version, tolerance);
    while let Some(tokens) = line {
        preprocessor.line(tokens)?;
        line = preprocessor.lexer.line()?;
    }
    preprocessor.finish()
}

fn declared_version(
    tokens: &[Token],
    dialect: Dialect,
    at: Location,
    tolerance: &mut Tolerance,
) -> Result<Version> {
    let number = tokens.first().map_or("", |token| &token.text);
    let is_not = |known| format!("GLSL version `{number}` is not {known}");
    let version = match (dialect, number) {
        (Dialect::Desktop, "110") => Version::V110,
        (Dialect::Desktop, "120") => Version::V120,
        // ARB_ES2_compatibility.
        (Dialect::Desktop, "100") => Version::Es100,
        (Dialect::Desktop, "130" | "140" | "150" | "330") if tolerance.takes_later_versions => {
            tolerance.allow_at(Leniency::Glsl130, at, is_not("100, 110 or 120"))?;
            tolerance.is_later_version = true;
            Version::V120
        }
        // Programs find out what a driver has by trying later versions, so those have to fail.
        (Dialect::Desktop, _) => return Err(at.error(is_not("100, 110 or 120"))),
        (Dialect::Es, "100") => Version::Es100,
        (Dialect::Es, _) => return Err(at.error(is_not("100"))),
    };
    ignore_extra(&tokens[1..], tolerance).map(|()| version)
}

impl Version {
    fn number(self) -> u32 {
        match self {
            Self::V110 => 110,
            Self::V120 => 120,
            Self::Es100 => 100,
        }
    }
}

impl Preprocessed {
    fn evaluator<'t>(&'t mut self, rest: &'t [Token], at: Location) -> Evaluator<'t> {
        Evaluator {
            rest,
            at,
            refuses_names: self.version == Version::Es100,
            tolerance: &mut self.tolerance,
        }
    }
}

impl<'a> Preprocessor<'a> {
    fn new(lexer: Lexer<'a>, version: Version, tolerance: Tolerance) -> Self {
        let mut macros = Macros::default();
        let flags: &[_] = match version {
            Version::V110 | Version::V120 => &[],
            Version::Es100 => &["GL_ES", "GL_FRAGMENT_PRECISION_HIGH"],
        };
        macros.predefine("__VERSION__", version.number());
        let extensions = Extension::supported(version)
            .iter_names()
            .map(|(name, _)| name);
        extensions
            .chain(flags.iter().copied())
            .for_each(|name| macros.predefine(name, 1));
        let output = Preprocessed {
            version,
            tokens: Vec::new(),
            behaviors: vec![(0, Behaviors::initial(version))],
            all_invariant: None,
            global_pragmas: Vec::new(),
            warnings: String::new(),
            tolerance,
        };
        Self {
            lexer,
            macros,
            conditionals: Vec::new(),
            text: Vec::new(),
            output,
        }
    }

    fn finish(mut self) -> Result<Preprocessed> {
        if let Some(open) = self.conditionals.last() {
            return Err(open.at.error("the conditional lacks its `#endif`"));
        }
        if let Some(at) = self.lexer.continued_comment {
            let problem = "a backslash does not continue a comment";
            self.output
                .tolerance
                .allow_at(Leniency::ContinuedComment, at, problem)?;
        }
        self.expand_text()?;
        let end = self
            .output
            .tokens
            .last()
            .map_or(self.lexer.at, |last| last.at);
        self.output
            .tokens
            .push(Token::new(Kind::End, "the end of the shader", end));
        Ok(self.output)
    }

    fn active(&self) -> bool {
        self.conditionals
            .last()
            .is_none_or(|conditional| conditional.active)
    }

    fn expand_text(&mut self) -> Result<()> {
        let expanded = self.macros.expand(std::mem::take(&mut self.text))?;
        self.output.tokens.extend(expanded);
        Ok(())
    }

    fn line(&mut self, tokens: Vec<Token>) -> Result<()> {
        match &tokens[..] {
            [hash] if hash.is("#") => {}
            [hash, name, rest @ ..] if hash.is("#") => match &*name.text {
                "if" | "ifdef" | "ifndef" => self.open_conditional(name, rest)?,
                "elif" | "else" | "endif" => self.continue_conditional(name, rest)?,
                _ if self.active() => self.directive(name, rest)?,
                _ => {}
            },
            _ if self.text.len() > limits::TOKENS => return Err(too_many_tokens(self.lexer.at)),
            _ if self.active() => self.text.extend(tokens),
            _ => {}
        }
        Ok(())
    }

    fn open_conditional(&mut self, name: &Token, rest: &[Token]) -> Result<()> {
        if self.conditionals.len() == limits::NESTING as usize {
            return Err(too_deep(name.at));
        }
        let active = match rest {
            _ if !self.active() => false,
            _ if name.is("if") => self.condition(rest, name.at)?,
            [word, extra @ ..] if word.kind == Kind::Word => {
                ignore_extra(extra, &mut self.output.tolerance)?;
                self.macros.is_defined(&word.text) == name.is("ifdef")
            }
            _ => return Err(name.at.error("expected the name of a macro")),
        };
        let decided = active || !self.active();
        self.conditionals.push(Conditional {
            at: name.at,
            active,
            decided,
            seen_else: false,
        });
        Ok(())
    }

    fn continue_conditional(&mut self, name: &Token, rest: &[Token]) -> Result<()> {
        let misplaced = |place| name.at.error(format!("`#{}` {place}", name.text));
        let mut open = self
            .conditionals
            .pop()
            .ok_or_else(|| misplaced("without `#if`"))?;
        if !name.is("elif") && self.active() {
            ignore_extra(rest, &mut self.output.tolerance)?;
        }
        if name.is("endif") {
            return Ok(());
        }
        if open.seen_else {
            return Err(misplaced("after `#else`"));
        }
        open.seen_else = name.is("else");
        open.active = !open.decided && (open.seen_else || self.condition(rest, name.at)?);
        open.decided |= open.active;
        self.conditionals.push(open);
        Ok(())
    }

    fn condition(&mut self, tokens: &[Token], at: Location) -> Result<bool> {
        let expanded = self.macros.expand_condition(tokens.to_vec())?;
        let mut evaluator = self.output.evaluator(&expanded, at);
        let value = evaluator.expression()?;
        // Any other token may be a part of the expression that was meant.
        match evaluator.rest {
            [last] if last.is(";") || last.is(")") => {
                ignore_extra(evaluator.rest, evaluator.tolerance)?
            }
            rest => no_more(rest)?,
        }
        Ok(value != 0)
    }

    fn directive(&mut self, name: &Token, rest: &[Token]) -> Result<()> {
        self.expand_text()?;
        let words = || rest.iter().map(|token| &*token.text).collect::<Vec<_>>();
        match &*name.text {
            "define" => self
                .macros
                .define(rest, name.at, &mut self.output.tolerance),
            "undef" => self
                .macros
                .undefine(rest, name.at, &mut self.output.tolerance),
            "line" => self.line_directive(rest, name.at),
            "extension" => self.extension(rest, name.at),
            "pragma" => {
                match words()[..] {
                    ["STDGL", "invariant", "(", "all", ")"] => {
                        self.output.all_invariant = Some(name.at)
                    }
                    ["debug" | "optimize", "(", "on" | "off", ")"] => self
                        .output
                        .global_pragmas
                        .push((self.output.tokens.len(), name.at)),
                    _ => {}
                }
                Ok(())
            }
            "error" => Err(name.at.error(format!("#error {}", words().join(" ")))),
            "version" => self.late_version(rest, name.at),
            other => Err(name.at.error(format!("unknown directive `#{other}`"))),
        }
    }

    /// Engines put their own definitions in front of a shader's text.
    fn late_version(&mut self, tokens: &[Token], at: Location) -> Result<()> {
        let Preprocessed {
            version, tolerance, ..
        } = &mut self.output;
        let problem = "`#version` must come before anything else";
        tolerance.allow_at(Leniency::VersionDirective, at, problem)?;
        let dialect = if *version == Version::Es100 {
            Dialect::Es
        } else {
            Dialect::Desktop
        };
        // The text so far was read as desktop GLSL, so it cannot become ES any more.
        if declared_version(tokens, dialect, at, tolerance)? == Version::V120 {
            *version = Version::V120;
            self.macros.predefine("__VERSION__", version.number());
        }
        Ok(())
    }

    fn extension(&mut self, tokens: &[Token], at: Location) -> Result<()> {
        let output = &mut self.output;
        if !output.tokens.is_empty() {
            let problem = "`#extension` must come before the code";
            output
                .tolerance
                .allow_at(Leniency::ExtensionDirective, at, problem)?;
        }
        let mut behaviors = output.behaviors[output.behaviors.len() - 1].1;
        output.warnings += &behaviors.apply(tokens, output.version, at, &mut output.tolerance)?;
        output.behaviors.push((output.tokens.len(), behaviors));
        Ok(())
    }

    fn line_directive(&mut self, tokens: &[Token], at: Location) -> Result<()> {
        let expanded = self.macros.expand(tokens.to_vec())?;
        // In ES the number is the next line's. Before GLSL 3.30 it is the directive's own.
        let own_line = u32::from(self.output.version != Version::Es100);
        let mut evaluator = self.output.evaluator(&expanded, at);
        self.lexer.at.line = (evaluator.expression()? as u32).wrapping_add(own_line);
        // C takes a file's name here, which GLSL has no use for.
        if evaluator.rest.first().is_some_and(|token| !token.is("\"")) {
            self.lexer.at.source = evaluator.expression()? as u32;
        }
        ignore_extra(evaluator.rest, evaluator.tolerance)
    }
}
