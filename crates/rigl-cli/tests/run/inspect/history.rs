//! The pixel history, from the command and in the page.

use rigl_browser::Browser;
use serde_json::{Value, json};

use super::{Folder, fields, items, open_report};
use crate::harness::{assert_fails, printed, text};

const PICTURE: &str = "#picture canvas";
const GRID: [u32; 2] = [8, 6];
const LARGE_CELL: u32 = 161;

/// What GL's blending makes of the scene `rectangles` in one cell: each draw, before and after.
fn expected_in([x, y]: [u32; 2]) -> Vec<Value> {
    let red: fn([u8; 4]) -> [u8; 4] = |_| [255, 0, 0, 255];
    let add_green: fn([u8; 4]) -> [u8; 4] = |[r, g, b, a]| [r, g + 102, b, a];
    let draws = [
        (0..4, 0..4, red),
        (2..7, 1..3, add_green),
        (3..6, 2..5, red),
    ];
    let (mut color, mut history) = ([0, 0, 51, 255], Vec::new());
    for (number, (columns, rows, paint)) in (1..).zip(draws) {
        if columns.contains(&x) && rows.contains(&y) && paint(color) != color {
            history.push(json!([number, color, paint(color)]));
            color = paint(color);
        }
    }
    history
}

fn cells() -> impl Iterator<Item = [u32; 2]> {
    (0..GRID[1]).flat_map(|y| (0..GRID[0]).map(move |x| [x, y]))
}

fn in_brief(json: &str) -> Vec<Value> {
    let changes: Value = serde_json::from_str(json).unwrap();
    let brief = items(&changes).iter();
    brief.map(|it| fields(it, "draw before after")).collect()
}

pub fn history_of(dump: &Folder, [x, y]: [u32; 2], flags: &[&str]) -> Vec<Value> {
    let pixel = format!("{x},{y}");
    in_brief(&printed(
        dump.inspect(&["--pixel", &pixel, "--json"]).args(flags),
    ))
}

fn history_in(page: &mut Browser) -> Vec<Value> {
    let read = r"[...document.querySelectorAll('#history .change')].map(item => [
        Number(item.querySelector('a').innerText.match(/\d+/)),
        ...[...item.querySelectorAll('.swatch')].map(it => it.innerText.match(/\d+/g)?.map(Number)),
    ])";
    items(&page.evaluate(read)).into()
}

fn click_cell(page: &mut Browser, cell: [u32; 2], grid: [u32; 2]) {
    let middle = |axis: usize| (f64::from(cell[axis]) + 0.5) / f64::from(grid[axis]);
    page.click_at("#picture", [middle(0), middle(1)]);
}

#[test]
fn each_pixel_of_three_rectangles_names_exactly_the_draws_that_changed_it() {
    let dump = Folder::of_frames("rectangles");
    let (mut page, _file) = open_report(&dump);
    page.click("#to-frame");
    for cell in cells() {
        assert_eq!(history_of(&dump, cell, &[]), expected_in(cell), "{cell:?}");
        click_cell(&mut page, cell, GRID);
        assert_eq!(history_in(&mut page), expected_in(cell), "{cell:?}");
    }
    assert_eq!(
        page.text("#history"),
        "No draw changed it. It is 0 0 51 255."
    );

    // The keys start in the middle.
    page.press("Escape p ArrowLeft ArrowUp");
    assert_eq!(history_in(&mut page), expected_in([3, 2]));
    assert_eq!(page.color_in(PICTURE, [3, 2]), json!([255, 0, 0, 255]));
    page.tab_to("#history li:nth-child(2) a");
    page.press("Enter");
    assert_eq!(page.text("#draw h2"), "Draw 2: glRecti");
    assert_eq!(page.color_in(PICTURE, [3, 2]), json!([255, 102, 0, 255]));
    page.click("#picture-modes [name=changed]");
    assert_eq!(page.color_in(PICTURE, [0, 0]), json!([255 / 4, 0, 0, 255]));
    page.press("f");
    assert_eq!(page.color_in(PICTURE, [5, 4]), json!([255, 0, 0, 255]));

    page.reload();
    assert_eq!(history_in(&mut page), expected_in([3, 2]));
    page.click("#pixel-x");
    page.type_over("8");
    assert_eq!(
        page.text("#history"),
        "Pixel 8, 2 is outside the window (8×6)."
    );
    page.type_over("6");
    assert_eq!(history_in(&mut page), expected_in([6, 2]));
    page.click("#history .links a");
    assert!(page.text("#shader h2").starts_with("vertex shader"));
}

#[test]
fn the_history_is_exact_in_a_window_whose_pictures_are_shrunk() {
    let dump = Folder::of_frames("large");
    let (mut page, _file) = open_report(&dump);
    page.press("2");
    let address = page.evaluate("location.hash");
    // The four pixels around a corner of the third rectangle.
    for (x, y) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
        let [x, y] = [3 * LARGE_CELL - x, 2 * LARGE_CELL - y];
        let expected = expected_in([x / LARGE_CELL, y / LARGE_CELL]);
        assert_eq!(history_of(&dump, [x, y], &[]), expected);
        page.go_to(&format!("{}?x={x}&y={y}", address.as_str().unwrap()));
        assert_eq!(history_in(&mut page), expected);
    }
}

