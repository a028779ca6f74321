//! `hyperdist nearest`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use rayon::prelude::*;

use super::args::OutputArgs;
use super::bar::Bar;
use super::categories::Categories;
use super::item::{Item, ItemKind};
use super::{note, warn};
use crate::analysis::Neighbour;
use crate::error::{Error, Result};
use crate::oracle::Oracle;
use crate::output::{Cell, Column};
use crate::progress::Progress;

const COLUMNS: [Column; 5] = [
    Column::text("source"),
    Column::integer("rank"),
    Column::text("target"),
    Column::integer("s"),
    Column::number("distance"),
];

/// Find the k nearest hyperedges or vertices to each source
///
/// Distances are exact, unless the oracle was built with --labels-only. What a source cannot reach is never
/// listed, so there may be fewer than k. Ties are broken the same way every time.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist nearest papers.oracle p17 p42 --s 2 --k 5
  hyperdist nearest papers.oracle p17 --s 1 --k 5 --labels venues.tsv
  hyperdist nearest papers.oracle Ada --s 1 --k 10 --kind vertex")]
pub(super) struct Args {
    /// The oracle's folder
    oracle: PathBuf,
    /// The hyperedges or vertices to start from
    #[arg(required = true, value_name = "SOURCE", allow_negative_numbers = true)]
    sources: Vec<String>,
    /// The fewest vertices that each step must share
    #[arg(long, short)]
    s: u32,
    /// How many to find for each source
    #[arg(long, short)]
    k: NonZeroUsize,
    /// What the sources and their neighbours are
    #[arg(long, default_value = "edge")]
    kind: ItemKind,
    /// Keep only what has a label of the source's: `id<TAB>label` a line, or CSV
    #[arg(long, value_name = "FILE")]
    labels: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

type Keep<'a, Id> = &'a (dyn Fn(Id) -> bool + Sync);

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let oracle = Oracle::open(&self.oracle)?;
        let (s, k) = (oracle.check_level(self.s)?, self.k.get());
        match self.kind {
            ItemKind::Edge => self.print(&oracle, |source, keep| oracle.nearest(source, s, k, keep)),
            ItemKind::Vertex => {
                self.print(&oracle, |source, keep| oracle.nearest_vertices(source, s, k, keep))
            }
        }
    }

    fn print<Id: Item>(
        &self,
        oracle: &Oracle,
        nearest: impl Fn(Id, Keep<Id>) -> Result<Vec<Neighbour<Id>>> + Sync,
    ) -> Result<()> {
        let sources = self.sources.iter().map(|name| Id::find(oracle, name)).collect::<Result<Vec<_>>>()?;
        let categories = self.categories(oracle, &sources)?;
        let mut sink = self.output.open(&COLUMNS)?;
        let bar = Bar::new();
        bar.stage("searching", sources.len() as u64);
        let search = |&source: &Id| {
            let keep = |other| categories.as_ref().is_none_or(|categories| categories.share(source, other));
            nearest(source, &keep).inspect(|_| bar.advance(1))
        };
        let found = sources.par_iter().map(search).collect::<Result<Vec<_>>>()?;
        drop(bar);
        note(match oracle.info().options.labels_only {
            true => "distances are estimated: this oracle was built with --labels-only",
            false => "distances are exact",
        });
        for (source, neighbours) in self.sources.iter().zip(found) {
            for (Neighbour { id, distance }, rank) in neighbours.into_iter().zip(1u64..) {
                let target = id.name(oracle)?;
                sink.row(&[
                    Cell::Text(source),
                    rank.into(),
                    Cell::Text(&target),
                    self.s.into(),
                    distance.estimate.into(),
                ])?;
            }
        }
        sink.finish()
    }

    /// Reads `--labels`, which must cover every source.
    fn categories<Id: Item>(&self, oracle: &Oracle, sources: &[Id]) -> Result<Option<Categories>> {
        let Some(path) = &self.labels else { return Ok(None) };
        let categories = Categories::read::<Id>(path, oracle)?;
        for (&source, name) in sources.iter().zip(&self.sources) {
            if categories.of(source).is_empty() {
                let problem = format!("the source {name:?} has no label; add one, or leave out --labels");
                return Err(Error::input(path, None, problem));
            }
            if categories.is_alone(source) {
                warn(format_args!("{}: no other {} has the label of {name:?}", path.display(), Id::NOUN));
            }
        }
        Ok(Some(categories))
    }
}
