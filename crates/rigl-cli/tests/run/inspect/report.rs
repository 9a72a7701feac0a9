//! The report, in a browser.

use std::fs;

use rigl_browser::Browser;
use serde_json::json;

use super::{Folder, items, open_report};

const SELECTED: &str = "[aria-selected=true]";

fn select_and_search(page: &mut Browser, dump: &Folder) {
    let manifest = dump.manifest();
    let shaders = items(&manifest["shaders"]);
    let shows = |page: &mut Browser, position: usize| {
        let name = shaders[position]["name"].as_str().unwrap();
        assert!(page.text(SELECTED).contains(name) && page.text("#shader .facts").contains(name));
        assert_eq!(
            page.texts(".line").len(),
            dump.text(&shaders[position]["wgsl"])
                .trim_end()
                .lines()
                .count()
        );
    };
    shows(page, 0);
    page.click("#shader-list-2");
    shows(page, 2);
    page.press("ArrowDown j k");
    shows(page, 3);

    page.search("gl_normalize PALETTE");
    assert_eq!(
        page.text("#shader-count"),
        format!("1 of {} shaders", shaders.len())
    );
    assert!(
        page.text(".state")
            .contains("GL_ACTIVE_VERTEX_UNITS_ARB\t2")
    );
    assert!(page.texts(".keyword").contains(&"fn".into()));
    let map = page
        .texts(".block")
        .into_iter()
        .find(|it| it.starts_with("bone_normals"))
        .unwrap();
    assert!(
        map.contains("\n48\nbone_normals[1] column 0\npadding\n64\n"),
        "{map}"
    );
    page.search("no-such-state");
    assert_eq!(page.text("#shader"), "No shader matches the search.");
}

fn compare(page: &mut Browser) {
    page.search("GL_NORMALIZE");
    page.press("c");
    page.search("palette_indices bone_normals");
    page.press("Home");
    assert_eq!(
        page.texts(".differences tbody tr"),
        ["GL_NORMALIZE\tGL_TRUE\toff"]
    );
    assert!(
        page.text(".line.removed")
            .contains("eye_normal = unit_vector(")
    );
    assert!(
        page.text(".line.added")
            .contains("eye_normal = transform_normal(")
    );
    assert!(page.texts(".line.added").len() < 5);
    page.click("#compare");
    assert!(page.texts(".differences").is_empty());
}

fn step_through_draws(page: &mut Browser) {
    let picture = "document.querySelector('#picture canvas').toDataURL()";
    page.press("2");
    assert_eq!(page.text("#draw h2"), "Draw 1: glDrawArrays");
    assert_eq!(
        (
            page.texts(".diagnostic").len(),
            page.texts(".bones .matrix").len()
        ),
        (0, 3)
    );
    let first = page.evaluate(picture);
    page.press("ArrowRight ArrowRight");
    page.click("#previous-draw");
    assert!(
        page.text(".diagnostic")
            .starts_with("weight-sum Draw 2, vertex 5")
    );
    assert_eq!(page.texts("tr.changed"), ["GL_VIEWPORT\t16, 0, 16, 16"]);
    assert_ne!(page.evaluate(picture), first);

    page.click("#only-faults");
    assert_eq!(page.text("#draw-count"), "9 of 15 draws");
    page.search("transposed");
    // The bottom row holds the translation.
    assert!(page.text(".matrix.fault").ends_with("\n0.25\n0\n0\n1"));
    page.click("#draw table a");
    assert!(
        page.text("#shader h2")
            .starts_with("vertex shader: palette ×2")
    );
    page.press("3");
    assert!(
        page.text("#errors-view")
            .contains("glEnable\tGL_INVALID_ENUM")
    );
}

fn keep_text_as_text(page: &mut Browser, dump: &Folder) {
    page.press("1");
    page.search("</script>");
    let line = "// </script><script>document.title = 'markup'</script><!-- <img src=x>";
    assert_eq!(page.texts(".line")[1], line);
    page.click(".state a");
    assert!(page.text("#draw .facts").contains("<b>bold</b>"));
    let title = format!(
        "{} · rigl dump",
        dump.0.path().file_name().unwrap().display()
    );
    let seen =
        page.evaluate("[document.title, document.scripts.length, document.querySelector('b')]");
    assert_eq!(seen, json!([title, 2, null]));
}

fn follow_the_theme(page: &mut Browser) {
    let is_light = |page: &mut Browser| {
        page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(255, 255, 255)"
    };
    for (scheme, light) in [("light", true), ("dark", false)] {
        let features = json!([{"name": "prefers-color-scheme", "value": scheme}]);
        page.call("Emulation.setEmulatedMedia", json!({"features": features}));
        assert_eq!(is_light(page), light);
    }
    page.press("t");
    assert!(is_light(page));
}

/// One browser serves all of these, since it takes seconds to start.
#[test]
fn the_report_works_by_mouse_and_by_keyboard() {
    let dump = Folder::of_format_1();
    let (mut page, _file) = open_report(&dump);
    select_and_search(&mut page, &dump);
    compare(&mut page);
    step_through_draws(&mut page);
    keep_text_as_text(&mut page, &dump);
    follow_the_theme(&mut page);
}

#[test]
fn the_page_of_2000_shaders_holds_only_those_in_sight() {
    let dump = Folder::of_format_1();
    let mut manifest = dump.manifest();
    let copies = items(&manifest["shaders"])
        .iter()
        .cycle()
        .zip(0..2_000)
        .map(|(shader, number)| {
            let mut copy = shader.clone();
            copy["name"] = format!("copy-{number:04}").into();
            copy
        });
    manifest["shaders"] = copies.collect();
    fs::write(dump.path("manifest.json"), manifest.to_string()).unwrap();

    let (mut page, _file) = open_report(&dump);
    assert_eq!(page.text("#shader-count"), "2,000 shaders");
    page.press("End");
    assert!(page.text(SELECTED).contains("copy-1999"));
    assert!(page.texts("#shader-list [role=option]").len() < 30);
    page.search("copy-123");
    assert_eq!(page.text("#shader-count"), "10 of 2,000 shaders");
}
