//! Has the linker lay the program's code out as two scripts in `packaging` say.

use std::env;

/// The first that names a function decides where it goes.
const LAYOUT: [&str; 2] = ["packaging/usual.ld", "packaging/layout.ld"];

fn main() {
    let is = |name: &str, value: &str| env::var(name).is_ok_and(|found| found == value);
    // gold, mold and other linkers that a user may choose do not take such a script.
    let has_own_linker = env::var("CARGO_ENCODED_RUSTFLAGS").is_ok_and(|flags| flags.contains("-fuse-ld"));
    for script in LAYOUT {
        println!("cargo::rerun-if-changed={script}");
        if is("PROFILE", "release") && is("CARGO_CFG_TARGET_OS", "linux") && !has_own_linker {
            println!("cargo::rustc-link-arg-bins=-T{}/{script}", env!("CARGO_MANIFEST_DIR"));
        }
    }
}
