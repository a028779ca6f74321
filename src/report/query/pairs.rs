//! Streams a pair file through all cores, in order and in bounded memory.
//!
//! One thread cuts the file into runs of lines. For each it queues the slot that the answers will arrive in,
//! so the writer only has to wait on one slot after the other. That queue is bounded.

use std::path::Path;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::thread;
use std::time::Duration;

use super::answer::{Answerer, Asked, OnUnknown};
use crate::base::error::{Error, Result};
use crate::base::names::Names;
use crate::base::progress::Progress;
use crate::input::text::Records;
use crate::input::text::numerals::Numeral;
use crate::report::kind::ItemName;
use crate::report::output::{Batch, Sink};
use crate::report::suggest::explain;

/// What a header may call each column.
const SOURCE: &[&str] = &["source", "src", "from", "sourceid", "srcid"];
const TARGET: &[&str] = &["target", "dst", "to", "destination", "targetid", "dstid"];
const S: &[&str] = &["s", "level"];

/// About how long a line of two names is.
const LINE_BYTES: usize = 16;

/// How long the writer waits on a silent pipe before it asks whether to stop.
const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// The rows of a run of lines, and the error that cut it short.
struct Answers {
    batch: Batch,
    outcome: Result<()>,
}

/// A run of lines, or the failure to read one, and where its answers go.
struct Task {
    run: Result<Records>,
    slot: SyncSender<Answers>,
}

/// Answers every line of the file at `path`, at `s` unless it has its own. The rows before a bad line are written.
pub(super) fn stream(
    answerer: &Answerer,
    path: &Path,
    s: Option<u32>,
    on_unknown: OnUnknown,
    sink: &mut Sink,
) -> Result<()> {
    let file = Records::open(path, &[SOURCE, TARGET, S])?;
    let mut fields = PairColumns::of(&file, s, on_unknown)?;
    // The greatest s of a pair is the same whatever s its line has.
    fields.s = fields.s.filter(|_| !answerer.max_s);
    if path != "-" {
        answerer.progress.stage("query", 0);
    }
    // A run is some milliseconds of work, and stays small in memory even if every line asks for a profile.
    let s_max = answerer.oracle.info().options.s_max as usize;
    let run_bytes = LINE_BYTES * answerer.run_length(s_max.div_ceil(10));
    let threads = rayon::current_num_threads();
    // One search may take as long as many runs, and the other threads go on meanwhile.
    let runs_ahead = if answerer.is_batched() { 8 } else { 128 };
    let (queue, slots) = mpsc::sync_channel(runs_ahead * threads);
    let (assign, tasks) = mpsc::channel();
    let dismiss = assign.clone();
    // This thread is not scoped: after a failure it may be waiting on a pipe for ever.
    let cutter = thread::spawn(move || cut(file, run_bytes, &queue, &assign));

    let tasks = Mutex::new(tasks);
    thread::scope(|scope| {
        for _ in 0..threads {
            let empty = sink.batch();
            let tasks = &tasks;
            scope.spawn(move || work(answerer, fields, tasks, &empty));
        }
        let written = write(slots, answerer.progress, sink);
        for _ in 0..threads {
            let _ = dismiss.send(None);
        }
        written
    })?;
    cutter.join().expect("the file is read to its end");
    Ok(())
}

/// Cuts off runs of lines until the file or the writer has ended.
fn cut(
    mut file: Records,
    run_bytes: usize,
    queue: &SyncSender<Receiver<Answers>>,
    assign: &Sender<Option<Task>>,
) {
    while let Some(run) = file.next_chunk(run_bytes).transpose() {
        let failed = run.is_err();
        let (slot, answers) = mpsc::sync_channel(1);
        if queue.send(answers).is_err() || assign.send(Some(Task { run, slot })).is_err() || failed {
            return;
        }
    }
}

/// Answers runs of lines until it is dismissed, or the writer has ended.
fn work(
    answerer: &Answerer,
    fields: PairColumns,
    tasks: &Mutex<Receiver<Option<Task>>>,
    empty: &Batch,
) -> Option<()> {
    let mut names = Names::default();
    let mut asked = Vec::new();
    loop {
        let Task { run, slot } = tasks.lock().ok()?.recv().ok()??;
        let mut batch = empty.empty();
        let outcome = run.and_then(|mut run| {
            let read = fields.read(&mut run, answerer, &mut names, &mut asked);
            let names_at = |index| Ok([0, 1].map(|end| ItemName::from(names.get(2 * index as u32 + end))));
            answerer.add_rows(&asked, names_at, &mut batch)?;
            read
        });
        slot.send(Answers { batch, outcome }).ok()?;
    }
}

