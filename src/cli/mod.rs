//! The `doku` command: arguments in, an exit status out.

mod args;
mod fill;
mod flags;
#[cfg(test)]
mod generated;
mod invocation;
mod less;
mod plus;
#[cfg(any(windows, test))]
mod wildcards;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::sync::Arc;

use crate::app::{self, Failure, Options, Printed, Shown, print_error};
use crate::document::Finding;
use crate::format::{FormatHint, FormatId};
use crate::open::{LinkChecker, Origin};
use crate::panics;
use crate::shell;
use crate::source::{DetectedEncoding, Input, describe_error};
use crate::terminal::{Ending, Producer, SessionHandle, Stdout, Terminal};
use crate::text::theme::ThemeName;
use crate::text::visible::{defuse, one_line};
use args::Args;

const EXIT_FAILURE: i32 = 1;
const EXIT_USAGE: i32 = 2;

/// Runs the command and returns its exit status. `words` are the arguments after the command's
/// name.
pub fn run(words: Vec<OsString>) -> i32 {
    let defaults = std::env::var("DOKU").unwrap_or_default();
    let Some(defaults) = shell::split(&defaults) else {
        print_error("the DOKU variable has an unclosed quote");
        return EXIT_USAGE;
    };
    let words: Vec<OsString> = defaults.iter().map(OsString::from).chain(words).collect();
    let (args, options) = match invocation::parse(&words) {
        Ok(parsed) => parsed,
        Err(error) if error.use_stderr() => {
            print_error(error.to_string().trim_start_matches("error: ").trim_end());
            if !defaults.is_empty() {
                print_error(&format!("the DOKU variable adds: {}", defaults.join(" ")));
            }
            return EXIT_USAGE;
        }
        Err(help) => return help.print().map_or(EXIT_FAILURE, |()| 0),
    };
    let mut run = Run { options, has_failed: false, piped_viewer: None };
    match panics::catch(|| run.execute(&args)).unwrap_or_else(|cause| Err(Failure::Message(cause)))
    {
        Ok(()) | Err(Failure::ClosedPipe) => {}
        Err(Failure::Message(message)) => run.fail(&message),
    }
    if let Some(viewer) = &run.piped_viewer {
        viewer.outlast_pipeline();
    }
    if run.has_failed { EXIT_FAILURE } else { 0 }
}

fn producer_of(inputs: &[Input]) -> Producer {
    let is_pipe = |input: &Input| match input {
        Input::Path(path) => {
            path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
        }
        _ => false,
    };
    if inputs.contains(&Input::Stdin) || inputs.contains(&Input::Path("/dev/stdin".into())) {
        Producer::Stdin
    } else if inputs.iter().any(is_pipe) {
        Producer::Unseen
    } else {
        Producer::None
    }
}

/// The state of one run of the command.
struct Run {
    options: Options,
    has_failed: bool,
    /// The viewer, if there was one and it read standard input.
    piped_viewer: Option<Arc<SessionHandle>>,
}

impl Run {
    fn fail(&mut self, message: &str) {
        print_error(message);
        self.has_failed = true;
    }

    fn execute(&mut self, args: &Args) -> Result<(), Failure> {
        if args.list_themes {
            let names: String = ThemeName::all().flat_map(|theme| [theme.name(), "\n"]).collect();
            return Ok(Stdout::default().write_all(names.as_bytes())?);
        }
        let mut inputs = args.inputs();
        #[cfg(windows)]
        {
            inputs = inputs.into_iter().flat_map(wildcards::expand).collect();
        }
        if inputs.is_empty() {
            if io::stdin().is_terminal() {
                return Err(Failure::Message("no file given; try doku --help".into()));
            }
            inputs.push(Input::Stdin);
        }
        if args.check_links {
            inputs = self.with_folders_expanded(inputs);
        }
        let producer = producer_of(&inputs);
        let (mut origins, mut unreadable) = (Vec::new(), Vec::new());
        let data = Arc::new(fill::Data::from_args(args));
        // The viewer can list a single folder. Other modes report an error when they open it.
        let is_folder = matches!(&inputs[..], [Input::Path(path)] if path.is_dir());
        for input in inputs {
            if !is_folder && let Err(error) = input.probe() {
                unreadable.push(format!("{}: {}", one_line(&input.name()), describe_error(&error)));
                continue;
            }
            let is_stdin = input == Input::Stdin;
            let mut origin =
                fill::origin(input, args, &data, &self.options).map_err(Failure::Message)?;
            if args.check && is_stdin {
                origin.reading.hint =
                    FormatHint::Given(self.options.format.unwrap_or(FormatId::DOKY));
            }
            if is_stdin && let Ok(page) = std::env::var("MAN_PN") {
                origin.title = page.replace('\\', "");
            }
            origins.push(origin);
        }
        for message in &unreadable {
            self.fail(message);
        }
        if origins.is_empty() {
            return Ok(());
        }
        if args.check {
            return self
                .for_each_document(&origins, |run, origin| run.report(origin, app::check(origin)));
        }
        if args.check_links {
            let mut checker = LinkChecker::default();
            return self.for_each_document(&origins, |run, origin| {
                run.report(origin, checker.check(origin))
            });
        }
        if self.options.merge {
            origins = vec![self.options.origin_of_logs(origins)];
        }
        self.options.warn = Some(print_error);
        // A count is printed, unless it is to keep up with its files.
        let is_counted = self.options.counted.is_some();
        if !self.options.print
            && (!is_counted || self.options.follow || self.options.watch)
            && let Some(terminal) = Terminal::open()
        {
            let warning = (!unreadable.is_empty()).then(|| unreadable.join("; "));
            return self.view(terminal, origins, producer, warning);
        }
        if is_counted && origins.len() > 1 {
            let warnings = app::print_total(&origins, &self.options)?;
            warnings.iter().for_each(|warning| print_error(warning));
            return Ok(());
        }
        self.for_each_document(&origins, Run::print)
    }

