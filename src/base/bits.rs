//! Sets of up to 64 things in one word, for the build and the reader alike.

/// The positions of the bits that are set in a word, from the lowest.
#[inline]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros())?;
        word &= word - 1;
        Some(bit)
    })
}

/// A bit for each of `counts` that is at least `least`.
#[inline]
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) fn at_least(counts: &[u8; 64], least: u8) -> u64 {
    use std::arch::x86_64::{_mm_cmpeq_epi8, _mm_max_epu8, _mm_movemask_epi8};

    let least = bytemuck::cast([least; 16]);
    let mut word = 0;
    for &sixteen in counts.as_chunks::<16>().0.iter().rev() {
        let sixteen = bytemuck::cast(sixteen);
        // SAFETY: these need only SSE2, which this is compiled for, and touch no memory. The compiler does not find the
        // last of them by itself, and the portable code takes three times as long.
        let enough = unsafe { _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_max_epu8(sixteen, least), sixteen)) };
        word = word << 16 | enough as u64;
    }
    word
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub(crate) use portable_at_least as at_least;

/// [`at_least`] for any processor. It has no branch, so it compiles to vector instructions.
#[inline]
#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
pub(crate) fn portable_at_least(counts: &[u8; 64], least: u8) -> u64 {
    /// Multiplying by this moves the lowest bit of each of 8 bytes into the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut enough = [0; 64];
    for (enough, &count) in enough.iter_mut().zip(counts) {
        *enough = u8::from(count >= least);
    }
    let mut word = 0;
    for &eight in enough.as_chunks().0.iter().rev() {
        word = word << 8 | u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56;
    }
    word
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_counts_that_are_high_enough_keep_their_places() {
        let mut counts = [2; 64];
        (counts[0], counts[9], counts[63]) = (3, 255, 4);
        for at_least in [at_least, portable_at_least] {
            assert_eq!(Vec::from_iter(ones(at_least(&counts, 3))), [0, 9, 63]);
            assert_eq!([0, 255].map(|least| at_least(&counts, least)), [u64::MAX, 1 << 9]);
        }
    }
}
