struct Outputs {
    @location(0) color0_: vec4<f32>,
}

@group(1) @binding(0)
var texture0_: texture_3d<f32>;
@group(1) @binding(1)
var sampler0_: sampler;

fn divide_by_q(coord: vec4<f32>) -> vec3<f32> {
    return (coord.xyz / vec3(coord.w));
}

fn sample_volume(image: texture_3d<f32>, filtering: sampler, coord_1: vec3<f32>) -> vec4<f32> {
    let textureSample_1 = textureSample(image, filtering, coord_1);
    return textureSample_1;
}

fn combine_modulate(a: vec4<f32>, b: vec4<f32>) -> vec4<f32> {
    return (a * b);
}

fn join_channels(color: vec4<f32>, alpha: vec4<f32>) -> vec4<f32> {
    return vec4<f32>(color.xyz, alpha.w);
}

@fragment
fn main(@location(0) in_color: vec4<f32>, @location(1) in_tex_coord0_: vec4<f32>) -> Outputs {
    let divide_by_q_1 = divide_by_q(in_tex_coord0_);
    let unit0_texel = sample_volume(texture0_, sampler0_, divide_by_q_1);
    let combine_modulate_1 = combine_modulate(in_color, unit0_texel);
    let unit0_result = join_channels(in_color, combine_modulate_1);
    return Outputs(unit0_result);
}
