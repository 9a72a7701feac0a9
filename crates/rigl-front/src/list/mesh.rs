//! Compiles each run of Begin/End pairs in a list into one indexed mesh.

use std::{
    hash::{BuildHasher, BuildHasherDefault},
    ops::Range,
    sync::Arc,
};

use glam::Vec4;
use rigl_shader::{Attribute, Attributes, Slot};
use rigl_state::{
    buffer::Buffer,
    memory::Address,
    vertex::{Array, ArrayFormat, ArrayType, Arrays, Class, Elements, IndexType, Mode},
};
use rustc_hash::{FxHashMap, FxHasher};

use super::Step;
use crate::command::Command;
/// Fewer take less time and memory as the commands that they are.
const FEWEST_VERTICES: usize = 8;

/// Programs make lists by the ten thousand, so this holds nothing that it can derive.
#[derive(Debug)]
pub struct Mesh {
    /// Attributes that the list does not set take their current values.
    signature: Signature,
    class: Class,
    /// The vertices, and after them the indices of all primitives in the class's list mode.
    buffer: Arc<Buffer>,
    index_bytes: Range<usize>,
    /// The primitives as they were given, for when their shape matters.
    primitives: Box<[(Mode, Range<usize>)]>,
    elements: Box<[u32]>,
}

impl Mesh {
    /// The mode in which [`Self::whole`] is drawn.
    pub fn mode(&self) -> Mode {
        self.class.list_mode()
    }

    /// All primitives as one draw.
    pub fn whole(&self) -> Elements<'_> {
        Elements::Stored {
            buffer: &self.buffer,
            bytes: self.index_bytes.clone(),
            kind: IndexType::U32,
        }
    }

    /// The primitives as they were given.
    pub fn primitives(&self) -> impl Iterator<Item = (Mode, Elements<'_>)> {
        self.primitives
            .iter()
            .map(|(mode, range)| (*mode, Elements::Listed(&self.elements[range.clone()])))
    }

    /// Makes `arrays`, which are new or another mesh's, fetch these vertices.
    pub fn point(&self, arrays: &mut Arrays) {
        let Self {
            signature, buffer, ..
        } = self;
        if arrays[Attribute::POSITION]
            .buffer
            .as_ref()
            .is_some_and(|it| Arc::ptr_eq(it, buffer))
        {
            return;
        }
        for attribute in std::mem::replace(&mut arrays.enabled, signature.attributes).iter() {
            arrays[attribute].buffer = None;
        }
        let stride = (signature.attributes.len() * size_of::<Vec4>()) as u32;
        for (rank, attribute) in signature.attributes.iter().enumerate() {
            let (size, kind) = match attribute {
                Attribute::WEIGHTS => (signature.weights, ArrayType::Float),
                Attribute::MATRIX_INDICES => (signature.matrix_indices, ArrayType::UnsignedInt),
                _ => (4, ArrayType::Float),
            };
            let pointer = Address::NULL.offset(rank * size_of::<Vec4>());
            let format = ArrayFormat {
                size,
                kind,
                normalized: false,
                stride,
                pointer,
            };
            arrays[attribute] = Array {
                format,
                buffer: Some(Arc::clone(buffer)),
                divisor: 0,
            };
        }
    }
}

/// Which attributes have been set, and with how many components.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Signature {
    attributes: Attributes,
    weights: u8,
    matrix_indices: u8,
}

impl Signature {
    /// Notes a command that sets an attribute, and returns that with its value.
    fn note(&mut self, step: &Step) -> Option<(Attribute, Vec4)> {
        let (attribute, value) = match *step {
            Step::Vertex(position) => (Attribute::POSITION, position.into()),
            Step::Attribute(attribute, value) => (attribute, value.into()),
            Step::Other(ref command) => match **command {
                Command::Weights { weights } => {
                    self.weights = weights.count;
                    (Attribute::WEIGHTS, weights.values)
                }
                // Fewer indices than before would keep some of the earlier ones.
                Command::MatrixIndices { indices } if indices.count >= self.matrix_indices => {
                    self.matrix_indices = indices.count;
                    (Attribute::MATRIX_INDICES, indices.values)
                }
                _ => return None,
            },
            _ => return None,
        };
        self.attributes.insert(attribute);
        Some((attribute, value))
    }

    /// For the steps after a Begin: how many come before the End, and what all vertices have.
    /// `None` if they do anything else than make vertices that have the same attributes.
    fn of_primitive(mut self, steps: &[Step]) -> Option<(usize, Self)> {
        let mut common = None;
        for (position, step) in steps.iter().enumerate() {
            if step.is_end() {
                return Some((position, common?));
            }
            if self.note(step)?.0 == Attribute::POSITION && *common.get_or_insert(self) != self {
                return None;
            }
        }
        None
    }
}

struct Builder {
    signature: Signature,
    class: Class,
    vectors: Vec<Vec4>,
    /// A vertex for each hash, so that equal ones are transformed once.
    known: FxHashMap<u64, u32>,
    primitives: Vec<(Mode, Range<usize>)>,
    elements: Vec<u32>,
}

impl Builder {
    fn new(signature: Signature, class: Class) -> Self {
        let (vectors, known, primitives, elements) = Default::default();
        Self {
            signature,
            class,
            vectors,
            known,
            primitives,
            elements,
        }
    }