#[test]
fn clears_pixel_rectangles_alpha_and_other_buffers_are_told_apart() {
    let dump = Folder::of_frames("mixed");
    let grey = |level: u8| [level, level, level, 255];
    let expected = [
        json!([1, grey(10), grey(20)]),
        json!([2, grey(30), grey(40)]),
        json!([3, grey(40), [50, 40, 40, 255]]),
        json!([4, [50, 40, 40, 255], [50, 40, 40, 60]]),
    ];
    assert_eq!(history_of(&dump, [0, 0], &[]), expected);
    let beside = history_of(&dump, [1, 0], &[]);
    assert_eq!(
        Value::from_iter(beside.iter().map(|it| it[0].clone())),
        json!([1, 3, 4])
    );
    let offscreen = [json!([5, [0, 0, 0, 0], grey(70)])];
    assert_eq!(history_of(&dump, [0, 0], &["--buffer", "2"]), offscreen);

    let words = printed(&mut dump.inspect(&["--pixel", "0,0"]));
    let lines = Vec::from_iter(
        words
            .lines()
            .map(|it| Vec::from_iter(it.split_whitespace()).join(" ")),
    );
    assert_eq!(lines[0], "Pixel 0,0 of the window (8×6), in frame 2:");
    assert!(lines[2].starts_with("1 glRecti 10 10 10 255 20 20 20 255 "));
    assert_eq!(lines[3], "(a clear or a copy) 20 20 20 255 30 30 30 255");
    assert_eq!(lines[7], "`--buffer 2` looks in framebuffer 1 (8×6).");

    let (mut page, _file) = open_report(&dump);
    page.press("2");
    click_cell(&mut page, [0, 0], GRID);
    assert_eq!(history_in(&mut page), expected);
    assert_eq!(
        page.text("#history .between"),
        "A clear or a copy\n20 20 20 255 → 30 30 30 255"
    );
    page.click("#draw-list-4");
    assert_eq!(history_in(&mut page), offscreen);
}

#[test]
fn the_history_of_format_1_is_estimated_and_says_so() {
    let dump = Folder::of_format_1();
    let output = dump
        .inspect(&["--pixel", "8,55", "--capture", "1", "--json"])
        .output()
        .unwrap();
    // The scene `programs` draws a green rectangle there, over black.
    let expected = [json!([2, [0, 0, 0, 255], [0, 255, 0, 255]])];
    assert_eq!(in_brief(&text(&output.stdout)), expected);
    assert!(text(&output.stdout).contains(r#""exact": false"#));
    assert!(text(&output.stderr).contains("is estimated from its pictures"));

    let (mut page, _file) = open_report(&dump);
    let run = &dump.manifest()["runs"][0]["id"];
    page.go_to(&format!("#frame/{}/2", run.as_str().unwrap()));
    click_cell(&mut page, [8, 55], [64; 2]);
    assert_eq!(history_in(&mut page), expected);
    assert_eq!(page.color_in(PICTURE, [8, 55]), expected[0][2]);
    assert!(page.text("#history .warning").contains("is estimated"));
}

#[test]
fn a_dump_of_format_2_gives_its_history_and_names_what_it_lacks() {
    let dump = Folder::of_format(2);
    assert_eq!(
        history_of(&dump, [3, 2], &["--capture", "1"]),
        expected_in([3, 2])
    );
    for (flags, status, advice) in [
        ("--pixel 3", 2, "two whole numbers"),
        ("--pixel 1,-1", 2, "two whole numbers"),
        (
            "--pixel 8,0 --capture 1",
            1,
            "outside the buffer, which is 8×6",
        ),
        ("--pixel 0,4294967295", 1, "outside the buffer"),
        ("--pixel 0,0 --capture 9", 1, "no capture 9"),
        ("--pixel 0,0 --buffer 9", 1, "no buffer 9"),
        ("--pixel 0,0 --draws", 2, "cannot be used with"),
        ("--vertices 99", 1, "no draw 99"),
    ] {
        let flags = Vec::from_iter(flags.split(' '));
        assert_fails(&mut dump.inspect(&flags), status, advice);
    }

    let patch = &dump.json()["captures"][0]["draws"][0]["patches"]["own"];
    std::fs::write(dump.path(patch.as_str().unwrap()), "text").unwrap();
    let flags = ["--pixel", "0,0", "--capture", "1"];
    assert_fails(&mut dump.inspect(&flags), 1, "0001.patch is damaged");
    let (mut page, _file) = open_report(&dump);
    let run = &dump.manifest()["runs"][0]["id"];
    page.go_to(&format!("#frame/{}/1?x=0&y=0", run.as_str().unwrap()));
    for pane in ["#history", "#picture-caption"] {
        assert!(page.text(pane).ends_with("0001.patch is damaged."));
    }
}
