//! How numbers, enums and containers are saved.

use std::{collections::VecDeque, sync::Arc};

use glam::{Mat4, Vec2, Vec3, Vec4};
use parking_lot::{Mutex, RwLock};

use super::{Loaded, Node, Persist, Reader, Writer, ensure, expect, list};
use crate::{
    decode::GlEnum,
    memory::{Address, swap_each},
    names::Names,
    params::Params,
    persist_as, record,
    rectangle::Rectangle,
    tracked::Tracked,
};

pub fn is_unit(value: &f32) -> bool {
    (0.0..=1.0).contains(value)
}

pub fn is_unit_color(color: &Vec4) -> bool {
    color.to_array().iter().all(is_unit)
}

/// Several are bytes, with the least significant of each first.
macro_rules! numbers {
    ($($type:ty: |$node:ident| $load:expr;)*) => {$(
        impl Persist for $type {
            fn save(&self, _: &mut Writer) -> Node {
                (*self).into()
            }

            fn load($node: &Node, _: &mut Reader<'_>) -> Loaded<Self> {
                expect($load, stringify!($type))
            }

            fn save_all(items: &[Self], _: &mut Writer) -> Node {
                let mut bytes = bytemuck::cast_slice(items).to_vec();
                to_little_endian(&mut bytes, size_of::<Self>());
                Node::Binary(bytes)
            }

            fn load_all(node: &Node, _: &mut Reader<'_>) -> Loaded<Vec<Self>> {
                let bytes = node.as_slice().filter(|it| it.len().is_multiple_of(size_of::<Self>()));
                let mut items = bytemuck::pod_collect_to_vec(expect(bytes, "packed numbers")?);
                to_little_endian(bytemuck::cast_slice_mut(&mut items), size_of::<Self>());
                Ok(items)
            }
        }
    )*};
}

/// Also converts back.
pub fn to_little_endian(bytes: &mut [u8], size: usize) {
    if cfg!(target_endian = "big") {
        swap_each(bytes, size);
    }
}

fn integer<T: TryFrom<i64>>(node: &Node) -> Option<T> {
    node.as_i64()?.try_into().ok()
}

numbers! {
    u8: |node| integer(node);
    u16: |node| integer(node);
    u32: |node| integer(node);
    i32: |node| integer(node);
    i64: |node| node.as_i64();
    u64: |node| node.as_u64();
    f32: |node| if let Node::F32(value) = node { Some(*value) } else { None };
}

persist_as! {
    usize as u64: |it| *it as u64, |saved| saved.try_into().ok();
    Address as u64: |it| it.0, |saved| Some(Self(saved));
    Vec2 as [f32; 2]: |it| it.to_array(), |saved| Some(saved.into());
    Vec3 as [f32; 3]: |it| it.to_array(), |saved| Some(saved.into());
    Vec4 as [f32; 4]: |it| it.to_array(), |saved| Some(saved.into());
    Mat4 as [f32; 16]: |it| it.to_cols_array(), |saved| Some(Self::from_cols_array(&saved));
}

impl Persist for bool {
    fn save(&self, _: &mut Writer) -> Node {
        (*self).into()
    }

    fn load(node: &Node, _: &mut Reader<'_>) -> Loaded<Self> {
        expect(node.as_bool(), "a boolean")
    }
}

impl Persist for String {
    fn save(&self, _: &mut Writer) -> Node {
        self.as_str().into()
    }

    fn load(node: &Node, _: &mut Reader<'_>) -> Loaded<Self> {
        expect(node.as_str().map(Into::into), "a string")
    }
}

impl<E: GlEnum> Persist for E {
    fn save(&self, _: &mut Writer) -> Node {
        self.to_gl().into()
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        Ok(E::from_gl(u32::load(node, reader)?).ok_or(E::UNKNOWN)?)
    }
}

impl<T: Persist> Persist for Option<T> {
    fn save(&self, writer: &mut Writer) -> Node {
        self.as_ref().map_or(Node::Nil, |value| value.save(writer))
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        (!node.is_nil()).then(|| T::load(node, reader)).transpose()
    }
}

impl<A: Persist, B: Persist> Persist for (A, B) {
    fn save(&self, writer: &mut Writer) -> Node {
        Node::Array(vec![self.0.save(writer), self.1.save(writer)])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let [first, second] = expect(list(node)?.as_array(), "a pair")?;
        Ok((A::load(first, reader)?, B::load(second, reader)?))
    }
}

impl<T: Persist, const N: usize> Persist for [T; N] {
    fn save(&self, writer: &mut Writer) -> Node {
        T::save_all(self, writer)
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        expect(
            T::load_all(node, reader)?.try_into().ok(),
            "of the right length",
        )
    }
}

macro_rules! containers {
    ($($type:ty: |$this:ident, $writer:ident| $save:expr, $load:ident, $new:expr;)*) => {$(
        impl<T: Persist> Persist for $type {
            fn save(&self, $writer: &mut Writer) -> Node {
                let $this = self;
                $save
            }

            fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
                T::$load(node, reader).map($new)
            }
        }
    )*};
}

containers! {
    Vec<T>: |it, writer| T::save_all(it, writer), load_all, Self::from;
    Arc<[T]>: |it, writer| T::save_all(it, writer), load_all, Self::from;
    Box<[T]>: |it, writer| T::save_all(it, writer), load_all, Self::from;
    Tracked<T>: |it, writer| T::save(it, writer), load, Self::new;
    Mutex<T>: |it, writer| it.lock().save(writer), load, Self::new;
    RwLock<T>: |it, writer| it.read().save(writer), load, Self::new;
}

impl<T: Persist + Clone> Persist for VecDeque<T> {
    fn save(&self, writer: &mut Writer) -> Node {
        Vec::from(self.clone()).save(writer)
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        T::load_all(node, reader).map(Self::from)
    }
}

/// Pairs of a name and its object, by name. A name that is only reserved has none.
impl<T: Persist> Persist for Names<T> {
    fn save(&self, writer: &mut Writer) -> Node {
        let mut names: Vec<_> = self.reserved().collect();
        names.sort_unstable();
        let pair = |name: u32| {
            Node::Array(vec![
                name.into(),
                self.get(name).map_or(Node::Nil, |it| it.save(writer)),
            ])
        };
        Node::Array(names.into_iter().map(pair).collect())
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let pairs = Vec::<(u32, Option<T>)>::load(node, reader)?;
        ensure(
            pairs.is_sorted_by(|a, b| a.0 < b.0),
            "the order of the names",
        )?;
        Ok(pairs.into_iter().collect())
    }
}

/// Whether a number could have come from a `GLsizei`.
pub fn is_count(value: &u32) -> bool {
    *value <= i32::MAX as u32
}

record! {
    Rectangle { offset, size if size.iter().all(is_count) };
    Params { vector, color, integer };
}
