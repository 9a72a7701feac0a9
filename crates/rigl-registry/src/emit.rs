//! Writes the generated Rust.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    Error,
    binding::{EntryPoint, RustParameter, snake_case},
    extension::Extension,
    registry::{ES, Registry},
    table::{Action, Argument, Table},
};

fn join<T>(items: impl IntoIterator<Item = T>, write: impl FnMut(T) -> String) -> String {
    items.into_iter().map(write).collect()
}

pub fn enums(registry: &Registry) -> String {
    join(&registry.enums, |(name, value)| {
        format!("pub const {name}: u32 = {value:#06x};\n")
    })
}

/// A closure that gives the versions of ES that have an enum of some value.
pub fn es_enums(registry: &Registry) -> String {
    let known = registry
        .enum_apis
        .iter()
        .filter(|(_, apis)| *apis & ES != 0);
    let arms = join(known, |(value, apis)| {
        format!("    {value:#06x} => {},\n", apis & ES)
    });
    format!("|value: u32| match value {{\n{arms}    _ => 0,\n}}\n")
}

/// Oldest first, for programs that copy the string into a buffer that is too short.
pub fn extensions(extensions: &[Extension]) -> String {
    let mut extensions: Vec<_> = extensions.iter().collect();
    extensions.sort_by_key(|extension| (extension.year, &extension.name));
    let rows = join(extensions, |e| {
        format!(
            "Extension {{ name: {:?}, year: {}, apis: {} }},\n",
            e.name, e.year, e.apis
        )
    });
    format!("&[\n{rows}]\n")
}

fn variant_name(method: &str) -> String {
    join(method.split('_'), |word| {
        word[..1].to_uppercase() + &word[1..]
    })
}

fn field_names(arguments: &[Argument]) -> String {
    join(arguments, |argument| format!("{}, ", argument.name))
}

/// Each command that display lists record, with its arguments and whether it may come between Begin
/// and End.
fn listed_commands(table: &Table) -> BTreeMap<&str, (&[Argument], bool)> {
    let mut commands = BTreeMap::new();
    for row in &table.rows {
        if let Action::Listed {
            method, arguments, ..
        } = &row.action
        {
            commands.insert(
                method.as_str(),
                (arguments.as_slice(), row.inside_begin_end),
            );
        }
    }
    commands
}

fn typed_fields(arguments: &[Argument]) -> String {
    join(arguments, |argument| {
        format!("{}: {}, ", argument.name, argument.rust_type)
    })
}

/// The enum that display lists store, and how it is saved.
pub fn commands(table: &Table) -> String {
    let commands = listed_commands(table);
    let variants = join(&commands, |(name, (arguments, _))| {
        format!(
            "    {} {{ {}}},\n",
            variant_name(name),
            typed_fields(arguments)
        )
    });
    let saved = join(&commands, |(name, (arguments, _))| {
        format!(
            "    {} {name:?} {{ {}}}\n",
            variant_name(name),
            field_names(arguments)
        )
    });
    format!(
        "/// A decoded command, as a display list stores it.
#[derive(Clone, Debug)]
pub(crate) enum Command {{\n{variants}}}

rigl_state::variants!(Command {{\n{saved}}});\n"
    )
}

/// A function for the effect of each listed command, and the replay that calls them.
pub fn effects(table: &Table) -> Result<String, Error> {
    let error = |row: &str, reason: &str| Error::Row {
        row: row.into(),
        reason: reason.into(),
    };
    let mut effects = BTreeMap::new();
    for row in &table.rows {
        if let Action::Listed {
            method,
            effect: Some(effect),
            ..
        } = &row.action
            && effects.insert(method.as_str(), effect).is_some()
        {
            return Err(error(
                &row.text,
                "an earlier row gives this command's effect",
            ));
        }
    }
    let mut functions = String::new();
    let mut arms = String::new();
    for (name, (arguments, inside_begin_end)) in listed_commands(table) {
        let effect = effects
            .get(name)
            .ok_or_else(|| error(name, "no row gives an effect after `=>`"))?;
        let parameters = typed_fields(arguments);
        functions += &format!(
            "#[inline]\npub(crate) fn {name}(cx: &mut Context, {parameters}) -> GlResult {{
    Outcome::into_result({{ {effect} }})
}}\n"
        );
        let pattern = format!(
            "Self::{} {{ {}}}",
            variant_name(name),
            field_names(arguments)
        );
        let gate = if inside_begin_end {
            ""
        } else {
            "cx.outside_begin_end()?; "
        };
        let values = join(arguments, |argument| {
            format!("Clone::clone({}), ", argument.name)
        });
        arms += &format!("            {pattern} => {{ {gate}effect::{name}(cx, {values}) }}\n");
    }
    Ok(format!(
        "pub(crate) mod effect {{\nuse super::*;\n{functions}}}

impl Command {{
    pub(crate) fn execute(&self, cx: &mut Context) -> GlResult {{
        match self {{\n{arms}        }}
    }}
}}\n"
    ))
}

