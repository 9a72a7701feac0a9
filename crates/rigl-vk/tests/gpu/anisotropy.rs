//! Anisotropic filtering.

use rigl_hal::*;
use rigl_vk::Features;

use crate::fixture::*;

/// The footprint is as wide as the image, and one texel high.
const STRETCHED: &str = "
    @group(0) @binding(2) var<uniform> at: vec4f;
    @group(1) @binding(2) var image: texture_2d<f32>;
    @group(1) @binding(3) var how: sampler;
    @fragment fn main(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
        return textureSample(image, how, at.xy + (pixel.xy - 0.5) * vec2f(1.0, 0.25));
    }";

/// Whether a sample at the centre of a green column takes in the red ones beside it.
fn mixes_columns(f: &Fixture, mipmap: Option<Filter>) -> bool {
    let image = f.solid_image(NOTHING);
    let texels = [[RED, GREEN, RED, RED]; 4];
    f.gpu
        .write_image(
            &whole(image),
            Aspect::Color,
            texels.as_flattened().as_flattened(),
        )
        .unwrap();
    let mut binding = texture(image);
    let (magnify, minify) = (Filter::Linear, Filter::Linear);
    let wrap = [Wrap::Repeat; 3];
    binding.sampler = Sampler {
        magnify,
        minify,
        mipmap,
        wrap,
        anisotropy: 4.0,
        ..binding.sampler
    };
    let fragment_shader = shader(&f.gpu, Stage::Fragment, STRETCHED, 0b10);
    f.try_draw(
        &DrawState {
            fragment_shader,
            ..f.state
        },
        [0.375; 4],
        |draw, run| {
            run(Draw {
                textures: &[binding],
                ..draw
            })
        },
    )
    .unwrap();
    f.pixels()[0][0] > 64
}

#[test]
fn a_stretched_footprint_takes_in_its_whole_length_with_or_without_mipmaps() {
    let both = |f: &Fixture| [Some(Filter::Linear), None].map(|mipmap| mixes_columns(f, mipmap));
    on_device(Features::ANISOTROPY, |f| assert_eq!(both(f), [false; 2]));
    on_device(Features::empty(), |f| assert_eq!(both(f), [true; 2]));
}
