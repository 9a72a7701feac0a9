//! Matches the registry's commands to the tables' rows, and gives them Rust signatures.

use std::collections::BTreeMap;

use crate::{
    Error,
    registry::{Apis, CType, Command, Registry},
    table::{Passing, Row, Table},
};

const VENDORS: [&str; 9] = [
    "ARB", "EXT", "OES", "KHR", "NV", "APPLE", "SGIS", "ATI", "IMG",
];

/// One Rust function, which serves a command and all its aliases.
pub struct EntryPoint<'a> {
    pub gl_name: &'a str,
    pub aliases: Vec<&'a str>,
    pub apis: Apis,
    pub row: &'a Row,
    pub parameters: Vec<RustParameter>,
    /// Statements that gather scalars into the arrays that the row names.
    pub prologue: String,
    pub result: &'static str,
}

pub struct RustParameter {
    pub name: String,
    /// `value`, `input` or `output`.
    pub kind: &'static str,
    pub element: &'static str,
    pub is_enum: bool,
    /// For an input that is read whole, and always has this many elements.
    pub length: Option<usize>,
}

pub fn bind<'a>(registry: &'a Registry, table: &'a Table) -> Result<Vec<EntryPoint<'a>>, Error> {
    let rows: BTreeMap<&str, &Row> = (table.rows.iter())
        .flat_map(|row| row.names.iter().map(move |name| (name.as_str(), row)))
        .collect();
    let mut entry_points: Vec<EntryPoint<'a>> = Vec::new();
    let mut positions = BTreeMap::new();
    // In this order a core name comes before the same name with a suffix.
    for (name, command) in registry
        .commands
        .iter()
        .filter(|(_, command)| command.apis != 0)
    {
        let candidates = [
            Some(name.as_str()),
            Some(without_vendor(name)),
            command.alias.as_deref(),
        ];
        let Some((&key, row)) = candidates.into_iter().find_map(|n| rows.get_key_value(n?)) else {
            continue;
        };
        let position = match positions.get(key) {
            Some(&position) => position,
            None => {
                let canonical = registry
                    .commands
                    .get_key_value(key)
                    .filter(|(_, c)| c.apis != 0);
                let (gl_name, declaration) = canonical.unwrap_or((name, command));
                entry_points.push(entry_point(gl_name, declaration, row)?);
                *positions.entry(key).or_insert(entry_points.len() - 1)
            }
        };
        let entry_point = &mut entry_points[position];
        if command.parameters.len() != entry_point.parameters.len() {
            return Err(row_error(
                row,
                format!("{name} has other parameters, so needs its own row"),
            ));
        }
        entry_point.apis |= command.apis;
        if name != entry_point.gl_name {
            entry_point.aliases.push(name);
        }
    }
    let is_used = |row: &&Row| {
        entry_points
            .iter()
            .any(|entry| std::ptr::eq(entry.row, *row))
    };
    match table.rows.iter().find(|row| !is_used(row)) {
        Some(row) => Err(row_error(
            row,
            "no version or listed extension has this command".into(),
        )),
        None => Ok(entry_points),
    }
}

fn row_error(row: &Row, reason: String) -> Error {
    Error::Row {
        row: row.text.clone(),
        reason,
    }
}

fn without_vendor(name: &str) -> &str {
    VENDORS
        .iter()
        .find_map(|vendor| name.strip_suffix(vendor))
        .unwrap_or(name)
}

