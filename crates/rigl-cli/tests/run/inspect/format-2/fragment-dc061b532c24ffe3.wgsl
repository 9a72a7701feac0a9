struct Outputs {
    @location(0) color0_: vec4<f32>,
}

var<private> out_frag_color: vec4<f32>;
@group(1) @binding(0)
var image_0_: texture_2d<f32>;
@group(1) @binding(1)
var sampler_0_: sampler;

fn user_main() {
    let vec2_1 = vec2<f32>(0f, 0f);
    let textureSample_1 = textureSample(image_0_, sampler_0_, vec2<f32>(vec2_1.x, vec2_1.y));
    out_frag_color = textureSample_1;
    return;
}

fn user_shader() {
    user_main();
}

@fragment
fn main() -> Outputs {
    user_shader();
    let out_frag_color_1 = out_frag_color;
    return Outputs(out_frag_color_1);
}
