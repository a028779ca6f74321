//! The one message type between workers: flat columns of integers.

use std::io::Write;

use timely::bytes::arc::Bytes;
use timely::communication::Bytesable;
use timely::dataflow::channels::ContainerBytes;

#[cfg(feature = "abomonation")]
pub(super) use super::abomonated as codec;
#[cfg(not(feature = "abomonation"))]
pub(super) use super::flat as codec;

/// A batch of records from one worker to another. Each stage gives the columns their meaning.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Packet {
    /// The worker that sent it.
    pub(crate) from: u32,
    /// The worker that it goes to.
    pub(crate) to: u32,
    /// Ids, counts and positions.
    pub(crate) ids: Vec<u32>,
    /// Lane masks and scores.
    pub(crate) words: Vec<u64>,
    /// Names and small serialised values.
    pub(crate) bytes: Vec<u8>,
}

impl timely::Accountable for Packet {
    fn record_count(&self) -> i64 {
        // timely takes a container of no records for an empty one, and does not send it.
        i64::from(!(self.ids.is_empty() && self.words.is_empty() && self.bytes.is_empty()))
    }
}

/// Only packets between processes are encoded. Timely's interface has no errors, so a malformed packet
/// panics, which stops the build like any other failure of a worker.
impl ContainerBytes for Packet {
    fn from_bytes(bytes: Bytes) -> Self {
        codec::decode(&bytes).expect("a packet from another process is malformed")
    }

    fn length_in_bytes(&self) -> usize {
        codec::length(self)
    }

    fn into_bytes<W: Write>(&self, writer: &mut W) {
        codec::encode(self, writer).expect("timely reserves the packet's length");
    }
}

/// The same, outside a dataflow.
impl Bytesable for Packet {
    fn from_bytes(bytes: Bytes) -> Self {
        ContainerBytes::from_bytes(bytes)
    }

    fn length_in_bytes(&self) -> usize {
        ContainerBytes::length_in_bytes(self)
    }

    fn into_bytes<W: Write>(&self, writer: &mut W) {
        ContainerBytes::into_bytes(self, writer);
    }
}
