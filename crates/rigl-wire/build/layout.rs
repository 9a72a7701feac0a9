//! Turns a row and its command's signature into the source of a `Command`.

use crate::{
    registry::{Command, Parameter},
    rows::Row,
};

type Source = Result<String, String>;

pub fn describe(row: &Row, command: &Command, doubles_first: bool) -> Source {
    let request = match &*row.kind {
        "render" => "Render",
        "single" => "Single",
        _ => "Private",
    };
    let words = (row.fields.clone()).unwrap_or_else(|| default_fields(row, command, doubles_first));
    let fields = words.iter().map(|word| command.field(word));
    let fields = fields.collect::<Result<Vec<_>, _>>()?.join(", ");
    let reply = match &*row.kind {
        "render" => "Reply::None".into(),
        _ => command.reply(row.reply.as_deref())?,
    };
    let Row { name, opcode, .. } = row;
    Ok(format!(
        "Command {{ name: {name:?}, request: Request::{request}({opcode}), \
         fields: &[{fields}], reply: {reply} }}"
    ))
}

fn default_fields(row: &Row, command: &Command, doubles_first: bool) -> Vec<String> {
    let is_offset = |it: &Parameter| it.is_pointer && row.is_for_buffer;
    let has_fixed_size = |it: &Parameter| {
        let length = it.length.as_ref();
        !it.is_pointer || length.is_some_and(|it| it.parse::<usize>().is_ok())
    };
    let comes_first =
        |it: &Parameter| is_offset(it) || doubles_first && it.is_double && has_fixed_size(it);
    let sent = command.parameters.iter();
    let mut sent = Vec::from_iter(sent.filter(|it| !it.is_output || is_offset(it)));
    sent.sort_by_key(|it| !comes_first(it));
    let word = |it: &Parameter| format!("{}{}", if is_offset(it) { "@" } else { "" }, it.name);
    sent.into_iter().map(word).collect()
}

/// The two parts of `outer(inner)`, for a pair of brackets.
fn bracketed(word: &str, [open, close]: [char; 2]) -> Option<(&str, &str)> {
    word.strip_suffix(close)?.split_once(open)
}

impl Command {
    fn position(&self, name: &str) -> Result<usize, String> {
        let position = self.parameters.iter().position(|it| it.name == name);
        position.ok_or_else(|| format!("there is no parameter `{name}`"))
    }

    fn field(&self, word: &str) -> Source {
        let number = |at, form: &str| format!("Field::Number {{ at: {at}, form: Form::{form} }}");
        Ok(match word {
            "unpack" => "Field::Unpacking { is_volume: false }".into(),
            "unpack-volume" => "Field::Unpacking { is_volume: true }".into(),
            "swap-bytes" => "Field::SwapBytes".into(),
            "lsb-first" => "Field::LsbFirst".into(),
            _ if let Some(bytes) = word.strip_prefix('_') => format!("Field::Unused({bytes})"),
            _ if let Some(name) = word.strip_prefix('@') => {
                number(self.position(name)?, "Bytes(8)")
            }
            _ if let Some(name) = word.strip_suffix(":f32") => {
                number(self.position(name)?, "Narrowed")
            }
            _ if let Some((flag, name)) = bracketed(word, ['(', ')']) => {
                let bytes = if flag == "null-byte" { 1 } else { 4 };
                format!(
                    "Field::IsNull {{ at: {}, bytes: {bytes} }}",
                    self.position(name)?
                )
            }
            _ if let Some((name, sides)) = bracketed(word, ['<', '>']) => {
                self.image(name, sides)?
            }
            _ if let Some((name, length)) = bracketed(word, ['[', ']']) => {
                self.array(name, length)?
            }
            name => match &self.parameters[self.position(name)?] {
                it if it.is_pointer => self.array(name, it.length.as_deref().unwrap_or("?"))?,
                it => number(self.position(name)?, &format!("Bytes({})", it.bytes)),
            },
        })
    }

    fn array(&self, name: &str, length: &str) -> Source {
        let at = self.position(name)?;
        let length = match length {
            "lists" => "Lists".into(),
            "points" => "Points".into(),
            "text" => "Text".into(),
            "COMPSIZE(pname)" => format!("Named {{ at: {} }}", self.position("pname")?),
            _ if length.parse::<usize>().is_ok() => format!("Fixed({length})"),
            _ => {
                let (count, factor) = length.split_once('*').unwrap_or((length, "1"));
                let at = self.position(count)?;
                let is_wide = self.parameters[at].bytes == 8;
                format!("Counted {{ at: {at}, factor: {factor}, is_wide: {is_wide} }}")
            }
        };
        let element = self.parameters[at].bytes;
        Ok(format!(
            "Field::Array {{ at: {at}, element: {element}, length: Length::{length} }}"
        ))
    }

    /// The places of the format and the type. A command without them has a bitmap.
    fn pixel_layout(&self) -> String {
        let places = self.position("format").ok().zip(self.position("type").ok());
        format!("{:?}", places.map(<[usize; 2]>::from))
    }

    fn image(&self, name: &str, sides: &str) -> Source {
        let side = |side: &str| match side.parse::<u32>() {
            Ok(_) => Ok(format!("Side::Fixed({side})")),
            Err(_) => self.position(side).map(|at| format!("Side::At({at})")),
        };
        let sides = sides.split(',').chain(["1"; 2]).take(3).map(side);
        Ok(format!(
            "Field::Image(Image {{ at: {}, sides: [{}], layout: {} }})",
            self.position(name)?,
            sides.collect::<Result<Vec<_>, _>>()?.join(", "),
            self.pixel_layout()
        ))
    }

    fn reply(&self, word: Option<&str>) -> Source {
        let parameters = self.parameters.iter().enumerate();
        let outputs = Vec::from_iter(parameters.filter(|(_, it)| it.is_output));
        let places = Vec::from_iter(outputs.iter().map(|(at, _)| at));
        let values = |(at, it): (usize, &Parameter), is_list: bool, count: Option<usize>| {
            let element = it.bytes;
            format!(
                "Reply::Values {{ at: {at}, element: {element}, is_list: {is_list}, count: {count:?} }}"
            )
        };
        let is_counted = |it: &Parameter| it.length.iter().any(|it| self.position(it).is_ok());
        Ok(match (word, &outputs[..]) {
            (Some("done"), []) => "Reply::Result".into(),
            (Some("mapping"), []) => "Reply::Mapping".into(),
            (None, []) if self.has_result => "Reply::Result".into(),
            (None, []) => "Reply::None".into(),
            (None, &[only]) => values(only, is_counted(only.1), None),
            (Some("list"), &[only]) => values(only, true, None),
            (Some("counted"), &[(count, _), last]) => values(last, false, Some(count)),
            (Some("mapped-pointer"), &[(at, _)]) => format!("Reply::MappedPointer {{ at: {at} }}"),
            (Some("blocks"), &[(at, _)]) => format!("Reply::Blocks {{ at: {at} }}"),
            (Some(kind @ ("text" | "source")), [_, _, ..]) => {
                format!(
                    "Reply::Text {{ places: &{places:?}, counts_nul: {} }}",
                    kind == "text"
                )
            }
            (Some(word), [(at, _), ..]) if let Some((_, shape)) = bracketed(word, ['(', ')']) => {
                let layout = self.pixel_layout();
                format!("Reply::Image {{ at: {at}, shape: Shape::{shape}, layout: {layout} }}")
            }
            _ => return Err("the reply does not fit the outputs".into()),
        })
    }
}
