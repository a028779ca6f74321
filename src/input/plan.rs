//! The whole input, and each worker's share of it.
//!
//! The sources are laid end to end and cut into equal spans of bytes, one for each worker. A source that cannot
//! be read from the middle goes whole to the least loaded worker.

use std::cmp::Reverse;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::data::Data;
use super::file::{HEAD, InputFile, Meter, Portion};
use super::options::InputOptions;
use super::part::{Collector, Part};
use super::reading::{Doubts, Properties, Reading, Source};
use super::stored::{self, Stored};
use super::{detect, excel, paths, spelling};
use crate::base::ambiguity::Problem;
use crate::base::error::{Error, Result};
use crate::base::message::{message, option};
use crate::base::progress::Progress;
use crate::store::Info;
use crate::store::files::Object;

/// Objects at URLs up to this size are fetched whole, many at once.
const SMALL_OBJECT: u64 = 4 << 20;
/// The most bytes that a worker fetches so.
const FETCHED_AT_ONCE: u64 = 32 << 20;

/// Cancels the reading after a few blocks or batches, since readers ask after each.
struct FewBlocks {
    asked: AtomicU32,
    most: u32,
}

impl Progress for FewBlocks {
    fn cancelled(&self) -> bool {
        self.asked.fetch_add(1, Relaxed) >= self.most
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
        if let Some(problem) = into.bad_time.take() {
            return Err(file.error(None, problem));
        }
        result.map_err(
            |error| if progress.cancelled() { Error::Interrupted } else { file.describe_in(error) },
        )?;
        into.check().map_err(|problem| file.error(None, problem))?;
        into.end_run(self.key);
        Ok(())
    }
}

/// Where a worker puts what it reads.
struct Collectors {
    all: Collector,
    /// A copy of what the sources with doubts hold, if there are others too. Their names are tidied on their own,
    /// so that true ids stay as they are.
    doubted: Option<Collector>,
}

