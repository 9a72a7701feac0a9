struct Outputs {
    @builtin(position) @invariant position: vec4<f32>,
    @location(0) pixel_coord: vec4<f32>,
}

fn to_vulkan_clip_space(clip: vec4<f32>) -> vec4<f32> {
    return vec4<f32>(clip.xy, ((clip.z + clip.w) * 0.5f), clip.w);
}

@vertex
fn main(@location(0) in_position: vec4<f32>, @location(1) in_pixel_coord: vec4<f32>) -> Outputs {
    let to_vulkan_clip_space_1 = to_vulkan_clip_space(in_position);
    return Outputs(to_vulkan_clip_space_1, in_pixel_coord);
}
