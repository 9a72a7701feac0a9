//! What a draw asks for, beside the state.

use glam::Vec3;
use rigl_hal::{PolygonMode, Topology};
use rigl_shader::{EmulatedPrimitive, MaterialProperty, PixelSource};
use rigl_state::{
    enables::Enables,
    lighting::Material,
    limits::MAX_TEXTURE_UNITS,
    state::{SkinningMode, State},
    vertex::Class,
};

use crate::image::Image;

/// What a draw asks for, beside the state.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Request {
    pub class: Class,
    /// Lines stay connected, so that their stipple runs on.
    pub line_strips: bool,
    /// An array gives each point its size.
    pub point_sizes: bool,
    pub skinning: Option<SkinningMode>,
    /// Some vertex's material has a specular colour.
    pub specular: bool,
    /// One pass over polygons that are not all filled.
    pub unfilled: Option<UnfilledPass>,
    pub emulated: Option<EmulatedPrimitive>,
    pub rectangles: Option<RectanglePass>,
}

impl Request {
    #[inline]
    pub fn is_polygon(&self) -> bool {
        self.class == Class::Triangles && self.rectangles.is_none()
    }

    /// What the rasteriser makes of the primitives.
    pub fn rasterized(&self) -> PolygonMode {
        match self.class {
            Class::Points => PolygonMode::Point,
            Class::Lines => PolygonMode::Line,
            Class::Triangles => self.unfilled.map_or(PolygonMode::Fill, |pass| pass.mode),
        }
    }

    pub fn topology(&self) -> Topology {
        match self.class {
            Class::Points if self.emulated.is_some() => Topology::Triangles,
            Class::Points => Topology::Points,
            Class::Lines if self.line_strips => Topology::LineStrip,
            Class::Lines => Topology::Lines,
            Class::Triangles => Topology::Triangles,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct UnfilledPass {
    pub mode: PolygonMode,
    /// Whether it draws front faces, and back faces.
    pub sides: [bool; 2],
}

/// The device has one mode for both sides, so each mode in use is a pass that culls the rest.
pub fn unfilled_passes(state: &State) -> impl Iterator<Item = UnfilledPass> + use<> {
    let modes = state.polygon.modes;
    let culled = state.polygon.culled_sides(*state.enables);
    [PolygonMode::Point, PolygonMode::Line, PolygonMode::Fill]
        .map(|mode| UnfilledPass {
            mode,
            sides: [0, 1].map(|i| modes[i] == mode && !culled[i]),
        })
        .into_iter()
        .filter(|pass| pass.sides.contains(&true))
}

/// Whether these materials can reflect specular light.
pub fn is_specular(state: &State, materials: &[Material; 2]) -> bool {
    let lighting = &state.lighting;
    let follows_color = state.enabled(Enables::COLOR_MATERIAL)
        && lighting.color_material.1 == MaterialProperty::Specular;
    let sides = &materials[..=usize::from(lighting.two_sided)];
    state.enabled(Enables::LIGHTING)
        && (follows_color
            || sides
                .iter()
                .any(|side| side.specular.truncate() != Vec3::ZERO))
}

/// Rectangles in window space whose pixels become fragments, which are textured, fogged, tested and
/// blended as any others.
#[derive(Clone, Debug)]
pub struct RectanglePass {
    pub kind: RectangleKind,
    pub depth_range: [f32; 2],
}

/// Images are flat.
#[derive(Clone, Debug)]
pub enum RectangleKind {
    /// Fragments with the raster position's colour.
    Bitmap,
    /// Fragments with the current colour. Each unit's coordinates run over its s0, t0, s1, t1.
    Textured {
        depth: f32,
        crops: [[f32; 4]; MAX_TEXTURE_UNITS],
    },
    /// Fragments with the image's colour.
    Color(Image),
    /// Fragments with the image's red as their depth.
    Depth(Image),
}

/// Whether two passes can share a setup. Only those with no image come often enough to matter.
impl PartialEq for RectanglePass {
    fn eq(&self, other: &Self) -> bool {
        use RectangleKind::{Bitmap, Textured};
        matches!(
            (&self.kind, &other.kind),
            (Bitmap, Bitmap) | (Textured { .. }, Textured { .. })
        ) && self.depth_range == other.depth_range
    }
}

impl RectanglePass {
    pub fn source(&self) -> Option<PixelSource> {
        match self.kind {
            RectangleKind::Bitmap => Some(PixelSource::Bitmap),
            _ => self.image().map(|(source, _)| source),
        }
    }

    pub fn image(&self) -> Option<(PixelSource, &Image)> {
        match &self.kind {
            RectangleKind::Color(image) => Some((PixelSource::Color, image)),
            RectangleKind::Depth(image) => Some((PixelSource::Depth, image)),
            RectangleKind::Bitmap | RectangleKind::Textured { .. } => None,
        }
    }
}
