//! Begin and End (2.6), and the commands that set a vertex's attributes (2.7).

use arrayvec::ArrayVec;
use glam::{BVec4A, UVec4, Vec4};
use rigl_shader::{Attribute, Attributes};

use super::{VertexList, primitive::Mode};
use crate::{
    Context, Input,
    error::{GlError, GlResult, require},
    limits::{MAX_DRAW_ELEMENTS, MAX_PALETTE_MATRICES, MAX_TEXTURE_UNITS, MAX_VERTEX_UNITS},
    number::Number,
    settings::FastPaths,
    state::{
        current::{Current, from_indices, to_indices},
        enables::Enables,
        lighting::Material,
        texture_unit::unit_index,
    },
};

/// The primitive between a Begin and its End.
#[derive(Debug, Default)]
pub(crate) struct Immediate {
    pub mode: Option<Mode>,
    pub vertices: VertexList,
    /// The layout as a list, which is quicker to walk than a set.
    attributes: ArrayVec<Attribute, { Attribute::COUNT }>,
}

impl Immediate {
    #[inline(never)]
    fn list_attributes(&mut self, layout: Attributes) {
        self.attributes = layout.iter().collect();
    }
}

#[inline(always)]
fn append_in_room<const N: usize>(vectors: &mut Vec<Vec4>, vertex: [Vec4; N]) -> Option<()> {
    if vectors.capacity() - vectors.len() < N {
        return None;
    }
    vectors.extend_from_slice(&vertex);
    Some(())
}

#[inline(always)]
fn append_usual(
    vectors: &mut Vec<Vec4>,
    attributes: &[Attribute],
    position: Vec4,
    current: &Current,
) -> Option<()> {
    match *attributes {
        [Attribute::POSITION, a] => append_in_room(vectors, [position, current.get(a)?]),
        [Attribute::POSITION, a, b] => {
            append_in_room(vectors, [position, current.get(a)?, current.get(b)?])
        }
        [Attribute::POSITION, a, b, c] => append_in_room(
            vectors,
            [position, current.get(a)?, current.get(b)?, current.get(c)?],
        ),
        _ => None,
    }
}

/// The first `count` weights or matrix indices of a vertex.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Influences {
    pub values: Vec4,
    pub count: u8,
}

#[inline]
fn first_components(count: u8) -> BVec4A {
    Vec4::new(0.0, 1.0, 2.0, 3.0).cmplt(Vec4::splat(count.into()))
}

/// The weights after the given ones are 0, but for one that makes the sum 1 if that is asked for.
#[inline]
pub(crate) fn complete_weights(weights: Vec4, given: u8, sum_unity: bool) -> Vec4 {
    let mut weights = Vec4::select(first_components(given), weights, Vec4::ZERO);
    if sum_unity && usize::from(given) < MAX_VERTEX_UNITS {
        weights[given.into()] = 1.0 - weights.element_sum();
    }
    weights
}

/// The indices after the given ones keep their current values.
#[inline]
pub(crate) fn complete_indices(indices: Vec4, given: u8, current: Vec4) -> Vec4 {
    Vec4::select(first_components(given), indices, current)
}

#[inline]
pub(crate) fn tex_coord_attribute(texture: u32) -> GlResult<Attribute> {
    unit_index(texture, MAX_TEXTURE_UNITS).map(Attribute::tex_coord)
}

fn influence_size(size: i32) -> GlResult<u8> {
    let allowed = (1..=MAX_VERTEX_UNITS as i32).contains(&size);
    require(
        allowed,
        GlError::value("a vertex has 1 to 4 weights and indices"),
    )?;
    Ok(size as u8)
}

impl Context {
    #[inline(always)]
    pub(crate) fn begin(&mut self, mode: Mode) -> GlResult {
        let layout = self.prepare(mode, None)?;
        let immediate = &mut self.immediate;
        if immediate.vertices.layout != layout {
            immediate.list_attributes(layout);
        }
        immediate.vertices.reset(layout);
        immediate.mode = Some(mode);
        Ok(())
    }

    #[inline]
    pub(crate) fn end(&mut self) -> GlResult {
        let mode = self
            .immediate
            .mode
            .take()
            .ok_or(GlError::operation("there was no Begin"))?;
        self.count_draw();
        self.draw_immediate(mode)
    }

