//! The column `marks`: the marks of one label, in about a byte each. `docs/format.md` describes the code.

use crate::labels::Mark;

/// A lower byte is the half steps to the pivot of the next rank. This one skips a rank, the next two, and so on.
const SKIP: u8 = 192;
/// The half steps to the pivot of the next rank follow in two bytes.
const FAR: u8 = 255;
/// The most ranks that one byte skips.
#[cfg(feature = "build")]
const MAX_SKIP: u32 = (FAR - SKIP) as u32;

/// Appends the bytes of packed marks, whose ranks rise. The bytes so far account for the ranks below `next_rank`.
#[cfg(feature = "build")]
#[inline]
pub(crate) fn encode(marks: &[u32], mut next_rank: u32, bytes: &mut Vec<u8>) {
    for Mark { rank, half_steps } in marks.iter().copied().map(Mark::unpack) {
        while next_rank < rank {
            let skipped = MAX_SKIP.min(rank - next_rank);
            bytes.push(SKIP - 1 + skipped as u8);
            next_rank += skipped;
        }
        match (half_steps as u16).to_le_bytes() {
            [low, 0] if low < SKIP => bytes.push(low),
            [low, high] => bytes.extend([FAR, low, high]),
        }
        next_rank += 1;
    }
}

/// The number of marks in `bytes`, or `None` if they are cut short or a rank is too high.
#[inline]
pub(crate) fn count(bytes: &[u8]) -> Option<usize> {
    if are_plain(bytes) {
        return Some(bytes.len());
    }
    let mut count = 0;
    for_each(bytes, |_| count += 1)?;
    Some(count)
}

/// Fills `marks`, which are as many as [`count`] has said, with the packed marks in `bytes`.
#[inline]
pub(crate) fn decode(bytes: &[u8], marks: &mut [u32]) {
    let mut at = 0;
    for_each(bytes, |mark| {
        marks[at] = mark.pack();
        at += 1;
    });
}

/// Whether each byte is a mark.
#[inline]
fn are_plain(bytes: &[u8]) -> bool {
    bytes.len() <= Mark::LIMIT as usize && bytes.iter().fold(0, |most, &byte| byte.max(most)) < SKIP
}

#[inline]
fn for_each(bytes: &[u8], mut take: impl FnMut(Mark)) -> Option<()> {
    let mut bytes = bytes.iter().copied();
    let mut rank = 0u32;
    while let Some(byte) = bytes.next() {
        let half_steps = match byte {
            ..SKIP => byte.into(),
            SKIP..FAR => {
                rank = rank.saturating_add(u32::from(byte - SKIP) + 1);
                continue;
            }
            FAR => u16::from_le_bytes([bytes.next()?, bytes.next()?]).into(),
        };
        if rank >= Mark::LIMIT {
            return None;
        }
        take(Mark { rank, half_steps });
        rank += 1;
    }
    Some(())
}

#[cfg(all(test, feature = "build"))]
mod tests {
    use super::*;

    /// Checks that the marks come back, and returns their bytes.
    fn round_trip(marks: &[(u32, u32)]) -> Vec<u8> {
        let packed = Vec::from_iter(marks.iter().map(|&(rank, half_steps)| Mark { rank, half_steps }.pack()));
        let mut bytes = Vec::new();
        encode(&packed, 0, &mut bytes);
        let mut decoded = vec![0; count(&bytes).unwrap()];
        decode(&bytes, &mut decoded);
        assert_eq!(decoded, packed);
        bytes
    }

    #[test]
    fn the_bytes_are_those_that_the_format_describes() {
        assert_eq!(round_trip(&[]), [0u8; 0]);
        assert_eq!(round_trip(&[(0, 4), (1, 0), (2, 191)]), [4, 0, 191]);
        assert_eq!(round_trip(&[(0, 192), (1, 258)]), [255, 192, 0, 255, 2, 1]);
        assert_eq!(round_trip(&[(0, 3), (2, 5), (67, 7)]), [3, 192, 5, 254, 192, 7]);
    }

    #[test]
    fn marks_come_back_at_the_ends_of_every_range() {
        for rank in [1, 2, 63, 64, 65, 127, 128, Mark::LIMIT - 1] {
            for half_steps in [0, 191, 192, 255, 256, Mark::LIMIT - 1] {
                round_trip(&[(0, 1), (rank, half_steps)]);
            }
        }
    }

    #[test]
    fn bytes_that_are_cut_short_or_pass_the_last_rank_are_refused() {
        assert_eq!(count(&[3, FAR, 1]), None);
        assert_eq!(count(&[vec![FAR - 1; 1041], vec![1]].concat()), None);
        assert_eq!(count(&vec![1; Mark::LIMIT as usize + 1]), None);
    }
}
