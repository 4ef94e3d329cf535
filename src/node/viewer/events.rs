//! What a viewer's threads tell JavaScript.

use std::sync::Arc;

use napi::Result;
use napi::bindgen_prelude::{Buffer, FnArgs, Function};
use napi::threadsafe_function::ThreadsafeFunctionCallMode;

use crate::viewer::Key;

/// JavaScript's listener. It takes the event's name and its data.
pub type Callback<'a> = Function<'a, FnArgs<(&'static str, Buffer)>, ()>;

/// Something that happened on one of a viewer's threads.
pub enum Event {
    /// The bytes of a key or a paste.
    Typed(Vec<u8>),
    BoundKey(Key),
    /// The thread that printed a stream is done, and the stream may need the viewer now.
    Printed,
    /// The session has ended, and the terminal is restored.
    Ended,
}

/// A way to call JavaScript from any thread. The process stays alive until every clone is dropped.
#[derive(Clone)]
pub struct Listener(Arc<dyn Fn(&'static str, Vec<u8>) + Send + Sync>);

impl Listener {
    pub fn new(callback: Callback) -> Result<Listener> {
        let function = callback.build_threadsafe_function().build()?;
        Ok(Listener(Arc::new(move |name, data| {
            function.call((name, data.into()).into(), ThreadsafeFunctionCallMode::Blocking);
        })))
    }

    pub fn send(&self, event: Event) {
        match event {
            Event::Typed(bytes) => self.0("typed", bytes),
            Event::BoundKey(key) => self.0("key", key.to_string().into_bytes()),
            Event::Printed => self.0("printed", Vec::new()),
            Event::Ended => self.0("ended", Vec::new()),
        }
    }
}
