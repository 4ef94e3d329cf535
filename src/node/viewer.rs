//! A viewer opened from JavaScript. It runs on its own thread, so a busy host cannot freeze it.

use std::cell::{Cell, RefCell};
use std::io::Write;
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use napi::bindgen_prelude::{Buffer, FnArgs, Function};
use napi::threadsafe_function::ThreadsafeFunctionCallMode;
use napi::{Env, Error, Result};
use napi_derive::napi;

use super::commands::guarded;
use super::options::{GivenOptions, checked};
use crate::app::{self, Failure, Options, Shown};
use crate::document::StreamPrinter;
use crate::open::Origin;
use crate::panics::lock;
use crate::source::Input;
use crate::terminal::{Ending, Session, SessionHandle, Stdout, Terminal};

/// Longer than the session ever waits for a key.
const STOP_WAIT: Duration = Duration::from_millis(250);

/// There is one terminal, however many worker threads load this addon.
static OPEN: Mutex<Weak<SessionHandle>> = Mutex::new(Weak::new());

thread_local! {
    /// The viewer that this JavaScript thread opened last, which must not outlive the thread.
    static LATEST: RefCell<Weak<Running>> = const { RefCell::new(Weak::new()) };
    static HAS_CLEANUP_HOOK: Cell<bool> = const { Cell::new(false) };
}

struct Running {
    handle: Arc<SessionHandle>,
    /// Disconnected when the session has ended.
    session: Mutex<Receiver<()>>,
}

impl Running {
    /// Restores the terminal before it returns.
    fn close(&self) {
        // While the thread is still reading, it would take keys meant for the host.
        self.handle.ask_to_stop();
        let _ = lock(&self.session).recv_timeout(STOP_WAIT);
        self.handle.stop();
    }
}

/// Takes whether Ctrl+C ended the viewer, and the cause if it failed.
type OnEnd<'a> = Function<'a, FnArgs<(bool, Option<String>)>, ()>;

enum Output {
    Terminal(Arc<Running>),
    /// The document was printed, and so is what is added to it.
    Printed(Option<Box<StreamPrinter>>),
}

#[napi]
pub struct Viewer {
    output: Output,
    options: Options,
    header: String,
}

#[napi]
impl Viewer {
    /// Shows `content`, which with `is_path` names a file. `on_end` is called only if the viewer
    /// takes over the terminal, and keeps the process alive until then.
    #[napi(constructor, catch_unwind)]
    pub fn new(
        env: &Env,
        content: String,
        is_path: bool,
        header: String,
        options: GivenOptions,
        on_end: OnEnd,
    ) -> Result<Viewer> {
        let options = checked(options)?;
        let origin = match is_path {
            true => Origin {
                title: header.clone(),
                ..options.origin_of_input(Input::Path(content.into()))
            },
            false => options.origin_of_text(header.clone(), &content),
        };
        let mut open = lock(&OPEN);
        if open.upgrade().is_some_and(|handle| !handle.is_stopping()) {
            return Err(Error::from_reason(
                "a doku viewer is already open; wait for its doku-end or close() it",
            ));
        }
        let shown = guarded(|| match (!options.print).then(Terminal::open).flatten() {
            Some(terminal) => app::show(terminal, vec![origin], &options, false, None),
            None => app::print(&origin, &options).map(Shown::Printed),
        })?;
        let output = match shown {
            Some(Shown::Session(session)) => {
                *open = Arc::downgrade(&session.handle);
                close_with_thread(env)?;
                spawn(*session, on_end)?
            }
            _ => Output::Printed(None),
        };
        Ok(Viewer { output, options, header })
    }

    #[napi(getter)]
    pub fn is_printed(&self) -> bool {
        matches!(self.output, Output::Printed(_))
    }

    #[napi(catch_unwind)]
    pub fn append(&mut self, text: String) -> Result<()> {
        match &mut self.output {
            Output::Terminal(running) => running.handle.send(move |viewer| viewer.append(&text)),
            Output::Printed(feed) => {
                let reading = || self.options.origin_of_text(String::new(), "").reading;
                let feed = feed
                    .get_or_insert_with(|| Box::new(app::stream_printer(reading(), &self.options)));
                let out = &mut Stdout::default();
                guarded(|| Ok(feed.push(text.as_bytes(), out).and_then(|()| feed.flush(out))?))?;
            }
        }
        Ok(())
    }

    #[napi(catch_unwind)]
    pub fn set_content(&mut self, text: String) -> Result<()> {
        let origin = self.options.origin_of_text(self.header.clone(), &text);
        if let Output::Terminal(running) = &self.output {
            running.handle.send(move |viewer| viewer.replace(origin));
            return Ok(());
        }
        self.close()?;
        guarded(|| app::print(&origin, &self.options)).map(drop)
    }

    /// Restores the terminal, or prints what was held back, before it returns.
    #[napi(catch_unwind)]
    pub fn close(&mut self) -> Result<()> {
        match &mut self.output {
            Output::Terminal(running) => running.close(),
            Output::Printed(feed) => {
                if let Some(feed) = feed.take() {
                    guarded(|| feed.finish(&mut Stdout::default()).map_err(Failure::from))?;
                }
            }
        }
        Ok(())
    }
}

/// A worker that is terminated runs no more JavaScript, not even its `exit` listeners.
fn close_with_thread(env: &Env) -> Result<()> {
    if !HAS_CLEANUP_HOOK.replace(true) {
        env.add_env_cleanup_hook((), |()| {
            HAS_CLEANUP_HOOK.set(false);
            LATEST.take().upgrade().inspect(|running| running.close());
        })?;
    }
    Ok(())
}

fn spawn(mut session: Session, on_end: OnEnd) -> Result<Output> {
    let on_end = on_end.build_threadsafe_function().build()?;
    session.start().map_err(Error::from_reason)?;
    let (alive, ended) = channel();
    let running = Arc::new(Running { handle: session.handle.clone(), session: Mutex::new(ended) });
    LATEST.set(Arc::downgrade(&running));
    let output = Output::Terminal(running.clone());
    std::thread::spawn(move || {
        let ending = session.run();
        drop((alive, running));
        let failure = if let Ending::Failed(cause) = &ending { Some(cause.clone()) } else { None };
        on_end.call(
            (ending == Ending::Interrupted, failure).into(),
            ThreadsafeFunctionCallMode::Blocking,
        );
    });
    Ok(output)
}

/// Keeps what this thread prints from here on, for `take_output`.
#[napi(catch_unwind)]
pub fn divert_output() {
    Stdout::divert();
}

#[napi(catch_unwind)]
pub fn take_output() -> Buffer {
    Stdout::take_diverted().into()
}

/// Writes to standard output before it returns, however slow the reader.
#[napi(catch_unwind)]
pub fn write_output(bytes: &[u8]) -> Result<()> {
    guarded(|| Ok(Stdout::default().write_all(bytes)?)).map(drop)
}
