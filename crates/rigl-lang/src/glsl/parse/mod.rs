//! A recursive-descent parser that resolves names and checks types in its one pass.

mod calls;
mod cg;
mod declarations;
mod expressions;
mod functions;
mod keywords;
mod qualifiers;
mod scopes;
mod specifiers;
mod statements;

use super::check::{Checked, Checker};
use super::preprocess::{self, Behaviors, Extension, Kind, Preprocessed, Token};

use super::tree::Unit;
use super::types::Type;
use super::{CompileError, CompileOptions, Leniency, Location, Result, Tolerated, Version};
use crate::{StageKind, limits};
use scopes::Scopes;

struct Parser<'a> {
    tokens: &'a [Token],
    position: usize,
    behaviors: &'a [(usize, Behaviors)],
    global_pragmas: &'a [(usize, Location)],
    kind: StageKind,
    version: Version,
    varying_components: u32,
    fragment_samplers: u32,
    check: Checker,
    scopes: Scopes,
    /// The result type of the function being defined.
    result: Option<Type>,
    loops: u32,
    depth: u32,
    warnings: String,
}

pub(super) struct Parsed {
    pub unit: Unit,
    pub warnings: String,
    pub tolerated: Vec<Tolerated>,
}

pub(super) fn parse(
    kind: StageKind,
    options: CompileOptions,
    source: Preprocessed,
) -> Result<Parsed> {
    let mut parser = Parser {
        tokens: &source.tokens,
        position: 0,
        behaviors: &source.behaviors,
        global_pragmas: &source.global_pragmas,
        kind,
        version: source.version,
        varying_components: options.varying_components,
        fragment_samplers: options.fragment_samplers,
        check: Checker::new(kind, source.version, source.tolerance, !options.strict),
        scopes: Scopes::new(kind),
        result: None,
        loops: 0,
        depth: 0,
        warnings: source.warnings,
    };
    while parser.peek().kind != Kind::End {
        if !parser.eat(";") {
            parser.declaration()?;
        }
    }
    if let Some(at) = source.all_invariant {
        if kind == StageKind::Fragment && source.version == Version::V120 {
            parser.tolerate(
                Leniency::Qualifiers,
                at,
                "`invariant(all)` is for vertex shaders",
            )?;
        }
        parser.check.unit.all_invariant = true;
    }
    Ok(Parsed {
        unit: parser.check.unit,
        warnings: parser.warnings,
        tolerated: parser.check.tolerance.tolerated,
    })
}

/// Gives a checker's message its place in the source.
trait At<T> {
    fn at(self, location: Location) -> Result<T>;
}

impl<T> At<T> for Checked<T> {
    fn at(self, location: Location) -> Result<T> {
        self.map_err(|message| location.error(message))
    }
}

/// Fails with `message` unless `condition` holds.
fn require(condition: bool, at: Location, message: &str) -> Result<()> {
    if condition {
        Ok(())
    } else {
        Err(at.error(message))
    }
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a Token {
        self.peek_ahead(0)
    }

    fn peek_ahead(&self, distance: usize) -> &'a Token {
        &self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    fn next(&mut self) -> &'a Token {
        let token = self.peek();
        self.position += 1;
        self.check.tolerance.position = Some(token.at);
        token
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().is(text);
        self.position += usize::from(found);
        found
    }

    /// A rule is broken that a leniency may excuse.
    fn tolerate(
        &mut self,
        leniency: Leniency,
        at: Location,
        problem: impl Into<String>,
    ) -> Result<()> {
        self.check.tolerance.allow_at(leniency, at, problem)
    }

    fn is_lenient(&self) -> bool {
        self.check.tolerance.is_lenient
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) {
            Ok(())
        } else {
            Err(self.unexpected(&format!("`{text}`")))
        }
    }

    fn unexpected(&self, expected: &str) -> CompileError {
        let Token { kind, text, at, .. } = self.peek();
        at.error(match kind {
            Kind::End => format!("expected {expected}, found {text}"),
            _ => format!("expected {expected}, found `{}`", text.escape_default()),
        })
    }

    fn identifier(&mut self) -> Result<&'a Token> {
        let token = self.peek();
        if token.kind != Kind::Word {
            return Err(self.unexpected("a name"));
        }
        let problem = || format!("`{}` is a reserved word", token.text);
        if self.is_keyword(&token.text) {
            return Err(token.at.error(problem()));
        }
        if self.is_reserved(&token.text) {
            self.tolerate(Leniency::ReservedWord, token.at, problem())?;
        }
        Ok(self.next())
    }

    /// A name that the shader may give to something of its own.
    fn new_name(&mut self) -> Result<&'a Token> {
        let name = self.identifier()?;
        require(
            !name.text.starts_with("gl_"),
            name.at,
            "names that begin with `gl_` are reserved",
        )?;
        Ok(name)
    }

    /// Every cycle of the grammar passes through here, which bounds the recursion.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == limits::NESTING {
            return Err(preprocess::too_deep(self.peek().at));
        }
        self.depth += 1;
        let result = rule(self);
        self.depth -= 1;
        result
    }

    fn scoped<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scopes.enter();
        let result = rule(self);
        self.scopes.leave();
        result
    }

    fn behaviors(&self) -> Behaviors {
        self.behaviors[self
            .behaviors
            .partition_point(|entry| entry.0 <= self.position)
            - 1]
        .1
    }

    fn is_enabled(&self, extension: Extension) -> bool {
        self.behaviors().enabled.contains(extension)
    }

    /// Gives the warning that `#extension name : warn` asks for.
    fn note_use(&mut self, extension: Extension, at: Location) {
        for (name, _) in (self.behaviors().warned & extension).iter_names() {
            self.warnings += &at.warning(&format!("the extension `{name}` is used"));
        }
    }

    fn is_es(&self) -> bool {
        self.version == Version::Es100
    }
}
