//! All that differs between operating systems.

/// Temporary files are private by default. These get the permissions of any other new file.
pub fn ordinary_files() -> tempfile::Builder<'static, 'static> {
    #[allow(unused_mut, reason = "only Unix changes it")]
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    builder
}
