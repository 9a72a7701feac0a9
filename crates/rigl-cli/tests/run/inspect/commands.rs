//! `rigl inspect`, on stored dumps.

use std::{fs, process::Command};

use serde_json::{Value, json};

use super::{Folder, SCENES, item_with, items};
use crate::harness::{assert_fails, printed};

/// Whether `read` has all that `stored` has.
fn holds(read: &Value, stored: &Value) -> bool {
    match (read, stored) {
        (Value::Object(read), Value::Object(stored)) => stored
            .iter()
            .all(|(name, value)| read.get(name).is_some_and(|it| holds(it, value))),
        (Value::Array(read), Value::Array(stored)) => {
            read.len() == stored.len() && read.iter().zip(stored).all(|(a, b)| holds(a, b))
        }
        _ => read == stored,
    }
}

fn name_of(folder: &Folder, summary: &str) -> String {
    item_with(&folder.manifest()["shaders"], "summary", summary)["name"]
        .as_str()
        .unwrap()
        .into()
}

#[test]
fn a_dump_of_each_format_opens_whole() {
    for (version, count) in [(1, 2), (2, 5)] {
        let folder = Folder::of_format(version);
        let (read, stored) = (folder.json(), folder.manifest());
        assert!(holds(&read, &stored));
        let captures = items(&stored["runs"]).iter().flat_map(|run| match version {
            1 => std::slice::from_ref(&run["capture"]),
            _ => items(&run["captures"]),
        });
        let draws = Vec::from_iter(captures.map(|capture| {
            let lines = folder.text(&capture["draws"]);
            let draws = lines
                .lines()
                .map(|it| serde_json::from_str::<Value>(it).unwrap());
            json!({"draws": Value::from_iter(draws)})
        }));
        assert_eq!(draws.len(), count);
        assert!(holds(&read["captures"], &draws.into()));
    }
}

#[test]
fn a_run_that_joins_a_dump_of_format_1_upgrades_it_and_loses_nothing() {
    let folder = Folder::of_format_1();
    let earlier = folder.json();
    printed(folder.run(&[]).arg(&*SCENES).arg("programs"));
    let later = folder.json();
    assert_eq!(folder.manifest()["version"], 2);
    assert_eq!(later["captures"], earlier["captures"]);
    assert_eq!(items(&later["runs"])[..2], *items(&earlier["runs"]));
}

#[test]
fn the_list_has_shaders_errors_and_diagnostics() {
    let folder = Folder::of_format_1();
    let list = printed(&mut folder.inspect(&[]));
    let parts = [
        &name_of(&folder, "assembly"),
        "glEnable  GL_INVALID_ENUM  3×",
        "Draw 6, bone 2, first used by vertex 5",
    ];
    parts
        .iter()
        .for_each(|part| assert!(list.contains(*part), "{part} in {list}"));
    let draws = printed(&mut folder.inspect(&["--draws"]));
    assert!(
        draws.contains("glDrawElements")
            && draws.contains("<b>bold</b>")
            && !draws.contains('\x1b')
    );
}

#[test]
fn every_shader_shows_in_each_language_as_the_reference_tools_read_it() {
    let folder = Folder::of_format_1();
    for (number, shader) in (1..).zip(items(&folder.manifest()["shaders"])) {
        let show =
            |language| printed(&mut folder.inspect(&[&format!("{number}"), "--as", language]));
        assert_eq!(show("wgsl"), folder.text(&shader["wgsl"]));

        let glsl = folder.path(&format!(
            "shown.{}",
            &shader["stage"].as_str().unwrap()[..4]
        ));
        fs::write(&glsl, show("glsl")).unwrap();
        printed(Command::new("glslangValidator").arg(glsl));

        let opcodes = |text: String| {
            Vec::from_iter(
                text.split_whitespace()
                    .filter(|it| it.starts_with("Op"))
                    .map(String::from),
            )
        };
        let reference =
            printed(Command::new("spirv-dis").arg(folder.path(shader["spirv"].as_str().unwrap())));
        assert_eq!(opcodes(show("spirv")), opcodes(reference));
    }
    let assembly = name_of(&folder, "assembly");
    assert!(
        printed(&mut folder.inspect(&[&assembly[12..], "--as", "source"])).starts_with("!!ARBfp")
    );
    let shown = printed(&mut folder.inspect(&[&format!("dump/{assembly}.spv")]));
    assert!(
        shown.contains("//   GL_FRAGMENT_PROGRAM_ARB  GL_TRUE\n") && shown.contains("@fragment")
    );
}

#[test]
fn a_comparison_has_the_state_and_the_code_that_differ() {
    let folder = Folder::of_format_1();
    let [a, b] =
        ["", ", normalize"].map(|end| name_of(&folder, &format!("palette ×2, 1 light{end}")));
    let comparison: Value =
        serde_json::from_str(&printed(&mut folder.inspect(&[&a, &b, "--json"]))).unwrap();
    assert_eq!(
        comparison["state"],
        json!([{"name": "GL_NORMALIZE", "values": [null, "GL_TRUE"]}])
    );
    let text = printed(&mut folder.inspect(&[&a, &b]));
    assert!(
        text.lines()
            .any(|line| line.starts_with("+ ") && line.contains("eye_normal = unit_vector(")),
        "{text}"
    );
    assert!(printed(&mut folder.inspect(&[&a, &a])).ends_with("The code is the same.\n"));
}

#[test]
fn what_cannot_be_shown_is_named() {
    let folder = Folder::of_format_1();
    assert_fails(&mut folder.inspect(&["99"]), 1, "no shader `99`");
    assert_fails(&mut folder.inspect(&["0"]), 1, "no shader `0`");
    assert_fails(&mut folder.inspect(&["vertex"]), 1, "give more of the name");
    assert_fails(
        &mut folder.inspect(&["1", "--as", "source"]),
        1,
        "it is fixed function",
    );
    assert_fails(&mut Folder::new().inspect(&[]), 1, "holds no dump");
    let spirv = folder.manifest()["shaders"][0]["spirv"]
        .as_str()
        .unwrap()
        .to_owned();
    fs::write(folder.path(&spirv), "text").unwrap();
    assert_fails(
        &mut folder.inspect(&["1", "--as", "spirv"]),
        1,
        "as spirv: ",
    );
}
