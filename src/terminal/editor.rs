//! Running the reader's editor, while the viewer has left the terminal.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::process::{Command, ExitStatus, Stdio};

use crate::shell;
use crate::source::describe_error;

/// `words` are the program and its arguments.
pub fn run(words: &[OsString]) -> Result<(), String> {
    let Some((program, arguments)) = words.split_first() else { return Ok(()) };
    let mut command = shell::command(program);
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

/// Ctrl+C in the editor goes to every process on the console, and is not meant for us. The handler
/// stays, because the event may reach us after the editor has ended. To the viewer Ctrl+C is a key.
#[cfg(windows)]
fn run_to_end(editor: &mut Command) -> io::Result<ExitStatus> {
    use windows_sys::Win32::System::Console::{CTRL_C_EVENT, SetConsoleCtrlHandler};

    extern "system" fn is_handled(event: u32) -> i32 {
        (event == CTRL_C_EVENT).into()
    }

    static HANDLER: std::sync::Once = std::sync::Once::new();
    // SAFETY: the handler touches no state, and only the command, which never unloads it, edits.
    HANDLER.call_once(|| _ = unsafe { SetConsoleCtrlHandler(Some(is_handled), 1) });
    editor.status()
}
