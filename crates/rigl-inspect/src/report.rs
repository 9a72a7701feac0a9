//! Puts a whole dump into one page. The page's own code is in `report/`.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

use crate::{
    Dump,
    folder::Slot,
    frame::Draw,
    manifest::{Block, RaisedError, Run, Shader},
};

pub(crate) const FILE: Slot = Slot {
    names: ["index.html", "rigl-index.html"],
    signature: "<!doctype html><!-- rigl report -->",
    recognise: |_| false,
};

/// Once its captures take this much, the page takes no further one. With one more of the largest
/// size, its data is still less than the 512 MiB that Chromium allows a string.
const MAX_CAPTURE_BYTES: usize = 192 << 20;

const PAGE: &str = include_str!("../report/page.html");
const STYLE: &str = include_str!("../report/page.css");
/// One script, since a page that is a single file can import nothing.
const SCRIPT: &str = concat!(
    include_str!("../report/dom.js"),
    include_str!("../report/address.js"),
    include_str!("../report/search.js"),
    include_str!("../report/files.js"),
    include_str!("../report/code.js"),
    include_str!("../report/diff.js"),
    include_str!("../report/layout.js"),
    include_str!("../report/list.js"),
    include_str!("../report/shaders.js"),
    include_str!("../report/matrices.js"),
    include_str!("../report/draws.js"),
    include_str!("../report/history.js"),
    include_str!("../report/picture.js"),
    include_str!("../report/textures.js"),
    include_str!("../report/vertices.js"),
    include_str!("../report/wireframe.js"),
    include_str!("../report/mesh.js"),
    include_str!("../report/frame.js"),
    include_str!("../report/main.js"),
);

/// `report/types.d.ts` declares the same.
#[derive(Default, Serialize)]
struct Data<'a> {
    name: String,
    runs: &'a [Run],
    errors: &'a [RaisedError],
    shaders: Vec<ShaderData>,
    /// Most shaders have the same few.
    blocks: Vec<Block>,
    /// The latest come first.
    captures: Vec<CaptureData<'a>>,
    /// Texts, and other files in Base64, by their names.
    files: BTreeMap<String, String>,
    /// What could not be read.
    problems: Vec<String>,
}

#[derive(Serialize)]
struct ShaderData {
    #[serde(flatten)]
    shader: Shader,
    blocks: Vec<usize>,
}

#[derive(Serialize)]
struct CaptureData<'a> {
    /// Names it in addresses.
    id: String,
    run: &'a str,
    frame: u64,
    left_out: &'a [String],
    history_gaps: &'a [String],
    draws: Vec<Draw>,
}

/// Those that the page needs. Where there are patches, it makes the picture from them.
fn files_of(draws: &[Draw]) -> BTreeSet<&String> {
    let mut files = BTreeSet::new();
    let mut last_pictures = HashMap::new();
    for draw in draws {
        let last_picture = last_pictures.insert(draw.buffer.map(|it| it.number), &draw.picture);
        match &draw.patches {
            Some(patches) => files.extend(patches.earlier.iter().chain(&patches.own)),
            None => files.extend(
                draw.picture
                    .iter()
                    .chain(last_picture.into_iter().flatten()),
            ),
        }
        files.extend(draw.textures.iter().flat_map(|texture| &texture.picture));
        files.extend(draw.mesh.iter().map(|mesh| &mesh.file));
    }
    files
}

impl<'a> Data<'a> {
    fn add_captures(&mut self, dump: &'a Dump) {
        let mut bytes = 0;
        for (run, capture) in dump.manifest.captures().rev() {
            if bytes > MAX_CAPTURE_BYTES {
                self.problems.push(format!(
                    "The page has no room for frame {} of {}, nor for earlier captures. \
                     `rigl inspect` still reads them.",
                    capture.frame, run.program
                ));
                break;
            }
            let draws = dump.draws(capture).unwrap_or_else(|error| {
                self.problems.push(error.to_string());
                Vec::new()
            });
            for file in files_of(&draws) {
                self.add_file(dump, file, |bytes| BASE64_STANDARD.encode(bytes));
                bytes += self.files.get(file).map_or(0, String::len);
            }
            bytes += serde_json::to_vec(&draws).map_or(0, |json| json.len());
            self.captures.push(CaptureData {
                id: match run.capture.as_ref() {
                    Some(first) if first.frame == capture.frame => run.id.clone(),
                    _ => format!("{}-{}", run.id, capture.frame),
                },
                run: &run.id,
                frame: capture.frame,
                left_out: &capture.left_out,
                history_gaps: &capture.history_gaps,
                draws,
            });
        }
    }

    fn add_file(&mut self, dump: &Dump, name: &str, encode: fn(&[u8]) -> String) {
        if !self.files.contains_key(name) {
            match dump.bytes(name) {
                Ok(bytes) => _ = self.files.insert(name.into(), encode(&bytes)),
                Err(error) => self.problems.push(error.to_string()),
            }
        }
    }
}

/// A file that is missing or damaged is named in the page, and the rest is shown.
pub(crate) fn page(dump: &Dump) -> String {
    let (runs, errors) = (&dump.manifest.runs, &dump.manifest.errors);
    let mut data = Data {
        name: dump.name(),
        runs,
        errors,
        ..Data::default()
    };
    let mut positions = HashMap::new();
    for shader in &dump.manifest.shaders {
        for file in shader.sources.iter().chain([&shader.wgsl]) {
            data.add_file(dump, file, |bytes| {
                String::from_utf8_lossy(bytes).into_owned()
            });
        }
        let blocks = shader.uniforms.iter().map(|block| {
            *positions.entry(block).or_insert_with(|| {
                data.blocks.push(block.clone());
                data.blocks.len() - 1
            })
        });
        let (blocks, shader) = (
            blocks.collect(),
            Shader {
                uniforms: Vec::new(),
                ..shader.clone()
            },
        );
        data.shaders.push(ShaderData { shader, blocks });
    }
    data.add_captures(dump);
    // With no `<` in it, no text of the program's can end the element or open a comment.
    let json = serde_json::to_string(&data)
        .expect("the keys are strings")
        .replace('<', r"\u003c");
    let page = PAGE
        .replacen("/* script */", SCRIPT, 1)
        .replacen("/* style */", STYLE, 1);
    page.replacen("/* data */", &json, 1)
}
