//! Builds what `src/lib.rs` includes.

use std::{
    env,
    error::Error,
    fs,
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
    path::{Path, PathBuf},
    process::Command,
};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=src/notice.c");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let is_beside = env::var_os("CARGO_FEATURE_DRIVER_BESIDE").is_some();
    let driver = if is_beside {
        Vec::new()
    } else {
        build_driver(&out)?
    };
    let notice = build_notice(&out).unwrap_or_default();
    let fingerprint = BuildHasherDefault::<DefaultHasher>::new().hash_one((&driver, &notice));
    println!("cargo::rustc-env=FINGERPRINT={fingerprint:016x}");
    fs::write(out.join("driver"), driver)?;
    Ok(fs::write(out.join("notice"), notice)?)
}

fn build_driver(out: &Path) -> Result<Vec<u8>> {
    for input in [
        "..",
        "../../shaders",
        "../../Cargo.toml",
        "../../Cargo.lock",
    ] {
        println!("cargo::rerun-if-changed={input}");
    }
    let (target, profile) = (env::var("TARGET")?, env::var("PROFILE")?);
    let status = Command::new(env::var("CARGO")?)
        .args([
            "build",
            "--manifest-path",
            "../rigl-driver/Cargo.toml",
            "--target",
            &target,
        ])
        .args((profile == "release").then_some("--release"))
        // The outer Cargo holds the lock on its own folder.
        .arg("--target-dir")
        .arg(out)
        .env("CARGO_BUILD_BUILD_DIR", out)
        .env_remove("RUSTC_WORKSPACE_WRAPPER")
        .status()?;
    if !status.success() {
        return Err(format!("cannot build the driver: {status}").into());
    }
    Ok(fs::read(
        out.join(target).join(profile).join("librigl_driver.so"),
    )?)
}

fn build_notice(out: &Path) -> Option<Vec<u8>> {
    let library = out.join("notice.so");
    let output = Command::new("cc")
        .args([
            "-m32",
            "-shared",
            "-fPIC",
            "-nostdlib",
            "-fno-stack-protector",
            "-O2",
            "-s",
        ])
        .args(["-Wl,-soname,libGLX_rigl.so.0", "src/notice.c", "-o"])
        .arg(&library)
        .output();
    output
        .ok()?
        .status
        .success()
        .then(|| fs::read(library).ok())?
}
