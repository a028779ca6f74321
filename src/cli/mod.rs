//! The `hyperdist` program: the help of each subcommand, and where its rows, notes and progress go.
//!
//! A flag is declared on the library's own struct that it sets. `ask` has the commands that put a `Request` to an
//! oracle, and every other command has a file.

mod allocator;
mod ask;
mod bar;
mod build;
mod completions;
mod evaluate;
mod export;
mod generate;
mod info;
mod inspect;
mod interrupt;
mod job;
mod line_graph;
mod log;
mod names;
mod options;
mod output;
mod update;
mod verify;

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

pub use self::allocator::Allocator;
pub use self::build::build_from_flags;
use crate::base::error::{Error, Result};
use crate::base::message::{Message, Wording};
use crate::base::names::printable;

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
  hyperdist build recipes.csv --out recipes.oracle
  hyperdist query recipes.oracle shortbread hummus
  hyperdist components recipes.oracle --summary
  hyperdist closeness recipes.csv --s 2 --top 10           # straight from a file: the most central recipes
  hyperdist closeness recipes.csv --s 2 --top 10 --dual    # the most central ingredients

`hyperdist COMMAND --help` has the options and examples of each command.";

#[derive(Subcommand)]
enum Command {
    Build(Box<build::Args>),
    Update(Box<update::Args>),
    Inspect(Box<inspect::Args>),
    #[command(flatten)]
    Ask(Box<ask::Ask>),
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
            Command::Update(args) => args.run(),
            Command::Inspect(args) => args.run(),
            Command::Ask(args) => args.run(),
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
    crate::base::panics::silence_caught_panics();
    let words = match job::expand(Cli::command, words) {
        Ok(words) => words,
        Err(error) => {
            log::failure(&Wording::Program.apply(&error));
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
    let cluster = match &cli.command {
        Command::Build(build) => Some(&build.cluster),
        Command::Update(update) => Some(&update.cluster),
        _ => None,
    };
    if cluster.is_some_and(|cluster| cluster.hosts.is_some() || cluster.slurm) {
        allocator::release_memory_promptly();
    }
    cli.log.start();
    interrupt::listen();
    match cli.command.run() {
        Ok(()) => 0,
        Err(Error::Io { action: "write", source, .. }) if source.kind() == ErrorKind::BrokenPipe => 0,
        Err(error) => {
            log::failure(&(Wording::Program.apply(&error) + advice(&error)));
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
fn warn(message: impl Into<Message>) {
    let message = Wording::Program.apply(message);
    if log::is_json() { tracing::warn!("{message}") } else { note(format_args!("warning: {message}")) }
}
