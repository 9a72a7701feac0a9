//! The inputs of each stage. A shader's locations are the ranks of those that it uses.

use std::{fmt, hash::Hash, marker::PhantomData};

use rigl_lang::Input;

/// An input of the vertex stage. The first 16 are numbered as in ARB_vertex_program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Attribute(u8);

impl Attribute {
    pub const POSITION: Self = Self(0);
    pub const WEIGHTS: Self = Self(1);
    pub const NORMAL: Self = Self(2);
    pub const COLOR: Self = Self(3);
    pub const SECONDARY_COLOR: Self = Self(4);
    pub const FOG_COORD: Self = Self(5);
    pub const POINT_SIZE: Self = Self(6);
    /// Unsigned integers, unlike all other GL attributes.
    pub const MATRIX_INDICES: Self = Self(7);
    /// EXT_vertex_weighting's one weight, which is separate state from [`Self::WEIGHTS`].
    pub const VERTEX_WEIGHT: Self = Self(32);
    /// No shader reads this.
    pub const EDGE_FLAG: Self = Self(33);
    /// No shader reads this.
    pub const COLOR_INDEX: Self = Self(34);
    /// The value of [`Varying::EDGES`].
    pub const EDGES: Self = Self(35);
    /// The value of [`Varying::PIXEL_COORD`].
    pub const PIXEL_COORD: Self = Self(36);
    /// `gl_InstanceID`.
    pub const INSTANCE_ID: Self = Self(37);
    /// The first rows of the vertex's transform record and material record, as integers.
    pub const RECORDS: Self = Self(38);
    pub const COUNT: usize = 39;

    pub const fn tex_coord(unit: usize) -> Self {
        Self(8 + unit as u8)
    }

    pub fn tex_coord_unit(self) -> Option<usize> {
        self.index()
            .checked_sub(8)
            .filter(|&unit| unit < crate::MAX_TEXTURE_UNITS)
    }

    pub const fn generic(index: usize) -> Self {
        Self(16 + index as u8)
    }

    pub fn is_generic(self) -> bool {
        (16..32).contains(&self.0)
    }

    /// The generic attribute that a conventional one is on NVIDIA's cards, or the reverse
    /// (ARB_vertex_program, table X.1). The position is generic attribute 0 everywhere.
    pub fn alias(self) -> Option<Self> {
        let has_one = self.0 < 32 && matches!(self.0 % 16, 1..=5 | 8..=15);
        has_one.then_some(Self(self.0 ^ 16))
    }

    /// The conventional attribute that a generic one is to NV_vertex_program (its table X.2).
    pub fn nv_alias(self) -> Option<Self> {
        match self.alias().filter(|_| self.is_generic())? {
            Self::WEIGHTS => Some(Self::VERTEX_WEIGHT),
            conventional => Some(conventional),
        }
    }

    /// Where an input of a program's vertex shader comes from.
    pub fn of_input(input: Input) -> Self {
        match input {
            Input::MatrixIndices => Self::MATRIX_INDICES,
            Input::Weights => Self::WEIGHTS,
            Input::VertexWeight => Self::VERTEX_WEIGHT,
            Input::Normal => Self::NORMAL,
            Input::InstanceId => Self::INSTANCE_ID,
            Input::Color => Self::COLOR,
            Input::SecondaryColor => Self::SECONDARY_COLOR,
            Input::FogCoord => Self::FOG_COORD,
            Input::TexCoord(unit) => Self::tex_coord(unit.into()),
            Input::Generic(index @ 1..) => Self::generic(index.into()),
            // Generic attribute 0 is the position (2.7).
            _ => Self::POSITION,
        }
    }

    pub fn name(self) -> String {
        const FIRST: [&str; 8] = [
            "position",
            "weights",
            "normal",
            "color",
            "secondary_color",
            "fog_coord",
            "point_size",
            "matrix_indices",
        ];
        const LAST: [&str; 7] = [
            "vertex_weight",
            "edge_flag",
            "color_index",
            "edges",
            "pixel_coord",
            "instance_id",
            "record_rows",
        ];
        match self.index() {
            i @ 0..8 => FIRST[i].into(),
            i @ 8..16 => format!("tex_coord{}", i - 8),
            i @ 16..32 => format!("attribute{}", i - 16),
            i => LAST[i - 32].into(),
        }
    }
}

/// An input of the fragment stage. Each is four floats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Varying(u8);

