//! The codec of the `abomonation` feature, and the only code that touches that crate.
//!
//! Abomonation is unsound in general (RUSTSEC-2021-0120): it exposes padding, ignores alignment and trusts
//! what it decodes. Here it sees only vectors of integers, each aligned and with its length checked first.
//! It sends a `Vec`'s own words, so the handshake checks that both ends lay those out alike.

use std::io::{self, Write};

use abomonation::Abomonation;
use bytemuck::Pod;

use super::packet::Packet;

/// The codec, as the handshake names it.
pub(super) fn name() -> String {
    format!("abomonation on {} with the Vec layout {:?}", std::env::consts::ARCH, layout::<u8>())
}

/// The number of bytes that [`encode`] writes.
pub(super) fn length(packet: &Packet) -> usize {
    8 + column_length(&packet.words) + column_length(&packet.ids) + column_length(&packet.bytes)
}

pub(super) fn encode(packet: &Packet, writer: &mut impl Write) -> io::Result<()> {
    writer.write_all([packet.from, packet.to].map(u32::to_le_bytes).as_flattened())?;
    encode_column(&packet.words, writer)?;
    encode_column(&packet.ids, writer)?;
    encode_column(&packet.bytes, writer)
}

/// The packet in `encoded`, at any alignment, or `None` if its lengths do not add up.
pub(super) fn decode(encoded: &[u8]) -> Option<Packet> {
    // Abomonation decodes in place, and timely's buffers are shared and may be unaligned.
    let mut aligned: Vec<u64> = bytemuck::pod_collect_to_vec(encoded);
    let copy = &mut bytemuck::cast_slice_mut(&mut aligned)[..encoded.len()];
    let (header, rest) = copy.split_at_mut_checked(8)?;
    let [from, to] = [0, 1].map(|index| u32::from_le_bytes(header.as_chunks().0[index]));
    let (words, rest) = decode_column(rest)?;
    let (ids, rest) = decode_column(rest)?;
    let (bytes, rest) = decode_column(rest)?;
    rest.is_empty().then_some(Packet { from, to, ids, words, bytes })
}

fn column_length<T: Abomonation>(column: &Vec<T>) -> usize {
    abomonation::measure(column).next_multiple_of(8)
}

fn encode_column<T: Abomonation + Pod>(column: &Vec<T>, writer: &mut impl Write) -> io::Result<()> {
    // SAFETY: this reads the bytes of the `Vec` and of its integers, and neither has padding.
    unsafe { abomonation::encode(column, writer)? };
    writer.write_all(&[0; 8][..column_length(column) - abomonation::measure(column)])
}

/// Splits one column off `encoded`, which is aligned to eight bytes.
fn decode_column<T: Abomonation + Pod>(encoded: &mut [u8]) -> Option<(Vec<T>, &mut [u8])> {
    let words = vec_words(encoded)?;
    let [pointer, capacity, count] = layout::<T>()?.map(|at| words[at]);
    if pointer == 0 || count > capacity || capacity > isize::MAX as usize / size_of::<T>() {
        return None;
    }
    let length = (size_of::<Vec<T>>() + count * size_of::<T>()).next_multiple_of(8);
    let (column, rest) = encoded.split_at_mut_checked(length)?;
    // SAFETY: `column` is aligned for a `Vec` and for `T`. It starts with a valid `Vec`'s words, as checked
    // above, and holds all of its integers, for which every bit pattern is valid. Abomonation points the
    // `Vec` at them, and it is only borrowed, so it is never freed.
    let (decoded, _) = unsafe { abomonation::decode::<Vec<T>>(column)? };
    Some((decoded.clone(), rest))
}

/// Where a `Vec<T>` keeps its pointer, capacity and length. That is not specified, so a known one shows it.
fn layout<T: Abomonation + Pod>() -> Option<[usize; 3]> {
    let known = Vec::<T>::with_capacity(1);
    let mut encoded = [0; 32];
    encode_column(&known, &mut encoded.as_mut_slice()).ok()?;
    let words = vec_words(&encoded)?;
    let find = |value: usize| words.iter().position(|&word| word == value);
    Some([find(known.as_ptr().addr())?, find(known.capacity())?, find(known.len())?])
}

fn vec_words(encoded: &[u8]) -> Option<[usize; 3]> {
    encoded.get(..size_of::<[usize; 3]>()).map(bytemuck::pod_read_unaligned)
}
