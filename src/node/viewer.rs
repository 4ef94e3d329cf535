//! A viewer opened from JavaScript. It runs on its own thread, so a busy host cannot freeze it.

use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use napi::bindgen_prelude::{FnArgs, Function};
use napi::threadsafe_function::ThreadsafeFunctionCallMode;
use napi::{Error, Result};
use napi_derive::napi;

use super::commands::guarded;
use super::options::GivenOptions;
use crate::app::{self, Failure, Options, Shown};
use crate::document::{Feed, Origin};
use crate::panics::lock;
use crate::source::Input;
use crate::terminal::{Ending, Remote, Session, Stdout, Terminal};

/// Longer than the session ever waits for a key.
const STOP_WAIT: Duration = Duration::from_millis(250);

/// There is one terminal, however many worker threads load this addon.
static OPEN: Mutex<Weak<Remote>> = Mutex::new(Weak::new());

/// Takes whether Ctrl+C ended the viewer, and the cause if it failed.
type OnEnd<'a> = Function<'a, FnArgs<(bool, Option<String>)>, ()>;

enum Output {
    /// The receiver is disconnected when the session's thread has ended.
    Terminal(Arc<Remote>, Receiver<()>),
    /// The document was printed, and so is what is added to it.
    Printed(Option<Box<Feed>>),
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
        content: String,
        is_path: bool,
        header: String,
        options: GivenOptions,
        on_end: OnEnd,
    ) -> Result<Viewer> {
        let options = options.checked()?;
        let origin = match is_path {
            true => Origin {
                title: header.clone(),
                ..options.origin_of_input(Input::Path(content.into()))
            },
            false => options.origin_of_text(header.clone(), &content),
        };
        let mut open = lock(&OPEN);
        if open.upgrade().is_some_and(|remote| !remote.stop_flag().load(Ordering::Relaxed)) {
            return Err(Error::from_reason(
                "a doku viewer is already open; wait for its doku-end or close() it",
            ));
        }
        let shown = guarded(|| match (!options.print).then(Terminal::open).flatten() {
            Some(terminal) => app::show(terminal, vec![origin], &options, false, None),
            None => app::print(&origin, &options).map(|_| Shown::Printed),
        })?;
        let output = match shown {
            Some(Shown::Session(session)) => {
                *open = Arc::downgrade(&session.remote);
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
            Output::Terminal(remote, _) => remote.send(move |viewer| viewer.append(&text)),
            Output::Printed(feed) => {
                let reading = || self.options.origin_of_text(String::new(), "").reading;
                let feed =
                    feed.get_or_insert_with(|| Box::new(app::feed(reading(), &self.options)));
                let out = &mut Stdout::default();
                guarded(|| Ok(feed.push(text.as_bytes(), out).and_then(|()| feed.settle(out))?))?;
            }
        }
        Ok(())
    }

    #[napi(catch_unwind)]
    pub fn set_content(&mut self, text: String) -> Result<()> {
        let origin = self.options.origin_of_text(self.header.clone(), &text);
        if let Output::Terminal(remote, _) = &self.output {
            remote.send(move |viewer| viewer.replace(origin));
            return Ok(());
        }
        self.close()?;
        guarded(|| app::print(&origin, &self.options)).map(drop)
    }

    /// Restores the terminal, or prints what was held back, before it returns.
    #[napi(catch_unwind)]
    pub fn close(&mut self) -> Result<()> {
        match &mut self.output {
            Output::Terminal(remote, thread) => {
                // While the thread is still reading, it would take keys meant for the host.
                remote.stop_flag().store(true, Ordering::Relaxed);
                let _ = thread.recv_timeout(STOP_WAIT);
                remote.stop();
            }
            Output::Printed(feed) => {
                if let Some(feed) = feed.take() {
                    guarded(|| feed.finish(&mut Stdout::default()).map_err(Failure::from))?;
                }
            }
        }
        Ok(())
    }
}

fn spawn(mut session: Session, on_end: OnEnd) -> Result<Output> {
    let on_end = on_end.build_threadsafe_function().build()?;
    session.start().map_err(Error::from_reason)?;
    let (remote, (alive, thread)) = (session.remote.clone(), channel());
    std::thread::spawn(move || {
        let ending = session.run();
        drop(alive);
        let failure = if let Ending::Failed(cause) = &ending { Some(cause.clone()) } else { None };
        on_end.call(
            (ending == Ending::Interrupted, failure).into(),
            ThreadsafeFunctionCallMode::Blocking,
        );
    });
    Ok(Output::Terminal(remote, thread))
}
