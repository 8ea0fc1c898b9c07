//! The build script of both plugins.

fn main() {
    println!("cargo::rerun-if-changed=../../packaging/link.rs");
    // A release links against an old glibc. ALSA's library on the building system may need a newer one, which Zig's
    // linker would refuse, although the user's own ALSA is the one that gets loaded.
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg=-Wl,--allow-shlib-undefined");
    }
}
