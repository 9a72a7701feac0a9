//! The benchmark program on one driver, drawing a frame whenever it is told to.

use std::{
    fs,
    io::{BufRead, BufReader, Lines, Write},
    path::{Path, PathBuf},
    process::{Child, ChildStdout, Stdio},
};

use crate::{driver::Driver, process::Error};

pub(super) struct Contestant {
    driver: Driver,
    child: Child,
    lines: Lines<BufReader<ChildStdout>>,
    picture: PathBuf,
}

fn stopped(driver: Driver) -> Error {
    Error::Check(format!("the benchmark failed on {}", driver.name()))
}

impl Contestant {
    /// Returns once the program has warmed up.
    pub fn start(
        driver: Driver,
        workload: &str,
        frames: usize,
        rigl: &Path,
        program: &Path,
    ) -> Result<Self, Error> {
        let picture = program.with_extension(driver.name());
        let mut command = driver.command(rigl, program);
        command
            .envs([("MESA_SHADER_CACHE_DISABLE", "true"), ("RIGL_CACHE", "off")])
            .args([workload, &frames.to_string()])
            .arg(&picture);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .map_err(Error::file(program))?;
        let lines = BufReader::new(child.stdout.take().ok_or(stopped(driver))?).lines();
        let mut contestant = Self { driver, child, lines, picture };
        driver.check_renderer(&contestant.next_line()?)?;
        Ok(contestant)
    }

    fn next_line(&mut self) -> Result<String, Error> {
        self.lines.next().and_then(Result::ok).ok_or(stopped(self.driver))
    }

    /// The frame's time and the calling thread's CPU time, in milliseconds.
    pub fn draw_frame(&mut self) -> Result<[f64; 2], Error> {
        self.child
            .stdin
            .as_mut()
            .and_then(|input| input.write_all(b"\n").ok())
            .ok_or(stopped(self.driver))?;
        let times: Vec<f64> =
            self.next_line()?.split(' ').filter_map(|it| it.parse().ok()).collect();
        let times: [f64; 2] = times.try_into().map_err(|_| stopped(self.driver))?;
        Ok(times.map(|nanoseconds| nanoseconds / 1e6))
    }

    /// The last frame, as RGBA.
    pub fn finish(mut self) -> Result<Vec<u8>, Error> {
        if !self.child.wait().is_ok_and(|status| status.success()) {
            return Err(stopped(self.driver));
        }
        fs::read(&self.picture).map_err(Error::file(&self.picture))
    }
}