    #[inline]
    pub(crate) fn attribute(&mut self, attribute: Attribute, value: Vec4) -> GlResult {
        self.state.current[attribute] = value;
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn try_attribute(&mut self, attribute: Attribute, value: Vec4) -> bool {
        self.attribute(attribute, value).is_ok()
    }

    /// Outside Begin and End the effect is undefined, and here it only sets generic attribute 0.
    #[inline(always)]
    pub(crate) fn vertex(&mut self, position: Vec4) -> GlResult {
        let is_taken =
            self.device.settings.takes(FastPaths::VERTEX_SHORTCUTS) && self.try_vertex(position);
        if is_taken {
            Ok(())
        } else {
            self.any_vertex(position)
        }
    }

    /// Takes a vertex of a usual layout for which there is room, with no loop and no call.
    #[inline(always)]
    pub(crate) fn try_vertex(&mut self, position: Vec4) -> bool {
        let (
            current,
            Immediate {
                mode,
                vertices,
                attributes,
            },
        ) = (&mut self.state.current, &mut self.immediate);
        if mode.is_none() || vertices.count >= MAX_DRAW_ELEMENTS {
            return false;
        }
        let is_taken = append_usual(&mut vertices.vectors, attributes, position, current).is_some();
        if is_taken {
            current[Attribute::POSITION] = position;
            vertices.count += 1;
        }
        is_taken
    }

    #[inline(never)]
    fn any_vertex(&mut self, position: Vec4) -> GlResult {
        let (
            current,
            Immediate {
                mode,
                vertices,
                attributes,
            },
        ) = (&mut self.state.current, &mut self.immediate);
        current[Attribute::POSITION] = position;
        if mode.is_some() {
            let fits = vertices.count < MAX_DRAW_ELEMENTS;
            require(fits, GlError::out_of_memory("too many vertices"))?;
            vertices
                .vectors
                .extend(attributes.iter().map(|&attribute| current[attribute]));
            vertices.count += 1;
        }
        Ok(())
    }

    /// The vertices since Begin, if there has been no End.
    pub(crate) fn open_primitive(&self) -> Option<(Mode, VertexList)> {
        let VertexList {
            layout,
            ref vectors,
            count,
            ref earlier_materials,
        } = self.immediate.vertices;
        let (vectors, earlier_materials) = (vectors.clone(), earlier_materials.clone());
        Some((
            self.immediate.mode?,
            VertexList {
                layout,
                vectors,
                count,
                earlier_materials,
            },
        ))
    }

    /// Lets the vertices so far keep their materials, which are about to change.
    pub(crate) fn keep_materials_of_vertices(&mut self, materials: [Material; 2]) {
        let vertices = &mut self.immediate.vertices;
        let covered = vertices.earlier_materials.last().map_or(0, |&(end, _)| end);
        if self.immediate.mode.is_some() && vertices.count > covered {
            vertices.earlier_materials.push((vertices.count, materials));
        }
    }

    pub(crate) fn rect(&mut self, [x1, y1, x2, y2]: [f32; 4]) -> GlResult {
        self.begin(Mode::Polygon)?;
        for [x, y] in [[x1, y1], [x2, y1], [x2, y2], [x1, y2]] {
            self.vertex(Vec4::new(x, y, 0.0, 1.0))?;
        }
        self.end()
    }

    /// Checks a number of weights or indices. Panda3D gives four with `WEIGHT_SUM_UNITY` on.
    pub(crate) fn influence_count(&self, size: i32) -> GlResult {
        let is_full = usize::from(influence_size(size)?) == MAX_VERTEX_UNITS;
        let refused =
            is_full && self.device.settings.strict && self.enabled(Enables::WEIGHT_SUM_UNITY_ARB);
        require(
            !refused,
            GlError::value("WEIGHT_SUM_UNITY leaves room for only 3 values"),
        )
    }

    fn read_influences<T: Number>(&self, size: i32, input: Input<'_, T>) -> GlResult<([T; 4], u8)> {
        let (mut values, count) = ([T::zeroed(); 4], influence_size(size)?);
        input.read_into(&self.memory, &mut values[..count.into()])?;
        Ok((values, count))
    }

    pub(crate) fn read_weights<T: Number>(
        &self,
        size: i32,
        input: Input<'_, T>,
    ) -> GlResult<Influences> {
        let (values, count) = self.read_influences(size, input)?;
        Ok(Influences {
            values: values.map(T::normalized).into(),
            count,
        })
    }

    pub(crate) fn read_indices<T: Number + Into<u32>>(
        &self,
        size: i32,
        input: Input<'_, T>,
    ) -> GlResult<Influences> {
        let (values, count) = self.read_influences(size, input)?;
        Ok(Influences {
            values: from_indices(UVec4::from(values.map(Into::into))),
            count,
        })
    }

    pub(crate) fn weights(&mut self, weights: Influences) -> GlResult {
        self.influence_count(weights.count.into())?;
        let sum_unity = self.enabled(Enables::WEIGHT_SUM_UNITY_ARB);
        self.attribute(
            Attribute::WEIGHTS,
            complete_weights(weights.values, weights.count, sum_unity),
        )
    }

    pub(crate) fn matrix_indices(&mut self, indices: Influences) -> GlResult {
        self.influence_count(indices.count.into())?;
        let current = self.state.current[Attribute::MATRIX_INDICES];
        let indices = complete_indices(indices.values, indices.count, current);
        self.check_matrix_indices(indices);
        self.attribute(Attribute::MATRIX_INDICES, indices)
    }

    /// The shader does the clamping.
    #[inline]
    pub(crate) fn check_matrix_indices(&self, indices: Vec4) {
        if to_indices(indices).max_element() as usize >= MAX_PALETTE_MATRICES {
            self.warn("a matrix index is past the palette, so the last matrix is used");
        }
    }
}
