//! The program whose output is being viewed. It shares the terminal: its errors land on our screen,
//! and Ctrl+C is meant for it too.

use super::system;

/// The kind of program that writes the input, if one may still be running.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Producer {
    #[default]
    None,
    /// Whoever may be writing to standard input.
    Stdin,
    /// One behind a named pipe, as from `<(...)`. It is not known when it ends, or in which job it is.
    Unseen,
}

impl Producer {
    pub(super) fn may_be_running(self) -> bool {
        match self {
            Producer::None => false,
            Producer::Stdin => system::has_stdin_writer(),
            Producer::Unseen => true,
        }
    }

    /// For printing that may turn into viewing. Until the result is dropped, the first Ctrl+C ends
    /// only the producer, whose last lines are then printed too.
    pub fn take_first_interrupt(self) -> Option<impl Sized> {
        self.is_in_job().then(system::defer_interrupt)
    }

    /// Passes Ctrl+C on, or the shell would go on waiting for the producer. For a process that is
    /// about to end, and has restored the terminal.
    pub fn interrupt(self) {
        if self.is_in_job() {
            system::interrupt_job();
        }
    }

    fn is_in_job(self) -> bool {
        self == Producer::Stdin && self.may_be_running()
    }
}
