//! The dump's files: through crashes, beside other processes and among a stranger's.

use std::{
    collections::BTreeMap,
    fs,
    io::Write,
    os::unix::{fs::symlink, process::ExitStatusExt},
    process::Command,
};

use serde_json::json;

use super::{Folder, SCENES, fields, items};
use crate::harness::{assert_fails, printed, rigl, text};

fn shader_files(folder: &Folder) -> BTreeMap<String, Vec<u8>> {
    let names = folder
        .path("")
        .read_dir()
        .unwrap()
        .map(|it| it.unwrap().file_name().into_string().unwrap());
    let names = names.filter(|name| name.starts_with("vertex-") || name.starts_with("fragment-"));
    names
        .map(|name| (name.clone(), fs::read(folder.path(&name)).unwrap()))
        .collect()
}

/// Of the shaders that a manifest lists.
fn draws_of_fragment_shaders(manifest: &serde_json::Value) -> u64 {
    let fragment = items(&manifest["shaders"])
        .iter()
        .filter(|it| it["stage"] == "fragment");
    fragment
        .map(|shader| shader["draws"].as_u64().unwrap())
        .sum()
}

#[test]
fn processes_share_a_folder_and_write_the_same_valid_files_as_one_alone() {
    let (alone, shared) = (Folder::new(), Folder::new());
    printed(alone.run(&[]).arg(&*SCENES).arg("programs"));
    let script = r#"for i in 1 2 3 4; do "$0" programs & done; wait"#;
    printed(shared.run(&[]).args(["sh", "-c", script]).arg(&*SCENES));

    let files = shader_files(&alone);
    assert!(files == shader_files(&shared));
    for name in files.keys().filter(|name| name.ends_with(".spv")) {
        printed(
            Command::new("spirv-val")
                .args(["--target-env", "vulkan1.3"])
                .arg(alone.path(name)),
        );
    }
    let [alone, shared] = [alone, shared].map(|folder| folder.manifest());
    assert_eq!([&alone, &shared].map(draws_of_fragment_shaders), [5, 20]);
    assert_eq!(
        ["runs", "errors"].map(|list| items(&shared[list]).len()),
        [4, 4]
    );
    assert_eq!(
        items(&shared["shaders"]).len(),
        files.keys().filter(|it| it.ends_with(".spv")).count()
    );
}

#[test]
fn a_killed_program_leaves_every_shader_that_it_used() {
    let folder = Folder::new();
    let lit = |dump: serde_json::Value| {
        let is_lit = |it: &&serde_json::Value| {
            it["state"]["GL_LIGHTING"] == "GL_TRUE" && it["first_frame"] == 1
        };
        items(&dump["shaders"]).iter().filter(is_lit).count()
    };
    // With only the variable, the command tidies nothing afterwards.
    let variable = format!("RIGL_DUMP={}", folder.path("").display());
    let status = rigl(&["run", "--", "env", &variable])
        .arg(&*SCENES)
        .arg("killed")
        .status()
        .unwrap();
    assert_eq!(status.signal(), Some(libc::SIGKILL));
    assert_eq!(
        fields(&folder.manifest(), "format version"),
        json!(["rigl-dump", 2])
    );
    assert_eq!(
        (lit(folder.json()), &folder.json()["runs"][0]["complete"]),
        (96, &json!(false))
    );

    let folder = Folder::new();
    let status = folder
        .run(&[])
        .arg(&*SCENES)
        .arg("killed")
        .status()
        .unwrap();
    assert_eq!(
        (status.signal(), lit(folder.manifest())),
        (Some(libc::SIGKILL), 96)
    );
    assert!(folder.path("index.html").exists() && !folder.path("journal.jsonl").exists());
}

