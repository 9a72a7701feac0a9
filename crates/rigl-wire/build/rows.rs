//! Reads `protocol.txt`, which explains its own syntax.

use std::collections::BTreeSet;

#[derive(Clone, Default, PartialEq)]
pub struct Row {
    pub name: String,
    pub kind: String,
    pub opcode: u32,
    /// `None` for the parameters in their order.
    pub fields: Option<Vec<String>>,
    pub reply: Option<String>,
    /// Its pointers are offsets into a pixel buffer.
    pub is_for_buffer: bool,
}

impl Row {
    pub fn plain(name: &str, kind: &str, opcode: u32) -> Self {
        Self {
            name: name.into(),
            kind: kind.into(),
            opcode,
            ..Self::default()
        }
    }
}

#[derive(Default)]
pub struct Protocol {
    pub rows: Vec<Row>,
    pub by_hand: BTreeSet<String>,
    pub client: BTreeSet<String>,
}

/// Each choice of the alternatives in braces.
fn expand(pattern: &str) -> Vec<String> {
    let parts = pattern.split_once('{');
    let Some((start, (choices, end))) = parts.and_then(|it| Some((it.0, it.1.split_once('}')?)))
    else {
        return vec![pattern.into()];
    };
    let names = choices.split(',').map(|it| format!("{start}{it}{end}"));
    names.flat_map(|it| expand(&it)).collect()
}

impl Protocol {
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut protocol = Self::default();
        let text = text.replace("\r\n", "\n").replace("\n ", " ");
        for line in text
            .lines()
            .filter(|it| !it.is_empty() && !it.starts_with('#'))
        {
            protocol
                .add(line)
                .ok_or_else(|| format!("bad row: {line}"))?;
        }
        Ok(protocol)
    }

    fn add(&mut self, line: &str) -> Option<()> {
        let (request, reply) = line
            .split_once("=>")
            .map_or((line, None), |it| (it.0, Some(it.1)));
        match Vec::from_iter(request.split_whitespace())[..] {
            ["by-hand", ref names @ ..] => {
                self.by_hand.extend(names.iter().flat_map(|it| expand(it)))
            }
            ["client", ref names @ ..] => {
                self.client.extend(names.iter().flat_map(|it| expand(it)))
            }
            [pattern, kind, opcode, ref rest @ ..] => {
                let fields = match rest {
                    [] => None,
                    [":", fields @ ..] => Some(fields.iter().map(|&it| it.to_owned()).collect()),
                    _ => return None,
                };
                for name in expand(pattern) {
                    self.rows.push(Row {
                        fields: fields.clone(),
                        reply: reply.map(|it| it.trim().to_owned()),
                        ..Row::plain(&name, kind, opcode.parse().ok()?)
                    });
                }
            }
            _ => return None,
        }
        Some(())
    }
}
