//! The shards of an oracle that stays in memory. They are the same Parquet bytes that a folder would hold.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bytes::Bytes;

use super::manifest::Info;
use super::reader::Store;
use crate::base::error::Result;
use crate::store::files::{Object, Writer};

/// What messages call the folder of an oracle that has none.
const NAME: &str = "the oracle in memory";

/// Finished shards, by the path that the manifest knows them by. Clones share them.
#[derive(Clone, Default)]
pub(crate) struct Shelf(Arc<Mutex<HashMap<String, Bytes>>>);

impl Shelf {
    pub(super) fn writer(&self, relative: &str) -> Box<dyn Writer> {
        Box::new(ShelfWriter { shelf: self.clone(), relative: relative.to_owned(), bytes: Vec::new() })
    }

    /// The store that `info` describes, from the shards of its build.
    pub(crate) fn into_store(self, info: Info) -> Result<Store> {
        let mut shards = self.shards();
        let mut objects = Vec::new();
        for shard in &info.shards {
            let bytes = shards.remove(&shard.path).unwrap_or_default();
            objects.push(Object::in_memory(Path::new(NAME).join(&shard.path), bytes));
        }
        Store::new(NAME.into(), None, info, objects)
    }

    fn shards(&self) -> MutexGuard<'_, HashMap<String, Bytes>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct ShelfWriter {
    shelf: Shelf,
    relative: String,
    bytes: Vec<u8>,
}

impl Write for ShelfWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Writer for ShelfWriter {
    fn finish(self: Box<Self>) -> Result<()> {
        let ShelfWriter { shelf, relative, bytes } = *self;
        shelf.shards().insert(relative, bytes.into_boxed_slice().into());
        Ok(())
    }
}
