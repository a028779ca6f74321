//! The kernel for aarch64: 16 lanes at a time.

use std::arch::aarch64::*;

use super::{MASKS, OVERREAD, Packed, SUM_BITS};

const WIDTH: usize = 16;

#[target_feature(enable = "neon")]
pub(super) fn compare(a: &[u8], b: &[u8], lanes: usize) -> Packed {
    // SAFETY: the slice has the 16 bytes that are read, and the load needs no alignment.
    let load = |bytes: &[u8], at: usize| unsafe { vld1q_u8(bytes[at..at + WIDTH].as_ptr()) };
    // The lanes from `at` of both labels, and their sums. Lanes past the end are 0, and their sums 255.
    let chunk = |at: usize| {
        let mask = load(MASKS.as_flattened(), OVERREAD - (lanes - at).min(WIDTH));
        let (a, b) = (vandq_u8(load(a, at), mask), vandq_u8(load(b, at), mask));
        (a, b, vornq_u8(vqaddq_u8(a, b), mask))
    };
    let chunks = || (0..lanes).step_by(WIDTH).map(chunk);
    let (mut gaps, mut throughs, mut sums) = (vdupq_n_u8(0), vdupq_n_u8(u8::MAX), 0);
    for (a, b, through) in chunks() {
        let gap = vabdq_u8(a, b);
        gaps = vmaxq_u8(gaps, gap);
        throughs = vminq_u8(throughs, through);
        let sum = |bytes| u64::from(vaddlvq_u8(bytes));
        sums += sum(gap) | sum(a) << SUM_BITS | sum(b) << (2 * SUM_BITS);
    }
    let upper = vminvq_u8(throughs);
    let ties = |through| u64::from(vaddvq_u8(vshrq_n_u8::<7>(vceqq_u8(through, vdupq_n_u8(upper)))));
    let ties: u64 = chunks().map(|chunk| ties(chunk.2)).sum();
    Packed { counts: u64::from(vmaxvq_u8(gaps)) | u64::from(upper) << 8 | ties << 16, sums }
}
