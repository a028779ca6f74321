//! Streams a pair file through all cores, in order and in bounded memory.
//!
//! Threads take turns to cut a run of lines off the file. In its turn, a thread also queues the slot that its answers
//! will arrive in, so the writer only has to wait on one slot after the other. The queue is bounded.

use std::num::NonZero;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread;

use super::answer::{Answerer, Questions};
use crate::error::{Error, Result};
use crate::output::{Batch, Sink};
use crate::text::Records;

/// What a header may call each column.
const SOURCE: &[&str] = &["source", "src", "from", "sourceid", "srcid"];
const TARGET: &[&str] = &["target", "dst", "to", "destination", "targetid", "dstid"];
const S: &[&str] = &["s", "level"];

/// The rows of a run of lines, and the error that cut it short.
type Answers = (Batch, Result<()>);

/// The file and the queue of slots, until the file has ended.
type Turn = Mutex<Option<(Records, SyncSender<Receiver<Answers>>)>>;

/// Answers every line of the file at `path`. The rows before a bad line are written.
pub(super) fn stream(answerer: Answerer, path: &Path, sink: &mut Sink) -> Result<()> {
    let threads = thread::available_parallelism().map_or(1, NonZero::get);
    let (queue, slots) = mpsc::sync_channel(8 * threads);
    let file = Records::open(path, &[SOURCE, TARGET, S])?;
    let columns = Columns::of(&file)?;
    let shared = Arc::new((answerer, Mutex::new(Some((file, queue)))));
    // These are not scoped: after a failure, one of them may be waiting on a pipe for ever.
    let spawn = |_| {
        let (shared, empty) = (shared.clone(), sink.batch());
        thread::spawn(move || work(&shared.0, &shared.1, columns, &empty))
    };
    let workers: Vec<_> = (0..threads).map(spawn).collect();
    drop(shared);
    for slot in slots {
        let (batch, outcome) = slot.recv().expect("a thread answers the lines that it has taken");
        sink.write(batch)?;
        sink.flush()?;
        outcome?;
    }
    for worker in workers {
        worker.join().expect("a thread reads to the end");
    }
    Ok(())
}

/// Answers runs of lines until the file or the writer has ended.
fn work(answerer: &Answerer, turn: &Turn, columns: Columns, empty: &Batch) -> Option<()> {
    // A run is some milliseconds of work, and stays small in memory even if every line asks for a profile.
    let s_max = answerer.oracle.info().options.s_max as usize;
    let run_bytes = if answerer.is_quick() { (1 << 20) / s_max.max(10) } else { 1 << 10 };
    let mut questions = Questions::default();
    loop {
        let (slot, answers) = mpsc::sync_channel(1);
        let mut turn = turn.lock().ok()?;
        let (file, queue) = turn.as_mut()?;
        let run = file.next_chunk(run_bytes);
        queue.send(answers).ok()?;
        if !matches!(run, Ok(Some(_))) {
            *turn = None;
        }
        drop(turn);

        let mut batch = empty.empty();
        let outcome = run.and_then(|run| {
            let Some(mut run) = run else { return Ok(()) };
            let read = columns.read(&mut run, answerer, &mut questions);
            let answered = answerer.many(&questions, &mut batch).map_err(|(line, error)| match error {
                Error::UnknownHyperedge(_) | Error::UnknownVertex(_) | Error::LevelOutOfRange { .. } => {
                    run.error_at(line, error)
                }
                error => error,
            });
            answered.and(read)
        });
        slot.send((batch, outcome)).ok()?;
    }
}

/// Where in a line its fields stand.
#[derive(Clone, Copy)]
struct Columns {
    source: usize,
    target: usize,
    s: Option<usize>,
}

impl Columns {
    fn of(file: &Records) -> Result<Columns> {
        match (file.column(SOURCE), file.column(TARGET)) {
            _ if !file.has_header() => Ok(Columns { source: 0, target: 1, s: Some(2) }),
            (Some(source), Some(target)) => Ok(Columns { source, target, s: file.column(S) }),
            _ => Err(file.error_at(file.line(), "the header must name a source and a target")),
        }
    }

    /// Replaces `questions` with those of a run of lines, up to the first that is malformed.
    fn read(self, run: &mut Records, answerer: &Answerer, questions: &mut Questions) -> Result<()> {
        questions.names.clear();
        questions.lines.clear();
        while run.advance_keeping(|first| answerer.knows(first))? {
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
            questions.names.push(source);
            questions.names.push(target);
            questions.lines.push((run.line(), s.or(answerer.s)));
        }
        Ok(())
    }
}

/// A whole number, also as `2.0`, which a data frame writes once one of a column's values is missing.
#[inline]
fn whole(text: &str) -> Option<u32> {
    let number = || text.parse::<f64>().ok().filter(|&number| f64::from(number as u32) == number);
    text.parse().ok().or_else(|| number().map(|number| number as u32))
}
