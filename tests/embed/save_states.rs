//! Saving in the middle of a frame, and going on elsewhere.

use std::{collections::HashSet, env, fs, path::Path, process::Command, sync::Arc};

use rigl::{Api, Context, ContextOptions, ShareGroup, SnapshotError, Surface, SurfaceFormat, gl};
use rigl_front::{Scale, Settings};
use rigl_vk::ValidationLog;

use crate::{
    guest::{
        Call, Guest, Ram,
        random::{check_calls, noise},
        script::{APIS, calls, script},
    },
    harness::{self, GREEN, Machine, NARROW, RED, SIZE},
};

pub fn on_device(scale: u32, test: impl FnOnce(&Arc<rigl_front::Device>)) {
    let (log, mut options) = (
        ValidationLog::default(),
        rigl_vk::Options::from_env().unwrap(),
    );
    options.validation = harness::HAS_LAYERS.then(|| log.clone());
    let gpu = Arc::new(rigl_vk::Device::new(&options).unwrap());
    test(&rigl_front::Device::new(
        gpu,
        Settings {
            scale: Scale::new(scale as f32).unwrap(),
            ..Settings::default()
        },
    ));
    assert_eq!(log.messages(), [""; 0]);
}

/// The frame, and one more that is drawn over it with the same state.
fn frames(guest: &mut Guest, api: Api, from: usize) -> Vec<u8> {
    let script = script(api);
    guest.run(&script.calls[from..]);
    let first = guest.drawable.read_texels().unwrap().0;
    guest.context.swap_buffers(&guest.drawable).unwrap();
    // Some of these are no longer valid, which makes no difference.
    script.calls[script.middle..]
        .iter()
        .for_each(|call| _ = guest.call(call));
    [first, guest.drawable.read_texels().unwrap().0].concat()
}

fn places(api: Api) -> Vec<usize> {
    let script = script(api);
    (1..6)
        .map(|sixth| script.calls.len() * sixth / 6)
        .chain([script.middle])
        .collect()
}

/// Set for the new process, to the folder through which states go to it and frames come back.
const FOLDER: &str = "RIGL_TEST_STATES";

fn go_on(folder: &Path, device: &Arc<rigl_front::Device>) {
    for (api, name) in APIS {
        for place in places(api) {
            let path = |extension| folder.join(format!("{name}-{place}.{extension}"));
            let ram = Ram(Arc::new(fs::read(path("ram")).unwrap().into()));
            let mut guest = Guest::new(device, api, ram);
            guest.restore(&fs::read(path("riglsave")).unwrap()).unwrap();
            fs::write(path("frames"), frames(&mut guest, api, place)).unwrap();
            fs::write(path("last"), guest.save()).unwrap();
        }
    }
}

#[test]
fn a_new_process_goes_on_to_the_same_frames() {
    if let Some(folder) = env::var_os(FOLDER) {
        return on_device(1, |device| go_on(folder.as_ref(), device));
    }
    let (folder, mut expected) = (tempfile::tempdir().unwrap(), Vec::new());
    let path = |name: &str, place: usize, extension: &str| {
        folder.path().join(format!("{name}-{place}.{extension}"))
    };
    on_device(1, |device| {
        for (api, name) in APIS {
            let mut guest = Guest::new(device, api, Ram::default());
            for (index, call) in script(api).calls.into_iter().enumerate() {
                if places(api).contains(&index) {
                    fs::write(path(name, index, "riglsave"), guest.save()).unwrap();
                    fs::write(path(name, index, "ram"), &*guest.ram.0.lock().unwrap()).unwrap();
                }
                guest.run(&[call]);
            }
            let mut undisturbed = Guest::new(device, api, Ram::default());
            expected.push((frames(&mut undisturbed, api, 0), undisturbed.save()));
        }
    });
    let mut child = Command::new(env::current_exe().unwrap());
    let output = child
        .arg("a_new_process_goes_on")
        .env(FOLDER, folder.path())
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stdout)
    );
    for ((api, name), (frames, last)) in APIS.into_iter().zip(expected) {
        assert!(
            frames.chunks(4).collect::<HashSet<_>>().len() > 100,
            "{name} draws a picture"
        );
        for place in places(api) {
            assert!(
                fs::read(path(name, place, "frames")).unwrap() == frames,
                "{name} from {place}"
            );
            assert!(
                fs::read(path(name, place, "last")).unwrap() == last,
                "{name} from {place}"
            );
        }
    }
}

/// What the fixtures hold was drawn by lavapipe, and another device may round otherwise.
#[test]
fn the_fixtures_of_each_version_go_on_to_their_frames() {
    let fixtures = APIS
        .into_iter()
        .flat_map(|api| [(api, 1), (api, 2), (api, 3)]);
    on_device(1, |device| {
        for ((api, name), version) in fixtures {
            let (script, mut earlier) = (script(api), Guest::new(device, api, Ram::default()));
            earlier.run(&script.calls[..script.middle]);
            let path = format!(
                "{}/crates/rigl-front/tests/fixtures/{name}-{version}.riglsave",
                env!("CARGO_MANIFEST_DIR")
            );
            let ram = Ram(Arc::new(earlier.ram.0.lock().unwrap().clone().into()));
            let mut guest = Guest::new(device, api, ram);
            guest.restore(&fs::read(path).unwrap()).unwrap();
            let is_end = |call: &Call| call.entry.name() == "glEndList";
            let ends = script.calls[script.middle..]
                .iter()
                .position(is_end)
                .map_or(0, |at| at + 1);
            let [seen, expected] = [guest, earlier].map(|mut it| {
                it.run(&script.calls[script.middle..][..ends]);
                // The programs draw some triangles twice, and depths from two devices would fight.
                it.run(&calls! { Clear(gl::DEPTH_BUFFER_BIT); });
                frames(&mut it, api, script.middle + ends)
            });
            let wrong = seen
                .iter()
                .zip(&expected)
                .filter(|(a, b)| a.abs_diff(**b) > 8)
                .count();
            assert!(
                wrong * 100 < expected.len(),
                "{name}, version {version}: {wrong} values differ"
            );
        }
    });
}

