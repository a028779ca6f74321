//! An oracle's manifest in words and tables, as `build` and `info` print it.

use serde::Serialize;
use serde_json::{Value, json};

use crate::base::names::printable;
use crate::report::output::{Cell, Column, render};
use crate::store::{Info, StageReport, WorkerReport};

/// Up to this many workers, a summary has a row for each in each stage.
const LISTED_WORKERS: u64 = 4;

const LEVELS: [Column; 8] = [
    Column::integer("s"),
    Column::integer("hyperedges"),
    Column::integer("components"),
    Column::integer("largest"),
    Column::integer("landmarks"),
    Column::integer("label_entries"),
    Column::number("expected_error"),
    Column::number("exact_share"),
];

pub(crate) const WORKERS: [Column; 6] = [
    Column::text("stage"),
    Column::integer("worker"),
    Column::number("seconds"),
    Column::number("waiting_seconds"),
    Column::integer("records_sent"),
    Column::integer("bytes_sent"),
];

#[cfg(feature = "cli")]
pub(crate) const KEYS: [Column; 2] = [Column::text("key"), Column::text("value")];

/// What an oracle holds and what its build cost, as lines of text.
pub fn summary(info: &Info) -> String {
    let count_of_workers = worker_count(info);
    let built = format!(
        "{}, in format {}, on {}",
        printable(&info.built_by),
        info.format_version,
        count(count_of_workers, "worker", "workers")
    );
    let mut build = fact("built by", &built) + &memory(info);
    for warning in &info.warnings {
        build += &fact("warning", &printable(warning));
    }
    let each = match count_of_workers {
        2..=LISTED_WORKERS => format!("\n{}", render(&WORKERS, workers(info))),
        _ => String::new(),
    };
    format!("{}\n{build}\n{}{each}", contents(info), costs(info))
}

/// The manifest as one JSON object, without what only the reader has a use for.
pub fn summary_json(info: &Info) -> Value {
    let mut object = json!(info);
    if let Some(fields) = object.as_object_mut() {
        fields.retain(|key, _| !["layout", "calibration"].contains(&key.as_str()));
    }
    object["expected_error"] = json!(info.expected_error());
    object["exact_share"] = json!(info.exact_share());
    object["shards"] = info.shards.len().into();
    object["bytes"] = info.bytes().into();
    object
}

/// A row of [`KEYS`] for each plain value, under a key such as `options.budget` or `levels.0.components`.
#[cfg(feature = "cli")]
pub(crate) fn write_keys(key: &str, value: &Value, sink: &mut super::output::Sink) -> crate::Result<()> {
    let mut below =
        |name: &str, value| write_keys(format!("{key}.{name}").trim_start_matches('.'), value, sink);
    match value {
        Value::Object(fields) => fields.iter().try_for_each(|(name, value)| below(name, value)),
        Value::Array(items) => items.iter().zip(0..).try_for_each(|(item, at)| below(&at.to_string(), item)),
        Value::Null => sink.row(&[key.into(), Cell::Empty]),
        Value::String(text) => sink.row(&[key.into(), Cell::Text(text)]),
        other => sink.row(&[key.into(), Cell::Text(other.to_string().trim_end_matches(".0"))]),
    }
}

/// A row of [`LEVELS`] for each s.
fn levels(info: &Info) -> impl Iterator<Item = [Cell<'_>; 8]> {
    let measured = |value: Option<f64>| value.map_or(Cell::Empty, |value| round(value, 3));
    info.levels.iter().map(move |level| {
        [
            level.s.into(),
            level.hyperedges.into(),
            level.components.into(),
            level.largest.into(),
            level.landmarks.into(),
            level.label_entries.into(),
            measured(level.expected_error),
            measured(level.exact_share),
        ]
    })
}

/// A row of [`WORKERS`] for each stage and worker.
pub(crate) fn workers(info: &Info) -> impl Iterator<Item = [Cell<'_>; 6]> {
    info.stages.iter().flat_map(|stage| {
        stage.workers.iter().zip(0u32..).map(|(cost, worker)| {
            let [seconds, waiting] = [cost.seconds, cost.waiting_seconds].map(|time| round(time, 3));
            let [records, bytes] = [cost.records_sent, cost.bytes_sent].map(Cell::Integer);
            [Cell::Text(&stage.name), worker.into(), seconds, waiting, records, bytes]
        })
    })
}

/// How the input was read, and the size of its hypergraph.
pub(crate) fn reading(info: &Info) -> String {
    let sizes = [
        count(info.hyperedges, "hyperedge", "hyperedges"),
        count(info.vertices, "vertex", "vertices"),
        count(info.incidences, "incidence", "incidences"),
    ];
    let input: String = info.input.iter().map(|line| fact("input", &printable(line))).collect();
    let span = info.times.as_ref().and_then(|span| span.first.as_ref().zip(span.last.as_ref()));
    let times = span
        .map(|(first, last)| fact("times", &printable(&format!("from {first} to {last}"))))
        .unwrap_or_default();
    input + &fact(if info.options.dual { "its dual" } else { "hypergraph" }, &sizes.join(", ")) + &times
}

