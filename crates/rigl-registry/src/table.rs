//! Parses the command tables.

use crate::Error;

#[derive(Default)]
pub struct Table {
    pub rows: Vec<Row>,
}

pub struct Row {
    pub text: String,
    /// The pattern, expanded.
    pub names: Vec<String>,
    pub parameters: Vec<Parameter>,
    pub inside_begin_end: bool,
    /// The context has a `try_` method for the command, which calls nothing.
    pub is_quick: bool,
    pub action: Action,
}

pub struct Parameter {
    pub name: String,
    pub passing: Passing,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Passing {
    AsDeclared,
    /// `[name]`: the remaining scalars, or what a pointer of fixed length points to, as an array.
    Vector,
    /// `@name`: a pointer that GL keeps.
    Address,
}

pub enum Action {
    /// A command that display lists record.
    Listed {
        method: String,
        arguments: Vec<Argument>,
        /// The Rust expression that runs it. Only one of the rows that name a command has this.
        effect: Option<String>,
        /// The Rust expression that does all of the command while no list is open.
        unlisted: Option<String>,
    },
    /// A Rust expression that runs at once.
    Now(String),
}

pub struct Argument {
    pub name: String,
    pub rust_type: String,
    pub value: String,
}

pub fn parse(text: &str) -> Result<Table, Error> {
    let mut table = Table::default();
    for row in logical_lines(text) {
        let parsed = parse_row(&row);
        table.rows.push(parsed.ok_or_else(|| Error::Row {
            row,
            reason: "bad syntax".into(),
        })?);
    }
    Ok(table)
}

/// Drops comments, and joins each indented line to the one before it.
fn logical_lines(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for line in text.lines() {
        let words = line.split_whitespace().collect::<Vec<_>>().join(" ");
        match lines.last_mut() {
            _ if words.is_empty() || words.starts_with('#') => {}
            Some(last) if line.starts_with(' ') => *last += &format!(" {words}"),
            _ => lines.push(words),
        }
    }
    lines
}

fn parse_row(text: &str) -> Option<Row> {
    let (pattern, rest) = text.split_once('(')?;
    let (parameters, rest) = rest.split_once(") ")?;
    let (rest, inside_begin_end) = rest
        .strip_prefix("inside ")
        .map_or((rest, false), |r| (r, true));
    let action = match rest.split_once(' ')? {
        ("now", expression) => Action::Now(expression.to_owned()),
        ("listed" | "quick", call) => {
            let (call, unlisted) = split_off(call, " unlisted ");
            let (call, effect) = split_off(call, " => ");
            let (method, arguments) = call.strip_suffix(')')?.split_once('(')?;
            let arguments = split_list(arguments)
                .map(parse_argument)
                .collect::<Option<_>>()?;
            Action::Listed {
                method: method.to_owned(),
                arguments,
                effect,
                unlisted,
            }
        }
        _ => return None,
    };
    Some(Row {
        text: text.to_owned(),
        names: expand(pattern),
        parameters: split_list(parameters).map(parse_parameter).collect(),
        inside_begin_end,
        is_quick: rest.starts_with("quick "),
        action,
    })
}

/// The text before a marker, and what follows the marker if it is there.
fn split_off<'a>(text: &'a str, marker: &str) -> (&'a str, Option<String>) {
    match text.split_once(marker) {
        Some((before, after)) => (before, Some(after.to_owned())),
        None => (text, None),
    }
}

fn parse_parameter(text: &str) -> Parameter {
    let passing = match text.chars().next() {
        Some('[') => Passing::Vector,
        Some('@') => Passing::Address,
        _ => Passing::AsDeclared,
    };
    Parameter {
        name: text.trim_matches(['[', ']', '@']).to_owned(),
        passing,
    }
}

fn parse_argument(text: &str) -> Option<Argument> {
    let (name, rest) = text.split_once(": ")?;
    let (rust_type, value) = match rest.split_once(" = ") {
        Some((rust_type, value)) => (rust_type, value.to_owned()),
        None => (rest, format!("decode({name})?")),
    };
    Some(Argument {
        name: name.to_owned(),
        rust_type: rust_type.to_owned(),
        value,
    })
}

/// Splits at the commas that no bracket encloses.
fn split_list(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let is_separator = move |c| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth == 0
    };
    text.split(is_separator)
        .map(str::trim)
        .filter(|item| !item.is_empty())
}

/// Expands braces as a shell does, without nesting.
fn expand(pattern: &str) -> Vec<String> {
    let braces = pattern
        .split_once('{')
        .and_then(|(head, r)| Some((head, r.split_once('}')?)));
    match braces {
        Some((head, (choices, tail))) => choices
            .split(',')
            .flat_map(|choice| expand(&format!("{head}{choice}{tail}")))
            .collect(),
        None => vec![pattern.to_owned()],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_may_span_lines_and_name_a_family() {
        let table =
            parse("# Note\nglFog{f,i}{,v}(a, [b])\n  inside listed fog(a: u32, c: V = f(a, b))");
        let row = &table.unwrap().rows[0];
        assert_eq!(row.names, ["glFogf", "glFogfv", "glFogi", "glFogiv"]);
        assert!(row.inside_begin_end && row.parameters[1].passing == Passing::Vector);
        let Action::Listed { arguments, .. } = &row.action else {
            panic!("not listed")
        };
        let values: Vec<_> = arguments.iter().map(|argument| &argument.value).collect();
        assert_eq!(values, ["decode(a)?", "f(a, b)"]);
    }

    #[test]
    fn a_malformed_row_is_named() {
        let error = parse("glEnd() sometimes end()").err().unwrap();
        assert!(error.to_string().contains("glEnd() sometimes"));
    }
}