impl Varying {
    pub const COLOR: Self = Self(0);
    pub const SECONDARY_COLOR: Self = Self(1);
    pub const BACK_COLOR: Self = Self(2);
    pub const BACK_SECONDARY_COLOR: Self = Self(3);
    pub const FOG_COORD: Self = Self(4);
    /// The diameter of a smooth point.
    pub const POINT_SIZE: Self = Self(5);
    /// For polygons drawn as lines or points: one component is 0 all along a hidden edge.
    pub const EDGES: Self = Self(6);
    /// The position within a pixel rectangle, in texels.
    pub const PIXEL_COORD: Self = Self(7);
    /// From the enabled planes, on a device that cannot clip by them.
    pub const CLIP_DISTANCES: [Self; 2] = [Self(60), Self(61)];

    pub const fn tex_coord(unit: usize) -> Self {
        Self(8 + unit as u8)
    }

    /// A slot of a program's own varyings.
    pub const fn user(slot: usize) -> Self {
        Self(16 + slot as u8)
    }

    pub fn name(self) -> String {
        const FIRST: [&str; 8] = [
            "color",
            "secondary_color",
            "back_color",
            "back_secondary_color",
            "fog_coord",
            "point_diameter",
            "edges",
            "pixel_coord",
        ];
        match self.index() {
            i @ 0..8 => FIRST[i].into(),
            i @ 8..16 => format!("tex_coord{}", i - 8),
            i @ 60.. => format!("clip_distances{}", i - 60),
            i => format!("varying{}", i - 16),
        }
    }
}

/// Something numbered below 64.
pub trait Slot: Copy {
    fn index(self) -> usize;

    fn from_index(index: usize) -> Self;
}

macro_rules! slots {
    ($($type:ty),*) => {$(
        impl Slot for $type {
            #[inline]
            fn index(self) -> usize {
                self.0.into()
            }

            #[inline]
            fn from_index(index: usize) -> Self {
                Self(index as u8)
            }
        }
    )*};
}

slots!(Attribute, Varying);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Set<T>(u64, PhantomData<T>);

pub type Attributes = Set<Attribute>;
pub type Varyings = Set<Varying>;

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self(0, PhantomData)
    }
}

impl<T: Slot> Set<T> {
    #[inline]
    pub fn contains(self, slot: T) -> bool {
        self.0 >> slot.index() & 1 != 0
    }

    #[inline]
    pub fn set(&mut self, slot: T, present: bool) {
        self.0 = self.0 & !(1 << slot.index()) | u64::from(present) << slot.index();
    }

    #[inline]
    pub fn insert(&mut self, slot: T) {
        self.set(slot, true);
    }

    #[inline]
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// How many members come before `slot`.
    #[inline]
    pub fn rank(self, slot: T) -> usize {
        (self.0 & ((1 << slot.index()) - 1)).count_ones() as usize
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = T> + Clone {
        let mut bits = self.0;
        std::iter::from_fn(move || {
            let lowest = (bits != 0).then(|| T::from_index(bits.trailing_zeros() as usize));
            bits &= bits.wrapping_sub(1);
            lowest
        })
    }
}

impl<T: Slot> FromIterator<T> for Set<T> {
    fn from_iter<I: IntoIterator<Item = T>>(slots: I) -> Self {
        Self(
            slots
                .into_iter()
                .fold(0, |bits, slot| bits | 1 << slot.index()),
            PhantomData,
        )
    }
}

impl<T: Slot + fmt::Debug> fmt::Debug for Set<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter()).finish()
    }
}

/// The texture slot of a pixel rectangle's image.
pub const PIXEL_TEXTURE_SLOT: u32 = rigl_hal::MAX_TEXTURE_SLOTS as u32 - 1;
/// The slot of the copy that [`FragmentKey::logic_op`](crate::FragmentKey::logic_op) reads.
pub const DESTINATION_TEXTURE_SLOT: u32 = PIXEL_TEXTURE_SLOT - 1;

/// The slot of the copy of a colour target. The first target's is [`DESTINATION_TEXTURE_SLOT`].
pub const fn destination_slot(target: usize) -> u32 {
    DESTINATION_TEXTURE_SLOT - target as u32
}

const _: () = assert!(
    destination_slot(rigl_hal::MAX_COLOR_TARGETS - 1) >= rigl_lang::limits::COMBINED_SAMPLERS
);
