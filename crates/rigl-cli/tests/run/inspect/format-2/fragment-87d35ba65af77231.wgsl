struct Outputs {
    @location(0) color0_: vec4<f32>,
}

@group(1) @binding(0)
var texture0_: texture_cube<f32>;
@group(1) @binding(1)
var sampler0_: sampler;

fn cube_direction(coord: vec4<f32>) -> vec3<f32> {
    return coord.xyz;
}

fn sample_cube(image: texture_cube<f32>, filtering: sampler, coord_1: vec3<f32>) -> vec4<f32> {
    let textureSample_1 = textureSample(image, filtering, coord_1);
    return textureSample_1;
}

fn combine_modulate(a: vec4<f32>, b: vec4<f32>) -> vec4<f32> {
    return (a * b);
}

@fragment
fn main(@location(0) in_color: vec4<f32>, @location(1) in_tex_coord0_: vec4<f32>) -> Outputs {
    let cube_direction_1 = cube_direction(in_tex_coord0_);
    let unit0_texel = sample_cube(texture0_, sampler0_, cube_direction_1);
    let unit0_result = combine_modulate(in_color, unit0_texel);
    return Outputs(unit0_result);
}
