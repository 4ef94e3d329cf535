//! The local time zone.

use crate::template::liquid::Result;

/// A time zone. The host supplies it, so that dates agree with the host's own.
pub trait Zone {
    /// How far local time is ahead of UTC at that instant.
    fn offset_seconds(&self, unix_seconds: i64) -> Result<i32>;
}

/// The zone as the C library knows it; UTC where it has no answer.
pub struct SystemZone;

impl Zone for SystemZone {
    fn offset_seconds(&self, unix_seconds: i64) -> Result<i32> {
        Ok(crate::text::zone::offset_seconds(unix_seconds))
    }
}
