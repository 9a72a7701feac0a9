//! The mesh view, and the same vertices from the command.

use rigl_browser::Browser;
use serde_json::{Value, json};

use super::{Folder, compiled, fields, items, open_report};
use crate::harness::printed;

/// The skinned position in each row of the table, through all its pages.
const READ_ALL_PAGES: &str = "{
    const positions = new Map();
    for (let known = -1; known < positions.size; ) {
        known = positions.size;
        const headings = [...document.querySelectorAll('#vertex-table thead th')];
        const before = headings.slice(0, headings.findIndex(it => it.textContent === 'skinned (eye)'));
        const first = before.reduce((sum, it) => sum + it.colSpan, 0);
        for (const row of document.querySelectorAll('#vertex-table tbody tr')) {
            positions.set(row.id, [0, 1, 2].map(axis => Number(row.cells[first + axis].textContent)));
        }
        document.getElementById('next-vertices').click();
        while (document.querySelector('[aria-busy]')) await null;
    }
    return [...positions.values()];
}";

fn vertices_of(dump: &Folder, flags: &[&str]) -> Value {
    let mut command = dump.inspect(&["--json", "--vertices"]);
    serde_json::from_str(&printed(command.args(flags))).unwrap()
}

#[track_caller]
fn assert_close(found: impl IntoIterator<Item = Value>, expected: &[[f64; 3]], tolerance: f64) {
    let found = found.into_iter().map(serde_json::from_value::<Vec<f64>>);
    let found = found.collect::<Result<Vec<_>, _>>().unwrap();
    assert_eq!(found.len(), expected.len());
    for (vertex, (found, expected)) in found.iter().zip(expected).enumerate() {
        let is_close = (0..3).all(|axis| (found[axis] - expected[axis]).abs() < tolerance);
        assert!(is_close, "vertex {vertex}: {found:?}, not {expected:?}");
    }
}

fn selected(page: &mut Browser) -> String {
    page.text("#vertex-table [aria-current] th")
}

#[test]
fn the_creatures_skinned_positions_are_those_of_the_specifications_equation() {
    let dump = Folder::new();
    let lines = printed(dump.run(&["--capture-frame", "1"]).arg(compiled("skinned")));
    let expected = Vec::from_iter(lines.lines().map(|it| serde_json::from_str(it).unwrap()));
    assert_eq!(expected.len(), 9 * 49 * 25);

    let vertices = vertices_of(&dump, &["1"]);
    let skinned = items(&vertices).iter().map(|it| it["eye"].clone());
    assert_close(skinned, &expected, 1e-5);
    let (mut page, _file) = open_report(&dump);
    page.press("2 m");
    // The page shows four places.
    assert_close(
        items(&page.evaluate(READ_ALL_PAGES)).to_vec(),
        &expected,
        6e-5,
    );

    page.press("o");
    assert_eq!(page.text("#bones"), "98 BONES IN USE");
    page.click("#bones summary");
    page.press("ArrowRight ArrowLeft");
    assert_eq!(page.texts(".bones .matrix").len(), 98);
}

fn turn_and_pick(page: &mut Browser) {
    let picture =
        |page: &mut Browser| page.evaluate("document.getElementById('wire-after').toDataURL()");
    let at_first = picture(page);
    page.drag("#wire-before", [40.0, 20.0]);
    assert_ne!(picture(page), at_first);
    page.click("#reset-camera");
    assert_eq!(picture(page), at_first);
    for key in ["ArrowLeft", "+"] {
        page.tab_to("#wire-after");
        page.press(key);
        assert_ne!(picture(page), at_first);
        page.press("0");
    }
    // The square's corners start at the lower left. The bones turn it a quarter to the left.
    page.click_at("#wire-before", [0.3, 0.2]);
    assert_eq!(selected(page), "6");
    page.click_at("#wire-after", [0.3, 0.2]);
    assert_eq!(selected(page), "5");
}

#[test]
fn a_diagnostic_leads_to_its_vertex_and_that_shows_each_bones_share() {
    let (mut page, _file) = open_report(&Folder::of_format(2));
    page.press("2 ArrowRight");
    page.click(".diagnostic a");
    assert_eq!(page.text("#vertex h4"), "Vertex 5");
    // Each bone halves (1, 1), turns it a quarter, and lifts it by a quarter of its index.
    assert_eq!(
        page.texts(".shares tbody tr"),
        [
            "Bone 0\t0.25\t-0.5, 0.5, 0\t-0.125, 0.125, 0",
            "Bone 2\t0.5\t-0.5, 0.5, 0.5\t-0.25, 0.25, 0.25",
            "Sum\t0.75\t\t-0.375, 0.375, 0.25",
        ]
    );
    assert!(
        page.text("#vertex .warning")
            .contains("the weights sum to 0.7500")
    );

    page.tab_to("#vertex-table");
    page.press("Home ArrowDown");
    assert_eq!(selected(&mut page), "4");
    page.click("#vertex-6");
    page.reload();
    assert_eq!(page.text("#vertex h4"), "Vertex 6");
    page.click("#vertex-number");
    page.type_over("2");
    assert_eq!(page.text("#mesh-status"), "Draw 2 has no vertex 2.");

    page.click("#next-draw");
    page.press("o");
    page.tab_to(".diagnostic a");
    page.press("Enter");
    assert!(
        page.text(".shares")
            .contains("Bone 256\t0.75\tpast the palette")
    );

    page.click("#draw-list-0");
    turn_and_pick(&mut page);

    // The first cell's square spans pixels 4 to 12, and the bones put vertex 4 at its top right.
    page.press("o");
    page.click_at("#picture", [10.5 / 64.0, 53.5 / 64.0]);
    page.click("#history .links a:last-child");
    assert_eq!(
        page.text("#vertex h4"),
        "Vertex 4, the nearest to pixel 10, 53"
    );
}

#[test]
fn a_vertex_shaders_results_come_from_the_device() {
    for (dump, capture) in [
        (Folder::of_frames("textures"), "1"),
        (Folder::of_format(2), "2"),
    ] {
        let vertices = vertices_of(&dump, &["13", "--capture", capture]);
        assert_eq!(
            fields(&vertices[2], "vertex position eye clip"),
            json!([2, [8.0, 6.0, 0.0], null, [2.0, 1.5, 0.5, 2.0]])
        );
        let listed = printed(&mut dump.inspect(&[]));
        assert!(!listed.contains("feedback"), "{listed}");
    }
}
