//! Draws, clears and queries.

use rigl_hal::*;
use rigl_vk::Features;

use crate::fixture::*;

#[test]
fn row_zero_is_at_the_bottom_and_winding_is_gls() {
    on_each_device(|f| {
        let mut state = f.state;
        state.raster.cull_back = true;
        let lower_half = [[-3.0, 0.0, 0.0], [0.0, -9.0, 0.0], [3.0, 0.0, 0.0]];
        let streams = &[positions(&lower_half)];
        f.try_draw(&state, floats(RED), |draw, run| {
            run(Draw { streams, ..draw })
        })
        .unwrap();
        state.raster.front_is_clockwise = true;
        f.fill(&state, GREEN);
        assert_eq!(f.pixels(), [[RED; 8], [NOTHING; 8]].concat());
    });
}

#[test]
fn blending_and_write_masks_change_between_draws() {
    on_each_device(|f| {
        f.gpu.clear(&clear(f.state.targets, RED)).unwrap();
        let add = BlendEquation {
            source: BlendFactor::One,
            target: BlendFactor::One,
            op: BlendOp::Add,
        };
        let adding = ColorOutput {
            blend: Some(Blend {
                color: add,
                alpha: add,
            }),
            write_mask: 0xf,
        };
        let blue_only = ColorOutput {
            blend: None,
            write_mask: 0b100,
        };
        for (x, output) in (0..).zip([adding, blue_only, f.state.outputs[0]]) {
            let state = DrawState {
                outputs: [output; 4],
                scissor: pixel(x),
                ..f.state
            };
            f.fill(&state, [0, 255, 255, 255]);
        }
        assert_eq!(
            f.pixels()[..4],
            [[255; 4], [255, 0, 255, 255], [0, 255, 255, 255], RED]
        );
    });
}

#[test]
fn depth_and_stencil_tests_see_whole_and_partial_clears() {
    on_each_device(|f| {
        let blue = clear(f.state.targets, BLUE);
        f.gpu
            .clear(&Clear {
                depth: Some(1.0),
                stencil: Some(7),
                ..blue
            })
            .unwrap();
        f.gpu
            .clear(&Clear {
                rect: pixel(0),
                depth: Some(0.25),
                ..blue
            })
            .unwrap();
        f.gpu
            .clear(&Clear {
                rect: pixel(1),
                stencil: Some(3),
                ..blue
            })
            .unwrap();
        let face = StencilFace {
            compare: Compare::Equal,
            reference: 7,
            compare_mask: 0xff,
            write_mask: 0xff,
            on_fail: StencilOp::Zero,
            on_depth_fail: StencilOp::Decrement,
            on_pass: StencilOp::Increment,
        };
        let depth = Some(DepthTest {
            compare: Compare::Less,
            write: true,
        });
        let back = StencilFace {
            compare: Compare::Never,
            ..face
        };
        f.fill(
            &DrawState {
                depth,
                stencil: Some([face, back]),
                ..f.state
            },
            RED,
        );
        assert_eq!(f.pixels()[..3], [BLUE, BLUE, RED]);
        assert_eq!(
            f.read::<u8>(&whole(f.depth_stencil), Aspect::Stencil)[..3],
            [6, 0, 8]
        );
        let depths = f.read::<f32>(&whole(f.depth_stencil), Aspect::Depth);
        assert!(
            depths
                .iter()
                .zip([0.25, 1.0, 0.5])
                .all(|(a, b)| (a - b).abs() < 1e-6),
            "{depths:?}"
        );
    });
}

#[test]
fn indices_and_vertices_come_from_buffers_with_offsets() {
    on_each_device(|f| {
        let vertices = [[[9.0; 3]; 3], COVER].concat();
        let id = f
            .gpu
            .create_buffer(bytemuck::cast_slice(&vertices))
            .unwrap();
        let streams = &[VertexStream {
            data: Data::Buffer {
                id,
                offset: 12,
                bytes: 60,
            },
            stride: 12,
        }];
        let id = f
            .gpu
            .create_buffer(bytemuck::cast_slice(&[0_u16, 3, 4, 5]))
            .unwrap();
        let data = Data::Buffer {
            id,
            offset: 2,
            bytes: 6,
        };
        let elements = Elements::Indexed {
            data,
            format: IndexFormat::U16,
            count: 3,
            base_vertex: -1,
        };
        f.try_draw(&f.state, floats(RED), |draw, run| {
            run(Draw {
                streams,
                elements,
                ..draw
            })
        })
        .unwrap();
        assert_eq!(f.pixels(), [RED; 16]);
    });
}

