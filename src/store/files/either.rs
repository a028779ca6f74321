//! Small things that are done alike to a local file and to an object at a URL.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::url::Url;
use crate::base::error::{Error, Result};

/// Whether anything lies at `path`.
pub(crate) fn exists(path: &Path) -> Result<bool> {
    match Url::parse(path)? {
        Some(url) => Ok(url.service()?.stat(&url)?.is_some()),
        None => Ok(path.exists()),
    }
}

/// Up to `count` bytes from the start of a file. There are none if it is missing or cannot be read.
pub(crate) fn start_of(path: &Path, count: u64) -> Result<Vec<u8>> {
    if let Some(url) = Url::parse(path)? {
        let fetched = url.service()?.read(&url, Some(0..count))?;
        return Ok(fetched.map(|fetched| fetched.bytes.into()).unwrap_or_default());
    }
    let mut start = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(count).read_to_end(&mut start));
    Ok(start)
}

/// Removes a file, if it is there.
pub(crate) fn remove(path: &Path) -> Result<()> {
    match Url::parse(path)? {
        Some(url) => url.service()?.delete(&[url]),
        None if path.exists() => fs::remove_file(path).map_err(Error::io("remove", path)),
        None => Ok(()),
    }
}

/// Makes a folder that files can be written to, and returns the name by which another program finds it.
pub(crate) fn create_folder(path: &Path) -> Result<PathBuf> {
    if let Some(url) = Url::parse(path)? {
        return Ok(url.shown());
    }
    fs::create_dir_all(path).and_then(|()| std::path::absolute(path)).map_err(Error::io("create", path))
}
