//! The reader: opens a stored oracle and answers queries. It uses neither timely nor differential-dataflow.

mod accelerator;
mod batch;
mod bounds;
mod catalogue;
mod distance;
mod exact;
pub(crate) mod forest;
mod graphs;
mod high_levels;
mod items;
mod label;
mod label_block;
mod large_overlaps;
mod lazy;
#[cfg(feature = "build")]
mod left_out;
mod levels;
mod lists;
mod marks;
mod max_s;
mod near;
mod numbers;
mod outward;
mod pool;
mod prefetch;
mod search;
mod sets;
mod stored;
mod survey;
mod tables;
mod timed_walks;
mod times;
mod verify;

use std::fmt;
use std::ops::Deref;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

pub use bounds::Distance;
use catalogue::Catalogue;
pub use exact::Step;
use graphs::Graphs;
pub(crate) use label::Label;
use label_block::LabelBlock;
use lazy::Lazy;
#[cfg(feature = "build")]
pub(crate) use left_out::LeftOut;
use lists::Lists;
pub(crate) use pool::Pool;
pub(crate) use search::{graph, hypergraph, plain, sweep};
pub(crate) use survey::Reach;
pub(crate) use timed_walks::{TimedLevel, Wait};
pub(crate) use times::Times;

use crate::base::error::{Error, Result};
use crate::base::ids::{Hyperedge, Vertex};
use crate::base::options::Options;
use crate::overlap::Adjacency;
use crate::store::{Info, Store, Table};

/// A stored oracle, open for queries from any number of threads.
///
/// Opening reads only the manifest and the shards' footers. A query reads, checks and keeps the blocks
/// that it needs, so a single answer is quick and many answers run at the speed of memory.
pub struct Oracle {
    pub(crate) store: Arc<Store>,
    pub(crate) hyperedges: Catalogue,
    pub(crate) vertices: Catalogue,
    /// Level after level, a block for each block of hyperedges.
    labels: Lazy<LabelBlock>,
    /// A block for each block of vertices, if those hold the labels of s = 1.
    vertex_labels: Lazy<LabelBlock>,
    /// The size of the blocks of labels that have been kept.
    label_bytes: AtomicUsize,
    /// The hyperedges of each vertex.
    incidences: Lists,
    /// The vertices of each hyperedge, which format 1 does not store.
    contents: Option<Lists>,
    graphs: Arc<Graphs>,
    /// That of s = 1.
    pub(crate) adjacency: Adjacency,
    /// If there is one, the blocks are kept there and not here.
    limited: Option<LimitedCache>,
}

/// How [`Oracle::open_with`] opens an oracle.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct OpenOptions {
    /// The most bytes of decoded blocks (names, labels, incidences and contents) to keep from one call to the
    /// next. By default every block that has been read is kept.
    ///
    /// A call that finds more than this drops them all. Calls that are running keep the blocks that they
    /// began with and what they add, until they return. The graphs that searches walk are not blocks, and
    /// are not counted, but the links that they keep of wide hyperedges have the same limit of their own.
    pub cache_limit: Option<u64>,
}

/// A cache of blocks with a limit.
///
/// Queries borrow from blocks, so no single block can be dropped while the oracle is shared. Instead the
/// blocks belong to a *generation*: a second [`Oracle`] on the same store. A full generation is replaced by an
/// empty one, and is dropped when the last call that uses it returns.
struct LimitedCache {
    bytes: u64,
    generation: Mutex<Arc<Oracle>>,
}

/// The oracle whose blocks a call may borrow from.
pub(crate) enum Pinned<'a> {
    Unlimited(&'a Oracle),
    Generation(Arc<Oracle>),
}

impl Deref for Pinned<'_> {
    type Target = Oracle;

    #[inline]
    fn deref(&self) -> &Oracle {
        match self {
            Pinned::Unlimited(oracle) => oracle,
            Pinned::Generation(oracle) => oracle,
        }
    }
}

