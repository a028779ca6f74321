//! From what the user typed to a list of files: folders, globs and URLs of either.
//!
//! Folders are opened a level at a time, so that at a URL all listings of one level are asked for at once.

mod delta;
mod hive;
mod lake;
mod skipped;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use self::delta::Delta;
use super::choice::Field;
use super::file::Partition;
use crate::base::error::{Error, Result};
use crate::input::text::source::is_stdin;
use crate::store::files::{self, Entry, Object};

/// How deep folders may nest.
const MAX_DEPTH: usize = 16;

const MANIFEST: &str = "manifest.json";

/// Something to read. A folder here is an oracle.
pub(super) struct Found {
    pub(super) entry: Entry,
    pub(super) partition: Partition,
    pub(super) table_fields: Arc<[Field]>,
}

/// A place on the way to the files.
struct Node {
    entry: Entry,
    /// It is a folder that has yet to be looked into.
    is_closed: bool,
    /// The Delta table that it lies in.
    table: Option<Arc<Delta>>,
}

impl Node {
    fn new(entry: Entry, table: Option<Arc<Delta>>) -> Node {
        Node { is_closed: matches!(entry, Entry::Folder(_)), entry, table }
    }
}

/// The result of `work` for each item, in order. If they are `remote`, they wait side by side.
pub(super) fn each<T: Sync, R: Send + Sync>(
    items: &[T],
    remote: bool,
    work: &(dyn Fn(&T) -> R + Sync),
) -> Vec<R> {
    if remote {
        files::at_once(items.len(), &|at| work(&items[at]))
    } else {
        items.iter().map(work).collect()
    }
}

/// The files behind the inputs, in reading order.
pub(super) fn expand(inputs: &[PathBuf], warnings: &mut Vec<String>) -> Result<Vec<Found>> {
    let (strays, kept): (Vec<_>, Vec<_>) = inputs.iter().partition(|input| skipped::is_stray(input, inputs));
    for stray in strays {
        warnings.push(format!("{} does not look like data, and is left out", files::shown(stray).display()));
    }
    let remote = kept.iter().any(|input| files::is_url(input));
    let starts = each(&kept, remote, &|input| starts_of(input)).into_iter().collect::<Result<Vec<_>>>()?;
    let is_one_file = matches!(&starts[..], [nodes] if nodes.len() == 1
        && !nodes[0].is_closed
        && nodes[0].entry.path() == files::shown(kept[0]));
    let tables = if is_one_file { HashMap::new() } else { tables_above(starts.iter().flatten(), remote)? };

    let mut all = Vec::new();
    for (input, mut nodes) in kept.into_iter().zip(starts) {
        for node in &mut nodes {
            node.table = lake::root_above(&node.entry).and_then(|root| tables.get(root)).cloned();
        }
        let files = walk(nodes, files::is_url(input))?;
        if files.is_empty() {
            let input = files::shown(input);
            warnings.push(match input.is_file() {
                true => {
                    "some of the files are no longer part of their Delta table, and are left out".to_owned()
                }
                false => format!("the folder {} holds no data files", input.display()),
            });
        }
        all.extend(files);
    }
    Ok(all)
}

/// What one input names: itself, or what it matches.
fn starts_of(input: &Path) -> Result<Vec<Node>> {
    if is_stdin(input) {
        return Ok(vec![Node::new(Entry::Pipe(input.to_owned()), None)]);
    }
    if files::is_glob(input) {
        let mut matches = files::glob(input)?;
        matches.retain(|entry| !skipped::under_glob(entry, input));
        skipped::drop_companions(&mut matches);
        if matches.is_empty() {
            let problem = "no file matches this pattern; check the path";
            return Err(Error::input(&files::shown(input), None, problem));
        }
        return Ok(matches.into_iter().map(|entry| Node::new(entry, None)).collect());
    }
    // A web server lists no folders, so an oracle there shows only by its manifest.
    let has_manifest = || match Object::find(&files::join(input, MANIFEST)) {
        Ok(Some(manifest)) => is_oracle(&[Entry::File(manifest)]).unwrap_or(false),
        _ => false,
    };
    let entry = files::entry(input);
    // For a folder's address, a server may send an index page.
    let may_be_folder = entry.is_err() || files::shown(input).to_string_lossy().ends_with('/');
    if is_on_web(input) && may_be_folder && has_manifest() {
        return Ok(vec![Node { entry: Entry::Folder(input.to_owned()), is_closed: false, table: None }]);
    }
    Ok(vec![Node::new(entry?, None)])
}

