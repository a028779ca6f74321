//! What `benches/peers.py` holds the binding against: the same pairs, timed without Python.

use std::hint::black_box;
use std::time::Instant;

use hyperdist::report::Kind;
use pyo3::prelude::*;

use crate::oracle::Oracle;

/// The seconds that the library takes to estimate pairs of hyperedges whose names it has already looked up: as one
/// batch on all cores, and one by one.
#[pyfunction]
pub(crate) fn time_in_rust(
    py: Python<'_>,
    oracle: &Oracle,
    names: Vec<(i64, i64)>,
    s: u32,
) -> PyResult<(f64, f64)> {
    oracle.long(py, None, move |oracle, _| {
        let queries = names.iter().map(|&(source, target)| Ok((Kind::Edge.pair(oracle, source, target)?, s)));
        let queries = queries.collect::<hyperdist::Result<Vec<_>>>()?;

        let started = Instant::now();
        black_box(oracle.estimate_batch(&queries, &())?);
        let batch = started.elapsed();

        let started = Instant::now();
        for &(pair, s) in &queries {
            black_box(oracle.distance(pair, s)?);
        }
        Ok((batch.as_secs_f64(), started.elapsed().as_secs_f64()))
    })
}
