//! Runs a user's vertex shader on the device and reads its results back, for the raster position,
//! feedback and selection. Each result of each vertex is drawn as one pixel of a float image.

use arrayvec::ArrayVec;
use glam::Vec4;
use rigl_hal::{
    Aspect, Attachment, ColorOutput, Data, Draw, DrawState, Elements, Format, ImageDescription,
    ImageRegion, LineShape, MAX_TEXTURE_SLOTS, Multisample, Owned, PolygonMode, Raster, Rect,
    Shape, Targets, Topology, VertexStream, Viewport,
};
use rigl_lang::Output;
use rigl_shader::{Attribute, FragmentKey, Varying, VertexKey};

use super::{batch::vector_attributes, shaders::CompiledShader};
use crate::{Context, error::GlResult, program::inverse, vertex::VertexList};

/// Every device can draw to an image of this height.
const VERTICES_PER_DRAW: usize = 4096;

fn probe_state(
    vertex: &CompiledShader,
    fragment: &CompiledShader,
    target: &ImageRegion,
) -> DrawState {
    let size = [target.size[0], target.size[1]];
    let mut targets = Targets {
        size,
        ..Targets::default()
    };
    targets.colors[0] = Some(Attachment {
        image: target.image,
        level: 0,
        layer: 0,
    });
    DrawState {
        vertex_shader: vertex.id(),
        fragment_shader: fragment.id(),
        targets,
        viewport: Viewport {
            offset: [0.0; 2],
            size: size.map(|it| it as f32),
            depth_range: [0.0, 1.0],
        },
        scissor: Rect {
            offset: [0; 2],
            size,
        },
        raster: Raster {
            cull_front: false,
            cull_back: false,
            front_is_clockwise: false,
            polygon_mode: PolygonMode::Fill,
            depth_bias: None,
            line_width: 1.0,
            line_shape: LineShape::Aliased,
            line_stipple: None,
        },
        multisample: Multisample::OFF,
        depth: None,
        stencil: None,
        outputs: targets.colors.map(|it| ColorOutput {
            blend: None,
            write_mask: it.map_or(0, |_| 0xF),
        }),
        blend_color: [0.0; 4],
        logic_op: None,
        query: None,
    }
}

impl Context {
    /// For each vertex, the first `N` of the results that [`VertexKey::probe`] lists, or `None` if
    /// the prepared draw has no user's vertex shader.
    pub(crate) fn probe<const N: usize>(
        &mut self,
        list: &VertexList,
    ) -> GlResult<Option<Vec<[Vec4; N]>>> {
        let key = self.renderer.setup.vertex.as_ref().map(|(key, _)| key);
        let Some(key) = key.filter(|key| key.user.is_some()).cloned() else {
            return Ok(None);
        };
        let outputs = [Varying::COLOR].into_iter().collect();
        let key = VertexKey {
            probe: true,
            points: None,
            clip_planes: 0,
            outputs,
            ..key
        };
        let vertex = self.device.vertex_shader(&key)?;
        let fragment = self.device.fragment_shader(&FragmentKey {
            targets: 1,
            ..Default::default()
        })?;
        self.send_current_records()?;

        let mut results = vec![[Vec4::ZERO; N]; list.count];
        for (chunk, rows) in results.chunks_mut(VERTICES_PER_DRAW).enumerate() {
            self.probe_rows([&vertex, &fragment], list, chunk * VERTICES_PER_DRAW, rows)?;
        }
        // Without a clip vertex, the planes apply as if the position had come from eye space.
        if self
            .renderer
            .user
            .vertex_interface()
            .is_some_and(|it| !it.outputs.contains(&Output::ClipVertex))
        {
            let unproject = inverse(self.state.matrices.projection.top);
            results
                .iter_mut()
                .for_each(|row| row[1] = unproject * row[0]);
        }
        Ok(Some(results))
    }

    fn probe_rows<const N: usize>(
        &self,
        [vertex, fragment]: [&CompiledShader; 2],
        list: &VertexList,
        first: usize,
        rows: &mut [[Vec4; N]],
    ) -> GlResult {
        let (gpu, size) = (&self.device.gpu, [N as u32, rows.len() as u32, 1]);
        let description = ImageDescription {
            shape: Shape::Flat,
            format: Format::Rgba32Float,
            size,
            levels: 1,
            samples: 1,
        };
        let image = Owned::new(gpu, gpu.create_image(&description)?);
        let target = ImageRegion {
            image: image.id(),
            level: 0,
            offset: [0; 3],
            size,
        };

        let centre = |index: usize, count: usize| (2 * index + 1) as f32 / count as f32 - 1.0;
        let mut vectors = Vec::new();
        for (row, column) in (0..rows.len()).flat_map(|row| (0..N).map(move |column| (row, column)))
        {
            vectors.extend(vertex.attributes.iter().map(|attribute| {
                match attribute {
                    Attribute::PIXEL_COORD => Vec4::new(
                        centre(column, N),
                        centre(row, rows.len()),
                        column as f32,
                        1.0,
                    ),
                    _ => list
                        .get(first + row, attribute)
                        .unwrap_or(self.state.current[attribute]),
                }
            }));
        }
        let bindings = self.renderer.setup.textures.bindings.iter().copied();
        let textures: ArrayVec<_, MAX_TEXTURE_SLOTS> = bindings
            .filter(|it| vertex.texture_slots >> it.slot & 1 != 0)
            .collect();
        let stride = (vertex.attributes.len() * size_of::<Vec4>()) as u32;
        gpu.draw(&Draw {
            state: &probe_state(vertex, fragment, &target),
            uniforms: &self.uniform_blocks(),
            textures: &textures,
            streams: &[VertexStream {
                data: Data::Bytes(bytemuck::cast_slice(&vectors)),
                stride,
            }],
            attributes: &vector_attributes(vertex.attributes),
            topology: Topology::Points,
            elements: Elements::Sequence {
                count: size[0] * size[1],
            },
        })?;
        Ok(gpu.read_image(&target, Aspect::Color, bytemuck::cast_slice_mut(rows))?)
    }
}
