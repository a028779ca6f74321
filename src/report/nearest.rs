//! The k nearest hyperedges or vertices to each source.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use serde::Deserialize;

use super::categories::{Categories, Labels};
use super::given::Ids;
use super::kind::ItemKind;
use super::question::{Needs, Question, RUN, Reply};
use crate::analysis::{Filter, NearestFinder, Neighbour};
use crate::base::error::{Error, Result};
use crate::base::message::{Message, message, option, setting};
use crate::oracle::Oracle;
use crate::report::output::{Batch, Cell, Column};

/// The k nearest to each source. The rows are `source rank target s distance overlap jaccard`, with ranks from 1.
///
/// They are ordered by distance, then by falling `jaccard`, then by id. A note says if the last row of a source ties with
/// a target that is left out. What a source cannot reach is never listed, so it may have fewer than k rows. If the oracle
/// has only labels, distances are estimated, and `overlap` and `jaccard` are null.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Nearest {
    /// The hyperedges or vertices to start from.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub sources: Ids,
    /// A file of further sources, one on each line; - is standard input.
    #[cfg(feature = "build")]
    #[cfg_attr(feature = "cli", arg(long = "sources", value_name = "FILE"))]
    pub sources_file: Option<std::path::PathBuf>,
    /// Start from every hyperedge or vertex, or from every one that has a label.
    #[cfg_attr(feature = "cli", arg(long, conflicts_with = "sources_file"))]
    pub all: bool,
    /// The fewest vertices that each step must share.
    #[cfg_attr(feature = "cli", arg(long, short))]
    pub s: u32,
    /// How many to find for each source.
    #[cfg_attr(feature = "cli", arg(long, short, value_parser = super::flags::at_least_one))]
    pub k: usize,
    /// What the sources and their neighbours are.
    #[cfg_attr(feature = "cli", arg(long, default_value = "edge"))]
    pub kind: ItemKind,
    /// Keep only what has a label in common with the source. A file has an id and a label a line, as TSV or CSV.
    #[cfg_attr(feature = "cli", arg(long, value_name = "FILE", value_parser = super::flags::labels_file()))]
    pub labels: Option<Labels>,
}

impl Nearest {
    /// The `k` hyperedges nearest to each of `sources`.
    pub fn new(sources: impl Into<Ids>, s: u32, k: usize) -> Nearest {
        Nearest {
            sources: sources.into(),
            #[cfg(feature = "build")]
            sources_file: None,
            all: false,
            s,
            k,
            kind: ItemKind::Edge,
            labels: None,
        }
    }

    /// The ids of the sources, in order.
    fn look_up(&self, oracle: &Oracle) -> Result<Vec<u32>> {
        let given = self.sources.find_all(oracle, self.kind)?;
        #[cfg(feature = "build")]
        let given = match &self.sources_file {
            Some(path) => [given, super::id_file::read(path, oracle, self.kind)?].concat(),
            None => given,
        };
        if !self.all {
            return Ok(given);
        }
        if !given.is_empty() {
            return Err(Error::InvalidOption(message!("give either sources or {}", setting("all", true))));
        }
        Ok((0..self.kind.count(oracle)).collect())
    }

    /// Reads the labels, which must cover every source that was named. Of all, those without one are dropped.
    fn categories(
        &self,
        oracle: &Oracle,
        sources: &mut Vec<u32>,
        reply: &mut Reply,
    ) -> Result<Option<Categories>> {
        let Some(labels) = &self.labels else { return Ok(None) };
        let categories = Categories::new(labels, oracle, self.kind)?;
        if let Some(warning) = &categories.warning {
            reply.warn(warning);
        }
        if self.all {
            sources.retain(|&source| !categories.of(source).is_empty());
        }
        if let Some(&source) = sources.iter().find(|&&source| categories.of(source).is_empty()) {
            let name = self.name(oracle, source)?;
            let problem =
                message!("the source {name:?} has no label; add one, or leave out {}", option("labels"));
            return Err(labels.error(problem));
        }
        let mut alone = sources.iter().filter(|&&source| categories.is_alone(source));
        if let Some(&first) = alone.next() {
            let whose = self.name_and_others(oracle, first, alone.count())?;
            reply.warn(&labels.error(message!("no other {} has the label of {whose}", self.kind.noun())));
        }
        Ok(Some(categories))
    }