#[test]
fn an_index_of_all_ones_restarts_a_line_strip() {
    on_each_device(|f| {
        let ends = [
            [-2.0, -0.75, 0.0],
            [2.0, -0.75, 0.0],
            [-2.0, 0.75, 0.0],
            [2.0, 0.75, 0.0],
        ];
        let data = Data::Bytes(bytemuck::cast_slice(&[0, 1, u32::MAX, 2, 3]));
        let elements = Elements::Indexed {
            data,
            format: IndexFormat::U32,
            count: 5,
            base_vertex: 0,
        };
        let (streams, topology) = (&[positions(&ends)], Topology::LineStrip);
        f.try_draw(&f.state, floats(RED), |draw, run| {
            run(Draw {
                streams,
                elements,
                topology,
                ..draw
            })
        })
        .unwrap();
        assert_eq!(
            f.pixels(),
            [[RED; 4], [NOTHING; 4], [NOTHING; 4], [RED; 4]].concat()
        );
    });
}

#[test]
fn an_upload_does_not_reach_earlier_draws() {
    on_each_device(|f| {
        let image = f.solid_image(RED);
        f.sample(pixel(0), texture(image), [0.5; 2]);
        f.gpu
            .write_image(&whole(image), Aspect::Color, [GREEN; 16].as_flattened())
            .unwrap();
        f.sample(pixel(1), texture(image), [0.5; 2]);
        f.sample(pixel(2), texture(f.solid_image(BLUE)), [0.5; 2]);
        let swizzle = [Channel::Green, Channel::Zero, Channel::Zero, Channel::One];
        f.sample(
            pixel(3),
            TextureBinding {
                swizzle,
                ..texture(image)
            },
            [0.5; 2],
        );
        assert_eq!(f.pixels()[..4], [RED, GREEN, BLUE, RED]);
    });
}

#[test]
fn what_was_drawn_can_be_sampled() {
    on_each_device(|f| {
        let image = f.gpu.create_image(&flat(Format::Rgba8Srgb)).unwrap();
        f.fill(
            &DrawState {
                targets: targets(Some(image), None),
                ..f.state
            },
            [188, 0, 255, 188],
        );
        f.sample(WHOLE, texture(image), [0.5; 2]);
        // Stored as given, then decoded: ((188 / 255 + 0.055) / 1.055) ^ 2.4 is 128.2 / 255.
        let [red, rest @ ..] = f.pixels()[0];
        assert!(
            red.abs_diff(128) <= 1 && rest == [0, 255, 188],
            "{red}, {rest:?}"
        );
    });
}

#[test]
fn a_border_without_its_extension_is_the_nearest_standard_color() {
    on_device(Features::CUSTOM_BORDER_COLOR, |f| {
        let mut binding = texture(f.solid_image(RED));
        binding.sampler.border = [0.8, 1.0, 0.8, 1.0];
        f.sample(WHOLE, binding, [2.0; 2]);
        assert_eq!(f.pixels()[0], [255; 4]);
    });
}

#[test]
fn a_query_with_nothing_to_wait_for_has_a_result() {
    on_device(Features::empty(), |f| {
        f.gpu.finish().unwrap();
        let query = f.gpu.create_query().unwrap();
        f.gpu.query_result(query, false).unwrap();
        f.gpu.finish().unwrap();
        assert_eq!(f.gpu.query_result(query, false), Ok(Some(0)));
    });
}

#[test]
fn a_query_counts_across_passes_and_submissions() {
    on_device(Features::empty(), |f| {
        let [first, second] = [(); 2].map(|()| f.gpu.create_query().unwrap());
        assert_eq!(f.gpu.query_result(first, true), Ok(Some(0)));
        for round in 0..300 {
            f.fill(
                &DrawState {
                    query: Some(first),
                    ..f.state
                },
                RED,
            );
            f.gpu.clear(&clear(f.state.targets, BLUE)).unwrap();
            f.fill(
                &DrawState {
                    query: Some(second),
                    scissor: pixel(0),
                    ..f.state
                },
                RED,
            );
            f.fill(&f.state, RED);
            if round == 7 {
                f.gpu.flush().unwrap();
            }
        }
        assert_eq!(f.gpu.query_result(first, true), Ok(Some(300 * 16)));
        assert_eq!(f.gpu.query_result(second, true), Ok(Some(300)));
    });
}
