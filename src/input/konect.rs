//! KONECT networks: a first line such as `% bip unweighted`, then a link a line.
//!
//! In a bipartite network the left side (actors, users) becomes the vertices and the right side (films,
//! groups) the hyperedges. In any other, each link is a hyperedge of two vertices.

use super::columns::{self, Columns};
use super::dialect::Dialect;
use super::file::InputFile;
use super::options::InputOptions;
use super::sample::Sample;
use super::table::Table;
use crate::error::Result;
use crate::text::Separator;

/// The words of the first line, if it is KONECT's.
pub(super) fn banner(sample: &Sample) -> Option<Vec<String>> {
    let words = Separator::Space.fields(&sample.lines.first()?.text.trim().strip_prefix('%')?.to_lowercase());
    (words.len() <= 3 && ["bip", "sym", "asym"].contains(&words.first()?.as_str())).then_some(words)
}

pub(super) fn detect(file: &InputFile, sample: &Sample, options: &InputOptions) -> Result<Table> {
    let words = banner(sample).unwrap_or_default();
    let says = |word: &str| words.iter().any(|other| other == word);
    if says("dynamic") {
        let problem = "this network is dynamic, so some rows remove a link; keep the links that remain, and save \
                       them as a table with the columns edge and node";
        return Err(file.error(sample.lines.first().map(|line| line.number), problem));
    }
    let default = match says("sym") || says("asym") {
        true => Columns::Pairs(0, 1),
        false => Columns::Incidences { hyperedge: 1, vertex: 0 },
    };
    Ok(Table {
        kind: "KONECT",
        dialect: Dialect::fixed(sample, sample.separator.unwrap_or(Separator::Any)),
        list_separator: None,
        comments: sample.comments,
        columns: columns::of_two(default, &[], options).map_err(|problem| file.error(None, problem))?,
        names: Vec::new(),
        header: None,
        skip: sample.skip,
        width: usize::MAX,
        folders: Vec::new(),
        weighted: says("asym") || sample.rows().any(|row| Separator::Any.count(&row.text) > 2),
    })
}
