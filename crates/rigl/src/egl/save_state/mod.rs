//! Saves a guest's EGL: its own tables, and a GL save state for each share group.
//!
//! A surface that is not being drawn to is saved with a blank context. Restoring makes all objects
//! anew from the arguments that made them, so it checks what the calls checked.

pub mod container;

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use khronos_egl::{self as egl, Int};
use rigl_front::{Address, Pictures, SnapshotError};
use serde::{Deserialize, Serialize};

use super::{
    Egl, Host,
    contexts::is_api,
    objects::{
        Binding, BoundTexture, ContextRequest, FIRST_HANDLE, MAX_OBJECTS, Objects, SurfaceRequest,
        Thread,
    },
};
use crate::{
    Api, Checkpoint, Context, ContextOptions, ShareGroup,
    checkpoint::{Kind, OTHER_KIND},
};

type Saved<T = ()> = Result<T, SnapshotError>;

/// The fields' names, here and in the types within, are part of the format.
#[derive(Clone, Serialize, Deserialize)]
struct Tables {
    pointer_bytes: usize,
    is_big_endian: bool,
    is_initialized: bool,
    handles_used: u32,
    contexts: BTreeMap<u64, SavedContext>,
    surfaces: BTreeMap<u64, SavedSurface>,
    threads: BTreeMap<u64, Thread>,
    strings: BTreeMap<Int, u64>,
}

/// Both as they are and as they are stored.
pub(crate) struct SavedTables {
    tables: Tables,
    pub json: Vec<u8>,
}

#[derive(Clone, Serialize, Deserialize)]
struct SavedContext {
    request: ContextRequest,
    /// The handle of the first context of its share group.
    group: u64,
    is_destroyed: bool,
}

#[derive(Clone, Serialize, Deserialize)]
struct SavedSurface {
    request: SurfaceRequest,
    mipmap_level: Int,
    swap_behavior: Int,
    swap_interval: Int,
    /// The context that bound it as a texture, and that texture's name.
    texture: Option<(u64, u32)>,
    is_destroyed: bool,
}

fn invalid(what: &str) -> SnapshotError {
    SnapshotError::Invalid(format!("EGL's {what}"))
}

fn ensure(rule: bool, what: &str) -> Saved {
    rule.then_some(()).ok_or_else(|| invalid(what))
}

fn refused(error: egl::Error) -> SnapshotError {
    match error {
        egl::Error::BadNativeWindow => {
            SnapshotError::Mismatch("the host has not set one of the guest's windows")
        }
        egl::Error::BadAlloc | egl::Error::ContextLost => {
            SnapshotError::Device("a context or a surface cannot be made")
        }
        _ => invalid("attributes"),
    }
}

impl Objects {
    fn first_of_group(&self, context: &Context) -> u64 {
        let mut all = self.contexts.iter();
        let first = all.find(|it| it.1.context.share_group().is(context.share_group()));
        first.map_or(0, |it| *it.0)
    }

    /// Visits each share group, and then each surface that none of their contexts draws to.
    fn for_each_part(
        &mut self,
        host: &Host,
        mut visit: impl FnMut(&ShareGroup, &mut [&mut Context]) -> Saved,
    ) -> Saved {
        let firsts = Vec::from_iter(
            self.contexts
                .values()
                .map(|it| self.first_of_group(&it.context)),
        );
        let mut groups = BTreeMap::<u64, Vec<&mut Context>>::new();
        for (first, it) in firsts.into_iter().zip(self.contexts.values_mut()) {
            groups.entry(first).or_default().push(&mut it.context);
        }
        for mut members in groups.into_values() {
            visit(&members[0].share_group().clone(), &mut members)?;
        }
        for (&handle, it) in &self.surfaces {
            if self
                .user_of(handle)
                .and_then(|it| it.1.surfaces)
                .is_some_and(|[draw, _]| draw == handle)
            {
                continue;
            }
            let mut options = ContextOptions::default().api(Api::Gles2);
            options.architecture = Some(host.architecture);
            let mut blank =
                Context::new(&host.device, options).map_err(|_| refused(egl::Error::BadAlloc))?;
            blank.set_surfaces(Some([&it.surface; 2]));
            visit(&blank.share_group().clone(), &mut [&mut blank])?;
        }
        Ok(())
    }

