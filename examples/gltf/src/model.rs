//! A glTF's meshes, cut into parts whose bones fit the palette.

use std::{array, collections::HashMap, path::Path};

use anyhow::{Context, Result, ensure};
use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec3, Mat4, Vec3, Vec4};
use gltf::{image::Format, mesh::Mode};

use crate::skeleton::Skeleton;

const PALETTE_SIZE: usize = 256;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    pub position: [f32; 3],
    pub normal: [f32; 3],
    pub tex_coord: [f32; 2],
    pub color: [f32; 4],
    pub weights: [f32; 4],
    pub bones: [u16; 4],
}

#[derive(Clone, Copy)]
pub struct Bone {
    node: usize,
    inverse_bind: DMat4,
}

#[derive(Clone, Default)]
pub struct Material {
    pub texture: Option<Texture>,
    pub double_sided: bool,
    pub blended: bool,
    pub alpha_cutoff: f32,
}

#[derive(Clone)]
pub struct Texture {
    pub image: usize,
    /// GL's wrap modes for s and t.
    pub wrap: [u32; 2],
}

pub struct Image {
    pub size: [i32; 2],
    pub rgba: Vec<u8>,
}

#[derive(Clone, Default)]
pub struct Part {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    bones: Vec<Bone>,
    pub material: Material,
}

impl Part {
    /// The bones in a pose, as seen through `view`.
    pub fn palette(&self, view: DMat4, pose: &[DMat4]) -> Vec<DMat4> {
        self.bones
            .iter()
            .map(|bone| view * pose[bone.node] * bone.inverse_bind)
            .collect()
    }

    /// Cuts the triangles into runs that each use few enough bones.
    fn split(self) -> Vec<Self> {
        let empty = Self {
            material: self.material.clone(),
            ..Self::default()
        };
        let (mut parts, mut part) = (Vec::new(), empty.clone());
        let (mut vertices, mut bones) = (HashMap::new(), HashMap::new());
        for triangle in self.indices.chunks_exact(3) {
            if part.bones.len() + 12 > PALETTE_SIZE {
                parts.push(std::mem::replace(&mut part, empty.clone()));
                (vertices, bones) = Default::default();
            }
            for &index in triangle {
                part.indices.push(*vertices.entry(index).or_insert_with(|| {
                    let mut vertex = self.vertices[index as usize];
                    vertex.bones = vertex.bones.map(|joint| {
                        *bones.entry(joint).or_insert_with(|| {
                            part.bones.push(self.bones[usize::from(joint)]);
                            part.bones.len() as u16 - 1
                        })
                    });
                    part.vertices.push(vertex);
                    part.vertices.len() as u32 - 1
                }));
            }
        }
        parts.push(part);
        parts
    }

    /// glTF asks for flat shading where a mesh has no normals.
    fn make_flat(&mut self) {
        self.vertices = self
            .indices
            .iter()
            .map(|&index| self.vertices[index as usize])
            .collect();
        self.indices = (0..self.vertices.len() as u32).collect();
        for triangle in self.vertices.chunks_exact_mut(3) {
            let [a, b, c] = [0, 1, 2].map(|corner| Vec3::from(triangle[corner].position));
            triangle
                .iter_mut()
                .for_each(|vertex| vertex.normal = (b - a).cross(c - a).normalize_or_zero().into());
        }
    }
}

pub struct Model {
    pub skeleton: Skeleton,
    /// The blended ones come last.
    pub parts: Vec<Part>,
    pub images: Vec<Image>,
}

impl Model {
    pub fn load(path: &Path) -> Result<Self> {
        let (document, buffers, images) =
            gltf::import(path).with_context(|| format!("cannot read {}", path.display()))?;
        let (skeleton, nodes) = (
            Skeleton::read(&document, &buffers)?,
            Vec::from_iter(document.nodes()),
        );
        let mut parts = Vec::new();
        for node in skeleton.order.iter().map(|&(index, _)| &nodes[index]) {
            for primitive in node.mesh().iter().flat_map(|mesh| mesh.primitives()) {
                parts.extend(read_primitive(node, &primitive, &buffers)?.split());
            }
        }
        parts.retain(|part| !part.indices.is_empty());
        parts.sort_by_key(|part| part.material.blended);
        ensure!(!parts.is_empty(), "{} has no triangles", path.display());
        Ok(Self {
            skeleton,
            parts,
            images: images.iter().map(to_rgba).collect(),
        })
    }

