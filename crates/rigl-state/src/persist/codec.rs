//! Turns state into a tree of MessagePack values, and such a tree back into checked state.
//!
//! `serde` would let the format follow the order of enums, and has no notion of one object that
//! several others name, or of a device to put images on.

use std::{any::Any, sync::Arc};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{DeviceContents, SnapshotError};
use crate::{implementation::Implementation, names::Label};

pub type Node = rmpv::Value;

pub type Loaded<T = ()> = Result<T, SnapshotError>;

pub trait Persist: Sized {
    /// It is a GL object. Each is saved once, and an `Arc` of it as its place among the objects.
    const IS_OBJECT: bool = false;

    fn save(&self, writer: &mut Writer) -> Node;

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self>;

    /// Lets checkpoints pass over an object that has not changed. Such an object names no other.
    fn revision(&self) -> Option<Revision> {
        None
    }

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

/// An object with the same revision as earlier would be saved as it was then.
#[derive(PartialEq)]
pub struct Revision {
    changes: u64,
    label: Vec<u8>,
}

impl Revision {
    pub fn new(changes: u64, label: &Label) -> Self {
        let label = label.lock().clone();
        Self { changes, label }
    }
}

pub trait SavedObject: Any + Send + Sync {
    fn present_revision(&self) -> Option<Revision>;
}

impl<T: Persist + Any + Send + Sync> SavedObject for T {
    fn present_revision(&self) -> Option<Revision> {
        self.revision()
    }
}

pub type Object = Arc<dyn SavedObject>;

/// Whether a state has what its surfaces and renderbuffers hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pictures {
    /// The frames after it are the same bit for bit. Saving waits for the device.
    #[default]
    Kept,
    /// For a guest that draws each frame from nothing. Going back to such a state leaves the
    /// surfaces as they are, and clears the renderbuffers.
    LeftOut,
}

pub struct Writer {
    pub device: Arc<dyn DeviceContents>,
    pub pictures: Pictures,
    /// The addresses of objects that are not to be saved. They get nil.
    pub(super) skipped: FxHashSet<usize>,
    /// Holding an object keeps its address from being used again.
    objects: Vec<(Object, Node)>,
    /// By address.
    places: FxHashMap<usize, usize>,
    failure: Option<SnapshotError>,
}

impl Writer {
    pub fn new(device: Arc<dyn DeviceContents>) -> Self {
        Self {
            device,
            pictures: Pictures::Kept,
            skipped: FxHashSet::default(),
            objects: Vec::new(),
            places: FxHashMap::default(),
            failure: None,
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

    pub fn finish(self) -> Result<Node, SnapshotError> {
        let objects = self.into_objects()?.into_iter();
        Ok(Node::Array(objects.map(|(_, node)| node).collect()))
    }

    pub(super) fn into_objects(self) -> Loaded<Vec<(Object, Node)>> {
        self.failure.map_or(Ok(self.objects), Err)
    }
}

pub struct Reader<'a> {
    /// Images are checked against its limits.
    pub implementation: Arc<Implementation>,
    pub device: Arc<dyn DeviceContents>,
    /// What values need of the objects around them, such as their share group. One of each type.
    surroundings: Vec<Box<dyn Any>>,
    objects: &'a [Node],
    pub(super) loaded: Vec<Option<Object>>,
    pub(super) compiled: Compiled,
}

/// What has been made of sources, by their bytes.
pub(super) type Compiled = FxHashMap<Vec<u8>, Box<dyn Any + Send + Sync>>;

impl<'a> Reader<'a> {
    pub fn new(
        implementation: Arc<Implementation>,
        device: Arc<dyn DeviceContents>,
        objects: &'a [Node],
    ) -> Self {
        Self {
            implementation,
            device,
            surroundings: Vec::new(),
            objects,
            loaded: vec![None; objects.len()],
            compiled: Compiled::default(),
        }
    }

    /// Makes a value known to all that is read from now on, in place of an earlier one of its type.
    pub fn provide<T: Any>(&mut self, value: T) {
        self.surroundings.retain(|earlier| !earlier.is::<T>());
        self.surroundings.push(Box::new(value));
    }

    pub fn provided<T: Any + Clone>(&self) -> Loaded<T> {
        let found = self
            .surroundings
            .iter()
            .find_map(|value| value.downcast_ref());
        expect(found.cloned(), "in its place")
    }

    /// Compiles the same members only once, also over several rewinds.
    pub fn compile_once<T: Any + Clone + Send + Sync>(
        &mut self,
        record: &Node,
        members: &[&str],
        compile: impl FnOnce(&mut Self) -> Loaded<T>,
    ) -> Loaded<T> {
        let mut key = Vec::new();
        for name in members {
            encode(&mut key, member(record, name)?)?;
        }
        if let Some(known) = self.compiled.get(&key).and_then(|it| it.downcast_ref()) {
            return Ok(T::clone(known));
        }
        let compiled = compile(self)?;
        self.compiled.insert(key, Box::new(compiled.clone()));
        Ok(compiled)
    }

    /// An error in the value says where it is.
    pub fn field<T: Persist>(&mut self, record: &Node, name: &str) -> Loaded<T> {
        T::load(member(record, name)?, self).map_err(|error| within(name, error))
    }
}

pub(super) fn encode(bytes: &mut Vec<u8>, node: &Node) -> Loaded {
    let written = rmpv::encode::write_value(bytes, node);
    written.map_err(|_| SnapshotError::Device("the host is out of memory"))
}

fn within(name: &str, error: SnapshotError) -> SnapshotError {
    match error {
        SnapshotError::Invalid(path) => SnapshotError::Invalid(format!("{name}: {path}")),
        other => other,
    }
}

pub fn ensure(condition: bool, what: &str) -> Loaded {
    if condition {
        Ok(())
    } else {
        Err(SnapshotError::Invalid(what.into()))
    }
}

pub fn expect<T>(value: Option<T>, what: &str) -> Loaded<T> {
    value.ok_or_else(|| SnapshotError::Invalid(format!("not {what}")))
}

pub fn list(node: &Node) -> Loaded<&[Node]> {
    expect(node.as_array().map(Vec::as_slice), "a list")
}

pub fn member<'a>(record: &'a Node, name: &str) -> Loaded<&'a Node> {
    let members = expect(record.as_map(), "a record")?;
    let found = members.iter().find(|(key, _)| key.as_str() == Some(name));
    found
        .map(|(_, value)| value)
        .ok_or_else(|| SnapshotError::Invalid(format!("{name}: missing")))
}

pub fn fields<const N: usize>(members: [(&str, Node); N]) -> Node {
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
        let address = Arc::as_ptr(self).addr();
        let place = writer.objects.len();
        if let Some(&known) = writer.places.get(&address) {
            return known.into();
        }
        writer.places.insert(address, place);
        writer.objects.push((Arc::clone(self) as Object, Node::Nil));
        if !writer.skipped.contains(&address) {
            writer.objects[place].1 = T::save(self, writer);
        }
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
            let known: Arc<dyn Any + Send + Sync> = known;
            return expect(known.downcast().ok(), "an object of this kind");
        }
        let object = Arc::new(T::load(saved, reader)?);
        reader.loaded[place] = Some(Arc::clone(&object) as Object);
        Ok(object)
    }
}
