//! Where the driver keeps its pipeline cache.

use std::{fs, path::Path, process::Stdio};

use crate::{
    harness::{rigl, text},
    program::Program,
};

fn files_in(folder: &Path) -> Vec<Vec<u8>> {
    let entries = folder.read_dir().into_iter().flatten();
    entries
        .map(|entry| fs::read(entry.unwrap().path()).unwrap())
        .collect()
}

#[test]
fn processes_share_a_cache_that_can_be_moved_or_turned_off() {
    let (program, home) = (
        Program::build("endings", &["-lX11"]),
        tempfile::tempdir().unwrap(),
    );
    let run_two_with = |setting: &Path| {
        let start = || {
            let mut run = rigl(&["run", "--"]);
            run.arg(&program.path).arg("threads");
            run.env("XDG_CACHE_HOME", home.path())
                .env("RIGL_CACHE", setting);
            run.current_dir(home.path())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap()
        };
        for child in [start(), start()] {
            let output = child.wait_with_output().unwrap();
            assert_eq!(output.status.code(), Some(42), "{}", text(&output.stderr));
        }
    };
    let [usual, other] = ["rigl/pipelines", "other"].map(|name| home.path().join(name));
    run_two_with("off".as_ref());
    run_two_with(&other);
    assert_eq!([&usual, &other].map(|it| files_in(it).len()), [0, 1]);
    assert!(!home.path().join("off").exists());
    run_two_with("".as_ref());
    assert!(files_in(&usual)[0].starts_with(b"rigl pipelines\n"));
}
