//! `rigl inspect --pixel`.

use std::io::{self, Write};

use rigl_inspect::{Color, Dump, PixelHistory, frame::Buffer};

use super::{Frame, shader_numbers, words};
use crate::{
    error::Error,
    output::{self, table},
};

pub fn parse(text: &str) -> Result<[u32; 2], &'static str> {
    let number = |text: &str| text.trim().parse().ok();
    let pair = text.split_once(',');
    pair.and_then(|(x, y)| Some([number(x)?, number(y)?]))
        .ok_or("give two whole numbers from 0, such as 320,240")
}

/// `buffer` is a buffer's number. By default it is the window's, as the frame left it.
pub fn show(
    dump: &Dump,
    frame: &Frame<'_>,
    buffer: Option<usize>,
    pixel: [u32; 2],
    as_json: bool,
) -> Result<(), Error> {
    let drawn_to = || frame.draws.iter().filter_map(|draw| draw.buffer);
    let chosen = match buffer {
        Some(number) => drawn_to().find(|it| it.number == number),
        None => drawn_to().max_by_key(|it| it.framebuffer == Some(0)),
    };
    let lacking = buffer.map_or("colour buffer".into(), |number| format!("buffer {number}"));
    let chosen = chosen.ok_or_else(|| frame.lacks(&lacking))?;
    let history = dump.pixel_history(&frame.draws, &chosen, pixel)?;
    if as_json {
        let gaps = frame.history_gaps.iter().map(|gap| words([gap]));
        _ = table(&mut io::stderr(), "rigl: ", gaps);
        return output::print_json(&history.changes);
    }

    let mut others = Vec::from_iter(drawn_to().filter(|it| *it != chosen));
    others.sort_by_key(|it| it.number);
    others.dedup();
    output::print(|out| {
        let ([x, y], place) = (pixel, buffer_in_words(&chosen));
        writeln!(out, "Pixel {x},{y} of {place}, in frame {}:", frame.frame)?;
        write_history(out, dump, &history)?;
        table(out, "", frame.history_gaps.iter().map(|gap| words([gap])))?;
        others.iter().try_for_each(|other| {
            let (number, place) = (other.number, buffer_in_words(other));
            writeln!(out, "`--buffer {number}` looks in {place}.")
        })
    })
}

fn buffer_in_words(buffer: &Buffer) -> String {
    let [width, height] = buffer.size;
    match buffer.framebuffer {
        Some(0) => format!("the window ({width}×{height})"),
        Some(name) => format!("framebuffer {name} ({width}×{height})"),
        None => format!("the colour buffer ({width}×{height})"),
    }
}

fn color_in_words(color: Option<Color>) -> String {
    color.map_or("unknown".into(), |[red, green, blue, alpha]| {
        format!("{red:3} {green:3} {blue:3} {alpha:3}")
    })
}

fn write_history(out: &mut dyn Write, dump: &Dump, history: &PixelHistory<'_>) -> io::Result<()> {
    if history.changes.is_empty() {
        let color = history.last.map(|it| format!(" It is {it:?}."));
        return writeln!(out, "  No draw changed it.{}", color.unwrap_or_default());
    }
    // What no draw accounts for.
    let between = |before: Option<Color>, after: Option<Color>| {
        let colors = [before, after].map(color_in_words);
        (before? != after?).then(|| words([&"", &"(a clear or a copy)", &colors[0], &colors[1]]))
    };
    let mut rows = vec![words([
        &"draw",
        &"call",
        &"before (RGBA)",
        &"after",
        &"shaders",
    ])];
    let mut color = None;
    for change in &history.changes {
        rows.extend(between(color, change.before.filter(|_| change.exact)));
        color = Some(change.after);
        rows.push(words([
            &change.draw,
            &change.call,
            &color_in_words(change.before),
            &color_in_words(color),
            &shader_numbers(dump, [change.vertex_shader, change.fragment_shader]),
            &if change.exact { "" } else { "estimated" },
        ]));
    }
    rows.extend(between(color, history.last));
    table(out, "  ", rows)
}
