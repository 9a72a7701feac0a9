//! The layers of `docs/architecture.md` hold: no crate and no module depends upwards.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

/// From the bottom. A crate may depend only on those of earlier rows.
const CRATES: [&[&str]; 10] = [
    &["hal", "registry", "threads"],
    &["lang"],
    &["shader"],
    &["state"],
    &["render"],
    &["front"],
    &["inspect", "relay", "vk", "wire"],
    &["platform", "settings"],
    &["egl", "glx"],
    &["driver", "serve"],
];

/// Their `lib.rs` declares the modules in paragraphs, from the bottom layer up.
const LAYERED_CRATES: [&str; 5] = ["state", "render", "front", "platform", "settings"];

fn crate_folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../rigl-{name}"))
}

/// The code of a file, or of all files under a folder, without comments.
fn code_under(path: &Path) -> String {
    if path.is_dir() {
        let entries = fs::read_dir(path).unwrap();
        return entries.map(|it| code_under(&it.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap_or_default();
    let lines = text.lines().filter(|it| !it.trim().starts_with("//"));
    lines.flat_map(|line| [line, "\n"]).collect()
}

fn first_word(text: &str) -> &str {
    let mut words = text
        .trim_start()
        .split(|c: char| !c.is_alphanumeric() && c != '_');
    words.next().unwrap_or_default()
}

/// The first segment of each path that starts at the crate's root.
fn roots_named_in(code: &str) -> BTreeSet<String> {
    let mut roots = BTreeSet::new();
    for path in code.split("crate::").skip(1) {
        roots.insert(first_word(path));
        let mut depth = 0;
        for (position, character) in path.char_indices() {
            depth += i32::from(character == '{') - i32::from(character == '}');
            match (depth, character) {
                (0, _) => break,
                (1, '{' | ',') => _ = roots.insert(first_word(&path[position + 1..])),
                _ => {}
            }
        }
    }
    roots.into_iter().map(String::from).collect()
}

/// Each module of a crate, with the number of its paragraph in `lib.rs`.
fn module_layers(lib: &str) -> BTreeMap<String, usize> {
    let mut layers = BTreeMap::new();
    for (layer, paragraph) in lib.split("\n\n").enumerate() {
        for line in paragraph.lines() {
            if let Some(name) = line.trim_start_matches("pub ").strip_prefix("mod ") {
                layers.insert(first_word(name).to_owned(), layer);
            }
        }
    }
    layers
}

#[test]
fn the_paths_of_a_nested_import_are_found() {
    let roots = roots_named_in("use crate::{a::{b, c},\n d}; let x = crate::e::f({g});");
    assert_eq!(Vec::from_iter(roots), ["", "a", "d", "e"]);
}

#[test]
fn no_crate_depends_upwards() {
    for (layer, names) in CRATES.iter().enumerate() {
        for name in *names {
            let manifest = fs::read_to_string(crate_folder(name).join("Cargo.toml")).unwrap();
            for higher in CRATES[layer..].concat() {
                let dependency = format!("\nrigl-{higher}.workspace");
                assert!(!manifest.contains(&dependency), "{name} uses {higher}");
            }
        }
    }
}

#[test]
fn no_module_depends_upwards_or_in_a_circle() {
    let mut faults = Vec::new();
    for name in LAYERED_CRATES {
        let source = crate_folder(name).join("src");
        let layers = module_layers(&fs::read_to_string(source.join("lib.rs")).unwrap());
        assert!(layers.len() > 3, "{name} has too few modules");

        let mut uses = BTreeMap::new();
        for (module, layer) in &layers {
            let code = code_under(&source.join(module))
                + &code_under(&source.join(module).with_extension("rs"));
            let mut used = roots_named_in(&code);
            used.retain(|other| other != module && layers.contains_key(other));
            let higher = used.iter().filter(|other| layers[*other] > *layer);
            faults.extend(higher.map(|other| format!("{name}: {module} uses {other}")));
            uses.insert(module.clone(), used);
        }

        // Whatever is left once the modules that use no others have been peeled off is in a circle.
        while let Some(lowest) = uses
            .iter()
            .find(|it| it.1.is_empty())
            .map(|it| it.0.clone())
        {
            uses.remove(&lowest);
            uses.values_mut().for_each(|used| _ = used.remove(&lowest));
        }
        if !uses.is_empty() {
            faults.push(format!("{name} has a circle among {uses:?}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn only_one_crate_starts_threads() {
    let libraries = CRATES.concat().into_iter().filter(|&it| it != "threads");
    for name in libraries {
        let code = code_under(&crate_folder(name).join("src"));
        for way in ["thread::spawn", "thread::Builder"] {
            assert!(
                !code.contains(way),
                "{name} has {way}, which lets signals in"
            );
        }
    }
}
