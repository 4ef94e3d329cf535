//! A session that runs for JavaScript. It has its own thread, so a busy host cannot freeze it.

use std::cell::{Cell, RefCell};
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex, OnceLock, Weak};
use std::time::Duration;

use napi::{Env, Error, Result};

use super::events::{Event, Listener};
use crate::panics::{self, lock};
use crate::terminal::{Ending, Session, SessionEvent, SessionHandle};

/// Longer than the session ever waits for a key, the terminal's replies or its last line.
const STOP_WAIT: Duration = Duration::from_millis(600);

/// There is one terminal, however many worker threads load this addon.
static OPEN: Mutex<Weak<SessionHandle>> = Mutex::new(Weak::new());

thread_local! {
    /// The viewer that this JavaScript thread opened last, which must not outlive the thread.
    static LATEST: RefCell<Weak<Running>> = const { RefCell::new(Weak::new()) };
    static HAS_CLEANUP_HOOK: Cell<bool> = const { Cell::new(false) };
}

/// Fails if a viewer has the terminal.
pub fn check_none_is_open() -> Result<()> {
    check_is_free(&lock(&OPEN))
}

fn check_is_free(open: &Weak<SessionHandle>) -> Result<()> {
    if open.upgrade().is_some_and(|handle| !handle.is_stopping()) {
        return Err(Error::from_reason(
            "a doku viewer is already open; wait for its doku-end or close() it",
        ));
    }
    Ok(())
}

/// What is left of a session that is closed.
pub struct Outcome {
    /// `quit` or `interrupt` if the user had ended it.
    pub reason: Option<&'static str>,
    pub failure: Option<String>,
    /// The source line on top, from 1.
    pub line: u64,
    /// What was typed after its last key.
    pub unread: Vec<u8>,
}

/// A session that has been started, and may have ended.
pub struct Running {
    handle: Arc<SessionHandle>,
    /// Disconnected when the session has ended.
    session: Mutex<Receiver<()>>,
    ending: OnceLock<Ending>,
}

impl Running {
    /// Draws the first frame before it returns.
    pub fn start(env: &Env, mut session: Session, listener: Listener) -> Result<Arc<Running>> {
        let mut open = lock(&OPEN);
        check_is_free(&open)?;
        close_with_thread(env)?;
        session.start().map_err(Error::from_reason)?;
        *open = Arc::downgrade(&session.handle);

        let key_listener = listener.clone();
        session.listen(move |event| {
            key_listener.send(match event {
                SessionEvent::Typed(bytes) => Event::Typed(bytes),
                SessionEvent::BoundKey(key) => Event::BoundKey(key),
            })
        });
        let (alive, ended) = channel();
        let running = Arc::new(Running {
            handle: session.handle.clone(),
            session: Mutex::new(ended),
            ending: OnceLock::new(),
        });
        LATEST.set(Arc::downgrade(&running));
        let ended = running.clone();
        let end = move |ending| {
            ended.handle.stop();
            let _ = ended.ending.set(ending);
            listener.send(Event::Ended);
        };
        let fail = end.clone();
        let run = move || {
            end(session.run());
            drop(alive);
        };
        panics::spawn(run, move |cause| fail(Ending::Failed(cause)));
        Ok(running)
    }

    pub fn handle(&self) -> &SessionHandle {
        &self.handle
    }

    /// Restores the terminal before it returns.
    pub fn close(&self) -> Outcome {
        let was_running = !self.handle.is_stopping();
        // While the thread is still reading, it would take keys meant for the host.
        self.handle.ask_to_stop();
        let _ = lock(&self.session).recv_timeout(STOP_WAIT);
        self.handle.stop();
        let (reason, failure) = match self.ending.get() {
            Some(Ending::Quit) if !was_running => (Some("quit"), None),
            Some(Ending::Interrupted) => (Some("interrupt"), None),
            Some(Ending::Failed(cause)) => (None, Some(cause.clone())),
            Some(Ending::Quit) | None => (None, None),
        };
        Outcome { reason, failure, line: self.handle.line(), unread: self.handle.take_input() }
    }
}

/// A worker that is terminated runs no more JavaScript, not even its `exit` listeners.
fn close_with_thread(env: &Env) -> Result<()> {
    if !HAS_CLEANUP_HOOK.replace(true) {
        env.add_env_cleanup_hook((), |()| {
            HAS_CLEANUP_HOOK.set(false);
            if let Some(running) = LATEST.take().upgrade() {
                running.close();
            }
        })?;
    }
    Ok(())
}
