use std::env;
use std::path::Path;

/// The stack of the executable's main thread, as on Linux and macOS. MSVC's default is 1 MB, which
/// Liquid nearly fills at its nesting limit.
const MAIN_STACK_BYTES: usize = 8 << 20;

fn main() {
    napi_build::setup();
    write_shortcodes();
    let target = env::var("TARGET").expect("cargo sets TARGET");
    if target.ends_with("windows-gnullvm") {
        export_only_the_entry_point();
    }
    if target.ends_with("windows-msvc") {
        println!("cargo::rustc-link-arg-bins=/STACK:{MAIN_STACK_BYTES}");
    }
}

/// Writes the list that `src/format/formats/markdown/emoji.rs` reads.
fn write_shortcodes() {
    let mut list = String::new();
    for emoji in emojis::iter() {
        for shortcode in emoji.shortcodes() {
            list += &format!("{shortcode} {emoji}\n");
        }
    }
    let file =
        Path::new(&env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")).join("shortcodes.txt");
    std::fs::write(file, list).expect("OUT_DIR is writable");
}

/// cargo-zigbuild drops rustc's list of exports. The linker then exports every symbol, and so keeps
/// megabytes of unused code and data.
fn export_only_the_entry_point() {
    let list = Path::new(&env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")).join("exports.def");
    std::fs::write(&list, "EXPORTS\nnapi_register_module_v1\n").expect("OUT_DIR is writable");
    println!("cargo::rustc-cdylib-link-arg={}", list.display());
}