/// Writes the answers of one run after the other.
fn write(slots: Receiver<Receiver<Answers>>, progress: &dyn Progress, sink: &mut Sink) -> Result<()> {
    loop {
        let slot = match slots.recv_timeout(POLL_INTERVAL) {
            Ok(slot) => slot,
            Err(RecvTimeoutError::Timeout) => {
                progress.check()?;
                continue;
            }
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        };
        // Only a panic loses answers, and the scope passes that on.
        let Answers { batch, outcome } = slot.recv().map_err(|_| Error::Interrupted)?;
        sink.write(batch)?;
        sink.flush()?;
        outcome?;
    }
}

/// Where in a line its fields stand.
#[derive(Clone, Copy)]
struct PairColumns {
    source: usize,
    target: usize,
    s: Option<usize>,
    /// The s of a line that has none. Without either, a pair gets its profile.
    default_s: Option<u32>,
    on_unknown: OnUnknown,
}

impl PairColumns {
    fn of(file: &Records, default_s: Option<u32>, on_unknown: OnUnknown) -> Result<PairColumns> {
        match (file.column(SOURCE), file.column(TARGET)) {
            _ if !file.has_header() => {
                Ok(PairColumns { source: 0, target: 1, s: Some(2), default_s, on_unknown })
            }
            (Some(source), Some(target)) => {
                Ok(PairColumns { source, target, s: file.column(S), default_s, on_unknown })
            }
            _ => Err(file.error_at(file.line(), "the header must name a source and a target")),
        }
    }

    /// Replaces `asked` with the pairs of a run of lines, up to the first that is wrong, and `names` with the
    /// source and the target of each.
    fn read(
        self,
        run: &mut Records,
        answerer: &Answerer,
        names: &mut Names,
        asked: &mut Vec<Asked>,
    ) -> Result<()> {
        let Answerer { oracle, kind, .. } = *answerer;
        names.clear();
        asked.clear();
        loop {
            run.take_numerals(|row| self.take_numerals(row, answerer, names, asked).is_some())?;
            if !run
                .advance_keeping(|first| oracle.hyperedge(first).is_ok() || oracle.vertex(first).is_ok())?
            {
                return Ok(());
            }
            let malformed = |problem: String| {
                let advice = "write \"source target [s]\", with tabs between them if names hold spaces";
                run.error_at(run.line(), format!("{problem}; {advice}"))
            };
            if run.len() > 3 && !run.has_header() {
                return Err(malformed(format!("it has {} fields", run.len())));
            }
            let (Some(source), Some(target)) = (run.get(self.source), run.get(self.target)) else {
                return Err(malformed("a source or a target is missing".into()));
            };
            let level = |text| {
                whole(text).ok_or_else(|| malformed(format!("s must be a whole number, not {text:?}")))
            };
            let s = self.s.and_then(|column| run.get(column)).map(level).transpose()?;
            let look_up = || {
                Ok(Asked {
                    ends: self
                        .on_unknown
                        .ends(kind.source().find(oracle, source), kind.target().find(oracle, target))?,
                    s: s.map(|s| answerer.check_level(s)).transpose()?.or(self.default_s),
                })
            };
            asked.push(look_up().map_err(|error| match error {
                Error::UnknownHyperedge(_) | Error::UnknownVertex(_) | Error::LevelOutOfRange { .. } => {
                    run.error_at(run.line(), explain(oracle, &error))
                }
                error => error,
            })?);
            names.push(source);
            names.push(target);
        }
    }

    /// Adds the pair in a row of numerals. If anything is wrong it adds nothing, and leaves the row to be read with care.
    #[inline]
    fn take_numerals(
        self,
        row: &[Numeral],
        answerer: &Answerer,
        names: &mut Names,
        asked: &mut Vec<Asked>,
    ) -> Option<()> {
        let Answerer { oracle, kind, .. } = *answerer;
        let (source, target) = (row.get(self.source)?, row.get(self.target)?);
        let s = self.s.and_then(|column| row.get(column));
        let source_id = kind.source().find_integer(oracle, source.value.into()).ok()?;
        let target_id = kind.target().find_integer(oracle, target.value.into()).ok()?;
        asked.push(Asked {
            ends: Some([source_id, target_id]),
            s: s.map(|s| answerer.check_level(s.value)).transpose().ok()?.or(self.default_s),
        });
        names.push(source.text);
        names.push(target.text);
        Some(())
    }
}

/// A whole number, also as `2.0`, which a data frame writes once one of a column's values is missing.
#[inline]
fn whole(text: &str) -> Option<u32> {
    let number = || text.parse::<f64>().ok().filter(|&number| f64::from(number as u32) == number);
    text.parse().ok().or_else(|| number().map(|number| number as u32))
}
