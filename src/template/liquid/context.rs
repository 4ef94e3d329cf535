//! The state of a render: its variables, its counters and how much of its limits it has used.

use std::cell::{Cell, OnceCell, RefCell, RefMut};
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use super::tags::{Loop, TagState};
use super::task::Mailbox;
use super::template::Flow;
use super::{
    Budget, Object, Options, Output, ReadAhead, Reply, Request, Result, Shape, Template, Value,
    Zone,
};

/// The name of a variable or a block.
pub(super) type Name = Rc<str>;

/// The state that all templates of one render share.
pub struct Run {
    pub(super) options: Options,
    pub(super) budget: Rc<Budget>,
    pub(super) zone: Rc<dyn Zone>,
    /// Data that every file sees, those reached by `render` too.
    globals: Value,
    pub(super) mailbox: Mailbox,
    /// A `break` or `continue` on its way out of a custom tag.
    pub(super) interruption: Cell<Flow>,
    iterations: Cell<usize>,
    loaded: RefCell<FxHashMap<String, Rc<[Rc<Template>]>>>,
}

impl Run {
    pub fn new(
        options: Options,
        budget: Rc<Budget>,
        zone: Rc<dyn Zone>,
        globals: Value,
    ) -> Rc<Self> {
        Rc::new(Self {
            options,
            budget,
            zone,
            globals,
            mailbox: Mailbox::default(),
            interruption: Cell::default(),
            iterations: Cell::default(),
            loaded: RefCell::default(),
        })
    }

    pub(super) async fn count_iteration(&self, out: &mut Output) -> Result<()> {
        let iterations = self.iterations.get() + 1;
        self.iterations.set(iterations);
        self.options.limits.check_iterations(iterations)?;
        out.tick(1).await
    }

    /// Gets a file's templates. The host is asked only once for each name in a render.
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
struct Variables {
    data: Value,
    read_ahead: ReadAhead,
    assigned: RefCell<FxHashMap<Name, Value>>,
    counters: RefCell<FxHashMap<Name, i64>>,
    /// The state of tags. It is made on first use, since most renders need none.
    tag_state: RefCell<Option<Box<TagState>>>,
    is_isolated: bool,
    own_scope: OnceCell<Rc<Scope>>,
}

/// The value of `self`. Its references are weak because the variables may hold it.
struct Scope {
    run: Weak<Run>,
    variables: Weak<Variables>,
    /// Where the last variable was looked up, so that a `self` kept from before a loop sees the loop's.
    frame: RefCell<Option<Weak<Frame>>>,
}

impl Object for Scope {
    fn shape(&self) -> Result<Shape> {
        Ok(Shape::Instance)
    }

    fn field(&self, name: &str) -> Result<Option<Value>> {
        let Some((run, variables)) = self.run.upgrade().zip(self.variables.upgrade()) else {
            return Ok(None);
        };
        let frame = self.frame.borrow().as_ref().and_then(Weak::upgrade);
        Context { run, variables, frame, for_loop: None, depth: 0, include_depth: 0 }.find(name)
    }

    fn keys(&self) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}

/// Variables that end with their loop or include.
struct Frame {
    variables: RefCell<Vec<(Name, Value)>>,
    /// More variables, from a custom tag.
    object: Value,
    parent: Option<Rc<Frame>>,
}

/// The variables in scope at one point of a render. None of its cells stays borrowed while data is
/// read, because a getter may run any code.
#[derive(Clone)]
pub struct Context {
    pub(super) run: Rc<Run>,
    variables: Rc<Variables>,
    frame: Option<Rc<Frame>>,
    pub(super) for_loop: Option<Rc<Loop>>,
    /// Blocks that were open when the current file was entered.
    pub(super) depth: usize,
    include_depth: usize,
}

impl Context {
    pub fn new(run: Rc<Run>, data: Value, read_ahead: ReadAhead) -> Self {
        let variables = Rc::new(Variables { data, read_ahead, ..Variables::default() });
        Self { run, variables, frame: None, for_loop: None, depth: 0, include_depth: 0 }
    }

    pub fn options(&self) -> &Options {
        &self.run.options
    }

    pub(super) fn budget(&self) -> &Budget {
        &self.run.budget
    }

