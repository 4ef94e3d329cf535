//! Rendering from Rust: JSON data, files from a closure, no custom tags or filters.

use std::rc::Rc;
use std::sync::Arc;

use super::time::SystemZone;
use super::{
    Budget, Context, Escape, Options, ReadAhead, Reply, Request, Result, Run, Source, Step, Task,
    Template, Value, parse, tokenize,
};

/// Given a name as a template wrote it, finds the file's name for messages and its text, or says why not.
type Load<'a> = &'a mut dyn FnMut(&str) -> std::result::Result<(String, String), String>;

/// Renders `source`. Every value printed goes through `escape` unless it passed through the `raw` filter.
pub fn fill(
    source: &str,
    file_name: &str,
    data: &serde_json::Value,
    escape: Escape,
    load: Load,
) -> Result<String> {
    fill_with(source, file_name, data, Options { escape: Some(escape), ..Options::default() }, load)
}

pub(super) fn fill_with(
    source: &str,
    file_name: &str,
    data: &serde_json::Value,
    options: Options,
    load: Load,
) -> Result<String> {
    let page = compile(file_name.to_owned(), source.to_owned(), &options)?;
    let data = Value::from(data);
    let run =
        Run::new(options, Rc::new(Budget::new(options.limits)), Rc::new(SystemZone), Value::Nil);
    let mut task = Task::new(page, Context::new(run, data, ReadAhead::default()), false);
    let mut reply = Reply::Continue;
    loop {
        reply = match task.resume(reply)? {
            Step::Done(text) => return Ok(text),
            Step::Request(Request::Load(name)) => match load(&name) {
                Ok((name, text)) => Reply::Templates(compile(name, text, &options)?),
                Err(message) => Reply::Failed(message),
            },
            Step::Request(_) => Reply::Continue,
        };
    }
}

fn compile(name: String, text: String, options: &Options) -> Result<Vec<Rc<Template>>> {
    let source = Arc::new(Source { name, text });
    let mut tokens = tokenize(&source, options)?.into_iter();
    Ok(vec![Rc::new(parse(&source, options, &mut tokens, 0)?)])
}
