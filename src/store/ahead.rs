//! Blocks of an oracle at a URL that were fetched together, before the reader asks for them one by one.

use std::collections::{HashMap, HashSet};
use std::sync::{Mutex, MutexGuard, PoisonError};

use bytes::Bytes;

use super::schema::{BlockKey, Table};

/// Blocks that nobody has come for are dropped once they take more than this.
const MAX_WAITING_BYTES: usize = 64 << 20;

/// A block within the whole oracle.
pub(super) type BlockId = (Table, BlockKey);

#[derive(Default)]
pub(super) struct Ahead(Mutex<State>);

#[derive(Default)]
struct State {
    /// The blocks that have been fetched once, ahead or not. The reader most likely still has them.
    seen: HashSet<BlockId>,
    waiting: HashMap<BlockId, Bytes>,
}

impl Ahead {
    /// Whether this is the first time that the block is wanted.
    pub(super) fn is_new(&self, id: BlockId) -> bool {
        self.state().seen.insert(id)
    }

    pub(super) fn keep(&self, blocks: impl Iterator<Item = (BlockId, Bytes)>) {
        let mut state = self.state();
        if state.waiting.values().map(Bytes::len).sum::<usize>() > MAX_WAITING_BYTES {
            state.waiting.clear();
        }
        state.waiting.extend(blocks);
    }

    pub(super) fn take(&self, id: BlockId) -> Option<Bytes> {
        let mut state = self.state();
        state.seen.insert(id);
        state.waiting.remove(&id)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
