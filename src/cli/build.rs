//! `hyperdist build`.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use super::bar::Bar;
use super::job::JobArgs;
use super::options::OptionArgs;
use super::{interrupt, log, report};
use crate::cluster::ClusterArgs;
use crate::error::Result;
use crate::ids::Hyperedge;
use crate::oracle::Oracle;
use crate::store::Info;
use crate::{Build, InputOptions};

/// Build an oracle from a hypergraph
///
/// The input's format is detected: a hyperedge a line, a table of incidences as CSV, Parquet or Arrow, HIF,
/// and more, compressed or not. The summary says how it was read.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist build contacts.hg.gz --out contacts.oracle
  hyperdist build papers.csv --edge-column paper --vertex-column author --out papers.oracle
  hyperdist build shards/ --out big.oracle --s-max 4 --budget 100 --labels-only
  hyperdist build --job jobs/example.toml
  hyperdist build --job jobs/cluster.toml --hosts conf/hosts.txt --process 0")]
pub(super) struct Args {
    /// Files, folders or globs; - is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The folder for the oracle
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace an oracle at DIR, once the new one is whole
    #[arg(long)]
    force: bool,
    /// Threads in this process [default: one for each core]
    #[arg(long, value_name = "N")]
    workers: Option<usize>,
    /// Print warnings only: no progress and no summary
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    job: JobArgs,
    #[command(flatten)]
    options: OptionArgs,
    #[command(flatten, next_help_heading = "Reading the input")]
    input: InputOptions,
    #[command(flatten)]
    cluster: ClusterArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let mut build = Build::new(self.inputs, &self.out);
        (build.options, build.input) = (self.options.resolve(), self.input);
        (build.workers, build.force, build.cluster) = (self.workers, self.force, self.cluster.resolve()?);
        let started = Instant::now();
        let bar = Arc::new(if self.quiet { Bar::hidden() } else { Bar::new() });
        let built = interrupt::deferred(|| build.run(bar.clone()));
        bar.clear();
        let (info, seconds) = (built?, started.elapsed().as_secs_f64());

        let folder = self.out.to_string_lossy();
        let Info { hyperedges, vertices, landmarks, label_entries, .. } = info;
        tracing::info!(oracle = &*folder, seconds, hyperedges, vertices, landmarks, label_entries, "built");
        let summary = !self.quiet && !log::is_json();
        if summary {
            let workers = report::count(report::worker_count(&info), "worker", "workers");
            let (contents, times, memory) =
                (report::contents(&info), report::times(&info), report::memory(&info));
            super::note(format_args!(
                "Built {folder} in {seconds:.2} s on {workers}.\n\n{contents}\n{times}{memory}\n"
            ));
        }
        info.warnings.iter().for_each(super::warn);
        // Without a shared folder, a host of a cluster has only its own shards, and nothing to try yet.
        if summary
            && let Ok(Some([source, target])) = Oracle::open(&self.out).and_then(|oracle| example(&oracle))
        {
            let dashes = if [&*folder, &source, &target].iter().any(|word| word.starts_with('-')) {
                "-- "
            } else {
                ""
            };
            let words = [&*folder, &source, &target].map(quote).join(" ");
            super::note(format_args!("Try: hyperdist query {dashes}{words}"));
        }
        Ok(())
    }
}

/// Two hyperedges to query: of the first few, the last that is connected to another, and that other.
fn example(oracle: &Oracle) -> Result<Option<[String; 2]>> {
    let mut pair = None;
    for hyperedge in oracle.hyperedges().take(100) {
        let first = oracle.component(hyperedge, 1)?.filter(|&first| first != hyperedge);
        pair = first.map(|first| (first, hyperedge)).or(pair);
    }
    let Some((source, target)) = pair.or(oracle.hyperedges().take(2).last().map(|last| (Hyperedge(0), last)))
    else {
        return Ok(None);
    };
    Ok(Some([oracle.hyperedge_name(source)?.into(), oracle.hyperedge_name(target)?.into()]))
}

/// A word as a POSIX shell must be given it.
fn quote(word: &str) -> Cow<'_, str> {
    if !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./:,+@".contains(c)) {
        return word.into();
    }
    format!("'{}'", word.replace('\'', r"'\''")).into()
}
