//! Save states: a share group and its contexts as bytes. `docs/embedding.md` gives the format.
//!
//! Restoring builds new contexts, and puts them in place only when nothing more can fail.

use std::sync::Arc;

use rigl_render::Drawable;
use rigl_state::{
    api::Api,
    framebuffer::{Attached, Role},
    memory::NoMemory,
    persist::{
        Checkpoint, History, Loaded, Node, Persist, Pictures, Reader, SnapshotError, Writer,
        fields, list, member, unwrap, wrap,
    },
    shared::SharedObjects,
};

use super::{Context, ShareGroup};
use crate::list::SharedLists;

const NO_CONTEXT: SnapshotError = SnapshotError::Mismatch("a save state needs a context");

/// Sends all that has been drawn, and gives the first context.
fn settle<'a>(contexts: &'a mut [&mut Context]) -> Loaded<&'a Context> {
    contexts.iter_mut().try_for_each(|cx| {
        cx.draw_ended_primitives();
        cx.renderer.send_draws()
    })?;
    contexts.first().map(|it| &**it).ok_or(NO_CONTEXT)
}

/// The root of a save state, with nil for the objects that the writer gathers meanwhile.
fn save_root(contexts: &[&mut Context], writer: &mut Writer) -> [(&'static str, Node); 4] {
    let mut drawables = Vec::new();
    let group = contexts[0].shared.save(writer);
    let contexts = contexts.iter().map(|cx| cx.save(&mut drawables, writer));
    let contexts = contexts.collect();
    let drawables = drawables.iter().map(|it| it.save_contents(writer));
    [
        ("group", group),
        ("contexts", Node::Array(contexts)),
        ("surfaces", Node::Array(drawables.collect())),
        ("objects", Node::Nil),
    ]
}

/// Saves all contexts of a [saveable](ShareGroup::saveable) group. It waits for the device.
pub fn save_state(contexts: &mut [&mut Context]) -> Loaded<Vec<u8>> {
    let mut writer = Writer::new(settle(contexts)?.renderer.device().clone());
    let mut root = save_root(contexts, &mut writer);
    root[3].1 = writer.finish()?;
    wrap(&fields(root))
}

/// As [`save_state`], but it shares what has not changed with the history's other checkpoints.
pub fn checkpoint(
    contexts: &mut [&mut Context],
    history: &mut History,
    pictures: Pictures,
) -> Loaded<Checkpoint> {
    let mut writer = Writer::new(settle(contexts)?.renderer.device().clone());
    writer.pictures = pictures;
    let generation = &contexts[0].shared.objects.images.generation;
    let checkpoint = history.record(writer, generation, |it| fields(save_root(contexts, it)));
    contexts.iter().for_each(|cx| cx.expect_more_draws());
    checkpoint
}

/// Replaces the state of all contexts of a group, in the order in which they were saved.
/// They keep their memories and drawables, and get a new [`Context::share_group`].
pub fn restore_state(contexts: &mut [&mut Context], bytes: &[u8]) -> Loaded {
    let root = unwrap(bytes)?;
    let first = settle(contexts)?;
    let mut reader = Reader::new(
        Arc::clone(&first.state.implementation),
        first.renderer.device().clone(),
        list(member(&root, "objects")?)?,
    );
    load_root(contexts, &root, &mut reader)
}

/// As [`restore_state`], but the objects that are as the checkpoint has them stay.
pub fn rewind(contexts: &mut [&mut Context], history: &mut History, to: &Checkpoint) -> Loaded {
    let first = settle(contexts)?;
    let implementation = Arc::clone(&first.state.implementation);
    let device = first.renderer.device().clone();
    let load = |root: &Node, reader: &mut Reader<'_>| load_root(contexts, root, reader);
    history.replay(to, implementation, device, load)?;
    contexts.iter().for_each(|cx| cx.expect_more_draws());
    Ok(())
}

fn load_root(contexts: &mut [&mut Context], root: &Node, reader: &mut Reader<'_>) -> Loaded {
    let saved = list(member(root, "contexts")?)?;
    let surfaces = list(member(root, "surfaces")?)?;
    if saved.len() != contexts.len() {
        return Err(SnapshotError::Mismatch(
            "the save state has another number of contexts",
        ));
    }
    let group = Arc::new(reader.field::<ShareGroup>(root, "group")?);

    let mut restored = Vec::new();
    let mut buffers = Vec::new();
    for (running, node) in contexts.iter().zip(saved) {
        restored.push(running.load_replacement(&group, node, reader)?);
        let Some(index) = reader.field::<Option<usize>>(node, "surface")? else {
            continue;
        };
        let drawable = running.renderer.drawable().cloned();
        let drawable = drawable.ok_or(SnapshotError::Mismatch("a context lacks its surface"))?;
        let contents = surfaces
            .get(index)
            .ok_or(SnapshotError::Invalid("surface".into()))?;
        let is_known = buffers
            .iter()
            .any(|(known, _)| Arc::ptr_eq(known, &drawable));
        // It is nil if the pictures were left out.
        if !is_known && !contents.is_nil() {
            let images = drawable.load_contents(contents, reader)?;
            buffers.push((drawable, images));
        }
    }

    // An open primitive is begun again on the images that it will end on.
    buffers
        .iter_mut()
        .for_each(|(drawable, images)| drawable.exchange_images(images));
    let mut pairs = restored.iter_mut().zip(saved);
    if let Err(error) = pairs.try_for_each(|(cx, node)| cx.resume(node, reader)) {
        buffers
            .iter_mut()
            .for_each(|(drawable, images)| drawable.exchange_images(images));
        return Err(error);
    }
    contexts
        .iter_mut()
        .zip(restored)
        .for_each(|(running, replacement)| running.replace_with(replacement));
    Ok(())
}

impl Persist for ShareGroup {
    fn save(&self, writer: &mut Writer) -> Node {
        let Self {
            objects,
            lists:
                SharedLists {
                    names,
                    is_saveable: _,
                },
        } = self;
        fields([
            ("objects", SharedObjects::save(objects, writer)),
            ("lists", names.save(writer)),
        ])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let objects = SharedObjects::restore(member(node, "objects")?, reader)?;
        Ok(Self {
            objects,
            lists: SharedLists {
                names: reader.field(node, "lists")?,
                is_saveable: true,
            },
        })
    }
}

impl Context {
    /// The renderer notes a texture's change when it becomes a target, and not at each draw.
    fn expect_more_draws(&self) {
        if let Some(framebuffer) = self.state.framebuffers.object(Role::Draw) {
            for attached in framebuffer.attachments().images.iter().flatten() {
                if let Attached::Texture { texture, .. } = attached {
                    texture.note_possible_change();
                }
            }
        }
    }

    /// What a context has to agree on with the one that was saved.
    fn kind(&self) -> [(&'static str, Node); 3] {
        let api = match self.state.api {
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
    fn save(&self, drawables: &mut Vec<Arc<Drawable>>, writer: &mut Writer) -> Node {
        // Every field is named, so that a new one does not compile until it has a place here.
        let Self {
            state,
            renderer,
            memory,
            lists,
            immediate,
            set_generics: _,
            shared: _,
            indices: _,
            shortcuts: _,
        } = self;
        let surface = renderer.drawable().map(|own| {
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
            ("state", state.save(writer)),
            ("lists", lists.save(writer)),
            ("primitive", immediate.open_primitive().save(writer)),
            (
                "strings",
                Vec::from_iter(memory.strings.clone()).save(writer),
            ),
        ])
    }

    /// A new context with the saved state, and this one's drawable.
    fn load_replacement(
        &self,
        group: &Arc<ShareGroup>,
        node: &Node,
        reader: &mut Reader<'_>,
    ) -> Loaded<Self> {
        if *member(node, "kind")? != fields(self.kind()) {
            let reason = "a context differs from the saved one in API, pointer size or byte order";
            return Err(SnapshotError::Mismatch(reason));
        }
        reader.provide(self.state.api);
        reader.implementation = Arc::clone(&self.state.implementation);
        let state = reader.field(node, "state")?;
        let mut loaded = Self::with_state(
            self.renderer.device(),
            state,
            Arc::clone(group),
            Box::new(NoMemory),
        );
        loaded.lists = reader.field(node, "lists")?;
        loaded.review_shortcuts();
        loaded.memory.strings = reader
            .field::<Vec<_>>(node, "strings")?
            .into_iter()
            .collect();
        let drawable = self.renderer.drawable().cloned();
        loaded.use_drawables([drawable.clone(), drawable]);
        Ok(loaded)
    }

    /// Begins again what was under way.
    fn resume(&mut self, node: &Node, reader: &mut Reader<'_>) -> Loaded {
        self.resume_queries()?;
        let primitive = reader.field::<Option<_>>(node, "primitive")?;
        Ok(primitive.map_or(Ok(()), |primitive| self.resume_primitive(primitive))?)
    }

    /// Becomes a context that has been loaded, but keeps what belongs to the host.
    fn replace_with(&mut self, mut loaded: Self) {
        std::mem::swap(&mut self.memory, &mut loaded.memory);
        std::mem::swap(&mut self.memory.strings, &mut loaded.memory.strings);
        let debug = &self.state.debug;
        if debug.callback.is_some() {
            loaded
                .state
                .debug
                .set_callback(debug.callback, debug.user_pointer);
        }
        *self = loaded;
    }
}
