//! Sections and profiles that apply by the name of a process, which a script has started.

use std::{fs, os::unix::fs::PermissionsExt, path::PathBuf, process::Command};

use tempfile::TempDir;

use crate::harness::{Xvfb, printed, rigl};

/// Copies of `glxinfo` under other names, a script that starts them, and a settings file.
struct Games {
    folder: TempDir,
    server: Xvfb,
}

impl Games {
    fn new(settings: &str) -> Self {
        let games = Self {
            folder: tempfile::tempdir().unwrap(),
            server: Xvfb::start(),
        };
        fs::write(games.path("settings.toml"), settings).unwrap();
        for name in ["game", "other", "JASP.exe"] {
            fs::copy("/usr/bin/glxinfo", games.path(name)).expect("glxinfo (Debian: mesa-utils)");
        }
        let script = games.path("start.sh");
        fs::write(
            &script,
            "#!/bin/bash\ncd \"${0%/*}\" && eval \"$GAME\" 2>/dev/null",
        )
        .unwrap();
        fs::set_permissions(script, PermissionsExt::from_mode(0o755)).unwrap();
        games
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn command(&self, words: &[&str]) -> Command {
        let mut command = rigl(&words[..1]);
        command
            .current_dir(&self.folder)
            .env("DISPLAY", &self.server.display);
        command
            .args(["--settings", "settings.toml"])
            .args(&words[1..]);
        command
    }

    /// What the script's game prints.
    fn report(&self, flags: &[&str], game: &str) -> String {
        let words = [&["run"], flags, &["--", "./start.sh"]].concat();
        printed(self.command(&words).env("GAME", game))
    }

    fn strings(&self, flags: &[&str], game: &str) -> [String; 2] {
        let report = self.report(flags, game);
        ["OpenGL vendor string: ", "OpenGL renderer string: "].map(|label| {
            let mut values = report.lines().filter_map(|line| line.strip_prefix(label));
            values.next().unwrap_or_default().to_owned()
        })
    }
}

#[test]
fn a_games_section_beats_the_scripts_and_loses_to_flags_and_variables() {
    let games = Games::new(
        "[all]\nvendor = 'all'\nrenderer = 'all'\n\
         [program.'start.sh']\nrenderer = 'script'\n\
         [program.GAME]\nvendor = 'own'\nrenderer = 'own'\n\
         [program.'wine game.exe']\nvendor = 'windows'",
    );
    assert_eq!(games.strings(&[], "./game"), ["own", "own"]);
    assert_eq!(games.strings(&[], "./other"), ["all", "script"]);
    assert_eq!(
        games.strings(&["--vendor", "all"], "./game"),
        ["all", "own"]
    );
    assert_eq!(games.strings(&[], "RIGL_VENDOR=set ./game"), ["set", "own"]);
    // Wine gives its process such a name.
    let as_wine = r"exec -a 'C:\Games\Wine Game.exe' ./other";
    assert_eq!(games.strings(&[], as_wine), ["windows", "script"]);
}

#[test]
fn a_program_that_is_not_enabled_gets_the_systems_gl() {
    let is_rigl = |games: &Games, game| match &games.strings(&[], game)[0][..] {
        "" => panic!("{game} got no GL"),
        vendor => vendor == "rigl",
    };
    let games = Games::new("[program.game]\nenabled = false");
    assert_eq!(
        ["./game", "./other"].map(|it| is_rigl(&games, it)),
        [false, true]
    );
    let games = Games::new("[all]\nenabled = false\n[program.game]\nenabled = true");
    assert_eq!(
        ["./game", "./other"].map(|it| is_rigl(&games, it)),
        [true, false]
    );

    let untouched = Games::new("").report(&["--enabled", "off"], "env");
    assert!(!untouched.contains("__GLX_VENDOR_LIBRARY_NAME=rigl"));
}

#[test]
fn a_profile_applies_unless_the_user_says_otherwise() {
    // It is from 2008, and the profile ends at 2003.
    let has_late_extension = |games: &Games, game| {
        games
            .report(&[], game)
            .contains("GL_ARB_framebuffer_object")
    };
    let games = Games::new("");
    assert!(!has_late_extension(&games, "./JASP.exe") && has_late_extension(&games, "./other"));
    let info = printed(&mut games.command(&["info", "--hud", "jasp.exe"]));
    assert!(info.contains("  hud = 1, from a flag\n"), "{info}");
    assert!(info.contains("  max-year = 2003, from a built-in profile, after https://"));
    assert!(!info.contains("GL_ARB_framebuffer_object"));

    let games = Games::new("[all]\nmax-year = 2010");
    assert!(has_late_extension(&games, "./JASP.exe"));
    let info = printed(&mut games.command(&["info", "jasp.exe"]));
    let line = format!(
        "max-year = 2010, from {}:2",
        games.path("settings.toml").display()
    );
    assert!(info.contains(&line), "{info}");
}
