//! Merged logs held to a plain merge.
