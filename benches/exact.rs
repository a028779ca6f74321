//! Times exact distances, paths and nearest neighbours on one thread, at s = 1 and 2:
//!
//!     cargo bench --bench exact -- ORACLE...
//!
//! The pairs are random ones of the level's largest component. `first_s` is the first round of exact distances,
//! which reads the level and makes its graphs. Every other figure is the median of some rounds.

use std::collections::HashMap;
use std::hint::black_box;
use std::time::{Duration, Instant};

use hyperdist::{Hyperedge, Oracle, Result};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const EXACT_PAIRS: usize = 5_000;
const OTHER_PAIRS: usize = 200;
/// A task runs at most this many rounds, and starts none once they have taken [`PATIENCE`].
const ROUNDS: usize = 7;
const PATIENCE: Duration = Duration::from_millis(500);

type Pair = (Hyperedge, Hyperedge);

fn main() -> Result<()> {
    println!("oracle\ts\tfirst_s\texact_us\tpath_us\tnearest_us\tmean_distance");
    // Cargo passes flags of its own.
    for folder in std::env::args().skip(1).filter(|word| !word.starts_with("--")) {
        let oracle = Oracle::open(&folder)?;
        for s in 1..=oracle.info().options.s_max.min(2) {
            level(folder.rsplit('/').next().unwrap_or(&folder), &oracle, s)?;
        }
    }
    Ok(())
}

fn level(name: &str, oracle: &Oracle, s: u32) -> Result<()> {
    let members = largest_component(oracle, s)?;
    if members.is_empty() {
        return Ok(());
    }
    let mut random = Pcg64::seed_from_u64(0);
    let mut any = || members[random.random_range(0..members.len())];
    let pairs: Vec<Pair> = (0..EXACT_PAIRS).map(|_| (any(), any())).collect();

    let start = Instant::now();
    let mut sum = 0;
    for &pair in &pairs {
        sum += u64::from(oracle.exact(pair, s)?.expect("the pair is connected"));
    }
    let first = start.elapsed().as_secs_f64();
    let exact = microseconds(&pairs, |pair| oracle.exact(pair, s))?;
    let path = microseconds(&pairs[..OTHER_PAIRS], |pair| oracle.path(pair, s))?;
    let nearest = microseconds(&pairs[..OTHER_PAIRS], |pair| oracle.nearest(pair.0, s, 10, |_| true))?;
    let mean = sum as f64 / EXACT_PAIRS as f64;
    println!("{name}\t{s}\t{first:.3}\t{exact:.2}\t{path:.1}\t{nearest:.1}\t{mean:.4}");
    Ok(())
}

fn largest_component(oracle: &Oracle, s: u32) -> Result<Vec<Hyperedge>> {
    let mut components = HashMap::<Hyperedge, Vec<Hyperedge>>::new();
    for hyperedge in oracle.hyperedges() {
        if let Some(first) = oracle.component(hyperedge, s)? {
            components.entry(first).or_default().push(hyperedge);
        }
    }
    Ok(components.into_values().max_by_key(|members| (members.len(), members[0])).unwrap_or_default())
}

/// The median time of `ask` for one pair.
fn microseconds<T>(pairs: &[Pair], ask: impl Fn(Pair) -> Result<T>) -> Result<f64> {
    let mut rounds = Vec::new();
    while rounds.len() < ROUNDS && rounds.iter().sum::<Duration>() < PATIENCE {
        let start = Instant::now();
        for &pair in pairs {
            black_box(ask(pair)?);
        }
        rounds.push(start.elapsed());
    }
    rounds.sort_unstable();
    Ok(rounds[(rounds.len() - 1) / 2].as_secs_f64() * 1e6 / pairs.len() as f64)
}
