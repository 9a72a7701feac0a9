//! Gathers what the dump records of each draw in the captured frame.

use std::collections::{BTreeMap, BTreeSet};

use glam::{Mat4, Vec4};
use rigl_hal::Aspect;
use rigl_inspect::{
    Picture, Recorder,
    diagnostics::{self, Findings, Rig, Vertex},
    frame::{Bone, Draw, Matrix},
};
use rigl_lang::state::{self, MatrixView, State};
use rigl_shader::{Attribute, BoneSource};

use super::state::mode_name;
use crate::{
    Context,
    draw::Order,
    error::GlResult,
    pixel::{Layout, Transfer},
    state::{current::to_indices, enables::Enables, palette::PaletteIndex},
    vertex::{VertexList, fetch::Selection, primitive::Mode},
};

pub(super) struct Pending {
    number: u64,
    before: Option<Picture>,
    /// The array element of each vertex. It is empty in immediate mode.
    elements: Vec<u64>,
}

fn stored(matrix: Mat4) -> Matrix {
    Matrix(matrix.to_cols_array())
}

impl Context {
    #[cold]
    pub(super) fn start_capture(&mut self) {
        let Some(number) = self.device.recorder().map(Recorder::draw_number) else {
            return;
        };
        let before = self.picture();
        self.renderer.watch.pending = Some(Box::new(Pending {
            number,
            before,
            elements: Vec::new(),
        }));
    }

    /// Comes before a captured draw's vertices are read from their arrays.
    pub(in crate::draw) fn note_selection(&mut self, selection: &Selection<'_>) {
        if let Some(pending) = &mut self.renderer.watch.pending {
            pending.elements = match selection.picks {
                Some(picks) => picks.iter().map(|&element| element.into()).collect(),
                None => selection
                    .span
                    .clone()
                    .map(|element| element as u64)
                    .collect(),
            };
        }
    }

    /// Comes after a draw's vertices have joined the batch.
    #[cold]
    pub(in crate::draw) fn capture_draw(
        &mut self,
        mode: Mode,
        list: &VertexList,
        order: Order<'_>,
    ) -> GlResult {
        let Some(pending) = self.renderer.watch.pending.take() else {
            return Ok(());
        };
        let Findings { bones, diagnostics } = self.examine_skinning(&pending, list, order);
        let (mode, vertices) = (Some(mode_name(mode)), order.len(list));
        self.record(
            *pending,
            Draw {
                mode,
                vertices,
                bones,
                diagnostics,
                ..Draw::default()
            },
        )
    }

    /// Comes after pixel rectangles have joined the batch.
    #[inline]
    pub(in crate::draw) fn note_rectangles(&mut self) -> GlResult {
        self.note_draw();
        let Some(mut pending) = self.renderer.watch.pending.take() else {
            return Ok(());
        };
        // They were drawn by the time that the picture was taken.
        pending.before = None;
        self.record(*pending, Draw::default())
    }

    #[cold]
    fn record(&mut self, Pending { number, before, .. }: Pending, draw: Draw) -> GlResult {
        // The program gets the errors of its own draw, and none of the capture's.
        self.flush_batch()?;
        let after = self.picture();
        let Some(recorder) = self.device.recorder() else {
            return Ok(());
        };
        let [vertex_shader, fragment_shader] = self
            .renderer
            .setup
            .notes()
            .map(|note| recorder.shader_name(note?));
        let draw = Draw {
            number,
            call: (*self.call).into(),
            groups: self.debug_groups(),
            vertex_shader,
            fragment_shader,
            state: self.state_in_words(),
            modelview: stored(*self.modelview()),
            projection: stored(self.state.matrices.projection.top),
            ..draw
        };
        recorder.capture(draw, [before, after]);
        Ok(())
    }

    /// The first colour buffer that draws write, if there is one and room for it.
    fn picture(&mut self) -> Option<Picture> {
        self.device
            .recorder()?
            .wants_pictures()
            .then(|| self.read_picture().ok())?
    }

