//! The state that selects a shader. State with no effect keeps its default, so that equal
//! shaders have equal keys.

use std::sync::Arc;

use rigl_hal::Compare;
pub use rigl_lang::{CoordClamp, FogMode, Sampling, ShadowResult, Spread, TextureTarget};

use crate::{
    FogCoordinate, MAX_LIGHTS, MAX_TEXTURE_UNITS, TextureEnv, UserShader, Varying, Varyings,
    VendorStages,
};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct VertexKey {
    /// It replaces all but the transform that `ftransform` gives, clipping and point sizes.
    pub user: Option<UserShader>,
    pub transform: Transform,
    /// Each vertex names its records. If not, the block holds one of each kind.
    pub records_per_vertex: bool,
    pub normalize: bool,
    pub lighting: Option<Lighting>,
    pub tex_coords: [TexCoord; MAX_TEXTURE_UNITS],
    pub fog_coordinate: FogCoordinate,
    /// A bit for each enabled plane.
    pub clip_planes: u8,
    /// Present when the draw makes points.
    pub points: Option<Points>,
    /// What the fragment stage reads.
    pub outputs: Varyings,
    /// For reading a user's shader's results back. The vertex becomes a point at the x and y of
    /// `PIXEL_COORD`, whose z picks its colour from: position, clip vertex, front and back colour,
    /// coordinates of unit 0, secondary colour, fog coordinate, coordinates of units 1 to 7.
    pub probe: bool,
    pub emulated: Option<EmulatedPrimitive>,
    /// It replaces the colour.
    pub view: Option<View>,
    /// Colours may leave [0, 1].
    pub unclamped_colors: bool,
    /// Lighting, normalising and the coordinates for textures and fog follow uniforms.
    pub general: bool,
}

/// A quantity that meshes are coloured by, in place of their own colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum View {
    /// The first three weights as red, green and blue, and the fourth as grey.
    Weights,
    /// A colour for each bone, blended by the weights.
    Bones,
    /// The normal in eye space, from -1 to 1 in each channel.
    Normals,
}

impl VertexKey {
    pub fn skinning(&self) -> Option<Skinning> {
        match self.transform {
            Transform::Skinned(skinning) => Some(skinning),
            _ => None,
        }
    }

    /// What the shader takes of a device's limit, which counts the built-in outputs too.
    pub fn output_vectors(&self) -> usize {
        let distances = match self.clips_fragments() {
            true => 0,
            false => self.clip_planes.count_ones() as usize,
        };
        let scalars = distances + usize::from(self.points.is_some());
        self.outputs.len() + 1 + scalars.div_ceil(4)
    }

    /// Whether the distances from the clip planes go to the fragment shader, and not to the device.
    pub fn clips_fragments(&self) -> bool {
        self.outputs.contains(Varying::CLIP_DISTANCES[0])
    }

    /// Whether a light or a generated coordinate depends on the normal.
    pub fn reads_normal(&self) -> bool {
        let mut modes = self
            .tex_coords
            .iter()
            .flat_map(|unit| unit.generate)
            .flatten();
        self.view == Some(View::Normals)
            || self
                .lighting
                .is_some_and(|lighting| lighting.lights.iter().any(Option::is_some))
            || modes.any(|mode| !matches!(mode, TexGenMode::ObjectLinear | TexGenMode::EyeLinear))
    }
}

