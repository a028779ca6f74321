//! `manifest.json`: what an oracle holds, how it was built, and each shard's checksum.

use std::path::Path;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::origin::Origin;
use super::schema::MAX_BLOCK_BITS;
use super::shard::{Shard, hex};
use crate::base::error::{Error, Result};
use crate::base::ids::NameType;
use crate::base::limits::MAX_IDS;
use crate::base::options::Options;
use crate::base::time::TimeType;
use crate::labels::{Calibration, PivotLevel};

/// The newest format that this release reads, and the one that it writes.
pub(crate) const FORMAT_VERSION: u32 = 3;

pub(super) const FILE_NAME: &str = "manifest.json";
pub(super) const FORMAT: &str = "hyperdist-oracle";

/// What an oracle holds and how it was built.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Info {
    /// The version of the stored format.
    pub format_version: u32,
    /// The number of hyperedges.
    pub hyperedges: u64,
    /// The number of vertices.
    pub vertices: u64,
    /// The sum of the hyperedges' sizes.
    pub incidences: u64,
    /// The number of landmarks and pivots, over all s.
    pub landmarks: u64,
    /// The number of stored distances, and of whatever else estimates need: at most `budget × hyperedges`.
    pub label_entries: u64,
    /// The options that it was built with.
    pub options: Options,
    /// What the build warned of.
    pub warnings: Vec<String>,
    /// What the input used to name its hyperedges.
    #[serde(default)]
    pub hyperedge_names: NameType,
    /// What the input used to name its vertices.
    #[serde(default)]
    pub vertex_names: NameType,
    /// The release that built it.
    pub(crate) built_by: String,
    /// How the input was read.
    pub(crate) input: Vec<String>,
    #[serde(default)]
    pub(crate) origin: Origin,
    /// If the input had times. They are those of the vertices if the oracle is swapped against it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) times: Option<TimeSpan>,
    /// One for each s from 1 to s-max.
    pub levels: Vec<LevelSummary>,
    pub(crate) stages: Vec<StageReport>,
    /// The peak resident memory of each process, where the system tells it.
    pub(crate) peak_memory_bytes: Vec<Option<u64>>,
    pub(crate) layout: Layout,
    pub(crate) shards: Vec<Shard>,
    /// One for each s from 1 to s-max. The manifest has it on one line, and reports leave it out.
    #[serde(default, skip_serializing)]
    pub(crate) calibration: Vec<Calibration>,
    /// For the levels from 1 up, their pruned labels if they have any. It is kept like `calibration`.
    #[serde(default, skip_serializing)]
    pub(crate) pivots: Vec<Option<PivotLevel>>,
}

/// The components and labels of one level, which is one value of s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LevelSummary {
    /// The number of vertices that adjacent hyperedges share at least.
    pub s: u32,
    /// The hyperedges with at least s vertices.
    pub hyperedges: u64,
    /// Their components, single hyperedges included.
    pub components: u64,
    /// The hyperedges in the largest component.
    pub largest: u64,
    /// The junctions and stars that the build found.
    pub junctions: u64,
    /// The landmarks and pivots of all components.
    pub landmarks: u64,
    /// The part of [`Info::label_entries`] that this level takes.
    pub label_entries: u64,
    /// The mean absolute error of an estimate between two connected hyperedges, whose component is drawn in
    /// proportion to its size. It is measured on probes that no fit used. `None` in format 1, and where no two
    /// hyperedges are connected.
    #[serde(default)]
    pub expected_error: Option<f64>,
    /// The share of those estimates that equal the true distance.
    #[serde(default)]
    pub exact_share: Option<f64>,
}

/// What the table `times` holds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct TimeSpan {
    #[serde(rename = "type")]
    pub(crate) time_type: TimeType,
    /// An empty oracle has neither.
    pub(crate) first: Option<String>,
    pub(crate) last: Option<String>,
}

/// What one stage cost each worker.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct StageReport {
    pub(crate) name: String,
    pub(crate) workers: Vec<WorkerReport>,
}

