//! The format of save states, and what is done with bad ones.

use std::{collections::HashMap, sync::Arc};

use rigl_front::{Api, Device, Settings, SnapshotError, gl};

use crate::{
    forgery::{alter, encoded, exercise, sealed, tree, walk, without_texels},
    guest::{
        Guest, Ram,
        random::{Dice, noise},
        script::{APIS, calls, script},
    },
    recorder::Recorder,
};

fn guest(api: Api) -> Guest {
    let device = Device::new(Arc::new(Recorder::default()), Settings::default());
    Guest::new(&device, api, Ram::default())
}

fn fixture(name: &str, version: u32) -> Vec<u8> {
    let directory = env!("CARGO_MANIFEST_DIR");
    std::fs::read(format!(
        "{directory}/tests/fixtures/{name}-{version}.riglsave"
    ))
    .unwrap()
}

/// How often each named value occurs, wherever in the state it is.
fn named_values(state: &[u8]) -> HashMap<(String, String), usize> {
    let mut counts = HashMap::new();
    walk(&mut tree(&without_texels(state)), "", &mut |key, value| {
        if !value.is_map() && !value.is_array() {
            *counts
                .entry((key.to_owned(), value.to_string()))
                .or_default() += 1;
        }
    });
    counts
}

/// A field that is added, renamed or dropped fails here, and calls for a new version.
#[test]
fn the_current_version_is_saved_again_field_for_field() {
    for (api, name) in APIS {
        let (mut guest, fixture) = (guest(api), fixture(name, 3));
        guest.restore(&fixture).unwrap();
        let saved = guest.save();
        assert!(without_texels(&saved) == without_texels(&fixture), "{name}");
    }
}

#[test]
fn no_upgrade_loses_a_value() {
    for ((api, name), version) in APIS.into_iter().flat_map(|it| [(it, 1), (it, 2)]) {
        let (mut guest, fixture) = (guest(api), fixture(name, version));
        guest.restore(&fixture).unwrap();
        let (kept, old) = (named_values(&guest.save()), tree(&fixture));
        let objects = |tree: &rmpv::Value| tree["objects"].as_array().unwrap().len();
        let lists = objects(&tree(&guest.save())) - objects(&old);
        for ((key, value), count) in named_values(&fixture) {
            let with_more_units = value.replace(']', &(", 0".repeat(40) + "]"));
            let renamed = match (key.as_str(), value.as_str()) {
                ("active_query", "0") => ("active", "nil"),
                ("active_query", name) => ("active", name),
                ("base", base) if !kept.contains_key(&(key.clone(), value.clone())) => {
                    ("list_base", base)
                }
                // It has become an array. A test below reads it back.
                ("write_mask", _) => continue,
                ("lod_biases", biases) if biases != "nil" => {
                    ("lod_biases", with_more_units.as_str())
                }
                // That of a picture is in hundredths now, and a combiner's is as it was.
                ("scale", "1") => {
                    let counts = ["1", "100"].map(|it| kept.get(&(key.clone(), it.to_owned())));
                    assert!(counts.into_iter().flatten().sum::<usize>() >= count);
                    continue;
                }
                ("mapped_at", "nil") => ("mapping", "nil"),
                ("mapped_at", address) => ("guest_copy", address),
                same => same,
            };
            // Lists have become objects, which moves the places of those after them.
            let place = value
                .parse()
                .ok()
                .filter(|&it: &usize| it < objects(&old) && lists > 0);
            let values = [renamed.1.to_owned()]
                .into_iter()
                .chain(place.map(|it| (it + lists).to_string()));
            let found = values.filter_map(|it| kept.get(&(renamed.0.to_owned(), it)));
            assert!(
                found.sum::<usize>() >= count,
                "{name}-{version}: {key} = {value}"
            );
        }
    }
}

#[test]
fn state_that_version_1_lacks_gets_its_initial_value() {
    let mut guest = guest(Api::Gl);
    guest.run(&calls! { Fogi(gl::FOG_DISTANCE_MODE_NV, gl::EYE_RADIAL_NV); });
    guest.restore(&fixture("gl", 1)).unwrap();
    let mut modes = Vec::new();
    walk(&mut tree(&guest.save()), "", &mut |key, fog| {
        modes.extend((key == "fog" && fog.is_map()).then(|| fog["distance"].as_u64()));
    });
    // The state's own, and at least one copy on the attribute stack.
    assert!(modes.len() >= 2, "{modes:?}");
    assert!(
        modes
            .iter()
            .all(|&mode| mode == Some(gl::EYE_PLANE_ABSOLUTE_NV.into()))
    );
}

