//! Rendering for JavaScript. A short render that needs no file or callback is one call, which returns its text.
//! Any other returns a request, and JavaScript resumes it with the answer, at once or after a promise.

use std::cell::RefCell;
use std::rc::Rc;

use napi::sys::ValueType;
use rustc_hash::FxHashMap;

use super::data::Bridge;
use super::js::{Call, Handle, Js};
use crate::template::liquid::{
    self, Context, Error, Options, ReadAhead, Reply, Request, Result, Run, Step, Task, Template,
    Value,
};

/// The kind of JavaScript's reply to a request, in the order of `Answer` in lib/liquid/render.js.
#[derive(Clone, Copy)]
enum Answer {
    Value,
    Templates,
    Failed,
}

/// A render that has stopped at least once. JavaScript knows its tasks and scopes by number.
struct Session {
    bridge: Rc<Bridge>,
    /// The page is task 0; custom tags start more for their bodies.
    tasks: RefCell<FxHashMap<usize, Task>>,
    scopes: RefCell<Vec<Context>>,
}

fn templates(js: Js, list: Handle) -> Result<Vec<Rc<Template>>> {
    if js.type_of(list)? == ValueType::napi_external {
        return Ok(vec![js.unwrap(list)?]);
    }
    js.elements(list, |template| js.unwrap(template))
}

pub fn prefetch_paths(&Call { js, arguments: [template, ..] }: &Call) -> Result<Handle> {
    js.array(
        js.unwrap::<Template>(template)?
            .prefetch_paths()
            .map(|names| js.array(names.map(|name| js.string(name)))),
    )
}

pub fn start(
    &Call { js, arguments: [options, page, data, globals, in_chunks, progress, ref values @ ..] }: &Call,
) -> Result<Handle> {
    let options = *js.unwrap::<Options>(options)?;
    let bridge = Bridge::new(options.limits);
    let _guard = bridge.begin_call(js, None)?;
    let page = templates(js, page)?;
    let read_ahead = match (&page[..], js.to_float(progress)? as u64) {
        ([only], progress @ 1..) => ReadAhead::new(only, |index| {
            // One hexadecimal digit for each path.
            Ok((bridge.to_value(values[index])?, (progress >> (4 * index)) as usize % 16))
        })?,
        _ => ReadAhead::default(),
    };
    let run = Run::new(options, bridge.budget.clone(), bridge.clone(), bridge.to_value(globals)?);
    let context = Context::new(run, bridge.to_value(data)?, read_ahead);
    let mut task = Task::new(page, context, js.to_bool(in_chunks)?);
    let request = match task.resume(Reply::Continue)? {
        Step::Done(text) => return bridge.send_text(&text),
        Step::Request(request) => request,
    };
    let session =
        Session { bridge: bridge.clone(), tasks: RefCell::default(), scopes: RefCell::default() };
    let step = session.hand_over(js, 0, task, request)?;
    let roots = js.array([])?;
    bridge.save_roots(roots)?;
    js.array([js.wrap(session), Ok(roots), Ok(step)])
}

/// Runs `action` on the session whose `roots` array is the first argument, and holds the session.
fn with_session(call: &Call, action: impl FnOnce(&Session) -> Result<Handle>) -> Result<Handle> {
    let Call { js, arguments: [roots, ..] } = *call;
    let session = js.unwrap::<Session>(js.get(roots, "session")?)?;
    let _guard = session.bridge.begin_call(js, Some(roots))?;
    let result = action(&session);
    // A tag may catch an error and go on, so what is still held is stored even then.
    js.with_exception_suspended(|| session.bridge.save_roots(roots))?;
    result
}

pub fn resume(call: &Call) -> Result<Handle> {
    let Call { js, arguments: [_, number, answer, value, ..] } = *call;
    with_session(call, |session| {
        let number = js.to_index(number)?;
        let task = session.tasks.borrow_mut().remove(&number);
        let mut task = task.ok_or_else(|| Error::new("this render has ended"))?;
        let reply = match [Answer::Value, Answer::Templates, Answer::Failed][js.to_index(answer)?] {
            Answer::Value => session
                .bridge
                .to_value(value)
                .map_or_else(|error| Reply::Failed(error.to_string()), Reply::Value),
            Answer::Templates => {
                let templates = templates(js, value)?;
                // The render keeps them to its end.
                session
                    .bridge
                    .budget
                    .charge(templates.iter().map(|template| template.size()).sum());
                Reply::Templates(templates)
            }
            Answer::Failed => Reply::Failed(js.to_string(value)?),
        };
        match task.resume(reply)? {
            Step::Done(text) => session.bridge.send_text(&text),
            Step::Request(request) => session.hand_over(js, number, task, request),
        }
    })
}

