//! Reads what rigl needs from `gl.xml`, and from `supplement.xml`, which has what that lacks.

use std::collections::BTreeMap;

use roxmltree::{Document, Node};

use crate::{Error, extension::Extension};

/// A set of APIs, with the bits of `rigl_state::api::Api`.
pub type Apis = u8;

/// Both versions of ES.
pub const ES: Apis = 0b110;

pub fn api_bit(name: &str) -> Option<Apis> {
    match name {
        "gl" => Some(1),
        "gles1" => Some(2),
        "gles2" => Some(4),
        _ => None,
    }
}

pub struct Registry {
    /// Every command of every version and extension.
    pub commands: BTreeMap<String, Command>,
    /// The enums of rigl's versions and extensions, without `GL_`.
    pub enums: BTreeMap<String, u32>,
    /// The APIs that have an enum of each value.
    pub enum_apis: BTreeMap<u32, Apis>,
}

pub struct Command {
    pub result: CType,
    pub parameters: Vec<CType>,
    pub alias: Option<String>,
    /// The APIs in which rigl's versions and extensions have this command.
    pub apis: Apis,
    /// The first version or extension that has it.
    pub origin: Option<String>,
}

#[derive(Clone, PartialEq)]
pub struct CType {
    pub base: String,
    pub is_const: bool,
    pub indirections: usize,
    /// The length of what a pointer points to, if it is always the same.
    pub length: Option<usize>,
    pub name: String,
}

impl Registry {
    pub fn load(extensions: &[Extension]) -> Result<Self, Error> {
        let text = String::from_utf8_lossy(khronos_api::GL_XML);
        let document = Document::parse(text.trim_start_matches('\u{feff}'))?;
        let supplement = Document::parse(include_str!("../supplement.xml"))?;
        let root = document.root_element();
        let in_both = |outer, inner| {
            nested(root, outer, inner).chain(nested(supplement.root_element(), outer, inner))
        };
        let commands = in_both("commands", "command")
            .filter_map(read_command)
            .collect();
        let values: BTreeMap<_, _> = in_both("enums", "enum").filter_map(read_enum).collect();
        let mut registry = Self {
            commands,
            enums: BTreeMap::new(),
            enum_apis: BTreeMap::new(),
        };

        let versions =
            children(root, "feature").filter_map(|node| Some((node, version_api(node)?)));
        let extensions = in_both("extensions", "extension").filter_map(|node| {
            let name = node.attribute("name")?;
            Some((
                node,
                extensions
                    .iter()
                    .find(|extension| extension.name == name)?
                    .apis,
            ))
        });
        for (node, apis) in versions.chain(extensions) {
            for group in children(node, "require") {
                // KHR_debug gives its ES names to ES 2.0 alone, though ES 1.1 may have it too.
                let named = group
                    .attribute("api")
                    .and_then(api_bit)
                    .unwrap_or(Apis::MAX);
                let is_debug = node.attribute("name") == Some("GL_KHR_debug");
                let apis = apis
                    & if is_debug && named & ES != 0 {
                        named | ES
                    } else {
                        named
                    };
                for name in group.children().filter_map(|item| item.attribute("name")) {
                    if let Some(command) = registry.commands.get_mut(name) {
                        command.apis |= apis;
                    } else if let Some(value) = values.get(name) {
                        registry.enums.insert(rust_enum_name(name), *value);
                        *registry.enum_apis.entry(*value).or_default() |= apis;
                    }
                }
            }
        }
        for node in children(root, "feature").chain(in_both("extensions", "extension")) {
            registry.note_origins(node);
        }
        Ok(registry)
    }

    fn note_origins(&mut self, node: Node<'_, '_>) {
        let origin = match (node.attribute("api"), node.attribute("number")) {
            (Some("gl"), Some(number)) => Some(format!("OpenGL {number}")),
            (_, Some(number)) => Some(format!("OpenGL ES {number}")),
            _ => node.attribute("name").map(String::from),
        };
        for name in nested(node, "require", "command").filter_map(|it| it.attribute("name")) {
            if let Some(command) = self.commands.get_mut(name) {
                command.origin = command.origin.take().or_else(|| origin.clone());
            }
        }
    }
}

fn version_api(feature: Node<'_, '_>) -> Option<Apis> {
    let number: f32 = feature.attribute("number")?.parse().ok()?;
    api_bit(feature.attribute("api")?).filter(|_| number <= 2.1)
}

/// `GL_2D` has to keep its prefix to be an identifier.
fn rust_enum_name(name: &str) -> String {
    let short = name
        .strip_prefix("GL_")
        .filter(|s| !s.starts_with(|c: char| c.is_ascii_digit()));
    short.unwrap_or(name).to_owned()
}

fn children<'a, 'x>(node: Node<'a, 'x>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}

fn nested<'a, 'x>(
    node: Node<'a, 'x>,
    outer: &'static str,
    inner: &'static str,
) -> impl Iterator<Item = Node<'a, 'x>> {
    children(node, outer).flat_map(move |group| children(group, inner))
}

fn read_enum<'a>(node: Node<'a, '_>) -> Option<(&'a str, u32)> {
    let text = node.attribute("value")?;
    let value = text
        .strip_prefix("0x")
        .map_or(text.parse(), |hex| u32::from_str_radix(hex, 16));
    Some((node.attribute("name")?, value.ok()?))
}

fn read_command(node: Node<'_, '_>) -> Option<(String, Command)> {
    let result = read_type(children(node, "proto").next()?)?;
    let parameters = children(node, "param")
        .map(read_type)
        .collect::<Option<_>>()?;
    let alias = children(node, "alias")
        .find_map(|alias| alias.attribute("name"))
        .map(Into::into);
    Some((
        result.name.clone(),
        Command {
            result,
            parameters,
            alias,
            apis: 0,
            origin: None,
        },
    ))
}

fn read_type(node: Node<'_, '_>) -> Option<CType> {
    let text: String = node
        .children()
        .filter(Node::is_text)
        .filter_map(|n| n.text())
        .collect();
    let base = children(node, "ptype")
        .find_map(|n| n.text())
        .unwrap_or("void");
    Some(CType {
        base: base.to_owned(),
        is_const: text.starts_with("const"),
        indirections: text.matches('*').count(),
        length: node.attribute("len").and_then(|length| length.parse().ok()),
        name: children(node, "name").next()?.text()?.to_owned(),
    })
}
