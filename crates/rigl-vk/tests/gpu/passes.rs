//! Uploads and textures within a render pass, on a device that is treated as a GPU.

use rigl_hal::*;
use rigl_vk::Features;

use crate::fixture::*;

const CENTRE: [f32; 2] = [0.5; 2];

fn one_texel(image: ImageId) -> ImageRegion {
    ImageRegion {
        offset: [2, 2, 0],
        size: [1; 3],
        ..whole(image)
    }
}

#[test]
fn each_draw_of_one_pass_sees_the_texels_of_its_own_time() {
    on_device(Features::FOR_CPUS, |f| {
        let image = f.solid_image(RED);
        // Later frames get the storage that the first has left.
        for frame in 1..=8 {
            f.gpu
                .write_image(&whole(image), Aspect::Color, [RED; 16].as_flattened())
                .unwrap();
            f.sample(pixel(0), texture(image), CENTRE);
            f.gpu
                .write_image(&one_texel(image), Aspect::Color, &GREEN)
                .unwrap();
            f.sample(pixel(1), texture(image), CENTRE);
            f.gpu
                .write_image(&one_texel(image), Aspect::Color, &BLUE)
                .unwrap();
            f.sample(pixel(2), texture(image), CENTRE);
            f.sample(pixel(3), texture(image), [0.1; 2]);
            assert_eq!(f.pixels()[..4], [RED, GREEN, BLUE, RED]);
            assert_eq!(f.gpu.counters().render_passes, frame);
        }
    });
}

#[test]
fn textures_may_come_and_go_within_a_pass() {
    on_device(Features::FOR_CPUS, |f| {
        for (x, color) in [(0, RED), (1, GREEN), (2, BLUE)] {
            let image = f.solid_image(color);
            f.sample(pixel(x), texture(image), CENTRE);
            f.gpu.destroy(image.into());
        }
        assert_eq!(f.pixels()[..3], [RED, GREEN, BLUE]);
        assert_eq!(f.gpu.counters().render_passes, 1);
    });
}

#[test]
fn each_draw_of_one_pass_sees_the_vertices_of_its_own_time() {
    const HIDDEN: [[f32; 3]; 3] = [[9.0; 3]; 3];
    on_device(Features::FOR_CPUS, |f| {
        let id = f
            .gpu
            .create_buffer(bytemuck::cast_slice(&[COVER, HIDDEN]))
            .unwrap();
        let write = |offset, vertices: &[[f32; 3]]| {
            f.gpu
                .write_buffer(id, offset, bytemuck::cast_slice(vertices))
        };
        let draw = |x, offset| {
            let streams = &[VertexStream {
                data: Data::Buffer {
                    id,
                    offset,
                    bytes: 36,
                },
                stride: 12,
            }];
            let state = DrawState {
                scissor: pixel(x),
                ..f.state
            };
            f.try_draw(&state, floats(GREEN), |draw, run| {
                run(Draw { streams, ..draw })
            })
            .unwrap();
        };
        draw(0, 0);
        // First bytes that the pass has not read, and then some that it has.
        write(36, &COVER).unwrap();
        draw(1, 36);
        write(0, &HIDDEN).unwrap();
        draw(2, 0);
        draw(3, 36);
        assert!(write(48, &COVER).is_err());
        assert_eq!(f.pixels()[..4], [GREEN, GREEN, NOTHING, GREEN]);
        assert_eq!(f.gpu.counters().render_passes, 1);
    });
}

#[test]
fn thousands_of_draws_are_one_pass() {
    on_device(Features::FOR_CPUS, |f| {
        (0..3000).for_each(|_| f.fill(&f.state, BLUE));
        assert_eq!(f.pixels(), [BLUE; 16]);
        assert_eq!(f.gpu.counters().render_passes, 1);
    });
}

#[test]
fn a_target_can_be_sampled_where_the_draw_does_not_write() {
    on_each_device(|f| {
        f.fill(
            &DrawState {
                scissor: pixel(0),
                ..f.state
            },
            GREEN,
        );
        f.sample(pixel(3), texture(f.color), [0.1; 2]);
        assert_eq!(f.pixels()[..4], [GREEN, NOTHING, NOTHING, GREEN]);
    });
}

#[test]
fn the_textures_of_one_draw_can_change_between_its_primitives() {
    on_each_device(|f| {
        let textures = &[RED, GREEN, BLUE].map(|color| texture(f.solid_image(color)));
        // Each covers the target from one column on.
        let from_column = |x: f32| COVER.map(|[cover_x, y, z]| [cover_x + x / 2.0, y, z]);
        let vertices = [0.0, 1.0, 3.0].map(from_column);
        let state = DrawState {
            fragment_shader: f.textured,
            ..f.state
        };
        let draw = |parts: [(u32, u32); 3]| {
            let parts = &parts.map(|(first, first_texture)| Part {
                first,
                first_texture,
                ..Part::whole(3)
            });
            f.try_draw(&state, [0.5; 4], |draw, run| {
                let streams = &[positions(vertices.as_flattened())];
                let elements = Elements::Sequence { count: 9 };
                run(Draw {
                    textures,
                    parts,
                    streams,
                    elements,
                    ..draw
                })
            })
        };
        for wrong in [[(0, 0), (3, 1), (6, 3)], [(0, 0), (3, 1), (7, 2)]] {
            assert!(draw(wrong).is_err(), "{wrong:?}");
        }
        assert_eq!(f.pixels()[..4], [NOTHING; 4]);
        draw([(0, 0), (3, 1), (6, 2)]).unwrap();
        assert_eq!(f.pixels()[..4], [RED, GREEN, GREEN, BLUE]);
    });
}

#[test]
fn more_combinations_of_textures_than_the_cache_of_sets_holds() {
    on_device(Features::FOR_CPUS, |f| {
        let images = [(); 50].map(|()| f.solid_image(GREEN));
        for step in 0..5000_u16 {
            let mut binding = texture(images[usize::from(step % 50)]);
            binding.sampler.mipmap = Some(Filter::Nearest);
            binding.sampler.max_lod = f32::from(step / 50);
            f.sample(pixel(u32::from(step / 1400)), binding, CENTRE);
        }
        assert_eq!(f.pixels()[..4], [GREEN; 4]);
    });
}

#[test]
fn a_discarded_target_is_not_loaded_again_unless_its_pass_drew_on() {
    on_each_device(|f| {
        let target = f.state.targets.colors[0].unwrap();
        let corner = DrawState {
            scissor: pixel(0),
            ..f.state
        };
        f.fill(&f.state, BLUE);
        f.gpu.discard(&target).unwrap();
        f.fill(&corner, GREEN);
        assert_eq!(f.pixels()[0], GREEN);
        assert_eq!(f.gpu.counters().render_passes, 1);

        f.fill(&f.state, BLUE);
        f.gpu.discard(&target).unwrap();
        f.gpu.flush().unwrap();
        f.fill(&corner, RED);
        assert_eq!(f.pixels()[..2], [RED, NOTHING]);
    });
}
