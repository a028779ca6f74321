//! Finds objects by a path, in a folder or by a glob. Each is pinned to the version that was found.

use std::ffi::OsStr;
use std::fs::Metadata;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use glob::Pattern;

use super::at_once::at_once;
use super::local;
use super::object::{Object, Place};
use super::service::{Listed, Version};
use super::url::{Provider, Url};
use crate::base::error::{Error, Result};

const WILDCARDS: [char; 3] = ['*', '?', '['];

/// What lies at a path.
#[derive(Clone)]
pub(crate) enum Entry {
    File(Object),
    Folder(PathBuf),
    /// Anything else of the local system, which can at best be opened and read once.
    Pipe(PathBuf),
}

impl Entry {
    pub(crate) fn path(&self) -> &Path {
        match self {
            Entry::File(object) => object.path(),
            Entry::Folder(path) | Entry::Pipe(path) => path,
        }
    }

    /// By path. A bucket also tells `a//b` from `a/b`, and an object from the folder of its name.
    fn order(&self) -> (&Path, &OsStr, bool) {
        (self.path(), self.path().as_os_str(), matches!(self, Entry::Folder(_)))
    }

    fn local(path: PathBuf, metadata: &Metadata) -> Entry {
        if metadata.is_file() {
            let place = Place::File(path.clone());
            Entry::File(Object { path, version: local::version(metadata), pinned: true, place })
        } else if metadata.is_dir() {
            Entry::Folder(path)
        } else {
            Entry::Pipe(path)
        }
    }

    /// A broken link is no error until somebody reads it.
    fn found(path: PathBuf) -> Entry {
        match path.metadata() {
            Ok(metadata) => Entry::local(path, &metadata),
            Err(_) => Entry::Pipe(path),
        }
    }

    fn listed(folder: &Url, listed: Listed) -> Entry {
        let url = folder.join(&listed.name);
        match listed.version {
            Some(version) => Entry::File(Object::remote(url, version)),
            None => Entry::Folder(url.shown()),
        }
    }
}

impl Object {
    /// The file or the object at `path`.
    pub(crate) fn open(path: &Path) -> Result<Object> {
        match entry(path)? {
            Entry::File(object) => Ok(object),
            other => Err(Error::input(other.path(), None, "it is not a plain file")),
        }
    }

    /// The file or the object at `path`, if there is one.
    pub(crate) fn find(path: &Path) -> Result<Option<Object>> {
        match Url::parse(path)? {
            Some(url) => Object::find_remote(&url),
            None if path.is_file() => Object::open(path).map(Some),
            None => Ok(None),
        }
    }

    /// The file of this name in the same folder, if there is one.
    pub(crate) fn sibling(&self, name: &str) -> Result<Option<Object>> {
        let Place::Remote(url) = &self.place else { return Object::find(&self.path.with_file_name(name)) };
        let name_start = url.key.rfind('/').map_or(0, |slash| slash + 1);
        Object::find_remote(&Url { key: format!("{}{name}", &url.key[..name_start]), ..url.clone() })
    }

    /// What all hosts see alike of its version. Copies of a local file need not have the same time.
    pub(crate) fn tag(&self) -> Option<&str> {
        self.is_remote().then(|| self.version.plain_tag())
    }

    fn remote(url: Url, version: Version) -> Object {
        Object { path: url.shown(), version, pinned: true, place: Place::Remote(url) }
    }

    fn find_remote(url: &Url) -> Result<Option<Object>> {
        let service = url.service()?;
        if url.key.is_empty() && url.provider != Provider::Web {
            return Ok(None);
        }
        Ok(service.stat(url)?.map(|found| match found.bytes.is_empty() {
            true => Object::remote(url.clone(), found.version),
            false => Object::in_memory(url.shown(), found.bytes),
        }))
    }
}

/// What lies at `path`. It is an error if nothing does.
pub(crate) fn entry(path: &Path) -> Result<Entry> {
    let Some(url) = Url::parse(path)? else {
        let metadata = path.metadata().map_err(Error::io("read", path))?;
        return Ok(Entry::local(path.to_owned(), &metadata));
    };
    if url.provider == Provider::Web {
        let missing = || url.missing("there is no such file, and a web server's folders cannot be listed");
        return Object::find_remote(&url)?.map(Entry::File).ok_or_else(missing);
    }
    let ends_as_folder = path.to_string_lossy().ends_with('/');
    let object = if ends_as_folder { None } else { Object::find_remote(&url)? };
    // An empty object may only mark the folder of its name.
    let may_be_folder = object.as_ref().is_none_or(|object| object.len() == 0);
    if may_be_folder && !url.service()?.list(&url)?.is_empty() {
        return Ok(Entry::Folder(url.shown()));
    }
    object.map(Entry::File).ok_or_else(|| url.missing("there is no such object or folder; check the URL"))
}

