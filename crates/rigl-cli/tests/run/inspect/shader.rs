//! `rigl shader`.

use std::{fs, process::Command};

use serde_json::{Value, json};

use super::{Folder, SCENES, fields, item_with, items};
use crate::harness::{assert_fails, printed, rigl};

/// In the folder, and with no Vulkan driver.
fn shader(folder: &Folder, arguments: &str) -> Command {
    let mut command = rigl(&["shader"]);
    command
        .args(arguments.split_whitespace())
        .current_dir(folder.path(""));
    command.envs(["VK_ICD_FILENAMES", "VK_DRIVER_FILES"].map(|name| (name, "/dev/null")));
    command
}

fn generated(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_str(&printed(shader(folder, arguments).arg("--json"))).unwrap()
}

#[test]
fn flags_select_the_code_that_their_state_needs_and_no_other() {
    let folder = Folder::new();
    let flags = "--palette 24 --units 3 --lights 2 --texture modulate,decal --fog exp2 --dump out";
    let [vertex, fragment] = &items(&generated(&folder, flags)).to_vec()[..] else {
        panic!()
    };
    assert_eq!(vertex["summary"], "palette ×3, 2 lights, 2 tex coords");
    assert_eq!(
        fields(item_with(&vertex["uniforms"], "binding", 2), "size"),
        json!([24 * 48])
    );
    let modes = ["GL_TEXTURE0", "GL_TEXTURE1"]
        .map(|unit| &fragment["state"][format!("{unit} GL_TEXTURE_ENV_MODE")]);
    assert_eq!(
        json!([modes, fragment["state"]["GL_FOG_MODE"]]),
        json!([["GL_MODULATE", "GL_DECAL"], "GL_EXP2"])
    );
    let code = fragment["code"].as_str().unwrap();
    assert!(code.contains("fn exp2_fog") && !code.contains("linear_fog"));
    for stage in [vertex, fragment] {
        printed(
            Command::new("spirv-val")
                .arg(folder.path("out").join(stage["spirv"].as_str().unwrap())),
        );
    }
    let plain = printed(&mut shader(&folder, "--stage vertex --as wgsl"));
    assert!(
        plain.contains("@vertex")
            && !plain.contains("fn weighted_bone")
            && !plain.contains("@fragment")
    );
}

#[test]
fn it_gives_the_shaders_that_a_program_gets() {
    let folder = Folder::new();
    let script = r#""$0" rig && "$0" programs"#;
    printed(
        folder
            .run(&["--disable", "paired-loads"])
            .args(["sh", "-c", script])
            .arg(&*SCENES),
    );
    let manifest = folder.manifest();
    let sources = items(&manifest["shaders"])
        .iter()
        .filter_map(|it| it["sources"][0].as_str());
    let (assembly, glsl): (Vec<_>, Vec<_>) = sources.partition(|name| name.ends_with(".fp"));
    for arguments in [
        "--palette 3 --units 2 --lights 1 --normalize",
        assembly[0],
        &glsl.join(" "),
    ] {
        for shader in items(&generated(&folder, arguments)) {
            item_with(&manifest["shaders"], "name", shader["name"].clone());
        }
    }
}

#[test]
fn a_bad_flag_or_file_is_named() {
    let folder = Folder::new();
    let files = [
        (
            "good.frag",
            "\u{feff}void main() {\r\n gl_FragColor = vec4(1.0);\r\n}",
        ),
        ("typo.vert", "void main() {\n  gl_Position = vertex;\n}"),
        ("empty.vert", ""),
        ("empty.fp", "\n"),
        ("headless.vp", "MOV result.position, vertex.position;\nEND"),
        ("late.fp", "# A comment\n!!ARBfp1.0\nEND"),
        ("plain.glsl", "void main() {}"),
        (
            "bad.txt",
            "!!ARBvp1.0\nMOVE result.position, vertex.position;\nEND",
        ),
    ];
    files
        .iter()
        .for_each(|(name, text)| fs::write(folder.path(name), text).unwrap());
    assert_eq!(
        generated(&folder, "good.frag")[0]["state"]["GL_FRAGMENT_SHADER"],
        "the program's GLSL"
    );
    assert_eq!(
        generated(&folder, "plain.glsl --stage fragment")[0]["stage"],
        "fragment"
    );
    for (arguments, status, advice) in [
        ("--palette 257", 2, "--palette <SIZE>"),
        ("--units 5", 2, "1..=4"),
        ("--lights 9", 2, "0..=8"),
        ("--texture multiply", 2, "modulate"),
        ("--specular", 2, "--lights"),
        (
            "--texture add,add,add,add,add,add,add,add,add",
            1,
            "names 9 units, but there are 8",
        ),
        ("good.frag --fog exp", 1, "would have no effect"),
        ("absent.vert", 1, "absent.vert: No such file"),
        ("typo.vert", 1, "typo.vert: 0:2("),
        ("empty.vert", 1, "empty.vert: "),
        (
            "empty.fp",
            1,
            "is empty; an assembly program starts with !!ARBfp1.0",
        ),
        ("headless.vp", 1, "headless.vp: line 1, column 1"),
        ("late.fp", 1, "late.fp: line 1, column 1"),
        ("plain.glsl", 1, "give --stage"),
        ("bad.txt", 1, "bad.txt: line 2"),
        ("--dump good.frag", 1, "good.frag: File exists"),
    ] {
        assert_fails(&mut shader(&folder, arguments), status, advice);
    }
}