#[test]
fn a_fixture_holds_the_values_that_its_program_gave() {
    let mut guest = guest(Api::Gles1);
    guest.restore(&fixture("gles1", 1)).unwrap();
    let mut floats = |pname, count: usize| {
        let mut values = vec![0.0_f32; count];
        rigl_front::entry::get_floatv(&mut guest.context, pname, (&mut values).into());
        values
    };
    assert_eq!(floats(gl::VIEWPORT, 4), [1.0, 0.0, 30.0, 32.0]);
    assert_eq!(floats(gl::COLOR_CLEAR_VALUE, 4), [0.0, 0.1, 0.3, 1.0]);
    assert_eq!(floats(gl::MODELVIEW_MATRIX, 16)[..2], [0.8, 0.3]);
    assert_eq!(floats(gl::COLOR_WRITEMASK, 4), [1.0, 1.0, 1.0, 0.0]);
    let expected = [
        (gl::MODELVIEW_STACK_DEPTH, 2),
        (gl::CURRENT_PALETTE_MATRIX_OES, 2),
        (gl::GENERATE_MIPMAP_HINT, gl::NICEST),
        (gl::STENCIL_PASS_DEPTH_FAIL, gl::INCR),
        (gl::BLEND_DST_ALPHA, gl::ONE),
        (gl::TEXTURE_BINDING_2D, 3),
        (gl::TEXTURE_BINDING_CUBE_MAP, 4),
        (gl::VERTEX_ARRAY_BINDING_OES, 1),
        (gl::LIGHT3, 1),
        (gl::LIGHT2, 0),
    ];
    for (pname, value) in expected {
        assert_eq!(floats(pname, 1), [value as f32], "{pname:#x}");
    }
}

#[test]
fn a_bad_state_is_refused_and_the_running_one_stays() {
    let (mut guest, good) = (guest(Api::Gles2), fixture("gles2", 1));
    guest.run(&calls! { ClearColor(1, 0, 0, 1); BindTexture(gl::TEXTURE_2D, 9); });
    let before = guest.save();
    let changed = |index: usize, bits: u8| {
        let mut bytes = good.clone();
        bytes[index] ^= bits;
        bytes
    };
    for length in (0..32).chain([good.len() / 2, good.len() - 1]) {
        assert_eq!(
            guest.restore(&good[..length]),
            Err(SnapshotError::Truncated),
            "{length}"
        );
    }
    for index in (12..16).chain((24..good.len()).step_by(97)) {
        assert_eq!(
            guest.restore(&changed(index, 0x10)),
            Err(SnapshotError::Altered),
            "{index}"
        );
    }
    assert_eq!(
        guest.restore(&[&good[..], &[0]].concat()),
        Err(SnapshotError::Altered)
    );
    assert_eq!(
        guest.restore(&changed(0, 1)),
        Err(SnapshotError::NotASnapshot)
    );
    assert_eq!(
        guest.restore(&changed(8, 0x10)),
        Err(SnapshotError::Newer { version: 17 })
    );
    assert!(matches!(
        guest.restore(&fixture("gles1", 1)),
        Err(SnapshotError::Mismatch(_))
    ));
    assert!(matches!(
        guest.restore(&sealed(&good, &[0x91; 100_000])),
        Err(SnapshotError::Invalid(_))
    ));

    let mut forged = tree(&good);
    walk(&mut forged, "", &mut |key, value| {
        if key == "active_texture" {
            *value = 26.into();
        }
    });
    let error = guest
        .restore(&encoded(&good, &forged))
        .unwrap_err()
        .to_string();
    assert!(error.ends_with("at state: active_texture"), "{error}");
    assert!(guest.save() == before);
}

#[test]
fn a_forged_state_is_refused_or_can_be_used() {
    for ((api, name), version) in APIS.into_iter().flat_map(|it| [(it, 1), (it, 2), (it, 3)]) {
        let (script, fixture, mut guest) = (script(api), fixture(name, version), guest(api));
        let original = tree(&fixture);
        let mut outcomes = [0; 2];
        for seed in (0..30).map(|it| 3 * it + u64::from(version)) {
            let (mut forged, bytes, before) = (original.clone(), noise(seed, 16), guest.save());
            alter(&mut forged, &mut Dice(&bytes));
            let is_taken = guest.restore(&encoded(&fixture, &forged)).is_ok();
            outcomes[usize::from(is_taken)] += 1;
            if is_taken {
                exercise(&mut guest, &script);
            } else {
                assert!(guest.save() == before, "{name}, seed {seed}");
            }
        }
        assert!(
            outcomes.iter().all(|&count| count >= 4),
            "{name}: {outcomes:?}"
        );
    }
}
