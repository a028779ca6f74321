//! Finds an oracle's manifest and shards, in a folder or at a URL.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use super::manifest::{FILE_NAME, Info};
use super::reader::Store;
use crate::base::error::{Error, Result};
use crate::store::files::{Object, Url};

/// Enough for the blocks of the largest oracle.
const MAX_MANIFEST_BYTES: u64 = 1 << 30;

impl Store {
    /// Opens the oracle in a folder or at a URL.
    pub(crate) fn open(folder: &Path) -> Result<Store> {
        match Url::parse(folder)? {
            Some(url) => open_remote(folder, &url),
            None => open_local(folder),
        }
    }
}

/// Makes one request. A shard that is missing is noticed when it is read.
fn open_remote(location: &Path, url: &Url) -> Result<Store> {
    let Some(manifest) = url.service()?.read(&url.join(FILE_NAME), None)? else {
        return Err(Error::NotAnOracle { path: url.shown(), problem: "it has no manifest.json".into() });
    };
    let info = Info::parse(&manifest.bytes, &url.shown())?;
    let objects =
        info.shards.iter().map(|shard| Object::expected(url.join(&shard.path), shard.bytes)).collect();
    Store::new(url.shown(), Some(location.to_owned()), info, objects)
}

fn open_local(folder: &Path) -> Result<Store> {
    let info = Info::parse(&read_manifest(folder)?, folder)?;
    let missing = info.shards.iter().filter(|shard| !folder.join(&shard.path).is_file());
    let missing: Vec<String> = missing.map(|shard| shard.path.clone()).collect();
    if !missing.is_empty() {
        return Err(Error::MissingShards { path: folder.to_owned(), shards: missing });
    }
    let objects =
        info.shards.iter().map(|shard| Object::hold(&folder.join(&shard.path))).collect::<Result<_>>()?;
    let location = std::path::absolute(folder.join(".")).map_err(Error::io("read", folder))?;
    Store::new(folder.to_owned(), Some(location), info, objects)
}

fn read_manifest(folder: &Path) -> Result<Vec<u8>> {
    let path = folder.join(FILE_NAME);
    let foreign = |problem: &str| Error::NotAnOracle { path: folder.to_owned(), problem: problem.into() };
    if !path.is_file() {
        return Err(match folder.metadata() {
            Err(error) if error.kind() == ErrorKind::NotFound => foreign("there is no such folder"),
            Err(error) => Error::io("read", folder)(error),
            Ok(found) if !found.is_dir() => foreign("it is a file, and an oracle is a folder"),
            Ok(_) => match path.metadata() {
                Err(error) if error.kind() != ErrorKind::NotFound => Error::io("read", &path)(error),
                _ => foreign("it has no manifest.json"),
            },
        });
    }
    let mut text = Vec::new();
    File::open(&path)
        .and_then(|file| file.take(MAX_MANIFEST_BYTES).read_to_end(&mut text))
        .map_err(Error::io("read", &path))?;
    Ok(text)
}
