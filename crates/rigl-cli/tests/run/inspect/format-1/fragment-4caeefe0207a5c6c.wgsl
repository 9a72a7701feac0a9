struct Outputs {
    @location(0) color0_: vec4<f32>,
}

var<private> out_frag_color: vec4<f32>;
@group(0) @binding(6)
var<uniform> uniforms: array<vec4<f32>, 1>;

fn user_program() {
    let uniforms_1 = uniforms[0];
    out_frag_color = uniforms_1;
}

@fragment
fn main() -> Outputs {
    user_program();
    let out_frag_color_1 = out_frag_color;
    return Outputs(out_frag_color_1);
}