/// What one stage cost one worker.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct WorkerReport {
    pub(crate) seconds: f64,
    /// The part of `seconds` spent idle, waiting for other workers.
    pub(crate) waiting_seconds: f64,
    /// The time that its thread was running, where the system tells it.
    #[serde(default)]
    pub(crate) processor_seconds: Option<f64>,
    /// Column values sent to other workers.
    pub(crate) records_sent: u64,
    pub(crate) bytes_sent: u64,
}

/// How ids map to blocks and names.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Layout {
    /// Hyperedge `e` is in block `e >> hyperedge_block_bits`.
    pub(crate) hyperedge_block_bits: u32,
    pub(crate) vertex_block_bits: u32,
    /// If not, a hyperedge's name is its id.
    pub(crate) hyperedges_named: bool,
    pub(crate) vertices_named: bool,
    /// Whether every link lies in a junction, so that no hyperedge is wide to the reader.
    #[serde(default)]
    pub(crate) stores_all_links: bool,
    /// Whether the table `labels` has the column `coordinates`.
    #[serde(default)]
    pub(crate) has_coordinates: bool,
    /// The lowest level that was built. It is above 1 only in an oracle that was built for one question.
    #[serde(default = "first_level", skip_serializing_if = "is_first_level")]
    pub(crate) lowest_s: u32,
}

fn first_level() -> u32 {
    1
}

fn is_first_level(s: &u32) -> bool {
    *s == 1
}

/// Format 1 does not record what names were. Only positions are known to be integers.
fn name_type_of_format_1(named: bool) -> NameType {
    if named { NameType::Text } else { NameType::Integer }
}

/// The first line of a manifest, which holds the checksum of all that follows it.
fn seal(body: &[u8]) -> String {
    format!("{{ \"format\": \"{FORMAT}\", \"checksum\": \"{}\",\n", hex(xxh3_64(body)))
}

fn mean(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let count = values.clone().count();
    (count > 0).then(|| values.sum::<f64>() / count as f64)
}

impl Info {
    /// The size of all shards together.
    pub fn bytes(&self) -> u64 {
        self.shards.iter().fold(0, |sum, shard| sum.saturating_add(shard.bytes))
    }

    /// The mean of [`LevelSummary::expected_error`] over the levels that have one.
    pub fn expected_error(&self) -> Option<f64> {
        mean(self.levels.iter().filter_map(|level| level.expected_error))
    }

    /// The mean of [`LevelSummary::exact_share`] over the levels that have one.
    pub fn exact_share(&self) -> Option<f64> {
        mean(self.levels.iter().filter_map(|level| level.exact_share))
    }

    /// The type of the input's times, if it had any.
    pub(crate) fn time_type(&self) -> Option<TimeType> {
        self.times.as_ref().map(|span| span.time_type)
    }

    /// The same, if they belong to this oracle's hyperedges.
    pub(crate) fn hyperedge_time_type(&self) -> Option<TimeType> {
        self.time_type().filter(|_| !self.origin.is_swapped)
    }

    /// The pruned labels of level `s`, if it has any.
    #[inline]
    pub(crate) fn pivots_at(&self, s: u32) -> Option<&PivotLevel> {
        self.pivots.get((s as usize).wrapping_sub(1))?.as_ref()
    }

    /// Whether vertices hold the labels of s = 1.
    #[inline]
    pub(crate) fn has_vertex_labels(&self) -> bool {
        self.pivots_at(1).is_some_and(|pivots| pivots.on_vertices)
    }

    /// The most blocks that the table `vertex_labels` can have.
    pub(crate) fn vertex_label_blocks(&self) -> usize {
        let holders = if self.has_vertex_labels() { self.vertices } else { 0 };
        holders.div_ceil(1 << self.layout.vertex_block_bits) as usize
    }

