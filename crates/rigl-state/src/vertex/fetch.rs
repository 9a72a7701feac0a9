//! Reads array elements, and converts them to vectors of floats.

use std::{array, ops::Range};

use arrayvec::ArrayVec;
use glam::{UVec4, Vec4};
use rigl_shader::{Attribute, Attributes};

use super::{Array, ArrayFormat, ArrayType, Arrays, VertexList};
use crate::{
    current::{Current, check_matrix_indices, complete_indices, complete_weights, from_indices},
    error::{GlError, GlResult},
    implementation::Implementation,
    memory::{Address, AddressSpace},
    number::{Fixed, Half, Number, coordinates, normalized},
};

/// Which elements to read: a whole span, or some from within it.
#[derive(Clone, Debug)]
pub struct Selection<'a> {
    pub span: Range<usize>,
    pub picks: Option<&'a [u32]>,
    /// Of a whole span, the elements that a draw uses, if it may not use all.
    pub used: Option<&'a [u32]>,
}

impl<'a> Selection<'a> {
    pub fn all(span: Range<usize>) -> Self {
        Self {
            span,
            picks: None,
            used: None,
        }
    }

    /// The elements that the indices name, in their order.
    pub fn picked(span: Range<usize>, indices: &'a [u32]) -> Self {
        Self {
            span,
            picks: Some(indices),
            used: None,
        }
    }

    /// The whole span of some indices. The elements that none names need not be read.
    pub fn covering(span: Range<usize>, indices: &'a [u32]) -> Self {
        Self {
            span,
            picks: None,
            used: Some(indices),
        }
    }

    pub fn len(&self) -> usize {
        self.picks.map_or(self.span.len(), <[u32]>::len)
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

/// Where converted elements go: every `step`th vector.
pub struct Column<'a> {
    pub vectors: &'a mut [Vec4],
    pub step: usize,
}

impl Column<'_> {
    #[inline]
    fn slots(&mut self) -> impl Iterator<Item = &mut Vec4> {
        self.vectors.iter_mut().step_by(self.step)
    }
}

/// `bytes` start at the span's first element. What lies past their end reads as zeros.
#[inline(always)]
fn convert_each<T: Number, const N: usize>(
    bytes: &[u8],
    step: usize,
    selection: &Selection<'_>,
    column: &mut Column<'_>,
    convert: impl Fn([T; N]) -> Vec4,
) {
    let fits = |count: usize| {
        let last = count.checked_sub(1).and_then(|last| last.checked_mul(step));
        last.is_some_and(|last| last.saturating_add(size_of::<[T; N]>()) <= bytes.len())
    };
    if selection.picks.is_none() && fits(selection.span.len()) {
        for i in 0..selection.span.len() {
            let raw = &bytes[i * step..][..size_of::<[T; N]>()];
            column.vectors[i * column.step] = convert(bytemuck::pod_read_unaligned(raw));
        }
        return;
    }
    for (i, slot) in column.slots().enumerate() {
        let element = selection
            .picks
            .map_or(i, |picks| picks[i] as usize - selection.span.start);
        let start = element.saturating_mul(step);
        let raw = bytes
            .get(start..)
            .and_then(|rest| rest.get(..size_of::<[T; N]>()));
        *slot = convert(raw.map_or([T::zeroed(); N], bytemuck::pod_read_unaligned));
    }
}

fn convert_sized<T: Number, const N: usize>(
    bytes: &[u8],
    (attribute, format): (Attribute, &ArrayFormat),
    selection: &Selection<'_>,
    column: &mut Column<'_>,
) {
    let step = format.step();
    let integers = |values: [T; N]| {
        from_indices(UVec4::from(array::from_fn(|i| {
            values.get(i).map_or(0, |v| v.to_integer() as u32)
        })))
    };
    match (attribute, format.normalized) {
        (Attribute::MATRIX_INDICES, _) => convert_each(bytes, step, selection, column, integers),
        (_, true) => convert_each(bytes, step, selection, column, normalized::<T, N>),
        (_, false) => convert_each(bytes, step, selection, column, coordinates::<T, N>),
    }
}

fn convert_bgra(
    bytes: &[u8],
    (_, format): (Attribute, &ArrayFormat),
    selection: &Selection<'_>,
    column: &mut Column<'_>,
) {
    let convert = |[blue, green, red, alpha]: [u8; 4]| normalized([red, green, blue, alpha]);
    convert_each(bytes, format.step(), selection, column, convert);
}

fn converter<T: Number>(
    size: u8,
) -> fn(&[u8], (Attribute, &ArrayFormat), &Selection<'_>, &mut Column<'_>) {
    match size {
        1 => convert_sized::<T, 1>,
        2 => convert_sized::<T, 2>,
        3 => convert_sized::<T, 3>,
        _ => convert_sized::<T, 4>,
    }
}

impl ArrayFormat {
    /// `bytes` start at the span's first element, and are in the host's order.
    #[inline]
    pub fn convert(
        &self,
        attribute: Attribute,
        bytes: &[u8],
        selection: &Selection<'_>,
        column: &mut Column<'_>,
    ) {
        let convert = match self.kind {
            ArrayType::Byte => converter::<i8>,
            ArrayType::UnsignedByte => converter::<u8>,
            ArrayType::Short => converter::<i16>,
            ArrayType::UnsignedShort => converter::<u16>,
            ArrayType::Int => converter::<i32>,
            ArrayType::UnsignedInt => converter::<u32>,
            ArrayType::Float => converter::<f32>,
            ArrayType::Double => converter::<f64>,
            ArrayType::Fixed => converter::<Fixed>,
            ArrayType::Half | ArrayType::EsHalf => converter::<Half>,
            ArrayType::Bgra => |_| convert_bgra as _,
        }(self.size);
        convert(bytes, (attribute, self), selection, column);
    }

