//! The readers without a build, for their tests and the fuzzer. Only the feature `harness` has it.

#![allow(missing_docs)]

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Data, InputOptions, Plan};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::input::text::{self, Records};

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
    pub fn new(inputs: &[PathBuf], data: &[Data], options: &InputOptions) -> Result<Self> {
        Plan::with_data(inputs, data, options).map(Planned)
    }

    /// The total that progress is to reach.
    pub fn bytes(&self) -> u64 {
        self.0.bytes()
    }

    /// Whether the names of hyperedges, and of vertices, are integers.
    pub fn has_integer_names(&self) -> Result<[bool; 2]> {
        Ok(self.0.read(0, 1, &())?.has_integer_names())
    }

    /// The number of hyperedges and vertices together.
    pub fn names(&self) -> Result<usize> {
        self.0.read(0, 1, &()).map(|part| part.vertex_names.len() + part.hyperedges.len())
    }

    /// Reads one of `parts` parts, and counts its incidences.
    pub fn incidences(&self, part: usize, parts: usize, progress: &dyn Progress) -> Result<usize> {
        Ok(self.0.read(part, parts, progress)?.hyperedges.ids().len())
    }
}

/// Reads `parts` parts, holds them to their contract, and puts them together as the pipeline does.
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

/// Reads a file as a pair file and as a job file. Either may fail.
pub fn read_as_side_file(path: &Path) {
    if let Ok(mut records) = Records::open(path, &[&["edge"], &["node"]]) {
        while let Ok(true) = records.advance_keeping(|_| false) {
            assert!(records.get(records.len() - 1).is_some(), "a row ends in an empty field");
        }
    }
    let _ = text::read_to_string(path);
}
