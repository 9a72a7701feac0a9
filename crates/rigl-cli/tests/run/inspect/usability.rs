//! The page in a person's hands: its address, its keys, its searches and its layout.

use rigl_browser::Browser;
use serde_json::json;

use super::{Folder, open_report};

/// The elements that reach past the window. The table of vertices scrolls sideways.
const CUT_OFF: &str = "[...document.querySelectorAll('body *:not(#vertex-table *, .row *)')]
    .filter(it => it.checkVisibility() && it.getBoundingClientRect().right > innerWidth)
    .map(it => it.outerHTML.slice(0, 80))";

fn search_what_is_shown(page: &mut Browser) {
    page.go_to("#frame");
    for (query, count) in [
        // These are only in the JSON.
        ("null", "0 of 15 draws"),
        ("\"message\":", "0 of 15 draws"),
        ("6 vertices", "1 of 15 draws"),
        ("1 light, normalize", "1 of 15 draws"),
        ("1 fault", "9 of 15 draws"),
        ("GL_NORMALIZE GL_FALSE", "14 of 15 draws"),
    ] {
        page.search(query);
        assert_eq!(page.text("#draw-count"), count, "{query}");
    }
    page.search("");
}

fn bring_the_selection_back(page: &mut Browser) {
    page.click("#draw-list-3");
    for query in ["transposed", "no such draw"] {
        page.search(query);
        assert!(!page.text("#draw").contains("Draw 4"));
        page.search("");
        assert_eq!(page.text("#draw h2"), "Draw 4: glDrawArrays");
    }
    page.press("Home");
    page.click("#only-faults");
    page.click("#only-faults");
    assert_eq!(page.text("#draw h2"), "Draw 1: glDrawArrays");
}

fn show_what_is_off(page: &mut Browser) {
    let state = page.text("#draw-facts");
    for name in [
        "BLEND",
        "DEPTH_TEST",
        "STENCIL_TEST",
        "CULL_FACE",
        "ALPHA_TEST",
    ] {
        assert!(state.contains(&format!("GL_{name}\tGL_FALSE")), "{state}");
    }
    assert!(state.contains("GL_LIGHTING\tGL_TRUE"));
}

fn show_matrices(page: &mut Browser) {
    page.search("tiny");
    // A half, scaled by a ten-thousandth.
    assert!(page.text(".bones .matrix:last-child").contains("\n-5e-5\n"));
    let legend = page.text("#draw-matrices .legend");
    assert!(legend.contains("Shown by rows") && legend.contains("hold them by columns"));
    page.search("");

    let bones = |page: &mut Browser| page.texts(".bones .matrix").len();
    page.click("#bones summary");
    page.press("j");
    assert_eq!(bones(page), 0);
    page.reload();
    assert_eq!(bones(page), 0);
    page.tab_to("#bones summary");
    page.press("Enter k");
    assert_eq!(bones(page), 3);
}

fn scroll_the_pane_with_the_focus(page: &mut Browser, pane: &str) {
    let pane = format!("document.querySelector('{pane}')");
    let selected = page.text("[aria-selected=true]");
    page.press("End");
    page.wait_until(&format!(
        "{pane}.scrollTop + {pane}.clientHeight >= {pane}.scrollHeight - 1"
    ));
    page.press("Home");
    page.wait_until(&format!("{pane}.scrollTop === 0"));
    page.press("PageDown");
    page.wait_until(&format!("{pane}.scrollTop > 100"));
    assert_eq!(page.text("[aria-selected=true]"), selected);
}

fn tell_of_dead_links(page: &mut Browser, run: &str) {
    for (address, message) in [
        (format!("#frame/{run}/99"), "Frame 2 has no draw 99."),
        ("#frame/gone/1".into(), "The dump has no capture gone."),
        ("#shaders/<b>%".into(), "The dump has no shader <b>%."),
    ] {
        page.go_to(&address);
        assert!(page.text("[role=alert]").starts_with(message), "{address}");
        assert!(page.texts("[aria-selected=true], h2").is_empty());
        page.press("j");
        assert!(page.texts("[role=alert]").is_empty() && page.texts("h2").len() == 1);
    }
}