    /// The least and greatest corner of a box around the whole animation.
    pub fn bounds(&self) -> [DVec3; 2] {
        let mut bounds = [DVec3::INFINITY, DVec3::NEG_INFINITY];
        for step in 0..16 {
            let pose = self
                .skeleton
                .pose(self.skeleton.duration * f64::from(step) / 16.0);
            for part in &self.parts {
                let palette = part.palette(DMat4::IDENTITY, &pose);
                for point in part
                    .vertices
                    .iter()
                    .map(|vertex| vertex.skinned_position(&palette))
                {
                    bounds = [bounds[0].min(point), bounds[1].max(point)];
                }
            }
        }
        bounds
    }
}

impl Vertex {
    /// The weighted sum of something that each of the vertex's bones gives.
    pub fn blend(&self, palette: &[DMat4], of_bone: impl Fn(&DMat4) -> DVec3) -> DVec3 {
        (0..4)
            .map(|i| of_bone(&palette[usize::from(self.bones[i])]) * f64::from(self.weights[i]))
            .sum()
    }

    pub fn skinned_position(&self, palette: &[DMat4]) -> DVec3 {
        self.blend(palette, |bone| {
            bone.transform_point3(Vec3::from(self.position).into())
        })
    }
}

/// A mesh with no skin has one bone: its node.
fn read_bones(node: &gltf::Node<'_>, buffers: &[gltf::buffer::Data]) -> Vec<Bone> {
    let Some(skin) = node.skin() else {
        return vec![Bone {
            node: node.index(),
            inverse_bind: DMat4::IDENTITY,
        }];
    };
    let reader = skin.reader(|buffer| Some(&buffers[buffer.index()]));
    let given = reader.read_inverse_bind_matrices().into_iter().flatten();
    let matrices = given
        .map(|it| Mat4::from_cols_array_2d(&it).as_dmat4())
        .chain(std::iter::repeat(DMat4::IDENTITY));
    skin.joints()
        .zip(matrices)
        .map(|(joint, inverse_bind)| Bone {
            node: joint.index(),
            inverse_bind,
        })
        .collect()
}

/// GL has four vertex units, so a vertex keeps its four strongest influences.
fn strongest(mut influences: Vec<(f32, u16)>) -> ([f32; 4], [u16; 4]) {
    influences.retain(|&(weight, _)| weight > 0.0);
    influences.sort_by(|a, b| b.0.total_cmp(&a.0));
    let first = influences.first().copied().unwrap_or((1.0, 0));
    let kept: [_; 4] = array::from_fn(|i| {
        if i == 0 {
            first
        } else {
            influences.get(i).copied().unwrap_or((0.0, first.1))
        }
    });
    let weights = Vec4::from(kept.map(|(weight, _)| weight));
    (
        (weights / weights.element_sum()).into(),
        kept.map(|(_, joint)| joint),
    )
}

fn as_triangles(mode: Mode, indices: &[u32]) -> Vec<u32> {
    let corners = 2..indices.len();
    match mode {
        Mode::Triangles => indices.to_vec(),
        Mode::TriangleStrip => corners
            .flat_map(|i| [i - 2 + i % 2, i - 1 - i % 2, i])
            .map(|i| indices[i])
            .collect(),
        Mode::TriangleFan => corners
            .flat_map(|i| [0, i - 1, i])
            .map(|i| indices[i])
            .collect(),
        Mode::Points | Mode::Lines | Mode::LineLoop | Mode::LineStrip => Vec::new(),
    }
}

