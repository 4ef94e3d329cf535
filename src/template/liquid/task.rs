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
    /// Output so far and the end of each write in it, when it was asked for in chunks.
    Write(String, Vec<usize>),
    /// A long render lets the host see to other work, and drop what it has lent out.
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
        out.flush().await?;
        self.send(request).await
    }

    pub fn send(&self, request: Request) -> impl Future<Output = Result<Reply>> {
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
    is_paused: bool,
}

impl Task {
    pub fn new(templates: Vec<Rc<Template>>, context: Context, in_chunks: bool) -> Self {
        let run = context.run.clone();
        let rendering = Box::pin(async move {
            let mut out = Output::new(&context, in_chunks);
            out.pace(0).await?;
            // In a custom tag's body, `break` skips what is left and reaches the loop once the tag returns.
            if context.run.interruption.get() == Flow::Next {
                let flow = render_all(&templates, &context, &mut out).await?;
                if flow != Flow::Next {
                    context.run.interruption.set(flow);
                }
            }
            out.flush().await?;
            context.discard().await?;
            Ok(out.into_text())
        });
        Self { run, rendering, is_paused: false }
    }

    /// Starts the render, or answers its last request. A task that is done or has failed must be dropped.
    pub fn resume(&mut self, reply: Reply) -> Result<Step> {
        match (std::mem::take(&mut self.is_paused), reply) {
            (true, Reply::Failed(message)) => self.run.budget.end_pause(Some(message)),
            (true, _) => self.run.budget.end_pause(None),
            (false, reply) => self.run.mailbox.reply.set(Some(reply)),
        }
        match self.rendering.as_mut().poll(&mut std::task::Context::from_waker(Waker::noop())) {
            Poll::Ready(text) => text.map(Step::Done),
            Poll::Pending => {
                // Whatever waits without a request is the budget's pause.
                let request = self.run.mailbox.request.take();
                self.is_paused = request.is_none();
                Ok(Step::Asks(request.unwrap_or(Request::Pause)))
            }
        }
    }
}
