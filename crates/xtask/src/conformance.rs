//! Runs lists of piglit tests on rigl, and prints the results beside Zink's.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Stdio,
    sync::Mutex,
    thread,
};

use crate::{
    artifacts,
    driver::Driver,
    packages,
    process::{Error, Run, xvfb_run},
};

const TIME_LIMIT_SECONDS: &str = "60";
/// What `timeout` exits with when the time is up.
const TIMED_OUT: i32 = 124;

#[derive(clap::Args)]
pub struct Options {
    /// Files with a test on each line: its name, its command and Zink's result, between tabs
    #[arg(required = true, value_name = "LIST.tsv")]
    lists: Vec<PathBuf>,
    /// Only the tests whose name contains this
    #[arg(long, default_value = "", value_name = "TEXT")]
    filter: String,
    /// Run Zink too, instead of taking its results from the lists
    #[arg(long)]
    run_zink: bool,
    /// Where piglit is installed
    #[arg(
        long,
        default_value = "/usr/lib/x86_64-linux-gnu/piglit",
        value_name = "FOLDER"
    )]
    piglit: PathBuf,
}

struct Test<'a> {
    name: &'a str,
    words: Vec<String>,
    listed_zink: Option<&'a str>,
}

impl<'a> Test<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let mut fields = line.split('\t');
        Some(Self {
            name: fields.next()?,
            words: shlex::split(fields.next()?)?,
            listed_zink: fields.next(),
        })
    }

    /// piglit's verdict, or `crash` or `timeout`.
    fn run(&self, driver: Driver, rigl: &Path, piglit: &Path) -> String {
        let Some((program, arguments)) = self.words.split_first() else {
            return "absent".into();
        };
        let is_file =
            |word: &str| word.starts_with("tests/") || word.starts_with("generated_tests/");
        let uses_egl =
            self.name.contains("@egl") || self.words.iter().any(|it| it.contains("_gles"));
        let output = driver
            .command(rigl, "timeout")
            .arg(TIME_LIMIT_SECONDS)
            .arg(piglit.join("bin").join(program))
            .args(arguments.iter().map(|word| {
                if is_file(word) {
                    piglit.join(word)
                } else {
                    word.into()
                }
            }))
            .env("PIGLIT_SOURCE_DIR", piglit)
            .env("PIGLIT_PLATFORM", if uses_egl { "x11_egl" } else { "glx" })
            .current_dir(artifacts::target_dir())
            .stdin(Stdio::null())
            .output();
        output.map_or("absent".into(), |it| {
            verdict(it.status.code(), &String::from_utf8_lossy(&it.stdout)).into()
        })
    }
}

fn verdict(status: Option<i32>, output: &str) -> &str {
    let said = output
        .lines()
        .rev()
        .find_map(|line| line.strip_prefix("PIGLIT: {\"result\": \""));
    match (status, said.and_then(|rest| rest.split('"').next())) {
        (Some(TIMED_OUT), _) => "timeout",
        (None | Some(129..), _) | (_, None) => "crash",
        (Some(1..), Some("pass")) => "fail",
        (_, Some(said)) => said,
    }
}

/// rigl's and Zink's verdict on each test, on all cores.
fn run_all(tests: &[Test<'_>], options: &Options, rigl: &Path) -> Vec<[String; 2]> {
    let mut verdicts = vec![<[String; 2]>::default(); tests.len()];
    let queue = Mutex::new(tests.iter().zip(&mut verdicts));
    let next = || queue.lock().ok()?.next();
    let work = || {
        while let Some((test, verdicts)) = next() {
            let run = |driver| test.run(driver, rigl, &options.piglit);
            let zink = test.listed_zink.filter(|_| !options.run_zink);
            *verdicts = [
                run(Driver::Rigl),
                zink.map_or_else(|| run(Driver::Zink), Into::into),
            ];
            if verdicts[0] != "pass" {
                println!("{:8}{} (Zink: {})", verdicts[0], test.name, verdicts[1]);
            }
        }
    };
    let cores = thread::available_parallelism().map_or(1, Into::into);
    thread::scope(|scope| (0..cores).for_each(|_| drop(scope.spawn(work))));
    verdicts
}

fn check_renderer(driver: Driver, rigl: &Path) -> Result<(), Error> {
    let info = driver
        .command(rigl, "wflinfo")
        .args(["-p", "glx", "-a", "gl"])
        .read()?;
    let renderer = info
        .lines()
        .find_map(|line| line.strip_prefix("OpenGL renderer string: "));
    driver.check_renderer(renderer.unwrap_or_default())
}

pub fn run(options: &Options) -> Result<(), Error> {
    packages::install(&[packages::RUN, packages::PEERS, packages::PIGLIT])?;
    if env::var_os("DISPLAY").is_none_or(|display| display.is_empty()) {
        return xvfb_run().args(env::args_os()).run();
    }
    let rigl = artifacts::rigl()?;
    [Driver::Rigl, Driver::Zink]
        .into_iter()
        .try_for_each(|driver| check_renderer(driver, &rigl))?;
    let (mut table, mut is_behind) = (String::new(), false);
    for path in &options.lists {
        let text = fs::read_to_string(path).map_err(Error::file(path))?;
        let tests: Vec<_> = text
            .lines()
            .filter_map(Test::parse)
            .filter(|it| it.name.contains(&options.filter))
            .collect();
        let verdicts = run_all(&tests, options, &rigl);
        let count = |column: usize, wanted: &[&str]| {
            verdicts
                .iter()
                .filter(|it| wanted.contains(&&*it[column]))
                .count()
        };
        let (ours, zinks, broken) = (
            count(0, &["pass"]),
            count(1, &["pass"]),
            count(0, &["crash", "timeout"]),
        );
        let name = path.file_stem().unwrap_or_default().display();
        table += &format!(
            "| {name} | {} | {ours} | {zinks} | {broken} |\n",
            tests.len()
        );
        is_behind |= ours < zinks || broken > 0;
    }
    println!("\n| List | Tests | rigl passes | Zink passes | rigl crashes or time-outs |");
    println!("| --- | ---: | ---: | ---: | ---: |\n{table}");
    if is_behind {
        Err(Error::Check(
            "rigl is behind Zink, crashed or timed out".into(),
        ))
    } else {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::verdict;

    #[test]
    fn only_a_clean_pass_counts() {
        let pass = "PIGLIT: {\"subtest\": {\"a\": \"fail\"}}\nPIGLIT: {\"result\": \"pass\" }\n";
        assert_eq!(verdict(Some(0), pass), "pass");
        assert_eq!(verdict(Some(1), pass), "fail");
        assert_eq!(verdict(Some(139), pass), "crash");
        assert_eq!(verdict(Some(0), ""), "crash");
        assert_eq!(verdict(Some(124), pass), "timeout");
    }
}
