struct Outputs {
    @builtin(position) @invariant position: vec4<f32>,
}

var<private> in_position_1: vec4<f32>;
var<private> out_position: vec4<f32>;

fn to_vulkan_clip_space(clip: vec4<f32>) -> vec4<f32> {
    return vec4<f32>(clip.xy, ((clip.z + clip.w) * 0.5f), clip.w);
}

fn user_main() {
    let in_position_2 = in_position_1;
    out_position = vec4<f32>((in_position_2.xy / vec2(4f)), 0.5f, 2f);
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
