//! Makes the table of commands from `gl.xml` and `protocol.txt`.

mod layout;
mod registry;
mod rows;

use std::{collections::BTreeSet, env, error::Error, fmt::Write, fs, path::Path};

use crate::{
    registry::Registry,
    rows::{Protocol, Row},
};

/// GLX 1.3 and its first extensions put doubles first, so that they are aligned.
const LAST_WITH_DOUBLES_FIRST: u32 = 213;

/// The rows that `gl.xml` gives, for the commands that `protocol.txt` leaves to it.
fn listed_rows(registry: &Registry, protocol: &Protocol) -> Vec<Row> {
    let mut rows = Vec::new();
    for (name, command) in &registry.commands {
        for code in &command.codes {
            let is_given = |row: &Row| row.name == *name && row.opcode == code.opcode;
            let is_replaced = protocol.rows.iter().any(|row| row.name == *name);
            let is_wanted = match code.is_for_buffer {
                true => !protocol.rows.iter().any(is_given),
                false => !is_replaced && !protocol.by_hand.contains(name),
            };
            rows.extend(is_wanted.then(|| Row {
                is_for_buffer: code.is_for_buffer,
                ..Row::plain(name, &code.kind, code.opcode)
            }));
        }
    }
    rows
}

/// `glVertex3f` is sent as `glVertex3fv` is.
fn scalar_rows(registry: &Registry, protocol: &Protocol, rows: &[Row]) -> Vec<Row> {
    let twin = |(name, command): (&String, &registry::Command)| {
        let vector = command.vector_form.as_ref()?;
        let row = rows.iter().find(|row| row.name == *vector)?;
        let is_new = !protocol.by_hand.contains(name) && rows.iter().all(|it| it.name != *name);
        is_new.then(|| Row::plain(name, &row.kind, row.opcode))
    };
    registry.commands.iter().filter_map(twin).collect()
}

fn names<'a>(constant: &str, names: impl IntoIterator<Item = &'a String>) -> String {
    let names = Vec::from_iter(names);
    format!("pub const {constant}: &[&str] = &{names:?};\n")
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=protocol.txt");
    let registry = Registry::load()?;
    let protocol = Protocol::parse(&fs::read_to_string("protocol.txt")?)?;
    let mut rows = protocol.rows.clone();
    rows.extend(listed_rows(&registry, &protocol));
    // They come first, as the server then reads no memory.
    rows.splice(..0, scalar_rows(&registry, &protocol, &rows));

    let mut code = "pub static COMMANDS: &[Command] = &[\n".to_owned();
    let (mut covered, mut left_out) = (BTreeSet::new(), BTreeSet::new());
    for row in &rows {
        let command = registry.commands.get(&row.name);
        let command = command.ok_or_else(|| format!("there is no {}", row.name))?;
        let doubles_first = row.kind == "render" && row.opcode <= LAST_WITH_DOUBLES_FIRST;
        match layout::describe(row, command, doubles_first) {
            Ok(description) => {
                writeln!(code, "    {description},")?;
                covered.insert(&row.name);
            }
            Err(reason) if protocol.rows.contains(row) => Err(format!("{}: {reason}", row.name))?,
            Err(_) => _ = left_out.insert(&row.name),
        }
    }
    code += "];\n";
    covered.extend(protocol.by_hand.iter().chain(&protocol.client));
    let is_covered = |name: &String| registry.synonyms(name).any(|it| covered.contains(it));
    let extensions = registry.extensions.iter();
    let whole = extensions.filter(|(_, commands)| commands.iter().all(is_covered));
    code += &names("EXTENSIONS", whole.map(|(name, _)| name));
    code += &names("CLIENT_COMMANDS", &protocol.client);
    code += &names(
        "LEFT_OUT",
        left_out.into_iter().filter(|it| !is_covered(it)),
    );
    Ok(fs::write(
        Path::new(&env::var("OUT_DIR")?).join("table.rs"),
        code,
    )?)
}
