//! The primitive between a Begin and its End (2.6).

use arrayvec::ArrayVec;
use glam::Vec4;
use rigl_shader::{Attribute, Attributes};
use rigl_state::{
    current::{Current, gl_attributes},
    error::{GlError, GlResult, require},
    lighting::Material,
    limits::MAX_DRAW_ELEMENTS,
    record,
    vertex::{Mode, VertexList},
};

/// The primitive between a Begin and its End.
#[derive(Debug, Default)]
pub struct Immediate {
    pub mode: Option<Mode>,
    pub vertices: VertexList,
    /// The current value that each member of the layout takes. A list is quicker to walk than a set.
    attributes: ArrayVec<Attribute, { Attribute::COUNT }>,
    usual: UsualLayout,
    /// The members that take the value of their alias.
    aliased: Attributes,
}

/// The attributes after the position, in a layout that the shortcut takes.
#[derive(Clone, Copy, Debug, Default)]
enum UsualLayout {
    #[default]
    Unusual,
    One(Attribute),
    Two(Attribute, Attribute),
    Three(Attribute, Attribute, Attribute),
}

#[inline(always)]
fn append_in_room<const N: usize>(vectors: &mut Vec<Vec4>, vertex: [Vec4; N]) -> bool {
    if vectors.capacity() - vectors.len() < N {
        return false;
    }
    vectors.extend_from_slice(&vertex);
    true
}

impl Immediate {
    #[inline(always)]
    pub fn begin(&mut self, mode: Mode, layout: Attributes, aliased: Attributes) {
        if self.vertices.layout != layout || self.aliased != aliased {
            self.aliased = aliased;
            self.list_attributes(layout);
        }
        self.vertices.reset(layout);
        self.mode = Some(mode);
    }

    /// Keeps the layout.
    #[inline(always)]
    pub fn begin_again(&mut self, mode: Mode) {
        self.vertices.reset(self.vertices.layout);
        self.mode = Some(mode);
    }

    #[inline(never)]
    fn list_attributes(&mut self, layout: Attributes) {
        let source = |it: Attribute| {
            it.alias()
                .filter(|_| self.aliased.contains(it))
                .unwrap_or(it)
        };
        self.attributes = layout.iter().map(source).collect();
        self.usual = match self.attributes[..] {
            [Attribute::POSITION, a] => UsualLayout::One(a),
            [Attribute::POSITION, a, b] => UsualLayout::Two(a, b),
            [Attribute::POSITION, a, b, c] => UsualLayout::Three(a, b, c),
            _ => UsualLayout::Unusual,
        };
    }

    #[inline]
    pub fn stop_aliasing(&mut self, attribute: Attribute) {
        if self.aliased.contains(attribute) {
            self.aliased.set(attribute, false);
            self.list_attributes(self.vertices.layout);
        }
    }

    /// Takes a vertex of a usual layout for which there is room, with no loop and no call.
    #[inline(always)]
    pub fn try_vertex(&mut self, current: &mut Current, position: Vec4) -> bool {
        if self.mode.is_none() {
            return false;
        }
        let vertices = &mut self.vertices;
        let vectors = &mut vertices.vectors;
        let is_taken = match self.usual {
            UsualLayout::One(a) => append_in_room(vectors, [position, current[a]]),
            UsualLayout::Two(a, b) => append_in_room(vectors, [position, current[a], current[b]]),
            UsualLayout::Three(a, b, c) => {
                append_in_room(vectors, [position, current[a], current[b], current[c]])
            }
            UsualLayout::Unusual => false,
        };
        if is_taken {
            current[Attribute::POSITION] = position;
            vertices.count += 1;
        }
        is_taken
    }

    #[inline(never)]
    pub fn any_vertex(&mut self, current: &mut Current, position: Vec4) -> GlResult {
        let Self {
            mode,
            vertices,
            attributes,
            ..
        } = self;
        current[Attribute::POSITION] = position;
        if mode.is_some() {
            // The shortcut leaves this check out, as it never makes room.
            let fits = vertices.count < MAX_DRAW_ELEMENTS;
            require(fits, GlError::out_of_memory("too many vertices"))?;
            vertices
                .vectors
                .extend(attributes.iter().map(|&attribute| current[attribute]));
            vertices.count += 1;
        }
        Ok(())
    }

    /// Lets the vertices so far keep their materials, which have just been replaced.
    pub fn keep_materials(&mut self, materials: [Material; 2]) {
        let vertices = &mut self.vertices;
        let covered = vertices.earlier_materials.last().map_or(0, |&(end, _)| end);
        if self.mode.is_some() && vertices.count > covered {
            vertices.earlier_materials.push((vertices.count, materials));
        }
    }

    pub fn open_primitive(&self) -> Option<OpenPrimitive> {
        let mode = self.mode?;
        let list = &self.vertices;
        let column = |it| {
            (
                it,
                (0..list.count)
                    .filter_map(|vertex| list.get(vertex, it))
                    .collect(),
            )
        };
        let columns = gl_attributes()
            .filter(|&it| list.layout.contains(it))
            .map(column)
            .collect();
        Some(OpenPrimitive {
            mode,
            count: list.count,
            columns,
            earlier_materials: list.earlier_materials.clone(),
        })
    }
}

/// The vertices since a Begin, as a save state holds them.
pub struct OpenPrimitive {
    pub mode: Mode,
    pub count: usize,
    /// The values of each attribute that has an effect.
    pub columns: Vec<(Attribute, Vec<Vec4>)>,
    pub earlier_materials: Vec<(usize, [Material; 2])>,
}

record! {
    OpenPrimitive {
        mode,
        count if *count <= MAX_DRAW_ELEMENTS,
        columns if columns.iter().all(|(_, values)| values.len() == *count),
        earlier_materials,
    };
}
