//! Flags that several commands share.

use std::io::{self, IsTerminal};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use crate::error::{Error, Result};
use crate::ids::Pair;
use crate::oracle::Oracle;
use crate::output::{Column, Format, Sink};

/// `--format` and `--out`, for every command that prints rows.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct OutputArgs {
    /// How to print rows [default: by the ending of --out, else table on a terminal and tsv otherwise]
    #[arg(long, ignore_case = true, help_heading = "Output")]
    pub(super) format: Option<Format>,
    /// Write to FILE, as Parquet if it ends in .parquet
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub(super) out: Option<PathBuf>,
}

impl OutputArgs {
    pub(super) fn format(&self) -> Format {
        let ending = self.out.as_deref().and_then(Path::extension).map(|ending| ending.to_ascii_lowercase());
        match (ending.as_ref().and_then(|ending| ending.to_str()), self.format) {
            (Some("parquet"), _) => Format::Parquet,
            (_, Some(format)) => format,
            (Some("csv"), _) => Format::Csv,
            (Some("json"), _) => Format::Json,
            (Some("arrow" | "feather"), _) => Format::Arrow,
            _ if self.is_terminal() => Format::Table,
            _ => Format::Tsv,
        }
    }

    /// Whether rows go to a terminal, where a progress bar would get in their way.
    pub(super) fn is_terminal(&self) -> bool {
        self.out.is_none() && io::stdout().is_terminal()
    }

    /// Refuses to write over one of the `inputs`.
    pub(super) fn spare(&self, inputs: &[PathBuf]) -> Result<()> {
        let Some(out) = self.out.as_ref().and_then(|out| out.canonicalize().ok()) else { return Ok(()) };
        if out.is_file() && inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == out)) {
            let problem = "it is an input; choose another --out".into();
            return Err(Error::OutputRefused { path: out, problem });
        }
        Ok(())
    }

    /// Starts the rows. Do so before long work, so that a file that cannot be written fails at once.
    pub(super) fn open(&self, columns: &[Column]) -> Result<Sink> {
        Sink::open(self.out.as_deref(), self.format(), columns)
    }
}

/// What the two ends of a pair are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Kind {
    /// From a hyperedge to a hyperedge
    #[default]
    Edge,
    /// From a vertex to a vertex
    Vertex,
    /// From a vertex to a hyperedge
    #[value(alias = "both")]
    VertexEdge,
}

impl Kind {
    /// Looks up the two names.
    #[inline]
    pub(super) fn pair(self, oracle: &Oracle, source: &str, target: &str) -> Result<Pair> {
        Ok(match self {
            Kind::Edge => (oracle.hyperedge(source)?, oracle.hyperedge(target)?).into(),
            Kind::Vertex => (oracle.vertex(source)?, oracle.vertex(target)?).into(),
            Kind::VertexEdge => (oracle.vertex(source)?, oracle.hyperedge(target)?).into(),
        })
    }
}

/// The levels that an optional `--s` asks for: that one, or all.
pub(super) fn levels(oracle: &Oracle, s: Option<u32>) -> Result<RangeInclusive<u32>> {
    s.map_or(Ok(1..=oracle.info().options.s_max), |s| oracle.check_level(s).map(|s| s..=s))
}
