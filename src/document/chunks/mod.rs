//! Finding, reading and scanning the chunks of a document.

pub mod boundaries;
pub mod cached_chunk;
pub mod colors;
pub mod index;
pub mod job;
pub mod parallel_scan;
pub mod read_buffer;