    fn tables(&self, host: &Host) -> Tables {
        let contexts = self.contexts.iter().map(|(&handle, it)| {
            let (request, group) = (it.request.clone(), self.first_of_group(&it.context));
            (
                handle,
                SavedContext {
                    request,
                    group,
                    is_destroyed: it.is_destroyed,
                },
            )
        });
        let surfaces = self.surfaces.iter().map(|(&handle, it)| {
            let saved = SavedSurface {
                request: it.request.clone(),
                mipmap_level: it.attributes.mipmap_level,
                swap_behavior: it.attributes.swap_behavior,
                swap_interval: it.surface.inner.swap_interval(),
                texture: it.texture.as_ref().map(|it| it.name),
                is_destroyed: it.is_destroyed,
            };
            (handle, saved)
        });
        Tables {
            pointer_bytes: host.architecture.pointer_bytes,
            is_big_endian: host.architecture.is_big_endian,
            is_initialized: self.is_initialized,
            handles_used: self.handles_used,
            contexts: contexts.collect(),
            surfaces: surfaces.collect(),
            threads: self.threads.clone(),
            strings: self
                .strings
                .iter()
                .map(|(&name, it)| (name, it.0))
                .collect(),
        }
    }
}

impl Tables {
    fn check(&self, host: &Host) -> Saved {
        let architecture = host.architecture;
        if (self.pointer_bytes, self.is_big_endian)
            != (architecture.pointer_bytes, architecture.is_big_endian)
        {
            return Err(SnapshotError::Mismatch(
                "the guest differs from the saved one in pointer size or byte order",
            ));
        }
        let count = self.contexts.len() + self.surfaces.len();
        let handles = BTreeSet::from_iter(self.contexts.keys().chain(self.surfaces.keys()));
        let given = FIRST_HANDLE..FIRST_HANDLE + u64::from(self.handles_used);
        let are_given = handles.iter().all(|it| given.contains(it));
        ensure(
            count <= MAX_OBJECTS && handles.len() == count && are_given,
            "handles",
        )?;
        let apis = self.contexts.values().map(|it| it.request.api);
        ensure(
            apis.chain(self.threads.values().map(|it| it.api))
                .all(is_api),
            "APIs",
        )?;

        let mut current = BTreeSet::new();
        for Binding { context, surfaces } in self.threads.values().filter_map(|it| it.binding) {
            ensure(
                self.contexts.contains_key(&context) && current.insert(context),
                "current contexts",
            )?;
            for surface in BTreeSet::from_iter(surfaces.into_iter().flatten()) {
                ensure(
                    self.surfaces.contains_key(&surface) && current.insert(surface),
                    "current surfaces",
                )?;
            }
        }
        Ok(())
    }

    /// The contexts and surfaces are blank.
    fn new_objects(&self, host: &Host) -> Saved<Objects> {
        self.check(host)?;
        let mut objects = Objects {
            is_initialized: self.is_initialized,
            handles_used: self.handles_used,
            threads: self.threads.clone(),
            strings: self
                .strings
                .iter()
                .map(|(&name, &it)| (name, Address(it)))
                .collect(),
            ..Objects::default()
        };
        for (&handle, saved) in &self.contexts {
            let group = objects
                .contexts
                .get(&saved.group)
                .map(|it| it.context.share_group());
            let mut context = host
                .new_context(saved.request.clone(), group)
                .map_err(refused)?;
            context.is_destroyed = saved.is_destroyed;
            objects.contexts.insert(handle, context);
        }
        for (&handle, saved) in &self.surfaces {
            let mut it = host.new_surface(saved.request.clone()).map_err(refused)?;
            it.attributes
                .set(egl::MIPMAP_LEVEL, saved.mipmap_level)
                .map_err(refused)?;
            it.attributes
                .set(egl::SWAP_BEHAVIOR, saved.swap_behavior)
                .map_err(refused)?;
            it.surface.inner.set_swap_interval(saved.swap_interval);
            it.is_destroyed = saved.is_destroyed;
            objects.surfaces.insert(handle, it);
        }
        self.bindings().for_each(|binding| objects.attach(binding));
        Ok(objects)
    }

