//! `hyperdist build`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use clap::{Args as _, FromArgMatches};

use super::bar::Bar;
use super::job::{self, JobArgs};
use super::options::OptionArgs;
use super::{interrupt, log};
use crate::base::error::{Error, Result};
use crate::base::ids::Hyperedge;
use crate::base::message::for_shell;
use crate::build::cluster::ClusterArgs;
use crate::oracle::Oracle;
use crate::report::summary;
use crate::store::Info;
use crate::store::files;
use crate::{Build, InputOptions};

/// Build an oracle from a hypergraph
///
/// The input's format is detected: a hyperedge a line, a table of incidences as CSV, Parquet or Arrow, HIF,
/// and more, compressed or not. The summary says how it was read.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist build recipes.csv --out recipes.oracle --force
  hyperdist build papers.csv --edge-column paper --vertex-column author --out papers.oracle
  hyperdist build shards/ --out big.oracle --s-max 4 --budget 100 --labels-only
  hyperdist build --job jobs/example.toml
  hyperdist build --job jobs/cluster.toml --hosts conf/hosts.txt --process 0")]
pub(super) struct Args {
    /// Files, folders, globs, URLs or another oracle; - is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The folder for the oracle, or its URL
    #[arg(long, required = true, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace an oracle at DIR, once the new one is whole
    #[arg(long)]
    force: bool,
    /// Threads in this process [default: one for each core, or fewer for a small input]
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
    pub(super) cluster: ClusterArgs,
}

/// The build that flags of `hyperdist build` describe, such as `--s-max=4`. The inputs and `--out` may be missing.
pub fn build_from_flags(flags: Vec<OsString>) -> Result<Build> {
    fn program() -> clap::Command {
        let build = Args::augment_args(clap::Command::new("build")).mut_args(|arg| arg.required(false));
        clap::Command::new("hyperdist").subcommand(build)
    }
    let words = ["hyperdist", "build"].map(OsString::from).into_iter().chain(flags).collect();
    let usage = |error| Error::InvalidOption(job::cause(&error).into());
    let matches = program().try_get_matches_from(job::expand(program, words)?).map_err(usage)?;
    let given = matches.subcommand_matches("build").expect("the words begin with it");
    Args::from_arg_matches(given).map_err(usage)?.resolve()
}

impl Args {
    fn resolve(self) -> Result<Build> {
        let mut build = Build::new(self.inputs, self.out.unwrap_or_default());
        build.options = self.options.resolve();
        build.input = self.input;
        build.workers = self.workers;
        build.force = self.force;
        build.cluster = self.cluster.resolve()?;
        build.settings_files =
            [self.job.job, self.cluster.hosts, self.cluster.secret_file].into_iter().flatten().collect();
        Ok(build)
    }

    pub(super) fn run(self) -> Result<()> {
        let quiet = self.quiet;
        let build = self.resolve()?;
        run_and_summarise("Built", &build.out, quiet, |bar| build.run(bar))
    }
}

/// Runs a build or an update into `out`, with its progress, and then says what it has made.
pub(super) fn run_and_summarise(
    verb: &str,
    out: &Path,
    quiet: bool,
    run: impl FnOnce(Arc<Bar>) -> Result<Info>,
) -> Result<()> {
    let started = Instant::now();
    let bar = Arc::new(if quiet { Bar::hidden() } else { Bar::new() });
    let built = interrupt::deferred(|| run(bar.clone()));
    bar.clear();
    let (info, seconds) = (built?, started.elapsed().as_secs_f64());

    let folder = files::shown(out).to_string_lossy().into_owned();
    let Info { hyperedges, vertices, landmarks, label_entries, .. } = info;
    tracing::info!(oracle = &*folder, seconds, hyperedges, vertices, landmarks, label_entries, "built");
    let summary = !quiet && !log::is_json();
    if summary {
        let workers = summary::count(summary::worker_count(&info), "worker", "workers");
        let (contents, times, memory) =
            (summary::contents(&info), summary::times(&info), summary::memory(&info));
        super::note(format_args!(
            "{verb} {folder} in {seconds:.2} s on {workers}.\n\n{contents}\n{times}{memory}\n"
        ));
    }
    info.warnings.iter().for_each(super::warn);
    // Without a shared folder, a host of a cluster has only its own shards, and nothing to try yet.
    if summary && let Ok(Some([source, target])) = Oracle::open(out).and_then(|oracle| example(&oracle)) {
        let dashes =
            if [&*folder, &source, &target].iter().any(|word| word.starts_with('-')) { "-- " } else { "" };
        let words = [&*folder, &source, &target].map(for_shell).join(" ");
        super::note(format_args!("Try: hyperdist query {dashes}{words}"));
    }
    Ok(())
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
