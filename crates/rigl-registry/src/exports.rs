//! The functions that Windows' `opengl32.dll` exports.

use roxmltree::Document;

use crate::Error;

/// The names of all commands that GL 1.1 has.
pub fn commands_of_gl_1_1() -> Result<Vec<String>, Error> {
    let text = String::from_utf8_lossy(khronos_api::GL_XML);
    let document = Document::parse(text.trim_start_matches('\u{feff}'))?;
    let versions = [Some("GL_VERSION_1_0"), Some("GL_VERSION_1_1")];
    Ok((document.root_element().children())
        .filter(|node| versions.contains(&node.attribute("name")))
        .flat_map(|version| version.descendants())
        .filter(|node| node.has_tag_name("command"))
        .filter_map(|command| command.attribute("name").map(str::to_owned))
        .collect())
}