    pub(super) fn read_ahead(&self) -> &ReadAhead {
        &self.variables.read_ahead
    }

    /// Whether the template may have set a variable that hides the data's.
    #[inline]
    pub(super) fn may_hide(&self, name: &str) -> bool {
        let Variables { assigned, counters, .. } = &*self.variables;
        self.frame.is_some()
            || assigned.borrow().contains_key(name)
            || counters.borrow().contains_key(name)
    }

    pub(super) fn find(&self, name: &str) -> Result<Option<Value>> {
        if let Some(scope) = self.variables.own_scope.get() {
            scope.frame.replace(self.frame.as_ref().map(Rc::downgrade));
        }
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
        if let Some(value) = self.variables.assigned.borrow().get(name) {
            return Ok(Some(value.clone()));
        }
        if let Some(count) = self.variables.counters.borrow().get(name) {
            return Ok(Some(Value::Int(*count)));
        }
        match self.variables.data.field(name)? {
            None => self.run.globals.field(name),
            found => Ok(found),
        }
    }

    /// What a name at the start of a path means: a variable, or failing that `self`.
    #[inline]
    pub(super) fn resolve(&self, name: &str) -> Result<Option<Value>> {
        match self.find(name)? {
            None if name == "self" => Ok(Some(self.own_scope())),
            found => Ok(found),
        }
    }

    fn own_scope(&self) -> Value {
        let scope = self.variables.own_scope.get_or_init(|| {
            Rc::new(Scope {
                run: Rc::downgrade(&self.run),
                variables: Rc::downgrade(&self.variables),
                frame: RefCell::new(self.frame.as_ref().map(Rc::downgrade)),
            })
        });
        Value::Scope(scope.clone())
    }

    pub(super) fn assign(&self, name: &Name, value: Value) {
        self.replace(name, value);
    }

    /// Assigns a variable, and returns its old value.
    pub(super) fn replace(&self, name: &Name, value: Value) -> Value {
        self.variables.assigned.borrow_mut().insert(name.clone(), value).unwrap_or_default()
    }

    /// Drops the assigned variables with pauses, unless a custom tag can still reach them.
    pub(super) async fn discard(self) -> Result<()> {
        if Rc::strong_count(&self.variables) == 1 {
            for value in self.variables.assigned.take().into_values() {
                value.discard(&self.run.budget).await?;
            }
        }
        Ok(())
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

    /// Adds `step` to a counter and returns its old value. It starts at the data's number of that
    /// name, or at 0.
    pub(super) fn count(&self, name: &Name, step: i64) -> Result<i64> {
        let known = self.variables.counters.borrow().get(name).copied();
        let old = match known {
            Some(count) => count,
            None => match self.variables.data.field(name)? {
                Some(Value::Int(count)) => count,
                _ => 0,
            },
        };
        self.variables.counters.borrow_mut().insert(name.clone(), old.saturating_add(step));
        Ok(old)
    }

    pub(super) fn tag_state(&self) -> RefMut<'_, TagState> {
        RefMut::map(self.variables.tag_state.borrow_mut(), |tag_state| {
            &mut **tag_state.get_or_insert_default()
        })
    }

    pub(super) fn with_frame(&self, object: Value) -> Self {
        let frame = Frame { variables: RefCell::default(), object, parent: self.frame.clone() };
        Self { frame: Some(Rc::new(frame)), ..self.clone() }
    }

    /// A nested context in which the fields of `object` are variables.
    pub fn push(&self, object: Value) -> Result<Self> {
        self.with_frame(object).deeper()
    }

    /// The same context, one level of nesting deeper.
    pub fn deeper(mut self) -> Result<Self> {
        self.depth += 1;
        self.options().limits.check_nesting(self.depth)?;
        Ok(self)
    }

    pub fn is_same(&self, other: &Self) -> bool {
        let identity = |context: &Self| {
            let frame = context.frame.as_ref().map(Rc::as_ptr);
            (Rc::as_ptr(&context.variables), frame, context.depth, context.include_depth)
        };
        identity(self) == identity(other)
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
        let variables = Rc::new(Variables { is_isolated: true, ..Variables::default() });
        Self { variables, frame: None, for_loop: None, ..self.clone() }
    }

    pub(super) fn is_isolated(&self) -> bool {
        self.variables.is_isolated
    }
}
