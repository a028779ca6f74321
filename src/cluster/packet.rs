//! The one message type between workers: flat columns of integers.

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
        1
    }
}
