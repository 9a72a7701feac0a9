//! Save states in memory, which share what has not changed.
//!
//! A checkpoint is the bytes of a save state in pieces: one for each object, and one for the rest.
//! An object whose [`Revision`] is the same keeps its piece, and is not even read. Any other piece
//! is cut into chunks where its contents say, and shares each chunk that an earlier piece has.

use std::{
    hash::BuildHasher,
    sync::{Arc, Weak},
};

use fastcdc::v2020::FastCDC;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{
    Compiled, DeviceContents, HEADER_BYTES, Loaded, Node, Object, Reader, Revision, SAVE_STATE,
    SavedObject, SnapshotError, Writer, encode, versions,
};
use crate::{implementation::Implementation, tracked::Generation};

/// The least, the usual and the most.
const CHUNK_BYTES: [u32; 3] = [512, 2048, 8192];

/// Rewinding compiles again once it has seen more different shaders and programs than this.
const MAX_COMPILED: usize = 4096;

/// A `Weak` of this does not hold on to the bytes.
type Chunk = Arc<Box<[u8]>>;

struct Piece {
    chunks: Box<[Chunk]>,
    length: usize,
}

impl Piece {
    fn slices(&self) -> impl Iterator<Item = &[u8]> {
        self.chunks.iter().map(|chunk| &chunk[..])
    }

    fn decode(&self) -> Loaded<Node> {
        versions::read_message_pack(&Vec::from_iter(self.slices()).concat())
    }
}

#[derive(Clone)]
pub struct Checkpoint {
    /// Its last member is `objects`, which is nil here.
    root: Arc<Piece>,
    objects: Arc<[Arc<Piece>]>,
    /// That of the objects, so that those which outlive a rewind go on telling their contexts.
    generation: Generation,
}

impl Checkpoint {
    /// MessagePack's start of a list with a length of 32 bits. It takes the place of the root's nil.
    fn start_of_objects(&self) -> [u8; 5] {
        let [a, b, c, d] = (self.objects.len() as u32).to_be_bytes();
        [0xDD, a, b, c, d]
    }

    /// That of its save state.
    pub fn size(&self) -> usize {
        let objects: usize = self.objects.iter().map(|it| it.length).sum();
        HEADER_BYTES + self.root.length - 1 + self.start_of_objects().len() + objects
    }

    /// Makes all of the buffer a save state, with zeros after the body's value.
    pub fn write_to(&self, buffer: &mut [u8]) -> Loaded {
        let needed = self.size();
        if buffer.len() < needed {
            return Err(SnapshotError::BufferTooSmall { needed });
        }
        let mut write = |at: usize, bytes: &[u8]| {
            buffer[at..][..bytes.len()].copy_from_slice(bytes);
            at + bytes.len()
        };
        let after_nil = self.root.slices().fold(HEADER_BYTES, &mut write);
        let start = write(after_nil - 1, &self.start_of_objects());
        let end = (self.objects.iter().flat_map(|it| it.slices())).fold(start, write);
        buffer[end..].fill(0);
        SAVE_STATE.seal(buffer);
        Ok(())
    }
}

/// A live object, and the piece that it was last saved to or loaded from.
struct Known {
    object: Weak<dyn SavedObject>,
    revision: Revision,
    piece: Weak<Piece>,
}

/// What checkpoints of the same objects have in common. It keeps none of them alive.
#[derive(Default)]
pub struct History {
    /// By address.
    known: FxHashMap<usize, Known>,
    /// By hash.
    chunks: FxHashMap<u64, Weak<Box<[u8]>>>,
    /// How many of those were alive when the others were last forgotten.
    live_chunks: usize,
    compiled: Compiled,
}

fn address<T: ?Sized>(shared: &Arc<T>) -> usize {
    Arc::as_ptr(shared).addr()
}

