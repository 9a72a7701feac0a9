//! What a dump tells of shaders, errors and the captured frame.

use rigl_hal::{Attachment, ImageId};
use rigl_inspect::{DrawContents, Picture, Recorder, Tally, Target, frame::Draw};
use serde_json::{Value, json};

use super::{Folder, SCENES, fields, item_with, items};
use crate::harness::{assert_fails, rigl, text};

/// The colour at a position from the lower left, in a draw's picture.
fn pixel(folder: &Folder, draw: &Value, [x, y]: [usize; 2]) -> [u8; 3] {
    let ([width, height], bytes) = folder.png(&draw["picture"]);
    bytes.as_chunks().0[(height - 1 - y) * width + x]
}

#[test]
fn each_planted_fault_gets_exactly_its_diagnostic_and_clean_rigs_get_none() {
    let dump = Folder::of_scene("rig").json();
    let draws = items(&dump["captures"][0]["draws"]);
    let found = draws.iter().map(|draw| {
        let diagnostics = items(&draw["diagnostics"]).iter();
        json!([
            draw["groups"][0],
            Value::from_iter(diagnostics.map(|it| fields(it, "kind draw vertex bone")))
        ])
    });
    let expected = json!([
        ["clean", []],
        ["weights", [["weight-sum", 2, 5, null]]],
        ["index", [["index-past-palette", 3, 6, 256]]],
        ["never loaded", [["bone-never-loaded", 4, 4, 7]]],
        ["singular", [["singular-bone", 5, 5, 2]]],
        ["mirrored", [["mirrored-bone", 6, 5, 2]]],
        ["transposed", [["transposed-bone", 7, 5, 2]]],
        ["stretched", [["non-uniform-scale", 8, 5, 2]]],
        ["immediate", [["weight-sum", 9, 1, null]]],
        ["modelviews", [["bone-never-loaded", 10, 3, 1]]],
        ["stretched and normalized", []],
        ["rounded to bytes", []],
        ["no weight", []],
        ["identity", []],
        ["tiny", []],
    ]);
    assert_eq!(Value::from_iter(found), expected);
    let message = draws[1]["diagnostics"][0]["message"].as_str().unwrap();
    assert!(message.starts_with("Draw 2, vertex 5 at (1, 1, 0): the weights sum to 0.7500"));
    assert!(message.ends_with("One more vertex has this fault."));

    let indices = Value::from_iter(
        items(&draws[3]["bones"])
            .iter()
            .map(|it| it["index"].clone()),
    );
    assert_eq!(indices, json!([0, 1, 2, 7]));
    let as_loaded = [
        1.0, 0.0, 0.0, 0.25, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0,
    ];
    assert_eq!(
        item_with(&draws[6]["bones"], "index", 2)["matrix"],
        json!(as_loaded)
    );

    let shader = item_with(&dump["shaders"], "name", draws[0]["vertex_shader"].clone());
    let names = "GL_MATRIX_PALETTE_ARB GL_ACTIVE_VERTEX_UNITS_ARB GL_LIGHT0 GL_LIGHT1";
    assert_eq!(
        fields(&shader["state"], names),
        json!(["GL_TRUE", "2", "directional", null])
    );
    // The palette holds 3×4 of each bone, and 3×3 of its inverse transpose in as much room.
    for (binding, layout) in [
        (2, json!(["mat3x4", 48, 16, 0])),
        (3, json!(["mat3", 48, 16, 12])),
    ] {
        let member = &item_with(&shader["uniforms"], "binding", binding)["members"][0];
        assert_eq!(fields(member, "type stride column_stride padding"), layout);
    }
}

#[test]
fn the_dump_tells_which_shader_drew_what_and_the_errors() {
    let folder = Folder::of_scene("programs");
    let dump = folder.json();
    assert_eq!(
        fields(&dump["runs"][0], "program frames complete"),
        json!(["scenes", 2, true])
    );
    let error = item_with(&dump["errors"], "call", "glEnable");
    assert_eq!(
        fields(error, "error count first_frame after_draws"),
        json!(["GL_INVALID_ENUM", 3, 2, 1])
    );

    let [again, glsl, assembly, pixels] = items(&dump["captures"][0]["draws"]) else {
        panic!("{dump}")
    };
    let shader = |name: &Value| item_with(&dump["shaders"], "name", name.clone());
    let usage = |name| fields(shader(name), "draws first_frame first_draw");
    assert_eq!(usage(&again["fragment_shader"]), json!([2, 1, 1]));
    assert_eq!(usage(&glsl["vertex_shader"]), json!([1, 2, 2]));
    assert_eq!(
        fields(glsl, "number call mode vertices"),
        json!([2, "glRectf", "GL_POLYGON", 4])
    );
    assert_eq!(
        fields(pixels, "number call mode"),
        json!([4, "glDrawPixels", null])
    );
    assert_eq!(glsl["state"]["GL_VIEWPORT"], "0, 0, 64, 64");

    assert_eq!(again["change"]["pixels"], 0);
    assert_eq!(
        fields(&glsl["change"], "pixels bounds"),
        json!([16 * 32, [0, 0, 16, 32]])
    );
    assert_eq!(
        [again, glsl].map(|draw| pixel(&folder, draw, [8, 8])),
        [[0; 3], [0, 255, 0]]
    );
    assert_eq!(
        [assembly, pixels].map(|draw| pixel(&folder, draw, [63, 0])),
        [[0; 3], [0, 0, 255]]
    );

    let (vertex, program) = (
        shader(&glsl["vertex_shader"]),
        shader(&assembly["fragment_shader"]),
    );
    assert!(vertex["compile_ms"].as_f64().unwrap() > 0.0);
    assert!(
        folder
            .text(&vertex["sources"][0])
            .starts_with("#version 120\n// </script>")
    );
    assert!(
        folder
            .text(&program["sources"][0])
            .starts_with("!!ARBfp1.0")
    );
    let members = &item_with(&vertex["uniforms"], "binding", 5)["members"];
    let layout = |name| {
        fields(
            item_with(members, "name", name),
            "type offset count stride column_stride",
        )
    };
    assert_eq!(layout("skeleton"), json!(["mat4x3", 0, 2, 48, 12]));
    assert_eq!(layout("lift"), json!(["float", 96, 1, 4, 4]));
    assert_eq!(
        program["uniforms"][0]["members"][0]["name"],
        "program.env[2]"
    );
}

