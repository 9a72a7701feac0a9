//! From state and vertices to the back end's draws.
//!
//! [`Context::prepare`] brings the [`Setup`] and the uniforms up to date with the state. They
//! describe the open [`Batch`], so that is flushed before any of them really changes. Vertices
//! then join the batch, or go to the device directly from their buffers.

mod backdrop;
mod batch;
mod bones;
pub(crate) mod changes;
mod direct;
mod general;
mod keys;
mod loans;
mod pipeline_state;
mod prepare;
mod probe;
pub(crate) mod rectangles;
pub(crate) mod shaders;
mod split;
mod stages;
mod stats;
pub(crate) mod strokes;
mod uniforms;
mod user;
pub(crate) mod watch;

use std::{sync::Arc, time::Instant};

use rigl_hal::{DrawState, ImageId, Owned, QueryId, TextureBinding, Topology};
use rigl_shader::{
    Attribute, Attributes, BaseFormat, FragmentKey, Sampling, TextureTarget, VertexKey,
};

use self::{
    batch::Batch, changes::Changes, prepare::Request, shaders::CompiledShader, stats::Break,
};
pub(crate) use self::{bones::normal_matrix, keys::Blending};
use crate::{
    Api, Context,
    error::{GlError, GlResult, require},
    framebuffer::DrawTarget,
    limits::MAX_DRAW_ELEMENTS,
    state::enables::Enables,
    vertex::{
        VertexList,
        arrays::Arrays,
        elements::{Elements, span_of},
        fetch::Selection,
        primitive::{Class, Mode},
    },
};

type TextureKind = (Sampling, BaseFormat);

/// The textures of a draw, in the order of their slots.
#[derive(Debug, Default)]
struct Textures {
    bindings: Vec<TextureBinding>,
    images: Vec<Arc<Owned<ImageId>>>,
    /// What the key has of each fixed-function unit that is enabled, if its texture is complete.
    kinds: Vec<(usize, TextureTarget, Option<TextureKind>)>,
}

/// What the state amounts to for the back end. It keeps alive what it names.
#[derive(Default)]
struct Setup {
    target: Option<DrawTarget>,
    query: Option<Arc<Owned<QueryId>>>,
    textures: Textures,
    fragment: Option<(FragmentKey, Arc<CompiledShader>)>,
    /// The shader is the one for a block that holds one record of each kind.
    vertex: Option<(VertexKey, Arc<CompiledShader>)>,
    /// The vertex shader's variant for vertices that name their records, once a batch needed it.
    merging_shader: Option<Arc<CompiledShader>>,
    /// What a general vertex shader reads to no effect. Such an array may point anywhere.
    idle_attributes: Attributes,
    /// When to ask again whether a general shader has served long enough.
    review: Option<Instant>,
    /// `None` if no fragment can result.
    state: Option<(DrawState, Topology)>,
}

#[derive(Default)]
pub(crate) struct Renderer {
    /// What has changed since the setup was last complete.
    stale: Changes,
    seen_enables: Option<Enables>,
    request: Request,
    /// The class of primitives, and the layout, while such draws need only join the batch.
    plain: Option<(Class, Attributes)>,
    setup: Setup,
    uniforms: uniforms::Uniforms,
    user: user::UserStages,
    batch: Batch,
    backdrop: Option<backdrop::Backdrop>,
    watch: watch::Watch,
    stats: stats::Stats,
    /// The stage before the setup's, since programs go back and forth between two.
    former_fragment: Option<(FragmentKey, Arc<CompiledShader>)>,
    /// Kept for their capacity, so that a steady frame allocates nothing.
    gathered: VertexList,
    spare_textures: Textures,
    stored_indices: Vec<u32>,
    pub client_indices: Vec<u32>,
}

/// The order in which a draw uses the vertices of a list.
#[derive(Clone, Copy)]
pub(crate) enum Order<'a> {
    Sequential,
    /// The list starts at element `first`.
    Indexed {
        indices: &'a [u32],
        first: u32,
    },
}

impl Order<'_> {
    #[inline]
    pub fn len(self, list: &VertexList) -> usize {
        match self {
            Self::Sequential => list.count,
            Self::Indexed { indices, .. } => indices.len(),
        }
    }

    #[inline]
    pub fn vertex(self, position: usize) -> usize {
        match self {
            Self::Sequential => position,
            Self::Indexed { indices, first } => (indices[position] - first) as usize,
        }
    }
}

impl Context {
    /// A swap ends a frame. A host that takes its frames in another way says so with this.
    pub fn end_frame(&mut self) {
        self.note_frame();
        self.renderer.stats.count_frame();
    }

    /// Comes once for each GL draw, when the setup is ready for it.
    #[inline(always)]
    pub(crate) fn count_draw(&mut self) {
        self.renderer.stats.gl_draws += 1;
        if self.device.dump.is_some() {
            self.note_draw();
        }
    }

    /// Draws vertices that were made for the layout that [`Self::prepare`] returned.
    #[inline(always)]
    pub(crate) fn draw_vertices(
        &mut self,
        mode: Mode,
        list: &VertexList,
        order: Order<'_>,
    ) -> GlResult {
        if self.joins_plainly(list) {
            let rows = self.current_records()?;
            let is_full = self.renderer.batch.add(mode, list, order, rows)?;
            return if is_full {
                self.break_batch(Break::Full)
            } else {
                Ok(())
            };
        }
        self.assemble(mode, list, order)?;
        if self.is_capturing() {
            self.capture_draw(mode, list, order)
        } else {
            Ok(())
        }
    }

