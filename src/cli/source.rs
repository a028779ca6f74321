//! What a reading command is put to: an oracle, or a hypergraph with the flags that say how to read it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::bar::Bar;
use super::output::OutputArgs;
use super::{note, warn};
use crate::error::{Error, Result};
use crate::input::InputOptions;
use crate::oracle::{OpenOptions, Oracle};
use crate::output::{Destination, Sink};
use crate::report::question::Reply;
use crate::report::{Request, Source, explain, summary};

const HEADING: &str = "Reading a hypergraph in place of an oracle";

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct SourceArgs {
    /// An oracle's folder, or a hypergraph's file, of which just enough is built in memory
    pub(super) oracle: PathBuf,
    /// Swap vertices and hyperedges first: to measure people by the papers that they share, and not papers
    #[arg(long)]
    dual: bool,
    /// The most memory for the blocks read from a stored oracle, such as 512M or 2G [default: no limit]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    cache_limit: Option<u64>,
    /// The highest s to build, where no --s is given [default: 10]
    #[arg(long, value_name = "S", help_heading = HEADING)]
    s_max: Option<u32>,
    /// Merge identical hyperedges into the first of them
    #[arg(long, help_heading = HEADING)]
    dedup: bool,
    #[command(flatten, next_help_heading = HEADING)]
    input: InputOptions,
    #[command(flatten, next_help_heading = None::<&str>)]
    end: EndOfHeading,
}

/// A heading lasts until the next is set, so without this it would take in the flags of the command.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
struct EndOfHeading {}

impl SourceArgs {
    /// Prints the rows and remarks of a request, and writes its figure to `plot`.
    pub(super) fn ask(&self, request: Request, output: &OutputArgs, plot: Option<&Path>) -> Result<()> {
        output.guard(|| self.print(&request, output, plot))
    }

    /// The oracle, with every s and the whole budget if it has to be built.
    pub(super) fn whole_oracle(&self) -> Result<Oracle> {
        self.source().whole_oracle(Arc::new(Bar::new()))
    }

    fn print(&self, request: &Request, output: &OutputArgs, plot: Option<&Path>) -> Result<()> {
        let bar = Arc::new(Bar::new());
        let format = output.format_or(output.out.as_deref().and_then(|out| request.format_named_by(out)));
        // Files are opened before the work, so that one that cannot be written fails at once.
        output.spare(std::slice::from_ref(&self.oracle))?;
        format.check(&request.question().columns())?;
        let out = output.destination(&bar)?;
        let figure = plot.map(|path| Destination::open(Some(path))).transpose()?;
        let oracle = self.source().oracle(request, bar.clone())?;
        bar.clear();
        introduce(&oracle);

        let columns = request.columns_in(format, &oracle);
        let mut reply = Reply::new(Sink::new(out, format, &columns)?, &columns, &*bar);
        request.question().answer(&oracle, &mut reply).map_err(|error| match error {
            Error::UnknownHyperedge(_) | Error::UnknownVertex(_) => {
                Error::InvalidData(explain(&oracle, &error))
            }
            error => error,
        })?;
        bar.clear();
        super::output::finish(reply, figure)
    }

    fn source(&self) -> Source {
        Source {
            path: self.oracle.clone(),
            input: self.input.clone(),
            dual: self.dual,
            dedup: self.dedup,
            s_max: self.s_max,
            open: OpenOptions { cache_limit: self.cache_limit },
        }
    }
}

/// Says how the input was read, if the oracle has just been built: no build's summary has shown that.
pub(super) fn introduce(oracle: &Oracle) {
    if oracle.location().is_none() {
        note(summary::reading(oracle.info()).trim_end());
        oracle.info().warnings.iter().for_each(warn);
    }
}

/// Parses a size such as `1000`, `512M` or `1.5GiB`. Every unit is a power of 1024.
fn bytes(text: &str) -> Result<u64, &'static str> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let power = match text[digits.len()..].to_ascii_lowercase().as_str() {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(1),
        "m" | "mb" | "mib" => Some(2),
        "g" | "gb" | "gib" => Some(3),
        "t" | "tb" | "tib" => Some(4),
        _ => None,
    };
    let number = digits.trim().parse::<f64>().ok().filter(|&number| number >= 0.0);
    let (number, power) = number.zip(power).ok_or("give a number of bytes, or one with K, M, G or T")?;
    Ok((number * 1024f64.powi(power)) as u64)
}

#[cfg(test)]
mod tests {
    use super::bytes;

    #[test]
    fn sizes_have_binary_units() {
        assert_eq!(["0", "7B", "2k", "1.5 MiB", "3G"].map(bytes), [0, 7, 2048, 3 << 19, 3 << 30].map(Ok));
        for wrong in ["", "G", "-1", "inf", "nan", "1X", "1é", "1M1"] {
            assert!(bytes(wrong).is_err(), "{wrong}");
        }
    }
}
