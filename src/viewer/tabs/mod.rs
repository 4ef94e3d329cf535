//! The open documents, and moving among them by links and jumps.

pub mod jumps;
pub mod links;
pub mod loading;
pub mod rereading;
pub mod tab;
