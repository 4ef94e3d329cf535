//! Template engines: a template and data give text. They use `text` and nothing else here.

pub mod liquid;
pub mod termfx;
pub mod typo;
