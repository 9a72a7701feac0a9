//! `rigl inspect --vertices`.

use rigl_inspect::Dump;
use serde_json::{Map, Value};

use super::Frame;
use crate::{
    error::Error,
    output::{self, table},
};

pub fn show(dump: &Dump, frame: &Frame<'_>, number: u64, as_json: bool) -> Result<(), Error> {
    let draw = frame.draws.iter().find(|draw| draw.number == number);
    let draw = draw.ok_or_else(|| frame.lacks(&format!("draw {number}")))?;
    let file = draw.mesh.as_ref();
    let mesh =
        dump.mesh(file.ok_or_else(|| frame.lacks(&format!("vertices of draw {number}")))?)?;
    let vertices = mesh.numbers.iter().enumerate();

    if as_json {
        let object = |(position, &number): (usize, &u32)| {
            let columns = mesh
                .row(position)
                .map(|(name, it)| (name.into(), it.into()));
            Map::from_iter(columns.chain([("vertex".into(), Value::from(number))]))
        };
        return output::print_json(&Vec::from_iter(vertices.map(object)));
    }
    let names = mesh.columns.iter().map(|(column, _)| column.name.clone());
    let heading = ["vertex".into()].into_iter().chain(names).collect();
    let row = |(position, number): (usize, &u32)| {
        let cell = |(_, values): (_, &[f32])| {
            Vec::from_iter(values.iter().map(|value| format!("{value:?}"))).join(" ")
        };
        let cells = mesh.row(position).map(cell);
        [number.to_string()].into_iter().chain(cells).collect()
    };
    output::print(|out| table(out, "", [heading].into_iter().chain(vertices.map(row))))
}
