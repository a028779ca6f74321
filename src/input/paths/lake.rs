//! Tables whose folders hold old files beside the current ones: Delta is followed, Iceberg and Hudi are refused.

use std::io::ErrorKind;
use std::path::Path;

use super::delta::{self, Delta};
use super::hive;
use crate::base::error::{Error, Result};
use crate::store::files::{self, Entry};

const HUDI_FOLDER: &str = ".hoodie";
const ICEBERG_FOLDER: &str = "metadata";
const ICEBERG_DATA: &str = "data";

/// The folder of the table that an entry would be a part of, by its path alone.
pub(super) fn root_above(entry: &Entry) -> Option<&Path> {
    let is_partition = |folder: &Path| folder.file_name().and_then(hive::split).is_some();
    let start = match entry {
        Entry::File(object) => object.path().parent()?,
        Entry::Folder(folder) if is_partition(folder) || folder.ends_with(ICEBERG_DATA) => folder,
        _ => return None,
    };
    start.ancestors().find(|folder| !is_partition(folder))
}

/// The Delta table in a folder that has not been listed, if there is one.
pub(super) fn probe(folder: &Path) -> Result<Option<Delta>> {
    // Somebody who may read an object need not be allowed to list what lies beside it.
    let inside = |folder: &Path, name| files::list(&files::join(folder, name)).unwrap_or_default();
    if let Some(table) = folder.parent().filter(|_| folder.ends_with(ICEBERG_DATA)) {
        refuse_iceberg(table, &inside(table, ICEBERG_FOLDER))?;
    }
    if !inside(folder, HUDI_FOLDER).is_empty() {
        return Err(refusal(folder, "a Hudi"));
    }
    match files::list(&files::join(folder, delta::LOG)) {
        Ok(log) => (!log.is_empty()).then(|| Delta::replay(folder, &log)).transpose(),
        Err(Error::Io { source, .. }) if source.kind() == ErrorKind::NotFound => Ok(None),
        // A log that is there but cannot be listed must not pass for none.
        Err(_) => files::list(folder).map_or(Ok(None), |entries| recognise(folder, &entries)),
    }
}

/// The Delta table in a folder that holds `entries`, if there is one.
pub(super) fn recognise(folder: &Path, entries: &[Entry]) -> Result<Option<Delta>> {
    let find =
        |name| entries.iter().find(|entry| matches!(entry, Entry::Folder(path) if path.ends_with(name)));
    if let Some(log) = find(delta::LOG) {
        return Delta::replay(folder, &files::list(log.path())?).map(Some);
    }
    if find(HUDI_FOLDER).is_some() {
        return Err(refusal(folder, "a Hudi"));
    }
    if let Some(metadata) = find(ICEBERG_FOLDER) {
        refuse_iceberg(folder, &files::list(metadata.path())?)?;
    }
    Ok(None)
}

fn refuse_iceberg(table: &Path, metadata: &[Entry]) -> Result<()> {
    let is_iceberg = metadata.iter().any(|entry| entry.path().to_string_lossy().contains(".metadata.json"));
    if is_iceberg { Err(refusal(table, "an Iceberg")) } else { Ok(()) }
}

fn refusal(table: &Path, kind: &str) -> Error {
    let problem =
        format!("this is {kind} table, whose files may hold rows that were deleted; {}", delta::EXPORT);
    Error::input(table, None, problem)
}
