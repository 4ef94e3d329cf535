//! The local time zone, as the C library knows it. chrono's own would link CoreFoundation on macOS.

/// How far local time is ahead of UTC at that instant; 0 where there is no answer.
#[cfg(unix)]
pub fn offset_seconds(unix_seconds: i64) -> i32 {
    // SAFETY: zeroes are a valid `tm`, and both pointers are to live locals.
    let fields = unsafe {
        let mut fields: libc::tm = std::mem::zeroed();
        libc::localtime_r(&(unix_seconds as _), &mut fields);
        fields
    };
    fields.tm_gmtoff as i32
}

#[cfg(windows)]
pub fn offset_seconds(unix_seconds: i64) -> i32 {
    type Fields = [std::ffi::c_int; 9];
    unsafe extern "C" {
        fn _localtime64_s(fields: *mut Fields, time: *const i64) -> std::ffi::c_int;
        fn _mkgmtime64(fields: *mut Fields) -> i64;
    }
    let mut fields = Fields::default();
    // SAFETY: the C runtime's `tm` is nine ints, and both pointers are to live locals.
    let wall_clock = unsafe {
        if _localtime64_s(&mut fields, &unix_seconds) == 0 { _mkgmtime64(&mut fields) } else { -1 }
    };
    if wall_clock == -1 { 0 } else { (wall_clock - unix_seconds) as i32 }
}
