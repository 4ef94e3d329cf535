//! The debug log that `DOKU_LOG=FILE` turns on. Write to it with `log::debug!`.
//!
//! People attach this log to bug reports, so it must hold no text from a document, and nothing
//! that was typed.

use std::fs::File;
use std::io::{self, Write};
use std::sync::OnceLock;

use log::{LevelFilter, Log, Metadata, Record};

use crate::text::visible::one_line;

struct FileLogger(File);

impl Log for FileLogger {
    /// Other crates' records are left out: what they hold is not ours to check.
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().split("::").next() == Some(env!("CARGO_CRATE_NAME"))
    }

    fn log(&self, record: &Record) {
        if !self.enabled(record.metadata()) {
            return;
        }
        let line = format!(
            "{} {} {} {}: {}\n",
            chrono::Utc::now().to_rfc3339_opts(chrono::SecondsFormat::Millis, true),
            std::process::id(),
            record.level(),
            record.target(),
            one_line(&record.args().to_string()),
        );
        // One write keeps the lines of threads and processes apart. A full disk only loses the log.
        let _ = (&self.0).write_all(line.as_bytes());
    }

    fn flush(&self) {}
}

/// Starts appending to the file that `DOKU_LOG` names, if any. Later calls do nothing.
pub fn start() {
    static LOGGER: OnceLock<Option<FileLogger>> = OnceLock::new();
    if let Some(logger) = LOGGER.get_or_init(open)
        && log::set_logger(logger).is_ok()
    {
        log::set_max_level(LevelFilter::Debug);
        let system = format!("{}-{}", std::env::consts::OS, std::env::consts::ARCH);
        log::info!("doku {} on {system}", env!("CARGO_PKG_VERSION"));
    }
}

fn open() -> Option<FileLogger> {
    let path = std::env::var_os("DOKU_LOG").filter(|path| !path.is_empty())?;
    match File::options().create(true).append(true).open(&path) {
        Ok(file) => Some(FileLogger(file)),
        Err(error) => {
            let path = path.to_string_lossy();
            let _ =
                writeln!(io::stderr(), "doku: cannot write DOKU_LOG {}: {error}", one_line(&path));
            None
        }
    }
}
