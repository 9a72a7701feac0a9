//! Derives again the parts of the setup that changed state affects.

use std::time::Instant;

use rigl_hal::{LineShape, PolygonMode, Raster, Topology};
use rigl_shader::{Attribute, Attributes, Stroke};

use super::{Blending, Renderer, changes::Changes, rectangles::RectanglePass, stats::Break};
use crate::{
    Context,
    error::GlResult,
    state::enables::Enables,
    vertex::{
        arrays::Arrays,
        primitive::{Class, Mode},
    },
};

/// What a draw asks for, beside the state.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Request {
    pub class: Class,
    /// Lines stay connected, so that their stipple runs on.
    pub line_strips: bool,
    /// An array gives each point its size.
    pub point_sizes: bool,
    pub blending: Option<Blending>,
    /// Some vertex's material has a specular colour.
    pub specular: bool,
    /// One pass over polygons that are not all filled.
    pub unfilled: Option<UnfilledPass>,
    pub stroke: Option<Stroke>,
    pub rectangles: Option<RectanglePass>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct UnfilledPass {
    pub mode: PolygonMode,
    /// Whether it draws front faces, and back faces.
    pub sides: [bool; 2],
}

impl Request {
    /// What the rasteriser makes of the primitives.
    pub fn rasterized(&self) -> PolygonMode {
        match self.class {
            Class::Points => PolygonMode::Point,
            Class::Lines => PolygonMode::Line,
            Class::Triangles => self.unfilled.map_or(PolygonMode::Fill, |pass| pass.mode),
        }
    }

    fn topology(&self) -> Topology {
        match self.class {
            Class::Points if self.stroke.is_some() => Topology::Triangles,
            Class::Points => Topology::Points,
            Class::Lines if self.line_strips => Topology::LineStrip,
            Class::Lines => Topology::Lines,
            Class::Triangles => Topology::Triangles,
        }
    }
}

/// The shaders of a stroke do what the device cannot.
fn make_thin(raster: &mut Raster) {
    (raster.line_width, raster.line_stipple) = (1.0, None);
    if raster.line_shape == LineShape::Smooth {
        raster.line_shape = LineShape::Aliased;
    }
}

const EVERYTHING: Changes = Changes::ENABLES
    .union(Changes::REQUEST)
    .union(Changes::TARGET)
    .union(Changes::PROGRAMS);

macro_rules! inputs {
    ($($name:ident)|*) => { EVERYTHING$(.union(Changes::$name))* };
}

const FRAGMENT_KEY: Changes =
    inputs!(TEXTURES | TEXTURE_UNITS | LIGHTING | FOG | POINT | COLOR_BUFFER | ALPHA_TEST | REVIEW);
const VERTEX_KEY: Changes = inputs!(
    TEXTURE_MATRIX | TEXTURE_UNITS | LIGHTING | FOG | POINT | BONE_SHAPES | VARYINGS | REVIEW
);
const DRAW_STATE: Changes = inputs!(
    VIEWPORT
        | LINE
        | POLYGON
        | MULTISAMPLE
        | SCISSOR
        | COLOR_BUFFER
        | DEPTH
        | STENCIL
        | QUERY
        | OUTPUT_ENABLES
        | SHADERS
);

impl Context {
    #[inline]
    pub(crate) fn is_unfilled(&self, mode: Mode) -> bool {
        mode.class() == Class::Triangles && self.state.polygon.modes != [PolygonMode::Fill; 2]
    }

    /// Readies a draw from `arrays`, or in immediate mode. Returns the attributes that it needs.
    #[inline(always)]
    pub(crate) fn prepare(&mut self, mode: Mode, arrays: Option<&Arrays>) -> GlResult<Attributes> {
        let changes = self.take_changes();
        let point_sizes = arrays.is_some_and(|it| it.enabled.contains(Attribute::POINT_SIZE));
        if let Some((class, layout)) = self.renderer.plain
            && class == mode.class()
            && Changes::MODELVIEW.contains(changes)
            && !point_sizes
            && !self.feedback.is_active()
        {
            self.renderer.batch.forget_records(changes);
            return Ok(layout);
        }
        self.prepare_anew(mode, arrays, point_sizes, changes)
    }

