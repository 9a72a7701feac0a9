struct Outputs {
    @location(0) color0_: vec4<f32>,
}

@fragment
fn main(@location(0) in_color: vec4<f32>) -> Outputs {
    return Outputs(in_color);
}
