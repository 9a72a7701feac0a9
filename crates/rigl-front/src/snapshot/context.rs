//! The share group and the contexts in a save state.

use std::sync::Arc;

use super::{Loaded, Node, Persist, Reader, SnapshotError, Writer, ensure, fields, record};
use crate::{
    Address, Api, Context, ContextOptions, Drawable, NoMemory, ShareGroup,
    buffer::{Buffer, BufferBindings, BufferTarget, Store},
    gl,
    limits::MAX_BUFFER_BYTES,
    names::Names,
    occlusion::Query,
};

record! {
    ShareGroup {
        buffers if buffers.lock().objects().all(|(name, it)| it.name == name),
        images,
        lists,
        programs,
        assembly_programs,
    } except { is_saveable: true };

    #[object] Buffer { name if *name != 0, label, store } except { derived: Default::default() };
}

impl Persist for Store {
    fn save(&self, writer: &mut Writer) -> Node {
        let Self {
            bytes,
            usage,
            access,
            mapped,
            guest_copy,
        } = self;
        if *mapped && guest_copy.is_none() {
            let reason = "a buffer is mapped into the host's memory, which no save state holds";
            return writer.fail(SnapshotError::Mismatch(reason));
        }
        fields([
            ("bytes", bytes.save(writer)),
            ("usage", usage.save(writer)),
            ("access", access.save(writer)),
            ("mapped_at", guest_copy.save(writer)),
        ])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let (bytes, guest_copy): (Vec<u8>, Option<Address>) = (
            reader.field(node, "bytes")?,
            reader.field(node, "mapped_at")?,
        );
        ensure(bytes.len() <= MAX_BUFFER_BYTES, "bytes")?;
        let (usage, access) = (reader.field(node, "usage")?, reader.field(node, "access")?);
        Ok(Self {
            bytes,
            usage,
            access,
            mapped: guest_copy.is_some(),
            guest_copy,
        })
    }
}

super::persist_as! {
    BufferBindings as Vec<(BufferTarget, Arc<Buffer>)>:
        |it| {
            use BufferTarget::*;
            let bound = |target| Some((target, it[target].clone()?));
            [Array, ElementArray, PixelPack, PixelUnpack].into_iter().filter_map(bound).collect()
        },
        |saved| {
            let mut bindings = Self::default();
            saved.into_iter().for_each(|(target, buffer)| bindings[target] = Some(buffer));
            Some(bindings)
        };
}

impl Persist for Query {
    fn save(&self, writer: &mut Writer) -> Node {
        let samples = self
            .result(&*writer.device.gpu, true)
            .map(Option::unwrap_or_default);
        fields([
            ("label", self.label.save(writer)),
            ("samples", writer.attempt(samples)),
        ])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let mut query = Self::default();
        (query.label, query.earlier) =
            (reader.field(node, "label")?, reader.field(node, "samples")?);
        Ok(query)
    }
}

impl Context {
    /// What a context has to agree on with the one that was saved.
    fn kind(&self) -> [(&'static str, Node); 3] {
        let api = match self.api {
            Api::Gl => "gl",
            Api::Gles1 => "gles1",
            Api::Gles2 => "gles2",
        };
        [
            ("api", api.into()),
            (
                "pointer_bytes",
                if self.memory.is_narrow() { 4 } else { 8 }.into(),
            ),
            (
                "is_big_endian",
                (self.memory.swaps() != cfg!(target_endian = "big")).into(),
            ),
        ]
    }

    /// Adds its drawable to `drawables`, unless that is there.
    pub(super) fn save(&self, drawables: &mut Vec<Arc<Drawable>>, writer: &mut Writer) -> Node {
        let surface = self.drawable().map(|own| {
            drawables
                .iter()
                .position(|it| Arc::ptr_eq(it, own))
                .unwrap_or_else(|| {
                    drawables.push(Arc::clone(own));
                    drawables.len() - 1
                })
        });
        fields([
            ("kind", fields(self.kind())),
            ("surface", surface.save(writer)),
            ("error", self.error.save(writer)),
            ("debug", self.debug.save(writer)),
            ("state", self.state.save(writer)),
            ("framebuffers", self.framebuffers.save(writer)),
            ("lists", self.lists.save(writer)),
            ("attribute_stacks", self.attribute_stacks.save(writer)),
            ("array_objects", self.array_objects.save(writer)),
            ("feedback", self.feedback.save(writer)),
            ("queries", self.queries.objects.save(writer)),
            ("active_query", self.queries.active_name().save(writer)),
            ("primitive", self.saved_primitive().save(writer)),
            (
                "strings",
                Vec::from_iter(self.memory.strings.clone()).save(writer),
            ),
        ])
    }

    /// A new context with the saved state, and this one's drawable.
    pub(super) fn load_twin(&self, node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        if *super::codec::member(node, "kind")? != fields(self.kind()) {
            let reason = "a context differs from the saved one in API, pointer size or byte order";
            return Err(SnapshotError::Mismatch(reason));
        }
        let (share_group, memory) = (Arc::clone(&reader.group), Box::new(NoMemory));
        let options = ContextOptions {
            api: self.api,
            share_group,
            memory,
            debug: false,
        };
        let mut twin = Self::new(&self.device, options);
        twin.error = reader.field(node, "error")?;
        let errors = gl::INVALID_ENUM..=gl::INVALID_FRAMEBUFFER_OPERATION;
        ensure(
            twin.error.is_none_or(|code| errors.contains(&code)),
            "error",
        )?;
        twin.debug = reader.field(node, "debug")?;
        twin.state = reader.field(node, "state")?;
        twin.framebuffers = reader.field(node, "framebuffers")?;
        twin.lists = reader.field(node, "lists")?;
        twin.attribute_stacks = reader.field(node, "attribute_stacks")?;
        twin.array_objects = reader.field(node, "array_objects")?;
        twin.feedback = reader.field(node, "feedback")?;
        twin.queries.objects = reader.field::<Names<Query>>(node, "queries")?;
        twin.memory.strings = reader
            .field::<Vec<_>>(node, "strings")?
            .into_iter()
            .collect();
        twin.adopt_drawable(self.drawable().cloned());
        Ok(twin)
    }

    /// Begins again what was under way.
    pub(super) fn resume(&mut self, node: &Node, reader: &mut Reader<'_>) -> Loaded {
        if let name @ 1.. = reader.field(node, "active_query")? {
            let earlier = self
                .queries
                .objects
                .get(name)
                .map_or(0, |query| query.earlier);
            self.begin_query(gl::SAMPLES_PASSED, name)?;
            self.queries
                .objects
                .get_or_insert_with(name, Query::default)
                .earlier = earlier;
        }
        let primitive = reader.field::<Option<_>>(node, "primitive")?;
        Ok(primitive.map_or(Ok(()), |primitive| self.resume_primitive(primitive))?)
    }

    /// Takes a twin's state, and keeps what belongs to the host.
    pub(super) fn become_twin(&mut self, mut twin: Self) {
        std::mem::swap(&mut self.memory, &mut twin.memory);
        std::mem::swap(&mut self.memory.strings, &mut twin.memory.strings);
        if self.debug.callback.is_some() {
            twin.debug.callback = self.debug.callback;
            twin.debug.user_pointer = self.debug.user_pointer;
        }
        *self = twin;
    }
}
