//! Defines and expands macros.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Comments, Kind, Lexer, Token};
use crate::glsl::{Leniency, Location, Result, Tolerance};
use crate::limits;

struct Macro {
    /// `None` if it takes no parentheses.
    arity: Option<usize>,
    /// Each token, with the parameter that it names.
    body: Vec<(Token, Option<usize>)>,
}

impl Macro {
    fn same_as(&self, other: &Self) -> bool {
        self.arity == other.arity
            && self.body.len() == other.body.len()
            && self
                .body
                .iter()
                .zip(&other.body)
                .enumerate()
                // As in C, it matters whether there is space between two tokens.
                .all(|(n, (a, b))| {
                    a.0.text == b.0.text && a.1 == b.1 && (n == 0 || a.0.spaced == b.0.spaced)
                })
    }
}

enum Pending {
    Token(Token),
    /// The end of the named macro's replacement.
    Leave(Rc<str>),
}

#[derive(Default)]
pub struct Macros {
    table: FxHashMap<Rc<str>, Rc<Macro>>,
    expanding: FxHashSet<Rc<str>>,
    depth: u32,
    handled: usize,
    /// `defined` is an operator, even where a macro brings it.
    in_condition: bool,
}

fn check_name<'t>(
    name: Option<&'t Token>,
    directive: Location,
    tolerance: &mut Tolerance,
) -> Result<&'t Token> {
    let Some(name) = name.filter(|name| name.kind == Kind::Word) else {
        return Err(directive.error("expected the name of a macro"));
    };
    let reserved = || format!("the macro name `{}` is reserved", name.text);
    if matches!(&*name.text, "defined" | "__LINE__" | "__FILE__") {
        return Err(name.at.error(reserved()));
    }
    if name.is("__VERSION__") || name.text.starts_with("GL_") {
        tolerance.allow_at(Leniency::MacroDefinition, name.at, reserved())?;
    }
    Ok(name)
}

impl Macros {
    pub fn predefine(&mut self, name: &str, value: u32) {
        let token = Token::new(Kind::Number, &value.to_string(), Location::default());
        self.table.insert(
            name.into(),
            Rc::new(Macro {
                arity: None,
                body: vec![(token, None)],
            }),
        );
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.table.contains_key(name) || matches!(name, "__LINE__" | "__FILE__")
    }

    pub fn define(
        &mut self,
        tokens: &[Token],
        at: Location,
        tolerance: &mut Tolerance,
    ) -> Result<()> {
        let name = check_name(tokens.first(), at, tolerance)?;
        let (parameters, body) = match &tokens[1..] {
            [open, rest @ ..] if open.is("(") && !open.spaced => {
                let close = rest.iter().position(|token| token.is(")"));
                let close = close.ok_or_else(|| open.at.error("the parameter list never ends"))?;
                (
                    Some(parameters(&rest[..close], open.at)?),
                    &rest[close + 1..],
                )
            }
            body => (None, body),
        };
        if [body.first(), body.last()]
            .iter()
            .flatten()
            .any(|token| token.is("##"))
        {
            return Err(at.error("`##` needs a token on each side"));
        }
        if let Some(hash) = body.iter().find(|token| token.is("#")) {
            return Err(hash
                .at
                .error("GLSL has no strings, so a macro cannot use `#`"));
        }
        let parameter = |token: &Token| parameters.as_ref()?.get(&token.text).copied();
        let body = body
            .iter()
            .map(|token| (token.clone(), parameter(token)))
            .collect();
        let new = Rc::new(Macro {
            arity: parameters.map(|names| names.len()),
            body,
        });
        match self.table.insert(name.text.clone(), new.clone()) {
            Some(old) if !old.same_as(&new) => {
                let problem = format!("the macro `{}` has another definition", name.text);
                tolerance.allow_at(Leniency::MacroDefinition, name.at, problem)
            }
            _ => Ok(()),
        }
    }

    pub fn undefine(
        &mut self,
        tokens: &[Token],
        at: Location,
        tolerance: &mut Tolerance,
    ) -> Result<()> {
        self.table
            .remove(&check_name(tokens.first(), at, tolerance)?.text);
        super::ignore_extra(&tokens[1..], tolerance)
    }

    /// Expands the expression of an `#if` or an `#elif`.
    pub fn expand_condition(&mut self, tokens: Vec<Token>) -> Result<Vec<Token>> {
        self.in_condition = true;
        let expanded = self.expand(tokens);
        self.in_condition = false;
        expanded
    }

    /// The value of the `defined` that has just been read.
    fn defined(&mut self, pending: &mut Vec<Pending>, at: Location) -> Result<Token> {
        let is_parenthesized = self.opens_call(pending);
        let name = self
            .next(pending)
            .filter(|name| name.kind == Kind::Word && !name.is("defined"));
        let is_closed = !is_parenthesized || self.next(pending).is_some_and(|it| it.is(")"));
        let name = name
            .filter(|_| is_closed)
            .ok_or_else(|| at.error("`defined` needs the name of a macro"))?;
        let value = if self.is_defined(&name.text) {
            "1"
        } else {
            "0"
        };
        Ok(Token::new(Kind::Number, value, at))
    }

