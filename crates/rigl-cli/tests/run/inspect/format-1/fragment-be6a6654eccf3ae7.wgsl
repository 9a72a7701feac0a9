struct Outputs {
    @location(0) color0_: vec4<f32>,
}

@group(1) @binding(62)
var texture31_: texture_2d<f32>;
@group(1) @binding(63)
var sampler31_: sampler;

fn load_pixel(image: texture_2d<f32>, filtering: sampler, coord: vec4<f32>) -> vec4<f32> {
    let textureDimensions_1 = textureDimensions(image);
    let last = (vec2<i32>(textureDimensions_1) - vec2(1i));
    let textureLoad_1 = textureLoad(image, clamp(vec2<i32>(floor(coord.xy)), vec2(0i), last), 0i);
    return textureLoad_1;
}

@fragment
fn main(@location(0) in_pixel_coord: vec4<f32>) -> Outputs {
    let load_pixel_1 = load_pixel(texture31_, sampler31_, in_pixel_coord);
    return Outputs(load_pixel_1);
}
