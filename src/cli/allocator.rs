//! The program's allocator: mimalloc, except that a refusal ends the program with a message and status 1.
//!
//! A build watches its memory and mostly stops in good order before it comes to this. But a limit on address
//! space can be reached between two looks, and Rust's own answer to that is to abort. Ending here is like being
//! killed, so an oracle that was there stays whole.

use std::alloc::{GlobalAlloc, Layout};
use std::io::{self, Write};
use std::sync::Mutex;

use mimalloc::MiMalloc;
use mimalloc::sys::{mi_option_arena_purge_mult, mi_option_purge_delay};

/// The stage of long work that began last.
static STAGE: Mutex<String> = Mutex::new(String::new());

/// To be the program's `#[global_allocator]`.
pub struct Allocator;

// SAFETY: each method hands its arguments to mimalloc, and returns mimalloc's pointer or not at all.
// No safe interface tells a program that an allocation has failed.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this same method.
        granted(unsafe { MiMalloc.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this same method.
        granted(unsafe { MiMalloc.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this same method, and every block is mimalloc's.
        granted(unsafe { MiMalloc.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract of this same method, and every block is mimalloc's.
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}

/// Gives freed memory back to the system after a hundredth of a second. No delay at all would cost a seventh of the time.
pub(super) fn release_memory_promptly() {
    mimalloc::option_set(mi_option_purge_delay, 10);
    // Large blocks would otherwise wait four times as long.
    mimalloc::option_set(mi_option_arena_purge_mult, 1);
}

/// Notes what the program is doing.
pub(super) fn note_stage(name: &str) {
    let name = name.to_owned();
    if let Ok(mut stage) = STAGE.lock() {
        *stage = name;
    }
}

#[inline]
fn granted(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        refuse(size);
    }
    block
}

/// Allocates nothing. The lock lets only one thread speak.
#[cold]
fn refuse(size: usize) -> ! {
    let stage = STAGE.lock();
    let mebibytes = size.div_ceil(1 << 20);
    let mut out = io::stderr();
    let _ = write!(out, "error: out of memory: the system refused {mebibytes} MiB more");
    let _ = match stage.as_ref().map_or("", |stage| stage.as_str()) {
        "" => writeln!(out, "; allow the program more"),
        stage @ ("read" | "index") => {
            writeln!(out, " to {stage} the hypergraph; allow more, or spread the build over more --hosts")
        }
        "overlaps" => writeln!(
            out,
            " for the overlaps of the hyperedges; lower --s-max, leave out the largest with --max-size, or use \
             more --hosts"
        ),
        stage @ ("landmarks" | "labels" | "write") => {
            writeln!(out, " in the stage \"{stage}\"; lower --budget or --s-max, or use more --hosts")
        }
        stage => writeln!(out, " in the stage \"{stage}\"; allow the program more"),
    };
    std::process::exit(1)
}
