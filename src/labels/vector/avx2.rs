//! The kernel for x86-64: 32 lanes at a time.

use std::arch::x86_64::*;

use super::{MASKS, Packed, SUM_BITS};

const WIDTH: usize = 32;

#[target_feature(enable = "avx2,popcnt")]
pub(super) fn compare(a: &[u8], b: &[u8], lanes: usize) -> Packed {
    let (zero, ones) = (_mm256_setzero_si256(), _mm256_set1_epi8(-1));
    let load = |bytes: &[u8], at: usize| bytemuck::pod_read_unaligned::<__m256i>(&bytes[at..at + WIDTH]);
    // The lanes from `at` of both labels, and their sums. Lanes past the end are 0, and their sums 255.
    let chunk = |at: usize| {
        let mask = load(MASKS.as_flattened(), WIDTH.saturating_sub(lanes - at));
        let (a, b) = (_mm256_and_si256(load(a, at), mask), _mm256_and_si256(load(b, at), mask));
        (a, b, _mm256_or_si256(_mm256_adds_epu8(a, b), _mm256_xor_si256(mask, ones)))
    };
    let (mut gaps, mut throughs, mut sums) = (zero, ones, zero);
    let mut add = |(a, b, through)| {
        gaps = _mm256_max_epu8(gaps, _mm256_or_si256(_mm256_subs_epu8(a, b), _mm256_subs_epu8(b, a)));
        throughs = _mm256_min_epu8(throughs, through);
        let of_a = _mm256_slli_epi64::<SUM_BITS>(_mm256_sad_epu8(a, zero));
        let of_b = _mm256_slli_epi64::<{ 2 * SUM_BITS }>(_mm256_sad_epu8(b, zero));
        sums = _mm256_add_epi64(_mm256_add_epi64(sums, _mm256_sad_epu8(a, b)), _mm256_or_si256(of_a, of_b));
    };
    let (first, others) = (chunk(0), || (1..lanes.div_ceil(WIDTH)).map(|number| chunk(number * WIDTH)));
    add(first);
    others().for_each(add);

    let (lower, upper) = (!least(_mm256_xor_si256(gaps, ones)), least(throughs));
    let ties = |through| {
        _mm256_movemask_epi8(_mm256_cmpeq_epi8(through, _mm256_set1_epi8(upper as i8))).count_ones()
    };
    let ties = others().fold(ties(first.2), |count, chunk| count + ties(chunk.2));
    Packed {
        counts: u64::from(lower) | u64::from(upper) << 8 | u64::from(ties) << 16,
        sums: bytemuck::cast::<_, [u64; 4]>(sums).iter().sum(),
    }
}

/// The least of 32 bytes.
#[inline]
#[target_feature(enable = "avx2")]
fn least(bytes: __m256i) -> u8 {
    let half = _mm_min_epu8(_mm256_castsi256_si128(bytes), _mm256_extracti128_si256::<1>(bytes));
    _mm_cvtsi128_si32(_mm_minpos_epu16(_mm_min_epu8(half, _mm_srli_epi16::<8>(half)))) as u8
}
