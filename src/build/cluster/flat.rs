//! The default codec: five little-endian `u64`s (from, to and the three lengths), then each column as it
//! lies in memory, then zeros up to a multiple of eight bytes. It is one copy each way.

use std::io::{self, Write};

use super::packet::Packet;

/// The codec, as the handshake names it.
pub(super) fn name() -> String {
    "flat".into()
}

const HEADER_BYTES: usize = 5 * 8;

/// The number of bytes that [`encode`] writes.
pub(super) fn length(packet: &Packet) -> usize {
    HEADER_BYTES + (8 * packet.words.len() + 4 * packet.ids.len() + packet.bytes.len()).next_multiple_of(8)
}

pub(super) fn encode(packet: &Packet, writer: &mut impl Write) -> io::Result<()> {
    let Packet { from, to, ids, words, bytes } = packet;
    let header = [u64::from(*from), u64::from(*to), words.len() as u64, ids.len() as u64, bytes.len() as u64];
    writer.write_all(header.map(u64::to_le_bytes).as_flattened())?;
    if cfg!(target_endian = "little") {
        writer.write_all(bytemuck::cast_slice(words))?;
        writer.write_all(bytemuck::cast_slice(ids))?;
    } else {
        words.iter().try_for_each(|word| writer.write_all(&word.to_le_bytes()))?;
        ids.iter().try_for_each(|id| writer.write_all(&id.to_le_bytes()))?;
    }
    writer.write_all(bytes)?;
    writer.write_all(&[0; 8][..(4 * ids.len() + bytes.len()).wrapping_neg() % 8])
}

/// The packet in `encoded`, at any alignment, or `None` if its lengths do not add up.
pub(super) fn decode(encoded: &[u8]) -> Option<Packet> {
    let (header, rest) = encoded.split_at_checked(HEADER_BYTES)?;
    let field = |index: usize| u64::from_le_bytes(header.as_chunks().0[index]);
    let size = |index: usize, width: usize| usize::try_from(field(index)).ok()?.checked_mul(width);
    let (words, rest) = rest.split_at_checked(size(2, 8)?)?;
    let (ids, rest) = rest.split_at_checked(size(3, 4)?)?;
    let packet = Packet {
        from: field(0).try_into().ok()?,
        to: field(1).try_into().ok()?,
        ids: ids.as_chunks().0.iter().map(|&id| u32::from_le_bytes(id)).collect(),
        words: words.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)).collect(),
        bytes: rest.get(..size(4, 1)?)?.to_vec(),
    };
    (length(&packet) == encoded.len()).then_some(packet)
}
