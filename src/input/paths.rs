//! From what the user typed to a list of files: folders and globs.

use std::path::{Path, PathBuf};

use super::file::plain_name;
use crate::error::{Error, Result};
use crate::text::source::is_stdin;

/// How deep folders may nest. It also ends a loop of symbolic links.
const MAX_DEPTH: usize = 16;

/// How the name of a collection's data file starts, and the names of the files that come with it.
const KITS: [(&str, &[&str]); 2] = [
    ("out.", &["meta.", "ent.", "rel."]),
    ("hyperedges", &["node-labels", "node-names", "label-names", "hyperedge-label"]),
];

/// The files behind one input, in reading order.
pub(super) fn expand(input: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    let pattern = input.to_str().filter(|text| text.contains(['*', '?', '[']) && !input.exists());
    if let Some(pattern) = pattern {
        let matches = glob::glob(pattern).map_err(|error| {
            Error::input(input, None, format!("it is no file, and no valid glob: {error}"))
        })?;
        for found in matches {
            let found = found.map_err(|error| Error::io("read", input)(error.into()))?;
            if !is_paperwork(&found) && (!is_hidden(&found) || is_hidden(input)) {
                visit(found, 0, &mut files)?;
            }
        }
        if files.is_empty() {
            return Err(Error::input(input, None, "no file matches this pattern; check the path"));
        }
    } else {
        visit(input.to_owned(), 0, &mut files)?;
    }
    Ok(files)
}

fn visit(path: PathBuf, depth: usize, files: &mut Vec<PathBuf>) -> Result<()> {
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
            files.push(path);
        }
        return Ok(());
    }
    let entries = path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<PathBuf> = entries.map_err(Error::io("read", &path))?;
    entries.sort();
    let names: Vec<_> = entries.iter().map(|entry| plain_name(entry)).collect();
    let kits: Vec<_> = KITS.iter().filter(|kit| names.iter().any(|name| name.starts_with(kit.0))).collect();
    let is_companion = |name: String| kits.iter().flat_map(|kit| kit.1).any(|start| name.starts_with(start));
    for entry in entries.into_iter().filter(|entry| !is_hidden(entry)) {
        if !is_paperwork(&entry) && !is_companion(plain_name(&entry)) {
            visit(entry, depth + 1, files)?;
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
pub(super) fn is_paperwork(path: &Path) -> bool {
    let name = plain_name(path);
    let stem = name.split('.').next().unwrap_or_default();
    ["readme", "license", "licence", "data-description"].contains(&stem)
        || name == "citation.cff"
        || [".md", ".pdf", ".crc", ".md5", ".sha256", "~"].iter().any(|suffix| name.ends_with(suffix))
}

fn is_oracle(folder: &Path) -> bool {
    crate::text::read_to_string(&folder.join("manifest.json"))
        .is_ok_and(|text| text.contains("\"format_version\""))
}
