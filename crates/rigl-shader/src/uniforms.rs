//! The uniform blocks of the fixed-function stages, as `shaders/state.wgsl` declares them.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, UVec4, Vec4};

use crate::{MAX_CLIP_PLANES, MAX_LIGHTS, MAX_TEXTURE_UNITS};

/// The bindings of set 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Block {
    Scene,
    Records,
    Bones,
    BoneNormals,
    Fragment,
    UserVertex,
    UserFragment,
    BoneBottomRows,
}

/// The blocks that can differ between the parts of a draw.
pub const PART_BLOCKS: [Block; rigl_hal::PART_BLOCKS.len()] = [
    Block::Records,
    Block::Bones,
    Block::BoneNormals,
    Block::UserVertex,
    Block::UserFragment,
];

const _: () = {
    let mut index = 0;
    while index < PART_BLOCKS.len() {
        assert!(PART_BLOCKS[index] as usize == rigl_hal::PART_BLOCKS[index]);
        index += 1;
    }
};

/// The vertex state that a whole batch shares.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Scene {
    pub projection: Mat4,
    pub ambient: Vec4,
    pub point_attenuation: [f32; 3],
    pub point_size: f32,
    pub point_size_range: [f32; 2],
    /// Matrix indices are clamped to this.
    pub last_bone: u32,
    /// The target's texels for each of the program's pixels, each way.
    pub scale: f32,
    /// What polygon offset adds to z / w, where the device cannot.
    pub depth_offset: f32,
    pub unused: [f32; 3],
    pub clip_planes: [Vec4; MAX_CLIP_PLANES],
    pub lights: [Light; MAX_LIGHTS],
    pub tex_coords: [TexCoordState; MAX_TEXTURE_UNITS],
    pub modes: VertexModes,
}

/// The part of a [`VertexKey`](crate::VertexKey) that a general shader reads as it runs.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct VertexModes {
    pub lighting: u32,
    pub lights: u32,
    pub positional_lights: u32,
    pub spot_lights: u32,
    pub specular_lights: u32,
    pub local_viewer: u32,
    pub separate_specular: u32,
    pub normalize: u32,
    /// For each side, a bit each for emission, ambient, diffuse and specular.
    pub follows_color: [u32; 2],
    pub texture_matrices: u32,
    pub fog_coordinate: u32,
    pub generation: [UVec4; MAX_TEXTURE_UNITS],
}

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Light {
    pub ambient: Vec4,
    pub diffuse: Vec4,
    pub specular: Vec4,
    /// In eye space: a point with w = 1, or a unit direction with w = 0.
    pub position: Vec4,
    /// Of unit length.
    pub spot_direction: [f32; 3],
    pub spot_cos_cutoff: f32,
    /// Constant, linear and quadratic.
    pub attenuation: [f32; 3],
    pub spot_exponent: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct TexCoordState {
    pub matrix: Mat4,
    pub object_planes: [Vec4; 4],
    pub eye_planes: [Vec4; 4],
}

/// Takes a matrix from GL's order to a uniform block's: by columns, with no padding. This serves
/// users' uniforms and bones alike. `stored` may end after fewer columns than the matrix has.
#[inline]
pub fn pack_matrix<T: Copy>(
    given: &[T],
    [columns, rows]: [u8; 2],
    by_rows: bool,
    stored: &mut [T],
) {
    if !by_rows {
        return stored.copy_from_slice(&given[..stored.len()]);
    }
    for (column, stored) in stored.chunks_exact_mut(rows.into()).enumerate() {
        for (row, element) in stored.iter_mut().enumerate() {
            *element = given[row * usize::from(columns) + column];
        }
    }
}

/// A `mat3x4`: the top three rows of an affine matrix, each stored as a column.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Rows3(pub [Vec4; 3]);

impl From<Mat4> for Rows3 {
    #[inline]
    fn from(matrix: Mat4) -> Self {
        let mut rows = [0.0; 12];
        pack_matrix(matrix.as_ref(), [4, 4], true, &mut rows);
        Self(bytemuck::cast(rows))
    }
}

/// The records block is rows of four floats, into which vertices point.
pub const RECORD_ROWS: usize = rigl_hal::MAX_UNIFORM_BLOCK_BYTES / size_of::<Vec4>();

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct TransformRecord {
    pub modelview: Mat4,
    pub normal_matrix: Rows3,
}

/// A material record is two of these: the front, then the back.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Material {
    pub emission: Vec4,
    pub ambient: Vec4,
    pub diffuse: Vec4,
    pub specular: [f32; 3],
    pub shininess: f32,
}

/// Where the material record starts when a block holds one record of each kind.
pub const SOLE_MATERIAL_ROW: u32 = (size_of::<TransformRecord>() / size_of::<Vec4>()) as u32;

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Fragment {
    pub fog_color: Vec4,
    pub fog_density: f32,
    pub fog_end: f32,
    /// 1 / (end - start).
    pub fog_scale: f32,
    /// From 0 to 255.
    pub alpha_reference: f32,
    /// A sprite's t is `sprite_t[0] + sprite_t[1] * y`, where y rises from 0 at the bottom.
    pub sprite_t: [f32; 2],
    pub stencil_bit: u32,
    /// The target's texels for each of the program's pixels, each way.
    pub scale: f32,
    /// These three serve only devices that lack the features.
    pub line_pattern: u32,
    pub line_width: f32,
    pub logic_op: u32,
    pub unused: u32,
    pub env_colors: [Vec4; MAX_TEXTURE_UNITS],
    /// Four rows of the pattern in each, from the bottom. Bit 0 is the leftmost pixel.
    pub stipple: [UVec4; 8],
    pub modes: FragmentModes,
}

/// The part of a [`FragmentKey`](crate::FragmentKey) that a general shader reads as it runs.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct FragmentModes {
    pub color_sum: u32,
    pub fog: u32,
    pub alpha_test: u32,
    pub unused: u32,
    /// For colour and for alpha: each unit's environment, or else each general register combiner.
    pub combiners: [[UVec4; 2]; MAX_TEXTURE_UNITS],
    pub final_combiner: [UVec4; 2],
}
