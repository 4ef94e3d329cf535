//! Hands an address to `$BROWSER` or the system's opener, as one argument in which nothing is expanded.

use std::path::Path;
use std::process::Stdio;

use crate::shell;
use crate::source::describe_error;

const SYSTEM_OPENER: &[&str] = if cfg!(windows) {
    &["rundll32", "url.dll,FileProtocolHandler"]
} else if cfg!(target_os = "macos") {
    &["open"]
} else {
    &["xdg-open"]
};

/// Waits for the program to end, which may be only when the browser is closed. `address` starts
/// with its scheme, so no program takes it for a flag.
pub fn open(address: &str) -> Result<(), String> {
    let mut failure = "BROWSER names no program".into();
    for words in commands(&std::env::var("BROWSER").unwrap_or_default(), address) {
        let Some((program, arguments)) = words.split_first() else { continue };
        let mut command = shell::command(program);
        command.args(arguments).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        // Closing the terminal must not close the browser.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        match command.status() {
            Ok(status) if status.success() => return Ok(()),
            Ok(status) => return Err(format!("{program} failed: {status}")),
            Err(error) => failure = format!("{program}: {}; see BROWSER", describe_error(&error)),
        }
    }
    Err(failure)
}

/// The commands to try. By custom, `browser` is a list like `PATH`, and `%s` is the address.
fn commands(browser: &str, address: &str) -> Vec<Vec<String>> {
    if browser.trim().is_empty() {
        return vec![SYSTEM_OPENER.iter().chain([&address]).map(|word| word.to_string()).collect()];
    }
    let command = |entry: &str| {
        let mut words = if Path::new(entry).is_file() {
            vec![entry.into()]
        } else {
            shell::split(entry).filter(|words| !words.is_empty())?
        };
        match words.iter_mut().skip(1).find(|word| *word == "%s") {
            Some(word) => *word = address.into(),
            None => words.push(address.into()),
        }
        Some(words)
    };
    browser.split(if cfg!(windows) { ';' } else { ':' }).filter_map(command).collect()
}

#[cfg(all(test, unix))]
#[test]
fn the_address_is_always_one_whole_word() {
    let address = "http://a/$(b) 'c'";
    assert_eq!(
        commands("one --new %s -x::'t wo'", address),
        [vec!["one", "--new", address, "-x"], vec!["t wo", address]]
    );
    assert_eq!(commands("", address)[0].last().unwrap(), address);
}
