//! The vertices of a captured draw.

use crate::{
    frame::{Column, MeshFile},
    packed::Word,
};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    /// Each vertex's element in the arrays, or its place after `glBegin`, in rising order.
    pub numbers: Vec<u32>,
    /// The vertices in the order that they were drawn, as positions in `numbers`.
    pub order: Vec<u32>,
    /// Each with the components of one vertex after another.
    pub columns: Vec<(Column, Vec<f32>)>,
}

impl Mesh {
    pub(crate) fn described(&self, file: String) -> MeshFile {
        MeshFile {
            file,
            vertices: self.numbers.len(),
            indices: self.order.len(),
            columns: self.columns.iter().map(|it| it.0.clone()).collect(),
        }
    }

    /// The fields, one after another.
    pub(crate) fn to_words(&self) -> Vec<Word> {
        let integers = self.numbers.iter().chain(&self.order);
        let floats = self.columns.iter().flat_map(|(_, values)| values);
        (integers.map(|it| it.to_le_bytes()))
            .chain(floats.map(|it| it.to_le_bytes()))
            .collect()
    }

    pub(crate) fn from_words(description: &MeshFile, mut words: &[Word]) -> Option<Self> {
        let mut take = |count: usize| Some(words.split_off(..count)?.iter().copied());
        let numbers = take(description.vertices)?
            .map(u32::from_le_bytes)
            .collect();
        let order = take(description.indices)?.map(u32::from_le_bytes).collect();
        let column = |column: &Column| {
            let values = take(description.vertices.checked_mul(column.size.into())?)?;
            Some((column.clone(), values.map(f32::from_le_bytes).collect()))
        };
        let columns = description.columns.iter().map(column);
        Some(Self {
            numbers,
            order,
            columns: columns.collect::<Option<_>>()?,
        })
    }

    /// Each column's name and components, for the vertex at a position in `numbers`.
    pub fn row(&self, position: usize) -> impl Iterator<Item = (&str, &[f32])> {
        self.columns.iter().map(move |(column, values)| {
            let size = usize::from(column.size);
            (&*column.name, &values[position * size..][..size])
        })
    }
}
