//! What a build may replace or remove in its output folder, be that on a disk or in a bucket.

use std::path::Path;

use super::files;
use super::manifest::{FILE_NAME, FORMAT};
use super::schema::Table;
use crate::base::error::{Error, Result};
use crate::base::message::{Message, message, option, setting};

/// The folder that holds each process's staging folder.
pub(super) const BUILDING: &str = ".building";

/// What systems leave in folders that their users think of as empty.
const LITTER: [&str; 3] = ["lost+found", ".DS_Store", "Thumbs.db"];

/// This much of a manifest tells whether it is ours.
pub(super) const HEAD_BYTES: u64 = 256;

/// What an output folder holds before a build.
pub(super) struct Occupants<'a> {
    pub(super) names: Vec<String>,
    /// The start of its manifest, if it has one.
    pub(super) manifest: &'a [u8],
    /// The names within one of `names`, if that is a folder.
    pub(super) names_in_table: &'a dyn Fn(&str) -> Result<Option<Vec<String>>>,
}

impl Occupants<'_> {
    /// Passes nothing at all, what a failed build has left, and with `force` an oracle.
    pub(super) fn check(&self, out: &Path, force: bool) -> Result<()> {
        let has_manifest = self.names.iter().any(|name| name == FILE_NAME);
        if !is_our_manifest(self.manifest)
            && let Some(name) = self.stranger()?
        {
            let problem = message!(
                "it holds {name:?} and is not an oracle, so even {} leaves it alone",
                setting("force", true)
            );
            return Err(refused(out, message!("{}; choose another {}", problem, option("out"))));
        }
        if has_manifest && !force {
            let problem = message!(
                "it already holds an oracle; add {} to replace it, or choose another {}",
                setting("force", true),
                option("out")
            );
            return Err(refused(out, problem));
        }
        Ok(())
    }

    /// A name that no build can have made.
    fn stranger(&self) -> Result<Option<&str>> {
        let mut strangers = Vec::new();
        let mut has_shards = false;
        for name in self.names.iter().map(String::as_str) {
            let is_table = Table::ALL.iter().any(|table| table.name() == name);
            let files = if is_table { (self.names_in_table)(name)? } else { None };
            match files.filter(|files| files.iter().all(|file| is_shard(file))) {
                Some(shards) => has_shards |= !shards.is_empty(),
                None if name == BUILDING || LITTER.contains(&name) => {}
                None => strangers.push(name),
            }
        }
        // A manifest that is damaged past recognition is still ours if our shards lie beside it.
        Ok(strangers.into_iter().find(|&name| name != FILE_NAME || !has_shards))
    }
}

/// Whether a manifest opens as ours do, whatever its version and however the rest has fared.
fn is_our_manifest(manifest: &[u8]) -> bool {
    let head = manifest.iter().take(HEAD_BYTES as usize);
    let head: Vec<u8> = head.copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
    head.starts_with(format!("{{\"format\":\"{FORMAT}\"").as_bytes())
}

pub(super) fn is_oracle(folder: &Path) -> Result<bool> {
    Ok(is_our_manifest(&files::start_of(&files::join(folder, FILE_NAME), HEAD_BYTES)?))
}

/// The names in an oracle's folder that are the oracle's own. Any other file there is the user's.
pub(super) fn oracle_parts() -> impl Iterator<Item = &'static str> {
    [FILE_NAME, BUILDING].into_iter().chain(Table::ALL.into_iter().map(Table::name))
}

/// Whether a folder holds shards, as an oracle does that has lost its manifest.
#[cfg(feature = "build")]
pub(crate) fn holds_shards(folder: &Path) -> bool {
    let shards = files::list(&files::join(folder, Table::Hyperedges.name())).unwrap_or_default();
    shards.iter().any(|shard| shard.path().file_name().is_some_and(|name| is_shard(&name.to_string_lossy())))
}

/// The path of a worker's shard, relative to the oracle's folder.
pub(super) fn shard_path(table: Table, worker: usize, build_id: u64) -> String {
    format!("{}/part-{worker:05}-{build_id:016x}.parquet", table.name())
}

/// Whether [`shard_path`] could have chosen this file name.
pub(super) fn is_shard(name: &str) -> bool {
    let parts = name.strip_prefix("part-").and_then(|name| name.strip_suffix(".parquet")?.split_once('-'));
    parts.is_some_and(|(worker, build_id)| {
        worker.parse::<u32>().is_ok() && build_id.len() == 16 && u64::from_str_radix(build_id, 16).is_ok()
    })
}

pub(super) fn refused(out: &Path, problem: impl Into<Message>) -> Error {
    Error::OutputRefused { path: out.to_owned(), problem: problem.into() }
}
