//! `rigl serve`, and `rigl run --indirect` as its client.

mod bad_clients;
mod client;
mod programs;
mod requests;
mod tour;

use std::{
    io::{BufRead, BufReader},
    path::PathBuf,
    process::{Child, Command, Stdio},
};

use crate::harness::{Xvfb, rigl};

/// A display that stays up, over a real server that has no GLX.
pub struct Served {
    process: Child,
    pub display: String,
    folder: tempfile::TempDir,
    _real: Xvfb,
}

impl Served {
    pub fn start() -> Self {
        let (real, folder) = (
            Xvfb::with_screen("700x500x24 -extension GLX"),
            tempfile::tempdir().unwrap(),
        );
        std::fs::write(folder.path().join("authority"), "").unwrap();
        let mut command = rigl(&["serve", "--validate"]);
        command
            .env("DISPLAY", &real.display)
            .env("XAUTHORITY", folder.path().join("authority"));
        let errors = std::fs::File::create(folder.path().join("errors")).unwrap();
        let mut process = command
            .stdout(Stdio::piped())
            .stderr(errors)
            .spawn()
            .unwrap();
        let line = BufReader::new(process.stdout.take().unwrap())
            .lines()
            .next();
        let line = line.expect("the display did not open").unwrap();
        let display = line.split_once("DISPLAY=").unwrap().1.to_owned();
        Self {
            process,
            display,
            folder,
            _real: real,
        }
    }

    pub fn authority(&self) -> PathBuf {
        self.folder.path().join("authority")
    }

    pub fn socket(&self) -> PathBuf {
        format!("/tmp/.X11-unix/X{}", &self.display[1..]).into()
    }

    pub fn admit<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command
            .env("DISPLAY", &self.display)
            .env("XAUTHORITY", self.authority())
    }

    /// What the display and its clients' processes have complained of.
    pub fn errors(&self) -> String {
        std::fs::read_to_string(self.folder.path().join("errors")).unwrap()
    }

    pub fn stop(&mut self) -> std::process::ExitStatus {
        if self.process.try_wait().unwrap().is_none() {
            // SAFETY: the child has not been reaped.
            unsafe { libc::kill(self.process.id() as i32, libc::SIGTERM) };
        }
        self.process.wait().unwrap()
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        self.stop();
    }
}
