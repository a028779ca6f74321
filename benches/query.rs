//! Times estimates once an oracle is in memory. A batch takes all cores, and the rest one thread:
//!
//!     cargo bench --bench query -- ORACLE...
//!
//! The things that a row compares take turns, and each figure is the median of their rounds.

use std::hint::black_box;
use std::time::Instant;

use hyperdist::{Hyperedge, Oracle, Result, Vertex};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const PAIRS: usize = 1_000_000;
const ROUNDS: usize = 7;

fn main() -> Result<()> {
    // Cargo passes flags of its own.
    let folders: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    println!("oracle\testimate_ns\tbatch_ns\tany_s_ns");
    let mut last = None;
    for folder in &folders {
        let oracle = Oracle::open(folder)?;
        edges(folder.rsplit('/').next().unwrap_or(folder), &oracle)?;
        last = Some(oracle);
    }
    last.as_ref().map_or(Ok(()), vertices)
}

/// The median nanoseconds that each task takes for one of its `items`, after a round that warms it up.
fn race<const N: usize>(items: usize, tasks: [&dyn Fn() -> Result<()>; N]) -> Result<[f64; N]> {
    let mut times = [[0.0; ROUNDS + 1]; N];
    for round in 0..=ROUNDS {
        for (task, times) in tasks.iter().zip(&mut times) {
            let start = Instant::now();
            task()?;
            times[round] = start.elapsed().as_secs_f64() * 1e9 / items as f64;
        }
    }
    Ok(times.map(|mut times| *times[1..].select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1))
}

fn keep<T>(value: T) -> Result<()> {
    black_box(&value);
    Ok(())
}

/// Uniformly random pairs at s = 1, and the same pairs at a uniformly random s.
fn edges(name: &str, oracle: &Oracle) -> Result<()> {
    let (hyperedges, mut random) = (Vec::from_iter(oracle.hyperedges()), Pcg64::seed_from_u64(0));
    let mut any = || hyperedges[random.random_range(0..hyperedges.len())];
    let queries: Vec<(Hyperedge, Hyperedge, u32)> = (0..PAIRS).map(|_| (any(), any(), 1)).collect();
    let levels = 1..=oracle.info().options.s_max;
    let mixed: Vec<_> =
        queries.iter().map(|&(e, f, _)| (e, f, random.random_range(levels.clone()))).collect();
    let (sources, targets): (Vec<_>, Vec<_>) = queries.iter().map(|&(e, f, _)| (e, f)).unzip();
    let mut batch = hyperdist::report::Query::new(sources, targets);
    batch.s = hyperdist::report::Levels::One(1);
    let singly =
        |queries: &[_]| queries.iter().try_for_each(|&(e, f, s)| oracle.distance((e, f), s).and_then(keep));
    let [estimate, batch, any_s] = race(
        PAIRS,
        [&|| singly(&queries), &|| batch.distances(oracle, &()).and_then(keep), &|| singly(&mixed)],
    )?;
    println!("{name}\t{estimate:.0}\t{batch:.0}\t{any_s:.0}");
    Ok(())
}

/// At s = 1: the two largest hubs, pairs with a tenth of their degree, a hundredth and so on, and random pairs.
fn vertices(oracle: &Oracle) -> Result<()> {
    const REPEATS: usize = 200;
    let degrees = oracle.vertices().map(|vertex| Ok((oracle.vertex_degree(vertex)?, vertex)));
    let mut by_degree = degrees.collect::<Result<Vec<(u32, Vertex)>>>()?;
    by_degree.sort_unstable_by(|a, b| b.cmp(a));
    let time = |pairs: &[(Vertex, Vertex)]| -> Result<f64> {
        let ask = || pairs.iter().try_for_each(|&pair| oracle.distance(pair, 1).and_then(keep));
        Ok(race(pairs.len(), [&ask])?[0] / 1000.0)
    };

    println!("\ndeg_u\tdeg_v\testimate_us");
    let mut limit = by_degree.first().map_or(0, |hub| hub.0);
    while limit >= 10 {
        // Vertices that share a hyperedge may be answered without labels.
        let apart = |pair: &&[(u32, Vertex)]| {
            oracle.distance((pair[0].1, pair[1].1), 1).is_ok_and(|answer| answer.is_some_and(|d| d.lower > 1))
        };
        if let Some(&[(a, u), (b, v)]) = by_degree.windows(2).filter(|pair| pair[0].0 <= limit).find(apart) {
            println!("{a}\t{b}\t{:.2}", time(&[(u, v); REPEATS])?);
        }
        limit /= 10;
    }
    if !by_degree.is_empty() {
        let mut random = Pcg64::seed_from_u64(0);
        let mut any = || by_degree[random.random_range(0..by_degree.len())].1;
        println!("any\tany\t{:.2}", time(&Vec::from_iter((0..REPEATS).map(|_| (any(), any()))))?);
    }
    Ok(())
}
