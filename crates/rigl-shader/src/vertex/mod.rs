//! The vertex stage's entry point. Each value is computed when something first needs it.

mod fog;
mod lighting;
mod tex_coords;
mod transform;
mod user;
mod view;

use std::num::NonZeroU32;

use naga::{Binding, BuiltIn, Interpolation, Module, ShaderStage};
use rigl_lang::Output;

pub use self::fog::FogCoordinate;
use crate::{
    Attribute, Attributes, BuildOptions, EmulatedPrimitive, MAX_CLIP_PLANES, MAX_TEXTURE_UNITS,
    PointShape, Points, Resources, Slot, Transform, Varying, VertexKey,
    builder::{Builder, FLOAT, UVEC4, VEC4, Value, location},
};

struct VertexStage<'a> {
    key: &'a VertexKey,
    code: Builder,
    attributes: Attributes,
    transformed: transform::Transformed,
    lit: lighting::Lit,
    point_size: Option<Value>,
    user: Option<crate::user::Results>,
}

pub(crate) fn build(key: &VertexKey, options: BuildOptions) -> (Module, Attributes) {
    let mut stage = VertexStage {
        key,
        code: Builder::new(options),
        attributes: Attributes::default(),
        transformed: Default::default(),
        lit: Default::default(),
        point_size: None,
        user: None,
    };
    if key.unclamped_colors {
        stage.code.substitute("clamp_color", "keep_color");
    }
    if options.resources == Resources::OfPart {
        stage.code.take_part_from_instance(key.outputs.len());
    }
    if let Some(shader) = &key.user {
        stage.run_user_shader(shader);
    }
    if key.probe {
        stage.write_probe()
    } else {
        stage.write_outputs()
    }
    let VertexStage {
        mut code,
        attributes,
        ..
    } = stage;
    code.renumber_inputs(|index| attributes.rank(Attribute::from_index(index)));
    (code.finish(ShaderStage::Vertex), attributes)
}

