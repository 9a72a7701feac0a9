//! Turns state into a tree of MessagePack values, and such a tree back into checked state.
//!
//! `serde` would let the format follow the order of enums, and has no notion of one object that
//! several others name, or of a device to put images on.

use std::{any::Any, sync::Arc};

use rustc_hash::FxHashMap;

use super::SnapshotError;
use crate::{Api, Context, ContextOptions, Device, NoMemory, ShareGroup};

pub(crate) type Node = rmpv::Value;
pub(crate) type Loaded<T = ()> = Result<T, SnapshotError>;

pub(crate) trait Persist: Sized {
    /// It is a GL object. Each is saved once, and an `Arc` of it as its place among the objects.
    const IS_OBJECT: bool = false;

    fn save(&self, writer: &mut Writer) -> Node;

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self>;

    /// Numbers replace this and [`Self::load_all`] with packed bytes.
    fn save_all(items: &[Self], writer: &mut Writer) -> Node {
        Node::Array(items.iter().map(|item| item.save(writer)).collect())
    }

    fn load_all(node: &Node, reader: &mut Reader<'_>) -> Loaded<Vec<Self>> {
        list(node)?
            .iter()
            .map(|item| Self::load(item, reader))
            .collect()
    }
}

type Object = Arc<dyn Any + Send + Sync>;

pub(crate) struct Writer {
    pub device: Arc<Device>,
    objects: Vec<Node>,
    /// By address. Holding an object keeps its address from being used again.
    places: FxHashMap<usize, (usize, Object)>,
    failure: Option<SnapshotError>,
}

impl Writer {
    pub(super) fn new(device: &Arc<Device>) -> Self {
        let (objects, places, failure) = Default::default();
        Self {
            device: Arc::clone(device),
            objects,
            places,
            failure,
        }
    }

    /// Saves a value, or makes the whole snapshot fail.
    pub fn attempt<T: Persist>(&mut self, result: Result<T, impl Into<SnapshotError>>) -> Node {
        match result {
            Ok(value) => value.save(self),
            Err(error) => self.fail(error.into()),
        }
    }

    pub fn fail(&mut self, error: SnapshotError) -> Node {
        self.failure.get_or_insert(error);
        Node::Nil
    }

    pub(super) fn finish(self) -> Result<Node, SnapshotError> {
        self.failure.map_or(Ok(Node::Array(self.objects)), Err)
    }
}

pub(crate) struct Reader<'a> {
    /// Checks images against the device's limits, and fills them.
    pub helper: Context,
    /// The restored group, once it has been read.
    pub group: Arc<ShareGroup>,
    objects: &'a [Node],
    loaded: Vec<Option<Object>>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(device: &Arc<Device>, objects: &'a [Node]) -> Self {
        let (share_group, memory) = (Arc::default(), Box::new(NoMemory));
        let options = ContextOptions {
            api: Api::Gl,
            share_group,
            memory,
            debug: false,
        };
        let (helper, loaded) = (Context::new(device, options), vec![None; objects.len()]);
        Self {
            helper,
            group: Arc::default(),
            objects,
            loaded,
        }
    }

    /// An error in the value says where it is.
    pub fn field<T: Persist>(&mut self, record: &Node, name: &str) -> Loaded<T> {
        T::load(member(record, name)?, self).map_err(|error| within(name, error))
    }
}

fn within(name: &str, error: SnapshotError) -> SnapshotError {
    match error {
        SnapshotError::Invalid(path) => SnapshotError::Invalid(format!("{name}: {path}")),
        other => other,
    }
}

pub(crate) fn ensure(condition: bool, what: &str) -> Loaded {
    if condition {
        Ok(())
    } else {
        Err(SnapshotError::Invalid(what.into()))
    }
}

pub(super) fn expect<T>(value: Option<T>, what: &str) -> Loaded<T> {
    value.ok_or_else(|| SnapshotError::Invalid(format!("not {what}")))
}

pub(super) fn list(node: &Node) -> Loaded<&[Node]> {
    expect(node.as_array().map(Vec::as_slice), "a list")
}

pub(super) fn member<'a>(record: &'a Node, name: &str) -> Loaded<&'a Node> {
    let members = expect(record.as_map(), "a record")?;
    let found = members.iter().find(|(key, _)| key.as_str() == Some(name));
    found
        .map(|(_, value)| value)
        .ok_or_else(|| SnapshotError::Invalid(format!("{name}: missing")))
}

pub(crate) fn fields<const N: usize>(members: [(&str, Node); N]) -> Node {
    Node::Map(
        members
            .into_iter()
            .map(|(name, value)| (name.into(), value))
            .collect(),
    )
}

