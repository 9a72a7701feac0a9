//! Runs lists of piglit tests on rigl, and prints the results beside Zink's.

mod lists;
mod piglit;

use std::{
    env, fs,
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
    path::{Path, PathBuf},
    sync::Mutex,
    thread,
};

use self::{lists::Restriction, piglit::Test};
use crate::{
    artifacts,
    driver::Driver,
    packages,
    process::{Error, Run, xvfb_run},
};

#[derive(clap::Args)]
pub struct Options {
    /// Some of gl1, framebuffer, window, es, assembly and glsl; all by default. Or files with a
    /// test on each line: its name, its command and Zink's result, between tabs
    #[arg(value_name = "LIST")]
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

struct Runner<'a> {
    options: &'a Options,
    rigl: PathBuf,
    restriction: Restriction,
}

/// Visits the items on all cores.
fn for_each_at_once<T: Send>(items: &mut [T], visit: impl Fn(&mut T) + Sync) {
    let queue = Mutex::new(items.iter_mut());
    let next = || queue.lock().ok()?.next();
    let work = || std::iter::from_fn(next).for_each(&visit);
    let cores = thread::available_parallelism().map_or(1, Into::into);
    thread::scope(|scope| (0..cores).for_each(|_| drop(scope.spawn(work))));
}

impl Runner<'_> {
    fn verdict(&self, test: &Test, driver: Driver) -> String {
        test.run(&self.options.piglit, |program| {
            let mut command = driver.command(&self.rigl, program);
            if driver != Driver::Rigl {
                return self.restriction.apply(command);
            }
            command.env("RIGL_STRICT", "1");
            command
        })
    }

    fn is_chosen(&self, test: &Test) -> bool {
        test.name.contains(&self.options.filter)
    }

    fn read(&self, list: &Path) -> Result<Vec<Test>, Error> {
        let text = fs::read_to_string(list).map_err(Error::file(list))?;
        let tests = text.lines().filter_map(Test::parse);
        Ok(tests.filter(|it| self.is_chosen(it)).collect())
    }

    /// A list is kept for as long as its candidates and the restriction stay the same.
    fn derive(&self, name: &str, all: &[Test]) -> Result<Vec<Test>, Error> {
        let belongs =
            |it: &&Test| lists::list_of(it.group(), &self.restriction.extensions) == Some(name);
        let candidates: Vec<_> = all
            .iter()
            .filter(belongs)
            .filter(|it| self.is_chosen(it))
            .cloned()
            .collect();
        let lines = Vec::from_iter(candidates.iter().map(Test::to_line));
        let inputs =
            BuildHasherDefault::<DefaultHasher>::new().hash_one((lines, &self.restriction));
        let file = artifacts::target_dir().join(format!("conformance/{name}-{inputs:016x}.tsv"));
        if !file.exists() {
            eprintln!(
                "Deriving {name} from {} tests, on llvmpipe and Zink.",
                candidates.len()
            );
            let mut tests = candidates;
            for_each_at_once(&mut tests, |test| {
                let applies = self.verdict(test, Driver::Llvmpipe) == "pass";
                test.zink = applies.then(|| self.verdict(test, Driver::Zink));
            });
            let kept = tests.iter().filter(|it| it.zink.is_some());
            artifacts::write(&file, String::from_iter(kept.map(Test::to_line)))?;
        }
        eprintln!("The list {name} is {}.", file.display());
        self.read(&file)
    }

    /// rigl's and Zink's verdict on each test.
    fn run_all(&self, tests: &[Test]) -> Vec<[String; 2]> {
        let mut rows: Vec<_> = tests
            .iter()
            .map(|it| (it, <[String; 2]>::default()))
            .collect();
        for_each_at_once(&mut rows, |(test, verdicts)| {
            let zink = test.zink.clone().filter(|_| !self.options.run_zink);
            *verdicts = [
                self.verdict(test, Driver::Rigl),
                zink.unwrap_or_else(|| self.verdict(test, Driver::Zink)),
            ];
            if verdicts[0] != "pass" {
                println!("{:8}{} (Zink: {})", verdicts[0], test.name, verdicts[1]);
            }
        });
        rows.into_iter().map(|(_, verdicts)| verdicts).collect()
    }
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
    Driver::ALL
        .into_iter()
        .try_for_each(|driver| check_renderer(driver, &rigl))?;
    let restriction = Restriction::to(&rigl)?;
    let runner = Runner {
        options,
        rigl,
        restriction,
    };
    let all_lists = lists::NAMES.map(PathBuf::from);
    let chosen = if options.lists.is_empty() {
        &all_lists[..]
    } else {
        &options.lists
    };
    let installed = match chosen.iter().any(|list| all_lists.contains(list)) {
        true => piglit::all_tests(&options.piglit)?,
        false => Vec::new(),
    };
    let (mut table, mut is_behind) = (String::new(), false);
    for path in chosen {
        let tests = match all_lists.contains(path) {
            true => runner.derive(&path.to_string_lossy(), &installed)?,
            false => runner.read(path)?,
        };
        let verdicts = runner.run_all(&tests);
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
