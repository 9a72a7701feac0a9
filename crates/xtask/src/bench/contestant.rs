//! The benchmark program on one driver, drawing a frame whenever it is told to.

use std::{
    fs,
    io::{BufRead, BufReader, Lines, Write},
    path::{Path, PathBuf},
    process::{Child, ChildStdout, Command, Stdio},
};

use crate::{driver::Driver, process::Error};

pub(super) struct Contestant {
    driver: Driver,
    child: Child,
    lines: Lines<BufReader<ChildStdout>>,
    picture: PathBuf,
}

/// In milliseconds and MiB.
pub(super) struct Frame {
    pub time: f64,
    /// Of the calling thread.
    pub cpu: f64,
    /// Of all threads.
    pub process_cpu: f64,
    pub peak_memory: f64,
    pub memory: f64,
}

fn stopped(driver: Driver) -> Error {
    Error::Check(format!("the benchmark failed on {}", driver.name()))
}

impl Contestant {
    /// Returns once the program has warmed up.
    pub fn start(
        driver: Driver,
        workload: &str,
        [frames, size]: [usize; 2],
        rigl: &Path,
        program: &Path,
    ) -> Result<Self, Error> {
        Self::start_with(
            driver.command(rigl, program),
            driver,
            workload,
            [frames, size, 1],
            program,
        )
    }

    pub fn start_with(
        mut command: Command,
        driver: Driver,
        workload: &str,
        [turns, size, frames_per_turn]: [usize; 3],
        program: &Path,
    ) -> Result<Self, Error> {
        let picture = program.with_extension(driver.name());
        command
            .envs(super::NO_DISK_CACHES)
            .args([workload, &turns.to_string()])
            .arg(&picture)
            .args([size, frames_per_turn].map(|number| number.to_string()));
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .map_err(Error::file(program))?;
        let lines = BufReader::new(child.stdout.take().ok_or(stopped(driver))?).lines();
        let mut contestant = Self {
            driver,
            child,
            lines,
            picture,
        };
        driver.check_renderer(&contestant.next_line()?)?;
        Ok(contestant)
    }

    fn next_line(&mut self) -> Result<String, Error> {
        self.lines
            .next()
            .and_then(Result::ok)
            .ok_or(stopped(self.driver))
    }

    pub fn draw_frame(&mut self) -> Result<Frame, Error> {
        self.child
            .stdin
            .as_mut()
            .and_then(|input| input.write_all(b"\n").ok())
            .ok_or(stopped(self.driver))?;
        let numbers: Vec<f64> = self
            .next_line()?
            .split(' ')
            .filter_map(|it| it.parse().ok())
            .collect();
        let [time, cpu, process_cpu, peak, memory] = numbers[..] else {
            return Err(stopped(self.driver));
        };
        Ok(Frame {
            time: time / 1e6,
            cpu: cpu / 1e6,
            process_cpu: process_cpu / 1e6,
            peak_memory: peak / 1024.0,
            memory: memory / 1024.0,
        })
    }

    /// The last frame, as RGBA.
    pub fn finish(mut self) -> Result<Vec<u8>, Error> {
        if !self.child.wait().is_ok_and(|status| status.success()) {
            return Err(stopped(self.driver));
        }
        fs::read(&self.picture).map_err(Error::file(&self.picture))
    }
}
