struct Outputs {
    @builtin(position) @invariant position: vec4<f32>,
}

var<private> in_position_1: vec4<f32>;
var<private> out_position: vec4<f32>;
@group(0) @binding(5)
var<uniform> uniforms: array<vec4<f32>, 7>;

fn to_vulkan_clip_space(clip: vec4<f32>) -> vec4<f32> {
    return vec4<f32>(clip.xy, ((clip.z + clip.w) * 0.5f), clip.w);
}

fn user_main() {
    let in_position_2 = in_position_1;
    let uniforms_1 = uniforms[3];
    let uniforms_2 = uniforms[3].w;
    let uniforms_3 = uniforms[4].x;
    let uniforms_4 = uniforms[4].y;
    let uniforms_5 = uniforms[4].z;
    let uniforms_6 = uniforms[4].w;
    let uniforms_7 = uniforms[5].x;
    let uniforms_8 = uniforms[5];
    let in_position_3 = in_position_1;
    let uniforms_9 = uniforms[6];
    out_position = (in_position_2 + vec4<f32>((mat4x3<f32>(uniforms_1.xyz, vec3<f32>(uniforms_2, uniforms_3, uniforms_4), vec3<f32>(uniforms_5, uniforms_6, uniforms_7), uniforms_8.yzw) * in_position_3), uniforms_9.x));
    return;
}

fn user_shader() {
    user_main();
}

@vertex
fn main(@location(0) in_position: vec4<f32>) -> Outputs {
    in_position_1 = in_position;
    user_shader();
    let out_position_1 = out_position;
    let to_vulkan_clip_space_1 = to_vulkan_clip_space(out_position_1);
    return Outputs(to_vulkan_clip_space_1);
}
