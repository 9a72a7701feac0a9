//! The fragment shader's key. State that has no effect stays out of it, so that equal shaders have
//! equal keys.

use rigl_hal::{Compare, PolygonMode};
use rigl_lang::Output;
use rigl_shader::{FragmentKey, PointShape, TextureUnit};
use rigl_state::{
    enables::Enables,
    lighting::{ColorControl, ShadeModel},
    limits::MAX_TEXTURE_UNITS,
    program::ActiveStage,
    vertex::Class,
};

use super::{FRAGMENT, Inputs, RectanglePass, TextureKinds, VERTEX};

impl Inputs<'_> {
    pub(super) fn fragment_key(&self, textures: &TextureKinds) -> FragmentKey {
        let request = self.request;
        // Pixel rectangles are not rasterised as primitives are, and a view replaces the colours.
        let is_primitive = request.rectangles.is_none();
        let has_colors = self.view().is_none();
        let is_polygon = is_primitive && request.class == Class::Triangles;
        let rasterized = request.rasterized();
        let user = self.user_shader(FRAGMENT, textures).filter(|_| has_colors);
        let is_sprite = rasterized == PolygonMode::Point && self.enabled(Enables::POINT_SPRITE);
        let is_flat =
            self.state.lighting.shade_model == ShadeModel::Flat && request.class != Class::Points;
        FragmentKey {
            pixels: request.rectangles.as_ref().and_then(RectanglePass::source),
            units: self.texture_units(textures),
            vendor: textures.vendor.clone(),
            flat: is_primitive && has_colors && is_flat,
            two_sided: is_polygon && has_colors && self.is_two_sided(),
            color_sum: has_colors && user.is_none() && self.sums_colors(),
            fog: match &user {
                Some(user) => user.stage.interface.fog,
                None => (has_colors && self.has_fog()).then_some(self.state.fog.mode),
            },
            alpha_test: self.alpha_test(),
            polygon_stipple: is_primitive
                && rasterized == PolygonMode::Fill
                && self.enabled(Enables::POLYGON_STIPPLE),
            hide_edges: is_polygon && rasterized != PolygonMode::Fill,
            smooth_points: self.point_shape() == Some(PointShape::Smooth),
            clip_distances: match is_primitive && !self.state.limits().clip_distances {
                true => self.state.enables.clip_planes().count_ones() as u8,
                false => 0,
            },
            sprite_coords: if is_sprite {
                self.state.point.coord_replace
            } else {
                0
            },
            // Coverage comes from the first colour's alpha, even if that has no target.
            targets: self.target.shader_outputs(self.state.limits())
                | u8::from(
                    self.is_multisampled() && self.enabled(Enables::SAMPLE_ALPHA_TO_COVERAGE),
                ),
            emulated: request.emulated,
            logic_op: self.reads_destination(),
            range: self.fragment_range(textures),
            general: false,
            user,
        }
    }

    fn texture_units(&self, textures: &TextureKinds) -> [Option<TextureUnit>; MAX_TEXTURE_UNITS] {
        let mut units = [None; MAX_TEXTURE_UNITS];
        let is_enabled = |unit| textures.units.iter().any(|it| it.0 == unit);
        for &(index, kind) in &textures.units {
            let env = match textures.vendor {
                None => self.state.texture_units[index].environment(kind.format, is_enabled),
                Some(_) => None,
            };
            units[index] = Some(TextureUnit {
                sampling: kind.sampling,
                env,
            });
        }
        units
    }

    /// An NV program turns fog off by writing no coordinate for it (its section 2.14.1.5).
    fn has_fog(&self) -> bool {
        let turns_it_off = |it: &ActiveStage| {
            it.stage.is_nv_program() && !it.stage.interface.outputs.contains(&Output::FogCoord)
        };
        self.enabled(Enables::FOG)
            && !self.programs.active[VERTEX]
                .as_ref()
                .is_some_and(turns_it_off)
    }

    fn sums_colors(&self) -> bool {
        if let Some(vertex) = self.programs.vertex_interface() {
            // The colour sum is always on after a vertex shader (3.9).
            let secondary = [Output::FrontSecondaryColor, Output::BackSecondaryColor];
            secondary.iter().any(|color| vertex.outputs.contains(color))
        } else if self.enabled(Enables::LIGHTING) {
            // Lighting replaces the secondary colour, with zero unless it is separate (2.14.1).
            self.state.lighting.color_control == ColorControl::SeparateSpecular
        } else {
            self.enabled(Enables::COLOR_SUM)
        }
    }

    fn is_two_sided(&self) -> bool {
        match self.programs.vertex_interface() {
            Some(_) => self.enabled(Enables::VERTEX_PROGRAM_TWO_SIDE),
            None => self.state.lighting.two_sided && self.enabled(Enables::LIGHTING),
        }
    }

    pub(super) fn alpha_test(&self) -> Option<Compare> {
        let compare = self.state.color_buffer.alpha_compare;
        let is_tested = self.enabled(Enables::ALPHA_TEST) && compare != Compare::Always;
        (is_tested && self.view().is_none()).then_some(compare)
    }

    /// Whether the shader has to do the logic op, because the device cannot.
    pub(super) fn reads_destination(&self) -> bool {
        let writes_first_color = || self.target.shader_outputs(self.state.limits()) & 1 != 0;
        self.enabled(Enables::COLOR_LOGIC_OP)
            && !self.state.limits().logic_op
            && writes_first_color()
            && !self.target.is_float(0)
            && self.view().is_none()
    }
}