pub fn entry_points(entry_points: &[EntryPoint<'_>]) -> String {
    join(entry_points, entry_point)
}

/// The text of an entry point's parameters, of its `Call`, and of what runs before its action.
fn preamble(entry: &EntryPoint<'_>, read_vector: fn(&str, usize) -> String) -> [String; 3] {
    let EntryPoint {
        gl_name,
        apis,
        prologue,
        row,
        ..
    } = entry;
    let parameters = join(
        &entry.parameters,
        |RustParameter {
             name,
             kind,
             element,
             ..
         }| match *kind {
            "input" => format!("{name}: Input<'_, {element}>, "),
            "output" => format!("{name}: Output<'_, {element}>, "),
            _ => format!("{name}: {element}, "),
        },
    );
    let enums = entry
        .parameters
        .iter()
        .filter(|it| it.is_enum && apis & ES != 0);
    let checks = join(enums, |it| {
        format!("cx.state.api.check_enum({})?; ", it.name)
    });
    let vectors = join(&entry.parameters, |it| {
        it.length
            .map_or_else(String::new, |length| read_vector(&it.name, length))
    });
    let prologue = checks + &vectors + prologue;
    let inside = row.inside_begin_end;
    let call = format!("Call {{ name: {gl_name:?}, apis: {apis}, inside_begin_end: {inside} }}");
    [parameters, call, prologue]
}

fn entry_point(entry: &EntryPoint<'_>) -> String {
    let EntryPoint {
        gl_name,
        result,
        row,
        ..
    } = entry;
    let [parameters, call, prologue] = preamble(entry, |name, length| {
        format!("let {name}: [_; {length}] = cx.memory.read_array({name})?;")
    });
    let run = |expression: &str| {
        format!("cx.run(&{call}, |cx| {{ {prologue} Outcome::into_result({{ {expression} }}) }})")
    };
    let body = match &row.action {
        Action::Now(expression) => run(expression),
        Action::Listed {
            method,
            arguments,
            unlisted,
            ..
        } => {
            let unlisted = join(unlisted, |expression| {
                let run = run(expression);
                format!("if !cx.lists.is_compiling() {{ return {run}; }}\n    ")
            });
            let (variant, fields) = (variant_name(method), field_names(arguments));
            let values = join(arguments, |a| format!("{{ {} }}, ", a.value));
            let types = join(arguments, |a| format!("{}, ", a.rust_type));
            format!(
                "{unlisted}cx.run_listed::<({types})>(
        &{call},
        |cx| {{ {prologue} Ok(({values})) }},
        |cx, ({fields})| effect::{method}(cx, {fields}),
        |({fields})| Command::{variant} {{ {fields}}},
    )"
            )
        }
    };
    // Only the per-vertex commands are hot enough to be worth inlining into the driver.
    let inline = if row.inside_begin_end {
        "#[inline]\n"
    } else {
        ""
    };
    let name = snake_case(gl_name);
    format!(
        "{inline}pub fn {name}(cx: &mut Context, {parameters}) -> {result} {{\n    {body}\n}}\n"
    )
}

