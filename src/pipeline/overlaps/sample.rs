//! Estimates how many links the wide hyperedges have, by testing a few of them against a few of all hyperedges.

use crate::engine::mesh::Mesh;
use crate::engine::panel::{Panel, Round, SEATS, Seats};
use crate::engine::shared::{NEVER, Shared};
use crate::error::Result;
use crate::landmarks::draw;

/// About how many wide hyperedges are sampled, and how many of any width.
const SITTERS: u64 = 200;
const TARGETS: u64 = 1000;

/// What the sample shows. All workers have the same.
#[derive(Default)]
pub(super) struct LinkSample {
    /// The hyperedges that are wide at some level.
    pub(super) wide: u64,
    /// About how many links with a wide end each level has, from s = 1.
    pub(super) links: Vec<u64>,
    /// The sampled pairs with a wide first end, summed over the levels, and how many of them are adjacent.
    pub(super) tested_pairs: u64,
    pub(super) adjacent_pairs: u64,
}

pub(super) fn links(mesh: &mut Mesh, shared: &Shared, s_max: u32) -> Result<LinkSample> {
    let sitters = Drawn::new(mesh, shared, SITTERS, |row| shared.wide_from[row as usize] != NEVER)?;
    if sitters.count == 0 {
        return Ok(LinkSample::default());
    }
    let targets = Drawn::new(mesh, shared, TARGETS, |row| shared.size(row) > 1)?;

    // A link between two wide hyperedges can be drawn from either end, so links are counted in halves.
    let mut half_links = vec![0; s_max as usize];
    let mut tested_pairs = 0;
    let mut adjacent_pairs = 0;
    let mut panel = Panel::new(shared.degrees.ranks);
    let mut unsent = sitters.rows.iter().map(|&row| (row, shared.wide_from[row as usize].into()));
    loop {
        let round = Round::broadcast(mesh, shared, &mut unsent, usize::MAX)?;
        let seated = round.sitters();
        if seated.is_empty() {
            break;
        }
        for seated in seated.chunks(SEATS) {
            panel.seat(seated);
            for s in 2..=s_max {
                let mut wide = Seats::NONE;
                for seat in (0..seated.len()).filter(|&seat| seated[seat].note <= s.into()) {
                    wide.insert(seat);
                }
                for &row in &targets.rows {
                    let adjacent = u64::from((panel.adjacent(shared.rows.row(row), s) & wide).len());
                    half_links[s as usize - 1] +=
                        if shared.is_wide(row, s) { adjacent } else { 2 * adjacent };
                    tested_pairs += u64::from(wide.len());
                    adjacent_pairs += adjacent;
                }
            }
        }
    }
    let scale = sitters.scale() * targets.scale() / 2.0;
    let half_links = mesh.reduce(half_links, |a, b| a + b)?;
    Ok(LinkSample {
        wide: sitters.population,
        links: half_links.into_iter().map(|halves| (halves as f64 * scale) as u64).collect(),
        tested_pairs: mesh.sum(tested_pairs)?,
        adjacent_pairs: mesh.sum(adjacent_pairs)?,
    })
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
