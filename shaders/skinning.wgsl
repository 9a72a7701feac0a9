// Weighted blending of bones (ARB_vertex_blend, ARB_matrix_palette, EXT_vertex_weighting).
// The matrices are blended first and applied once, which equals blending the vertices.

// The block ends after the last bone that the program loaded, and an identity for the rest.
fn palette_indices(indices: vec4u) -> vec4u {
    return min(indices, vec4u(scene.last_bone));
}

fn modelview_indices() -> vec4u {
    return vec4u(0, 1, 2, 3);
}

fn complementary_weights(weight: vec4f) -> vec4f {
    return vec4f(weight.x, 1.0 - weight.x, 0.0, 0.0);
}

fn weighted_bone(index: u32, weight: f32) -> mat3x4f {
    return bones[index] * weight;
}

fn bone_row(row: u32) -> vec4f {
    let pairs = bone_pairs[row];
    let low = vec2u(pairs);
    let high = vec2u(pairs >> vec2u(32));
    return bitcast<vec4f>(vec4u(low.x, high.x, low.y, high.y));
}

fn weighted_bone_from_pairs(index: u32, weight: f32) -> mat3x4f {
    return mat3x4f(bone_row(3 * index), bone_row(3 * index + 1), bone_row(3 * index + 2)) * weight;
}

fn weighted_inverse_transpose(index: u32, weight: f32) -> mat3x4f {
    return bone_normals[index] * weight;
}

// A bone's share of eye w.
fn affine_w(position: vec4f, index: u32, weight: f32) -> f32 {
    return position.w * weight;
}

fn projective_w(position: vec4f, index: u32, weight: f32) -> f32 {
    return dot(bone_bottom_rows[index], position) * weight;
}

fn skin_position(position: vec4f, blended: mat3x4f, w: f32) -> vec4f {
    return vec4f(position * blended, w);
}

fn inverse_transpose(rows: mat3x4f) -> mat3x4f {
    let x = cross(rows[1].xyz, rows[2].xyz);
    let y = cross(rows[2].xyz, rows[0].xyz);
    let z = cross(rows[0].xyz, rows[1].xyz);
    let volume = dot(rows[0].xyz, x);
    let largest = max(abs(x), max(abs(y), abs(z)));
    // A singular matrix has no inverse, but its cofactors still give the flattened shape's normal.
    let singular = abs(volume) <= 1e-15 * max(max(largest.x, largest.y), max(largest.z, 1e-20));
    let scale = 1.0 / select(volume, 1.0, singular);
    return mat3x4f(vec4f(x, 0.0), vec4f(y, 0.0), vec4f(z, 0.0)) * scale;
}

// GL_RESCALE_NORMAL divides by the length of the inverse's third row.
fn rescaled(rows: mat3x4f) -> mat3x4f {
    let third = vec3f(rows[0].z, rows[1].z, rows[2].z);
    let squared = dot(third, third);
    return rows * inverseSqrt(select(squared, 1.0, squared < 1e-30));
}
