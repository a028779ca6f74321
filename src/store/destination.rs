//! Where a new oracle goes: into a folder, into a bucket or into memory.

use std::path::{Path, PathBuf};

use super::bucket::Bucket;
use super::folder::Folder;
use super::occupants::shard_path;
use super::reader::Store;
use super::schema::Table;
use super::shelf::Shelf;
use super::writer::ShardWriter;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::progress::Progress;
use crate::store::files::{EagerFile, Url, Writer, failure};

/// One process's claim on the place of a new oracle. Dropping it removes what was not committed.
pub(crate) enum Destination {
    Folder(Folder),
    Bucket(Bucket),
    Memory(Shelf),
}

impl Destination {
    /// Takes `out` for this process, unless it holds what may not be replaced, or another build has it.
    pub(crate) fn claim(out: &Path, force: bool, process: usize) -> Result<Destination> {
        Ok(match Url::parse(out)? {
            Some(url) => Destination::Bucket(Bucket::claim(url, force)?),
            None => Destination::Folder(Folder::claim(out, force, process)?),
        })
    }

    /// Starts `worker`'s shard of `table`.
    pub(crate) fn create(&self, table: Table, worker: usize, build_id: u64) -> Result<ShardWriter> {
        let relative = shard_path(table, worker, build_id);
        let (path, out) = self.writer(&relative)?;
        ShardWriter::new(table, relative, path, out)
    }

    /// Copies the shards of `store` here, as a build of one process would write them, and commits them.
    pub(crate) fn copy(&self, store: &Store, progress: &dyn Progress) -> Result<()> {
        let build_id = draw_build_id()?;
        if let Destination::Folder(folder) = self {
            folder.announce(build_id)?;
            folder.exclude_others(build_id)?;
        }
        let mut info = store.info().clone();
        progress.stage("save", info.bytes());
        let mut counts = std::collections::HashMap::new();
        for (at, shard) in info.shards.iter_mut().enumerate() {
            // With new names, even an oracle that is saved over itself is whole at every moment.
            let table = store.table_of(at);
            let worker: &mut usize = counts.entry(table).or_default();
            shard.path = shard_path(table, *worker, build_id);
            *worker += 1;
            let (path, mut out) = self.writer(&shard.path)?;
            store.read_shard(at, &mut |bytes| {
                out.write_all(bytes).map_err(failure("write", &path))?;
                progress.advance(bytes.len() as u64);
                if progress.cancelled() { Err(Error::Interrupted) } else { Ok(()) }
            })?;
            out.finish()?;
        }
        match self {
            Destination::Folder(folder) => {
                folder.sync(&info.shards)?;
                folder.stage_manifest(&info)?;
                folder.commit_alone(&info)?;
                folder.sweep(&info);
                Ok(())
            }
            Destination::Bucket(bucket) => bucket.commit(&info),
            Destination::Memory(_) => Ok(()),
        }
    }

    /// Starts the file that the manifest will know as `relative`, and returns what errors call it too.
    fn writer(&self, relative: &str) -> Result<(PathBuf, Box<dyn Writer>)> {
        match self {
            Destination::Folder(folder) => {
                let path = folder.staged(relative);
                let file = EagerFile::create(&path)?;
                Ok((path, Box::new(file)))
            }
            Destination::Bucket(bucket) => {
                let (url, upload) = bucket.upload(relative)?;
                Ok((url.shown(), Box::new(upload)))
            }
            Destination::Memory(shelf) => Ok((relative.into(), shelf.writer(relative))),
        }
    }
}

/// A number that no other build has, for the names of its shards.
pub(crate) fn draw_build_id() -> Result<u64> {
    getrandom::u64().map_err(|error| Error::Cluster(message!("cannot draw a build id: {error}")))
}
