//! An output folder in an object store, which at every moment holds the old oracle, the new one, or none.
//!
//! There are no locks and no renames. Shards go straight to their place, under names that hold the build's id.
//! The commit writes the manifest on the condition that it is still the one that the build saw at its start,
//! so of two builds one wins whole.
//!
//! The winner removes only shards that it listed *before* its commit. Those belong to the old oracle, or to
//! builds that started before the commit and so cannot win. A build that starts after it loses nothing.
//!
//! A build removes its own shards only once the store has refused its condition. After any other failure its write
//! may still be under way.

use std::collections::HashSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use bytes::Bytes;

use super::manifest::{FILE_NAME, Info};
use super::occupants::{Occupants, is_shard, refused};
use super::schema::Table;
use crate::base::error::Result;
use crate::base::message::{message, option, setting};
use crate::store::files::{Condition, Upload, Url};

/// One process's way to the output folder. Dropping it removes its shards, unless they may be in use.
pub(crate) struct Bucket {
    out: Url,
    /// That the manifest is as it was at the start.
    unchanged: Condition,
    /// The shards of this process, until a manifest may list them.
    uncommitted: Mutex<Vec<Url>>,
}

impl Bucket {
    /// Notes the manifest at `out`, unless that holds what may not be replaced.
    pub(super) fn claim(out: Url, force: bool) -> Result<Bucket> {
        out.check_writable()?;
        let service = out.service()?;
        let old = service.read(&out.join(FILE_NAME), None)?;
        let names_in_table = |table: &str| {
            let names = names_in(&out.join(table))?;
            Ok(Some(names).filter(|names| !names.is_empty()))
        };
        let manifest = old.as_ref().map(|old| old.bytes.clone()).unwrap_or_default();
        let occupants =
            Occupants { names: names_in(&out)?, manifest: &manifest, names_in_table: &names_in_table };
        occupants.check(&out.shown(), force)?;
        let unchanged = old.map_or(Condition::IfAbsent, |old| Condition::IfStill(old.version));
        Ok(Bucket { out, unchanged, uncommitted: Mutex::default() })
    }

    /// Starts the shard that the manifest will know as `relative`, and returns its URL too.
    pub(super) fn upload(&self, relative: &str) -> Result<(Url, Upload)> {
        let url = self.out.join(relative);
        self.uncommitted().push(url.clone());
        Ok((url.clone(), Upload::to(url)?))
    }

    /// From now on the shards of this process stay, since another may commit them.
    pub(crate) fn keep_shards(&self) {
        self.uncommitted().clear();
    }

    /// Makes `info` the folder's oracle, unless another build has committed since the claim. One process calls it.
    pub(crate) fn commit(&self, info: &Info) -> Result<()> {
        let old_shards = self.shards_beside(info)?;
        self.keep_shards();
        let undecided = |error| {
            self.out.error(format!(
                "it is not known whether the commit took place, so no shard was removed: {error}"
            ))
        };
        if self.write_manifest(info.to_manifest().into()).map_err(undecided)? {
            self.remove(&old_shards);
            return Ok(());
        }
        let own_shards: Vec<Url> = info.shards.iter().map(|shard| self.out.join(&shard.path)).collect();
        self.remove(&own_shards);
        let problem = message!(
            "another build has put its oracle there since this one began; \
             run this one again with {}, or choose another {}",
            setting("force", true),
            option("out")
        );
        Err(refused(&self.out.shown(), problem))
    }

    /// Returns whether the manifest is now `text`. After an error it may be, or may yet become so.
    fn write_manifest(&self, text: Bytes) -> Result<bool> {
        let service = self.out.service()?;
        let url = self.out.join(FILE_NAME);
        let outcome = service.put(&url, text.clone(), self.unchanged.clone());
        if let Ok(true) = outcome {
            return Ok(true);
        }
        // A write whose answer was lost is tried again, and then fails its condition because it succeeded.
        if service.read(&url, None)?.is_some_and(|found| found.bytes == text) { Ok(true) } else { outcome }
    }

    /// The shards in the folder that `info` does not list.
    fn shards_beside(&self, info: &Info) -> Result<Vec<Url>> {
        let listed: HashSet<&str> = info.shards.iter().map(|shard| shard.path.as_str()).collect();
        let mut others = Vec::new();
        for table in Table::ALL.map(Table::name) {
            for name in names_in(&self.out.join(table))? {
                let relative = format!("{table}/{name}");
                if is_shard(&name) && !listed.contains(relative.as_str()) {
                    others.push(self.out.join(&relative));
                }
            }
        }
        Ok(others)
    }

    /// What cannot be removed now is removed by the next build that commits.
    fn remove(&self, shards: &[Url]) {
        if !shards.is_empty()
            && let Err(error) = self.out.service().and_then(|service| service.delete(shards))
        {
            tracing::warn!("cannot remove shards that are no longer in use: {error}");
        }
    }

    fn uncommitted(&self) -> MutexGuard<'_, Vec<Url>> {
        self.uncommitted.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Bucket {
    fn drop(&mut self) {
        self.remove(&self.uncommitted());
    }
}

fn names_in(folder: &Url) -> Result<Vec<String>> {
    Ok(folder.service()?.list(folder)?.into_iter().map(|listed| listed.name).collect())
}
