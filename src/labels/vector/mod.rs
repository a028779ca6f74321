//! [`Evidence::scalar`] for labels of one byte a distance, in vector instructions that are chosen at run time.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "aarch64")]
mod neon;

use super::Evidence;

/// How many bytes a kernel may read past the end of a label. It masks them out.
pub(crate) const OVERREAD: usize = 32;
const SUM_BITS: i32 = 21;
/// The most lanes that a kernel sums without overflow.
const MAX_LANES: usize = 1 << (SUM_BITS - 8);

/// From `OVERREAD − n` on, a mask of `n` lanes.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
static MASKS: [[u8; OVERREAD]; 2] = [[u8::MAX; OVERREAD], [0; OVERREAD]];

/// A kernel's answer, small enough to be returned in two registers.
#[derive(Clone, Copy)]
struct Packed {
    /// From the lowest bits: a byte for the widest gap, a byte for the upper bound, and the ties.
    counts: u64,
    /// From the lowest bits, in [`SUM_BITS`] each: the sums of the gaps, of one label and of the other.
    sums: u64,
}

impl Evidence {
    /// The evidence from the first `lanes` bytes of `a` and `b`, which both have [`OVERREAD`] more.
    #[inline(always)]
    pub(crate) fn of_bytes(a: &[u8], b: &[u8], lanes: usize) -> Evidence {
        // Sums of two distances saturate in the kernels, so an upper bound of 255 may be too low.
        match vector(a, b, lanes) {
            Some(Packed { counts, sums }) if (counts >> 8) as u8 != u8::MAX => {
                let sum = |at: i32| sums >> (at * SUM_BITS) & ((1 << SUM_BITS) - 1);
                let (lower, upper) = ((counts as u8).max(1).into(), ((counts >> 8) as u8).into());
                let (lanes, ties) = (lanes as u32, (counts >> 16) as u32);
                Evidence { lower, upper, lanes, ties, difference: sum(0), sums: [sum(1), sum(2)] }
            }
            _ => scalar(a, b, lanes),
        }
    }
}

#[cold]
fn scalar(a: &[u8], b: &[u8], lanes: usize) -> Evidence {
    let [a, b] = [a, b].map(|label| label[..lanes].iter().map(|&distance| distance.into()));
    Evidence::scalar(a, b)
}

/// The kernel's answer, if this processor has one. `docs/performance.md` has its time beside the scalar code.
#[inline(always)]
fn vector(a: &[u8], b: &[u8], lanes: usize) -> Option<Packed> {
    if lanes > MAX_LANES {
        return None;
    }
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt") {
        // SAFETY: the kernel is safe code that needs only these features, which were just detected.
        return Some(unsafe { avx2::compare(a, b, lanes) });
    }
    #[cfg(target_arch = "aarch64")]
    if std::arch::is_aarch64_feature_detected!("neon") {
        // SAFETY: the kernel needs only this feature, which was just detected.
        return Some(unsafe { neon::compare(a, b, lanes) });
    }
    let _ = (a, b);
    None
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn vector_and_scalar_code_agree_whatever_follows_the_label() {
        let mut random = rand_pcg::Pcg64::seed_from_u64(1);
        for lanes in (1..100).chain([MAX_LANES, MAX_LANES + 1]) {
            for distances in [0..=1, 1..=6, 0..=255, 120..=135, 255..=255] {
                let [a, b]: [Vec<u8>; 2] = [(); 2].map(|()| {
                    let range = |at| if at < lanes { distances.clone() } else { 0..=255 };
                    (0..lanes + OVERREAD).map(|at| random.random_range(range(at))).collect()
                });
                assert_eq!(
                    Evidence::of_bytes(&a, &b, lanes),
                    scalar(&a, &b, lanes),
                    "{lanes} of {distances:?}"
                );
            }
        }
    }
}
