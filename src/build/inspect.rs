//! A look at how an input would be read, without a build.
//!
//! A question about an input takes such a look at each reading that it offers. So it can show a hyperedge of each,
//! and give the options for the questions that would come next, all in one message.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::audit::{audit, settle_times};
use super::builder::Build;
use super::summary;
use crate::base::ambiguity::Alternative;
use crate::base::error::{Error, Result};
use crate::base::message::{Message, message};
use crate::base::names::printable;
use crate::build::cluster;
use crate::build::engine::mesh::Mesh;
use crate::input::{InputOptions, Plan};

/// How many blocks of about 128 KiB an inspection reads, and the trial of a reading.
const INSPECTED_BLOCKS: u32 = 24;
const TRIED_BLOCKS: u32 = 512;
/// After so long, a question offers its other readings untried.
const TIME_FOR_TRIALS: Duration = Duration::from_secs(20);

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
    /// Detects how each input is read, and reads the first few megabytes for at most `hyperedges` of them. It fails
    /// with any question that a build would ask about those.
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
        self.look(&self.input, INSPECTED_BLOCKS, hyperedges).map_err(|error| self.complete_question(error))
    }

    /// If `error` is a question about the input, tries its readings and gives its final text.
    pub(crate) fn complete_question(&self, error: Error) -> Error {
        let Error::Ambiguous(mut ambiguity) = error else { return error };
        let is_pipe = |path: &std::path::PathBuf| {
            path.as_os_str() == "-" || path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
        };
        if !self.inputs.iter().any(is_pipe) {
            let end = Instant::now() + TIME_FOR_TRIALS;
            let alternatives = &mut ambiguity.problem.alternatives;
            let tried: Vec<_> =
                alternatives.iter().filter_map(|one| self.try_reading(one.clone(), end)).collect();
            if !tried.is_empty() {
                *alternatives = tried;
            }
        }
        ambiguity.to_error()
    }

    /// A reading with the likeliest answer to each further question, and with what it gives. `None` if the next
    /// question would take it back.
    fn try_reading(&self, mut reading: Alternative, end: Instant) -> Option<Alternative> {
        if Instant::now() > end {
            return Some(reading);
        }
        let outcome =
            self.input.with(&reading.settings).and_then(|options| self.look(&options, TRIED_BLOCKS, 20));
        let next = match outcome {
            Err(Error::Ambiguous(next)) => next.problem.alternatives,
            Err(error) => {
                reading.findings.push(message!("but then {}", Message::from(&error)));
                return Some(reading);
            }
            Ok(Inspection { hyperedges, .. }) => {
                let shown = hyperedges.iter().find(|(_, vertices)| vertices.len() > 1).or(hyperedges.first());
                let spelt = shown.map(|(name, vertices)| summary::spell(name, vertices, vertices.len()));
                reading.findings.extend(spelt.map(|hyperedge| message!("which gives {hyperedge}")));
                return Some(reading);
            }
        };
        // Nulls and spellings add up. Any other option is set once, so that this ends.
        let is_new = |(name, value): &(&str, serde_json::Value)| {
            let adds_up = ["null", "merge_names"].contains(name);
            reading.settings.iter().all(|(known, old)| known != name || adds_up && old != value)
        };
        let is_further = |answer: &&Alternative| answer.settings.iter().all(is_new);
        next.iter().take_while(is_further).find_map(|answer| {
            let mut longer = reading.clone();
            for (name, value) in &answer.settings {
                longer = longer.with(name, value.clone());
            }
            longer.findings.push(message!("with {} if {}", answer.flags(), answer.meaning));
            let others = next.iter().filter(is_further).filter(|other| other.settings != answer.settings);
            longer
                .findings
                .extend(others.take(3).map(|other| message!("  or {} if {}", other.flags(), other.meaning)));
            self.try_reading(longer, end)
        })
    }

    /// Reads and audits so many `blocks` of the input.
    fn look(&self, options: &InputOptions, blocks: u32, hyperedges: usize) -> Result<Inspection> {
        let plan = Plan::with_data(&self.inputs, &self.data, options)?;
        let mut inspections = cluster::run(1, None, Vec::new(), Arc::new(()), move |worker, alarm| {
            let (mut part, is_whole) = plan.read_start(blocks)?;
            let mesh = &mut Mesh::new(worker, alarm, 1);
            audit(mesh, &part, &plan, true)?;
            settle_times(mesh, &mut part, &plan, is_whole)?;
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
