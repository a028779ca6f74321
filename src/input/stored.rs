//! An oracle as an input, in one of two views: the hypergraph that it answers for, or the input that it came from.
//!
//! The two differ by the swap of a dual, and by the hyperedges that the build left out. Each worker reads a range of
//! hyperedges, and looks up the name of each of their vertices once. Of a window it reads only the hyperedges within.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::file::{ENTRY_BYTES, InputFile, Portion};
use super::options::InputOptions;
use super::part::Collector;
use super::reading::{Properties, Reading, Source};
use crate::base::error::{Error, Result};
use crate::base::id_set::IdSet;
use crate::base::ids::NameType;
use crate::base::message::{Message, message, option, setting};
use crate::base::time::{Time, TimeType, Window};
use crate::oracle::{LeftOut, Oracle};
use crate::store::{BlockKey, Info};

/// A hypergraph that an oracle holds. "Hyperedge" and "vertex" are meant as this view has them.
pub(crate) struct Stored {
    oracle: Arc<Oracle>,
    is_swapped: bool,
    named: bool,
    /// The blocks of `left_out` that belong to this view.
    left_out: Vec<BlockKey>,
    /// The oracle's vertices that those blocks hold.
    held_by_left_out: IdSet,
    /// The hyperedges to pass over: by id where they have one, and else by name.
    removed_ids: HashSet<u32>,
    removed_names: HashSet<String>,
    /// The type of the times, if they are read.
    time_type: Option<TimeType>,
    window: Window,
    /// The rising hyperedges in the window, unless all are.
    in_window: Option<Vec<u32>>,
    /// The blocks that the workers of this process share. They are freed when the last of them has read its part.
    blocks: Mutex<Weak<Oracle>>,
}

/// The hypergraph that an oracle answers for, as a source that messages call `path`.
pub(super) fn source(oracle: Arc<Oracle>, path: PathBuf, options: &InputOptions) -> Result<Source> {
    oracle.require_incidences("use as an input")?;
    let named = oracle.info().layout.hyperedges_named && !options.number_rows;
    let mut stored = Stored::new(oracle, named);
    // Numbered anew, the hyperedges of a dual no longer come from an input with times.
    if !(options.number_rows && stored.oracle.info().origin.is_swapped) {
        stored.take_times(options)?;
    }
    Ok(stored.into_source(path))
}

/// Refuses an oracle that other inputs cannot be added to as they are, because it is not what its own input was.
pub(super) fn require_joinable(path: &Path, info: &Info) -> Result<()> {
    let origin = &info.origin;
    let limits_sizes = ["min-size", "max-size"].iter().any(|flag| origin.reading.contains_key(*flag));
    let difference: Message = if origin.is_swapped {
        message!("was built with {}, so its hyperedges are the vertices of its input", setting("dual", true))
    } else if info.options.dedup || limits_sizes || origin.has_lost_hyperedges {
        message!(
            "leaves hyperedges out by {}, {} or {}",
            option("dedup"),
            option("min_size"),
            option("max_size")
        )
    } else if origin.next_position.is_some() && info.layout.hyperedges_named {
        "has gaps in the positions of its hyperedges".into()
    } else {
        return Ok(());
    };
    Err(Error::input(
        path,
        None,
        message!("this oracle {}; to add data to it, use `hyperdist update`", difference),
    ))
}

impl Stored {
    fn new(oracle: Arc<Oracle>, named: bool) -> Stored {
        Stored {
            oracle,
            is_swapped: false,
            named,
            left_out: Vec::new(),
            held_by_left_out: IdSet::new(0, []),
            removed_ids: HashSet::new(),
            removed_names: HashSet::new(),
            time_type: None,
            window: Window::ALL,
            in_window: None,
            blocks: Mutex::default(),
        }
    }

    /// Reads the oracle's times too, and only the hyperedges in the window of the `options`.
    fn take_times(&mut self, options: &InputOptions) -> Result<()> {
        let Some(time_type) = self.oracle.info().time_type().filter(|_| !options.ignores_times()) else {
            return Ok(());
        };
        let times = self.oracle.times("a window")?;
        self.time_type = Some(time_type);
        if !self.has_timed_vertices() {
            self.window = options.window(time_type)?;
            let within = times.within(self.window);
            if within.len() < times.of.len() {
                let mut ids = within.to_vec();
                ids.sort();
                (self.in_window, self.named) = (Some(ids), self.named || !options.number_rows);
                // Other windows of the same oracle will read the same blocks.
                self.blocks = Mutex::new(Arc::downgrade(&self.oracle));
            }
        }
        Ok(())
    }

    /// Whether the times belong to the vertices of this view.
    fn has_timed_vertices(&self) -> bool {
        self.is_swapped != self.oracle.info().origin.is_swapped
    }

