//! The local time zone. chrono's own would link CoreFoundation on macOS.

use crate::template::liquid::Result;

pub trait Zone {
    /// How far local time is ahead of UTC at that instant.
    fn offset_seconds(&self, unix_seconds: i64) -> Result<i32>;
}

/// The zone as the C library knows it; UTC where it has no answer.
pub struct SystemZone;

#[cfg(unix)]
impl Zone for SystemZone {
    fn offset_seconds(&self, unix_seconds: i64) -> Result<i32> {
        // SAFETY: zeroes are a valid `tm`, and both pointers are to live locals.
        let fields = unsafe {
            let mut fields: libc::tm = std::mem::zeroed();
            libc::localtime_r(&(unix_seconds as _), &mut fields);
            fields
        };
        Ok(fields.tm_gmtoff as i32)
    }
}

#[cfg(windows)]
impl Zone for SystemZone {
    fn offset_seconds(&self, unix_seconds: i64) -> Result<i32> {
        type Fields = [std::ffi::c_int; 9];
        unsafe extern "C" {
            fn _localtime64_s(fields: *mut Fields, time: *const i64) -> std::ffi::c_int;
            fn _mkgmtime64(fields: *mut Fields) -> i64;
        }
        let mut fields = Fields::default();
        // SAFETY: the C runtime's `tm` is nine ints, and both pointers are to live locals.
        let wall_clock = unsafe {
            if _localtime64_s(&mut fields, &unix_seconds) == 0 {
                _mkgmtime64(&mut fields)
            } else {
                -1
            }
        };
        Ok(if wall_clock == -1 { 0 } else { (wall_clock - unix_seconds) as i32 })
    }
}
