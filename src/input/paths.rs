//! From what the user typed to a list of files: folders and globs.

use std::path::{Path, PathBuf};

use super::file::plain_name;
use crate::error::{Error, Result};
use crate::text::source::is_stdin;

/// How deep folders may nest. It also ends a loop of symbolic links.
const MAX_DEPTH: usize = 16;

/// The files behind one input, in reading order. What a folder holds besides data goes to `passed_over`.
pub(super) fn expand(input: &Path, passed_over: &mut Vec<PathBuf>) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    let pattern = input.to_str().filter(|text| text.contains(['*', '?', '[']) && !input.exists());
    if let Some(pattern) = pattern {
        let matches = glob::glob(pattern).map_err(|error| {
            Error::input(input, None, format!("it is no file, and no valid glob: {error}"))
        })?;
        for found in matches {
            let found = found.map_err(|error| Error::io("read", &error.path().to_owned())(error.into()))?;
            if !is_hidden(&found) || is_hidden(input) {
                visit(found, 0, &mut files, passed_over)?;
            }
        }
        if files.is_empty() {
            return Err(Error::input(input, None, "no file matches this pattern; check the path"));
        }
    } else {
        visit(input.to_owned(), 0, &mut files, passed_over)?;
    }
    Ok(files)
}

fn visit(
    path: PathBuf,
    depth: usize,
    files: &mut Vec<PathBuf>,
    passed_over: &mut Vec<PathBuf>,
) -> Result<()> {
    if is_stdin(&path) || !path.is_dir() {
        files.push(path);
        return Ok(());
    }
    if depth == MAX_DEPTH {
        let problem = format!("folders nest more than {MAX_DEPTH} deep here; is there a loop of links?");
        return Err(Error::input(&path, None, problem));
    }
    if is_oracle(&path) {
        if depth == 0 {
            return Err(Error::input(&path, None, "this is an oracle; give the hypergraph's own files"));
        }
        passed_over.push(path);
        return Ok(());
    }
    let entries = path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<PathBuf> = entries.map_err(Error::io("read", &path))?;
    entries.sort();
    for entry in entries.into_iter().filter(|entry| !is_hidden(entry)) {
        if is_paperwork(&entry) {
            passed_over.push(entry);
        } else {
            visit(entry, depth + 1, files, passed_over)?;
        }
    }
    Ok(())
}

/// Hidden files, and the markers and scratch folders of Spark and Hadoop, such as `_SUCCESS`.
fn is_hidden(path: &Path) -> bool {
    let name = plain_name(path);
    name.starts_with(['.', '_']) || name.starts_with("~$") || name == "thumbs.db" || name == "desktop.ini"
}

/// What comes with a data set and describes it.
fn is_paperwork(path: &Path) -> bool {
    let name = plain_name(path);
    let stem = name.split('.').next().unwrap_or_default();
    ["readme", "license", "licence", "citation", "data-description"].contains(&stem)
        || [".md", ".pdf", ".crc", ".md5", ".sha256", "~"].iter().any(|suffix| name.ends_with(suffix))
}

fn is_oracle(folder: &Path) -> bool {
    crate::text::read_to_string(&folder.join("manifest.json"))
        .is_ok_and(|text| text.contains("\"format_version\""))
}
