//! The pipeline cache on disk. Those of lavapipe and SwiftShader save nothing, so this driver has
//! one: its data is a byte for each pipeline that it has compiled.

use std::{
    cell::Cell,
    collections::{BTreeMap, BTreeSet},
    ffi::c_void,
    fs,
    path::Path,
    slice,
    sync::Mutex,
};

use rigl_front::{entry, gl};
use rigl_vk::{
    Features, Options,
    ash::vk::{self, Device, PipelineCache},
};

use crate::{
    interposer::{Driver, on_device, options, replacements},
    scene,
};

static CACHES: Mutex<BTreeMap<(Device, PipelineCache), BTreeSet<u8>>> = Mutex::new(BTreeMap::new());
thread_local!(static COMPILED: Cell<usize> = const { Cell::new(0) });

struct Caching;

impl Driver for Caching {
    replacements! {
        fn vkCreatePipelineCache(
            device: Device,
            info: &vk::PipelineCacheCreateInfo<'_>,
            allocator: *const c_void,
            cache: &mut PipelineCache,
        ) -> vk::Result {
            let outcome = vkCreatePipelineCache(device, &Default::default(), allocator, cache);
            let data = (0..info.initial_data_size).map(|it| *info.p_initial_data.cast::<u8>().add(it));
            CACHES.lock().unwrap().insert((device, *cache), data.collect());
            outcome
        }

        fn vkMergePipelineCaches(
            device: Device,
            target: PipelineCache,
            count: u32,
            sources: *const PipelineCache,
        ) -> vk::Result {
            let mut caches = CACHES.lock().unwrap();
            for &source in slice::from_raw_parts(sources, count as usize) {
                let pipelines = caches[&(device, source)].clone();
                caches.get_mut(&(device, target)).unwrap().extend(pipelines);
            }
            vk::Result::SUCCESS
        }

        fn vkGetPipelineCacheData(
            device: Device,
            cache: PipelineCache,
            size: &mut usize,
            data: *mut u8,
        ) -> vk::Result {
            let pipelines = Vec::from_iter(CACHES.lock().unwrap()[&(device, cache)].clone());
            if data.is_null() {
                *size = pipelines.len();
            } else {
                data.copy_from(pipelines[..*size].as_ptr(), *size);
            }
            vk::Result::SUCCESS
        }

        fn vkCreateGraphicsPipelines(
            device: Device,
            cache: PipelineCache,
            count: u32,
            info: &vk::GraphicsPipelineCreateInfo<'_>,
            allocator: *const c_void,
            pipelines: *mut c_void,
        ) -> vk::Result {
            // The tests' pipelines differ in their topology.
            let name = (*info.p_input_assembly_state).topology.as_raw() as u8;
            let is_new = CACHES.lock().unwrap().get_mut(&(device, cache)).unwrap().insert(name);
            COMPILED.set(COMPILED.get() + usize::from(is_new));
            vkCreateGraphicsPipelines(device, cache, count, info, allocator, pipelines)
        }
    }
}

/// A run of a program that draws in these modes. Returns how many pipelines it had to compile.
fn compiled(folder: &Path, modes: &[u32], meanwhile: impl FnOnce()) -> usize {
    let options = Options {
        cache: Some(folder.into()),
        ..options(Features::empty())
    };
    on_device::<Caching, _>(&options, |gpu| {
        let (mut cx, before) = (scene::open(gpu.unwrap()).unwrap(), COMPILED.get());
        for &mode in modes {
            entry::begin(&mut cx, mode);
            (0..6).for_each(|_| entry::vertex2f(&mut cx, 0.0, 0.0));
            entry::end(&mut cx);
        }
        entry::flush(&mut cx);
        assert_eq!(entry::get_error(&mut cx), gl::NO_ERROR);
        let compiled = COMPILED.get() - before;
        meanwhile();
        compiled
    })
}

#[test]
fn a_later_run_has_the_pipelines_of_two_that_overlapped() {
    let folder = tempfile::tempdir().unwrap();
    let other = || assert_eq!(compiled(folder.path(), &[gl::LINES], || ()), 1);
    assert_eq!(compiled(folder.path(), &[gl::TRIANGLES], other), 1);
    assert_eq!(
        compiled(folder.path(), &[gl::TRIANGLES, gl::LINES], || ()),
        0
    );
}

#[test]
fn a_damaged_cache_is_replaced_and_one_that_cannot_be_written_is_done_without() {
    let folder = tempfile::tempdir().unwrap();
    let twice = |folder: &Path| [(); 2].map(|()| compiled(folder, &[gl::TRIANGLES], || ()));
    assert_eq!(twice(folder.path()), [1, 0]);
    let file = folder
        .path()
        .read_dir()
        .unwrap()
        .next()
        .unwrap()
        .unwrap()
        .path();
    fs::write(&file, [fs::read(&file).unwrap(), vec![9]].concat()).unwrap();
    assert_eq!(twice(folder.path()), [1, 0]);

    // Permissions would not stop root. But no folder can be made in a file, nor a folder replaced.
    assert_eq!(twice(&file.join("folder")), [1, 1]);
    fs::remove_file(&file)
        .and_then(|()| fs::create_dir(&file))
        .unwrap();
    assert_eq!(twice(folder.path()), [1, 1]);
    assert_eq!(
        folder.path().read_dir().unwrap().count(),
        1,
        "a temporary file is left"
    );
}