#[test]
fn a_capture_that_cannot_happen_is_told() {
    assert_fails(
        &mut rigl(&["run", "--capture-frame", "1", "true"]),
        125,
        "add `--dump DIR`",
    );
    assert_fails(
        &mut rigl(&["run", "--capture-frame", "0", "true"]),
        2,
        "--capture-frame",
    );
    let output = Folder::new()
        .run(&["--capture-frame", "9"])
        .arg(&*SCENES)
        .arg("programs")
        .output();
    let told = "rigl: no draw of frame 9 was captured; the program got to frame 3\n";
    assert_eq!(text(&output.unwrap().stderr), told);
}

#[test]
fn a_long_frame_is_cut_short_and_says_where() {
    let folder = Folder::new();
    let recorder = Recorder::start(&folder.path(""), "no device", Some(1));
    let picture = |size: [u32; 2]| Picture {
        size,
        pixels: vec![[9; 4]; (size[0] * size[1]) as usize],
    };
    for number in 1..=6_000 {
        recorder.count_draw(&mut Tally::default(), [None; 2]);
        if recorder.capture_wish().is_some() {
            let after = picture(if number == 1 { [1281, 4] } else { [1, 1] });
            recorder.capture(
                Draw {
                    number,
                    ..Draw::default()
                },
                DrawContents {
                    target: Some(Target {
                        image: Attachment {
                            image: ImageId::default(),
                            level: 0,
                            layer: 0,
                            encodes_srgb: false,
                        },
                        framebuffer: 0,
                        pictures: [after.clone(), after],
                    }),
                    ..DrawContents::default()
                },
            );
        }
    }
    drop(recorder);
    let capture = &folder.json()["captures"][0];
    let draws = items(&capture["draws"]);
    assert_eq!(draws.len(), 5_000);
    assert_eq!(
        draws.iter().position(|draw| draw["picture"].is_null()),
        Some(2_000)
    );
    let starts = items(&capture["left_out"])
        .iter()
        .map(|it| &it.as_str().unwrap()[..17]);
    assert_eq!(
        Vec::from_iter(starts),
        ["From draw 2001 on", "From draw 5001 on"]
    );
    // A third of the size fits the bound on a side.
    assert_eq!(pixel(&folder, &draws[0], [426, 1]), [9; 3]);
    assert_eq!(draws[1]["picture"], draws[1_999]["picture"]);
}

#[test]
fn the_figures_count_the_draws_and_come_only_when_asked_for() {
    let told = |flags: &[&str]| {
        text(
            &rigl(flags)
                .arg(&*SCENES)
                .arg("rig")
                .output()
                .unwrap()
                .stderr,
        )
    };
    assert_eq!(told(&["run"]), "");
    let lines = told(&["run", "--stats"]);
    let figure = |line: &str, name: &str| {
        let (before, _) = line
            .split_once(name)
            .unwrap_or_else(|| panic!("{name} in {line}"));
        before
            .split_whitespace()
            .last()
            .unwrap()
            .parse::<f64>()
            .unwrap()
    };
    assert!(
        lines.lines().all(|line| line.starts_with("rigl: ")),
        "{lines}"
    );
    let figures = |name| Vec::from_iter(lines.lines().map(|line| figure(line, name)));
    // The mean of an empty frame and one of 15 draws, unless the first took a second.
    assert!(
        [vec![8.0], vec![0.0, 15.0]].contains(&figures("GL draws")),
        "{lines}"
    );
    for name in ["Vulkan draws", "KiB uploaded", "pipelines built"] {
        assert!(figures(name).iter().sum::<f64>() > 0.0, "{lines}");
    }
}
