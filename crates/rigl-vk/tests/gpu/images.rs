//! Uploads, readback, copies, resolves and blits.

use rigl_hal::*;
use rigl_vk::Features;

use crate::fixture::*;

fn numbered() -> Vec<[u8; 4]> {
    (0..16).map(|number| [number; 4]).collect()
}

fn numbers(texels: Vec<[u8; 4]>) -> Vec<u8> {
    texels.into_iter().map(|texel| texel[0]).collect()
}

#[test]
fn every_shape_starts_as_zeros_and_keeps_its_layers_apart() {
    on_each_device(|f| {
        for (shape, depth) in [(Shape::Cube, 1), (Shape::Volume, 8)] {
            let description = ImageDescription {
                shape,
                size: [8, 8, depth],
                levels: 2,
                ..flat(Format::Rgba8)
            };
            let image = f.gpu.create_image(&description).unwrap();
            let layer = |z| ImageRegion {
                level: 1,
                offset: [0, 0, z],
                ..whole(image)
            };
            f.gpu
                .write_image(&layer(1), Aspect::Color, numbered().as_flattened())
                .unwrap();
            f.gpu
                .copy_image(&whole(f.solid_image(GREEN)), &layer(2), Aspects::COLOR)
                .unwrap();
            let mut targets = targets(None, None);
            targets.colors[0] = Some(Attachment {
                image,
                level: 1,
                layer: 3,
                encodes_srgb: false,
            });
            f.fill(&DrawState { targets, ..f.state }, RED);
            let all = f.read::<[u8; 4]>(
                &ImageRegion {
                    size: [4; 3],
                    ..layer(0)
                },
                Aspect::Color,
            );
            assert_eq!(
                all,
                [
                    vec![NOTHING; 16],
                    numbered(),
                    vec![GREEN; 16],
                    vec![RED; 16]
                ]
                .concat()
            );
        }
    });
}

#[test]
fn depth_crosses_as_floats_in_every_format() {
    on_each_device(|f| {
        let depths: Vec<f32> = (0..16_u8).map(|step| f32::from(step) / 15.0).collect();
        for format in [Format::Depth16, Format::DepthStencil] {
            let region = whole(f.gpu.create_image(&flat(format)).unwrap());
            f.gpu
                .write_image(&region, Aspect::Depth, bytemuck::cast_slice(&depths))
                .unwrap();
            if format == Format::DepthStencil {
                f.gpu
                    .write_image(&region, Aspect::Stencil, &[9; 16])
                    .unwrap();
                assert_eq!(f.read::<u8>(&region, Aspect::Stencil), [9; 16]);
            }
            let read = f.read::<f32>(&region, Aspect::Depth);
            assert!(
                read.iter().zip(&depths).all(|(a, b)| (a - b).abs() < 1e-6),
                "{read:?}"
            );
            f.sample(WHOLE, texture(region.image), [0.4, 0.4]);
            assert_eq!(f.pixels()[0][0], 5 * 17);
        }
    });
}

#[test]
fn a_copy_may_overlap_itself() {
    on_each_device(|f| {
        f.gpu
            .write_image(&whole(f.color), Aspect::Color, numbered().as_flattened())
            .unwrap();
        let from = ImageRegion {
            size: [3, 2, 1],
            ..whole(f.color)
        };
        f.gpu
            .copy_image(
                &from,
                &ImageRegion {
                    offset: [1, 1, 0],
                    ..from
                },
                Aspects::COLOR,
            )
            .unwrap();
        assert_eq!(
            numbers(f.pixels()),
            [0, 1, 2, 3, 4, 0, 1, 2, 8, 4, 5, 6, 12, 13, 14, 15]
        );
    });
}

#[test]
fn a_blit_scales_and_mirrors() {
    on_each_device(|f| {
        let source = whole(f.solid_image(RED));
        f.gpu
            .write_image(&source, Aspect::Color, numbered().as_flattened())
            .unwrap();
        let from = ImageRegion {
            size: [2, 4, 1],
            ..source
        };
        let blit = Blit {
            from,
            to: whole(f.color),
            mirror: [false, true],
            filter: Filter::Nearest,
        };
        f.gpu.blit_image(&blit).unwrap();
        assert_eq!(
            numbers(f.pixels()),
            [12, 12, 13, 13, 8, 8, 9, 9, 4, 4, 5, 5, 0, 0, 1, 1]
        );
    });
}

