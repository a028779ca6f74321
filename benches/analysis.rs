//! Times exact queries and closeness on stored oracles:
//!
//!     cargo bench --bench analysis -- ORACLE...
//!
//! It prints a row for each oracle at s = 1 and 2. Exact queries run on one thread, on random pairs of the
//! largest component, once the level is in memory. Closeness runs on all cores, from opening the oracle on.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::{Duration, Instant};

use hyperdist::{Hyperedge, Oracle, Ranking, Result};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const PAIRS: usize = 5000;
const ROUNDS: usize = 5;

fn main() -> Result<()> {
    println!("oracle\ts\tlargest\texact_us\tcloseness_seconds");
    // Cargo passes flags of its own.
    for folder in std::env::args().skip(1).filter(|argument| !argument.starts_with("--")) {
        let oracle = Oracle::open(&folder)?;
        for s in 1..=oracle.info().options.s_max.min(2) {
            let members = largest_component(&oracle, s)?;
            let searchable = !oracle.info().options.labels_only && members.len() > 1;
            let exact =
                if searchable { format!("{:.2}", exact_us(&oracle, &members, s)?) } else { String::new() };
            let closeness = median(|| Oracle::open(&folder)?.rank_closeness(s, &Ranking::default(), &()))?;
            println!("{folder}\t{s}\t{}\t{exact}\t{closeness:.4}", members.len());
        }
    }
    Ok(())
}

fn largest_component(oracle: &Oracle, s: u32) -> Result<Vec<Hyperedge>> {
    let mut components = BTreeMap::<_, Vec<_>>::new();
    for hyperedge in oracle.hyperedges() {
        if let Some(component) = oracle.component(hyperedge, s)? {
            components.entry(component).or_default().push(hyperedge);
        }
    }
    Ok(components.into_values().min_by_key(|members| Reverse(members.len())).unwrap_or_default())
}

/// The mean time of an exact query, in microseconds.
fn exact_us(oracle: &Oracle, members: &[Hyperedge], s: u32) -> Result<f64> {
    let mut random = Pcg64::seed_from_u64(0);
    let mut pick = || members[random.random_range(0..members.len())];
    let pairs: Vec<_> = (0..PAIRS).map(|_| (pick(), pick())).collect();
    let round = || pairs.iter().map(|&pair| oracle.exact(pair, s)).collect::<Result<Vec<_>>>();
    round()?;
    Ok(median(round)? * 1e6 / PAIRS as f64)
}

/// The median seconds of [`ROUNDS`] runs, or of as many as start within three seconds.
fn median<T>(run: impl Fn() -> Result<T>) -> Result<f64> {
    let mut times = Vec::new();
    while times.len() < ROUNDS && times.iter().sum::<Duration>() < Duration::from_secs(3) {
        let start = Instant::now();
        black_box(run()?);
        times.push(start.elapsed());
    }
    times.sort();
    Ok(times[times.len() / 2].as_secs_f64())
}
