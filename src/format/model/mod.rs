//! What formats are given and what they return: chunks, parsed chunks, links and parser state.

pub mod chunk;
pub mod fidelity;
pub mod folds;
pub mod links;
pub mod parsed_chunk;
pub mod sample;
mod slugs;
pub mod state;
pub mod streaming;
