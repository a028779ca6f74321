//! The `hyperdist` program: a file for each subcommand, each with its `Args` and their `run`.

mod args;
mod bar;
mod build;
mod categories;
mod closeness;
mod completions;
mod components;
mod evaluate;
mod export;
mod generate;
mod info;
mod interrupt;
mod item;
mod job;
mod line_graph;
mod log;
mod nearest;
mod options;
mod path;
mod query;
mod report;
mod stats;
mod verify;

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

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

`hyperdist COMMAND --help` has the options and examples of each command.";

#[derive(Subcommand)]
enum Command {
    Build(Box<build::Args>),
    Query(query::Args),
    Path(path::Args),
    Components(components::Args),
    Closeness(closeness::Args),
    Nearest(nearest::Args),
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
            Command::Query(args) => args.run(),
            Command::Path(args) => args.run(),
            Command::Components(args) => args.run(),
            Command::Closeness(args) => args.run(),
            Command::Nearest(args) => args.run(),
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

/// Runs the program. Its status is 0 when done, 1 on failure and 2 on wrong usage.
pub fn main() -> ExitCode {
    crate::panics::silence_caught_panics();
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(Error::Io { action: "write", source, .. }) if source.kind() == ErrorKind::BrokenPipe => {
            ExitCode::SUCCESS
        }
        Err(error) => {
            log::failure(&error);
            ExitCode::from(if matches!(error, Error::InvalidOption(_)) { 2 } else { 1 })
        }
    }
}

fn run() -> Result<()> {
    let cli = Cli::parse_from(job::expand(Cli::command, std::env::args_os().collect())?);
    cli.log.start();
    interrupt::listen();
    cli.command.run()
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
