//! Checks of the system's free memory. Running out would end the whole process, so a render checks
//! before it grows.

use std::cell::Cell;
use std::fs::read_to_string;
use std::path::Path;
use std::time::{Duration, Instant};

use super::heap;

/// The size below which a render is not checked, since the check would take longer than the render.
const MIN_CHECKED_BYTES: usize = 4 << 20;
/// The growth after which the system is checked again.
const RECHECK_BYTES: usize = 16 << 20;
/// The memory to leave for the host, and for growth until the next check.
const MARGIN_BYTES: usize = 3 * RECHECK_BYTES;
/// How long the result of a check is trusted, since other processes take memory too.
const RECHECK_AFTER: Duration = Duration::from_millis(100);

thread_local! {
    /// The heap's balance up to which the last answer holds, and when it was given. The renders of a thread share it.
    static LAST_CHECK: Cell<Option<(isize, Instant)>> = const { Cell::new(None) };
}

/// Whether a render that holds `held` bytes may take `more`. A small render always may.
pub fn has_free_memory(more: usize, held: usize) -> bool {
    if held.saturating_add(more) < MIN_CHECKED_BYTES {
        return true;
    }
    let wanted = heap::balance().saturating_add_unsigned(more);
    if LAST_CHECK.get().is_some_and(|(checked_up_to, when)| {
        wanted <= checked_up_to && when.elapsed() < RECHECK_AFTER
    }) {
        return true;
    }
    let needed = more.saturating_add(MARGIN_BYTES);
    // The larger a render is, the more it leaves to other processes.
    let is_there = can_allocate(needed)
        && free_bytes(held).is_none_or(|free| free >= needed.saturating_add(held / 4) as u64);
    LAST_CHECK
        .set(is_there.then(|| (wanted.saturating_add_unsigned(RECHECK_BYTES), Instant::now())));
    is_there
}

/// Tries an allocation. This detects a limit on the address space, and a system that does not
/// overcommit, such as Windows.
fn can_allocate(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let is_given = trial.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(&mut trial);
    is_given
}

fn free_bytes(held: usize) -> Option<u64> {
    if !cfg!(target_os = "linux") {
        return Some(installed_bytes()?.saturating_sub(held as u64));
    }
    let in_machine = read_to_string("/proc/meminfo").ok().and_then(|table| {
        Some((entry(&table, "MemAvailable:")? + entry(&table, "SwapFree:").unwrap_or(0)) * 1024)
    });
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    in_machine.into_iter().chain(free_in_groups(Path::new("/sys/fs/cgroup"), &groups)).min()
}

#[cfg(unix)]
fn installed_bytes() -> Option<u64> {
    // SAFETY: `sysconf` takes no pointer.
    let ask = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
    ask(libc::_SC_PHYS_PAGES)?.checked_mul(ask(libc::_SC_PAGESIZE)?)
}

#[cfg(not(unix))]
fn installed_bytes() -> Option<u64> {
    None
}

/// The least free memory under any cgroup limit. `groups` is the text of `/proc/self/cgroup`.
fn free_in_groups(root: &Path, groups: &str) -> Option<u64> {
    let free_in_line = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let [cap, used, cached] = match controllers {
            "" => ["memory.max", "memory.current", ""],
            "memory" => ["memory.limit_in_bytes", "memory.usage_in_bytes", "total_"],
            _ => return None,
        };
        let free_in_group = |group: &Path| {
            let read = |name| read_to_string(root.join(controllers).join(group).join(name)).ok();
            let number = |name| read(name)?.trim().parse::<u64>().ok();
            let (cap, used, table) = (number(cap)?, number(used)?, read("memory.stat")?);
            // Cached files count as used, but can be reclaimed.
            let files = ["active_file ", "inactive_file "]
                .map(|name| entry(&table, &[cached, name].concat()).unwrap_or(0));
            Some(cap.saturating_sub(used.saturating_sub(files[0] + files[1])))
        };
        Path::new(group).ancestors().filter_map(free_in_group).min()
    };
    groups.lines().filter_map(free_in_line).min()
}

fn entry(table: &str, name: &str) -> Option<u64> {
    table.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_group_counts() {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in [
            ("a/memory.max", "1000\n"),
            ("a/memory.current", "900\n"),
            ("a/memory.stat", "anon 600\ninactive_file 200\nactive_file 100\n"),
            ("a/b/memory.max", "max\n"),
            ("memory/memory.limit_in_bytes", "500\n"),
            ("memory/memory.usage_in_bytes", "450\n"),
            ("memory/memory.stat", "inactive_file 1\ntotal_inactive_file 20\n"),
        ] {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        assert_eq!(free_in_groups(root.path(), "0::/a/b\n"), Some(400));
        assert_eq!(free_in_groups(root.path(), "5:cpu:/a\n4:memory:/docker/x\n0::/a\n"), Some(70));
        assert_eq!(free_in_groups(root.path(), "0::/\n"), None);
    }

    #[test]
    fn no_system_gives_an_exabyte() {
        assert!(has_free_memory(2 * RECHECK_BYTES, 0) && !has_free_memory(1 << 60, 0));
    }
}