    #[inline(never)]
    fn prepare_anew(
        &mut self,
        mode: Mode,
        arrays: Option<&Arrays>,
        point_sizes: bool,
        changes: Changes,
    ) -> GlResult<Attributes> {
        let (unfilled, stippled) = (self.is_unfilled(mode), self.enabled(Enables::LINE_STIPPLE));
        let request = Request {
            class: mode.class(),
            line_strips: matches!(mode, Mode::LineStrip | Mode::LineLoop) && stippled,
            point_sizes,
            blending: self.blending(arrays),
            specular: self.is_specular_after(changes),
            unfilled: unfilled.then(|| self.unfilled_passes().next()).flatten(),
            stroke: None,
            rectangles: None,
        };
        self.update_for(request, changes)?;
        if self.feedback.is_active() {
            return Ok(self.prepare_feedback());
        }
        let mut layout = self.batch_layout();
        if unfilled {
            layout.set(Attribute::EDGES, false);
            layout.insert(Attribute::EDGE_FLAG);
        } else if !(point_sizes || stippled && mode.class() == Class::Lines) && self.is_plain(mode)
        {
            self.renderer.plain = Some((mode.class(), layout));
        }
        Ok(layout)
    }

    /// Whether the setup holds for any modelview, and takes vertices as they come.
    fn is_plain(&self, mode: Mode) -> bool {
        let Renderer {
            request,
            user,
            setup,
            ..
        } = &self.renderer;
        request.blending.is_none()
            && !user.reads_state
            && setup.review.is_none()
            && setup.state.is_some()
            && !self.needs_provoking_vertex_first()
            && !self.needs_strokes(mode)
            && self.merges_draws()
    }

    #[inline]
    fn is_specular_after(&self, changes: Changes) -> bool {
        match changes.intersects(Changes::MATERIAL | Changes::ENABLES | Changes::LIGHTING) {
            true => self.is_specular(&self.state.materials),
            false => self.renderer.request.specular,
        }
    }

    #[cold]
    fn prepare_feedback(&mut self) -> Attributes {
        self.feedback.blending = self.renderer.request.blending;
        crate::feedback::layout()
            .iter()
            .chain(self.batch_layout().iter())
            .collect()
    }

    /// The attributes that the vertex shader reads.
    #[inline]
    pub(super) fn batch_layout(&self) -> Attributes {
        self.renderer
            .setup
            .vertex
            .as_ref()
            .map(|(_, shader)| shader.attributes)
            .unwrap_or_default()
    }

    #[inline]
    pub(super) fn update(&mut self, mut request: Request) -> GlResult {
        let changes = self.take_changes();
        request.specular = self.is_specular_after(changes);
        self.update_for(request, changes)
    }

    #[inline]
    pub(super) fn update_for(&mut self, request: Request, changes: Changes) -> GlResult {
        let renderer = &mut self.renderer;
        renderer.plain = None;
        renderer.batch.forget_records(changes);
        renderer.stale |= changes;
        if request != renderer.request {
            renderer.stale |= Changes::REQUEST;
            renderer.request = request;
        }
        if renderer
            .setup
            .review
            .is_some_and(|due| Instant::now() >= due)
        {
            renderer.stale |= Changes::REVIEW;
        }
        // Skinning and users' shaders take matrices and materials as uniforms.
        let uses_records = renderer.request.blending.is_none() && !renderer.user.reads_state;
        if renderer.user.reads_state && self.state.enables.contains(Enables::COLOR_MATERIAL) {
            // The material follows the current colour, whose changes are not tracked.
            renderer.stale |= Changes::MATERIAL;
        }
        if !(renderer.stale - Changes::RECORDS).is_empty()
            || !uses_records && !renderer.stale.is_empty()
        {
            self.derive()?;
        }
        self.renderer.stale = Changes::empty();
        Ok(())
    }

    /// After an error the changes stay marked, so the next draw tries again.
    #[inline(never)]
    fn derive(&mut self) -> GlResult {
        if self.renderer.stale.contains(Changes::TARGET) || self.renderer.setup.target.is_none() {
            self.start_stats();
            let target = self.draw_target()?;
            if self
                .renderer
                .setup
                .target
                .as_ref()
                .is_none_or(|it| it.targets != target.targets)
            {
                self.break_batch(Break::Target)?;
            }
            self.renderer.setup.target = Some(target);
        }
        self.update_bones()?;
        if self.renderer.stale.intersects(EVERYTHING) {
            self.update_user_stages()?;
        }
        if self.renderer.stale.intersects(FRAGMENT_KEY) {
            self.update_fragment_stage(self.renderer.stale & FRAGMENT_KEY)?;
        }
        if self.renderer.stale.intersects(VERTEX_KEY) {
            self.update_vertex_stage()?;
        }
        self.follow_general_shaders();
        self.update_uniforms()?;
        self.update_user_uniforms()?;
        if self.renderer.stale.intersects(DRAW_STATE) {
            let state = self.draw_state().map(|mut state| {
                if self.renderer.request.stroke.is_some() {
                    make_thin(&mut state.raster);
                }
                (state, self.renderer.request.topology())
            });
            if self.renderer.batch.is_empty() || state != self.renderer.setup.state {
                self.break_batch(Break::State)?;
                let setup = &mut self.renderer.setup;
                (setup.state, setup.query) = (state, self.queries.counter());
            }
        }
        Ok(())
    }
}
