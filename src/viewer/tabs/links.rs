//! Following links. A linked file gets a tab after those of the given files, and the jump list leads
//! back.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use super::Tabs;
use super::jumps::{JumpKind, Jumps};
use super::loader::{self, LoadResult};
use crate::document::Document;
use crate::format::Address;
use crate::open::{AnchorIndex, Origin};
use crate::panics;
use crate::source::Source;
use crate::viewer::external::browser;
use crate::viewer::pane::Position;
use crate::viewer::ui::status::StatusLine;
use crate::viewer::{Message, TickRate};

/// Most links are found within this, so that keys typed ahead act on the page that they lead to.
const LOOKUP_WAIT: Duration = Duration::from_millis(100);

/// Where a link leads: a source line, from 0, of this document or of another.
struct Destination {
    other: Option<(Origin, LoadResult)>,
    line: u64,
}

/// A link that is being looked up on another thread, since its anchor may be far into a large file.
struct Lookup {
    from_tab: usize,
    result: Receiver<Result<Destination, String>>,
    is_cancelled: Arc<AtomicBool>,
}

impl Lookup {
    fn start(tabs: &Tabs, path: PathBuf, anchor: String) -> Lookup {
        let origin = tabs.tab().origin.clone();
        let source = tabs.pane().document().source.clone();
        let (sender, result) = channel();
        let is_cancelled = Arc::<AtomicBool>::default();
        let lookup =
            Lookup { from_tab: tabs.current(), result, is_cancelled: is_cancelled.clone() };
        std::thread::spawn(move || {
            let find = || find_destination(&origin, source, &path, &anchor, &is_cancelled);
            drop(sender.send(panics::catch(find).and_then(|found| found)));
        });
        lookup
    }
}

impl Drop for Lookup {
    fn drop(&mut self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }
}

/// The links that are being opened: one in a document, and any number in the browser.
pub struct LinkNavigator {
    lookup: Option<Lookup>,
    browser_error_sender: Sender<String>,
    browser_errors: Receiver<String>,
}

impl LinkNavigator {
    pub fn new() -> LinkNavigator {
        let (browser_error_sender, browser_errors) = channel();
        LinkNavigator { lookup: None, browser_error_sender, browser_errors }
    }

    /// Whether a link is being looked up.
    pub fn is_busy(&self) -> bool {
        self.lookup.is_some()
    }

    /// Stops looking a link up, and says whether there was one.
    pub fn cancel(&mut self) -> bool {
        self.lookup.take().is_some()
    }

    /// Follows the link to `address`. Without `may_leave_document`, it must be an anchor.
    pub fn follow(
        &mut self,
        address: &str,
        may_leave_document: bool,
        tabs: &mut Tabs,
        jumps: &mut Jumps,
        status: &mut StatusLine,
    ) -> Result<(), String> {
        match Address::parse(address) {
            Address::Local { path, anchor } if may_leave_document || path == Path::new("") => {
                self.lookup = Some(Lookup::start(tabs, path, anchor));
                self.finish_lookup(LOOKUP_WAIT, tabs, jumps)
            }
            Address::Web(address) if may_leave_document => self.browse(address, status),
            Address::Foreign(scheme) => Err(format!("{scheme}: addresses are not opened")),
            _ => Err("LESSSECURE forbids that".into()),
        }
    }

    fn browse(&self, address: String, status: &mut StatusLine) -> Result<(), String> {
        if address.contains(char::is_control) {
            return Err("The address has a control character".into());
        }
        status.show(Message::Note(format!("Opening {address}")));
        let errors = self.browser_error_sender.clone();
        std::thread::spawn(move || {
            if let Err(error) = panics::catch(|| browser::open(&address)).and_then(|opened| opened)
            {
                // Nobody listens once the viewer has ended.
                let _ = errors.send(error);
            }
        });
        Ok(())
    }

    /// Goes to a link that has been found meanwhile, and reports any that has failed.
    pub fn tick(
        &mut self,
        tabs: &mut Tabs,
        jumps: &mut Jumps,
        status: &mut StatusLine,
    ) -> TickRate {
        let mut rate = if self.is_busy() { TickRate::Changing } else { TickRate::Idle };
        if let Ok(error) = self.browser_errors.try_recv() {
            status.show(Message::Error(error));
            rate = TickRate::Changing;
        }
        if let Err(error) = self.finish_lookup(Duration::ZERO, tabs, jumps) {
            status.show(Message::Error(error));
        }
        rate
    }

    /// Goes to the link's destination, if that is known within `timeout`.
    fn finish_lookup(
        &mut self,
        timeout: Duration,
        tabs: &mut Tabs,
        jumps: &mut Jumps,
    ) -> Result<(), String> {
        // The user may have turned to another page meanwhile.
        self.lookup.take_if(|lookup| tabs.has_overlay() || lookup.from_tab != tabs.current());
        let Some(lookup) = &self.lookup else { return Ok(()) };
        let Ok(result) = lookup.result.recv_timeout(timeout) else { return Ok(()) };
        self.lookup = None;
        let Destination { other, line } = result?;
        jumps.start(tabs, JumpKind::Link);
        if let Some((origin, loaded)) = other {
            tabs.show_linked(origin, loaded);
        }
        tabs.pane_mut().go_to(if line == 0 { Position::Start } else { Position::Line(line) });
        Ok(())
    }
}

/// Resolves a link in the document that `origin` and `source` are of.
fn find_destination(
    origin: &Origin,
    source: Arc<Source>,
    path: &Path,
    anchor: &str,
    is_cancelled: &AtomicBool,
) -> Result<Destination, String> {
    let line_in = |origin: &Origin, source| {
        let document = Document::new(source, &origin.reading.for_links());
        AnchorIndex::build(&document, Some(anchor), is_cancelled)?.line_of(anchor)
    };
    if path == Path::new("") {
        let line = line_in(origin, source).map_err(|error| format!("{}: {error}", origin.title))?;
        return Ok(Destination { other: None, line });
    }
    let linked = origin.linked(path, !anchor.is_empty())?;
    let loaded = loader::load(&linked);
    let source = loaded.source.clone()?;
    let mut line = 0;
    if !anchor.is_empty() {
        // A compressed file, or one in another encoding, comes as a stream.
        source.want(u64::MAX);
        source.wait_past(u64::MAX);
        line = line_in(&linked, source).map_err(|error| format!("{}: {error}", path.display()))?;
    }
    Ok(Destination { other: Some((linked, loaded)), line })
}