fn is_on_web(path: &Path) -> bool {
    files::is_url(path) && path.to_string_lossy().to_ascii_lowercase().starts_with("http")
}

/// The Delta tables that the inputs are parts of, by their folders.
fn tables_above<'a>(
    nodes: impl Iterator<Item = &'a Node>,
    remote: bool,
) -> Result<HashMap<PathBuf, Arc<Delta>>> {
    let roots = nodes.filter_map(|node| lake::root_above(&node.entry));
    let mut roots: Vec<_> = roots.filter(|root| !is_on_web(root)).collect();
    roots.sort();
    roots.dedup();
    let mut tables = HashMap::new();
    for (root, table) in roots.iter().zip(each(&roots, remote, &|root| lake::probe(root))) {
        if let Some(table) = table? {
            tables.insert(root.to_path_buf(), Arc::new(table));
        }
    }
    Ok(tables)
}

/// Replaces each folder by what it holds, until only files and oracles are left.
fn walk(mut nodes: Vec<Node>, remote: bool) -> Result<Vec<Found>> {
    let mut tables = Vec::new();
    for depth in 0.. {
        let closed: Vec<_> = nodes.iter().filter(|node| node.is_closed).collect();
        if closed.is_empty() {
            break;
        }
        let mut opened = each(&closed, remote, &|folder| open(folder, depth)).into_iter();
        for node in std::mem::take(&mut nodes) {
            if node.is_closed {
                let (inside, table) = opened.next().expect("each closed folder was opened")?;
                nodes.extend(inside);
                tables.extend(table);
            } else {
                nodes.push(node);
            }
        }
    }
    for table in tables {
        table.check_whole(nodes.iter().map(|node| node.entry.path()))?;
    }
    let found = |Node { entry, table, .. }| {
        let partition = match &table {
            Some(table) => table.partition_of(entry.path())?.clone(),
            None => hive::partition(entry.path()),
        };
        let table_fields = table.map(|table| table.fields.clone()).unwrap_or_default();
        Some(Found { entry, partition, table_fields })
    };
    Ok(nodes.into_iter().filter_map(found).collect())
}

/// What to read in a folder, and the Delta table that begins there, if one does.
fn open(folder: &Node, depth: usize) -> Result<(Vec<Node>, Option<Arc<Delta>>)> {
    let path = folder.entry.path();
    if depth == MAX_DEPTH || leads_back(path) {
        let problem = format!("folders nest more than {MAX_DEPTH} deep here; is there a loop of links?");
        return Err(Error::input(path, None, problem));
    }
    let mut entries = files::list(path)?;
    if is_oracle(&entries)? {
        let oracle = Node { entry: folder.entry.clone(), is_closed: false, table: None };
        return Ok((if depth == 0 { vec![oracle] } else { Vec::new() }, None));
    }
    let own = lake::recognise(path, &entries)?.map(Arc::new);
    let table = own.clone().or(folder.table.clone());
    skipped::keep_data(&mut entries);
    Ok((entries.into_iter().map(|entry| Node::new(entry, table.clone())).collect(), own))
}

/// Whether a folder is a link to one that the way to it has passed.
fn leads_back(folder: &Path) -> bool {
    let is_same = |above: &Path| above.canonicalize().ok() == folder.canonicalize().ok();
    folder.is_symlink() && folder.ancestors().skip(1).any(is_same)
}

fn is_oracle(entries: &[Entry]) -> Result<bool> {
    let Some(Entry::File(manifest)) = entries.iter().find(|entry| entry.path().ends_with(MANIFEST)) else {
        return Ok(false);
    };
    let start = manifest.read(0..manifest.len().min(1 << 20))?;
    Ok(memchr::memmem::find(&start, b"\"format_version\"").is_some())
}
