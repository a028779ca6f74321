//! The program's allocator: mimalloc, except that a refusal ends the program with a message and status 1.
//!
//! A build watches its memory and mostly stops in good order before it comes to this. But a limit on address
//! space can be reached between two looks, and Rust's own answer to that is to abort. Ending here is like being
//! killed, so an oracle that was there stays whole.
//!
//! mimalloc keeps megabytes for each thread and each size of block in use, and the system must clear them first.
//! A build's packets come in all sizes, so while it runs, blocks of middling size are rounded up to a power of two.

use std::alloc::{GlobalAlloc, Layout};
use std::io::{self, Write};
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use mimalloc::MiMalloc;

/// The stage of long work that began last.
static STAGE: Mutex<String> = Mutex::new(String::new());

/// Whether that is one in which a build's workers exchange packets.
static IS_BUILDING: AtomicBool = AtomicBool::new(false);
/// The sizes that are then rounded up. Smaller ones cost little, and larger ones share their memory.
const MIDDLING: Range<usize> = 8 << 10..512 << 10;

/// To be the program's `#[global_allocator]`.
pub struct Allocator;

// SAFETY: each method hands its arguments to mimalloc, with a size that is at least the one asked for, and returns
// mimalloc's pointer or not at all. mimalloc knows the size of each block, and ignores the one that comes back with it.
// No safe interface tells a program that an allocation has failed.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let layout = rounded_layout(layout);
        // SAFETY: the caller keeps the contract of this same method.
        granted(unsafe { MiMalloc.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        let layout = rounded_layout(layout);
        // SAFETY: the caller keeps the contract of this same method.
        granted(unsafe { MiMalloc.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this same method, and every block is mimalloc's.
        granted(unsafe { MiMalloc.realloc(block, layout, rounded(size)) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract of this same method, and every block is mimalloc's.
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}

/// Notes what the program is doing.
pub(super) fn note_stage(name: &str) {
    // The reader has a stage "components" too, and its cached blocks must keep their sizes.
    IS_BUILDING.store(["read", "index", "overlaps", "budget", "landmarks"].contains(&name), Relaxed);
    let name = name.to_owned();
    if let Ok(mut stage) = STAGE.lock() {
        *stage = name;
    }
}

#[inline]
fn rounded(size: usize) -> usize {
    if MIDDLING.contains(&size) && IS_BUILDING.load(Relaxed) { size.next_power_of_two() } else { size }
}

#[inline]
fn rounded_layout(layout: Layout) -> Layout {
    Layout::from_size_align(rounded(layout.size()), layout.align()).unwrap_or(layout)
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
