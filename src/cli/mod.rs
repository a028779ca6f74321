//! The `hyperdist` program: a file for each subcommand, each with its `Args` and their `run`.

mod allocator;
mod args;
mod bar;
mod betweenness;
mod build;
mod categories;
mod closeness;
mod completions;
mod components;
mod distances;
mod evaluate;
mod export;
mod extract;
mod generate;
mod info;
mod inspect;
mod interrupt;
mod job;
mod line_graph;
mod log;
mod logger;
mod nearest;
mod options;
mod output;
mod path;
mod query;
mod ranking;
mod source;
mod stats;
mod verify;

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

pub use self::allocator::Allocator;
use self::allocator::Release;
pub use self::build::build_from_flags;
use crate::error::{Error, Result};
use crate::output::printable;
use crate::wording::Wording;

/// Distances in hypergraphs: build an oracle once, then query it at any s
///
/// Two hyperedges are s-adjacent when they share at least s vertices, and their s-distance is the fewest
/// steps between s-adjacent hyperedges. An oracle gives bounds and an estimate for any pair at once.
#[derive(Parser)]
#[command(name = "hyperdist", version, max_term_width = 110, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    log: log::LogArgs,
}

const EXAMPLES: &str = "\
Examples:
  hyperdist build papers.csv --out papers.oracle
  hyperdist query papers.oracle p17 p42
  hyperdist components papers.oracle --summary
  hyperdist closeness papers.csv --s 2 --top 10           straight from a file: the most central papers
  hyperdist closeness papers.csv --s 2 --top 10 --dual    the most central authors

`hyperdist COMMAND --help` has the options and examples of each command.";

#[derive(Subcommand)]
enum Command {
    Build(Box<build::Args>),
    Inspect(Box<inspect::Args>),
    Query(query::Args),
    Path(path::Args),
    Components(components::Args),
    Closeness(closeness::Args),
    Betweenness(betweenness::Args),
    Nearest(nearest::Args),
    Distances(distances::Args),
    Extract(extract::Args),
    Stats(stats::Args),
    LineGraph(Box<line_graph::Args>),
    Export(export::Args),
    Info(info::Args),
    Verify(verify::Args),
    Evaluate(Box<evaluate::Args>),
    Generate(generate::Args),
    Completions(completions::Args),
}

impl Command {
    fn run(self) -> Result<()> {
        match self {
            Command::Build(args) => args.run(),
            Command::Inspect(args) => args.run(),
            Command::Query(args) => args.run(),
            Command::Path(args) => args.run(),
            Command::Components(args) => args.run(),
            Command::Closeness(args) => args.run(),
            Command::Betweenness(args) => args.run(),
            Command::Nearest(args) => args.run(),
            Command::Distances(args) => args.run(),
            Command::Extract(args) => args.run(),
            Command::Stats(args) => args.run(),
            Command::LineGraph(args) => args.run(),
            Command::Export(args) => args.run(),
            Command::Info(args) => args.run(),
            Command::Verify(args) => args.run(),
            Command::Evaluate(args) => args.run(),
            Command::Generate(args) => args.run(),
            Command::Completions(args) => args.run(),
        }
    }
}

/// Runs the program on the arguments of this process.
pub fn main() -> ExitCode {
    main_from(std::env::args_os().collect()).into()
}

/// Runs the program on `words`, of which the first is its name. Its status is 0 when done, 1 on failure and
/// 2 on wrong usage.
///
/// The program owns the process: it sets the panic hook, and ends the process on a signal.
pub fn main_from(words: Vec<OsString>) -> u8 {
    crate::panics::silence_caught_panics();
    let words = match job::expand(Cli::command, words) {
        Ok(words) => words,
        Err(error) => {
            // Its backticks are around the keys of a job file, which are not to be respelt as flags.
            log::failure(&error.to_string());
            return 1;
        }
    };
    let cli = match Cli::try_parse_from(words) {
        Ok(cli) => cli,
        // This is also how help and the version come.
        Err(usage) => {
            let _ = usage.print();
            return usage.exit_code() as u8;
        }
    };
    // A build is spread over hosts for lack of memory.
    let is_spread = matches!(&cli.command, Command::Build(build) if build.is_spread());
    allocator::release_memory(if is_spread { Release::Promptly } else { Release::Soon });
    cli.log.start();
    interrupt::listen();
    match cli.command.run() {
        Ok(()) => 0,
        Err(Error::Io { action: "write", source, .. }) if source.kind() == ErrorKind::BrokenPipe => 0,
        Err(error) => {
            log::failure(&(Wording::Program.apply(&error.to_string()) + advice(&error)));
            if matches!(error, Error::InvalidOption(_)) { 2 } else { 1 }
        }
    }
}

/// What a user of the program can do about an error, where the library cannot say.
fn advice(error: &Error) -> &'static str {
    match error {
        Error::NotAnOracle { .. } => "; make one with `hyperdist build INPUT --out DIR`",
        _ => "",
    }
}

/// Tells the user something on standard error. Unlike `eprintln!`, it survives a closed pipe.
fn note(message: impl Display) {
    let message = message.to_string();
    if log::is_json() {
        tracing::info!("{message}");
    } else {
        let lines: Vec<_> = message.lines().map(printable).collect();
        let _ = writeln!(io::stderr(), "{}", lines.join("\n"));
    }
}

/// Warns the user on standard error.
fn warn(message: impl Display) {
    let message = Wording::Program.apply(&message.to_string());
    if log::is_json() { tracing::warn!("{message}") } else { note(format_args!("warning: {message}")) }
}
