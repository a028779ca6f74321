//! KONECT networks: a first line such as `% bip unweighted`, then a link a line.
//!
//! In a bipartite network the left side (actors, users) becomes the vertices and the right side (films,
//! groups) the hyperedges. In any other, each link is a hyperedge of two vertices.
//!
//! The fourth column has timestamps. They are read unasked only where each link is a hyperedge, since the rows of a film
//! have many.

use super::choice::Choice;
use super::columns;
use super::dialect::Dialect;
use super::file::InputFile;
use super::options::InputOptions;
use super::sample::Sample;
use super::table::Table;
use super::times::TimeSyntax;
use crate::base::error::Result;
use crate::input::text::Separator;

/// The column after the two ends and the weight.
const TIMESTAMPS: usize = 3;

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
    let has_two_modes = !says("sym") && !says("asym");
    let names = ["1", "2", "3", "timestamp"].map(String::from).to_vec();
    let [chosen, vertices] = columns::chosen(&names, options).map_err(|problem| file.error(None, problem))?;
    if vertices.iter().any(|&at| at > 1) {
        return Err(file.error(None, "KONECT has vertices only in its columns 1 and 2"));
    }
    let first_holds_hyperedges = options.names_columns().then(|| chosen.contains(&0) || vertices == [1]);
    let (mut hyperedge, vertices) = match first_holds_hyperedges.or(has_two_modes.then_some(false)) {
        _ if vertices.len() > 1 && chosen.is_empty() => (Vec::new(), vec![0, 1]),
        Some(true) => (vec![0], vec![1]),
        Some(false) => (vec![1], vec![0]),
        None => (Vec::new(), vec![0, 1]),
    };
    let is_whole = hyperedge.is_empty();
    hyperedge.extend(chosen.into_iter().filter(|&at| at > 1));

    let has_timestamps = sample.rows().all(|row| Separator::Any.count(&row.text) > TIMESTAMPS);
    let time = match columns::of_times(&names, options).map_err(|problem| file.error(None, problem))? {
        None if is_whole && has_timestamps && !options.ignores_times() => Some(TIMESTAMPS),
        chosen => chosen,
    };
    let time = time.map(|at| (at, TimeSyntax::of(options)));
    let names = names[..if has_timestamps || time.is_some() || hyperedge.len() > 1 { 4 } else { 2 }].to_vec();
    Ok(Table {
        kind: Some("KONECT"),
        dialect: Dialect::fixed(sample, sample.separator.unwrap_or(Separator::Any)),
        comments: sample.comments,
        choice: Choice {
            hyperedge,
            vertices,
            time,
            is_whole,
            lists: None,
            names,
            doubts: Default::default(),
        },
        header: None,
        may_repeat_header: false,
        skip: sample.skip,
        width: usize::MAX,
        folders: Vec::new(),
        weighted: says("asym") || sample.rows().any(|row| Separator::Any.count(&row.text) > 2),
    })
}