    /// The offsets from the pointer of the bytes that a span of elements takes.
    #[inline]
    pub fn byte_range(&self, span: &Range<usize>) -> Range<usize> {
        let start = span.start.saturating_mul(self.step());
        let last = span.end.saturating_sub(1).saturating_mul(self.step());
        start..last.saturating_add(self.element_bytes())
    }
}

/// Reads vertices from arrays.
#[derive(Clone, Copy)]
pub struct Fetcher<'a> {
    pub memory: &'a AddressSpace,
    /// The values of attributes that have no array.
    pub current: &'a Current,
    /// `WEIGHT_SUM_UNITY_ARB` is on.
    pub weight_sum_unity: bool,
    pub implementation: &'a Implementation,
}

/// Each enabled array's attribute, number of components and value, with the position last.
pub type ArrayElement = ArrayVec<(Attribute, u8, Vec4), { Attribute::COUNT }>;

impl Fetcher<'_> {
    /// Converts the selected elements as the commands of 2.7 would, but leaves skinning's
    /// missing components to [`Self::complete_influences`].
    pub fn fetch(
        &self,
        attribute: Attribute,
        array: &Array,
        selection: &Selection<'_>,
        column: &mut Column<'_>,
    ) -> GlResult {
        let format = &array.format;
        let range = array.format.byte_range(&selection.span);
        if self.is_swapped(array) {
            return self.fetch_copies(attribute, array, selection, column);
        }
        if let Some(buffer) = &array.buffer {
            let offset = usize::try_from(format.pointer.0).unwrap_or(usize::MAX);
            let bytes = buffer.read()?;
            let start = offset.saturating_add(range.start);
            format.convert(
                attribute,
                bytes.get(start..).unwrap_or_default(),
                selection,
                column,
            );
            return Ok(());
        }
        let start = format.pointer.0.checked_add(range.start as u64);
        let start = start.filter(|_| format.pointer != Address::NULL);
        match start.and_then(|start| self.memory.borrow(Address(start), range.len())) {
            Some(bytes) => format.convert(attribute, bytes, selection, column),
            None => self.fetch_copies(attribute, array, selection, column)?,
        }
        Ok(())
    }

    /// Gives fetched weights or matrix indices the components that their array lacks.
    pub fn complete_influences(&self, attribute: Attribute, given: u8, column: &mut Column<'_>) {
        if attribute == Attribute::WEIGHTS && given < 4 {
            let sum_unity = self.weight_sum_unity;
            column
                .slots()
                .for_each(|slot| *slot = complete_weights(*slot, given, sum_unity));
        } else if attribute == Attribute::MATRIX_INDICES {
            for slot in column.slots() {
                *slot = complete_indices(*slot, given, self.current[attribute]);
                check_matrix_indices(*slot, self.implementation);
            }
        }
    }

    /// Fills `list` with the selected vertices. Attributes with no array take their current values.
    pub fn gather(
        &self,
        arrays: &Arrays,
        layout: Attributes,
        selection: &Selection<'_>,
        list: &mut VertexList,
    ) -> GlResult {
        let count = selection.len();
        let step = layout.len();
        // Every vector is about to be replaced, so the old ones need not be cleared.
        let more = (count * step).saturating_sub(list.vectors.len());
        list.vectors.try_reserve(more).map_err(GlError::from)?;
        list.vectors.resize(count * step, Vec4::ZERO);
        list.layout = layout;
        list.count = count;
        list.earlier_materials.clear();
        for (rank, attribute) in layout.iter().enumerate() {
            let mut column = Column {
                vectors: &mut list.vectors[rank..],
                step,
            };
            match arrays.source(attribute) {
                Some(array) => {
                    self.fetch(attribute, array, selection, &mut column)?;
                    self.complete_influences(attribute, array.format.size, &mut column);
                }
                None => column
                    .slots()
                    .for_each(|slot| *slot = self.current[attribute]),
            }
        }
        Ok(())
    }

    /// What `glArrayElement` reads.
    pub fn fetch_element(
        &self,
        arrays: &Arrays,
        index: usize,
        element: &mut ArrayElement,
    ) -> GlResult {
        let is_position =
            |it: &Attribute| [Attribute::POSITION, Attribute::generic(0)].contains(it);
        element.clear();
        for attribute in arrays
            .enabled
            .iter()
            .filter(|it| !is_position(it))
            .chain([Attribute::POSITION])
        {
            let Some(array) = arrays.source(attribute) else {
                continue;
            };
            // An instanced array has the element of the first instance.
            let index = if array.divisor == 0 { index } else { 0 };
            let selection = Selection::all(index..index.saturating_add(1));
            let mut fetched = [Vec4::ZERO];
            self.fetch(
                attribute,
                array,
                &selection,
                &mut Column {
                    vectors: &mut fetched,
                    step: 1,
                },
            )?;
            element.push((attribute, array.format.size, fetched[0]));
        }
        Ok(())
    }
}
