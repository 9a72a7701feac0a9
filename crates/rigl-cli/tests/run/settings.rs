//! The settings file.

use std::{fs, process::Command};

use tempfile::TempDir;

use crate::harness::{assert_fails, printed, rigl};

/// Every key of version 1. Later releases have to read it as it is.
const VERSION_1: &str = include_str!("settings-1.toml");

struct Config(TempDir);

impl Config {
    fn new(contents: impl AsRef<[u8]>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("rigl")).unwrap();
        fs::write(folder.path().join("rigl/settings.toml"), contents).unwrap();
        Self(folder)
    }

    /// Prints the variables, for a command line that ends in `words`.
    fn run(&self, flags: &[&str], words: &[&str]) -> Command {
        let mut command = rigl(&["run"]);
        command
            .env("XDG_CONFIG_HOME", self.0.path())
            .env("HOME", "/home/user");
        command
            .args(flags)
            .args(["--", "sh", "-c", "env | grep ^RIGL_ | LC_ALL=C sort"])
            .args(words);
        command
    }
}

fn variables(command: &mut Command) -> String {
    let lines = printed(command);
    Vec::from_iter(lines.lines().filter(|it| !it.starts_with("RIGL_DEVICE=")))
        .join(" ")
        .replace("RIGL_", "")
}

#[test]
fn a_program_gets_its_own_switches_over_the_common_ones() {
    let config = Config::new(VERSION_1);
    assert_eq!(
        variables(&mut config.run(&[], &["other"])),
        "LOG=warn MAX_YEAR=2005 STRICT=1"
    );
    let steam = [
        "reaper",
        "SteamLaunch",
        "--",
        "/games/Quake 3/quake3.x86",
        "+map",
    ];
    assert_eq!(
        variables(&mut config.run(&[], &steam)),
        "CLAMP_TO_EDGE=1 HIDE_EXTENSIONS=GL_EXT_abgr,GL_EXT_bgra LOG=warn MAX_YEAR=2002 STRICT=0"
    );
    assert_eq!(
        variables(&mut config.run(&[], &["wine", r"C:\Games\GAME.EXE"])),
        format!(
            "CACHE=/home/user/pipelines CAPTURE_FRAME=3 DISABLE=wide-lines DUMP={}/rigl/dump LOG=warn \
             MAX_YEAR=2005 NORMALS=exact NO_FAST_PATHS=all SCALE=2 STATS=1 STRICT=1 VALIDATE=0 VIEW=bones",
            config.0.path().display()
        )
    );
}

#[test]
fn flags_beat_variables_which_beat_the_file() {
    let config = Config::new("[all]\nmax-year = 2001\nlog = 'off'\nnormals = 'exact'");
    let mut command = config.run(&["--max-year", "2003"], &[]);
    command.envs([
        ("RIGL_MAX_YEAR", "2002"),
        ("RIGL_LOG", "warn"),
        ("RIGL_NORMALS", ""),
    ]);
    assert_eq!(
        variables(&mut command),
        "LOG=warn MAX_YEAR=2003 NORMALS=exact"
    );
}

#[test]
fn a_file_that_windows_saved_reads_the_same() {
    let text = "\u{feff}version = 1\r\n[program.\"été\"]\r\nscale = 3\r\n";
    let wide: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &wide] {
        assert_eq!(
            variables(&mut Config::new(bytes).run(&[], &["Été"])),
            "SCALE=3"
        );
    }
}

#[test]
fn a_mistake_is_told_with_its_line() {
    let mistakes: [(&[u8], &str); 11] = [
        (
            b"[all]\n\nmax_year = 2002",
            ":3: there is no switch `max_year`; there are device,",
        ),
        (
            b"[program.other]\nscale = 9",
            ":2: invalid value '9' for '--scale <N>'",
        ),
        (
            b"[all]\nstrict = 'yes'",
            ":2: `strict` has to be true or false",
        ),
        (
            b"[all]\nlog = 'warn'\ndisable = ['colour']",
            ":3: RIGL_DISABLE is `colour`",
        ),
        (b"[all]\nlog = warn", ":2: "),
        (b"[all]\nscale = 2\nscale = 3", ":3: duplicate key"),
        (b"\nstrict = true", ":2: `strict` is out of place"),
        (
            b"[program.quake3.x86]\nscale = 2",
            ":1: a name with a dot needs quotes",
        ),
        (
            b"# later\nversion = 2\nall = 1",
            ":2: this rigl reads settings up to version 1, not 2",
        ),
        (b"version = '1'", ":1: expected `version = 1`"),
        (b"[all]\n# \xe9t\xe9", ":2: this is not UTF-8"),
    ];
    for (contents, message) in mistakes {
        let message = format!("settings.toml{message}");
        assert_fails(&mut Config::new(contents).run(&[], &[]), 125, &message);
    }
    assert_fails(
        &mut rigl(&["info", "--settings", "absent.toml"]),
        125,
        "cannot read absent.toml",
    );
}
