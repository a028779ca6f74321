//! Which worker owns which ids. Each owns one run of whole blocks, so neighbours in the input stay together
//! and a worker can write its blocks alone.

use std::ops::Range;

use super::mesh::Mesh;
use super::stream::Stream;
use super::{memory, records};
use crate::base::error::Result;
use crate::base::rows::Rows;
use crate::build::cluster::Packet;

/// The ids from 0 to a count, divided among the workers.
#[derive(Clone, Debug)]
pub(crate) struct Partition {
    /// A block spans `1 << block_bits` ids.
    pub(crate) block_bits: u32,
    /// Worker `w` owns `starts[w]..starts[w + 1]`.
    starts: Vec<u32>,
    me: usize,
}

impl Partition {
    /// Divides `count` ids so that workers get about the same load. Each worker tells of any `(id, load)`.
    pub(crate) fn balanced(
        mesh: &mut Mesh,
        count: u32,
        most_block_bits: u32,
        loads: impl Iterator<Item = (u32, u64)>,
    ) -> Result<Partition> {
        let peers = mesh.peers() as u64;
        let block_bits = (u64::from(count) / (8 * peers)).max(1).ilog2().min(most_block_bits);
        let mut blocks = vec![0; count.div_ceil(1 << block_bits) as usize];
        loads.for_each(|(id, load)| blocks[(id >> block_bits) as usize] += load);
        let blocks = mesh.reduce(blocks, |a, b| a + b)?;
        let total = blocks.iter().sum::<u64>() + 1;
        let mut before = 0;
        let mut starts = vec![0];
        for (load, block) in blocks.into_iter().zip(0u32..) {
            let owner = (before + load / 2) * peers / total;
            starts.resize(owner as usize + 1, block << block_bits);
            before += load;
        }
        starts.resize(peers as usize + 1, count);
        Ok(Partition { block_bits, starts, me: mesh.me() })
    }

    /// The number of ids on all workers.
    pub(crate) fn count(&self) -> u32 {
        self.starts[self.starts.len() - 1]
    }

    /// This worker's ids.
    #[inline]
    pub(crate) fn own(&self) -> Range<u32> {
        self.of(self.me)
    }

    /// The ids of any worker.
    #[inline]
    pub(crate) fn of(&self, worker: usize) -> Range<u32> {
        self.starts[worker]..self.starts[worker + 1]
    }

    /// This worker's blocks: the number and the ids of each.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = (u32, Range<u32>)> + use<> {
        let (own, bits) = (self.own(), self.block_bits);
        own.clone().step_by(1 << bits).map(move |id| (id >> bits, id..own.end.min(id + (1 << bits))))
    }

    #[inline]
    pub(crate) fn owner(&self, id: u32) -> usize {
        self.starts.partition_point(|&start| start <= id) - 1
    }

    /// Cuts a rising list of ids into the parts that have one owner.
    #[inline]
    pub(crate) fn split<'a>(&self, mut ids: &'a [u32]) -> impl Iterator<Item = (usize, &'a [u32])> {
        std::iter::from_fn(move || {
            let owner = self.owner(*ids.first()?);
            let part;
            (part, ids) = ids.split_at(ids.partition_point(|&id| id < self.starts[owner + 1]));
            Some((owner, part))
        })
    }

    /// Asks the owners of a rising list of ids for a number about each.
    pub(crate) fn ask(&self, mesh: &mut Mesh, ids: &[u32], answer: impl Fn(u32) -> u32) -> Result<Vec<u32>> {
        let mut questions = mesh.outbox();
        for (owner, ids) in self.split(ids) {
            questions[owner].ids = ids.to_vec();
        }
        let answers = mesh
            .exchange(questions)?
            .into_iter()
            .map(|packet| Packet { ids: packet.ids.into_iter().map(&answer).collect(), ..Packet::default() });
        Ok(mesh.exchange(answers.collect())?.into_iter().flat_map(|packet| packet.ids).collect())
    }

    /// Moves row `i` to the owner of `ids[i]`, and returns a row for each of this worker's ids. Rows of one
    /// id are joined, in no particular order.
    ///
    /// The lengths go first, so that each row can stream straight to its place.
    pub(crate) fn scatter(&self, mesh: &mut Mesh, ids: &[u32], rows: Rows) -> Result<Rows> {
        let own = self.own();
        let parts = || ids.iter().copied().zip(rows.iter());
        let staying = || parts().filter(|(id, _)| own.contains(id));
        let leaving = || parts().filter(|(id, _)| !own.contains(id));

        let mut lengths = RowLengths::new(own.len());
        for (id, row) in staying() {
            lengths.add(id - own.start, row.len());
        }
        let mut measure = |column: &[u32]| {
            for ([id, length], _) in records::all(column) {
                lengths.add(id - own.start, length as usize);
            }
        };
        let mut stream = Stream::open(mesh, "Index lengths", &mut measure);
        for (id, row) in leaving() {
            stream.put(self.owner(id), [id, row.len() as u32], &[]);
            stream.flow(mesh)?;
        }
        stream.close(mesh)?;

        let mut joined = lengths.allot(mesh)?;
        for (id, row) in staying() {
            joined.append(id - own.start, row);
        }
        let mut join = |column: &[u32]| {
            for ([id], row) in records::all(column) {
                joined.append(id - own.start, row);
            }
        };
        let mut stream = Stream::open(mesh, "Index rows", &mut join);
        for (id, row) in leaving() {
            stream.put(self.owner(id), [id], row);
            stream.flow(mesh)?;
        }
        stream.close(mesh)?;
        Ok(joined.finish())
    }
}

/// The lengths of rows whose parts are yet to come. Row `i` is counted at `i + 2`.
struct RowLengths(Vec<usize>);

/// Rows that are being filled. `bounds[i + 1]` is where row `i` goes on, and so at last where it ends.
struct OpenRows {
    bounds: Vec<usize>,
    ids: Vec<u32>,
}

impl RowLengths {
    fn new(rows: usize) -> Self {
        RowLengths(vec![0; rows + 2])
    }

    #[inline]
    fn add(&mut self, row: u32, length: usize) {
        self.0[row as usize + 2] += length;
    }

    fn allot(self, mesh: &mut Mesh) -> Result<OpenRows> {
        let mut bounds = self.0;
        for at in 2..bounds.len() {
            bounds[at] += bounds[at - 1];
        }
        let total = bounds.pop().unwrap_or(0);
        memory::require(mesh, 4 * total as u64, memory::too_large)?;
        Ok(OpenRows { bounds, ids: vec![0; total] })
    }
}

impl OpenRows {
    #[inline]
    fn append(&mut self, row: u32, part: &[u32]) {
        let end = &mut self.bounds[row as usize + 1];
        self.ids[*end..][..part.len()].copy_from_slice(part);
        *end += part.len();
    }

    fn finish(self) -> Rows {
        Rows::from_bounds(self.bounds, self.ids)
    }
}