impl History {
    /// The objects that are still as their pieces say.
    fn unchanged(&mut self) -> Vec<(Object, Arc<Piece>)> {
        let mut unchanged = Vec::new();
        self.known.retain(|_, known| {
            let pair = known.object.upgrade().zip(known.piece.upgrade());
            let pair = pair.filter(|it| it.0.present_revision().as_ref() == Some(&known.revision));
            pair.map(|it| unchanged.push(it)).is_some()
        });
        unchanged
    }

    fn note(&mut self, object: &Object, piece: &Arc<Piece>) {
        if let Some(revision) = object.present_revision() {
            let known = Known {
                object: Arc::downgrade(object),
                revision,
                piece: Arc::downgrade(piece),
            };
            self.known.insert(address(object), known);
        }
    }

    fn chunk(&mut self, bytes: &[u8]) -> Chunk {
        let slot = self
            .chunks
            .entry(FxBuildHasher.hash_one(bytes))
            .or_default();
        let earlier = slot.upgrade().filter(|it| ***it == *bytes);
        let chunk = earlier.unwrap_or_else(|| Arc::new(bytes.into()));
        *slot = Arc::downgrade(&chunk);
        chunk
    }

    fn piece(&mut self, node: Node) -> Loaded<Arc<Piece>> {
        let mut bytes = Vec::new();
        encode(&mut bytes, &node)?;
        let [least, usual, most] = CHUNK_BYTES;
        let cuts = FastCDC::new(&bytes, least, usual, most);
        let chunks = cuts.map(|cut| self.chunk(&bytes[cut.offset..][..cut.length]));
        Ok(Arc::new(Piece {
            chunks: chunks.collect(),
            length: bytes.len(),
        }))
    }

    /// `save` gives the root, whose last member is `objects` and nil.
    pub fn record(
        &mut self,
        mut writer: Writer,
        generation: &Generation,
        save: impl FnOnce(&mut Writer) -> Node,
    ) -> Loaded<Checkpoint> {
        let unchanged = self.unchanged();
        let kept = FxHashMap::from_iter(unchanged.iter().map(|it| (address(&it.0), &it.1)));
        writer.skipped = kept.keys().copied().collect();
        let root = save(&mut writer);
        let mut objects = Vec::new();
        for (object, node) in writer.into_objects()? {
            objects.push(match kept.get(&address(&object)) {
                Some(&piece) => Arc::clone(piece),
                None => self.piece(node).inspect(|it| self.note(&object, it))?,
            });
        }
        if self.chunks.len() > 2 * self.live_chunks {
            self.chunks.retain(|_, chunk| chunk.strong_count() > 0);
            self.live_chunks = self.chunks.len();
        }
        Ok(Checkpoint {
            root: self.piece(root)?,
            objects: objects.into(),
            generation: generation.clone(),
        })
    }

    /// `load` gets the root. Its reader gives the live objects that are as the checkpoint has them.
    pub fn replay(
        &mut self,
        checkpoint: &Checkpoint,
        implementation: Arc<Implementation>,
        device: Arc<dyn DeviceContents>,
        load: impl FnOnce(&Node, &mut Reader<'_>) -> Loaded,
    ) -> Loaded {
        let unchanged = self.unchanged();
        let live = FxHashMap::from_iter(unchanged.iter().map(|it| (address(&it.1), &it.0)));
        let live = |piece| live.get(&address(piece)).copied().cloned();
        let pieces = checkpoint.objects.iter();
        let nodes = pieces.clone().map(|it| match live(it) {
            Some(_) => Ok(Node::Nil),
            None => it.decode(),
        });
        let nodes = nodes.collect::<Loaded<Vec<_>>>()?;
        let mut reader = Reader::new(implementation, device, &nodes);
        reader.loaded = pieces.clone().map(live).collect();
        reader.compiled = std::mem::take(&mut self.compiled);
        reader.provide(checkpoint.generation.clone());
        load(&checkpoint.root.decode()?, &mut reader)?;
        for (object, piece) in reader.loaded.iter().zip(pieces) {
            object.iter().for_each(|object| self.note(object, piece));
        }
        if reader.compiled.len() <= MAX_COMPILED {
            self.compiled = reader.compiled;
        }
        Ok(())
    }
}
