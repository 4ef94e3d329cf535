//! What a render knows: its variables, its counters and how much of its limits it has used.

use std::cell::{Cell, RefCell, RefMut};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::tags::{Loop, Memory};
use super::task::Mailbox;
use super::template::Flow;
use super::{Options, Output, ReadAhead, Reply, Request, Result, Template, Value, Zone};

const TURNS_BETWEEN_PAUSES: usize = 4096;

pub(super) type Name = Rc<str>;

/// Shared by everything in one render.
pub struct Run {
    pub(super) options: Options,
    pub(super) zone: Rc<dyn Zone>,
    pub(super) mailbox: Mailbox,
    /// A `break` or `continue` on its way out of a custom tag.
    pub(super) interruption: Cell<Flow>,
    turns: Cell<usize>,
    loaded: RefCell<FxHashMap<String, Rc<[Rc<Template>]>>>,
}

impl Run {
    pub fn new(options: Options, zone: Rc<dyn Zone>) -> Rc<Self> {
        Rc::new(Self {
            options,
            zone,
            mailbox: Mailbox::default(),
            interruption: Cell::default(),
            turns: Cell::default(),
            loaded: RefCell::default(),
        })
    }

    pub(super) async fn count_turn(&self, out: &mut Output) -> Result<()> {
        let turns = self.turns.get() + 1;
        self.turns.set(turns);
        self.options.limits.check_turns(turns)?;
        if turns.is_multiple_of(TURNS_BETWEEN_PAUSES) {
            Box::pin(self.mailbox.ask(Request::Pause, out)).await?;
        }
        Ok(())
    }

    /// The host is asked once for each name in a render.
    pub(super) async fn load(&self, name: &str, out: &mut Output) -> Result<Rc<[Rc<Template>]>> {
        if let Some(templates) = self.loaded.borrow().get(name) {
            return Ok(templates.clone());
        }
        let templates: Rc<[_]> =
            match Box::pin(self.mailbox.ask(Request::Load(name.to_owned()), out)).await? {
                Reply::Templates(templates) => templates.into(),
                _ => Rc::new([]),
            };
        self.loaded.borrow_mut().insert(name.to_owned(), templates.clone());
        Ok(templates)
    }
}

/// The variables of a page and its includes. The `render` tag starts afresh with its own.
#[derive(Default)]
struct Globals {
    data: Value,
    read_ahead: ReadAhead,
    assigned: RefCell<FxHashMap<Name, Value>>,
    counters: RefCell<FxHashMap<Name, i64>>,
    /// Most renders need none.
    memory: RefCell<Option<Box<Memory>>>,
    is_isolated: bool,
}

/// Variables that end with their loop or include.
struct Frame {
    variables: RefCell<Vec<(Name, Value)>>,
    /// More variables, from a custom tag.
    object: Value,
    parent: Option<Rc<Frame>>,
}

/// A point in a render. No borrow of its cells is held while data is read: a getter may run any code.
#[derive(Clone)]
pub struct Context {
    pub(super) run: Rc<Run>,
    globals: Rc<Globals>,
    frame: Option<Rc<Frame>>,
    pub(super) for_loop: Option<Rc<Loop>>,
    /// Blocks that were open when the current file was entered.
    pub(super) depth: usize,
    include_depth: usize,
}

impl Context {
    pub fn new(run: Rc<Run>, data: Value, read_ahead: ReadAhead) -> Self {
        let globals = Rc::new(Globals { data, read_ahead, ..Globals::default() });
        Self { run, globals, frame: None, for_loop: None, depth: 0, include_depth: 0 }
    }

    pub fn options(&self) -> &Options {
        &self.run.options
    }

    pub(super) fn read_ahead(&self) -> &ReadAhead {
        &self.globals.read_ahead
    }

    /// Whether the template may have set a variable that hides the data's.
    #[inline]
    pub(super) fn may_hide(&self, name: &str) -> bool {
        let Globals { assigned, counters, .. } = &*self.globals;
        self.frame.is_some()
            || assigned.borrow().contains_key(name)
            || counters.borrow().contains_key(name)
    }

    pub(super) fn find(&self, name: &str) -> Result<Option<Value>> {
        let mut next = self.frame.as_deref();
        while let Some(frame) = next {
            if let Some((_, value)) =
                frame.variables.borrow().iter().find(|(key, _)| &**key == name)
            {
                return Ok(Some(value.clone()));
            }
            if let Some(value) = frame.object.field(name)? {
                return Ok(Some(value));
            }
            next = frame.parent.as_deref();
        }
        if let Some(value) = self.globals.assigned.borrow().get(name) {
            return Ok(Some(value.clone()));
        }
        if let Some(count) = self.globals.counters.borrow().get(name) {
            return Ok(Some(Value::Int(*count)));
        }
        self.globals.data.field(name)
    }

    pub(super) fn assign(&self, name: &Name, value: Value) {
        self.globals.assigned.borrow_mut().insert(name.clone(), value);
    }

    /// Sets a variable at the innermost level.
    pub fn bind(&self, name: &Name, value: Value) {
        let Some(frame) = &self.frame else { return self.assign(name, value) };
        let mut variables = frame.variables.borrow_mut();
        match variables.iter_mut().find(|(key, _)| key == name) {
            Some((_, slot)) => *slot = value,
            None => variables.push((name.clone(), value)),
        }
    }

    /// Moves a counter and gives its old value. It starts at the data's number of that name, or at 0.
    pub(super) fn count(&self, name: &Name, step: i64) -> Result<i64> {
        let known = self.globals.counters.borrow().get(name).copied();
        let old = match known {
            Some(count) => count,
            None => match self.globals.data.field(name)? {
                Some(Value::Int(count)) => count,
                _ => 0,
            },
        };
        self.globals.counters.borrow_mut().insert(name.clone(), old.saturating_add(step));
        Ok(old)
    }

    pub(super) fn memory(&self) -> RefMut<'_, Memory> {
        RefMut::map(self.globals.memory.borrow_mut(), |memory| {
            &mut **memory.get_or_insert_default()
        })
    }

    pub(super) fn with_frame(&self, object: Value) -> Self {
        let frame = Frame { variables: RefCell::default(), object, parent: self.frame.clone() };
        Self { frame: Some(Rc::new(frame)), ..self.clone() }
    }

    /// A level further in, where the fields of `object` are variables.
    pub fn push(&self, object: Value) -> Result<Self> {
        self.with_frame(object).deeper()
    }

    /// The same variables, one block further in.
    pub fn deeper(mut self) -> Result<Self> {
        self.depth += 1;
        self.options().limits.check_nesting(self.depth)?;
        Ok(self)
    }

    pub fn outermost(&self) -> Self {
        Self { frame: None, ..self.clone() }
    }

    /// The context of another file, entered from a tag that stands within `open_blocks` of its own file.
    pub(super) fn enter_file(mut self, open_blocks: usize) -> Result<Self> {
        self.include_depth += 1;
        self.options().limits.check_include_depth(self.include_depth)?;
        self.depth += open_blocks;
        self.deeper()
    }

    pub(super) fn isolated(&self) -> Self {
        let globals = Rc::new(Globals { is_isolated: true, ..Globals::default() });
        Self { globals, frame: None, for_loop: None, ..self.clone() }
    }

    pub(super) fn is_isolated(&self) -> bool {
        self.globals.is_isolated
    }
}
