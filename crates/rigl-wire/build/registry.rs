//! What `gl.xml` says of commands and their opcodes.

use std::collections::BTreeMap;

use roxmltree::{Document, Node};

pub struct Registry {
    pub commands: BTreeMap<String, Command>,
    /// Each extension of desktop GL, with its commands there.
    pub extensions: BTreeMap<String, Vec<String>>,
}

pub struct Command {
    pub has_result: bool,
    pub parameters: Vec<Parameter>,
    pub codes: Vec<Code>,
    pub vector_form: Option<String>,
    alias: Option<String>,
}

pub struct Code {
    /// `render`, `single` or `private`.
    pub kind: String,
    pub opcode: u32,
    /// Its pointers are offsets into a pixel buffer.
    pub is_for_buffer: bool,
}

pub struct Parameter {
    pub name: String,
    /// Of its value, or of each that it points to.
    pub bytes: usize,
    pub is_double: bool,
    pub is_pointer: bool,
    pub is_output: bool,
    pub length: Option<String>,
}

fn children<'a, 'x>(node: Node<'a, 'x>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}

fn name_in(node: Node<'_, '_>) -> Option<String> {
    node.attribute("name").map(String::from)
}

/// A declaration's type and name.
fn declaration(node: Node<'_, '_>) -> Option<(String, String)> {
    let name = children(node, "name").next()?;
    let texts = node.children().take_while(|it| *it != name);
    Some((
        texts.filter_map(|it| it.text()).collect(),
        name.text()?.into(),
    ))
}

fn read_parameter(node: Node<'_, '_>) -> Option<Parameter> {
    let (kind, name) = declaration(node)?;
    let has = |words: &[&str]| words.iter().any(|word| kind.contains(word));
    let (is_pointer, is_double) = (has(&["*"]), has(&["double", "clampd"]));
    let bytes = match () {
        _ if is_double || has(&["int64", "ptr"]) => 8,
        _ if has(&["short", "half"]) => 2,
        _ if has(&["byte", "boolean", "char", "void"]) => 1,
        _ => 4,
    };
    Some(Parameter {
        name,
        bytes,
        is_double,
        is_pointer,
        is_output: is_pointer && !has(&["const"]),
        length: node.attribute("len").map(String::from),
    })
}

fn read_code(node: Node<'_, '_>) -> Option<Code> {
    Some(Code {
        kind: node.attribute("type")?.replace("vendor", "private"),
        opcode: node.attribute("opcode")?.parse().ok()?,
        is_for_buffer: name_in(node).is_some_and(|it| it.ends_with("PBO")),
    })
}

fn read_command(node: Node<'_, '_>) -> Option<(String, Command)> {
    let (result, name) = declaration(children(node, "proto").next()?)?;
    let command = Command {
        has_result: result.trim() != "void",
        parameters: children(node, "param").filter_map(read_parameter).collect(),
        codes: children(node, "glx").filter_map(read_code).collect(),
        vector_form: children(node, "vecequiv").find_map(name_in),
        alias: children(node, "alias").find_map(name_in),
    };
    Some((name, command))
}

fn read_extension(node: Node<'_, '_>) -> Option<(String, Vec<String>)> {
    let mut apis = node.attribute("supported")?.split('|');
    apis.find(|&api| api == "gl")?;
    let groups =
        children(node, "require").filter(|it| matches!(it.attribute("api"), None | Some("gl")));
    let commands = groups.flat_map(|it| children(it, "command"));
    Some((name_in(node)?, commands.filter_map(name_in).collect()))
}

impl Registry {
    pub fn load() -> Result<Self, roxmltree::Error> {
        let text = String::from_utf8_lossy(khronos_api::GL_XML);
        let document = Document::parse(text.trim_start_matches('\u{feff}'))?;
        let within = |outer, inner| {
            children(document.root_element(), outer).flat_map(move |it| children(it, inner))
        };
        Ok(Self {
            commands: within("commands", "command")
                .filter_map(read_command)
                .collect(),
            extensions: within("extensions", "extension")
                .filter_map(read_extension)
                .collect(),
        })
    }

    /// All names of a command.
    pub fn synonyms<'a>(&'a self, name: &'a String) -> impl Iterator<Item = &'a String> {
        let alias = self.commands.get(name).and_then(|it| it.alias.as_ref());
        let first = alias.unwrap_or(name);
        let others = self.commands.iter();
        let others = others.filter(move |(_, it)| it.alias.as_ref() == Some(first));
        [name, first]
            .into_iter()
            .chain(others.map(|(name, _)| name))
    }
}