/// How a vertex gets to eye space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Transform {
    #[default]
    Modelview,
    Skinned(Skinning),
    /// It is in clip space already, as the corners of a pixel rectangle are.
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Skinning {
    pub bones: BoneSource,
    /// From 1 to 4.
    pub units: u8,
    /// Some bone's bottom row is not (0, 0, 0, 1).
    pub projective: bool,
    /// Bones are loaded two floats at a time, as 64-bit integers.
    pub paired_loads: bool,
    pub normals: SkinnedNormals,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BoneSource {
    /// ARB_matrix_palette: the vertex's indices choose from the palette.
    Palette,
    /// ARB_vertex_blend: unit i uses `MODELVIEWi`.
    Modelviews,
    /// EXT_vertex_weighting: one weight blends two modelviews, and the first alone gives eye w.
    Weighting,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum SkinnedNormals {
    /// Every bone is its own inverse transpose, or nothing reads the normal.
    #[default]
    Rigid,
    /// The weighted sum of inverse transposes that the front end computed.
    Blended,
    /// The inverse transpose of the blended matrix.
    Exact { rescale: bool },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Lighting {
    pub lights: [Option<Light>; MAX_LIGHTS],
    pub local_viewer: bool,
    /// The material can reflect specular light.
    pub specular: bool,
    pub separate_specular: bool,
    /// What follows the vertex's colour, on the front and on the back.
    pub color_material: [Option<MaterialProperty>; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Light {
    pub positional: bool,
    pub spot: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MaterialProperty {
    Emission,
    Ambient,
    Diffuse,
    Specular,
    AmbientAndDiffuse,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TexCoord {
    /// For s, t, r and q.
    pub generate: [Option<TexGenMode>; 4],
    /// The texture matrix is not the identity.
    pub transform: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TexGenMode {
    ObjectLinear,
    EyeLinear,
    SphereMap,
    NormalMap,
    ReflectionMap,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Points {
    pub attenuated: bool,
    /// The size comes from the vertex, not from `glPointSize`.
    pub size_per_vertex: bool,
    pub shape: PointShape,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum PointShape {
    /// A square of a whole number of pixels.
    #[default]
    Aliased,
    /// A square of any size.
    Sprite,
    /// A disc, whose coverage scales alpha.
    Smooth,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct FragmentKey {
    /// It replaces the units and the colour sum.
    pub user: Option<UserShader>,
    pub pixels: Option<PixelSource>,
    pub units: [Option<TextureUnit>; MAX_TEXTURE_UNITS],
    /// These replace the units' lookups and environments.
    pub vendor: Option<Arc<VendorStages>>,
    pub flat: bool,
    pub two_sided: bool,
    pub color_sum: bool,
    pub fog: Option<FogMode>,
    pub alpha_test: Option<Compare>,
    pub polygon_stipple: bool,
    /// Discard where [`Varying::EDGES`](crate::Varying::EDGES) marks a hidden edge.
    pub hide_edges: bool,
    pub smooth_points: bool,
    /// How many planes are enabled, if the device cannot clip by them. Fragments are then
    /// discarded by [`Varying::CLIP_DISTANCES`](crate::Varying::CLIP_DISTANCES).
    pub clip_distances: u8,
    /// A bit for each unit whose coordinates a point sprite replaces.
    pub sprite_coords: u8,
    /// A bit for each colour target.
    pub targets: u8,
    pub emulated: Option<EmulatedPrimitive>,
    /// The shader does the logic op, against a copy of the first target.
    pub logic_op: bool,
    pub range: FragmentRange,
    /// The environments, the colour sum, fog and the alpha test follow uniforms.
    pub general: bool,
}

/// What the fragment stage does about colours outside [0, 1] (ARB_color_buffer_float).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum FragmentRange {
    /// What fixed function reads is in range, and the targets clamp what they are given.
    #[default]
    Fixed,
    /// Fixed function clamps the primary colour, and each unit's result.
    ClampedToFixed,
    /// A target holds floats, so the results are clamped too.
    Clamped,
    Unclamped,
}

/// A primitive that the device cannot draw, made of ones that it can. The attributes `EDGES` and
/// `PIXEL_COORD` then carry what `shaders/fallbacks.wgsl` needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum EmulatedPrimitive {
    Point,
    Line { stippled: bool, smooth: bool },
}

/// What the image of a pixel rectangle supplies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PixelSource {
    Color,
    /// Red is the depth.
    Depth,
    /// Red is a stencil value. Fragments in which the chosen bit is clear are discarded.
    StencilBit,
    /// For the accumulation buffer: a weighted sum of the image, a second one and a constant.
    WeightedSum,
    /// For gamma: the image's colour to a power.
    Power,
    /// There is no image. `PIXEL_COORD` and `EDGES` hold a tile of a bitmap, and fragments whose
    /// bit is clear are discarded.
    Bitmap,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextureUnit {
    pub sampling: Sampling,
    /// `None` if the unit's texture serves other units but its own stage is disabled.
    pub env: Option<TextureEnv>,
}

/// The key of either stage.
#[derive(Clone, Copy)]
pub enum ShaderKey<'a> {
    Vertex(&'a VertexKey),
    Fragment(&'a FragmentKey),
}