    /// The time of each hyperedge of this view, if they are read.
    fn hyperedge_times(&self) -> Result<Option<&[Time]>> {
        let are_read = self.time_type.is_some() && !self.has_timed_vertices();
        are_read.then(|| Ok(&self.oracle.times("a window")?.of[..])).transpose()
    }

    /// The input that an oracle came from, without the hyperedges that are `removed`, which it must have.
    pub(crate) fn origin_of(
        oracle: Arc<Oracle>,
        removed: Vec<String>,
        options: &InputOptions,
    ) -> Result<Stored> {
        let Info { origin, layout, vertices, .. } = oracle.info();
        let left_out = oracle.left_out_blocks();
        let has_names = if origin.is_swapped { layout.vertices_named } else { layout.hyperedges_named };
        // Positions stand as names unless all of them come, in order.
        let named = has_names || !removed.is_empty() || !left_out.is_empty();
        let mut stored =
            Stored { is_swapped: origin.is_swapped, left_out, ..Stored::new(Arc::clone(&oracle), named) };

        stored.take_times(&InputOptions { number_rows: false, ..options.clone() })?;

        let mut held = vec![0u64; vertices.div_ceil(64) as usize];
        for &block in stored.left_out.iter().filter(|_| !stored.is_swapped) {
            for &vertex in oracle.left_out(block)?.rows.ids() {
                held[vertex as usize / 64] |= 1 << (vertex % 64);
            }
        }
        stored.held_by_left_out = IdSet::from_words(held);

        let hyperedges = if stored.is_swapped { &oracle.vertices } else { &oracle.hyperedges };
        for name in removed {
            match hyperedges.find(&oracle.store, &name)? {
                Some(id) => stored.removed_ids.insert(id),
                None => stored.removed_names.insert(name),
            };
        }
        Ok(stored)
    }

    pub(super) fn into_source(self, path: PathBuf) -> Source {
        let info = self.oracle.info();
        let all = self.sides(&self.oracle)[0].len() as usize;
        let share = self.in_window.as_ref().map_or(1.0, |ids| ids.len() as f64 / all as f64);
        let entries = (info.incidences + info.hyperedges + info.vertices) as f64 * share;
        let file = InputFile::stand_in(path, ENTRY_BYTES * entries as u64);
        Source { file, reading: Some(Box::new(self)) }
    }

    /// An oracle with the blocks that other workers are reading, if any are.
    fn shared_blocks(&self) -> Arc<Oracle> {
        let mut blocks = self.blocks.lock().unwrap_or_else(PoisonError::into_inner);
        let oracle = blocks.upgrade().unwrap_or_else(|| self.oracle.new_generation());
        *blocks = Arc::downgrade(&oracle);
        oracle
    }

    /// The hyperedges and the vertices of this view.
    fn sides<'a>(&self, oracle: &'a Oracle) -> [Side<'a>; 2] {
        [self.is_swapped, !self.is_swapped].map(|of_vertices| Side { oracle, of_vertices })
    }

    fn read_hyperedges(&self, oracle: &Oracle, portion: &Portion, into: &mut Collector) -> Result<()> {
        let [hyperedges, vertices] = self.sides(oracle);
        let share = match &self.in_window {
            Some(ids) => portion.share(ids.len() as u64).map(|at| ids[at as usize]).collect(),
            None => Vec::from_iter(hyperedges.share(portion)),
        };
        let times = self.hyperedge_times()?;
        let is_kept = |hyperedge: &u32| !self.removed_ids.contains(hyperedge);
        let mut rows = Vec::with_capacity(share.len());
        for &hyperedge in &share {
            rows.push(if is_kept(&hyperedge) { hyperedges.row(hyperedge)? } else { &[] });
            if hyperedge.is_multiple_of(STRIDE) {
                portion.meter.advance(0)?;
            }
        }

        let used = IdSet::new(vertices.len() as usize, rows.iter().copied().flatten().copied());
        let names =
            used.to_vec().into_iter().map(|vertex| vertices.name(vertex)).collect::<Result<Vec<_>>>()?;
        let first = into.vertices.declare_all(names.iter().map(|name| &**name)).start;
        drop(names);

        portion.for_each(0..rows.len() as u64, STRIDE.into(), &mut |at| {
            let hyperedge = share[at as usize];
            for &vertex in rows[at as usize] {
                into.vertices.push_declared(first + used.rank(vertex));
            }
            if !is_kept(&hyperedge) {
                return Ok(());
            }
            let name = if self.named { hyperedges.name(hyperedge)? } else { "".into() };
            if self.named {
                into.end_group(&name)
            } else {
                into.end_hyperedge()
            }
            if let Some(times) = times {
                into.set_time(&name, times[hyperedge as usize]);
            }
            into.check().map_err(|problem| portion.file.error(None, problem))
        })
    }

    /// Adds the vertices that the input had in no hyperedge. Any other goes with the last hyperedge that holds it.
    fn read_isolated(&self, oracle: &Oracle, portion: &Portion, into: &mut Collector) -> Result<()> {
        let [_, vertices] = self.sides(oracle);
        let may_be_held = !self.is_swapped && !self.left_out.is_empty();
        for vertex in vertices.share(portion) {
            if vertices.count(vertex)? == 0 && !(may_be_held && self.held_by_left_out.contains(vertex)) {
                into.vertices.declare(&vertices.name(vertex)?);
            }
        }
        Ok(())
    }

    fn read_vertex_times(&self, oracle: &Oracle, portion: &Portion, into: &mut Collector) -> Result<()> {
        let ([_, vertices], times) = (self.sides(oracle), oracle.times("a window")?);
        into.times.of_vertices = true;
        for vertex in vertices.share(portion) {
            let name = into.vertices.declare(&vertices.name(vertex)?);
            into.times.entries.push((name, times.of[vertex as usize]));
        }
        Ok(())
    }

    /// Adds a block of what the build left out. In a swapped view those are vertices, each with its hyperedges.
    fn read_left_out(&self, oracle: &Oracle, block: &LeftOut, into: &mut Collector) -> Result<()> {
        let members = Side { oracle, of_vertices: true };
        let times = self.hyperedge_times()?;
        let is_kept = |hyperedge: &&u32| {
            !self.removed_ids.contains(hyperedge)
                && times.is_none_or(|times| self.window.holds(times[**hyperedge as usize]))
        };
        for (at, (name, row)) in block.names.iter().zip(block.rows.iter()).enumerate() {
            let time = times.and(block.times.get(at)).copied();
            if self.is_swapped {
                for &hyperedge in row.iter().filter(is_kept) {
                    into.incidence(&members.name(hyperedge)?, name);
                }
                if row.is_empty() {
                    into.vertices.declare(name);
                }
            } else if !self.removed_names.contains(name) && time.is_none_or(|time| self.window.holds(time)) {
                for &vertex in row {
                    into.vertices.push(&members.name(vertex)?);
                }
                into.end_group(name);
                time.into_iter().for_each(|time| into.set_time(name, time));
            }
        }
        Ok(())
    }
}