    /// [`Self::draw_vertices`] for those since Begin, which mostly can stay where they are.
    #[inline(always)]
    pub(crate) fn draw_immediate(&mut self, mode: Mode) -> GlResult {
        if !self.joins_plainly(&self.immediate.vertices) {
            return self.draw_taken_immediate(mode);
        }
        let rows = self.current_records()?;
        let is_full =
            self.renderer
                .batch
                .add(mode, &self.immediate.vertices, Order::Sequential, rows)?;
        if is_full {
            self.break_batch(Break::Full)
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    fn draw_taken_immediate(&mut self, mode: Mode) -> GlResult {
        let vertices = std::mem::take(&mut self.immediate.vertices);
        let result = self.draw_vertices(mode, &vertices, Order::Sequential);
        self.immediate.vertices = vertices;
        result
    }

    #[inline(always)]
    fn joins_plainly(&self, list: &VertexList) -> bool {
        self.renderer
            .plain
            .is_some_and(|(_, layout)| layout == list.layout)
            && list.earlier_materials.is_empty()
            && !self.state.materials.has_changed()
            && !self.is_capturing()
    }

    #[inline(never)]
    fn assemble(&mut self, mode: Mode, list: &VertexList, order: Order<'_>) -> GlResult {
        // A shader's uniforms keep the materials of Begin (2.14.3).
        let has_materials = self.renderer.user.vertex_interface().is_none();
        if self.feedback.is_active() {
            self.feed_back(mode, list, order)
        } else if self.needs_strokes(mode) {
            self.draw_strokes(mode, list, order)
        } else if self.is_unfilled(mode) || has_materials && !list.earlier_materials.is_empty() {
            self.draw_split(mode, list, order)
        } else {
            // `glMaterial` may have come between Begin and the first vertex.
            if has_materials && self.state.materials.has_changed() {
                self.update(self.renderer.request.clone())?;
            }
            self.add_to_batch(mode, list, order)
        }
    }

    pub(crate) fn draw_from_arrays(
        &mut self,
        arrays: &Arrays,
        mode: Mode,
        elements: Elements<'_>,
    ) -> GlResult {
        let layout = self.prepare(mode, Some(arrays))?;
        let has_vertices = match self.api {
            Api::Gles2 => self.has_program(),
            // The linker may have chosen which attribute is number 0, and a shader may need none.
            _ if self.renderer.user.vertex_interface().is_some() => true,
            Api::Gles1 if self.renderer.request.blending.is_some() && !arrays.has_influences() => {
                self.warn("the palette is on without weight and index arrays, so nothing is drawn");
                false
            }
            _ => arrays.source(Attribute::POSITION).is_some(),
        };
        if !has_vertices || layout.is_empty() && self.renderer.setup.state.is_none() {
            return Ok(());
        }
        self.count_draw();
        let in_effect;
        let has_idle = self
            .renderer
            .setup
            .idle_attributes
            .intersects(arrays.enabled);
        let arrays = if has_idle && !self.feedback.is_active() {
            in_effect = self.without_idle(arrays);
            &*in_effect
        } else {
            arrays
        };
        let is_plain = !self.feedback.is_active()
            && !self.is_unfilled(mode)
            && !self.is_capturing()
            && !self.needs_strokes(mode);
        if is_plain && self.draw_direct(arrays, mode, &elements)? {
            return Ok(());
        }
        let mut list = std::mem::take(&mut self.renderer.gathered);
        let mut stored = std::mem::take(&mut self.renderer.stored_indices);
        let result = select(elements, &mut stored).and_then(|(selection, order)| {
            if selection.len() == 0 {
                return Ok(());
            }
            if self.is_capturing() {
                self.note_selection(&selection);
            }
            self.gather(arrays, layout, &selection, &mut list)?;
            if is_plain && list.count >= direct::FEWEST_ELEMENTS {
                self.seal_records()?;
            }
            self.draw_vertices(mode, &list, order)
        });
        (self.renderer.gathered, self.renderer.stored_indices) = (list, stored);
        result
    }
}

/// Which vertices to copy for a draw, and the order in which it then uses them.
#[inline]
fn select<'a>(
    elements: Elements<'a>,
    stored: &'a mut Vec<u32>,
) -> GlResult<(Selection<'a>, Order<'a>)> {
    let indices = match elements {
        Elements::Sequence(span) => return Ok((Selection::all(span), Order::Sequential)),
        Elements::Listed(indices) => indices,
        Elements::Stored {
            buffer,
            bytes,
            kind,
        } => {
            kind.widen(buffer.read()?.get(bytes).unwrap_or_default(), stored);
            stored
        }
    };
    let span = span_of(indices);
    if span.len() > indices.len() {
        // A wild index must not make a copy of everything on the way to it.
        let is_sane = span.len() <= MAX_DRAW_ELEMENTS;
        require(
            is_sane,
            GlError::out_of_memory("a draw's indices span more than 2^24 vertices"),
        )?;
        return Ok((Selection::picked(span, indices), Order::Sequential));
    }
    let first = span.start as u32;
    Ok((
        Selection::covering(span, indices),
        Order::Indexed { indices, first },
    ))
}
