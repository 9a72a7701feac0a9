//! The textures of a capture, in its files and in the page.

use serde_json::{Value, json};

use super::{Folder, fields, items, open_report};

const TEXELS: [[u8; 4]; 4] = [
    [255, 0, 0, 255],
    [0, 255, 0, 0],
    [0, 0, 255, 128],
    [9, 8, 7, 6],
];

#[test]
fn each_texture_is_stored_once_as_sampling_sees_it() {
    let folder = Folder::of_frames("textures");
    let dump = folder.json();
    let draws = items(&dump["captures"][0]["draws"]);
    let changed = [TEXELS[3], TEXELS[1], TEXELS[2], TEXELS[3]];
    let alphas = [1, 3, 2, 4, 5, 0, 6, 0].map(|alpha| [0, 0, 0, alpha]);
    let intensities = [0, 1, 2, 3, 4, 5].map(|face| [face; 4]);
    let dxt1 = "GL_COMPRESSED_RGB_S3TC_DXT1_EXT";
    let expected = json!([
        [[0, 11, "GL_RGBA8", [2, 2, 1], 1], TEXELS],
        [[0, 11, "GL_RGBA8", [2, 2, 1], 1], TEXELS],
        [[0, 11, "GL_RGBA8", [2, 2, 1], 1], changed],
        [[0, 12, "GL_RGBA8", [2, 2, 1], 0], TEXELS],
        [
            [0, 13, "GL_LUMINANCE_ALPHA", [1, 1, 1], 1],
            [[17, 17, 17, 34]]
        ],
        [[0, 14, dxt1, [4, 4, 1], 1], vec![[0, 255, 0, 255]; 16]],
        [
            [0, 15, "GL_COLOR_INDEX8_EXT", [1, 1, 1], 1],
            [[4, 5, 6, 255]]
        ],
        [
            [0, 16, "GL_DEPTH_COMPONENT24", [1, 1, 1], 1],
            [[51, 51, 51, 255]]
        ],
        [[0, 17, "GL_INTENSITY8", [1, 1, 6], 1], intensities],
        [[0, 18, "GL_ALPHA8", [1, 2, 3], 1], alphas],
        null,
        [[0, 1, "GL_RGBA8", [8, 6, 1], 1], vec![[1, 2, 3, 255]; 48]],
        [[3, 11, "GL_RGBA8", [2, 2, 1], 1], changed],
    ]);
    let found = draws.iter().map(|draw| match items(&draw["textures"]) {
        [] => Value::Null,
        [texture] => {
            let (_, bytes) = folder.png(&texture["picture"]);
            json!([
                fields(texture, "unit name format size levels"),
                bytes.as_chunks::<4>().0
            ])
        }
        more => panic!("{more:?}"),
    });
    assert_eq!(Value::from_iter(found), expected);

    let file = folder.path(draws[0]["textures"][0]["picture"].as_str().unwrap());
    let names = file.parent().unwrap().read_dir().unwrap();
    let names = names.map(|it| it.unwrap().file_name().into_string().unwrap());
    assert_eq!(names.filter(|name| name.contains("texture")).count(), 9);
}

#[test]
fn the_page_shows_a_draws_textures_and_reads_their_texels() {
    let (mut page, _file) = open_report(&Folder::of_format(2));
    page.search("sampler2D");
    page.click(".state a");
    page.press("Home");
    let card = page.text("#draw-facts .texture");
    for part in [
        "Unit 0: texture 11 <i>label</i>",
        "GL_TEXTURE_2D · GL_RGBA8 · 2×2 · 1 level",
        "GL_TEXTURE_MIN_FILTER\tGL_NEAREST",
        "GL_TEXTURE_WRAP_T\tGL_CLAMP_TO_EDGE",
    ] {
        assert!(card.contains(part), "{part} in {card}");
    }
    let image = "document.querySelector('.thumbnail img')";
    let width = page.evaluate(&format!(
        "{image}.decode().then(() => {image}.naturalWidth)"
    ));
    assert_eq!(width, 2);

    page.click(".thumbnail a");
    page.click_at("#texture-views .picture", [0.75, 0.25]);
    assert_eq!(
        page.text("#texture-views figcaption"),
        "Texel 1, 0: 0 255 0 0"
    );
    for (channels, color) in [("rgb", [0, 255, 0, 255]), ("alpha", [0, 0, 0, 255])] {
        page.click(&format!("#texture-channels [name={channels}]"));
        assert_eq!(page.color_in("#texture-views canvas", [1, 0]), json!(color));
    }
    page.click("#texture-rows [name=bottom]");
    page.click_at("#texture-views .picture", [0.25, 0.25]);
    assert_eq!(
        page.text("#texture-views figcaption"),
        "Texel 0, 1: 0 0 255 128"
    );
    page.click("#texture-rows [name=top]");

    page.search("incomplete");
    assert_eq!(page.text("#draw h2"), "Draw 4: glRecti");
    assert!(
        page.text("#texture-views .warning")
            .contains("needs mipmaps")
    );
    page.search("GL_INTENSITY8");
    page.press("o x");
    page.tab_to("#texture-views .picture");
    page.press("ArrowRight");
    assert_eq!(
        page.text("#texture-views figcaption"),
        "Texel 0, 0 of face −Z: 5 5 5 5"
    );
    assert_eq!(page.evaluate("document.querySelector('i')"), Value::Null);
}
