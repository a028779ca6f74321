//! Parquet's `DELTA_BINARY_PACKED`: the differences between neighbours, in as few bits as each 32 of them need.
//!
//! The loops run over whole groups of a fixed length, so that they compile to vector instructions.

/// The differences that share one least difference.
const GROUP: usize = 128;
/// Those that share one width in bits.
const RUN: usize = 32;

/// Appends the encoding of `values`, each of which is stored as an `INT32`.
pub(super) fn encode(values: &[u32], out: &mut Vec<u8>) {
    put_header(values.first().copied().unwrap_or(0), values.len(), out);
    let later = values.get(1..).unwrap_or_default();
    let mut differences = [0; GROUP];
    for (earlier, later) in values.chunks(GROUP).zip(later.chunks(GROUP)) {
        for ((difference, earlier), later) in differences.iter_mut().zip(earlier).zip(later) {
            *difference = later.wrapping_sub(*earlier) as i32;
        }
        put_group(&mut differences, later.len(), out);
    }
}

/// [`encode`] for one value that comes `count` times.
pub(super) fn encode_same(value: u32, count: usize, out: &mut Vec<u8>) {
    put_header(value, count, out);
    // A group is a byte for its least difference and one for each width, all of them 0.
    let groups = count.saturating_sub(1).div_ceil(GROUP);
    out.resize(out.len() + groups * (1 + GROUP / RUN), 0);
}

fn put_header(first: u32, count: usize, out: &mut Vec<u8>) {
    put_unsigned(GROUP as u64, out);
    put_unsigned((GROUP / RUN) as u64, out);
    put_unsigned(count as u64, out);
    put_signed(first as i32, out);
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
            PACK[usize::from(*width) - 1](&excesses, out);
        }
    }
    out[first_width..][..widths.len()].copy_from_slice(&widths);
}

type Pack = fn(&[u32; RUN], &mut Vec<u8>);

/// [`pack`] for each width from 1. Its shifts are then constants.
#[rustfmt::skip]
const PACK: [Pack; 32] = [
    pack::<1>, pack::<2>, pack::<3>, pack::<4>, pack::<5>, pack::<6>, pack::<7>, pack::<8>,
    pack::<9>, pack::<10>, pack::<11>, pack::<12>, pack::<13>, pack::<14>, pack::<15>, pack::<16>,
    pack::<17>, pack::<18>, pack::<19>, pack::<20>, pack::<21>, pack::<22>, pack::<23>, pack::<24>,
    pack::<25>, pack::<26>, pack::<27>, pack::<28>, pack::<29>, pack::<30>, pack::<31>, pack::<32>,
];

/// Appends `WIDTH` bits of each value, from the lowest.
fn pack<const WIDTH: usize>(values: &[u32; RUN], out: &mut Vec<u8>) {
    // Eight values fill `WIDTH` whole bytes.
    for eight in values.as_chunks::<8>().0 {
        let mut words = [0u64; 5];
        for (at, &value) in eight.iter().enumerate() {
            let bits = u128::from(value) << (at * WIDTH % 64);
            words[at * WIDTH / 64] |= bits as u64;
            words[at * WIDTH / 64 + 1] |= (bits >> 64) as u64;
        }
        let end = out.len() + WIDTH;
        for word in &words[..WIDTH.div_ceil(8)] {
            out.extend_from_slice(&word.to_le_bytes());
        }
        out.truncate(end);
    }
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