/// The input's files, and how each is to be read.
pub(crate) struct Plan {
    sources: Vec<Source>,
    named: bool,
    options: InputOptions,
    warnings: Vec<String>,
    /// The greatest that any source has.
    doubts: Doubts,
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
        let doubts = sources
            .iter()
            .map(|source| source.properties().doubts)
            .min_by_key(|doubts| Reverse(doubts.degree()))
            .unwrap_or_default();
        let mut plan = Plan { sources, named: false, options: options.clone(), warnings, doubts };
        if plan.sole_oracle().is_none() {
            plan.require_joinable()?;
        }
        plan.named = are_named(&plan.sources, options)?;
        Ok(plan)
    }

    /// The plan of one oracle, which messages call `path`.
    pub(crate) fn of_stored(stored: Stored, path: PathBuf, options: &InputOptions) -> Plan {
        let named = stored.properties().names_hyperedges;
        Plan {
            sources: vec![stored.into_source(path)],
            named,
            options: options.clone(),
            warnings: Vec::new(),
            doubts: Doubts::default(),
        }
    }

    /// The oracles among the inputs.
    pub(crate) fn oracles(&self) -> impl Iterator<Item = (&Path, &Info)> {
        self.sources
            .iter()
            .filter_map(|source| Some((&*source.file.path, source.reading.as_ref()?.oracle()?)))
    }

    /// The oracle that is the whole input, if one is.
    pub(crate) fn sole_oracle(&self) -> Option<&Info> {
        self.oracles().next().filter(|_| self.sources.len() == 1).map(|(_, info)| info)
    }

    /// Refuses any oracle among the inputs that does not go together with other data.
    pub(crate) fn require_joinable(&self) -> Result<()> {
        self.oracles().try_for_each(|(path, info)| stored::require_joinable(path, info))
    }

    pub(crate) fn options(&self) -> &InputOptions {
        &self.options
    }

    /// What is still to be checked once the input has been read.
    pub(crate) fn doubts(&self) -> &Doubts {
        &self.doubts
    }

    /// Whether any source has names whose spelling is never in doubt.
    pub(crate) fn has_true_ids(&self) -> bool {
        self.sources.iter().any(|source| source.reading.is_some() && !source.properties().doubts.spelling)
    }

    /// The columns that would name a hyperedge by its time too, if a source has such columns.
    pub(crate) fn name_with_time(&self) -> Option<Vec<String>> {
        self.sources.iter().find_map(|source| source.properties().name_with_time)
    }

    /// The error for what such a check has found.
    pub(crate) fn ask(&self, mut problem: Problem) -> Error {
        let mut doubted = self.sources.iter().filter(|source| self.is_doubted(source));
        let first = doubted.next().expect("what raises a question was read");
        if doubted.next().is_some() {
            problem.cause = message!("here or in the files read with it, {}", problem.cause);
        }
        first.file.error(None, problem)
    }

    fn is_doubted(&self, source: &Source) -> bool {
        source.reading.is_some() && source.properties().doubts.degree() == self.doubts.degree()
    }

    /// What [`Plan::read`] advances the progress by, over all parts. A pipe counts for nothing.
    pub(crate) fn bytes(&self) -> u64 {
        self.sources.iter().map(|source| source.file.len).sum()
    }

    /// The same, unless some input is a pipe.
    pub(crate) fn known_bytes(&self) -> Option<u64> {
        self.sources.iter().all(|source| !source.file.is_pipe()).then(|| self.bytes())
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
        for source @ Source { file, .. } in &self.sources {
            let mut how = source.properties().description;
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
        let mut collectors = self.collectors();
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
                self.read_share(
                    share,
                    fetched?.as_ref().unwrap_or(&share.source.file),
                    progress,
                    &mut collectors,
                )?;
            }
        }
        self.finish(collectors)
    }

    /// Reads about so many `blocks` from the start, and says whether they were all.
    pub(crate) fn read_start(&self, blocks: u32) -> Result<(Part, bool)> {
        let mut collectors = self.collectors();
        let progress = FewBlocks { asked: AtomicU32::new(0), most: blocks };
        for share in self.shares(0, 1) {
            match self.read_share(&share, &share.source.file, &progress, &mut collectors) {
                Err(Error::Interrupted) => {
                    collectors.all.drop_unfinished();
                    return Ok((self.finish(collectors)?, false));
                }
                outcome => outcome?,
            }
        }
        Ok((self.finish(collectors)?, true))
    }

    fn collectors(&self) -> Collectors {
        let is_mixed = self.sources.iter().any(|source| source.reading.is_some() && !self.is_doubted(source));
        Collectors { all: Collector::new(self.named), doubted: is_mixed.then(|| Collector::new(self.named)) }
    }

    fn read_share(
        &self,
        share: &Share,
        file: &InputFile,
        progress: &dyn Progress,
        into: &mut Collectors,
    ) -> Result<()> {
        let Some(doubted) = into.doubted.as_mut().filter(|_| self.is_doubted(share.source)) else {
            return share.read(file, progress, &mut into.all);
        };
        let mut own = Collector::new(self.named);
        let outcome = share.read(file, progress, &mut own);
        own.drop_unfinished();
        let mut part = own.finish();
        spelling::respell(&mut part, &self.options, self.doubts.spelling);
        doubted.add(&part);
        into.all.add(&part);
        into.all.end_run(share.key);
        outcome
    }

    fn finish(&self, Collectors { all, doubted }: Collectors) -> Result<Part> {
        let doubted = doubted.map(|doubted| Box::new(doubted.finish()));
        let is_all_text = self.doubts.spelling && doubted.is_none();
        let mut part = Part { sizes: self.options.sizes(), doubted, ..all.finish() };
        if let Some(Source { file, .. }) = self.sources.iter().find(|source| source.file.sheet.is_some()) {
            part.names().try_for_each(excel::require_value).map_err(|problem| file.error(None, problem))?;
        }
        spelling::respell(&mut part, &self.options, is_all_text);
        for Properties { has_strings, .. } in self.sources.iter().map(Source::properties) {
            part.has_strings = [0, 1].map(|side| part.has_strings[side] || has_strings[side]);
        }
        Ok(part)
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
            source.file.is_seekable() && source.file.len > HEAD as u64 && !source.properties().is_read_whole
        };
        let mut portions = vec![None; self.sources.len()];
        let (large, mut whole): (Vec<_>, Vec<_>) =
            self.sources.iter().enumerate().partition(|(_, source)| divides(source));

        let mut loads = vec![0; parts];
        whole.sort_by_key(|(_, source)| Reverse(source.file.len));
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
        let fits = |found: Properties| found.has_hyperedges && found.names_hyperedges == named;
        sources.iter().find(|source| fits(source.properties()))
    };
    match (first(true), first(false)) {
        (Some(named), _) if options.number_rows => {
            let problem = message!(
                "its rows are not lists of vertices, so they cannot be numbered; leave out {}",
                option("number_rows")
            );
            Err(named.file.error(None, problem))
        }
        (Some(named), Some(positional)) => {
            let problem = message!(
                "it names its hyperedges, but {} numbers them by position, and the two would clash; \
                 build from inputs of one kind, or give {} if they are",
                positional.file.path.display(),
                option("input_format")
            );
            Err(named.file.error(None, problem))
        }
        (named, _) => Ok(named.is_some()),
    }
}