    /// Replaces each folder by the Markdown files under it.
    fn with_folders_expanded(&mut self, inputs: Vec<Input>) -> Vec<Input> {
        let mut expanded = Vec::new();
        for input in inputs {
            match input {
                Input::Path(path) if path.is_dir() => {
                    for file in LinkChecker::files_in(&path) {
                        match file {
                            Ok(path) => expanded.push(Input::Path(path)),
                            Err(cause) => self.fail(&one_line(&cause)),
                        }
                    }
                }
                input => expanded.push(input),
            }
        }
        expanded
    }

    /// Runs `work` on each document. A failure is reported, and the rest still run.
    fn for_each_document(
        &mut self,
        origins: &[Origin],
        mut work: impl FnMut(&mut Run, &Origin) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        for origin in origins {
            match work(self, origin) {
                Err(Failure::Message(message)) => self.fail(&message),
                outcome => outcome?,
            }
        }
        Ok(())
    }

    fn print(&mut self, origin: &Origin) -> Result<(), Failure> {
        app::print(origin, &self.options).map(|printed| print_warnings(&origin.title, printed))
    }

    fn report(
        &mut self,
        origin: &Origin,
        outcome: Result<Vec<Finding>, String>,
    ) -> Result<(), Failure> {
        let mut out = io::BufWriter::new(Stdout::default());
        for found in outcome.map_err(Failure::Message)? {
            self.has_failed = true;
            writeln!(
                out,
                "{}:{}:{}: {}",
                defuse(&origin.title),
                found.line,
                found.column,
                found.message
            )?;
        }
        Ok(out.flush()?)
    }

    fn view(
        &mut self,
        terminal: Terminal,
        origins: Vec<Origin>,
        producer: Producer,
        warning: Option<String>,
    ) -> Result<(), Failure> {
        self.options.is_confined = less::is_secure();
        if !less::is_secure() {
            self.options.may_touch_files = true;
            self.options.history = less::history_file();
        }
        let shortfalls: Vec<_> = origins.iter().map(|origin| origin.read_failure.clone()).collect();
        let title = origins[0].title.clone();
        let printing = self.options.quit_if_one_screen.then(|| producer.take_first_interrupt());
        let shown = app::show(terminal, origins, &self.options, true, warning)?;
        drop(printing);
        let mut session = match shown {
            Shown::Session(session) => session,
            Shown::Printed(printed) => {
                print_warnings(&title, printed);
                return Ok(());
            }
        };
        session.share_with(producer);
        session.keep_typeahead();
        session.start().map_err(Failure::Message)?;
        self.piped_viewer = (producer == Producer::Stdin).then(|| session.handle.clone());
        let ending = session.run();
        for cause in shortfalls.iter().filter_map(|cause| panics::lock(cause).take()) {
            self.fail(&cause);
        }
        match ending {
            Ending::Quit => Ok(()),
            Ending::Interrupted => {
                producer.interrupt();
                Ok(())
            }
            Ending::Failed(cause) => Err(Failure::Message(cause)),
        }
    }
}

/// Prints the warnings that the viewer would have shown on its status line.
fn print_warnings(title: &str, printed: Printed) {
    if let Some(fault) = &printed.fault {
        print_error(&format!("{title}:{}:{}: {}", fault.line, fault.column, fault.message));
    }
    printed.print_query_warnings(title);
    if printed.encoding == DetectedEncoding::Binary {
        print_error(&format!("{title}: binary file; control bytes are shown by name"));
    }
    if let Some(doubt) = printed.encoding.doubt() {
        print_error(&format!("{title}: {doubt}"));
    }
}
