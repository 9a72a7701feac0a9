//! All that differs between operating systems.

use std::{
    env, fs,
    path::{Path, PathBuf},
};

pub const HOW_TO_GET_LOADER: &str = cfg_select! {
    windows => "it comes with the driver of your graphics card, so install or update that",
    target_vendor = "apple" => "install the Vulkan SDK, which has MoltenVK",
    _ => "install it (Debian: libvulkan1)",
};

pub const HOW_TO_GET_DEVICE: &str = cfg_select! {
    target_os = "linux" => "install the Vulkan driver of your GPU, or lavapipe to render on the CPU \
        (Debian: mesa-vulkan-drivers)",
    target_vendor = "apple" => "install MoltenVK",
    _ => "install or update the driver of your graphics card",
};

pub const HOW_TO_GET_VALIDATION: &str = cfg_select! {
    target_os = "linux" => "install it (Debian: vulkan-validationlayers)",
    _ => "it is a part of the Vulkan SDK",
};

/// Where the user's programs keep their caches.
pub fn cache_folder() -> Option<PathBuf> {
    let absolute = |name| {
        env::var_os(name)
            .map(PathBuf::from)
            .filter(|path| path.is_absolute())
    };
    if cfg!(windows) {
        absolute("LOCALAPPDATA")
    } else if cfg!(target_vendor = "apple") {
        Some(absolute("HOME")?.join("Library/Caches"))
    } else {
        absolute("XDG_CACHE_HOME").or_else(|| Some(absolute("HOME")?.join(".cache")))
    }
}

/// Makes a folder, and those on the way, for this user alone.
pub fn create_private_folder(path: &Path) -> std::io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}

/// Whether the kernel is known to have a device that could render.
pub fn has_render_node() -> bool {
    let is_node = |node: fs::DirEntry| node.file_name().as_encoded_bytes().starts_with(b"renderD");
    cfg!(target_os = "linux")
        && (fs::read_dir("/dev/dri").is_ok_and(|nodes| nodes.flatten().any(is_node))
            || Path::new("/dev/nvidiactl").exists())
}