fn read_primitive(
    node: &gltf::Node<'_>,
    primitive: &gltf::Primitive<'_>,
    buffers: &[gltf::buffer::Data],
) -> Result<Part> {
    let (reader, surface) = (
        primitive.reader(|buffer| Some(&buffers[buffer.index()])),
        primitive.material(),
    );
    let base = surface.pbr_metallic_roughness();
    let (texture, color) = (base.base_color_texture(), base.base_color_factor());
    let positions = reader.read_positions().into_iter().flatten();
    let mut vertices: Vec<_> = positions
        .map(|position| Vertex {
            position,
            color,
            ..Vertex::zeroed()
        })
        .collect();

    let normals = reader.read_normals().into_iter().flatten();
    vertices
        .iter_mut()
        .zip(normals)
        .for_each(|(vertex, normal)| vertex.normal = normal);
    let coords = texture
        .iter()
        .filter_map(|it| reader.read_tex_coords(it.tex_coord()))
        .flat_map(|it| it.into_f32());
    vertices
        .iter_mut()
        .zip(coords)
        .for_each(|(vertex, coord)| vertex.tex_coord = coord);
    let tints = reader
        .read_colors(0)
        .into_iter()
        .flat_map(|it| it.into_rgba_f32());
    vertices
        .iter_mut()
        .zip(tints)
        .for_each(|(vertex, tint)| vertex.color = array::from_fn(|i| color[i] * tint[i]));
    let mut influences = vec![Vec::new(); vertices.len()];
    let sets = (0..).map_while(|set| {
        node.skin()
            .and(reader.read_weights(set).zip(reader.read_joints(set)))
    });
    for (weights, joints) in sets {
        for (list, (weights, joints)) in influences
            .iter_mut()
            .zip(weights.into_f32().zip(joints.into_u16()))
        {
            list.extend(weights.into_iter().zip(joints));
        }
    }
    vertices
        .iter_mut()
        .zip(influences)
        .for_each(|(vertex, list)| (vertex.weights, vertex.bones) = strongest(list));

    let (bones, all) = (read_bones(node, buffers), 0..vertices.len() as u32);
    let indices: Vec<_> = reader
        .read_indices()
        .map_or(all.clone().collect(), |it| it.into_u32().collect());
    ensure!(
        indices.iter().all(|index| all.contains(index)),
        "an index is past its mesh"
    );
    ensure!(
        vertices
            .iter()
            .flat_map(|it| it.bones)
            .all(|joint| usize::from(joint) < bones.len()),
        "a joint is past its skin"
    );
    let alpha = surface.alpha_mode();
    let material = Material {
        texture: texture.map(|info| info.texture()).map(|it| Texture {
            image: it.source().index(),
            wrap: [it.sampler().wrap_s(), it.sampler().wrap_t()].map(|wrap| wrap.as_gl_enum()),
        }),
        double_sided: surface.double_sided(),
        blended: alpha == gltf::material::AlphaMode::Blend,
        alpha_cutoff: if alpha == gltf::material::AlphaMode::Mask {
            surface.alpha_cutoff().unwrap_or(0.5)
        } else {
            0.0
        },
    };
    let mut part = Part {
        vertices,
        indices: as_triangles(primitive.mode(), &indices),
        bones,
        material,
    };
    if reader.read_normals().is_none() {
        part.make_flat();
    }
    Ok(part)
}

fn to_rgba(image: &gltf::image::Data) -> Image {
    let (channels, width) = match image.format {
        Format::R8 => (1, 1),
        Format::R8G8 => (2, 1),
        Format::R8G8B8 => (3, 1),
        Format::R8G8B8A8 => (4, 1),
        Format::R16 => (1, 2),
        Format::R16G16 => (2, 2),
        Format::R16G16B16 => (3, 2),
        Format::R16G16B16A16 => (4, 2),
        Format::R32G32B32FLOAT => (3, 4),
        Format::R32G32B32A32FLOAT => (4, 4),
    };
    let texels = image
        .pixels
        .chunks_exact(channels * width)
        .flat_map(|texel| {
            let channel = |i: usize| match texel[i * width..][..width] {
                [a, b] => (u16::from_ne_bytes([a, b]) >> 8) as u8,
                [a, b, c, d] => (f32::from_ne_bytes([a, b, c, d]) * 255.0) as u8,
                _ => texel[i],
            };
            // One or two channels are grey and alpha.
            let [red, green, blue] = [0, 1, 2].map(|i| channel(if channels < 3 { 0 } else { i }));
            [
                red,
                green,
                blue,
                if channels % 2 == 0 {
                    channel(channels - 1)
                } else {
                    u8::MAX
                },
            ]
        });
    Image {
        size: [image.width as i32, image.height as i32],
        rgba: texels.collect(),
    }
}