/// What lies directly in a folder, in the order of the names.
pub(crate) fn list(folder: &Path) -> Result<Vec<Entry>> {
    let mut entries: Vec<Entry> = match Url::parse(folder)? {
        Some(url) => url.service()?.list(&url)?.into_iter().map(|one| Entry::listed(&url, one)).collect(),
        None => {
            let read = || folder.read_dir()?.map(|entry| Ok(Entry::found(entry?.path()))).collect();
            let entries: std::io::Result<_> = read();
            entries.map_err(Error::io("read", folder))?
        }
    };
    entries.sort_by(|a, b| a.order().cmp(&b.order()));
    Ok(entries)
}

/// Whether a path holds wildcards, and is not itself the name of a file.
pub(crate) fn is_glob(path: &Path) -> bool {
    match Url::parse(path) {
        Ok(None) => {
            let is_absent =
                || path.metadata().is_err_and(|error| error.kind() != ErrorKind::PermissionDenied);
            path.to_str().is_some_and(|text| text.contains(WILDCARDS)) && is_absent()
        }
        Ok(Some(url)) => {
            let is_absent = || !matches!(Object::find_remote(&url), Ok(Some(_)));
            url.provider != Provider::Web && url.key.contains(WILDCARDS) && is_absent()
        }
        Err(_) => false,
    }
}

/// What matches a pattern, in the order of the paths.
pub(crate) fn glob(pattern: &Path) -> Result<Vec<Entry>> {
    let invalid = |error| Error::input(pattern, None, format!("it is no file, and no valid glob: {error}"));
    let Some(url) = Url::parse(pattern)? else {
        let matches = glob::glob(&pattern.to_string_lossy()).map_err(invalid)?;
        let found = matches.map(|found| found.map_err(|error| Error::io("read", pattern)(error.into())));
        return found.map(|path| path.map(Entry::found)).collect();
    };
    let steps: Vec<&str> = url.key.split('/').collect();
    let plain = steps.iter().take_while(|step| !step.contains(WILDCARDS)).count().min(steps.len() - 1);
    let patterns: Result<Vec<Pattern>, _> = steps[plain..].iter().map(|step| Pattern::new(step)).collect();
    let start = Url { key: steps[..plain].join("/"), ..url.clone() };
    let mut found = search(start.shown(), &patterns.map_err(invalid)?)?;
    found.sort_by(|a, b| a.order().cmp(&b.order()));
    found.dedup_by(|a, b| a.order() == b.order());
    Ok(found)
}

/// A folder in a bucket, with a pattern for each level from its own entries down.
type Search<'a> = (PathBuf, &'a [Pattern]);

/// What matches `steps` below `start`. The folders of one depth are listed side by side.
fn search(start: PathBuf, steps: &[Pattern]) -> Result<Vec<Entry>> {
    let mut found = Vec::new();
    let mut searches: Vec<Search> = vec![(start, steps)];
    while !searches.is_empty() {
        let listings = at_once(searches.len(), &|at| list(&searches[at].0));
        let mut deeper = Vec::new();
        for ((_, steps), entries) in searches.iter().zip(listings) {
            match_steps(&entries?, steps, &mut found, &mut deeper);
        }
        searches = deeper;
    }
    Ok(found)
}

/// Sorts the `entries` of one folder into those that match all of `steps`, and those to look into.
fn match_steps<'a>(
    entries: &[Entry],
    steps: &'a [Pattern],
    found: &mut Vec<Entry>,
    deeper: &mut Vec<Search<'a>>,
) {
    let Some((step, rest)) = steps.split_first() else { return };
    let any_depth = step.as_str() == "**" && !rest.is_empty();
    if any_depth {
        match_steps(entries, rest, found, deeper);
    }
    for entry in entries {
        let name = entry.path().file_name().unwrap_or_default().to_string_lossy();
        match entry {
            Entry::Folder(folder) if any_depth => deeper.push((folder.clone(), steps)),
            _ if !step.matches(&name) => {}
            _ if rest.is_empty() => found.push(entry.clone()),
            Entry::Folder(folder) => deeper.push((folder.clone(), rest)),
            _ => {}
        }
    }
}