/// The part of the [`summary`] that says what an oracle holds: its input, its options, its labels and the components of
/// each s.
pub fn contents(info: &Info) -> String {
    let options = &info.options;
    let flags =
        [(options.labels_only, ", labels-only"), (options.dual, ", dual"), (options.dedup, ", dedup")];
    let shares = [("jaccard", options.jaccard), ("containment", options.containment)];
    let shares: String =
        shares.iter().filter_map(|&(name, share)| Some(format!(", {name} {}", share?))).collect();
    let mut text = reading(info);
    text += &fact(
        "options",
        &format!(
            "s-max {}, seed {}, assignment {}, selection {}, estimator {}{}{shares}",
            options.s_max,
            options.seed,
            word(options.assignment),
            word(options.selection),
            word(options.estimator),
            flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect::<String>(),
        ),
    );
    text += &fact(
        "labels",
        &format!(
            "{}, {}: {:.1} for each hyperedge, of a budget of {}",
            count(info.landmarks, "landmark", "landmarks"),
            count(info.label_entries, "entry", "entries"),
            info.label_entries as f64 / info.hyperedges.max(1) as f64,
            options.budget,
        ),
    );
    if let (Some(error), Some(exact)) = (info.expected_error(), info.exact_share()) {
        let target =
            options.target_error.map_or(String::new(), |target| format!(", for a target of {target}"));
        let accuracy = format!("off by {error:.3} steps on average{target}; {:.1}% are exact", 100.0 * exact);
        text += &fact("estimates", &accuracy);
    }
    if options.labels_only {
        text += &fact("near pairs", "often overestimated, since there are no incidences to look at");
    }
    let shards = count(info.shards.len() as u64, "shard", "shards");
    text += &fact("stored", &format!("{} in {shards}", size(info.bytes())));

    let filled = info.levels.iter().take_while(|level| level.hyperedges > 0).count();
    if filled > 0 {
        text += &format!("\n{}", render(&LEVELS, levels(info).take(filled)));
    }
    text + &unsplit_hint(info).unwrap_or_default()
}

/// Points to the hierarchy, if the last level still has nearly all hyperedges in one component.
fn unsplit_hint(info: &Info) -> Option<String> {
    let last = info.levels.last()?;
    let is_nearly_all_of_level = last.largest as f64 >= 0.9 * last.hyperedges as f64;
    let is_most_of_hypergraph = last.largest > 1 && last.largest > info.hyperedges / 2;
    (is_nearly_all_of_level && is_most_of_hypergraph && !info.options.labels_only).then(|| {
        format!(
            "\nAt s = {} one component still has {}, or {:.0}%. `hierarchy` shows where it splits.\n",
            last.s,
            count(last.largest, "hyperedge", "hyperedges"),
            (100.0 * last.largest as f64 / info.hyperedges as f64).floor()
        )
    })
}

/// The time of each stage, on one line.
#[cfg(feature = "cli")]
pub(crate) fn times(info: &Info) -> String {
    let stages =
        info.stages.iter().map(|stage| format!("{} {:.2} s", printable(&stage.name), seconds(stage)));
    fact("stages", &stages.collect::<Vec<_>>().join(", "))
}

/// What each stage cost, and how evenly the workers shared it.
fn costs(info: &Info) -> String {
    let columns =
        [WORKERS[0], WORKERS[2], Column::number("skew"), Column::integer("busiest"), WORKERS[4], WORKERS[5]];
    let rows = info.stages.iter().map(|stage| {
        let busy = stage.workers.iter().map(|cost| (cost.seconds - cost.waiting_seconds).max(0.0));
        let mean = busy.clone().sum::<f64>() / stage.workers.len() as f64;
        let (most, busiest) = busy.zip(0u32..).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        let skew = if mean > 0.0 { round(most / mean, 2) } else { Cell::Empty };
        let sum = |of: fn(&WorkerReport) -> u64| {
            Cell::Integer(stage.workers.iter().map(of).fold(0, u64::saturating_add))
        };
        let (records, bytes) = (sum(|cost| cost.records_sent), sum(|cost| cost.bytes_sent));
        [Cell::Text(&stage.name), round(seconds(stage), 3), skew, busiest.into(), records, bytes]
    });
    render(&columns, rows)
}

/// The peak memory of each process.
pub(crate) fn memory(info: &Info) -> String {
    let peak = |bytes: &Option<u64>| bytes.map_or("unknown".into(), size);
    let peaks: Vec<_> = info.peak_memory_bytes.iter().map(peak).collect();
    let whose = if peaks.len() > 1 { ", process by process" } else { "" };
    fact("memory", &format!("{} at the peak{whose}", peaks.join(", ")))
}

/// The workers of all processes together.
pub(crate) fn worker_count(info: &Info) -> u64 {
    info.stages.first().map_or(0, |stage| stage.workers.len() as u64)
}

fn fact(name: &str, text: &str) -> String {
    format!("{name:<12}{text}\n")
}

pub(crate) fn count(number: u64, one: &str, many: &str) -> String {
    format!("{} {}", digits(number), if number == 1 { one } else { many })
}

/// A number with commas between its thousands.
pub(crate) fn digits(number: u64) -> String {
    let mut digits = number.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

/// A number of bytes, in the largest unit that it has one of.
fn size(bytes: u64) -> String {
    match bytes.max(1).ilog(1024) {
        0 => format!("{bytes} B"),
        power => {
            let unit = ["KiB", "MiB", "GiB", "TiB", "PiB", "EiB"][power as usize - 1];
            format!("{:.2} {unit}", bytes as f64 / 1024f64.powi(power as i32))
        }
    }
}

/// A stage lasts as long as its slowest worker.
fn seconds(stage: &StageReport) -> f64 {
    stage.workers.iter().map(|cost| cost.seconds).fold(0.0, f64::max)
}

fn round(value: f64, decimals: i32) -> Cell<'static> {
    Cell::Number((value * 10f64.powi(decimals)).round() / 10f64.powi(decimals))
}

/// An option's value as a flag spells it.
fn word(value: impl Serialize) -> String {
    json!(value).as_str().unwrap_or_default().to_owned()
}