/// Adds a task that renders in a custom tag's scope. `resume` starts it.
pub fn spawn(call: &Call) -> Result<Handle> {
    let Call { js, arguments: [_, scope, number, body, in_chunks, ..] } = *call;
    with_session(call, |session| {
        let task =
            Task::new(templates(js, body)?, session.scope(js, scope)?, js.to_bool(in_chunks)?);
        session.tasks.borrow_mut().insert(js.to_index(number)?, task);
        js.undefined()
    })
}

pub fn evaluate(call: &Call) -> Result<Handle> {
    let Call { js, arguments: [_, scope, text, allow_operators, at_root, ..] } = *call;
    with_session(call, |session| {
        let scope = session.scope(js, scope)?;
        let scope = if js.to_bool(at_root)? { scope.outermost() } else { scope };
        evaluate_in(js, &session.bridge, &scope, text, js.to_bool(allow_operators)?)
    })
}

/// Outside any render, where a variable is an error.
pub fn evaluate_constant(&Call { js, arguments: [text, ..] }: &Call) -> Result<Handle> {
    let options = Options { strict_variables: true, ..Options::default() };
    let bridge = Bridge::new(options.limits);
    let _guard = bridge.begin_call(js, None)?;
    let run = Run::new(options, bridge.budget.clone(), bridge.clone(), Value::Nil);
    evaluate_in(js, &bridge, &Context::new(run, Value::Nil, ReadAhead::default()), text, false)
}

fn evaluate_in(
    js: Js,
    bridge: &Bridge,
    scope: &Context,
    text: Handle,
    allow_operators: bool,
) -> Result<Handle> {
    let text = js.to_string(text)?;
    match liquid::evaluate(&text, allow_operators, scope) {
        Ok(value) => bridge.to_handle(&value?),
        Err(error) => {
            js.throw_as("TypeError", &Error::new(format!("cannot eval '{text}' as value: {error}")))
        }
    }
}

pub fn bind(call: &Call) -> Result<Handle> {
    let Call { js, arguments: [_, scope, name, value, at_root, ..] } = *call;
    with_session(call, |session| {
        let scope = session.scope(js, scope)?;
        let scope = if js.to_bool(at_root)? { scope.outermost() } else { scope };
        scope.bind(&js.to_string(name)?.into(), session.bridge.to_value(value)?);
        js.undefined()
    })
}

pub fn push(call: &Call) -> Result<Handle> {
    let Call { js, arguments: [_, scope, variables, ..] } = *call;
    with_session(call, |session| {
        session.add_scope(js, session.scope(js, scope)?.push(session.bridge.to_value(variables)?)?)
    })
}

impl Session {
    fn scope(&self, js: Js, number: Handle) -> Result<Context> {
        self.scopes
            .borrow()
            .get(js.to_index(number)?)
            .cloned()
            .ok_or_else(|| Error::new("no such scope"))
    }

    fn add_scope(&self, js: Js, scope: Context) -> Result<Handle> {
        let mut scopes = self.scopes.borrow_mut();
        // The turns of a loop share one, so that they do not pile up.
        if !scopes.last().is_some_and(|last| last.is_same(&scope)) {
            self.bridge.budget.push(&mut scopes, scope)?;
        }
        js.index(scopes.len() - 1)
    }

    /// Keeps the task and gives its request to JavaScript. A request that cannot cross fails at its own place.
    fn hand_over(&self, js: Js, number: usize, mut task: Task, request: Request) -> Result<Handle> {
        match self.describe(js, request) {
            Ok(step) => {
                self.tasks.borrow_mut().insert(number, task);
                Ok(step)
            }
            Err(error) => Err(task.resume(Reply::Failed(error.to_string())).err().unwrap_or(error)),
        }
    }

    /// The numbers are those of `Request` in lib/liquid/render.js.
    fn describe(&self, js: Js, request: Request) -> Result<Handle> {
        let convert = |value| self.bridge.to_handle(value);
        match &request {
            Request::Pause => js.array([js.index(0)]),
            Request::Write(text, ends) => {
                let starts = [&0].into_iter().chain(ends);
                let chunks =
                    starts.zip(ends).map(|(start, end)| self.bridge.send_text(&text[*start..*end]));
                js.array([js.index(1), js.array(chunks)])
            }
            Request::Load(name) => js.array([js.index(2), self.bridge.send_text(name)]),
            Request::Filter(filter, arguments) => {
                let head = [js.index(3), js.index(filter.owner), js.index(filter.index)];
                js.array(head.into_iter().chain(arguments.iter().map(convert)))
            }
            Request::Tag(tag, scope, pairs) => {
                let head = [
                    js.index(4),
                    js.index(tag.owner),
                    js.index(tag.index),
                    self.add_scope(js, scope.clone()),
                ];
                let pairs =
                    pairs.iter().map(|(key, value)| js.array([js.string(key), convert(value)]));
                js.array(head.into_iter().chain(pairs))
            }
        }
    }
}
