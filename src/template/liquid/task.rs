//! A render in progress, and the requests that it makes of its host.

use std::cell::Cell;
use std::future::poll_fn;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Poll, Waker};

use super::template::{Flow, render_all};
use super::{Callback, Context, Error, Output, Result, Run, Template, Value};

/// Something that a render needs from its host before it can go on.
pub enum Request {
    /// Answered by [`Reply::Templates`].
    Load(String),
    /// A custom filter's input and arguments. Answered by [`Reply::Value`].
    Filter(Callback, Vec<Value>),
    /// A custom tag's scope and `key: value` pairs. Answered by [`Reply::Value`], its text.
    Tag(Callback, Context, Vec<(Rc<str>, Value)>),
    /// Output so far and the end of each write in it, when it was asked for in chunks.
    Write(String, Vec<usize>),
    /// A yield in a long render, so that the host can do other work and free its handles.
    Pause,
}

/// The host's answer to a [`Request`].
pub enum Reply {
    Continue,
    Value(Value),
    Templates(Vec<Rc<Template>>),
    /// A failure, which becomes an error at the place that made the request.
    Failed(String),
}

/// The result of resuming a task: the finished text, or the next request.
pub enum Step {
    Done(String),
    Request(Request),
}

/// The slots through which a request and its reply pass. Both are filled and emptied within one
/// [`Task::resume`], so the tasks of a run can share them.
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

/// A render in progress, which its host drives with [`Task::resume`].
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
            out.tick(0).await?;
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
        if !std::mem::take(&mut self.is_paused) {
            self.run.mailbox.reply.set(Some(reply));
        } else if let Reply::Failed(message) = reply {
            self.run.budget.end_pause(Some(message));
        } else {
            self.run.budget.end_pause(None);
        }
        match self.rendering.as_mut().poll(&mut std::task::Context::from_waker(Waker::noop())) {
            Poll::Ready(text) => text.map(Step::Done),
            Poll::Pending => {
                // Whatever waits without a request is the budget's pause.
                let request = self.run.mailbox.request.take();
                self.is_paused = request.is_none();
                Ok(Step::Request(request.unwrap_or(Request::Pause)))
            }
        }
    }
}
