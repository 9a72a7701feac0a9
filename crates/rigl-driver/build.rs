//! Gives the library the name under which libglvnd asks for it, and keeps it loaded for good:
//! libglvnd closes its vendors while threads and exit handlers still point into them.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libGLX_rigl.so.0");
    println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete");
}
