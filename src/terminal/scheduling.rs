//! Keeps keys quick on a busy machine, without slowing the work that they wait for.

/// Asks for short time slices. From Linux 6.12, a thread that does is let in ahead of
/// busy ones when it wakes, and gets no more time in all. Threads that it starts are unaffected.
#[cfg(target_os = "linux")]
pub fn request_short_time_slices() {
    const SLICE_NANOSECONDS: u64 = 100_000;
    // SAFETY: all zeros are a valid `sched_attr`, and each call is given one and its size.
    unsafe {
        let mut attributes: libc::sched_attr = std::mem::zeroed();
        let size = size_of::<libc::sched_attr>();
        let is_known = libc::syscall(libc::SYS_sched_getattr, 0, &raw mut attributes, size, 0) == 0;
        if is_known && attributes.sched_policy == libc::SCHED_OTHER as u32 {
            attributes.sched_runtime = SLICE_NANOSECONDS;
            attributes.sched_flags = libc::SCHED_FLAG_RESET_ON_FORK as u64;
            libc::syscall(libc::SYS_sched_setattr, 0, &raw const attributes, 0);
        }
    }
}

#[cfg(not(target_os = "linux"))]
pub fn request_short_time_slices() {}
