//! A global allocator that counts the bytes each thread has allocated and not freed.
//!
//! Counting in the allocator leaves out nothing that a render holds, whichever tag or filter made it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    // Constant and without a destructor, so that reaching it neither allocates nor fails.
    static BALANCE: Cell<isize> = const { Cell::new(0) };
}

/// The bytes that this thread has allocated, less those it has freed. Only the difference between
/// two readings is meaningful, since a thread may free what another allocated.
#[inline]
pub fn balance() -> isize {
    BALANCE.get()
}

/// Makes glibc merge its small freed blocks now. It otherwise waits for the next large allocation,
/// and then merges them all in one long stall.
pub fn consolidate() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(4096)));
}

#[inline]
fn count(block: *mut u8, change: isize) -> *mut u8 {
    if !block.is_null() {
        BALANCE.with(|balance| balance.set(balance.get().wrapping_add(change)));
    }
    block
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(unsafe { System.alloc(layout) }, layout.size() as isize)
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(unsafe { System.alloc_zeroed(layout) }, layout.size() as isize)
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(
            unsafe { System.realloc(block, layout, size) },
            size as isize - layout.size() as isize,
        )
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(count(block, -(layout.size() as isize)), layout) }
    }
}
