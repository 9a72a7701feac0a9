//! `rigl inspect`.

mod pixel;
mod vertices;

use std::{
    io::{self, Write},
    path::PathBuf,
};

use clap::{ArgGroup, Args};
use rigl_inspect::{
    Comparison, Dump,
    frame::Draw,
    manifest::{Capture, Manifest, Run, Shader},
};
use serde::Serialize;

use crate::{
    code::{self, Language, WithCode},
    error::Error,
    output::{self, table},
};

const HOW_TO_CAPTURE: &str = "Press F12 under `rigl run --dump DIR`, or add `--capture-frame N`.";

#[derive(Args)]
#[command(group(ArgGroup::new("of_frame").conflicts_with_all(["shaders", "report"])))]
pub struct Options {
    /// The folder that `rigl run --dump` wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// One to show, or two to compare: each its number in the list, or part of its name
    #[arg(value_name = "SHADER", num_args = 0..=2)]
    shaders: Vec<String>,
    /// Give the code in this language; one shader then comes without its state and layout
    #[arg(long = "as", value_name = "LANGUAGE", requires = "shaders")]
    language: Option<Language>,
    /// List the draws of the captured frames
    #[arg(long, group = "of_frame")]
    draws: bool,
    /// List the draws that changed this pixel, counted from the top left
    #[arg(long, group = "of_frame", value_name = "X,Y", value_parser = pixel::parse)]
    pixel: Option<[u32; 2]>,
    /// List the vertices of this draw, before and after skinning
    #[arg(long, group = "of_frame", value_name = "DRAW")]
    vertices: Option<u64>,
    /// Use this capture, by its number in the list, and not the latest
    #[arg(long, value_name = "N", requires = "of_frame")]
    capture: Option<usize>,
    /// Look for the pixel in this colour buffer of the frame, and not in the window
    #[arg(long, value_name = "N", requires = "pixel", conflicts_with_all = ["draws", "vertices"])]
    buffer: Option<usize>,
    /// Write DIR/index.html again, and print its path
    #[arg(long, conflicts_with_all = ["shaders", "json"])]
    report: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Frame<'a> {
    /// Among the dump's captures, from 1.
    number: usize,
    run: &'a str,
    frame: u64,
    left_out: &'a [String],
    history_gaps: &'a [String],
    draws: Vec<Draw>,
}

impl Frame<'_> {
    fn lacks(&self, what: &str) -> rigl_inspect::Error {
        rigl_inspect::Error::Lacks(format!("{what} in frame {}", self.frame))
    }
}

#[derive(Serialize)]
struct Everything<'a> {
    #[serde(flatten)]
    manifest: &'a Manifest,
    captures: Vec<Frame<'a>>,
}

pub fn run(options: &Options) -> Result<(), Error> {
    let dump = Dump::open(&options.folder)?;
    if options.report {
        let path = dump.write_report()?;
        return output::print(|out| writeln!(out, "{}", path.display()));
    }
    if let Some(pixel) = options.pixel {
        let frame = one_frame(&dump, options.capture)?;
        return pixel::show(&dump, &frame, options.buffer, pixel, options.json);
    }
    if let Some(draw) = options.vertices {
        let frame = one_frame(&dump, options.capture)?;
        return vertices::show(&dump, &frame, draw, options.json);
    }
    let shaders = options.shaders.iter().map(|wanted| dump.shader(wanted));
    let code_of = |shader| {
        options
            .language
            .unwrap_or_default()
            .code_of(shader, |file| dump.bytes(file))
    };
    match shaders.collect::<Result<Vec<_>, _>>()?[..] {
        [] => match (frames(&dump, options.capture)?, &dump.manifest) {
            (frames, _) if options.draws && options.json => output::print_json(&frames),
            (frames, _) if options.draws => output::print(|out| write_draws(out, &dump, &frames)),
            (captures, manifest) if options.json => {
                output::print_json(&Everything { manifest, captures })
            }
            (frames, manifest) => output::print(|out| write_overview(out, manifest, &frames)),
        },
        [shader] if options.json => output::print_json(&WithCode {
            shader,
            code: code_of(shader)?,
        }),
        [shader] => {
            let code = code_of(shader)?;
            output::print(|out| {
                if options.language.is_none() {
                    code::write_preface(out, shader)?;
                }
                out.write_all(code.as_bytes())
            })
        }
        [first, second, ..] => {
            let comparison =
                Comparison::new([first, second], [&code_of(first)?, &code_of(second)?]);
            match options.json {
                true => output::print_json(&comparison),
                false => output::print(|out| write_comparison(out, &comparison)),
            }
        }
    }
}

fn read_frame<'a>(
    dump: &Dump,
    (number, (run, capture)): (usize, (&'a Run, &'a Capture)),
) -> Result<Frame<'a>, Error> {
    Ok(Frame {
        number,
        run: &run.id,
        frame: capture.frame,
        left_out: &capture.left_out,
        history_gaps: &capture.history_gaps,
        draws: dump.draws(capture)?,
    })
}

/// The capture of this number, or else the latest that has draws.
fn one_frame(dump: &Dump, wanted: Option<usize>) -> Result<Frame<'_>, Error> {
    let mut captures = (1..).zip(dump.manifest.captures());
    let found = match wanted {
        Some(wanted) => captures.find(|(number, _)| *number == wanted),
        None => captures.filter(|(_, (_, it))| it.draws.is_some()).last(),
    };
    let lacking = wanted.map_or(format!("captured draw. {HOW_TO_CAPTURE}"), |number| {
        format!("capture {number}")
    });
    read_frame(dump, found.ok_or(rigl_inspect::Error::Lacks(lacking))?)
}

