//! Selecting the colour buffers for writing (4.2.1) and for reading (4.3.2).

use rigl_hal::MAX_COLOR_TARGETS;

use super::{Framebuffers, Role, Side};
use crate::{
    decode::{numbered, size},
    error::{GlError, GlResult, require},
    gl,
    memory::{AddressSpace, Input},
};

/// The enums that the program chose. Each framebuffer has its own.
#[derive(Clone, Copy, Debug)]
pub struct Selection {
    pub draw: [u32; MAX_COLOR_TARGETS],
    pub read: u32,
}

impl Selection {
    pub fn only(buffer: u32) -> Self {
        Self {
            draw: std::array::from_fn(|i| if i == 0 { buffer } else { gl::NONE }),
            read: buffer,
        }
    }

    /// The draw buffers, or the read buffer alone.
    fn names(&self, role: Role) -> [u32; MAX_COLOR_TARGETS] {
        if role == Role::Draw {
            self.draw
        } else {
            Self::only(self.read).draw
        }
    }

    pub fn colors(&self, role: Role) -> [ColorBufferName; MAX_COLOR_TARGETS] {
        self.names(role)
            .map(|name| ColorBufferName::from_gl(name).unwrap_or(ColorBufferName::None))
    }

    pub fn of_window(double_buffered: bool) -> Self {
        Self::only(if double_buffered { gl::BACK } else { gl::FRONT })
    }
}

impl Default for Selection {
    fn default() -> Self {
        Self::only(gl::NONE)
    }
}

/// What such an enum names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColorBufferName {
    None,
    Side(Side),
    BothSides,
    Attachment(usize),
    /// A right or auxiliary buffer, which no framebuffer has.
    Absent,
}

impl ColorBufferName {
    pub fn from_gl(raw: u32) -> GlResult<Self> {
        Ok(match raw {
            gl::NONE => Self::None,
            gl::FRONT | gl::FRONT_LEFT => Self::Side(Side::Front),
            gl::BACK | gl::BACK_LEFT => Self::Side(Side::Back),
            gl::LEFT | gl::FRONT_AND_BACK => Self::BothSides,
            gl::RIGHT | gl::FRONT_RIGHT | gl::BACK_RIGHT | gl::AUX0..=gl::AUX3 => Self::Absent,
            _ => match numbered(raw, gl::COLOR_ATTACHMENT0, 32) {
                Some(index @ ..MAX_COLOR_TARGETS) => Self::Attachment(index),
                Some(_) => Self::Absent,
                None => return Err(GlError::enumerant("no such colour buffer")),
            },
        })
    }

    /// The one side that this stands for. Reading from both reads the front.
    pub fn side(self) -> Option<Side> {
        match self {
            Self::Side(side) => Some(side),
            Self::BothSides => Some(Side::Front),
            _ => None,
        }
    }
}

/// The buffers that the attribute stack saves.
#[derive(Clone, Copy, Debug)]
pub struct SavedSelection {
    pub role: Role,
    pub selection: Selection,
}

impl Framebuffers {
    pub fn selection(&self, role: Role) -> Selection {
        match self.object(role) {
            Some(object) => object.attachments().selection,
            None => self.window_selection,
        }
    }

    /// Checks that the framebuffer has the buffers, and makes them its draw or read buffers.
    fn select(&mut self, role: Role, names: [u32; MAX_COLOR_TARGETS]) -> GlResult {
        let is_object = self.object(role).is_some();
        let has_back = self.window(role).is_some_and(|it| it.double_buffered);
        for name in names {
            let exists = match ColorBufferName::from_gl(name)? {
                ColorBufferName::None => true,
                ColorBufferName::Side(Side::Back) => has_back,
                ColorBufferName::Side(Side::Front) | ColorBufferName::BothSides => !is_object,
                ColorBufferName::Attachment(_) => is_object,
                ColorBufferName::Absent => false,
            };
            require(
                exists,
                GlError::operation("the framebuffer has no such buffer"),
            )?;
        }
        let set = |it: &mut Selection| {
            if role == Role::Draw {
                it.draw = names
            } else {
                it.read = names[0]
            }
        };
        match self.object(role) {
            Some(object) => set(&mut object.edit().selection),
            None => set(&mut self.window_selection),
        }
        self.changed = true;
        Ok(())
    }

    pub fn draw_buffer(&mut self, buffer: u32) -> GlResult {
        self.select(Role::Draw, Selection::only(buffer).draw)
    }

    /// ES calls a surface's buffer `BACK`, also if it has only the one.
    pub fn draw_to_window(&mut self) -> GlResult {
        let has_back = self.window(Role::Draw).is_some_and(|it| it.double_buffered);
        self.select(Role::Draw, Selection::of_window(has_back).draw)
    }

    pub fn read_buffer(&mut self, buffer: u32) -> GlResult {
        self.select(Role::Read, Selection::only(buffer).draw)
    }

    pub fn draw_buffers(&mut self, names: [u32; MAX_COLOR_TARGETS]) -> GlResult {
        for (index, &name) in names.iter().enumerate() {
            let is_several = matches!(name, gl::FRONT..=gl::FRONT_AND_BACK);
            require(
                !is_several,
                GlError::enumerant("the name may stand for several buffers"),
            )?;
            let is_repeated = name != gl::NONE && names[..index].contains(&name);
            require(!is_repeated, GlError::operation("a buffer is named twice"))?;
        }
        self.select(Role::Draw, names)
    }

    pub fn save_draw_buffers(&self) -> SavedSelection {
        SavedSelection {
            role: Role::Draw,
            selection: self.selection(Role::Draw),
        }
    }

    pub fn save_read_buffer(&self) -> SavedSelection {
        SavedSelection {
            role: Role::Read,
            selection: self.selection(Role::Read),
        }
    }

    /// Does nothing if another kind of framebuffer has been bound since.
    pub fn restore_selection(&mut self, SavedSelection { role, selection }: SavedSelection) {
        self.select(role, selection.names(role)).ok();
    }
}

/// The array of `glDrawBuffers`.
pub fn read_draw_buffers(
    memory: &AddressSpace,
    count: i32,
    buffers: Input<'_, u32>,
) -> GlResult<[u32; MAX_COLOR_TARGETS]> {
    let mut names = [gl::NONE; MAX_COLOR_TARGETS];
    let given = names.get_mut(..size(count)?);
    buffers.read_into(
        memory,
        given.ok_or(GlError::value("there are not so many draw buffers"))?,
    )?;
    Ok(names)
}
