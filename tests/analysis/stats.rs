//! The error of sampled statistics.

use hyperdist::Method;

use super::shapes::{grid, searchable, side_by_side, skewed};
use crate::common::options;

#[test]
fn statistics_are_exact_by_default_where_that_is_quick() {
    let built = searchable(&skewed(700, 900, 2..=4, 1), 1);
    let stats = |method| built.oracle.stats(1, method, &()).unwrap();
    assert_eq!(stats(Method::Estimate), stats(Method::Exact));
    assert_eq!([Method::Estimate, Method::Sample].map(|method| stats(method).sampled_pairs), [0, 10_000]);
}

#[test]
fn the_intervals_of_a_sample_hold_and_are_no_wider_than_they_must_be() {
    const SEEDS: u64 = 20;
    let graph = side_by_side(&[grid(1, 150), grid(6, 10)]);
    let exact = searchable(&graph, 1).oracle.stats(1, Method::Exact, &()).unwrap();
    let (mut held, mut squares, mut margins) = ([0; 4], 0.0, 0.0);
    for seed in 0..SEEDS {
        let built = graph.build(&options(|o| (o.s_max, o.seed) = (1, seed)), 1);
        let stats = built.oracle.stats(1, Method::Sample, &()).unwrap();
        held[0] += u64::from(stats.mean_interval().contains(&exact.mean_distance));
        held[1] += u64::from(stats.efficiency_interval().contains(&exact.efficiency));
        for (held, share) in held[2..].iter_mut().zip([0.5, 0.9]) {
            let interval = stats.quantile_interval(share);
            *held += u64::from(interval.contains(&exact.quantile(share)));
            assert!(interval.end() - interval.start() <= 5, "{interval:?}");
        }
        squares += (stats.mean_distance - exact.mean_distance).powi(2);
        margins += stats.mean_interval().end() - stats.mean_distance;
    }
    assert!(held.iter().all(|&held| held >= SEEDS - 3), "{held:?}");
    let standard_errors = margins / SEEDS as f64 / (squares / SEEDS as f64).sqrt();
    assert!((1.4..3.0).contains(&standard_errors), "{standard_errors}");
}

#[test]
fn the_intervals_of_estimates_allow_for_the_error_of_the_labels() {
    let graph = skewed(700, 1200, 2..=4, 1);
    let exact = searchable(&graph, 1).oracle.stats(1, Method::Exact, &()).unwrap();
    let light = graph.build(&options(|o| (o.s_max, o.budget, o.labels_only) = (1, 2, true)), 2);
    let stats = light.oracle.stats(1, Method::Estimate, &()).unwrap();
    assert!(stats.mean_interval().contains(&exact.mean_distance), "{stats:?}");
    assert!(stats.efficiency_interval().contains(&exact.efficiency), "{stats:?}");
    for share in [0.0, 0.5, 0.9, 1.0] {
        assert!(stats.quantile_interval(share).contains(&exact.quantile(share)), "{stats:?}");
    }
}