    /// The text of `manifest.json`.
    #[cfg(feature = "build")]
    pub(crate) fn to_manifest(&self) -> Vec<u8> {
        let without_shards = Info { shards: Vec::new(), ..self.clone() };
        let json = serde_json::to_string_pretty(&without_shards).expect("a manifest has only string keys");
        let line = |shard| format!("\n    {}", serde_json::to_string(shard).expect("a shard has no map"));
        let lines: Vec<String> = self.shards.iter().map(line).collect();
        let json =
            json.replacen("\n  \"shards\": []", &format!("\n  \"shards\": [{}\n  ]", lines.join(",")), 1);
        let calibration = serde_json::to_string(&self.calibration).expect("weights are valid JSON");
        let pivots = serde_json::to_string(&self.pivots).expect("weights are valid JSON");
        let fields = json.trim_start_matches("{\n").trim_end_matches("\n}");
        let body = format!("{fields},\n  \"calibration\": {calibration},\n  \"pivots\": {pivots}\n}}\n");
        (seal(body.as_bytes()) + &body).into_bytes()
    }

    /// Reads and checks `text`, the manifest of the oracle that messages call `folder`.
    pub(super) fn parse(text: &[u8], folder: &Path) -> Result<Info> {
        let path = folder.join(FILE_NAME);
        let foreign = |problem: &str| Error::NotAnOracle { path: folder.to_owned(), problem: problem.into() };

        #[derive(Deserialize)]
        struct Head {
            format: Option<String>,
            format_version: Option<u64>,
        }
        let unreadable = |error| Error::damaged(&path, format!("it is cut short or malformed ({error})"));
        let head: Head = serde_json::from_slice(text).map_err(unreadable)?;
        if head.format.as_deref() != Some(FORMAT) {
            return Err(foreign("its manifest.json is not hyperdist's"));
        }
        if let Some(found) = head.format_version.filter(|&found| found > FORMAT_VERSION.into()) {
            return Err(Error::NewerFormat { path: folder.to_owned(), found, supported: FORMAT_VERSION });
        }
        let mut info: Info = serde_json::from_slice(text).map_err(unreadable)?;
        info.check().map_err(|problem| Error::damaged(&path, problem))?;
        let (first, body) = text.split_at(memchr::memchr(b'\n', text).map_or(0, |at| at + 1));
        if first != seal(body).as_bytes() {
            return Err(Error::damaged(&path, "its checksum does not match"));
        }
        if info.format_version == 1 {
            info.hyperedge_names = name_type_of_format_1(info.layout.hyperedges_named);
            info.vertex_names = name_type_of_format_1(info.layout.vertices_named);
        }
        if info.format_version < 3 {
            let Options { dual, dedup, .. } = info.options;
            let positions = match dual {
                true => (!info.layout.vertices_named).then_some(info.vertices),
                false => (!info.layout.hyperedges_named).then_some(info.hyperedges),
            };
            info.origin = Origin::from_description(&info.input, dual, dedup, positions);
        }
        Ok(info)
    }

    /// Holds the manifest against itself, so that the reader can index by what it says.
    fn check(&self) -> Result<(), String> {
        self.options.validate().map_err(|error| error.to_string())?;
        let s_max = self.options.s_max as usize;
        if let Some(shard) = self.shards.iter().find(|shard| shard.table().is_none()) {
            Err(format!("the shard path {:?} points outside the oracle's tables", shard.path))
        } else if self.hyperedges.max(self.vertices) > MAX_IDS {
            Err(format!("it counts more than the limit of {MAX_IDS} hyperedges or vertices"))
        } else if self.layout.hyperedge_block_bits.max(self.layout.vertex_block_bits) > MAX_BLOCK_BITS {
            Err("its blocks are too large".into())
        } else if self.levels.len() != s_max
            || self.calibration.len() != s_max
            || !(1..=self.options.s_max + 1).contains(&self.layout.lowest_s)
        {
            Err("it does not describe each s up to s-max".into())
        } else if self.pivots.len() > if self.format_version < 2 { 0 } else { s_max }
            || self.pivots.iter().skip(1).flatten().any(|level| level.on_vertices)
        {
            Err("it has pivots at a level that cannot have them".into())
        } else {
            Ok(())
        }
    }
}
