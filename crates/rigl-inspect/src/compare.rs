//! What differs between two shaders.

use std::collections::BTreeSet;

use serde::Serialize;
use similar::TextDiff;

use crate::manifest::Shader;

#[derive(Debug, Serialize)]
pub struct Comparison {
    pub shaders: [String; 2],
    pub state: Vec<StateDifference>,
    /// A unified diff, which is empty if the code is the same.
    pub diff: String,
}

#[derive(Debug, PartialEq, Serialize)]
pub struct StateDifference {
    pub name: String,
    /// `None` where it is off, or has no effect.
    pub values: [Option<String>; 2],
}

impl Comparison {
    pub fn new(shaders: [&Shader; 2], code: [&str; 2]) -> Self {
        let names: BTreeSet<_> = shaders
            .iter()
            .flat_map(|shader| shader.state.keys())
            .collect();
        let state = names.into_iter().map(|name| StateDifference {
            name: name.clone(),
            values: shaders.map(|shader| shader.state.get(name).cloned()),
        });
        let lines = TextDiff::from_lines(code[0], code[1]);
        Self {
            shaders: shaders.map(|shader| shader.name.clone()),
            state: state.filter(|it| it.values[0] != it.values[1]).collect(),
            diff: lines
                .unified_diff()
                .header(&shaders[0].name, &shaders[1].name)
                .to_string(),
        }
    }
}
