//! Builds the oracle of each window in memory, with only what the question needs, and passes its rows on.
//!
//! A window reads only its own hyperedges. As many are built at once as there are cores, while together they have no more
//! hyperedges than the whole.

use std::panic::resume_unwind;
use std::sync::Arc;
use std::thread;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::{Array, ArrayRef};

use super::{Answer, Bounds};
use crate::base::error::{Error, Result};
use crate::base::message::{Message, message};
use crate::base::progress::Progress;
use crate::base::time::Window;
use crate::build::Build;
use crate::oracle::Oracle;
use crate::report::output::{Cell, Column, Type};
use crate::report::question::{Needs, Question, Reply, typed};

/// The most notes that are passed on, of those that differ from window to window.
const MOST_NOTES: usize = 6;

pub(super) fn run(
    bounds: &Bounds,
    question: &dyn Question,
    oracle: &Oracle,
    reply: &mut Reply,
    answer: &mut Answer,
) -> Result<()> {
    let (whole, progress) = (oracle.new_generation(), reply.progress);
    let times = oracle.times("a window")?;
    progress.stage("windows", bounds.windows.len() as u64);
    let mut notes: Vec<(Message, Window)> = Vec::new();
    let mut rest = &bounds.windows[..];
    while !rest.is_empty() {
        progress.check()?;
        let mut hyperedges = 0;
        let fits = |window: &&Window| {
            hyperedges += times.within(**window).len();
            hyperedges <= times.of.len()
        };
        let group;
        (group, rest) =
            rest.split_at(rest.iter().take(rayon::current_num_threads()).take_while(fits).count());
        for (window, own) in group.iter().zip(build_all(&whole, group, bounds, &question.needs())?) {
            let columns = typed(question.columns(), &own);
            let report = Reply::collect(&columns, &OnlyCancels(progress), |reply| answer(&own, reply))?;
            let ends = [&window.since, &window.until].map(|end| Cell::Time(end, bounds.time_type));
            for batch in &report.batches {
                let mut rows = reply.sink.batch();
                for row in 0..batch.num_rows() {
                    let cells =
                        columns.iter().zip(batch.columns()).map(|(column, values)| cell(column, values, row));
                    rows.row(&Vec::from_iter(ends.into_iter().chain(cells)));
                }
                reply.sink.write(rows)?;
            }
            for note in report.notes {
                if notes.len() <= MOST_NOTES && notes.iter().all(|(known, _)| *known != note) {
                    notes.push((note, *window));
                }
            }
            progress.advance(1);
        }
    }
    give_notes(notes, bounds, reply);
    Ok(())
}

/// The oracle of each of some windows, which are built side by side.
fn build_all(whole: &Arc<Oracle>, windows: &[Window], bounds: &Bounds, needs: &Needs) -> Result<Vec<Oracle>> {
    let workers = (windows.len() > 1).then(|| rayon::current_num_threads() / windows.len());
    let build = |window: Window| {
        let [since, until] = [window.since, window.until].map(|end| Some(bounds.time_type.spell(end)));
        let mut build = Build::of_window(Arc::clone(whole), since, until)?;
        build.workers = workers;
        needs.reduce(&mut build);
        build.run_in_memory(Arc::new(()))
    };
    // A build sleeps until its own threads are done, so it takes none of rayon's.
    thread::scope(|scope| {
        let start = |&window| thread::Builder::new().spawn_scoped(scope, move || build(window));
        let threads: Result<Vec<_>, _> = windows.iter().map(start).collect();
        let threads =
            threads.map_err(|error| Error::OutOfMemory(message!("cannot start a thread: {error}")))?;
        threads.into_iter().map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic))).collect()
    })
}

/// A value of a report in memory, as the cell that it came from.
fn cell<'a>(column: &Column, values: &'a ArrayRef, row: usize) -> Cell<'a> {
    let integer = || values.as_primitive::<Int64Type>().value(row);
    match column.holds {
        _ if values.is_null(row) => Cell::Empty,
        Type::Text if column.integer_names => Cell::Numeral(integer()),
        Type::Text => Cell::Text(values.as_string::<i32>().value(row)),
        Type::Integer => Cell::Integer(integer() as u64),
        Type::Number => Cell::Number(values.as_primitive::<Float64Type>().value(row)),
        Type::List | Type::Time(_) => unreachable!("no question with windows has such a column"),
    }
}

/// Gives each distinct note once. If there are several, each names the first window that had it.
fn give_notes(notes: Vec<(Message, Window)>, bounds: &Bounds, reply: &mut Reply) {
    let count = notes.len();
    for (note, window) in notes.into_iter().take(MOST_NOTES) {
        let until = bounds.time_type.spell(window.until);
        reply.note(if count > 1 { message!("first in the window until {until}: {}", note) } else { note });
    }
    if count > MOST_NOTES {
        reply.note("later windows have further notes; ask for one window alone to see its own");
    }
    if bounds.windows.is_empty() {
        reply.note("there is no hyperedge, and so no window");
    }
}

/// Shows none of a window's own stages.
struct OnlyCancels<'a>(&'a dyn Progress);

impl Progress for OnlyCancels<'_> {
    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }
}
