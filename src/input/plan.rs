//! The whole input, and each worker's share of it.
//!
//! The sources are laid end to end and cut into equal spans of bytes, one for each worker. A source that cannot
//! be read from the middle goes whole to the least loaded worker.

use std::cmp::Reverse;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::data::Data;
use super::file::{HEAD, InputFile, Meter, Portion};
use super::options::InputOptions;
use super::part::{Collector, Part};
use super::reading::Source;
use super::{detect, paths, spelling};
use crate::error::{Error, Result};
use crate::ids::NameType;
use crate::progress::Progress;
use crate::sort_few::SortFew;
use crate::storage::Object;

/// Objects at URLs up to this size are fetched whole, many at once.
const SMALL_OBJECT: u64 = 4 << 20;
/// The most bytes that a worker fetches so.
const FETCHED_AT_ONCE: u64 = 32 << 20;

/// Cancels the reading after a few blocks or batches, since readers ask after each.
#[derive(Default)]
struct FewBlocks(AtomicU32);

impl Progress for FewBlocks {
    fn cancelled(&self) -> bool {
        self.0.fetch_add(1, Relaxed) >= 24
    }
}

/// The bytes of one source that fall to a worker.
struct Share<'a> {
    source: &'a Source,
    bytes: Range<u64>,
    /// Where they stand in the whole input.
    key: u64,
}

impl Share<'_> {
    /// What [`Share::fetch`] brings into memory.
    fn fetched_len(&self) -> u64 {
        let Source { file, reading } = self.source;
        let is_small = reading.is_some() && file.is_remote() && file.len <= SMALL_OBJECT;
        if is_small && self.bytes == (0..file.len) { file.len } else { 0 }
    }

    /// A small object, in memory.
    fn fetch(&self) -> Result<Option<InputFile>> {
        let file = &self.source.file;
        match (self.fetched_len(), &file.kept) {
            (0, _) => Ok(None),
            (_, Some(bytes)) => Ok(Some(file.with_bytes(bytes.clone()))),
            (len, None) => Ok(Some(file.with_bytes(file.object()?.read(0..len)?))),
        }
    }

    fn read(&self, file: &InputFile, progress: &dyn Progress, into: &mut Collector) -> Result<()> {
        let meter = Meter::new(progress);
        let Some(reading) = &self.source.reading else { return meter.advance(file.len) };
        let result = reading.read(&Portion { file, bytes: self.bytes.clone(), meter }, into);
        result.map_err(|error| if progress.cancelled() { Error::Interrupted } else { error })?;
        into.check().map_err(|problem| file.error(None, problem))?;
        into.end_run(self.key);
        Ok(())
    }
}

/// The input's files, and how each is to be read.
pub(crate) struct Plan {
    sources: Vec<Source>,
    named: bool,
    options: InputOptions,
    warnings: Vec<String>,
}

impl Plan {
    /// [`Plan::with_data`], for files alone.
    #[cfg(feature = "cli")]
    pub(crate) fn new(inputs: &[PathBuf], options: &InputOptions) -> Result<Plan> {
        Plan::with_data(inputs, &[], options)
    }

    /// Expands folders and globs, and detects how each file is read from its first bytes. `data` follows the files.
    pub(crate) fn with_data(inputs: &[PathBuf], data: &[Data], options: &InputOptions) -> Result<Plan> {
        options.validate()?;
        let mut warnings = Vec::new();
        let mut sources = detect::sources(inputs, data.is_empty(), options, &mut warnings)?;
        for one in data {
            sources.extend(one.sources(inputs.is_empty() && data.len() == 1, options)?);
        }
        let named = are_named(&sources, options)?;
        Ok(Plan { sources, named, options: options.clone(), warnings })
    }

    pub(crate) fn options(&self) -> &InputOptions {
        &self.options
    }

    /// What names the hyperedges, and the vertices: integers if every source has integers.
    pub(crate) fn name_types(&self) -> [NameType; 2] {
        let common = |side: usize| {
            let readings = self.sources.iter().filter_map(|source| source.reading.as_ref());
            let types: Vec<_> = readings.filter_map(|reading| reading.name_types()[side]).collect();
            let is_integer = !types.is_empty() && types.iter().all(|&one| one == NameType::Integer);
            if is_integer { NameType::Integer } else { NameType::Text }
        };
        [if self.named { common(0) } else { NameType::Integer }, common(1)]
    }

    /// What [`Plan::read`] advances the progress by, over all parts. A pipe counts for nothing.
    pub(crate) fn bytes(&self) -> u64 {
        self.sources.iter().map(|source| source.file.len).sum()
    }

    /// Each file's name, size and version, a line each. Folders are left out, as hosts may mount them differently.
    pub(crate) fn listing(&self) -> String {
        let line = |Source { file, .. }: &Source| {
            let tag = file.object().ok().and_then(Object::tag).map(|tag| format!(", version {tag}"));
            let name = file.path.file_name().unwrap_or_default().display();
            format!("{name} ({} bytes{})\n", file.len, tag.unwrap_or_default())
        };
        self.sources.iter().map(line).collect()
    }

