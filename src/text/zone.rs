//! The local time zone, as the C library knows it. chrono's own would link CoreFoundation on macOS.
//!
//! Windows' C library misreads a `TZ` such as `Europe/Berlin`, so there the variable is read here,
//! with a bundled copy of the time zone database.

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

/// How far local time is ahead of UTC at that instant; 0 where there is no answer.
#[cfg(windows)]
pub fn offset_seconds(unix_seconds: i64) -> i32 {
    use std::sync::LazyLock;

    static ZONE: LazyLock<Option<variable::Zone>> =
        LazyLock::new(|| variable::Zone::parse(&std::env::var("TZ").ok()?));
    match &*ZONE {
        Some(zone) => zone.offset_seconds(unix_seconds),
        None => c_runtime_offset_seconds(unix_seconds),
    }
}

#[cfg(windows)]
fn c_runtime_offset_seconds(unix_seconds: i64) -> i32 {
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

#[cfg(any(windows, test))]
mod variable {
    use jiff::Timestamp;
    use jiff::tz::TimeZone;

    /// The zone that a value of `TZ` stands for.
    pub struct Zone(TimeZone);

    impl Zone {
        /// Gives `None` for what is left to the C library: an empty value, and its own form, such
        /// as `GST-1GDT`, which has summer time but no rule for it.
        pub fn parse(value: &str) -> Option<Zone> {
            let value = value.strip_prefix(':').unwrap_or(value);
            if let Ok(zone) = TimeZone::get(value).or_else(|_| TimeZone::posix(value)) {
                return Some(Zone(zone));
            }
            if value.is_empty() || value.contains(|c: char| c.is_ascii_digit()) {
                return None;
            }
            // An unknown name means UTC, as it does on Unix.
            Some(Zone(TimeZone::UTC))
        }

        pub fn offset_seconds(&self, unix_seconds: i64) -> i32 {
            Timestamp::from_second(unix_seconds).map_or(0, |time| self.0.to_offset(time).seconds())
        }
    }

    #[test]
    fn names_and_posix_rules_give_the_offsets_that_unix_gives() {
        // 15 January, 15 March and 15 July 2024. In March only America has changed to summer time.
        let instants = [1_705_320_000, 1_710_504_000, 1_721_044_800];
        for (value, minutes) in [
            ("Europe/Berlin", Some([60, 60, 120])),
            (":America/New_York", Some([-300, -240, -240])),
            ("CET-1CEST,M3.5.0,M10.5.0/3", Some([60, 60, 120])),
            ("XXX-5:30", Some([330; 3])),
            ("UTC", Some([0; 3])),
            ("Europe/Atlantis", Some([0; 3])),
            ("GST-1GDT", None),
            ("", None),
        ] {
            let offsets = Zone::parse(value).map(|z| instants.map(|at| z.offset_seconds(at) / 60));
            assert_eq!(offsets, minutes, "{value}");
        }
    }
}