pub fn shortcuts(entry_points: &[EntryPoint<'_>]) -> String {
    join(entry_points, |entry| {
        let [parameters, call, prologue] = preamble(entry, |name, length| {
            // Not through a `Result`, whose layout makes the compiler shuffle the array in memory.
            format!(
                "let Some(&{name}) = {name}.in_place::<{length}>() else {{ return Ok(false) }};"
            )
        });
        let body = match &entry.row.action {
            Action::Listed {
                method, arguments, ..
            } if entry.row.is_quick => {
                let values = join(arguments, |a| format!("{{ {} }}, ", a.value));
                let attempt = format!("|cx| {{ {prologue} Ok(cx.try_{method}({values})) }}");
                format!("cx.run_quick(&{call}, {attempt})")
            }
            _ => "false".into(),
        };
        let signature = format!(
            "{}(cx: &mut Context, {parameters})",
            snake_case(entry.gl_name)
        );
        format!("#[inline(always)]\npub fn {signature} -> bool {{\n    {body}\n}}\n")
    })
}

/// The variant of `rigl_front::Type` for a Rust type of a signature.
fn word_type(rust_type: &str) -> String {
    match rust_type {
        "()" => "Type::Void".into(),
        "isize" => "Type::Size".into(),
        "Address" | "GlString" | "DebugProc" => "Type::Pointer".into(),
        number => format!("Type::{}", variant_name(number)),
    }
}

/// A row for each name of each entry point, sorted.
pub fn by_name(entry_points: &[EntryPoint<'_>]) -> String {
    let mut rows = BTreeMap::new();
    let functions = join(entry_points, |entry| {
        let EntryPoint { gl_name, apis, .. } = entry;
        let (name, result) = (snake_case(gl_name), word_type(entry.result));
        let parameters = join(&entry.parameters, |parameter| match parameter.kind {
            "value" if parameter.is_enum => "Type::Enum, ".into(),
            "value" => word_type(parameter.element) + ", ",
            _ => "Type::Pointer, ".into(),
        });
        let arguments = join(0..entry.parameters.len(), |i| {
            format!("FromWord::from_word(words[{i}], is_narrow), ")
        });
        for alias in entry.aliases.iter().chain([gl_name]) {
            let fields = format!("apis: {apis}, parameters: &[{parameters}], result: {result}");
            rows.insert(
                alias,
                format!("Row {{ name: {alias:?}, {fields}, call: call_{name}_raw }},\n"),
            );
        }
        format!(
            "fn call_{name}_raw(cx: &mut Context, words: &[u64]) -> u64 {{
    let is_narrow = cx.memory.is_narrow();
    {name}(cx, {arguments}).into_word(cx)
}}\n"
        )
    });
    let rows = join(rows.into_values(), |row| row);
    format!("{functions}pub(super) static BY_NAME: &[Row] = &[\n{rows}];\n")
}

/// Macros through which other crates make a function for each entry point.
pub fn entry_point_lists(registry: &Registry, entry_points: &[EntryPoint<'_>]) -> String {
    let qualified = |rust_type: &str| match rust_type.starts_with(char::is_uppercase) {
        true => format!("$crate::{rust_type}"),
        false => rust_type.to_owned(),
    };
    let implemented = join(entry_points, |entry| {
        let (gl_name, name) = (entry.gl_name, snake_case(entry.gl_name));
        let aliases = join(&entry.aliases, |alias| format!("{alias:?} "));
        let parameters = join(
            &entry.parameters,
            |RustParameter {
                 name,
                 kind,
                 element,
                 length,
                 ..
             }| {
                let length = join(length, |length| format!("[{length}]"));
                format!("{name}: {kind}({}){length}, ", qualified(element))
            },
        );
        format!(
            "{gl_name:?} [{aliases}] fn {name}({parameters}) -> {};\n",
            qualified(entry.result)
        )
    });
    let served: BTreeSet<&str> = entry_points
        .iter()
        .flat_map(|e| e.aliases.iter().copied().chain([e.gl_name]))
        .collect();
    let others = registry
        .commands
        .keys()
        .filter(|name| !served.contains(name.as_str()));
    let unimplemented = join(others.clone(), |name| format!("    {name:?},\n"));
    let origins = join(others, |name| {
        let origin = registry.commands[name].origin.as_deref();
        format!("    {:?},\n", origin.unwrap_or("an extension"))
    });
    format!(
        "/// Calls the given macro with every entry point; `api/README.md` gives the form.
#[macro_export]
macro_rules! for_each_entry_point {{
    ($callback:path) => {{ $callback! {{\n{implemented}}} }};
}}

/// Every other command that `gl.xml` knows, sorted.
pub const UNIMPLEMENTED_ENTRY_POINTS: &[&str] = &[\n{unimplemented}];

/// For each of those, the version or the extension that it belongs to.
pub const UNIMPLEMENTED_ORIGINS: &[&str] = &[\n{origins}];\n"
    )
}
