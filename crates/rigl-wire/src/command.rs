//! The table of commands, and the terms in which it describes them.

use std::{collections::HashMap, sync::LazyLock};

use rigl_front::{Api, EntryPoint};

/// The arguments of a call. No command has more.
pub type Words = [u64; 16];

pub struct Command {
    pub name: &'static str,
    pub request: Request,
    pub fields: &'static [Field],
    pub reply: Reply,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Request {
    Render(u32),
    Single(u8),
    Private(u32),
}

#[derive(Clone, Copy)]
pub enum Field {
    Number {
        at: usize,
        form: Form,
    },
    Array {
        at: usize,
        element: usize,
        length: Length,
    },
    Image(Image),
    Unused(usize),
    IsNull {
        at: usize,
        bytes: usize,
    },
    /// The storage modes of the command's images.
    Unpacking {
        is_volume: bool,
    },
    /// Storage modes of the reply's image.
    SwapBytes,
    LsbFirst,
}

#[derive(Clone, Copy)]
pub enum Form {
    Bytes(usize),
    /// A double that is sent as a float.
    Narrowed,
}

/// How many elements an array has.
#[derive(Clone, Copy)]
pub enum Length {
    Fixed(usize),
    Counted {
        at: usize,
        factor: usize,
        is_wide: bool,
    },
    /// As many as the parameter that this argument names.
    Named {
        at: usize,
    },
    /// The bytes of `glCallLists`.
    Lists,
    /// The control points of a map, with no gaps between them.
    Points,
    /// Up to and with a NUL.
    Text,
}

#[derive(Clone, Copy)]
pub struct Image {
    pub at: usize,
    pub sides: [Side; 3],
    /// Where the format and the type are. `None` for a bitmap.
    pub layout: Option<[usize; 2]>,
}

#[derive(Clone, Copy)]
pub enum Side {
    Fixed(u32),
    At(usize),
}

#[derive(Clone, Copy)]
pub enum Reply {
    None,
    /// The command's result, or only the news that it is done.
    Result,
    /// A lone value is in the reply's head, unless the reply `is_list`.
    Values {
        at: usize,
        element: usize,
        is_list: bool,
        count: Option<usize>,
    },
    /// The places are those of the length, of any other numbers, and of the text.
    Text {
        places: &'static [usize],
        counts_nul: bool,
    },
    Image {
        at: usize,
        shape: Shape,
        layout: Option<[usize; 2]>,
    },
    /// A compressed image.
    Blocks {
        at: usize,
    },
    /// Whether a buffer could be mapped.
    Mapping,
    MappedPointer {
        at: usize,
    },
}

/// What an image in a reply is of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Rectangle,
    Stipple,
    Texture,
    ColorTable,
    Filter,
    SeparableFilter,
    Histogram,
    Minmax,
}

include!(concat!(env!("OUT_DIR"), "/table.rs"));

pub fn desktop_entry_point(name: &str) -> Option<EntryPoint> {
    EntryPoint::find(name).filter(|it| it.is_in(Api::Gl))
}

type Served = (&'static Command, EntryPoint);

/// The commands that rigl has.
fn served() -> impl DoubleEndedIterator<Item = Served> {
    let with_entry_point = |it: &'static Command| Some((it, desktop_entry_point(it.name)?));
    COMMANDS.iter().filter_map(with_entry_point)
}

/// What the server runs for an opcode.
#[inline]
pub fn find(request: Request) -> Option<Served> {
    static RENDERING: LazyLock<Vec<Option<Served>>> = LazyLock::new(|| {
        let mut table = Vec::new();
        for row in served().rev() {
            if let Request::Render(opcode) = row.0.request {
                table.resize(table.len().max(opcode as usize + 1), None);
                table[opcode as usize] = Some(row);
            }
        }
        table
    });
    static OTHERS: LazyLock<HashMap<Request, Served>> =
        LazyLock::new(|| served().rev().map(|it| (it.0.request, it)).collect());
    match request {
        Request::Render(opcode) => *RENDERING.get(opcode as usize)?,
        _ => OTHERS.get(&request).copied(),
    }
}

/// What the client sends for a name.
pub fn named(name: &str) -> Option<&'static Command> {
    COMMANDS.iter().find(|it| it.name == name)
}

/// Whether all commands of an extension can be sent.
pub fn has_protocol(extension: &str) -> bool {
    EXTENSIONS.binary_search(&extension).is_ok()
}

/// Those of rigl's that have an opcode in `gl.xml`, and still need a row in `protocol.txt`.
pub fn commands_without_a_layout() -> impl Iterator<Item = &'static str> {
    let names = LEFT_OUT.iter().copied();
    names.filter(|name| desktop_entry_point(name).is_some())
}
