//! Streams a pair file through all cores, in order and in bounded memory.
//!
//! Threads take turns to read a run of lines. In its turn, a thread also queues the slot that its answers
//! will arrive in, so the writer only has to wait on one slot after the other. The queue is bounded.

use std::num::NonZero;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread;

use super::answer::{Answerer, Questions};
use crate::error::{Error, Result};
use crate::output::{Batch, Sink};
use crate::text::{Records, source};

/// What a header may call each column.
const SOURCE: &[&str] = &["source", "src", "from", "sourceid", "srcid"];
const TARGET: &[&str] = &["target", "dst", "to", "destination", "targetid", "dstid"];
const S: &[&str] = &["s", "level"];

/// The rows of a run of lines, and the error that cut it short.
type Answers = (Batch, Result<()>);

/// Answers every line of the file at `path`. The rows before a bad line are written.
pub(super) fn stream(answerer: Answerer, path: &Path, sink: &mut Sink) -> Result<()> {
    let threads = thread::available_parallelism().map_or(1, NonZero::get);
    let (queue, slots) = mpsc::sync_channel(4 * threads);
    let turn = Mutex::new(Some((PairFile::open(path)?, queue)));
    let shared = Arc::new((answerer, turn, source::shown(path).to_owned()));
    // These are not scoped: after a failure, one of them may be waiting on a pipe for ever.
    let spawn = |_| {
        let (shared, empty) = (shared.clone(), sink.batch());
        thread::spawn(move || work(&shared.0, &shared.1, &shared.2, &empty))
    };
    let workers: Vec<_> = (0..threads).map(spawn).collect();
    drop(shared);
    for slot in slots {
        let (batch, outcome) = slot.recv().expect("a thread answers the lines that it has read");
        sink.write(batch)?;
        sink.flush()?;
        outcome?;
    }
    for worker in workers {
        worker.join().expect("a thread reads to the end");
    }
    Ok(())
}

/// The file and the queue of slots, until the file has ended.
type Turn = Mutex<Option<(PairFile, SyncSender<Receiver<Answers>>)>>;

/// Answers runs of lines until the file or the writer has ended.
fn work(answerer: &Answerer, turn: &Turn, path: &Path, empty: &Batch) -> Option<()> {
    let mut questions = Questions::default();
    loop {
        let (slot, answers) = mpsc::sync_channel(1);
        let mut turn = turn.lock().ok()?;
        let (file, queue) = turn.as_mut()?;
        let more = file.read(answerer, &mut questions);
        queue.send(answers).ok()?;
        if !matches!(more, Ok(true)) {
            *turn = None;
        }
        drop(turn);

        let mut batch = empty.empty();
        let answered = answerer.many(&questions, &mut batch).map_err(|(line, error)| match error {
            Error::UnknownHyperedge(_) | Error::UnknownVertex(_) | Error::LevelOutOfRange { .. } => {
                Error::input(path, Some(line), error)
            }
            error => error,
        });
        slot.send((batch, answered.and(more.map(drop)))).ok()?;
    }
}

struct PairFile {
    records: Records,
    source: usize,
    target: usize,
    s: Option<usize>,
}

impl PairFile {
    fn open(path: &Path) -> Result<PairFile> {
        let records = Records::open(path, &[SOURCE, TARGET, S])?;
        let (source, target, s) = match (records.column(SOURCE), records.column(TARGET)) {
            _ if !records.has_header() => (0, 1, Some(2)),
            (Some(source), Some(target)) => (source, target, records.column(S)),
            _ => return Err(records.error_at(records.line(), "the header must name a source and a target")),
        };
        Ok(PairFile { records, source, target, s })
    }

    /// Reads the next run of lines, without waiting for more than one. Returns whether more may follow.
    fn read(&mut self, answerer: &Answerer, questions: &mut Questions) -> Result<bool> {
        questions.names.clear();
        questions.lines.clear();
        let profile = answerer.oracle.info().options.s_max;
        let (mut rows, most) = (0, if answerer.is_quick() { 8192 } else { 128 });
        while self.records.advance_keeping(|first| answerer.knows(first))? {
            let s = self.level()?.or(answerer.s);
            let (Some(source), Some(target)) = (self.records.get(self.source), self.records.get(self.target))
            else {
                return Err(self.error("a source or a target is missing; write \"source target [s]\""));
            };
            questions.names.push(source);
            questions.names.push(target);
            questions.lines.push((self.records.line(), s));
            rows += if s.is_some() { 1 } else { profile };
            if rows >= most || self.records.is_drained() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The current line's own s.
    #[inline]
    fn level(&self) -> Result<Option<u32>> {
        const ADVICE: &str = "write \"source target [s]\", with tabs between them if names hold spaces";
        if self.records.len() > 3 && !self.records.has_header() {
            return Err(self.error(format!("it has {} fields; {ADVICE}", self.records.len())));
        }
        let Some(text) = self.s.and_then(|column| self.records.get(column)) else { return Ok(None) };
        // A data frame writes whole numbers as `2.0` once one of them is missing.
        let number = || text.parse::<f64>().ok().filter(|&s| f64::from(s as u32) == s).map(|s| s as u32);
        let s = text.parse().ok().or_else(number);
        s.map(Some).ok_or_else(|| self.error(format!("s must be a whole number, not {text:?}; {ADVICE}")))
    }

    fn error(&self, problem: impl ToString) -> Error {
        self.records.error_at(self.records.line(), problem)
    }
}
