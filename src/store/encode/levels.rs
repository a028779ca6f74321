//! Parquet's repetition and definition levels, where each is 0 or 1: where lists start, and which values are there.

use super::delta::put_unsigned;

/// Appends `count` levels that are all the same.
pub(super) fn encode_same(level: bool, count: usize, out: &mut Vec<u8>) {
    with_length(out, |out| {
        put_unsigned((count as u64) << 1, out);
        out.push(level.into());
    });
}

/// Appends `count` levels that are 1 except at the places of `zeros`.
pub(super) fn encode_ones(count: usize, zeros: &[usize], out: &mut Vec<u8>) {
    if zeros.is_empty() || zeros.len() == count {
        return encode_same(zeros.is_empty(), count, out);
    }
    with_length(out, |out| {
        let bytes = count.div_ceil(8);
        put_unsigned((bytes as u64) << 1 | 1, out);
        let start = out.len();
        out.resize(start + bytes, u8::MAX);
        for place in zeros {
            out[start + place / 8] ^= 1 << (place % 8);
        }
    });
}

/// Appends the number of bytes that `put` appends, and then those.
fn with_length(out: &mut Vec<u8>, put: impl FnOnce(&mut Vec<u8>)) {
    let start = out.len();
    out.extend([0; 4]);
    put(out);
    let length = (out.len() - start - 4) as u32;
    out[start..][..4].copy_from_slice(&length.to_le_bytes());
}
