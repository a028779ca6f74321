//! The readers without a build, for their tests and the fuzzer. This is not part of the library's interface.
//!
//! Through it, the tests of the readers use the compiled library. As unit tests they would have all readers optimised a
//! second time. The functions are `#[inline]`, so that only a program that calls them compiles them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Data, InputOptions, Plan};
use crate::error::Result;
use crate::ids::NameType;
use crate::progress::Progress;
use crate::text::{Quoting, Records, Separator};

/// A hypergraph by its names. A positional hyperedge is named by its position.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Hypergraph {
    pub hyperedges: BTreeMap<String, BTreeSet<String>>,
    pub vertices: BTreeSet<String>,
}

/// All that reading an input gives.
#[derive(Debug, Default, PartialEq)]
pub struct Outcome {
    pub hypergraph: Hypergraph,
    pub skipped_rows: u64,
    pub warnings: BTreeSet<String>,
    pub description: Vec<String>,
}

/// Adds up the progress that is reported.
#[derive(Default)]
pub struct BytesRead(pub AtomicU64);

impl Progress for BytesRead {
    fn advance(&self, units: u64) {
        self.0.fetch_add(units, Ordering::Relaxed);
    }
}

/// An input whose sources are listed and whose formats are detected.
pub struct Planned(Plan);

impl Planned {
    #[inline]
    pub fn new(inputs: &[PathBuf], data: &[Data], options: &InputOptions) -> Result<Self> {
        Plan::with_data(inputs, data, options).map(Planned)
    }

    /// The total that progress is to reach.
    #[inline]
    pub fn bytes(&self) -> u64 {
        self.0.bytes()
    }

    /// The types of the names of hyperedges and of vertices.
    #[inline]
    pub fn name_types(&self) -> [NameType; 2] {
        self.0.name_types()
    }

    /// Reads one of `parts` parts, and counts its incidences.
    #[inline]
    pub fn incidences(&self, part: usize, parts: usize, progress: &dyn Progress) -> Result<usize> {
        Ok(self.0.read(part, parts, progress)?.hyperedges.ids().len())
    }
}

/// Reads `parts` parts, holds them to their contract, and puts them together as the pipeline does.
#[inline]
pub fn read(inputs: &[PathBuf], data: &[Data], options: &InputOptions, parts: usize) -> Result<Outcome> {
    let plan = Plan::with_data(inputs, data, options)?;
    let mut all = Outcome { description: plan.description(), ..Outcome::default() };
    all.warnings.extend(plan.warnings());
    let (progress, mut runs) = (BytesRead::default(), BTreeMap::new());
    for part in 0..parts {
        let part = plan.read(part, parts, &progress)?;
        let vertices: BTreeSet<_> = part.vertex_names.iter().map(str::to_owned).collect();
        assert_eq!(vertices.len(), part.vertex_names.len(), "a vertex's name comes twice");
        assert_eq!(part.hyperedge_names.is_some(), plan.names_hyperedges());
        let spell = |row: &[u32]| row.iter().map(|&id| part.vertex_names.get(id).to_owned()).collect();
        let mut rows = part.hyperedges.iter().map(spell);
        for name in part.hyperedge_names.iter().flat_map(|names| names.iter()) {
            all.hypergraph.hyperedges.entry(name.to_owned()).or_default().append(&mut rows.next().unwrap());
        }
        for &(key, count) in &part.runs {
            let run: Vec<_> = rows.by_ref().take(count as usize).collect();
            assert!(run.len() == count as usize && runs.insert(key, run).is_none(), "runs overlap");
        }
        assert_eq!(rows.count(), 0, "a row has no name and is in no run");
        all.hypergraph.vertices.extend(vertices);
        all.skipped_rows += part.skipped_rows;
        all.warnings.extend(part.warnings);
    }
    let positional = runs.into_values().flatten().enumerate();
    all.hypergraph.hyperedges.extend(positional.map(|(at, row)| (at.to_string(), row)));
    assert!(progress.0.into_inner() <= plan.bytes(), "progress ran past its total");
    Ok(all)
}

/// Reads `bytes` as an input, a pair file and a job file. `choice` picks the file's name and the options.
/// Any of these may fail, but none may panic.
#[inline]
pub fn exercise(folder: &Path, choice: [u8; 2], bytes: &[u8]) {
    #[rustfmt::skip]
    const NAMES: [&str; 16] = [
        "a.hg", "a.txt", "a.csv", "a.json", "a.hgr", "a.mtx", "a.gmt", "a-simplices.txt", "a.tsv", "a.jsonl", "a.hgf",
        "a.spmf", "a.graph", "a.xlsx", "hyperedges-a.txt", "edge=e/a.csv",
    ];
    let name = NAMES[usize::from(choice[0]) % NAMES.len()];
    let path = folder.join(name);
    std::fs::create_dir_all(folder.join("edge=e")).unwrap();
    std::fs::write(folder.join("node-names-a.txt"), "a\nb\na\n").unwrap();
    let mut bytes = bytes;
    if name == "a-simplices.txt" {
        let mut files = bytes.splitn(3, |&byte| byte == b'~');
        for other in ["a-nverts.txt", "a-node-labels.txt"] {
            std::fs::write(folder.join(other), files.next().unwrap_or_default()).unwrap();
        }
        bytes = files.next().unwrap_or_default();
    }
    std::fs::write(&path, bytes).unwrap();
    let mut options = InputOptions::default();
    match choice[1] % 20 {
        1 => options.input_format = Some(super::InputFormat::Incidences),
        2 => options.input_format = Some(super::InputFormat::Konect),
        3 => options.edge_column = Some("2".into()),
        4 => options.vertex_column = Some("gene".into()),
        5 => options.separator = Some(Separator::Any),
        6 => options.list_separator = Some(Separator::Comma),
        7 => options.header = Some(true),
        8 => options.skip_lines = Some(2),
        9 => options.comment = Some("none".into()),
        10 => options.encoding = Some("shift_jis".into()),
        11 => options.node_labels = true,
        12 => options.input_format = Some(super::InputFormat::Matrix),
        13 => options.input_format = Some(super::InputFormat::Named),
        14 => options.input_format = Some(super::InputFormat::Metis),
        15 => options.quoting = Some(Quoting::Backslash),
        16 => options.merge_names = super::Spelling::ALL.into(),
        17 => options.null = vec!["a".into()],
        18 => options.number_rows = true,
        _ => {}
    }
    // A few bytes may rightly declare millions of isolated vertices, which are slow to spell out.
    let inputs = [path.clone()];
    let part = Plan::with_data(&inputs, &[], &options).and_then(|plan| plan.read(0, 1, &()));
    if part.is_ok_and(|part| part.vertex_names.len() + part.hyperedges.len() < 10_000) {
        read(&inputs, &[], &options, 2).expect("what one worker reads, two do");
    }
    if let Ok(mut records) = Records::open(&path, &[&["edge"], &["node"]]) {
        while let Ok(true) = records.advance() {
            assert!(records.get(records.len() - 1).is_some(), "a row ends in an empty field");
        }
    }
    let _ = crate::text::read_to_string(&path);
}
