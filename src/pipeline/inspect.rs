//! A look at how an input would be read, without a build.

use std::fmt;
use std::sync::Arc;

use super::audit::audit;
use super::build::Build;
use super::summary;
use crate::cluster;
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::input::Plan;
use crate::output::printable;

/// How an input would be read, and what its start holds. It displays as `hyperdist inspect` prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inspection {
    /// A line for each group of files that are read alike.
    pub input: Vec<String>,
    /// The name and the vertices of each of the first hyperedges, before any are left out, merged or swapped.
    pub hyperedges: Vec<(String, Vec<String>)>,
    /// Whether all of the input was read. If not, later rows of a table may add to these hyperedges.
    pub is_whole: bool,
    /// What a build would warn of in the part that was read.
    pub warnings: Vec<String>,
}

impl Build {
    /// Detects how each input is read, and reads the first few megabytes for at most `hyperedges` of them.
    ///
    /// ```
    /// let folder = tempfile::tempdir()?;
    /// let input = folder.path().join("meals.txt");
    /// std::fs::write(&input, "pancake: flour egg milk\ncustard: egg milk sugar\n")?;
    ///
    /// let inspection = hyperdist::Build::new([input], "").inspect(1)?;
    /// assert_eq!(inspection.hyperedges, [("pancake".into(), vec!["flour".into(), "egg".into(), "milk".into()])]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn inspect(&self, hyperedges: usize) -> Result<Inspection> {
        let plan = Plan::with_data(&self.inputs, &self.data, &self.input)?;
        let mut inspections = cluster::run(1, None, Vec::new(), Arc::new(()), move |worker, alarm| {
            let (mut part, is_whole) = plan.read_start()?;
            audit(&mut Mesh::new(worker, alarm, 1), &mut part, plan.options())?;
            let spell = |(row, vertices): (u32, &[u32])| {
                let name = part
                    .hyperedge_names
                    .as_ref()
                    .map_or_else(|| row.to_string(), |names| names.get(row).to_owned());
                let mut seen = std::collections::HashSet::new();
                let distinct = vertices.iter().filter(|&&vertex| seen.insert(vertex));
                (name, distinct.map(|&vertex| part.vertex_names.get(vertex).to_owned()).collect())
            };
            let hyperedges = (0..).zip(part.hyperedges.iter()).take(hyperedges).map(spell).collect();
            let warnings = [plan.warnings(), part.warnings].concat();
            Ok(Inspection { input: plan.description(), hyperedges, is_whole, warnings })
        })?;
        Ok(inspections.swap_remove(0))
    }
}

impl fmt::Display for Inspection {
    /// The warnings are left to the caller, who words them for its audience.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for line in &self.input {
            writeln!(out, "input      {}", printable(line))?;
        }
        for (name, vertices) in &self.hyperedges {
            writeln!(out, "hyperedge  {}", summary::spell(name, vertices, vertices.len()))?;
        }
        match (self.is_whole, self.hyperedges.is_empty()) {
            (true, true) => writeln!(out, "There is no hyperedge to show."),
            (true, false) => Ok(()),
            (false, _) => writeln!(out, "Only the start of the input was read."),
        }
    }
}
