//! Records of logs and tables: their fields, the types of their values, and conditions on them.

pub mod condition;
pub mod cut;
pub mod date_order;
pub mod level;
pub mod number;
pub mod time;