#[test]
fn random_calls_give_the_same_images_after_a_failure_or_a_restore() {
    let seeds = env::var("RIGL_TEST_SEEDS").map_or(1, |seeds| seeds.parse().unwrap());
    for scale in [1, 2] {
        on_device(scale, |device| {
            for (api, seed) in APIS
                .into_iter()
                .flat_map(|(api, _)| (0..seeds).map(move |seed| (api, seed)))
            {
                println!("{api:?} at scale {scale}, seed {seed}");
                let [_, failed] = check_calls(
                    device,
                    api,
                    &noise(100 * u64::from(scale) + seed, 2000),
                    200,
                    <[u8]>::to_vec,
                );
                assert!(failed > 20);
            }
        });
    }
}

#[test]
fn contexts_that_share_are_saved_together() {
    let new_pair = || {
        let device = harness::device(1);
        let (group, surface) = (
            ShareGroup::new(&device),
            Surface::offscreen(&device, SurfaceFormat::default(), [4, 4]),
        );
        let mut pair = [Api::Gl, Api::Gles2].map(|api| {
            Context::new(
                &device,
                ContextOptions::default().api(api).share_group(&group),
            )
            .unwrap()
        });
        pair[0].set_surface(Some(&surface.unwrap())).unwrap();
        (device, group, pair)
    };
    let (_, group, [mut first, mut second]) = new_pair();
    first.bind_buffer(gl::ARRAY_BUFFER, 5);
    first.buffer_data(gl::ARRAY_BUFFER, 2, &[1, 2], gl::STATIC_DRAW);
    second.bind_buffer(gl::ARRAY_BUFFER, 5);
    second.bind_texture(gl::TEXTURE_2D, 6);
    // The first context keeps the buffer alive, without a name.
    second.delete_buffers(1, &[5]);
    second.line_width(-1.0);
    assert!(matches!(
        first.save_state(),
        Err(SnapshotError::Mismatch(_))
    ));
    let saved = group.save_state(&mut [&mut first, &mut second]).unwrap();

    let (device, group, [mut first, mut second]) = new_pair();
    let swapped = group.restore_state(&mut [&mut second, &mut first], &saved);
    assert!(matches!(swapped, Err(SnapshotError::Mismatch(_))));
    group
        .restore_state(&mut [&mut first, &mut second], &saved)
        .unwrap();
    let mut bytes = [0; 2];
    first.get_buffer_sub_data(gl::ARRAY_BUFFER, 0, 2, &mut bytes);
    assert_eq!(
        (bytes, first.is_buffer(5), first.is_texture(6)),
        ([1, 2], 0, 1)
    );
    assert_eq!(
        [first.get_error(), second.get_error()],
        [gl::NO_ERROR, gl::INVALID_VALUE]
    );
    let mut later = Context::new(&device, ContextOptions::default().share_group(&group)).unwrap();
    assert_eq!(later.is_texture(6), 1);
    // A context is `Send`, and so is all that it has restored.
    assert_eq!(
        std::thread::spawn(move || second.is_texture(6))
            .join()
            .unwrap(),
        1
    );
}

#[test]
fn a_state_moves_between_scales_and_sample_counts() {
    let machine = |scale, samples| {
        Machine::on(
            &harness::device(scale),
            Api::Gl,
            NARROW,
            SurfaceFormat::default().samples(samples),
        )
    };
    let mut gl = machine(2, 1);
    gl.enable(gl::DEPTH_TEST);
    gl.clear(gl::DEPTH_BUFFER_BIT);
    gl.color4ubv(&RED);
    gl.rectf(-1.0, -1.0, 0.0, 1.0);
    for (scale, samples) in [(3, 4), (1, 1)] {
        let saved = gl.save_state().unwrap();
        gl = machine(scale, samples);
        gl.restore_state(&saved).unwrap();
    }
    // Behind the red half, if the depths have come along.
    gl.color4ubv(&GREEN);
    gl.translatef(0.0, 0.0, 0.5);
    gl.rectf(-1.0, -1.0, 1.0, 1.0);
    let row = [[RED; SIZE as usize / 2], [GREEN; SIZE as usize / 2]].concat();
    assert_eq!(gl.pixels(), row.repeat(SIZE as usize));
}

#[test]
fn an_image_that_is_given_no_data_is_zeros_as_in_its_save_state() {
    let mut gl = Machine::new(Api::Gl, NARROW);
    let texel = |gl: &mut Machine| {
        let mut texel = [9; 4];
        gl.get_tex_image(gl::TEXTURE_2D, 0, gl::RGBA, gl::UNSIGNED_BYTE, &mut texel);
        texel
    };
    let (target, format, kind) = (gl::TEXTURE_2D, gl::RGBA, gl::UNSIGNED_BYTE);
    gl.tex_image_2d(target, 0, format as i32, 1, 1, 0, format, kind, &RED);
    assert_eq!(texel(&mut gl), RED);
    gl.tex_image_2d(
        target,
        0,
        format as i32,
        1,
        1,
        0,
        format,
        kind,
        rigl::Address::NULL,
    );
    let (saved, before) = (gl.save_state().unwrap(), texel(&mut gl));
    gl.restore_state(&saved).unwrap();
    assert_eq!([before, texel(&mut gl)], [[0; 4]; 2]);
}
