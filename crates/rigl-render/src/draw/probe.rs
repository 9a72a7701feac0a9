//! Runs a program's vertex shader on the device, to give its results back. Each result of each
//! vertex is drawn as one pixel of a float image, which is then read.

use arrayvec::ArrayVec;
use glam::Vec4;
use rigl_hal::{
    Aspect, Attachment, Format, ImageDescription, ImageRegion, MAX_TEXTURE_SLOTS, Shape, Targets,
    Topology,
};
use rigl_shader::{Attribute, FragmentKey, Varying, VertexKey};
use rigl_state::{error::GlResult, matrices::inverse, pixel::RGBA, vertex::VertexList};

use super::Drawing;
use crate::{
    own_draw::{ShaderPair, VectorDraw, plain_state},
    stream::UnbatchedDraw,
};
/// Every device can draw to an image of this height.
const VERTICES_PER_DRAW: usize = 4096;

impl Drawing<'_> {
    /// For each vertex, the first `N` of the results that [`VertexKey::probe`] lists, or `None` if
    /// the prepared draw has no vertex shader of the program's.
    pub fn probe<const N: usize>(&mut self, list: &VertexList) -> GlResult<Option<Vec<[Vec4; N]>>> {
        let Some(key) = self
            .stream
            .bound()
            .vertex_key()
            .filter(|key| key.user.is_some())
        else {
            return Ok(None);
        };
        let outputs = [Varying::COLOR].into_iter().collect();
        let key = VertexKey {
            probe: true,
            points: None,
            clip_planes: 0,
            outputs,
            ..key.clone()
        };
        let device = self.stream.device();
        let shaders = [
            device.vertex_shader(&key)?,
            device.fragment_shader(&FragmentKey {
                targets: 1,
                ..FragmentKey::default()
            })?,
        ];
        let draw = self.stream.bypass_batch(self.state)?;

        let mut results = vec![[Vec4::ZERO; N]; list.count];
        for (chunk, rows) in results.chunks_mut(VERTICES_PER_DRAW).enumerate() {
            let first = chunk * VERTICES_PER_DRAW;
            let value = |row, attribute| {
                list.get(first + row, attribute)
                    .unwrap_or(self.state.current[attribute])
            };
            probe_rows(&draw, &shaders, value, rows)?;
        }
        // Without a clip vertex, the planes apply as if the position had come from eye space.
        if self.setup.programs.lacks_clip_vertex() {
            let unproject = inverse(self.state.matrices.projection.top);
            results
                .iter_mut()
                .for_each(|row| row[1] = unproject * row[0]);
        }
        Ok(Some(results))
    }
}

/// `value` gives an attribute of a row's vertex.
fn probe_rows<const N: usize>(
    draw: &UnbatchedDraw<'_>,
    shaders: &ShaderPair,
    value: impl Fn(usize, Attribute) -> Vec4,
    rows: &mut [[Vec4; N]],
) -> GlResult {
    let (encoder, bound, uniforms) = draw.parts();
    let vertex = &shaders[0];
    let size = [N as u32, rows.len() as u32, 1];
    let image = encoder.device.create_image(&ImageDescription {
        shape: Shape::Flat,
        format: Format::Rgba32Float,
        size,
        levels: 1,
        samples: 1,
    })?;
    let mut targets = Targets {
        size: [size[0], size[1]],
        ..Targets::default()
    };
    targets.colors[0] = Some(Attachment {
        image: image.id(),
        level: 0,
        layer: 0,
        encodes_srgb: false,
    });
    let mut state = plain_state(shaders, targets);
    state.outputs[0].write_mask = RGBA;

    let centre = |index: usize, count: usize| (2 * index + 1) as f32 / count as f32 - 1.0;
    let mut vectors = Vec::new();
    for (row, column) in (0..rows.len()).flat_map(|row| (0..N).map(move |column| (row, column))) {
        vectors.extend(vertex.attributes.iter().map(|attribute| match attribute {
            Attribute::PIXEL_COORD => Vec4::new(
                centre(column, N),
                centre(row, rows.len()),
                column as f32,
                1.0,
            ),
            _ => value(row, attribute),
        }));
    }
    let bindings = bound.textures.bindings.iter().copied();
    let textures: ArrayVec<_, MAX_TEXTURE_SLOTS> = bindings
        .filter(|it| vertex.texture_slots >> it.slot & 1 != 0)
        .collect();
    VectorDraw {
        state: &state,
        uniforms: &uniforms,
        textures: &textures,
        layout: vertex.attributes,
        vectors: &vectors,
        topology: Topology::Points,
        count: size[0] * size[1],
    }
    .run(encoder)?;
    let region = ImageRegion {
        image: image.id(),
        level: 0,
        offset: [0; 3],
        size,
    };
    Ok(encoder.read_image(&region, Aspect::Color, bytemuck::cast_slice_mut(rows))?)
}