fn entry_point<'a>(
    gl_name: &'a str,
    command: &Command,
    row: &'a Row,
) -> Result<EntryPoint<'a>, Error> {
    let mismatch = || row_error(row, format!("the parameters do not fit {gl_name}"));
    let (mut parameters, mut prologue) = (Vec::new(), String::new());
    let mut declared = command.parameters.iter().peekable();
    for parameter in &row.parameters {
        let (name, c_type) = (&parameter.name, declared.next().ok_or_else(mismatch)?);
        let mut rust = rust_parameter(name.clone(), c_type).ok_or_else(mismatch)?;
        match parameter.passing {
            Passing::AsDeclared => parameters.push(rust),
            Passing::Address => {
                (rust.kind, rust.element) = ("value", "Address");
                parameters.push(rust);
            }
            Passing::Vector if c_type.indirections > 0 => {
                let digit = gl_name
                    .chars()
                    .find_map(|c| c.to_digit(10))
                    .map(|d| d as usize);
                let length = c_type.length.or(digit).unwrap_or(1);
                parameters.push(RustParameter {
                    length: Some(length),
                    ..rust
                });
            }
            Passing::Vector => {
                let first = parameters.len();
                for scalar in std::iter::once(c_type).chain(declared.by_ref()) {
                    let name = scalar.name.to_lowercase();
                    parameters.push(rust_parameter(name, scalar).ok_or_else(mismatch)?);
                }
                let names: Vec<_> = parameters[first..]
                    .iter()
                    .map(|p| p.name.as_str())
                    .collect();
                prologue += &format!("let {name} = [{}];", names.join(", "));
            }
        }
    }
    let result = rust_result(&command.result).filter(|_| declared.peek().is_none());
    let result = result.ok_or_else(mismatch)?;
    Ok(EntryPoint {
        gl_name,
        aliases: Vec::new(),
        apis: 0,
        row,
        parameters,
        prologue,
        result,
    })
}

fn rust_parameter(name: String, c_type: &CType) -> Option<RustParameter> {
    let kind = match (c_type.indirections, c_type.is_const) {
        (0, _) => "value",
        (_, true) => "input",
        (_, false) => "output",
    };
    let element = if c_type.indirections > 1 {
        "Address"
    } else {
        rust_scalar(&c_type.base)?
    };
    let is_enum = kind == "value" && c_type.base == "GLenum";
    Some(RustParameter {
        name,
        kind,
        element,
        is_enum,
        length: None,
    })
}

fn rust_result(c_type: &CType) -> Option<&'static str> {
    match (c_type.base.as_str(), c_type.indirections) {
        ("void", 0) => Some("()"),
        ("void", _) => Some("Address"),
        ("GLubyte", 1) => Some("GlString"),
        (base, _) => rust_scalar(base),
    }
}

fn rust_scalar(base: &str) -> Option<&'static str> {
    Some(match base.trim_end_matches("ARB").trim_end_matches("KHR") {
        "void" | "GLboolean" | "GLubyte" | "GLchar" => "u8",
        "GLbyte" => "i8",
        "GLshort" => "i16",
        "GLushort" => "u16",
        "GLint" | "GLsizei" => "i32",
        "GLuint" | "GLenum" | "GLbitfield" | "GLhandle" => "u32",
        "GLfloat" | "GLclampf" => "f32",
        "GLdouble" | "GLclampd" => "f64",
        "GLfixed" | "GLclampx" => "Fixed",
        "GLintptr" | "GLsizeiptr" => "isize",
        "GLint64" | "GLint64EXT" => "i64",
        "GLuint64" | "GLuint64EXT" => "u64",
        "GLeglImageOES" | "GLsync" => "Address",
        "GLDEBUGPROC" => "DebugProc",
        _ => return None,
    })
}

/// `glTexImage2D` becomes `tex_image_2d`, and `glWeightubvARB` becomes `weightubv_arb`.
pub fn snake_case(gl_name: &str) -> String {
    let letters: Vec<char> = gl_name.trim_start_matches("gl").chars().collect();
    let mut name = String::new();
    for (i, letter) in letters.iter().enumerate() {
        let after_lowercase = i > 0 && letters[i - 1].is_ascii_lowercase();
        let is_dimension = letter.is_ascii_digit() && letters.get(i + 1) == Some(&'D');
        let starts_vendor = VENDORS.contains(&letters[i..].iter().collect::<String>().as_str());
        if starts_vendor || after_lowercase && (letter.is_ascii_uppercase() || is_dimension) {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}

#[cfg(test)]
mod tests {
    use super::snake_case;

    #[test]
    fn names_split_at_words_dimensions_and_vendors() {
        assert_eq!(snake_case("glTexImage2D"), "tex_image_2d");
        assert_eq!(
            snake_case("glFramebufferTexture2DOES"),
            "framebuffer_texture_2d_oes"
        );
        assert_eq!(snake_case("glWeightubvARB"), "weightubv_arb");
        assert_eq!(snake_case("glUniformMatrix4x3fv"), "uniform_matrix4x3fv");
    }
}
