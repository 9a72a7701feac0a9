//! The coordinate that fog depends on.

use super::VertexStage;
use crate::{Attribute, builder::Value};

/// Where the coordinate comes from. A general shader gets the discriminant in a uniform, and
/// `general_fog_coord` in `shaders/fog.wgsl` decodes it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum FogCoordinate {
    /// |z| in eye space.
    #[default]
    AbsoluteDepth = 0,
    /// The vertex's own fog coordinate.
    Attribute = 1,
    /// z in eye space, which is negative in front of the eye.
    SignedDepth = 2,
    /// The distance from the eye.
    Radial = 3,
}

impl FogCoordinate {
    /// The GL state that selects it, and a few words for a list of shaders. The default has none.
    pub fn description(self) -> Option<[&'static str; 3]> {
        match self {
            Self::AbsoluteDepth => None,
            Self::Attribute => Some(["GL_FOG_COORD_SRC", "GL_FOG_COORD", "fog coordinate"]),
            Self::SignedDepth => Some(["GL_FOG_DISTANCE_MODE_NV", "GL_EYE_PLANE", "signed fog"]),
            Self::Radial => Some(["GL_FOG_DISTANCE_MODE_NV", "GL_EYE_RADIAL_NV", "radial fog"]),
        }
    }
}

impl VertexStage<'_> {
    pub(super) fn fog_coordinate(&mut self) -> Value {
        if self.key.general {
            let arguments = [self.attribute(Attribute::FOG_COORD), self.eye_point()];
            return self.code.call("general_fog_coord", &arguments);
        }
        let distance = match self.key.fog_coordinate {
            FogCoordinate::Attribute => return self.attribute(Attribute::FOG_COORD),
            FogCoordinate::AbsoluteDepth => "fog_distance",
            FogCoordinate::SignedDepth => "signed_fog_distance",
            FogCoordinate::Radial => "radial_fog_distance",
        };
        let point = self.eye_point();
        self.code.call(distance, &[point])
    }
}
