//! Parquet's `DELTA_BINARY_PACKED`: the differences between neighbours, in as few bits as each 32 of them need.
//!
//! The loops run over whole groups of a fixed length, so that they compile to vector instructions.

/// The differences that share one least difference.
const GROUP: usize = 128;
/// Those that share one width in bits.
const RUN: usize = 32;

/// Appends the encoding of `values`, each of which is stored as an `INT32`.
pub(super) fn encode(values: &[u32], out: &mut Vec<u8>) {
    put_unsigned(GROUP as u64, out);
    put_unsigned((GROUP / RUN) as u64, out);
    put_unsigned(values.len() as u64, out);
    put_signed(values.first().map_or(0, |&first| first as i32), out);
    let later = values.get(1..).unwrap_or_default();
    let mut differences = [0; GROUP];
    for (earlier, later) in values.chunks(GROUP).zip(later.chunks(GROUP)) {
        for ((difference, earlier), later) in differences.iter_mut().zip(earlier).zip(later) {
            *difference = later.wrapping_sub(*earlier) as i32;
        }
        put_group(&mut differences, later.len(), out);
    }
}

/// Appends the first `len` of `differences`.
fn put_group(differences: &mut [i32; GROUP], len: usize, out: &mut Vec<u8>) {
    let least = differences[..len].iter().copied().fold(i32::MAX, i32::min);
    differences[len..].fill(least);
    put_signed(least, out);
    let mut widths = [0; GROUP / RUN];
    let first_width = out.len();
    out.extend(widths);
    for (width, run) in widths.iter_mut().zip(differences.as_chunks::<RUN>().0) {
        let mut excesses = [0; RUN];
        for (excess, difference) in excesses.iter_mut().zip(run) {
            *excess = difference.wrapping_sub(least) as u32;
        }
        let all_bits = excesses.iter().fold(0, |all, excess| all | excess);
        if all_bits != 0 {
            *width = all_bits.ilog2() as u8 + 1;
            pack(&excesses, usize::from(*width), out);
        }
    }
    out[first_width..][..widths.len()].copy_from_slice(&widths);
}

/// Appends `width` bits of each value, from the lowest.
#[inline]
fn pack(values: &[u32; RUN], width: usize, out: &mut Vec<u8>) {
    // Each value is written as a whole word, which may reach past the last.
    let mut bytes = [0; 4 * RUN + 8];
    let mut written = 0;
    let mut pending = 0u64;
    let mut pending_bits = 0;
    for &value in values {
        pending |= u64::from(value) << pending_bits;
        bytes[written..][..8].copy_from_slice(&pending.to_le_bytes());
        pending_bits += width;
        written += pending_bits / 8;
        pending >>= pending_bits / 8 * 8;
        pending_bits %= 8;
    }
    out.extend_from_slice(&bytes[..written]);
}

/// Appends seven bits to a byte, from the lowest. The top bit says that more follow.
pub(super) fn put_unsigned(mut value: u64, out: &mut Vec<u8>) {
    while value >= 0x80 {
        out.push(value as u8 | 0x80);
        value >>= 7;
    }
    out.push(value as u8);
}

/// Appends a value with its sign as the lowest bit.
fn put_signed(value: i32, out: &mut Vec<u8>) {
    put_unsigned(u64::from((value << 1 ^ value >> 31) as u32), out);
}
