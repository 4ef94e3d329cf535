//! How many bytes this thread has allocated and not freed.
//!
//! Counting in the allocator leaves out nothing that a render holds, whichever tag or filter made it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    // Constant and without a destructor, so that reaching it neither allocates nor fails.
    static BALANCE: Cell<isize> = const { Cell::new(0) };
}

/// Only a difference means anything: a thread may free what another allocated.
#[inline]
pub fn balance() -> isize {
    BALANCE.get()
}

/// glibc puts off merging small freed blocks until a larger one is asked for, and then merges them all. Asking now
/// keeps that from piling up into one long stall.
pub fn settle() {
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
