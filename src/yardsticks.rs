//! The parts of a query that the benchmark times on their own. This is not part of the library's interface.

use crate::error::Result;
use crate::ids::Hyperedge;
use crate::labels::{Evidence, Marks};
use crate::oracle::Oracle;

/// Reads the labels of two hyperedges at s = 1, and does no more with them than to add them up.
#[inline]
pub fn read_labels(oracle: &Oracle, pair: [Hyperedge; 2]) -> Result<u64> {
    let mut sum = 0u64;
    for hyperedge in pair {
        let Some(label) = oracle.label(1, hyperedge.0)? else { continue };
        let words = label.narrow().unwrap_or_default().as_chunks().0.iter().take(label.lanes().div_ceil(8));
        sum = words
            .fold(sum ^ u64::from(label.component), |sum, word| sum.wrapping_add(u64::from_le_bytes(*word)));
        oracle.for_each_holder(&label, |marks| {
            sum = sum.wrapping_add(match marks {
                Marks::Packed(words) => words.iter().map(|&word| u64::from(word)).sum(),
                Marks::Strip(strip) => {
                    strip.bytes.as_chunks().0.iter().fold(0, |all, &word| all ^ u64::from_le_bytes(word))
                }
            });
        })?;
    }
    Ok(sum)
}

/// Compares two labels of `lanes` bytes, which 32 more bytes follow, with the vector kernel.
#[inline]
pub fn vector_kernel(a: &[u8], b: &[u8], lanes: usize) -> impl PartialEq + use<> {
    Evidence::of_bytes(a, b, lanes)
}

/// The same in scalar code.
#[inline]
pub fn scalar_kernel(a: &[u8], b: &[u8], lanes: usize) -> impl PartialEq + use<> {
    Evidence::scalar(a[..lanes].iter().map(|&d| d.into()), b[..lanes].iter().map(|&d| d.into()))
}