/// After so many hyperedges the reading reports its progress, and may be cancelled.
const STRIDE: u32 = 4096;

/// An oracle's hyperedges, or its vertices.
#[derive(Clone, Copy)]
struct Side<'a> {
    oracle: &'a Oracle,
    of_vertices: bool,
}

impl<'a> Side<'a> {
    fn len(self) -> u32 {
        if self.of_vertices { self.oracle.vertices.len() } else { self.oracle.hyperedges.len() }
    }

    fn share(self, portion: &Portion) -> Range<u32> {
        let share = portion.share(self.len().into());
        share.start as u32..share.end as u32
    }

    fn name(self, id: u32) -> Result<Cow<'a, str>> {
        let Oracle { store, hyperedges, vertices, .. } = self.oracle;
        if self.of_vertices { vertices.name(store, id) } else { hyperedges.name(store, id) }
    }

    /// The length of [`Side::row`], which is stored beside the name.
    fn count(self, id: u32) -> Result<u32> {
        let Oracle { store, hyperedges, vertices, .. } = self.oracle;
        if self.of_vertices { vertices.count(store, id) } else { hyperedges.count(store, id) }
    }

    /// The ids on the other side that this one is incident to.
    fn row(self, id: u32) -> Result<&'a [u32]> {
        if self.of_vertices { self.oracle.hyperedges_of(id) } else { self.oracle.vertices_of(id) }
    }
}

impl Reading for Stored {
    fn properties(&self) -> Properties {
        let info = self.oracle.info();
        let has_left_out = !self.left_out.is_empty();
        let mut has_strings = [
            info.hyperedge_names == NameType::Text && (info.hyperedges > 0 || has_left_out),
            info.vertex_names == NameType::Text && info.vertices > 0,
        ];
        if self.is_swapped {
            has_strings.reverse();
        }
        let has_hyperedges = self.sides(&self.oracle)[0].len() > 0 || has_left_out;
        let description =
            format!("an oracle of {} hyperedges and {} vertices", info.hyperedges, info.vertices);
        Properties { has_strings, has_hyperedges, ..Properties::new(description, self.named) }
    }

    fn oracle(&self) -> Option<&Info> {
        Some(self.oracle.info())
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        let oracle = self.shared_blocks();
        self.read_hyperedges(&oracle, portion, into)?;
        if self.window == Window::ALL {
            self.read_isolated(&oracle, portion, into)?;
        }
        if let Some(time_type) = self.time_type {
            into.times.note_type(time_type);
            if self.has_timed_vertices() {
                self.read_vertex_times(&oracle, portion, into)?;
            }
        }
        for at in portion.share(self.left_out.len() as u64) {
            self.read_left_out(&oracle, &oracle.left_out(self.left_out[at as usize])?, into)?;
            portion.meter.advance(0)?;
        }
        Ok(())
    }
}
