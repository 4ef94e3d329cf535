//! The `doku` executable: the command, with no Node.
//!
//! It compiles the modules itself, since a library that could be linked here would cost the addon
//! its link-time optimisation. They are those of `lib.rs`, less `node`.

// Much is reached only from `node`. The library's build finds what is reached from nowhere.
#![allow(dead_code, unused_imports)]

mod app;
mod cli;
mod debug_log;
mod document;
mod format;
mod layout;
mod open;
mod panics;
mod pattern;
mod shell;
mod source;
mod template;
mod terminal;
mod text;
mod viewer;

fn main() {
    panics::install_hook();
    debug_log::start();
    #[cfg(unix)]
    survive_file_size_limit();
    std::process::exit(cli::run(std::env::args_os().skip(1).collect()));
}

/// Makes a write past `ulimit -f` fail with an error, as it does under Node, instead of killing the
/// process. A handler is used because an ignored signal would stay ignored in the editor.
#[cfg(unix)]
fn survive_file_size_limit() {
    extern "C" fn do_nothing(_: libc::c_int) {}

    let handler = do_nothing as extern "C" fn(libc::c_int) as libc::sighandler_t;
    // SAFETY: the handler does nothing.
    unsafe { libc::signal(libc::SIGXFSZ, handler) };
}