    fn name(&self, oracle: &Oracle, id: u32) -> Result<String> {
        Ok(self.kind.name(oracle, id)?.text().into_owned())
    }

    /// Names the first of some sources, and counts the `others`.
    fn name_and_others(&self, oracle: &Oracle, first: u32, others: usize) -> Result<String> {
        let name = self.name(oracle, first)?;
        Ok(match others {
            0 => format!("{name:?}"),
            1 => format!("{name:?} and 1 more source"),
            _ => format!("{name:?} and {others} more sources"),
        })
    }

    fn add_rows(
        &self,
        oracle: &Oracle,
        source: u32,
        nearest: &[Neighbour<u32>],
        batch: &mut Batch,
    ) -> Result<()> {
        let source = self.kind.name(oracle, source)?;
        for (neighbour, rank) in nearest.iter().zip(1u64..) {
            batch.row(&[
                source.cell(),
                rank.into(),
                self.kind.name(oracle, neighbour.id)?.cell(),
                self.s.into(),
                neighbour.distance.estimate.into(),
                neighbour.overlap.map_or(Cell::Empty, Cell::from),
                neighbour.jaccard.map_or(Cell::Empty, Cell::from),
            ]);
        }
        Ok(())
    }
}

/// Says whether distances are exact.
fn method_note(oracle: &Oracle) -> Message {
    match oracle.info().options.labels_only {
        true => message!(
            "distances are estimated and overlaps unknown: this oracle was built with {}",
            setting("labels_only", true)
        ),
        false => "distances are exact".into(),
    }
}

impl Default for Nearest {
    /// No sources, s = 1 and k = 10.
    fn default() -> Nearest {
        Nearest::new(Ids::default(), 1, 10)
    }
}

impl Question for Nearest {
    fn columns(&self) -> Vec<Column> {
        vec![
            Column::names("source", self.kind),
            Column::integer("rank"),
            Column::names("target", self.kind),
            Column::integer("s"),
            Column::number("distance"),
            Column::integer("overlap"),
            Column::number("jaccard"),
        ]
    }

    fn needs(&self) -> Needs {
        Needs { levels: Some(self.s..=self.s), estimates: false }
    }

    #[cfg(feature = "build")]
    fn files(&self) -> Vec<&std::path::Path> {
        self.labels.iter().filter_map(Labels::file).chain(self.sources_file.as_deref()).collect()
    }

    fn answer(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        let mut finder = match self.kind {
            ItemKind::Edge => NearestFinder::of_hyperedges(oracle, self.s, self.k)?,
            ItemKind::Vertex => NearestFinder::of_vertices(oracle, self.s, self.k)?,
        };
        if self.k == 0 {
            return Err(Error::InvalidOption(message!("{} must be at least 1", option("k"))));
        }
        let mut sources = self.look_up(oracle)?;
        let categories = self.categories(oracle, &mut sources, reply)?;
        finder.expect_sources(sources.len())?;
        let nearest_to = |source: u32| match &categories {
            Some(categories) => {
                let keep = |target| categories.share(source, target);
                finder.find(source, Some(Filter { keep: &keep, key: categories.of(source) }))
            }
            None => finder.find(source, None),
        };

        reply.note(method_note(oracle));
        let progress = reply.progress;
        progress.stage("searching", sources.len() as u64);
        // The sources whose last row ties with a target that is left out: how many, and the position of the first.
        let (tied, first_tied) = (AtomicUsize::new(0), AtomicUsize::new(usize::MAX));
        let for_each_thread = sources.len() / rayon::current_num_threads();
        let run = (for_each_thread / 8).min(RUN / self.k).max(1);
        reply.sink.fill_runs(sources.len(), run, &|positions, batch| {
            for position in positions {
                progress.check()?;
                let nearest = nearest_to(sources[position])?;
                if nearest.last().is_some_and(|last| last.ties_with_next) {
                    tied.fetch_add(1, Relaxed);
                    first_tied.fetch_min(position, Relaxed);
                }
                self.add_rows(oracle, sources[position], &nearest, batch)?;
                progress.advance(1);
            }
            Ok(())
        })?;
        if let Some(&first) = sources.get(first_tied.into_inner()) {
            let whose = self.name_and_others(oracle, first, tied.into_inner() - 1)?;
            reply.note(message!(
                "the cut falls within a tie for {whose}: the earlier ids were kept, and a higher {} shows more",
                option("k")
            ));
        }
        Ok(())
    }
}
