//! Tests of the readers, through [`Plan`].

use proptest::test_runner::{Config, RngSeed};

use super::{InputOptions, Plan};

/// The same cases on every run.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() }
}

#[test]
fn parts_hold_every_line_once() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.hg");
    let text: String = (0..40_000).map(|at| format!("{at} 0{at}\n")).collect();
    std::fs::write(&path, &text).unwrap();
    let plan = Plan::new(&[path], &InputOptions::default()).unwrap();
    let mut read = String::new();
    for part in (0..3).map(|part| plan.read(part, 3, &()).unwrap()) {
        for row in part.hyperedges.iter() {
            read += &format!("{} {}\n", part.vertex_names.get(row[0]), part.vertex_names.get(row[1]));
        }
    }
    assert!(read == text);
}
