//! The preprocessor (GLSL 1.20, 3.3).

mod condition;
mod extensions;
mod lexer;
mod macros;

pub(super) use condition::precedence;
pub(super) use extensions::{Behaviors, Extension};
pub(super) use lexer::{Kind, Token};

use super::{CompileError, Dialect, Location, Result, Version};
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

pub(super) fn preprocess(dialect: Dialect, source: &[u8]) -> Result<Preprocessed> {
    let mut lexer = Lexer::new(source);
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
            let version = declared_version(rest, dialect, name.at)?;
            line = lexer.line()?;
            version
        }
        _ if dialect == Dialect::Es => Version::Es100,
        _ => Version::V110,
    };
    let mut preprocessor = Preprocessor::new(lexer, version);
    while let Some(tokens) = line {
        preprocessor.line(tokens)?;
        line = preprocessor.lexer.line()?;
    }
    preprocessor.finish()
}

fn declared_version(tokens: &[Token], dialect: Dialect, at: Location) -> Result<Version> {
    let number = tokens.first().map_or("", |token| &token.text);
    let unsupported = |known| Err(at.error(format!("GLSL version `{number}` is not {known}")));
    let version = match (dialect, number) {
        (Dialect::Desktop, "110") => Version::V110,
        (Dialect::Desktop, "120") => Version::V120,
        (Dialect::Desktop, _) => return unsupported("110 or 120"),
        (Dialect::Es, "100") => Version::Es100,
        (Dialect::Es, _) => return unsupported("100"),
    };
    no_more(&tokens[1..]).map(|()| version)
}

impl<'a> Preprocessor<'a> {
    fn new(lexer: Lexer<'a>, version: Version) -> Self {
        let mut macros = Macros::default();
        let (number, flags): (_, &[_]) = match version {
            Version::V110 => (110, &[]),
            Version::V120 => (120, &[]),
            Version::Es100 => (100, &["GL_ES", "GL_FRAGMENT_PRECISION_HIGH"]),
        };
        macros.predefine("__VERSION__", number);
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
                no_more(extra)?;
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
            no_more(rest)?;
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
        let resolved = self.resolve_defined(tokens)?;
        let expanded = self.macros.expand(resolved)?;
        let mut evaluator = self.evaluator(&expanded, at);
        let value = evaluator.expression()?;
        no_more(evaluator.rest).map(|()| value != 0)
    }

    fn evaluator<'t>(&self, rest: &'t [Token], at: Location) -> Evaluator<'t> {
        Evaluator {
            rest,
            at,
            refuses_names: self.output.version == Version::Es100,
        }
    }

    fn resolve_defined(&self, mut tokens: &[Token]) -> Result<Vec<Token>> {
        let mut resolved = Vec::new();
        while let Some(token) = tokens.split_off_first() {
            if !token.is("defined") {
                resolved.push(token.clone());
                continue;
            }
            let name;
            (name, tokens) = match tokens {
                [open, name, close, rest @ ..] if open.is("(") && close.is(")") => (name, rest),
                [name, rest @ ..] => (name, rest),
                [] => (token, tokens),
            };
            if name.kind != Kind::Word || name.is("defined") {
                return Err(token.at.error("`defined` needs the name of a macro"));
            }
            let value = if self.macros.is_defined(&name.text) {
                "1"
            } else {
                "0"
            };
            resolved.push(Token::new(Kind::Number, value, token.at));
        }
        Ok(resolved)
    }

    fn directive(&mut self, name: &Token, rest: &[Token]) -> Result<()> {
        self.expand_text()?;
        let words = || rest.iter().map(|token| &*token.text).collect::<Vec<_>>();
        match &*name.text {
            "define" => self.macros.define(rest, name.at),
            "undef" => self.macros.undefine(rest, name.at),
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
            "version" => Err(name.at.error("`#version` must come before anything else")),
            other => Err(name.at.error(format!("unknown directive `#{other}`"))),
        }
    }

    fn extension(&mut self, tokens: &[Token], at: Location) -> Result<()> {
        let output = &mut self.output;
        let mut behaviors = output.behaviors[output.behaviors.len() - 1].1;
        output.warnings += &behaviors.apply(tokens, output.version, at)?;
        output.behaviors.push((output.tokens.len(), behaviors));
        Ok(())
    }

    fn line_directive(&mut self, tokens: &[Token], at: Location) -> Result<()> {
        let expanded = self.macros.expand(tokens.to_vec())?;
        let mut evaluator = self.evaluator(&expanded, at);
        // In ES the number is the next line's. Before GLSL 3.30 it is the directive's own.
        let own_line = u32::from(self.output.version != Version::Es100);
        self.lexer.at.line = (evaluator.expression()? as u32).wrapping_add(own_line);
        if !evaluator.rest.is_empty() {
            self.lexer.at.source = evaluator.expression()? as u32;
        }
        no_more(evaluator.rest)
    }
}
