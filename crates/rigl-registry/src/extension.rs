//! Reads `extensions.txt`, the list of the extensions that rigl advertises.

use crate::{
    Error,
    registry::{Apis, api_bit},
};

pub struct Extension {
    pub name: String,
    pub year: u16,
    pub apis: Apis,
}

pub fn advertised() -> Result<Vec<Extension>, Error> {
    let lines = include_str!("../extensions.txt").lines();
    let rows = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
    rows.map(|row| {
        parse(row).ok_or_else(|| Error::Row {
            row: row.into(),
            reason: "bad syntax".into(),
        })
    })
    .collect()
}

fn parse(row: &str) -> Option<Extension> {
    let mut words = row.split_whitespace();
    let name = words.next()?.to_owned();
    let year = words.next()?.parse().ok()?;
    let apis = words.try_fold(0, |apis, word| Some(apis | api_bit(word)?))?;
    Some(Extension { name, year, apis })
}
