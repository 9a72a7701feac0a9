//! Destruction, long streams, full caches and threads.

use rigl_hal::*;
use rigl_vk::{Device, DeviceError, Features, Options};

use crate::fixture::*;

#[test]
fn a_destroyed_resource_serves_earlier_commands_and_fails_later_ones() {
    on_each_device(|f| {
        let image = f.solid_image(RED);
        f.sample(pixel(0), texture(image), [0.5; 2]);
        f.gpu.destroy(image.into());
        assert!(
            f.gpu
                .clear(&clear(targets(Some(image), None), BLUE))
                .is_err()
        );

        let state = DrawState {
            fragment_shader: solid_shader(&f.gpu),
            scissor: pixel(1),
            ..f.state
        };
        f.fill(&state, GREEN);
        f.gpu.destroy(state.fragment_shader.into());
        assert!(
            f.try_draw(&state, floats(BLUE), |draw, run| run(draw))
                .is_err()
        );
        assert_eq!(f.pixels()[..2], [RED, GREEN]);
    });
}

#[test]
fn a_long_stream_of_large_and_small_draws_keeps_its_order() {
    on_each_device(|f| {
        let mut state = f.state;
        let step = BlendEquation {
            source: BlendFactor::One,
            target: BlendFactor::One,
            op: BlendOp::Add,
        };
        state.outputs[0].blend = Some(Blend {
            color: step,
            alpha: step,
        });
        // The first is larger than a chunk of the ring; the second soon fills one.
        let padded =
            [100_000, 10_000, 1].map(|count| [&COVER[..], &vec![[0.0; 3]; count]].concat());
        for index in 0..2500 {
            let streams = &[positions(&padded[(index % 250).min(2)])];
            let color = floats([u8::from(index % 10 == 0), u8::from(index % 250 == 1), 0, 0]);
            f.try_draw(&state, color, |draw, run| run(Draw { streams, ..draw }))
                .unwrap();
        }
        assert_eq!(f.pixels(), [[250, 10, 0, 0]; 16]);
    });
}

#[test]
fn more_samplers_than_the_cache_holds() {
    on_device(Features::empty(), |f| {
        let mut binding = texture(f.solid_image(GREEN));
        binding.sampler.mipmap = Some(Filter::Nearest);
        for step in 0..1100_u16 {
            binding.sampler.max_lod = f32::from(step);
            f.sample(pixel(u32::from(step / 300)), binding, [0.5; 2]);
        }
        assert_eq!(f.pixels()[..4], [GREEN; 4]);
    });
}

#[test]
fn threads_share_the_stream_without_disturbing_each_other() {
    on_each_device(|f| {
        std::thread::scope(|scope| {
            for color in [RED, GREEN, BLUE] {
                scope.spawn(move || {
                    let image = f.solid_image(NOTHING);
                    let state = DrawState {
                        targets: targets(Some(image), None),
                        ..f.state
                    };
                    for alpha in 0..50 {
                        let color = [color[0], color[1], color[2], alpha];
                        f.fill(&state, color);
                        assert_eq!(f.read::<[u8; 4]>(&whole(image), Aspect::Color), [color; 16]);
                    }
                });
            }
        });
    });
}

/// Silence in the other tests means something only if a fault would be heard.
#[test]
#[should_panic(expected = "VUID-VkViewport-width-01770")]
fn the_validation_layer_is_heard() {
    on_device(Features::empty(), |f| {
        let viewport = Viewport {
            size: [0.0, 1.0],
            ..f.state.viewport
        };
        f.fill(
            &DrawState {
                viewport,
                ..f.state
            },
            RED,
        );
    });
}

#[test]
fn a_selector_that_matches_nothing_names_the_devices() {
    let options = Options {
        selector: Some("no such device".into()),
        ..Options::default()
    };
    let Err(DeviceError::NoMatch { devices, .. }) = Device::new(&options) else {
        panic!("the selector matched");
    };
    assert!(devices.contains(&rigl_vk::adapters().unwrap()[0].name));
}

#[test]
fn uploads_pipelines_passes_and_barriers_are_counted() {
    on_each_device(|f| {
        f.solid_image(RED);
        f.fill(&f.state, RED);
        f.gpu.flush().unwrap();
        f.fill(&f.state, GREEN);
        // 16 texels, then three positions and a colour for each draw.
        // The upload and the first pass have a barrier each. That of the open pass is yet to come.
        let uploaded_bytes = 16 * 4 + 2 * (3 * 12 + 16);
        assert_eq!(
            f.gpu.counters(),
            Counters {
                uploaded_bytes,
                pipelines_built: 1,
                render_passes: 2,
                barriers: 2
            }
        );
    });
}
