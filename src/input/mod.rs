//! Reading hypergraphs as people have them.
//!
//! A [`Plan`] is made once in each process: it lists the files and detects how each is laid out. Every
//! worker then reads its own [`Part`]. The files are laid end to end and cut into equal spans of bytes, one
//! for each worker; a file that cannot be read from the middle goes whole to the least loaded worker.

mod benson;
mod columnar;
mod columns;
mod delimited;
mod detect;
mod file;
mod gmt;
#[cfg(any(test, fuzzing))]
pub(crate) mod harness;
mod hg;
mod hif;
mod hmetis;
mod interner;
mod konect;
mod mtx;
mod numbered;
mod options;
mod part;
mod paths;
mod sample;
mod separators;
mod table;
#[cfg(test)]
pub(crate) mod tests;

use std::cmp::Reverse;
use std::ops::Range;
use std::path::PathBuf;

pub use options::{InputFormat, InputOptions};
pub(crate) use part::Part;

use self::file::{HEAD, InputFile, Meter, Piece};
use self::part::Collector;
use crate::error::{Error, Result};
use crate::progress::Progress;

/// How one file is laid out. Each format has its own.
trait Layout: Send + Sync {
    /// The format, the columns and the header, for the build summary.
    fn describe(&self) -> String;

    /// Whether hyperedges have names, not positions.
    fn names_hyperedges(&self) -> bool;

    /// Whether [`Layout::read`] takes less than the whole file.
    fn divides(&self) -> bool {
        true
    }

    fn read(&self, piece: &Piece, into: &mut Collector) -> Result<()>;
}

/// A file and its layout. One without any data has none.
struct Shard {
    file: InputFile,
    layout: Option<Box<dyn Layout>>,
}

/// The input's files, and how each is to be read.
pub(crate) struct Plan {
    shards: Vec<Shard>,
    named: bool,
    warnings: Vec<String>,
}

impl Plan {
    /// Expands folders and globs, and detects each file's layout from its first bytes.
    pub(crate) fn new(inputs: &[PathBuf], options: &InputOptions) -> Result<Plan> {
        let mut warnings = Vec::new();
        let shards = detect::shards(inputs, options, &mut warnings)?;
        let first = |named| {
            shards.iter().find(|shard| shard.layout.as_ref().is_some_and(|l| l.names_hyperedges() == named))
        };
        if let (Some(named), Some(positional)) = (first(true), first(false)) {
            let problem = format!(
                "it names its hyperedges, but {} numbers them by position, and the two would clash; \
                 build from files of one kind, or give --input-format if they are",
                positional.file.path.display()
            );
            return Err(named.file.error(None, problem));
        }
        Ok(Plan { named: first(true).is_some(), shards, warnings })
    }

    /// What [`Plan::read`] advances the progress by, over all parts. A pipe counts for nothing.
    pub(crate) fn bytes(&self) -> u64 {
        self.shards.iter().map(|shard| shard.file.len).sum()
    }

    /// Each file's name and size, a line each. Folders are left out, as hosts may mount them differently.
    pub(crate) fn listing(&self) -> String {
        let line = |Shard { file, .. }: &Shard| {
            format!("{} ({} bytes)\n", file.path.file_name().unwrap_or_default().display(), file.len)
        };
        self.shards.iter().map(line).collect()
    }

    /// How the input is read: a line for each group of files that are read alike.
    pub(crate) fn description(&self) -> Vec<String> {
        let mut groups: Vec<(String, &InputFile, usize)> = Vec::new();
        for Shard { file, layout } in &self.shards {
            let mut how = layout.as_ref().map_or("empty".to_owned(), |layout| layout.describe());
            let wrapping =
                [file.wrapping.encoding.map(|encoding| encoding.name()), file.wrapping.compression];
            how.extend(wrapping.into_iter().flatten().flat_map(|layer| [", ", layer]));
            match groups.iter_mut().find(|group| group.0 == how) {
                Some(group) => group.2 += 1,
                None => groups.push((how, file, 0)),
            }
        }
        let line = |(how, first, more): (String, &InputFile, usize)| match more {
            0 => format!("{}: {how}", first.path.display()),
            _ => format!("{} and {more} more: {how}", first.path.display()),
        };
        groups.into_iter().map(line).collect()
    }

    /// What detection has to warn of. Reading may add more, in [`Part::warnings`].
    pub(crate) fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    /// Whether hyperedges have names, not positions.
    pub(crate) fn names_hyperedges(&self) -> bool {
        self.named
    }

    /// Whether an input is a pipe, such as standard input. Part 0 reads it, and can do so only once.
    pub(crate) fn has_pipe(&self) -> bool {
        self.shards.iter().any(|shard| shard.file.is_pipe())
    }

    /// Reads one of `parts` parts. Together they hold the input once.
    pub(crate) fn read(&self, part: usize, parts: usize, progress: &dyn Progress) -> Result<Part> {
        let mut collector = Collector::default();
        let meter = Meter::new(progress);
        let mut key = 0;
        for (Shard { file, layout }, bytes) in self.shards.iter().zip(self.divide(part, parts)) {
            match (layout, bytes) {
                (Some(layout), Some(bytes)) => {
                    let piece = Piece { file, bytes, meter };
                    let result = layout.read(&piece, &mut collector);
                    result.map_err(|error| if progress.cancelled() { Error::Interrupted } else { error })?;
                    collector.check().map_err(|problem| file.error(None, problem))?;
                    collector.end_run(key + piece.bytes.start);
                }
                (None, Some(_)) => meter.advance(file.len)?,
                (_, None) => {}
            }
            key += file.len + 1;
        }
        Ok(collector.finish(self.names_hyperedges()))
    }

    /// For each shard, the bytes of it that fall to `part`.
    fn divide(&self, part: usize, parts: usize) -> Vec<Option<Range<u64>>> {
        let divides = |shard: &Shard| {
            shard.file.is_seekable()
                && shard.file.len > HEAD as u64
                && shard.layout.as_ref().is_some_and(|layout| layout.divides())
        };
        let mut pieces = vec![None; self.shards.len()];
        let (large, mut whole): (Vec<_>, Vec<_>) =
            self.shards.iter().enumerate().partition(|(_, shard)| divides(shard));

        let mut loads = vec![0; parts];
        whole.sort_by_key(|(_, shard)| Reverse(shard.file.len));
        for (at, Shard { file, .. }) in whole {
            let lightest =
                (0..parts).min_by_key(|&part| loads[part]).filter(|_| !file.is_pipe()).unwrap_or(0);
            loads[lightest] += file.len;
            pieces[at] = (lightest == part).then_some(0..file.len);
        }

        // The rest is shared out in proportion to what each part lacks of an even load.
        let even = self.bytes().div_ceil(parts as u64);
        let lack =
            |loads: &[u64]| loads.iter().map(|&load| u128::from(even.saturating_sub(load))).sum::<u128>();
        let total: u64 = large.iter().map(|(_, shard)| shard.file.len).sum();
        let bound = |part| (u128::from(total) * lack(&loads[..part]) / lack(&loads).max(1)) as u64;
        let (span, mut before) = (bound(part)..bound(part + 1), 0);
        for (at, Shard { file, .. }) in large {
            let within = |bound: u64| match bound.saturating_sub(before).min(file.len) {
                0 => 0,
                offset => offset.max(HEAD as u64),
            };
            pieces[at] = Some(within(span.start)..within(span.end)).filter(|bytes| !bytes.is_empty());
            before += file.len;
        }
        pieces
    }
}