fn mark_matches(page: &mut Browser) {
    let is_in_sight = "{
        const [line, code] = ['.line[aria-current]', '.code'].map(it => document.querySelector(it).getBoundingClientRect());
        return line.top >= code.top && line.bottom <= code.bottom;
    }";
    // The highlighting splits this in two.
    page.search("weighted_bone_from_pairs(");
    assert_eq!(
        page.texts(".line[aria-current] mark"),
        ["weighted_bone_from_pairs", "("]
    );
    let mut lines = vec![page.text(".line[aria-current]")];
    page.press("n");
    lines.push(page.text(".line[aria-current]"));
    page.click("#next-match");
    assert_eq!(page.evaluate(is_in_sight), true);
    assert!(lines[0] != lines[1] && !lines.contains(&page.text(".line[aria-current]")));

    page.search("gl_normalize");
    assert_eq!(page.texts(".state mark"), ["GL_NORMALIZE"]);
    page.search("document.title");
    assert_eq!(
        page.text("#shader .tabs [aria-pressed=true]"),
        "Source · 1 match"
    );
}

fn keep_choices_over_a_reload(page: &mut Browser) {
    let choices = |page: &mut Browser| {
        let background = page.evaluate("getComputedStyle(document.body).backgroundColor");
        (background, page.text("#shader .tabs [aria-pressed=true]"))
    };
    page.search("#version");
    page.press("Home");
    page.search("");
    let at_first = choices(page);
    page.click("#theme");
    page.click("#shader .tabs button:nth-child(2)");
    let chosen = choices(page);
    assert!(chosen.0 != at_first.0 && chosen.1 == "Source");
    page.reload();
    assert_eq!(choices(page), chosen);
    page.press("t s");
    page.reload();
    assert_eq!(choices(page), at_first);
}

/// One browser serves all of these, since it takes seconds to start.
#[test]
fn the_page_keeps_the_readers_place_and_tells_all_that_it_knows() {
    let dump = Folder::of_format_1();
    let (mut page, _file) = open_report(&dump);
    page.resize([1280, 600]);
    search_what_is_shown(&mut page);
    bring_the_selection_back(&mut page);
    show_what_is_off(&mut page);
    show_matrices(&mut page);
    page.click("#draw h2");
    scroll_the_pane_with_the_focus(&mut page, "#draw-pane");
    tell_of_dead_links(
        &mut page,
        dump.manifest()["runs"][1]["id"].as_str().unwrap(),
    );
    page.press("End d");
    scroll_the_pane_with_the_focus(&mut page, "#shader");
    mark_matches(&mut page);
    keep_choices_over_a_reload(&mut page);
}

/// Chromium logs a warning when it throttles the address, which fails the test too.
#[test]
fn the_address_keeps_up_with_a_held_key_and_a_long_texture_fits() {
    let (mut page, _file) = open_report(&Folder::of_frames("many"));
    page.press("2");
    // Keys through the protocol come too slowly on a busy machine.
    page.evaluate(
        "{ for (let i = 0; i < 280; i++) document.activeElement.dispatchEvent(
            new KeyboardEvent('keydown', {key: 'ArrowRight', bubbles: true})); }",
    );
    page.press("ArrowRight");
    page.click("#next-draw");
    assert_eq!(page.text("#draw h2"), "Draw 283: glRecti");
    page.wait_until("location.hash.endsWith('/283')");

    page.press("x");
    assert!(
        page.text("#texture-views")
            .contains("GL_TEXTURE_1D · GL_RGB8 · 256 ·")
    );
    assert_eq!(page.evaluate(CUT_OFF), json!([]));
}

#[test]
fn nothing_is_cut_off_in_a_narrow_window() {
    let (mut page, _file) = open_report(&Folder::of_format(2));
    page.resize([400, 700]);
    for keys in ["1 End", "c k", "3", "4", "2 j p Enter", "m", "x"] {
        page.press(keys);
        assert_eq!(page.evaluate(CUT_OFF), json!([]), "after {keys}");
    }
    page.click("#draw-tabs [name=mesh]");
    page.click("#vertex-6 th");
    assert_eq!(page.text("#vertex h4"), "Vertex 6");
    // The details are not squeezed into a pane of their own.
    let pane = "document.getElementById('draw-pane')";
    assert_eq!(
        page.evaluate(&format!("{pane}.scrollHeight - {pane}.clientHeight")),
        0
    );
}