    pub fn expand(&mut self, tokens: Vec<Token>) -> Result<Vec<Token>> {
        let mut pending: Vec<_> = tokens.into_iter().rev().map(Pending::Token).collect();
        let mut output = Vec::new();
        while let Some(mut token) = self.next(&mut pending) {
            self.count(&token)?;
            if self.in_condition && token.is("defined") {
                output.push(self.defined(&mut pending, token.at)?);
                continue;
            }
            let found = self
                .table
                .get(&token.text)
                .filter(|_| !token.frozen)
                .cloned();
            let Some(definition) = found else {
                output.push(positional(token));
                continue;
            };
            token.frozen = self.expanding.contains(&token.text);
            if token.frozen || (definition.arity.is_some() && !self.opens_call(&mut pending)) {
                output.push(token);
                continue;
            }
            let arguments = match definition.arity {
                Some(arity) => self.arguments(&mut pending, &token, arity)?,
                None => Vec::new(),
            };
            let replacement = self.substitute(&definition, &arguments, token.at)?;
            self.expanding.insert(token.text.clone());
            pending.push(Pending::Leave(token.text));
            pending.extend(replacement.into_iter().rev().map(Pending::Token));
        }
        Ok(output)
    }

    /// A long token counts as several, so that copying or pasting it is bounded too.
    fn count(&mut self, token: &Token) -> Result<()> {
        self.handled += 1 + token.text.len() / 32;
        if self.handled > limits::TOKENS {
            Err(super::too_many_tokens(token.at))
        } else {
            Ok(())
        }
    }

    fn next(&mut self, pending: &mut Vec<Pending>) -> Option<Token> {
        loop {
            match pending.pop()? {
                Pending::Token(token) => return Some(token),
                Pending::Leave(name) => self.expanding.remove(&name),
            };
        }
    }

    fn opens_call(&mut self, pending: &mut Vec<Pending>) -> bool {
        let next = self.next(pending);
        let opens = next.as_ref().is_some_and(|token| token.is("("));
        pending.extend(next.filter(|_| !opens).map(Pending::Token));
        opens
    }

    fn arguments(
        &mut self,
        pending: &mut Vec<Pending>,
        name: &Token,
        arity: usize,
    ) -> Result<Vec<Vec<Token>>> {
        let error = |problem: &str| {
            name.at
                .error(format!("the macro `{}` {problem}", name.text))
        };
        let (mut arguments, mut current, mut depth) = (Vec::new(), Vec::new(), 0);
        loop {
            let token = self
                .next(pending)
                .ok_or_else(|| error("lacks its closing `)`"))?;
            self.count(&token)?;
            match (&*token.text, depth) {
                (")", 0) => break,
                (",", 0) => arguments.push(std::mem::take(&mut current)),
                (text, _) => {
                    depth += i32::from(text == "(") - i32::from(text == ")");
                    current.push(token);
                }
            }
        }
        if arity > 0 || !current.is_empty() {
            arguments.push(current);
        }
        if arguments.len() != arity {
            return Err(error(&format!(
                "takes {arity} arguments, not {}",
                arguments.len()
            )));
        }
        Ok(arguments)
    }

    fn substitute(
        &mut self,
        definition: &Macro,
        arguments: &[Vec<Token>],
        at: Location,
    ) -> Result<Vec<Token>> {
        let is_paste = |index: usize| definition.body.get(index).is_some_and(|it| it.0.is("##"));
        let mut output: Vec<Token> = Vec::new();
        let mut has_left_side = false;
        for (index, (token, parameter)) in definition.body.iter().enumerate() {
            let token = Token {
                at,
                ..token.clone()
            };
            self.count(&token)?;
            if is_paste(index) {
                continue;
            }
            let follows_paste = index > 0 && is_paste(index - 1);
            let mut tokens = match *parameter {
                Some(n) if follows_paste || is_paste(index + 1) => arguments[n].clone(),
                Some(n) => self.expand_argument(arguments[n].clone(), at)?,
                None => vec![token],
            };
            let pastes = follows_paste && has_left_side;
            has_left_side = pastes || !tokens.is_empty();
            if let (true, Some(right)) = (pastes, tokens.first_mut())
                && let Some(left) = output.pop()
            {
                *right = paste(&left, right)?;
            }
            if parameter.is_some() || pastes {
                tokens.iter().try_for_each(|token| self.count(token))?;
            }
            output.extend(tokens);
        }
        Ok(output)
    }

    fn expand_argument(&mut self, tokens: Vec<Token>, at: Location) -> Result<Vec<Token>> {
        if self.depth == limits::NESTING {
            return Err(super::too_deep(at));
        }
        self.depth += 1;
        let expanded = self.expand(tokens);
        self.depth -= 1;
        expanded
    }
}

fn parameters(list: &[Token], at: Location) -> Result<FxHashMap<Rc<str>, usize>> {
    let mut names = FxHashMap::default();
    for (index, item) in list.split(|token| token.is(",")).enumerate() {
        match item {
            [] if list.is_empty() => {}
            [name] if name.kind == Kind::Word && !names.contains_key(&name.text) => {
                names.insert(name.text.clone(), index);
            }
            _ => return Err(at.error("a macro's parameters must be distinct names")),
        }
    }
    Ok(names)
}

fn positional(token: Token) -> Token {
    match &*token.text {
        "__LINE__" => Token::new(Kind::Number, &token.at.line.to_string(), token.at),
        "__FILE__" => Token::new(Kind::Number, &token.at.source.to_string(), token.at),
        _ => token,
    }
}

fn paste(left: &Token, right: &Token) -> Result<Token> {
    let text = format!("{}{}", left.text, right.text);
    match Lexer::new(text.as_bytes(), Comments::EndWithLine)
        .line()
        .ok()
        .flatten()
        .as_deref()
    {
        Some([token]) => Ok(Token {
            at: left.at,
            ..token.clone()
        }),
        _ => Err(left
            .at
            .error(format!("`##` made `{text}`, which is not one token"))),
    }
}
