//! Draws whose shader reads the colours that it replaces (EXT_shader_framebuffer_fetch).
//!
//! The shader gets a copy of the target, which a primitive makes stale for any later one that it
//! overlaps. So a draw is cut into *layers* of consecutive primitives that lie apart, and only the
//! pixels around each layer are copied for it.

use glam::{DVec2, Vec4, Vec4Swizzles};
use rigl_hal::{DrawState, Rect};
use rigl_state::{
    error::GlResult,
    vertex::{Class, Mode, Order, VertexList},
};

use super::{CpuShaders, Drawing, Wanted};
use crate::tools::BatchEnd;

/// Each primitive is compared with all others of its layer.
const MAX_LAYER_PRIMITIVES: usize = 256;

/// Where a primitive can make fragments, in texels.
struct Footprint {
    least: DVec2,
    most: DVec2,
    /// If it is no more than this triangle.
    corners: Option<[DVec2; 3]>,
}

impl Footprint {
    /// `reach` is how far a point or a line extends beyond its vertices.
    fn new(clip: &[Vec4], reach: f64, state: &DrawState) -> Self {
        let [offset, size] =
            [state.viewport.offset, state.viewport.size].map(|it| DVec2::from(it.map(f64::from)));
        let project =
            |it: &Vec4| offset + size * (it.xy().as_dvec2() / f64::from(it.w) + 1.0) / 2.0;
        if !clip.iter().all(|it| it.w > 0.0 && it.is_finite()) {
            return Self {
                least: DVec2::NEG_INFINITY,
                most: DVec2::INFINITY,
                corners: None,
            };
        }
        let points = clip.iter().map(project);
        Self {
            least: points.clone().fold(DVec2::INFINITY, DVec2::min) - reach,
            most: points.fold(DVec2::NEG_INFINITY, DVec2::max) + reach,
            corners: clip.as_array().map(|it| it.each_ref().map(project)),
        }
    }

    fn overlaps(&self, other: &Self) -> bool {
        let boxes_meet = self.least.cmplt(other.most).all() && other.least.cmplt(self.most).all();
        boxes_meet
            && (self.corners.zip(other.corners)).is_none_or(|(own, others)| {
                !has_dividing_edge(own, others) && !has_dividing_edge(others, own)
            })
    }
}

/// Whether all of `other` lies on or beyond an edge of `triangle`. Triangles that share an edge
/// share no fragment.
fn has_dividing_edge(triangle: [DVec2; 3], other: [DVec2; 3]) -> bool {
    (0..3).any(|first| {
        let [start, end, third] = [0, 1, 2].map(|i| triangle[(first + i) % 3]);
        let side = |point: DVec2| (end - start).perp_dot(point - start);
        other
            .into_iter()
            .all(|point| side(point) * side(third) <= 0.0)
    })
}

/// The part of the scissor rectangle around some footprints. The device rounds in its own way, so
/// there is a texel to spare.
fn area_around(footprints: &[Footprint], scissor: Rect) -> Option<Rect> {
    let start = DVec2::from(scissor.offset.map(f64::from));
    let end = start + DVec2::from(scissor.size.map(f64::from));
    let least = footprints.iter().map(|it| it.least).reduce(DVec2::min)?;
    let most = footprints.iter().map(|it| it.most).reduce(DVec2::max)?;
    let (start, end) = (start.max(least.floor() - 1.0), end.min(most.ceil() + 1.0));
    start.cmplt(end).all().then(|| Rect {
        offset: start.as_uvec2().into(),
        size: (end - start).as_uvec2().into(),
    })
}

impl Drawing<'_> {
    #[inline]
    pub fn fetches_colors(&self) -> bool {
        self.setup.programs.fetched_targets != 0
    }

    #[inline(never)]
    pub fn draw_in_layers(
        &mut self,
        mode: Mode,
        list: &VertexList,
        order: Order<'_>,
        shaders: &mut CpuShaders,
    ) -> GlResult {
        let Some((state, _)) = self.stream.bound().state else {
            return Ok(());
        };
        let (mut transformed, mut indices) = (Vec::new(), Vec::new());
        self.transform_on_cpu(list, Wanted::default(), shaders, &mut transformed)?;
        mode.append_as_list(order.len(list), |i| order.vertex(i) as u32, &mut indices);

        let class = mode.class();
        let reach = match class {
            // The shader chooses a point's size.
            Class::Points => self.stream.device().capabilities().max_point_size.into(),
            Class::Lines => state.raster.line_width.into(),
            Class::Triangles => 0.0,
        };
        let (mut layer, mut footprints) = (VertexList::default(), Vec::<Footprint>::new());
        layer.reset(list.layout);
        for corners in indices.chunks_exact(class.corners()) {
            let clip = [0, 1, 2].map(|i| transformed[corners[i % corners.len()] as usize].clip);
            let footprint = Footprint::new(&clip[..corners.len()], reach, &state);
            if footprints.len() == MAX_LAYER_PRIMITIVES
                || footprints.iter().any(|it| it.overlaps(&footprint))
            {
                self.draw_layer(class, &layer, area_around(&footprints, state.scissor))?;
                layer.reset(list.layout);
                footprints.clear();
            }
            footprints.push(footprint);
            for &vertex in corners {
                let width = list.layout.len();
                layer
                    .vectors
                    .extend(&list.vectors[vertex as usize * width..][..width]);
                layer.count += 1;
            }
        }
        self.draw_layer(class, &layer, area_around(&footprints, state.scissor))
    }

    fn draw_layer(&mut self, class: Class, layer: &VertexList, area: Option<Rect>) -> GlResult {
        if area.is_none() {
            return Ok(());
        }
        self.stream.rebind(BatchEnd::Command)?.copied_area = area;
        let result =
            (self.stream).add_vertices(self.state, class.list_mode(), layer, Order::Sequential);
        self.stream.rebind(BatchEnd::Command)?.copied_area = None;
        result
    }
}
