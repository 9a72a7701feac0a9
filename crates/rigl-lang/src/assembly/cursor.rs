//! Reads the tokens of a program.

use super::{AssemblyError, Result};

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    source: &'a [u8],
    /// The start of the next token.
    pub position: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a [u8], position: usize) -> Self {
        let mut cursor = Self { source, position };
        cursor.skip(0);
        cursor
    }

    pub fn error_at(&self, position: usize, message: impl Into<String>) -> AssemblyError {
        let lines = || self.source[..position].split(|&byte| byte == b'\n');
        let column = lines().next_back().map_or(0, <[u8]>::len) + 1;
        AssemblyError {
            position,
            line: lines().count(),
            column,
            message: message.into(),
        }
    }

    pub fn error(&self, message: impl Into<String>) -> AssemblyError {
        self.error_at(self.position, message)
    }

    pub fn program_error(&self, message: impl Into<String>) -> AssemblyError {
        self.error_at(self.source.len(), message)
    }

    pub fn unexpected(&self, expected: &str) -> AssemblyError {
        self.error(match self.peek() {
            "" => format!("expected {expected}, found the end of the program"),
            found => format!("expected {expected}, found `{}`", found.escape_default()),
        })
    }

    /// Moves on by `length` bytes, and past white space and comments.
    fn skip(&mut self, length: usize) {
        self.position += length;
        let mut in_comment = false;
        while let Some(&byte) = self.source.get(self.position) {
            in_comment = byte == b'#' || (in_comment && !matches!(byte, b'\n' | b'\r'));
            if !in_comment && !byte.is_ascii_whitespace() {
                break;
            }
            self.position += 1;
        }
    }

    /// The next token, which is empty at the end.
    pub fn peek(&self) -> &'a str {
        let rest = &self.source[self.position..];
        let in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$');
        let length = match rest {
            [b'1'..=b'3', b'D', ..] => 2,
            [b'.', b'.', ..] => 2,
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => number_length(rest),
            _ => rest
                .iter()
                .take_while(in_word)
                .count()
                .max(1)
                .min(rest.len()),
        };
        str::from_utf8(&rest[..length]).unwrap_or("?")
    }

    pub fn next(&mut self) -> &'a str {
        let token = self.peek();
        self.skip(token.len());
        token
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.peek() == text;
        if found {
            self.next();
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) {
            Ok(())
        } else {
            Err(self.unexpected(&format!("`{text}`")))
        }
    }

    /// Takes `.word` if the word is in `table`. Anything else may be a swizzle, and stays.
    pub fn optional_member<T: Copy>(&mut self, table: &[(&str, T)]) -> Option<T> {
        let mut ahead = *self;
        let word = ahead.eat(".").then(|| ahead.next())?;
        let &(_, value) = table.iter().find(|entry| entry.0 == word)?;
        *self = ahead;
        Some(value)
    }

    pub fn member<T: Copy>(&mut self, table: &[(&str, T)]) -> Result<T> {
        self.optional_member(table).ok_or_else(|| {
            let names: Vec<_> = table
                .iter()
                .map(|entry| format!("`.{}`", entry.0))
                .collect();
            self.eat(".");
            self.unexpected(&names.join(" or "))
        })
    }

    /// An integer below `limit`.
    pub fn integer(&mut self, limit: u32) -> Result<u32> {
        let value = self.peek().parse().ok().filter(|&value| value < limit);
        let value = value.ok_or_else(|| self.unexpected(&format!("an integer below {limit}")))?;
        self.next();
        Ok(value)
    }

    /// `[n]`, where `limit` is at most 256.
    pub fn index(&mut self, limit: u32) -> Result<u8> {
        self.expect("[")?;
        let index = self.integer(limit)?;
        self.expect("]").map(|()| index as u8)
    }

    pub fn optional_index(&mut self, limit: u32) -> Result<u8> {
        if self.peek() == "[" {
            self.index(limit)
        } else {
            Ok(0)
        }
    }

    /// `[n]`, or `[m..n]` if `several`.
    pub fn range(&mut self, limit: u32, several: bool) -> Result<std::ops::RangeInclusive<u32>> {
        self.expect("[")?;
        let first = self.integer(limit)?;
        let last = if several && self.eat("..") {
            self.integer(limit)?
        } else {
            first
        };
        if last < first {
            return Err(self.error("the range runs backwards"));
        }
        self.expect("]").map(|()| first..=last)
    }

    /// Whether an optional sign is negative.
    pub fn sign(&mut self) -> bool {
        !self.eat("+") && self.eat("-")
    }

    pub fn at_number(&self) -> bool {
        self.peek()
            .trim_start_matches('.')
            .starts_with(|first: char| first.is_ascii_digit())
    }

    pub fn signed_number(&mut self) -> Result<f32> {
        let negative = self.sign();
        let value = self.peek().parse::<f32>().ok().filter(|_| self.at_number());
        let value = value.ok_or_else(|| self.unexpected("a number"))?;
        self.next();
        Ok(if negative { -value } else { value })
    }
}

fn number_length(text: &[u8]) -> usize {
    let past_digits = |from: usize| {
        from + text[from..]
            .iter()
            .take_while(|it| it.is_ascii_digit())
            .count()
    };
    let mut end = past_digits(0);
    // A second dot makes a range, and a letter a swizzle.
    if text.get(end) == Some(&b'.')
        && !matches!(
            text.get(end + 1),
            Some(b'.' | b'w'..=b'z' | b'r' | b'g' | b'b' | b'a')
        )
    {
        end = past_digits(end + 1);
    }
    match text[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
            past_digits(end + 2)
        }
        _ => end,
    }
}
