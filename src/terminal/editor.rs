//! Running the reader's editor, while the viewer has left the terminal.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal};
use std::process::{Child, Command, ExitStatus};

use crate::source::describe_error;

const KEYBOARD: &str = if cfg!(windows) { "CONIN$" } else { "/dev/tty" };

/// `words` are the program and its arguments. No shell sees them.
pub fn run(words: &[OsString]) -> Result<(), String> {
    let Some((program, arguments)) = words.split_first() else { return Ok(()) };
    let mut command = Command::new(program);
    if !io::stdin().is_terminal()
        && let Ok(keyboard) = File::options().read(true).write(true).open(KEYBOARD)
    {
        command.stdin(keyboard);
    }
    let name = program.to_string_lossy();
    match command.args(arguments).spawn().and_then(wait) {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("{name} ended with {status}")),
        Err(error) => Err(format!("{name}: {}", describe_error(&error))),
    }
}

/// Ctrl+C in the editor signals the whole job, and is not meant for us.
#[cfg(unix)]
fn wait(mut editor: Child) -> io::Result<ExitStatus> {
    // SAFETY: ignoring a signal is always valid.
    let found =
        [libc::SIGINT, libc::SIGQUIT].map(|s| (s, unsafe { libc::signal(s, libc::SIG_IGN) }));
    let status = editor.wait();
    for (signal, action) in found {
        // SAFETY: it is the action that the signal had.
        unsafe { libc::signal(signal, action) };
    }
    status
}

#[cfg(not(unix))]
fn wait(mut editor: Child) -> io::Result<ExitStatus> {
    editor.wait()
}
