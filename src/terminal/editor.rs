//! Running the reader's editor, while the viewer has left the terminal.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::process::{Command, ExitStatus, Stdio};

use crate::source::describe_error;

/// `words` are the program and its arguments. No shell sees them.
pub fn run(words: &[OsString]) -> Result<(), String> {
    let Some((program, arguments)) = words.split_first() else { return Ok(()) };
    let mut command = Command::new(program);
    // Node has its standard streams closed on exec, so they must be handed over by name.
    command.stdin(keyboard().map_or(Stdio::inherit(), Stdio::from));
    command.stdout(io::stdout()).stderr(io::stderr());
    let name = program.to_string_lossy();
    match run_to_end(command.args(arguments)) {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("{name} ended with {status}")),
        Err(error) => Err(format!("{name}: {}", describe_error(&error))),
    }
}

#[cfg(unix)]
fn keyboard() -> io::Result<File> {
    use std::io::IsTerminal;
    use std::os::fd::AsFd;

    if io::stdin().is_terminal() {
        io::stdin().as_fd().try_clone_to_owned().map(File::from)
    } else {
        File::options().read(true).write(true).open("/dev/tty")
    }
}

#[cfg(not(unix))]
fn keyboard() -> io::Result<File> {
    File::options().read(true).write(true).open("CONIN$")
}

/// Ctrl+C in the editor signals the whole job, and is not meant for us. A signal that is ignored
/// would be so in the editor too, but a handler is not inherited.
#[cfg(unix)]
fn run_to_end(editor: &mut Command) -> io::Result<ExitStatus> {
    extern "C" fn do_nothing(_: libc::c_int) {}

    let handler = do_nothing as extern "C" fn(libc::c_int) as libc::sighandler_t;
    // SAFETY: the handler does nothing.
    let found = [libc::SIGINT, libc::SIGQUIT].map(|s| (s, unsafe { libc::signal(s, handler) }));
    let status = editor.status();
    for (signal, action) in found {
        // SAFETY: it is the action that the signal had.
        unsafe { libc::signal(signal, action) };
    }
    status
}

#[cfg(not(unix))]
fn run_to_end(editor: &mut Command) -> io::Result<ExitStatus> {
    editor.status()
}
