//! Splits source bytes into lines of preprocessing tokens.

use std::rc::Rc;

use crate::glsl::{Location, Result};
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    /// An operator, or a character that is not part of the language.
    Symbol,
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub text: Rc<str>,
    pub at: Location,
    /// Whether white space precedes it.
    pub spaced: bool,
    /// It named a macro during that macro's expansion, so it is never expanded.
    pub frozen: bool,
}

impl Token {
    pub fn new(kind: Kind, text: &str, at: Location) -> Self {
        Self {
            kind,
            text: text.into(),
            at,
            spaced: true,
            frozen: false,
        }
    }

    pub fn is(&self, text: &str) -> bool {
        &*self.text == text
    }

    /// The value of a decimal, octal or hexadecimal integer.
    pub fn integer(&self) -> Option<u64> {
        let (digits, radix) = match self.text.as_bytes() {
            [b'0', b'x' | b'X', ..] => (&self.text[2..], 16),
            [b'0', ..] => (&*self.text, 8),
            _ => (&*self.text, 10),
        };
        u64::from_str_radix(digits, radix).ok()
    }
}

const LONG_SYMBOLS: [&str; 22] = [
    "<<=", ">>=", "++", "--", "<=", ">=", "==", "!=", "&&", "||", "^^", "+=", "-=", "*=", "/=",
    "%=", "&=", "|=", "^=", "<<", ">>", "##",
];

/// What a backslash at the end of a `//` comment does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comments {
    /// Nothing, as the specification has it.
    EndWithLine,
    /// It takes the next line into the comment, as in C.
    Continue,
}

pub struct Lexer<'a> {
    rest: &'a [u8],
    pub at: Location,
    comments: Comments,
    /// The first comment that took in a further line.
    pub continued_comment: Option<Location>,
}

pub fn has_continuation(source: &[u8]) -> bool {
    source
        .windows(2)
        .any(|pair| matches!(pair, [b'\\', b'\r' | b'\n']))
}

fn newline_length(bytes: &[u8]) -> usize {
    match bytes {
        [b'\r', b'\n', ..] | [b'\n', b'\r', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => 0,
    }
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a [u8], comments: Comments) -> Self {
        let rest = source.strip_prefix(b"\xef\xbb\xbf").unwrap_or(source);
        let mut lexer = Self {
            rest,
            comments,
            continued_comment: None,
            at: Location {
                source: 0,
                line: 1,
                column: 1,
            },
        };
        lexer.skip_continuations();
        lexer
    }

    /// The tokens of the next line, or `None` at the end of the source.
    pub fn line(&mut self) -> Result<Option<Vec<Token>>> {
        if self.rest.is_empty() {
            return Ok(None);
        }
        let mut tokens = Vec::new();
        loop {
            let spaced = self.skip_space()?;
            if self.rest.is_empty() || newline_length(self.rest) > 0 {
                self.advance();
                return Ok(Some(tokens));
            }
            if tokens.len() == limits::TOKENS {
                return Err(super::too_many_tokens(self.at));
            }
            tokens.push(Token {
                spaced,
                ..self.token()
            });
        }
    }

    fn advance(&mut self) {
        match newline_length(self.rest) {
            0 => {
                self.rest = self.rest.get(1..).unwrap_or_default();
                self.at.column += 1;
            }
            length => self.start_line(length),
        }
        self.skip_continuations();
    }

    fn start_line(&mut self, skipped: usize) {
        self.rest = &self.rest[skipped..];
        self.at = Location {
            line: self.at.line.wrapping_add(1),
            column: 1,
            ..self.at
        };
    }

    /// These versions of GLSL have no line continuation, but every driver does.
    fn skip_continuations(&mut self) {
        while let [b'\\', after @ ..] = self.rest
            && newline_length(after) > 0
        {
            self.start_line(1 + newline_length(after));
        }
    }

    fn skip_space(&mut self) -> Result<bool> {
        let before = self.rest.len();
        loop {
            match self.rest {
                // Programs often count a string's terminator in its length.
                [b' ' | b'\t' | 0x0b | 0x0c | 0, ..] => self.advance(),
                [b'/', b'/', ..] => self.skip_line_comment(),
                [b'/', b'*', ..] => self.skip_block_comment()?,
                _ => return Ok(self.rest.len() != before),
            }
        }
    }

    fn skip_line_comment(&mut self) {
        let start = self.at;
        while !self.rest.is_empty() && newline_length(self.rest) == 0 {
            match self.comments {
                Comments::EndWithLine => self.rest = &self.rest[1..],
                Comments::Continue => self.advance(),
            }
        }
        if self.at.line != start.line {
            self.continued_comment.get_or_insert(start);
        }
    }

    fn skip_block_comment(&mut self) -> Result<()> {
        let start = self.at;
        (0..2).for_each(|_| self.advance());
        while !self.rest.starts_with(b"*/") {
            if self.rest.is_empty() {
                return Err(start.error("the comment never ends"));
            }
            self.advance();
        }
        (0..2).for_each(|_| self.advance());
        Ok(())
    }

    fn token(&mut self) -> Token {
        let at = self.at;
        let kind = match self.rest {
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => Kind::Number,
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => Kind::Word,
            _ => Kind::Symbol,
        };
        let mut text = String::new();
        while let Some(&byte) = self.rest.first()
            && (text.is_empty() || continues(kind, &text, byte))
        {
            text.push(byte.into());
            self.advance();
        }
        Token::new(kind, &text, at)
    }
}

fn continues(kind: Kind, text: &str, byte: u8) -> bool {
    let in_word = byte.is_ascii_alphanumeric() || byte == b'_';
    match kind {
        Kind::Number => {
            let in_exponent =
                text.ends_with(['e', 'E']) && !matches!(text.get(..2), Some("0x" | "0X"));
            in_word || byte == b'.' || (in_exponent && matches!(byte, b'+' | b'-'))
        }
        Kind::Symbol if in_word || byte == b' ' => false,
        Kind::Symbol => LONG_SYMBOLS.iter().any(|symbol| {
            symbol
                .strip_prefix(text)
                .is_some_and(|rest| rest.as_bytes() == [byte])
        }),
        Kind::Word | Kind::End => in_word,
    }
}
