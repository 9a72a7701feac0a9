//! Puts a whole dump into one page. The page's own code is in `report/`.

use std::collections::{BTreeMap, HashMap};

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

const PAGE: &str = include_str!("../report/page.html");
const STYLE: &str = include_str!("../report/page.css");
/// One script, since a page that is a single file can import nothing.
const SCRIPT: &str = concat!(
    include_str!("../report/dom.js"),
    include_str!("../report/code.js"),
    include_str!("../report/diff.js"),
    include_str!("../report/layout.js"),
    include_str!("../report/list.js"),
    include_str!("../report/shaders.js"),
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
    /// By run.
    draws: BTreeMap<&'a str, Vec<Draw>>,
    /// Texts, and pictures in Base64, by their names.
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

impl Data<'_> {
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
    for (run, capture) in runs
        .iter()
        .filter_map(|run| Some((run, run.capture.as_ref()?)))
    {
        let draws = dump
            .draws(capture)
            .map_err(|error| data.problems.push(error.to_string()));
        for picture in draws
            .iter()
            .flatten()
            .filter_map(|draw| draw.picture.as_ref())
        {
            data.add_file(dump, picture, |bytes| BASE64_STANDARD.encode(bytes));
        }
        data.draws.insert(&run.id, draws.unwrap_or_default());
    }
    // With no `<` in it, no text of the program's can end the element or open a comment.
    let json = serde_json::to_string(&data)
        .expect("the keys are strings")
        .replace('<', r"\u003c");
    let page = PAGE
        .replacen("/* script */", SCRIPT, 1)
        .replacen("/* style */", STYLE, 1);
    page.replacen("/* data */", &json, 1)
}
