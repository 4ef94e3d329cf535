//! A render in progress, and its dialogue with the host that drives it.

use std::cell::Cell;
use std::future::poll_fn;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Poll, Waker};

use super::template::{Flow, render_all};
use super::{Callback, Context, Error, Output, Result, Run, Template, Value};

pub enum Request {
    /// Answered by [`Reply::Templates`].
    Load(String),
    /// A custom filter's input and arguments. Answered by [`Reply::Value`].
    Filter(Callback, Vec<Value>),
    /// A custom tag's scope and `key: value` pairs. Answered by [`Reply::Value`], its text.
    Tag(Callback, Context, Vec<(Rc<str>, Value)>),
    /// Output so far, when it was asked for in chunks.
    Write(Vec<String>),
    /// A long render lets the host drop what it has lent out.
    Pause,
}

pub enum Reply {
    Continue,
    Value(Value),
    Templates(Vec<Rc<Template>>),
    /// Becomes an error at the place that made the request.
    Failed(String),
}

pub enum Step {
    Done(String),
    Asks(Request),
}

/// Both slots are filled and emptied within one [`Task::resume`], so the tasks of a run share them.
#[derive(Default)]
pub(super) struct Mailbox {
    request: Cell<Option<Request>>,
    reply: Cell<Option<Reply>>,
}

impl Mailbox {
    /// Hands over the output written so far, then the request.
    pub async fn ask(&self, request: Request, out: &mut Output) -> Result<Reply> {
        self.flush(out).await?;
        self.send(request).await
    }

    async fn flush(&self, out: &mut Output) -> Result<()> {
        if let Some(chunks) = out.take_chunks() {
            self.send(Request::Write(chunks)).await?;
        }
        Ok(())
    }

    fn send(&self, request: Request) -> impl Future<Output = Result<Reply>> {
        let mut request = Some(request);
        poll_fn(move |_| {
            if request.is_some() {
                self.request.set(request.take());
                return Poll::Pending;
            }
            Poll::Ready(match self.reply.take() {
                Some(Reply::Failed(message)) => Err(Error::new(message)),
                reply => Ok(reply.unwrap_or(Reply::Continue)),
            })
        })
    }
}

impl Reply {
    pub(super) fn into_value(self) -> Value {
        if let Self::Value(value) = self { value } else { Value::Nil }
    }
}

pub struct Task {
    run: Rc<Run>,
    rendering: Pin<Box<dyn Future<Output = Result<String>>>>,
}

impl Task {
    pub fn new(templates: Vec<Rc<Template>>, context: Context, mut out: Output) -> Self {
        let run = context.run.clone();
        let rendering = Box::pin(async move {
            // In a custom tag's body, `break` skips what is left and reaches the loop once the tag returns.
            if context.run.interruption.get() == Flow::Next {
                let flow = render_all(&templates, &context, &mut out).await?;
                if flow != Flow::Next {
                    context.run.interruption.set(flow);
                }
            }
            context.run.mailbox.flush(&mut out).await?;
            Ok(out.into_text())
        });
        Self { run, rendering }
    }

    /// Starts the render, or answers its last request. A task that is done or has failed must be dropped.
    pub fn resume(&mut self, reply: Reply) -> Result<Step> {
        self.run.mailbox.reply.set(Some(reply));
        match self.rendering.as_mut().poll(&mut std::task::Context::from_waker(Waker::noop())) {
            Poll::Ready(text) => text.map(Step::Done),
            Poll::Pending => {
                Ok(Step::Asks(self.run.mailbox.request.take().unwrap_or(Request::Pause)))
            }
        }
    }
}
