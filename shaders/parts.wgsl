// How a shader finds the uniforms and the textures of its part of a draw. rigl-hal's part.rs has
// the layout.

@group(0) @binding(8) var<storage> stream: array<vec4i>;

fn header_word(first_row: u32, word: u32) -> i32 {
    return stream[first_row + word / 4][word % 4];
}

// A row of the records, given their place in the stream.
fn record_in_stream(first_row: i32, row: u32) -> u32 {
    return u32(first_row) + row;
}

// The same for a bone, which takes three rows.
fn bone_in_stream(first_row: i32, index: u32) -> u32 {
    return u32(first_row) / 3 + index;
}
