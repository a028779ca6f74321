//! Estimates how many links the wide hyperedges have, by testing a few of them against a few of all hyperedges.

use std::ops::RangeInclusive;

use crate::base::error::Result;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::shared::{Batch, NEVER, Shared};
use crate::build::landmarks::draw;
use crate::overlap::panel::{Panel, SLOTS, Slots};

/// About how many wide hyperedges are sampled, and how many of any width.
const SOURCES: u64 = 200;
const TARGETS: u64 = 1000;

/// What the sample shows. All workers have the same.
#[derive(Default)]
pub(super) struct LinkSample {
    /// The hyperedges that are wide at some level.
    pub(super) wide: u64,
    /// One for each level that was asked for, or none if no hyperedge is wide.
    pub(super) levels: Vec<LevelSample>,
}

/// What the sample shows of one level.
#[derive(Clone, Copy)]
pub(super) struct LevelSample {
    pub(super) s: u32,
    /// About how many links have a wide end.
    pub(super) links: u64,
    /// The sampled pairs with a wide first end, and how many of them are adjacent.
    pub(super) tested_pairs: u64,
    pub(super) adjacent_pairs: u64,
}

pub(super) fn links(mesh: &mut Mesh, shared: &Shared, levels: RangeInclusive<u32>) -> Result<LinkSample> {
    let sources = Drawn::new(mesh, shared, SOURCES, |row| shared.wide_from[row as usize] != NEVER)?;
    if sources.count == 0 {
        return Ok(LinkSample::default());
    }
    let targets = Drawn::new(mesh, shared, TARGETS, |row| shared.size(row) > 1)?;

    // A link between two wide hyperedges can be drawn from either end, so links are counted in halves.
    let mut counts = vec![[0; 3]; levels.clone().count()];
    let mut panel = Panel::new(shared.degrees.vertex_count);
    let mut unsent = sources.rows.iter().map(|&row| (row, shared.wide_from[row as usize].into()));
    while let Some(batch) = Batch::broadcast(mesh, shared, &mut unsent, usize::MAX)? {
        for (hyperedges, wide_from) in batch.hyperedges().chunks(SLOTS).zip(batch.notes.chunks(SLOTS)) {
            panel.fill(hyperedges);
            for (s, [half_links, tested_pairs, adjacent_pairs]) in levels.clone().zip(&mut counts) {
                let mut wide = Slots::NONE;
                for slot in (0..hyperedges.len()).filter(|&slot| wide_from[slot] <= s.into()) {
                    wide.insert(slot);
                }
                for &row in &targets.rows {
                    let adjacent = u64::from(
                        (panel.adjacent(shared.rows.row(row), shared.adjacency.counted_at(s)) & wide).len(),
                    );
                    *half_links += if shared.is_wide(row, s) { adjacent } else { 2 * adjacent };
                    *tested_pairs += u64::from(wide.len());
                    *adjacent_pairs += adjacent;
                }
            }
        }
    }
    let scale = sources.scale() * targets.scale() / 2.0;
    let counts = mesh.reduce(counts.concat(), |a, b| a + b)?;
    let level = |(s, &[half_links, tested_pairs, adjacent_pairs]): (u32, &[u64; 3])| LevelSample {
        s,
        links: (half_links as f64 * scale) as u64,
        tested_pairs,
        adjacent_pairs,
    };
    Ok(LinkSample { wide: sources.population, levels: levels.zip(counts.as_chunks().0).map(level).collect() })
}

/// A sample of the hyperedges of all workers.
struct Drawn {
    /// This worker's part of it.
    rows: Vec<u32>,
    count: u64,
    population: u64,
}

impl Drawn {
    fn new(mesh: &mut Mesh, shared: &Shared, wanted: u64, qualifies: impl Fn(u32) -> bool) -> Result<Drawn> {
        let qualified = || (0..shared.rows.len() as u32).filter(|&row| qualifies(row));
        let population = mesh.sum(qualified().count() as u64)?;
        let threshold = (u64::MAX / population.max(1)).saturating_mul(wanted);
        let rows: Vec<u32> =
            qualified().filter(|row| draw(wanted, 0, shared.first + row) <= threshold).collect();
        Ok(Drawn { count: mesh.sum(rows.len() as u64)?, rows, population })
    }

    /// How many hyperedges each drawn one stands for.
    fn scale(&self) -> f64 {
        self.population as f64 / self.count.max(1) as f64
    }
}