impl Oracle {
    /// Opens the oracle in a folder.
    ///
    /// ```
    /// let oracle = hyperdist::Oracle::open("tests/fixtures/format-1.oracle")?;
    /// assert_eq!(oracle.info().format_version, 1);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn open(folder: impl AsRef<Path>) -> Result<Oracle> {
        Oracle::from_store(Store::open(folder.as_ref())?)
    }

    /// As [`Oracle::open`], with options. No answer depends on them.
    ///
    /// ```
    /// let mut options = hyperdist::OpenOptions::default();
    /// options.cache_limit = Some(64 << 20);
    /// let oracle = hyperdist::Oracle::open_with("tests/fixtures/format-1.oracle", &options)?;
    /// assert_eq!(oracle.info().format_version, 1);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn open_with(folder: impl AsRef<Path>, options: &OpenOptions) -> Result<Oracle> {
        let mut oracle = Oracle::open(folder)?;
        if let Some(bytes) = options.cache_limit {
            oracle.graphs = Arc::new(Graphs::new(oracle.info().options.s_max, Some(bytes)));
            oracle.limited = Some(LimitedCache { bytes, generation: Mutex::new(oracle.new_generation()) });
        }
        Ok(oracle)
    }

    /// The oracle in a store that is open.
    pub(crate) fn from_store(store: Store) -> Result<Oracle> {
        let graphs = Graphs::new(store.info().options.s_max, None);
        Oracle::without_blocks(Arc::new(store), Arc::new(graphs), true)
    }

    /// An oracle that has read no block yet. Its names may get a hash index if they are `indexed`.
    fn without_blocks(store: Arc<Store>, graphs: Arc<Graphs>, indexed: bool) -> Result<Oracle> {
        let hyperedges = Catalogue::new(&store, Table::Hyperedges, indexed)?;
        let has_contents = !store.keys(Table::Contents).is_empty();
        Ok(Oracle {
            labels: Lazy::new(hyperedges.blocks() * store.info().options.s_max as usize),
            vertex_labels: Lazy::new(store.info().vertex_label_blocks()),
            label_bytes: AtomicUsize::new(0),
            hyperedges,
            vertices: Catalogue::new(&store, Table::Vertices, indexed)?,
            incidences: Lists::new(&store, Table::Incidences),
            contents: has_contents.then(|| Lists::new(&store, Table::Contents)),
            adjacency: Adjacency::of(&store.info().options),
            store,
            graphs,
            limited: None,
        })
    }

    /// What the oracle holds and how it was built.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// assert_eq!((oracle.info().hyperedges, oracle.info().vertices), (3, 5));
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    #[inline]
    pub fn info(&self) -> &Info {
        self.store.info()
    }

    /// The s-component of a hyperedge, known by its first member, or `None` if it has fewer than s vertices.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// let (pancakes, cocoa) = (oracle.hyperedge("pancakes")?, oracle.hyperedge("cocoa")?);
    /// assert_eq!(oracle.component(pancakes, 2)?, Some(cocoa));
    /// assert_eq!(oracle.component(pancakes, 3)?, Some(pancakes));
    /// assert_eq!(oracle.component(pancakes, 4)?, None);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn component(&self, hyperedge: Hyperedge, s: u32) -> Result<Option<Hyperedge>> {
        let oracle = self.pinned();
        let id = self.check_hyperedge(hyperedge)?;
        Ok(match oracle.membership(self.check_level(s)?, id)? {
            Some(membership) => Some(Hyperedge(membership.first)),
            None => (oracle.size(id)? >= s).then_some(hyperedge),
        })
    }

    /// The oracle through which a call should read blocks, so that they count against the limit of the cache.
    #[inline]
    pub(crate) fn pinned(&self) -> Pinned<'_> {
        self.generation().map_or(Pinned::Unlimited(self), Pinned::Generation)
    }

    /// If the cache has a limit, a generation that is within it.
    #[inline]
    pub(crate) fn generation(&self) -> Option<Arc<Oracle>> {
        self.limited.as_ref().map(|cache| self.generation_within(cache))
    }

    #[cold]
    fn generation_within(&self, cache: &LimitedCache) -> Arc<Oracle> {
        let mut generation = cache.generation.lock().unwrap_or_else(PoisonError::into_inner);
        if generation.block_bytes() as u64 > cache.bytes {
            *generation = self.new_generation();
        }
        Arc::clone(&generation)
    }

    /// An oracle on the same store that has read no block yet.
    pub(crate) fn new_generation(&self) -> Arc<Oracle> {
        let generation = Oracle::without_blocks(Arc::clone(&self.store), Arc::clone(&self.graphs), false);
        Arc::new(generation.expect("opening has checked this store"))
    }

    /// Counts a block of labels that has been kept.
    fn hold(&self, bytes: usize) {
        self.label_bytes.fetch_add(bytes, Relaxed);
    }

    /// The size of all blocks that have been kept.
    fn block_bytes(&self) -> usize {
        let lists = self.incidences.bytes() + self.contents.as_ref().map_or(0, Lists::bytes);
        self.hyperedges.bytes() + self.vertices.bytes() + lists + self.label_bytes.load(Relaxed)
    }

    /// Refuses an s that has no exact answers. With incidences, every s from 1 has them.
    #[inline]
    pub(crate) fn check_level(&self, s: u32) -> Result<u32> {
        if self.is_high(s) && !self.info().options.labels_only { Ok(s) } else { self.check_stored_level(s) }
    }

    /// Refuses an s that has no labels, and so no estimates.
    #[inline]
    pub(crate) fn check_stored_level(&self, s: u32) -> Result<u32> {
        let Options { s_max, labels_only, .. } = self.info().options;
        let lowest_s = self.info().layout.lowest_s;
        if (lowest_s..=s_max).contains(&s) {
            Ok(s)
        } else if (1..lowest_s).contains(&s) {
            let problem = format!("this oracle was built for one question, and has no s below {lowest_s}");
            Err(Error::InvalidOption(problem.into()))
        } else {
            Err(Error::LevelOutOfRange { s, s_max, labels_only })
        }
    }

    /// Whether a level is above those that are stored.
    #[inline]
    pub(crate) fn is_high(&self, s: u32) -> bool {
        s > self.info().options.s_max
    }

    /// Refuses an id that came from a larger oracle.
    #[inline]
    pub(crate) fn check_hyperedge(&self, Hyperedge(id): Hyperedge) -> Result<u32> {
        if id < self.hyperedges.len() { Ok(id) } else { Err(Error::UnknownHyperedge(format!("#{id}"))) }
    }

    /// Refuses an id that came from a larger oracle.
    pub(crate) fn check_vertex(&self, Vertex(id): Vertex) -> Result<u32> {
        self.require_incidences("queries on vertices")?;
        if id < self.vertices.len() { Ok(id) } else { Err(Error::UnknownVertex(format!("#{id}"))) }
    }

    /// Refuses `what` on an oracle that has only labels.
    pub(crate) fn require_incidences(&self, what: &'static str) -> Result<()> {
        if self.info().options.labels_only { Err(Error::LabelsOnly { what }) } else { Ok(()) }
    }
}

impl fmt::Debug for Oracle {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Oracle").field("folder", &self.store.folder()).finish_non_exhaustive()
    }
}
