//! The commands that make vertices from evaluators (5.1).

use glam::Vec2;
use rigl_hal::PolygonMode;
use rigl_state::{
    decode::GlEnum,
    error::{GlError, GlResult, require},
    evaluators::Evaluated,
    limits::MAX_MESH_POINTS,
    vertex::Mode,
};

use super::Context;

impl Context {
    /// Makes a vertex from the enabled maps. The current values stay as they were.
    pub(crate) fn eval_coord(&mut self, dimension: usize, at: Vec2) -> GlResult {
        let Evaluated {
            position,
            mut attributes,
        } = self.state.evaluators.evaluate(
            *self.state.enables,
            self.state.runs_vertex_program(),
            dimension,
            at,
        );
        let Some(position) = position else {
            return Ok(());
        };
        for (attribute, value) in &mut attributes {
            std::mem::swap(&mut self.state.current[*attribute], value);
        }
        let result = self.vertex(position);
        for &(attribute, earlier) in attributes.iter().rev() {
            self.state.current[attribute] = earlier;
        }
        result
    }

    pub(crate) fn eval_point(&mut self, dimension: usize, point: [i32; 2]) -> GlResult {
        self.eval_coord(
            dimension,
            self.state.evaluators.grids.point(dimension, point),
        )
    }

    fn eval_primitive(
        &mut self,
        mode: Mode,
        dimension: usize,
        mut points: impl Iterator<Item = [i32; 2]>,
    ) -> GlResult {
        self.begin(mode)?;
        let result = points.try_for_each(|point| self.eval_point(dimension, point));
        self.end().and(result)
    }

    /// The bounds are the first and last grid point in u, then in v.
    pub fn eval_mesh(&mut self, dimension: usize, mode: PolygonMode, bounds: [i32; 4]) -> GlResult {
        require(
            dimension == 1 || mode != PolygonMode::Fill,
            PolygonMode::UNKNOWN,
        )?;
        let [i1, i2, j1, j2] = bounds;
        let extent = |first: i32, last: i32| (f64::from(last) - f64::from(first) + 1.0).max(1.0);
        let fits = extent(i1, i2) * extent(j1, j2) <= MAX_MESH_POINTS as f64;
        require(fits, GlError::out_of_memory("the mesh has too many points"))?;
        let row = |j| (i1..=i2).map(move |i| [i, j]);
        match mode {
            PolygonMode::Point => {
                self.eval_primitive(Mode::Points, dimension, (j1..=j2).flat_map(row))
            }
            PolygonMode::Fill => (j1..j2).try_for_each(|j| {
                self.eval_primitive(
                    Mode::QuadStrip,
                    1,
                    row(j).flat_map(|[i, j]| [[i, j], [i, j + 1]]),
                )
            }),
            PolygonMode::Line => {
                (j1..=j2)
                    .try_for_each(|j| self.eval_primitive(Mode::LineStrip, dimension, row(j)))?;
                let mut columns = (i1..=i2).filter(|_| dimension == 1);
                columns.try_for_each(|i| {
                    self.eval_primitive(Mode::LineStrip, 1, (j1..=j2).map(|j| [i, j]))
                })
            }
        }
    }
}
