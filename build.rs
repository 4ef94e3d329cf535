use std::env;
use std::path::Path;

fn main() {
    napi_build::setup();
    if env::var("TARGET").is_ok_and(|target| target.ends_with("windows-gnullvm")) {
        export_only_the_entry_point();
    }
}

/// cargo-zigbuild drops rustc's list of exports. The linker then exports every symbol, and so keeps
/// megabytes of unused code and data.
fn export_only_the_entry_point() {
    let list = Path::new(&env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")).join("exports.def");
    std::fs::write(&list, "EXPORTS\nnapi_register_module_v1\n").expect("OUT_DIR is writable");
    println!("cargo::rustc-cdylib-link-arg={}", list.display());
}