/// The capture of this number, or else all.
fn frames(dump: &Dump, wanted: Option<usize>) -> Result<Vec<Frame<'_>>, Error> {
    if wanted.is_some() {
        return Ok(vec![one_frame(dump, wanted)?]);
    }
    let captures = (1..).zip(dump.manifest.captures());
    captures.map(|it| read_frame(dump, it)).collect()
}

/// Their numbers in the list, as `rigl inspect DIR N` takes them.
fn shader_numbers(dump: &Dump, names: [&Option<String>; 2]) -> String {
    let number = |name: &Option<String>| {
        let mut shaders = dump.manifest.shaders.iter();
        let position = shaders.position(|it| Some(&it.name) == name.as_ref());
        position.map_or("-".into(), |position| (position + 1).to_string())
    };
    names.map(number).join(" ")
}

fn words<const N: usize>(cells: [&dyn ToString; N]) -> Vec<String> {
    cells.map(ToString::to_string).into()
}

fn write_overview(
    out: &mut dyn Write,
    manifest: &Manifest,
    frames: &[Frame<'_>],
) -> io::Result<()> {
    writeln!(out, "Runs:")?;
    let run = |Run {
                   program,
                   pid,
                   device,
                   frames,
                   complete,
                   ..
               }: &Run| {
        let end = if *complete {
            ""
        } else {
            "cut short: its counts may be too low"
        };
        words([
            program,
            &format!("process {pid}"),
            device,
            &format!("frames: {frames}"),
            &end,
        ])
    };
    table(out, "  ", manifest.runs.iter().map(run))?;

    writeln!(out, "\nShaders:")?;
    let shader = |(number, shader): (usize, &Shader)| {
        let Shader {
            name,
            summary,
            compile_ms,
            usage,
            ..
        } = shader;
        let first = usage.first_frame.zip(usage.first_draw);
        let first = first.map_or("-".into(), |(frame, draw)| format!("{frame}:{draw}"));
        let draws = match (usage.draws, usage.batches) {
            (0, batches @ 1..) => format!("({batches})"),
            (draws, _) => draws.to_string(),
        };
        words([
            &number,
            name,
            &draws,
            &first,
            &format!("{compile_ms:.1}"),
            summary,
        ])
    };
    let heading = words([&"", &"name", &"draws", &"frame:draw", &"ms", &"state"]);
    table(
        out,
        "  ",
        [heading]
            .into_iter()
            .chain((1..).zip(&manifest.shaders).map(shader)),
    )?;

    writeln!(
        out,
        "\nGL errors:{}",
        if manifest.errors.is_empty() {
            " none"
        } else {
            ""
        }
    )?;
    let errors = manifest.errors.iter().map(|it| {
        let when = format!("{}×, first in frame {}", it.count, it.first_frame);
        words([&it.call, &it.error, &when, &it.reason])
    });
    table(out, "  ", errors)?;

    for frame in frames {
        write_frame_heading(out, frame)?;
        let diagnostics = frame.draws.iter().flat_map(|draw| &draw.diagnostics);
        table(out, "  ", diagnostics.map(|it| words([&it.message])))?;
    }
    Ok(())
}

fn write_frame_heading(out: &mut dyn Write, frame: &Frame<'_>) -> io::Result<()> {
    let faults: usize = frame.draws.iter().map(|draw| draw.diagnostics.len()).sum();
    let (number, draws) = (frame.frame, frame.draws.len());
    writeln!(
        out,
        "\nCaptured frame {number} (capture {}, draws: {draws}, diagnostics: {faults}):",
        frame.number
    )?;
    table(
        out,
        "  ",
        frame.left_out.iter().map(|sentence| words([sentence])),
    )
}

fn write_draws(out: &mut dyn Write, dump: &Dump, frames: &[Frame<'_>]) -> io::Result<()> {
    if frames.is_empty() {
        writeln!(out, "No frame was captured. {HOW_TO_CAPTURE}")?;
    }
    let row = |draw: &Draw| {
        let shaders = shader_numbers(dump, [&draw.vertex_shader, &draw.fragment_shader]);
        let textures = Vec::from_iter(draw.textures.iter().map(|it| it.name.to_string()));
        let changed = draw
            .change
            .map_or("-".into(), |change| change.pixels.to_string());
        let (mode, groups) = (draw.mode.as_deref().unwrap_or("-"), draw.groups.join(" / "));
        let (bones, faults) = (draw.bones.len(), draw.diagnostics.len());
        words([
            &draw.number,
            &draw.call,
            &mode,
            &draw.vertices,
            &shaders,
            &textures.join(" "),
            &bones,
            &changed,
            &faults,
            &groups,
        ])
    };
    for frame in frames {
        write_frame_heading(out, frame)?;
        let heading = [
            "", "call", "mode", "vertices", "shaders", "textures", "bones", "pixels", "faults",
            "groups",
        ];
        let heading = heading.map(String::from).to_vec();
        table(
            out,
            "  ",
            [heading].into_iter().chain(frame.draws.iter().map(row)),
        )?;
    }
    Ok(())
}

fn write_comparison(out: &mut dyn Write, comparison: &Comparison) -> io::Result<()> {
    let [first, second] = &comparison.shaders;
    if comparison.state.is_empty() {
        writeln!(out, "The state is the same.")?;
    } else {
        let rows = comparison.state.iter().map(|it| {
            let [a, b] = it
                .values
                .each_ref()
                .map(|value| value.as_deref().unwrap_or("off"));
            words([&it.name, &a, &b])
        });
        table(
            out,
            "",
            [words([&"State that differs", first, second])]
                .into_iter()
                .chain(rows),
        )?;
    }
    let diff = if comparison.diff.is_empty() {
        "The code is the same.\n"
    } else {
        &comparison.diff
    };
    write!(out, "\n{diff}")
}