    fn add_vertex(&mut self, values: &[Vec4; Attribute::COUNT]) {
        let start = self.vectors.len();
        let size = self.signature.attributes.len();
        self.vectors.extend(
            self.signature
                .attributes
                .iter()
                .map(|it| values[it.index()]),
        );
        let bytes =
            |start: usize| bytemuck::cast_slice::<_, u8>(&self.vectors[start..start + size]);
        let hash = BuildHasherDefault::<FxHasher>::new().hash_one(bytes(start));
        let new = (start / size) as u32;
        let twin = *self.known.entry(hash).or_insert(new);
        if twin != new && bytes(twin as usize * size) == bytes(start) {
            self.vectors.truncate(start);
            self.elements.push(twin);
        } else {
            self.elements.push(new);
        }
    }

    fn finish(self) -> Mesh {
        let Self {
            signature,
            class,
            vectors,
            primitives,
            elements,
            ..
        } = self;
        let mut list = Vec::new();
        for (mode, range) in &primitives {
            mode.append_as_list(range.len(), |i| elements[range.start + i], &mut list);
        }
        let bytes = [
            bytemuck::cast_slice::<_, u8>(&vectors),
            bytemuck::cast_slice(&list),
        ]
        .concat();
        Mesh {
            signature,
            class,
            index_bytes: size_of_val(&*vectors)..bytes.len(),
            buffer: Arc::new(Buffer::anonymous(bytes)),
            primitives: primitives.into(),
            elements: elements.into(),
        }
    }
}

/// A stretch of a list that only sets attributes and makes primitives.
struct Run {
    signature: Signature,
    values: [Vec4; Attribute::COUNT],
    /// The last command for each attribute, which leaves the current values as the run would.
    last_commands: Vec<(Attribute, Step)>,
    builder: Option<Builder>,
}

impl Run {
    fn new() -> Self {
        Self {
            signature: Signature::default(),
            values: [Vec4::ZERO; _],
            last_commands: Vec::new(),
            builder: None,
        }
    }

    fn set_attribute(&mut self, step: &Step) -> Option<Attribute> {
        let (attribute, value) = self.signature.note(step)?;
        self.values[attribute.index()] = value;
        if attribute != Attribute::POSITION {
            self.last_commands
                .retain(|(earlier, _)| *earlier != attribute);
            self.last_commands.push((attribute, step.clone()));
        }
        Some(attribute)
    }

    fn add_primitive(
        &mut self,
        mode: Mode,
        signature: Signature,
        body: &[Step],
        output: &mut Vec<Step>,
    ) {
        let unfit = self
            .builder
            .take_if(|it| (it.signature, it.class) != (signature, mode.class()));
        output.extend(unfit.map(|builder| Step::Mesh(Arc::new(builder.finish()))));
        let mut builder = self
            .builder
            .take()
            .unwrap_or_else(|| Builder::new(signature, mode.class()));
        let first = builder.elements.len();
        for step in body {
            if self.set_attribute(step) == Some(Attribute::POSITION) {
                builder.add_vertex(&self.values);
            }
        }
        builder
            .primitives
            .push((mode, first..builder.elements.len()));
        self.builder = Some(builder);
    }

    fn finish(self, output: &mut Vec<Step>) {
        output.extend(
            self.builder
                .map(|builder| Step::Mesh(Arc::new(builder.finish()))),
        );
        output.extend(self.last_commands.into_iter().map(|(_, step)| step));
    }
}

/// How many of the first steps make a run, and the vertices among them.
fn measure_run(steps: &[Step]) -> (usize, usize) {
    let mut signature = Signature::default();
    let mut length = 0;
    while let Some(step) = steps.get(length) {
        match step {
            _ if step.begins().is_some() => {
                let body = &steps[length + 1..];
                let Some((count, _)) = signature.of_primitive(body) else {
                    break;
                };
                if !matches!(step, Step::BeginArrays(_)) {
                    body[..count]
                        .iter()
                        .for_each(|step| _ = signature.note(step));
                }
                length += count + 2;
            }
            // A vertex here may belong to a Begin outside the list.
            _ if is_vertex(step) || signature.note(step).is_none() => break,
            _ => length += 1,
        }
    }
    (
        length,
        steps[..length]
            .iter()
            .filter(|step| is_vertex(step))
            .count(),
    )
}

fn is_vertex(step: &Step) -> bool {
    matches!(step, Step::Vertex(_))
}

fn compile_run(mut steps: &[Step], output: &mut Vec<Step>) {
    let mut run = Run::new();
    while let Some((step, rest)) = steps.split_first() {
        steps = rest;
        if let Some(mode) = step.begins()
            && let Some((length, signature)) = run.signature.of_primitive(rest)
        {
            let is_from_arrays = matches!(step, Step::BeginArrays(_));
            let before =
                is_from_arrays.then(|| (run.signature, run.values, run.last_commands.clone()));
            run.add_primitive(mode, signature, &rest[..length], output);
            if let Some(before) = before {
                (run.signature, run.values, run.last_commands) = before;
            }
            steps = &rest[length + 1..];
        } else {
            run.set_attribute(step);
        }
    }
    run.finish(output);
}

/// This works in place, since a list may take much of the memory that there is.
pub fn merge_primitives(steps: &mut Vec<Step>) {
    let mut merged = Vec::new();
    let (mut read, mut written) = (0, 0);
    while read < steps.len() {
        let (length, vertices) = measure_run(&steps[read..]);
        let run = read..read + length.max(1);
        read = run.end;
        if vertices < FEWEST_VERTICES {
            for position in run {
                steps.swap(written, position);
                written += 1;
            }
        } else {
            // Each of these stands for at least one step of the run.
            compile_run(&steps[run], &mut merged);
            for step in merged.drain(..) {
                steps[written] = step;
                written += 1;
            }
        }
    }
    steps.truncate(written);
}
