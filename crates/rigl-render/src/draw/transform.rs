//! Transforms a draw's vertices for the CPU's use: in feedback, in selection, and for wide lines.
//!
//! Only the results that are wanted are computed. In feedback and selection a program's vertex
//! shader runs on the CPU too, unless it samples textures.

use std::sync::{Arc, Weak};

use glam::Vec4;
use rigl_lang::{
    Input, Output, Stage,
    cpu::{CpuShader, Vector, Vertices},
};
use rigl_shader::{Attribute, Attributes};
use rigl_state::{
    current::to_indices,
    enables::Enables,
    error::GlResult,
    feedback::{FeedbackType, RenderMode},
    matrices::inverse,
    state::State,
    vertex::{Mode, VertexList},
};
use rustc_hash::FxHashMap;

use super::Drawing;
use crate::{
    cpu_transform::{CpuTransform, VertexResults},
    setup::VERTEX,
};

/// The results that are wanted beside the position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Wanted {
    /// The colours of how many sides, from the front.
    sides: usize,
    tex_coord: bool,
}

impl Wanted {
    pub fn by_render_mode(state: &State) -> Self {
        use FeedbackType::*;
        let kind = state.feedback.kind;
        if state.feedback.mode != RenderMode::Feedback || matches!(kind, Xy | Xyz) {
            return Self::default();
        }
        Self {
            sides: 1 + usize::from(state.enabled(Enables::LIGHTING) && state.lighting.two_sided),
            tex_coord: kind != XyzColor,
        }
    }

    /// The attributes from which fixed function computes these.
    fn attributes(self, is_skinned: bool) -> Attributes {
        let mut attributes = Attributes::default();
        attributes.insert(Attribute::POSITION);
        attributes.set(Attribute::NORMAL, self.sides > 0);
        attributes.set(Attribute::COLOR, self.sides > 0);
        attributes.set(Attribute::tex_coord(0), self.tex_coord);
        for influence in [
            Attribute::WEIGHTS,
            Attribute::MATRIX_INDICES,
            Attribute::VERTEX_WEIGHT,
        ] {
            attributes.set(influence, is_skinned);
        }
        attributes
    }

    fn outputs(self) -> Vec<Output> {
        let colors = [Output::FrontColor, Output::BackColor]
            .into_iter()
            .take(self.sides);
        let tex_coord = self.tex_coord.then_some(Output::TexCoord(0));
        [Output::Position, Output::ClipVertex]
            .into_iter()
            .chain(colors)
            .chain(tex_coord)
            .collect()
    }
}

/// The vertex shaders that have been compiled for the CPU.
#[derive(Default)]
pub struct CpuShaders {
    /// By the address of the stage, which its weak reference keeps from being used again.
    compiled: FxHashMap<(usize, Wanted), (Weak<Stage>, Option<CpuShader>)>,
    registers: Vec<u32>,
}

impl CpuShaders {
    /// Returns false if only the device can run the stage.
    fn run(
        &mut self,
        stage: &Arc<Stage>,
        wanted: Wanted,
        uniforms: &[u32],
        io: &mut ShaderVertices<'_>,
    ) -> bool {
        let key = (Arc::as_ptr(stage).addr(), wanted);
        if !self.compiled.contains_key(&key) {
            self.compiled
                .retain(|_, (stage, _)| stage.strong_count() > 0);
            let shader = CpuShader::new(stage, &wanted.outputs());
            self.compiled.insert(key, (Arc::downgrade(stage), shader));
        }
        let shader = self.compiled[&key].1.as_ref();
        shader
            .map(|it| it.run(uniforms, io.list.count, io, &mut self.registers))
            .is_some()
    }
}

struct ShaderVertices<'a> {
    state: &'a State,
    fixed_function: &'a CpuTransform<'a>,
    list: &'a VertexList,
    results: &'a mut [VertexResults],
}

/// Gives the attributes of one vertex.
fn attributes_of(state: &State, list: &VertexList, vertex: usize) -> impl Fn(Attribute) -> Vec4 {
    move |it| list.get(vertex, it).unwrap_or(state.current[it])
}