#[test]
fn multisampled_color_is_averaged_and_depth_gives_sample_zero() {
    on_each_device(|f| {
        let [color, depth] = [Format::Rgba8, Format::DepthStencil].map(|format| {
            f.gpu
                .create_image(&ImageDescription {
                    samples: 4,
                    ..flat(format)
                })
                .unwrap()
        });
        let mut state = DrawState {
            targets: targets(Some(color), Some(depth)),
            ..f.state
        };
        f.gpu
            .clear(&Clear {
                stencil: Some(5),
                ..clear(state.targets, NOTHING)
            })
            .unwrap();
        state.multisample.sample_mask = 0b0001;
        state.depth = Some(DepthTest {
            compare: Compare::Always,
            write: true,
        });
        f.fill(&state, [200; 4]);

        let corner = |image| ImageRegion {
            offset: [3, 2, 0],
            size: [1; 3],
            ..whole(image)
        };
        assert_eq!(f.read::<[u8; 4]>(&corner(color), Aspect::Color), [[50; 4]]);
        assert!((f.read::<f32>(&corner(depth), Aspect::Depth)[0] - 0.5).abs() < 1e-6);
        f.gpu
            .copy_image(&whole(color), &whole(f.color), Aspects::COLOR)
            .unwrap();
        assert_eq!(f.pixels(), [[50; 4]; 16]);
        f.gpu
            .copy_image(&whole(depth), &whole(f.depth_stencil), Aspects::STENCIL)
            .unwrap();
        assert_eq!(
            f.read::<u8>(&whole(f.depth_stencil), Aspect::Stencil),
            [5; 16]
        );
        assert_eq!(
            f.read::<f32>(&whole(f.depth_stencil), Aspect::Depth),
            [0.0; 16]
        );
    });
}

#[test]
fn bad_regions_and_descriptions_fail_before_they_reach_vulkan() {
    on_each_device(|f| {
        let good = whole(f.color);
        let bad_regions = [
            ImageRegion { level: 1, ..good },
            ImageRegion {
                offset: [1, 0, 0],
                ..good
            },
            ImageRegion {
                offset: [0, u32::MAX, 0],
                ..good
            },
            ImageRegion {
                offset: [0, 0, 1],
                ..good
            },
            ImageRegion {
                size: [2, 2, 1],
                ..good
            },
        ];
        for region in bad_regions {
            assert!(
                f.gpu.write_image(&region, Aspect::Color, &[1; 64]).is_err(),
                "{region:?}"
            );
        }
        assert!(
            f.gpu
                .read_image(&good, Aspect::Depth, &mut [0; 64])
                .is_err()
        );
        assert!(
            f.gpu
                .copy_image(&good, &whole(f.depth_stencil), Aspects::COLOR)
                .is_err()
        );
        let good = flat(Format::Rgba8);
        let bad_descriptions = [
            ImageDescription {
                size: [0, 1, 1],
                ..good
            },
            ImageDescription {
                size: [1 << 20, 1, 1],
                ..good
            },
            ImageDescription {
                size: [4, 2, 1],
                shape: Shape::Cube,
                ..good
            },
            ImageDescription { levels: 4, ..good },
            ImageDescription { samples: 3, ..good },
        ];
        for description in bad_descriptions {
            assert!(f.gpu.create_image(&description).is_err(), "{description:?}");
        }
        assert_eq!(f.pixels(), [NOTHING; 16]);
    });
}

#[test]
fn sixteen_bit_color_keeps_at_least_eleven_bits() {
    for (disabled, slack) in [(Features::empty(), 0), (Features::COLOR_16, 16)] {
        on_device(disabled, |f| {
            let region = whole(f.gpu.create_image(&flat(Format::Rgba16)).unwrap());
            let texels: Vec<_> = (0..16)
                .map(|step| [0, step * 4369, 0x1234, u16::MAX])
                .collect();
            f.gpu
                .write_image(&region, Aspect::Color, bytemuck::cast_slice(&texels))
                .unwrap();
            let read = f.read::<[u16; 4]>(&region, Aspect::Color);
            let mut pairs = read.as_flattened().iter().zip(texels.as_flattened());
            assert!(
                pairs.all(|(read, written)| read.abs_diff(*written) <= slack),
                "{read:?}"
            );
            f.sample(WHOLE, texture(region.image), [0.4, 0.4]);
            assert_eq!(f.pixels()[0], [0, 5 * 17, 0x12, 255]);
        });
    }
}

#[test]
fn without_high_limits_the_device_is_the_least_that_vulkan_allows() {
    on_device(Features::HIGH_LIMITS | Features::VERTEX_FORMATS, |f| {
        let it = f.gpu.capabilities();
        let sizes = [
            it.max_image_size,
            it.max_image_size_3d,
            it.max_image_size_cube,
        ];
        assert_eq!(sizes, [4096, 256, 4096]);
        assert_eq!(
            [it.max_vertex_attributes, it.max_varyings, it.sample_counts],
            [16, 16, 1 | 4]
        );
        let fetches = |count| {
            it.fetches(VertexFormat {
                component: Component::Unorm8,
                count,
            })
        };
        assert_eq!([1, 2, 3, 4].map(fetches), [true, true, false, true]);
        let wide = |width| ImageDescription {
            size: [width, 1, 1],
            ..flat(Format::Rgba8)
        };
        assert_eq!(
            [4096, 4097].map(|it| f.gpu.create_image(&wide(it)).is_ok()),
            [true, false]
        );
    });
}
