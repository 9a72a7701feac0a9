struct Outputs {
    @location(0) color0_: vec4<f32>,
}

var<private> out_frag_color: vec4<f32>;

fn user_main() {
    out_frag_color = vec4<f32>(0f, 1f, 0f, 1f);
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