impl<T: Persist + Any + Send + Sync> Persist for Arc<T> {
    fn save(&self, writer: &mut Writer) -> Node {
        if !T::IS_OBJECT {
            return T::save(self, writer);
        }
        let (address, place) = (Arc::as_ptr(self).addr(), writer.objects.len());
        if let Some(&(known, _)) = writer.places.get(&address) {
            return known.into();
        }
        writer
            .places
            .insert(address, (place, Arc::clone(self) as Object));
        writer.objects.push(Node::Nil);
        writer.objects[place] = T::save(self, writer);
        place.into()
    }

    /// No kind of object holds its own kind, however indirectly, so this recursion ends.
    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        if !T::IS_OBJECT {
            return T::load(node, reader).map(Arc::new);
        }
        let place = usize::load(node, reader)?;
        let saved = expect(reader.objects.get(place), "an object")?;
        if let Some(known) = reader.loaded[place].clone() {
            return expect(known.downcast().ok(), "an object of this kind");
        }
        let object = Arc::new(T::load(saved, reader)?);
        reader.loaded[place] = Some(Arc::clone(&object) as Object);
        Ok(object)
    }
}

/// Saves structs as maps. A field's name is its key, and so is part of the format.
///
/// Every field has to be named. `as` gives a wrapper through which it is saved, and `if` what must
/// hold of it, with all fields in scope as references. Those after `except` are not saved.
macro_rules! record {
    (@save $writer:ident, $field:ident) => { $crate::snapshot::Persist::save($field, $writer) };
    (@save $writer:ident, $field:ident, $wrapper:ident) => {
        $crate::snapshot::Persist::save(&$wrapper($field.clone()), $writer)
    };
    (@load $reader:ident, $node:ident, $field:ident) => { $reader.field($node, stringify!($field))? };
    (@load $reader:ident, $node:ident, $field:ident, $wrapper:ident) => {
        $reader.field::<$wrapper>($node, stringify!($field))?.0
    };
    (@mark object) => { const IS_OBJECT: bool = true; };
    ($(
        $(#[$mark:ident])? $type:ty {
            $($field:ident $(as $wrapper:ident)? $(if $check:expr)?),* $(,)?
        } $(except { $($derived:ident: $value:expr),* $(,)? })?;
    )*) => {$(
        impl $crate::snapshot::Persist for $type {
            $($crate::snapshot::record!(@mark $mark);)?

            fn save(&self, writer: &mut $crate::snapshot::Writer) -> $crate::snapshot::Node {
                let Self { $($field,)* $($($derived: _,)*)? } = self;
                $crate::snapshot::fields([$((
                    stringify!($field),
                    $crate::snapshot::record!(@save writer, $field $(, $wrapper)?),
                )),*])
            }

            fn load(
                node: &$crate::snapshot::Node,
                reader: &mut $crate::snapshot::Reader<'_>,
            ) -> $crate::snapshot::Loaded<Self> {
                let loaded = Self {
                    $($field: $crate::snapshot::record!(@load reader, node, $field $(, $wrapper)?),)*
                    $($($derived: $value,)*)?
                };
                #[allow(unused_variables)]
                let Self { $($field,)* .. } = &loaded;
                $($($crate::snapshot::ensure($check, stringify!($field))?;)?)*
                Ok(loaded)
            }
        }
    )*};
}
pub(crate) use record;

/// Saves an enum whose variants have named fields, as a map that has the variant under `is`.
macro_rules! variants {
    ($type:ty { $($variant:ident $key:literal { $($field:ident),* $(,)? })* }) => {
        impl $crate::snapshot::Persist for $type {
            fn save(&self, writer: &mut $crate::snapshot::Writer) -> $crate::snapshot::Node {
                match self {$(
                    Self::$variant { $($field),* } => $crate::snapshot::fields([
                        ("is", $key.into()),
                        $((stringify!($field), $crate::snapshot::Persist::save($field, writer)),)*
                    ]),
                )*}
            }

            fn load(
                node: &$crate::snapshot::Node,
                reader: &mut $crate::snapshot::Reader<'_>,
            ) -> $crate::snapshot::Loaded<Self> {
                match reader.field::<String>(node, "is")?.as_str() {
                    $($key => Ok(Self::$variant {
                        $($field: reader.field(node, stringify!($field))?),*
                    }),)*
                    _ => Err($crate::SnapshotError::Invalid("is".into())),
                }
            }
        }
    };
}
pub(crate) use variants;