    /// How the input is read: a line for each group of files that are read alike.
    pub(crate) fn description(&self) -> Vec<String> {
        let mut groups: Vec<(String, &InputFile, usize)> = Vec::new();
        for Source { file, reading } in &self.sources {
            let mut how = reading.as_ref().map_or("empty".to_owned(), |reading| reading.describe());
            if let Some(sheet) = &file.sheet {
                how = format!("the sheet {sheet:?}, {}", how.replace(", separated by tabs", ""));
            }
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
    #[cfg(feature = "cli")]
    pub(crate) fn has_pipe(&self) -> bool {
        self.sources.iter().any(|source| source.file.is_pipe())
    }

    /// Reads one of `parts` parts. Together they hold the input once.
    pub(crate) fn read(&self, part: usize, parts: usize, progress: &dyn Progress) -> Result<Part> {
        let mut collector = Collector::new(self.named);
        let shares = self.shares(part, parts);
        let mut left = &shares[..];
        while !left.is_empty() {
            let mut fetched_len = 0;
            let fits = |share: &&Share| {
                fetched_len += share.fetched_len();
                fetched_len <= FETCHED_AT_ONCE
            };
            let window;
            (window, left) = left.split_at(left.iter().take_while(fits).count());
            for (share, fetched) in window.iter().zip(paths::each(window, fetched_len > 0, &Share::fetch)) {
                share.read(fetched?.as_ref().unwrap_or(&share.source.file), progress, &mut collector)?;
            }
        }
        Ok(self.finish(collector))
    }

    /// Reads the first few megabytes, and says whether they were all.
    pub(crate) fn read_start(&self) -> Result<(Part, bool)> {
        let mut collector = Collector::new(self.named);
        let progress = FewBlocks::default();
        for share in self.shares(0, 1) {
            match share.read(&share.source.file, &progress, &mut collector) {
                Err(Error::Interrupted) => {
                    collector.drop_unfinished();
                    return Ok((self.finish(collector), false));
                }
                outcome => outcome?,
            }
        }
        Ok((self.finish(collector), true))
    }

    fn finish(&self, collector: Collector) -> Part {
        let InputOptions { merge_names, null, .. } = &self.options;
        let mut part = Part { sizes: self.options.sizes(), ..collector.finish() };
        if !merge_names.is_empty() || !null.is_empty() {
            spelling::respell(&mut part, merge_names, null);
        }
        part
    }

    /// What falls to `part`, in the order of the input.
    fn shares(&self, part: usize, parts: usize) -> Vec<Share<'_>> {
        let mut shares = Vec::new();
        let mut start = 0;
        for (source, bytes) in self.sources.iter().zip(self.divide(part, parts)) {
            shares.extend(bytes.map(|bytes| Share { source, key: start + bytes.start, bytes }));
            start += source.file.len + 1;
        }
        shares
    }

    /// For each source, the bytes of it that fall to `part`.
    fn divide(&self, part: usize, parts: usize) -> Vec<Option<Range<u64>>> {
        let divides = |source: &Source| {
            source.file.is_seekable()
                && source.file.len > HEAD as u64
                && source.reading.as_ref().is_some_and(|reading| reading.divides())
        };
        let mut portions = vec![None; self.sources.len()];
        let (large, mut whole): (Vec<_>, Vec<_>) =
            self.sources.iter().enumerate().partition(|(_, source)| divides(source));

        let mut loads = vec![0; parts];
        whole.sort_few_by_key(|(_, source)| Reverse(source.file.len));
        for (at, Source { file, .. }) in whole {
            let lightest =
                (0..parts).min_by_key(|&part| loads[part]).filter(|_| !file.is_pipe()).unwrap_or(0);
            loads[lightest] += file.len;
            portions[at] = (lightest == part).then_some(0..file.len);
        }

        // The rest is shared out in proportion to what each part lacks of an even load.
        let even = self.bytes().div_ceil(parts as u64);
        let lack =
            |loads: &[u64]| loads.iter().map(|&load| u128::from(even.saturating_sub(load))).sum::<u128>();
        let total: u64 = large.iter().map(|(_, source)| source.file.len).sum();
        let bound = |part| (u128::from(total) * lack(&loads[..part]) / lack(&loads).max(1)) as u64;
        let (span, mut before) = (bound(part)..bound(part + 1), 0);
        for (at, Source { file, .. }) in large {
            let within = |bound: u64| match bound.saturating_sub(before).min(file.len) {
                0 => 0,
                offset => offset.max(HEAD as u64),
            };
            portions[at] = Some(within(span.start)..within(span.end)).filter(|bytes| !bytes.is_empty());
            before += file.len;
        }
        portions
    }
}

/// Whether the sources name their hyperedges. Either all do or none.
fn are_named(sources: &[Source], options: &InputOptions) -> Result<bool> {
    let first = |named| {
        sources.iter().find(|source| {
            let reading = source.reading.as_ref();
            reading.is_some_and(|reading| reading.has_hyperedges() && reading.names_hyperedges() == named)
        })
    };
    match (first(true), first(false)) {
        (Some(named), _) if options.number_rows => {
            let problem =
                "its rows are not lists of vertices, so they cannot be numbered; leave out `number_rows`";
            Err(named.file.error(None, problem))
        }
        (Some(named), Some(positional)) => {
            let problem = format!(
                "it names its hyperedges, but {} numbers them by position, and the two would clash; \
                 build from inputs of one kind, or give `input_format` if they are",
                positional.file.path.display()
            );
            Err(named.file.error(None, problem))
        }
        (named, _) => Ok(named.is_some()),
    }
}