impl Vertices for ShaderVertices<'_> {
    fn read(&mut self, input: Input, first: usize, values: &mut [Vector]) {
        let attribute = Attribute::of_input(input);
        let column = self.list.column(attribute, self.state.current[attribute]);
        for (vertex, value) in (first..).zip(values) {
            *value = match input {
                Input::FixedPosition => {
                    let others = attributes_of(self.state, self.list, vertex);
                    let eye = self.fixed_function.eye_position(column(vertex), &others);
                    self.fixed_function.clip_position(eye)
                }
                Input::MatrixIndices => to_indices(column(vertex)).as_vec4(),
                _ => column(vertex),
            }
            .into();
        }
    }

    fn write(&mut self, output: Output, first: usize, values: &[Vector]) {
        for (results, &value) in self.results[first..].iter_mut().zip(values) {
            let value = Vec4::from(value);
            match output {
                Output::Position => results.clip = value,
                Output::ClipVertex => results.eye = value,
                Output::FrontColor => results.colors[0] = self.state.vertex_color(value),
                Output::BackColor => results.colors[1] = self.state.vertex_color(value),
                _ => results.tex_coord = value,
            }
        }
    }
}

impl Drawing<'_> {
    /// The attributes that fixed function needs for what the render mode records.
    pub fn feedback_layout(&self, mode: Mode) -> Attributes {
        let mut layout =
            Wanted::by_render_mode(self.state).attributes(self.setup.request.skinning.is_some());
        layout.set(Attribute::EDGE_FLAG, self.state.is_unfilled(mode));
        layout
    }

    /// Where the device will put the prepared draw's vertices, in eye space and in clip space.
    pub fn transform_vertices(&mut self, list: &VertexList) -> GlResult<Vec<VertexResults>> {
        if let Some(rows) = self.probe::<5>(list)? {
            return Ok(rows
                .iter()
                .map(|row| VertexResults::from_probe(row))
                .collect());
        }
        let stage = CpuTransform::new(self.state, self.setup.request.skinning);
        let mut results = Vec::new();
        run_fixed_function(self.state, &stage, list, Wanted::default(), &mut results);
        Ok(results)
    }

    /// Replaces `results` with those of the prepared draw's vertex stage.
    pub fn transform_on_cpu(
        &mut self,
        list: &VertexList,
        wanted: Wanted,
        shaders: &mut CpuShaders,
        results: &mut Vec<VertexResults>,
    ) -> GlResult {
        let state = self.state;
        let fixed_function = &CpuTransform::new(state, self.setup.request.skinning);
        results.clear();
        results.try_reserve(list.count)?;
        let Some(active) = &self.setup.programs.active[VERTEX] else {
            run_fixed_function(state, fixed_function, list, wanted, results);
            return Ok(());
        };
        results.resize(list.count, VertexResults::UNWRITTEN);
        let uniforms = &self.stream.bound().program_uniforms[VERTEX].value;
        let io = &mut ShaderVertices {
            state,
            fixed_function,
            list,
            results,
        };
        if !shaders.run(&active.stage, wanted, uniforms, io) {
            *results = self.transform_vertices(list)?;
        } else if self.setup.programs.lacks_clip_vertex() && state.clip_planes() != 0 {
            // The planes then apply as if the position had come from eye space.
            let unproject = inverse(state.matrices.projection.top);
            results
                .iter_mut()
                .for_each(|it| it.eye = unproject * it.clip);
        }
        Ok(())
    }
}

fn run_fixed_function(
    state: &State,
    stage: &CpuTransform<'_>,
    list: &VertexList,
    wanted: Wanted,
    results: &mut Vec<VertexResults>,
) {
    let [positions, normals, colors] = [Attribute::POSITION, Attribute::NORMAL, Attribute::COLOR]
        .map(|it| list.column(it, state.current[it]));
    results.extend((0..list.count).map(|index| {
        let eye = stage.eye_position(positions(index), &attributes_of(state, list, index));
        VertexResults {
            eye,
            clip: stage.clip_position(eye),
            ..VertexResults::UNWRITTEN
        }
    }));
    if wanted == Wanted::default() {
        return;
    }
    // The corners of a flat face have one normal.
    let may_share_colors =
        !wanted.tex_coord && list.earlier_materials.is_empty() && stage.colors_ignore_position();
    let mut previous = None;
    for (index, results) in results.iter_mut().enumerate() {
        let given @ [normal, color] = [normals(index), colors(index)];
        if let Some((_, colors)) =
            previous.filter(|&(earlier, _)| may_share_colors && earlier == given)
        {
            results.colors = colors;
            continue;
        }
        let attribute = &attributes_of(state, list, index);
        let vertex = stage.vertex(results.eye, normal, attribute);
        let materials = list.materials(index).unwrap_or(&state.materials);
        for (side, result) in results.colors.iter_mut().enumerate().take(wanted.sides) {
            [*result, _] = stage.colors(side, vertex, [color, Vec4::ZERO], materials);
        }
        if wanted.tex_coord {
            results.tex_coord = stage.tex_coord(0, &vertex, attribute);
        }
        previous = Some((given, results.colors));
    }
}