    fn bindings(&self) -> impl Iterator<Item = Binding> {
        self.threads.values().filter_map(|it| it.binding)
    }

    /// Does what GL's save states do not know of.
    fn finish(&self, objects: &mut Objects) {
        let reads_elsewhere = |it: &Binding| it.surfaces.is_some_and(|[draw, read]| draw != read);
        self.bindings()
            .filter(reads_elsewhere)
            .for_each(|it| objects.attach(it));
        for (it, saved) in objects.surfaces.values_mut().zip(self.surfaces.values()) {
            it.texture = saved.texture.map(|name| {
                let context = objects.contexts.get(&name.0);
                let image = context.and_then(|cx| {
                    cx.context
                        .front
                        .bound_drawable(&it.surface.inner.drawable, name.1)
                });
                BoundTexture { name, image }
            });
        }
    }
}

impl Tables {
    /// New objects, whose contexts `load` fills from one part for each group.
    fn restore<Part>(
        &self,
        host: &Host,
        parts: &[Part],
        mut load: impl FnMut(&mut [&mut rigl_front::Context], &Part) -> Saved,
    ) -> Saved<Objects> {
        let (mut objects, mut parts) = (self.new_objects(host)?, parts.iter());
        objects.for_each_part(host, |group, contexts| {
            let part = parts.next().ok_or_else(|| invalid("parts"))?;
            group.with_members(contexts, |all| load(all, part))
        })?;
        ensure(parts.next().is_none(), "parts")?;
        self.finish(&mut objects);
        Ok(objects)
    }
}

impl Egl {
    /// As [`save_state`](Self::save_state), but in memory, and at the cost of what has changed.
    pub fn checkpoint(&mut self, pictures: Pictures) -> Result<Checkpoint, SnapshotError> {
        let (mut parts, history) = (Vec::new(), &mut self.history);
        self.objects.for_each_part(&self.host, |group, contexts| {
            let part =
                group.with_members(contexts, |it| rigl_front::checkpoint(it, history, pictures));
            part.map(|part| parts.push(part))
        })?;
        let tables = self.objects.tables(&self.host);
        let json = serde_json::to_vec(&tables).map_err(|_| invalid("tables"))?;
        let tables = Arc::new(SavedTables { tables, json });
        Ok(Checkpoint(Kind::Egl(tables, parts.into())))
    }

    /// As [`restore_state`](Self::restore_state). Textures, buffers and lists that are the same in
    /// the checkpoint stay on the device. Surfaces whose pictures were left out are cleared.
    pub fn rewind(&mut self, to: &Checkpoint) -> Result<(), SnapshotError> {
        let Kind::Egl(saved, parts) = &to.0 else {
            return Err(OTHER_KIND);
        };
        self.objects = saved.tables.restore(&self.host, parts, |contexts, part| {
            rigl_front::rewind(contexts, &mut self.history, part)
        })?;
        Ok(())
    }

    /// Saves the display, what each thread has current, and every context and surface, as
    /// [`ShareGroup::save_state`] does.
    pub fn save_state(&mut self) -> Result<Vec<u8>, SnapshotError> {
        let checkpoint = self.checkpoint(Pictures::Kept)?;
        let mut bytes = vec![0; checkpoint.size()];
        checkpoint.write_to(&mut bytes).map(|()| bytes)
    }

    /// Replaces all that [`save_state`](Self::save_state) saves. The host has set the same windows.
    /// After an error all is as it was. The bytes need not be trusted.
    pub fn restore_state(&mut self, bytes: &[u8]) -> Result<(), SnapshotError> {
        let parts = container::split(bytes)?;
        let (tables, parts) = parts.split_first().ok_or_else(|| invalid("parts"))?;
        let tables: Tables =
            serde_json::from_slice(tables).map_err(|error| invalid(&format!("tables: {error}")))?;
        self.objects = tables.restore(&self.host, parts, |contexts, part| {
            rigl_front::restore_state(contexts, part)
        })?;
        Ok(())
    }
}