#[test]
fn lines_that_a_crash_cut_short_are_passed_over() {
    let folder = Folder::of_format_1();
    let (whole, manifest) = (folder.json(), folder.manifest());
    let mut line = r#"{"format":"rigl-dump","#.to_owned()
        + &manifest.to_string()[1..].replace(r#""format":"rigl-dump","#, "");
    line = format!("{0}\n{line}\n{0}", &line[..100]);
    fs::write(folder.path("journal.jsonl"), line).unwrap();
    fs::remove_file(folder.path("manifest.json")).unwrap();
    let draws = folder.path(manifest["runs"][0]["capture"]["draws"].as_str().unwrap());
    fs::OpenOptions::new()
        .append(true)
        .open(draws)
        .unwrap()
        .write_all(br#"{"number":"#)
        .unwrap();
    assert_eq!(folder.json(), whole);
}

#[test]
fn a_strangers_files_are_left_as_they_are() {
    let reference = Folder::of_scene("programs");
    let (folder, taken) = (
        Folder::new(),
        shader_files(&reference).into_keys().next().unwrap(),
    );
    let names = ["manifest.json", "journal.jsonl", "page", &taken];
    names
        .iter()
        .for_each(|name| fs::write(folder.path(name), r#"{"name": "mine"}"#).unwrap());
    symlink("page", folder.path("index.html")).unwrap();

    let output = folder
        .run(&[])
        .arg(&*SCENES)
        .arg("programs")
        .output()
        .unwrap();
    let complaint = text(&output.stderr);
    assert!(
        output.status.success() && complaint.lines().count() == 1 && complaint.contains(&taken),
        "{complaint}"
    );
    for name in names.into_iter().chain(["index.html"]) {
        assert_eq!(folder.text(&name.into()), r#"{"name": "mine"}"#);
    }
    assert!(folder.path("rigl-index.html").exists());
    assert_eq!(
        items(&folder.json()["shaders"]).len(),
        items(&reference.json()["shaders"]).len() - 1
    );
}

#[test]
fn a_folder_that_cannot_be_written_gets_one_warning_and_the_program_goes_on() {
    let folder = Folder::new();
    let mut unwritable = rigl(&["run", "--capture-frame", "2", "--dump", "/dev/null/dump"]);
    // To a writer, a limit on the size of files is a disk that fills up.
    let mut full = folder.run(&["--capture-frame", "2", "--cache", "off"]);
    full.args(["sh", "-c", r#"trap '' XFSZ; ulimit -f 2; exec "$@""#, "sh"]);
    // SwiftShader compiles into files in memory, and crashes under that limit.
    full.env_remove("VK_ICD_FILENAMES");
    for command in [&mut unwritable, &mut full] {
        let output = command.arg(&*SCENES).arg("rig").output().unwrap();
        let complaint = text(&output.stderr);
        assert!(
            output.status.success() && complaint.lines().count() == 1,
            "{complaint}"
        );
        assert!(
            complaint.starts_with("rigl: error: the dump will be incomplete: "),
            "{complaint}"
        );
    }
    assert_eq!(folder.json()["runs"][0]["complete"], false);
    let names = folder
        .path("")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name());
    assert_eq!(
        names
            .filter(|name| name.as_encoded_bytes().starts_with(b"."))
            .count(),
        0
    );
}

#[test]
fn a_later_or_damaged_manifest_is_refused_and_kept() {
    let later = r#"{"format": "rigl-dump", "version": 3}"#;
    for (contents, advice) in [
        (later, "has format 3"),
        (&later[..25], "manifest.json is damaged"),
    ] {
        let folder = Folder::new();
        fs::write(folder.path("manifest.json"), contents).unwrap();
        assert_fails(&mut folder.inspect(&[]), 1, advice);
        assert_fails(folder.run(&[]).arg(&*SCENES).arg("programs"), 0, advice);
        assert_eq!(folder.text(&"manifest.json".into()), contents);
    }
}

#[test]
fn a_manifest_cannot_name_a_file_outside_its_folder() {
    let (folder, outside) = (Folder::of_format_1(), Folder::new());
    fs::write(outside.path("diary"), "private words").unwrap();
    let name = folder.manifest()["shaders"][0]["wgsl"].clone();
    let edited = folder
        .text(&"manifest.json".into())
        .replace(&name.to_string(), &json!(outside.path("diary")).to_string());
    fs::write(folder.path("manifest.json"), edited).unwrap();
    assert_fails(&mut folder.inspect(&["1"]), 1, "is no file within it");
    printed(&mut folder.inspect(&["--report"]));
    assert!(!folder.text(&"index.html".into()).contains("private words"));
}