    fn read_picture(&mut self) -> GlResult<Picture> {
        let (buffers, gpu) = (self.draw_destination()?, self.gpu()?);
        let surface = buffers.surface(Aspect::Color)?;
        let pixels = surface.read(&*gpu, surface.whole(), Aspect::Color)?;
        let layout = Layout::of(rigl_hal::Format::Rgba8, Aspect::Color);
        let pixels = pixels.into_layout(layout, &Transfer::NONE)?;
        Ok(Picture {
            size: [pixels.size[0], pixels.size[1]],
            rgba: pixels.bytes,
        })
    }

    fn examine_skinning(&self, pending: &Pending, list: &VertexList, order: Order<'_>) -> Findings {
        let key = self.renderer.setup.vertex.as_ref().map(|(key, _)| key);
        let Some((key, skinning)) = key.and_then(|key| Some((key, key.skinning()?))) else {
            return Findings {
                bones: self.bones_of_program(),
                ..Findings::default()
            };
        };
        let source = skinning.bones;
        let rig = Rig {
            source,
            units: skinning.units.into(),
            normalizes: self.enabled(Enables::NORMALIZE),
            reads_normals: key.reads_normal(),
            bone: &|index| self.bone(source, index),
        };
        let vertex = |place: usize| {
            let get = |attribute| {
                list.get(place, attribute)
                    .unwrap_or(self.state.current[attribute])
            };
            let weight = get(Attribute::VERTEX_WEIGHT).x;
            let (weights, indices) = match source {
                BoneSource::Palette => (
                    get(Attribute::WEIGHTS),
                    to_indices(get(Attribute::MATRIX_INDICES)).into(),
                ),
                BoneSource::Modelviews => (get(Attribute::WEIGHTS), [0, 1, 2, 3]),
                BoneSource::Weighting => (Vec4::new(weight, 1.0 - weight, 0.0, 0.0), [0, 1, 2, 3]),
            };
            let number = pending.elements.get(place).copied().unwrap_or(place as u64);
            (
                number,
                Vertex {
                    number,
                    position: get(Attribute::POSITION).truncate(),
                    weights,
                    indices,
                },
            )
        };
        // Indices name a vertex many times, and may pass over others.
        let used = (0..order.len(list)).map(|position| vertex(order.vertex(position)));
        let used: BTreeMap<_, _> = used.collect();
        diagnostics::examine(pending.number, &rig, used.into_values())
    }

    fn bone(&self, source: BoneSource, index: usize) -> diagnostics::Bone {
        let stack = match source {
            BoneSource::Palette => self.state.matrices.palette.stack(PaletteIndex(index as u8)),
            _ => &self.state.matrices.modelview[index],
        };
        // Programs may leave the ordinary modelview matrix as it starts.
        let is_exempt = source != BoneSource::Palette && index == 0;
        let was_loaded = stack.touched || stack.top != Mat4::IDENTITY || is_exempt;
        diagnostics::Bone {
            matrix: stack.top,
            was_loaded,
        }
    }

    /// The palette matrices that an assembly program binds. What it does with them is its own affair.
    fn bones_of_program(&self) -> Vec<Bone> {
        let bindings = self
            .renderer
            .user
            .vertex_interface()
            .into_iter()
            .flat_map(|it| &it.state);
        let indices = bindings.filter_map(|binding| match binding.state {
            State::MatrixRow(
                MatrixView {
                    matrix: state::Matrix::Palette(index),
                    ..
                },
                _,
            ) => Some(index),
            _ => None,
        });
        let bone = |index: u8| Bone {
            index: index.into(),
            matrix: stored(self.bone(BoneSource::Palette, index.into()).matrix),
        };
        BTreeSet::from_iter(indices).into_iter().map(bone).collect()
    }
}