impl VertexStage<'_> {
    fn attribute(&mut self, attribute: Attribute) -> Value {
        self.attributes.insert(attribute);
        let (inner, interpolation) = match attribute {
            Attribute::MATRIX_INDICES | Attribute::RECORDS => (UVEC4, Interpolation::Flat),
            _ => (VEC4, Interpolation::Perspective),
        };
        let name = format!("in_{}", attribute.name());
        self.code.input(
            &name,
            inner,
            location(attribute.index(), Some(interpolation)),
        )
    }

    fn write_outputs(&mut self) {
        let clip = self
            .user_output(Output::Position)
            .unwrap_or_else(|| self.clip_position());
        self.point_size = self.key.points.map(|points| self.rasterized_size(points));
        let clip = match (self.key.emulated, self.point_size) {
            (Some(EmulatedPrimitive::Point), Some(size)) => {
                let corner = self.attribute(Attribute::EDGES);
                self.code.call("spread_point", &[clip, size, corner])
            }
            (Some(_), _) => {
                let [x, y] =
                    [Attribute::EDGES, Attribute::PIXEL_COORD].map(|it| self.attribute(it));
                self.code.call("shift_line", &[clip, x, y])
            }
            (None, _) => clip,
        };
        self.write_position(clip);
        let distances = self.clip_distances();
        if !self.key.clips_fragments() {
            self.write_clip_distances(distances.clone());
        }
        if let Some(size) = self.point_size.filter(|_| self.key.emulated.is_none()) {
            self.code.output(
                "point_size",
                FLOAT,
                Binding::BuiltIn(BuiltIn::PointSize),
                size,
            );
        }
        for varying in self.key.outputs.iter() {
            let value = match Varying::CLIP_DISTANCES.iter().position(|&it| it == varying) {
                Some(vector) => self.four_distances(&distances, 4 * vector),
                None => (self.user_varying(varying)).unwrap_or_else(|| self.varying(varying)),
            };
            self.write_varying(varying, value);
        }
    }

    fn write_varying(&mut self, varying: Varying, value: Value) {
        let binding = location(
            self.key.outputs.rank(varying),
            Some(Interpolation::Perspective),
        );
        self.code.output(&varying.name(), VEC4, binding, value);
    }

    fn write_position(&mut self, clip: Value) {
        let mut position = self.code.call("to_vulkan_clip_space", &[clip]);
        if self.code.options.offsets_depth
            && self.key.transform != Transform::None
            && !self.key.probe
        {
            position = self.code.call("offset_depth", &[position]);
        }
        // Invariant, so that passes with different shaders can be matched with GL_EQUAL.
        let binding = Binding::BuiltIn(BuiltIn::Position { invariant: true });
        self.code.output("position", VEC4, binding, position);
    }

    /// From each enabled plane.
    fn clip_distances(&mut self) -> Vec<Value> {
        let enabled = self.key.clip_planes;
        if enabled == 0 {
            return Vec::new();
        }
        let eye = self
            .user_clip_vertex()
            .unwrap_or_else(|| self.eye_position());
        (0..MAX_CLIP_PLANES)
            .filter(|plane| enabled >> plane & 1 != 0)
            .map(|plane| {
                let plane = self.code.index(plane);
                self.code.call("clip_distance", &[eye, plane])
            })
            .collect()
    }

    /// Those that there is no plane for keep every fragment.
    fn four_distances(&mut self, distances: &[Value], first: usize) -> Value {
        let inside = self.code.float(1.0);
        let components = (first..first + 4).map(|at| *distances.get(at).unwrap_or(&inside));
        self.code.compose(VEC4, components.collect())
    }

    fn write_clip_distances(&mut self, distances: Vec<Value>) {
        let Some(count) = NonZeroU32::new(distances.len() as u32) else {
            return;
        };
        let inner = self.code.float_array_type(count);
        let array = self.code.compose(inner.clone(), distances);
        self.code.output(
            "clip_distances",
            inner,
            Binding::BuiltIn(BuiltIn::ClipDistances),
            array,
        );
    }

    fn rasterized_size(&mut self, points: Points) -> Value {
        let mut size = if points.size_per_vertex {
            let given = self
                .user_output(Output::PointSize)
                .unwrap_or_else(|| self.attribute(Attribute::POINT_SIZE));
            self.code.component(given, 0)
        } else {
            self.code.call("fixed_point_size", &[])
        };
        if points.attenuated {
            let point = self.eye_point();
            size = self.code.call("attenuate_point", &[size, point]);
        }
        let rasterized = match points.shape {
            PointShape::Aliased => "aliased_point_size",
            PointShape::Sprite => "sprite_point_size",
            PointShape::Smooth => "smooth_point_size",
        };
        self.code.call(rasterized, &[size])
    }

    fn varying(&mut self, varying: Varying) -> Value {
        let unit = (0..MAX_TEXTURE_UNITS).find(|&unit| varying == Varying::tex_coord(unit));
        if let Some(view) = self.key.view.filter(|_| varying == Varying::COLOR) {
            return self.view_color(view);
        }
        match (varying, unit, self.point_size) {
            (_, Some(unit), _) => self.tex_coord(unit),
            (Varying::COLOR, ..) => self.colors(0)[0],
            (Varying::SECONDARY_COLOR, ..) => self.colors(0)[1],
            (Varying::BACK_COLOR, ..) => self.colors(1)[0],
            (Varying::BACK_SECONDARY_COLOR, ..) => self.colors(1)[1],
            (Varying::FOG_COORD, ..) => self.fog_coordinate(),
            (Varying::POINT_SIZE, _, Some(size)) => self.code.compose(VEC4, vec![size; 4]),
            (Varying::EDGES, ..) => self.attribute(Attribute::EDGES),
            (Varying::PIXEL_COORD, ..) => self.attribute(Attribute::PIXEL_COORD),
            // A user's fragment shader may read what fixed function does not write.
            _ => self.code.constant([0.0, 0.0, 0.0, 1.0]),
        }
    }
}
