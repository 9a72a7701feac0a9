//! The threads that an embedded rigl starts.

use std::{collections::HashSet, fs, path::PathBuf};

use rigl::{Context, ContextOptions, Device, DeviceOptions, Surface, SurfaceFormat};

const SIGTERM: u32 = 15;

fn threads() -> HashSet<PathBuf> {
    let tasks = fs::read_dir("/proc/self/task").unwrap();
    tasks.map(|task| task.unwrap().path()).collect()
}

#[test]
fn no_thread_of_rigls_or_the_drivers_takes_the_hosts_signals() {
    let folder = tempfile::tempdir().unwrap();
    let earlier = threads();
    // Not under the validation layer, which starts threads of its own later.
    let options = DeviceOptions::default()
        .dump(folder.path().join("dump"))
        .cache(folder.path().join("cache"));
    let device = Device::new(&options).unwrap();
    let surface = Surface::offscreen(&device, SurfaceFormat::default(), [8, 8]).unwrap();
    let mut context = Context::new(&device, ContextOptions::default()).unwrap();
    context.set_surface(Some(&surface)).unwrap();
    context.rectf(-1.0, -1.0, 1.0, 1.0);
    assert_eq!(context.read_picture().unwrap().rgba[..3], [255; 3]);

    let mut names = HashSet::new();
    for thread in &threads() - &earlier {
        let status = fs::read_to_string(thread.join("status")).unwrap();
        let field = |name| status.lines().find_map(|it| it.strip_prefix(name)).unwrap();
        let blocked = u64::from_str_radix(field("SigBlk:\t"), 16).unwrap();
        assert_eq!(blocked >> (SIGTERM - 1) & 1, 1, "{}", field("Name:\t"));
        names.insert(field("Name:\t").to_owned());
    }
    assert!(
        names.contains("rigl-dump") && names.contains("rigl-cache"),
        "{names:?}"
    );
}
