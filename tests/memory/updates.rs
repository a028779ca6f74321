//! After any updates, an oracle answers as a fresh build of the same data does.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::sync::Arc;

use hyperdist::{Build, Data, Error, InputOptions, Options, Oracle, Update};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// The data as the user has it, by the number in each hyperedge's name.
type Model = BTreeMap<u32, BTreeSet<u32>>;

/// One history of an oracle.
struct Case {
    is_named: bool,
    options: Options,
    input: InputOptions,
    random: Pcg64,
}

impl Case {
    fn new(seed: u64) -> Case {
        let mut random = Pcg64::seed_from_u64(seed);
        let mut options = Options::default();
        (options.s_max, options.budget, options.seed) = (2, 3, seed);
        options.dual = seed & 2 != 0;
        options.dedup = seed & 4 != 0;
        let mut input = InputOptions::default();
        if seed & 8 != 0 {
            (input.min_size, input.max_size) = (Some(2), Some(random.random_range(3..6)));
        }
        Case { is_named: seed & 1 != 0, options, input, random }
    }

    fn name(&self, hyperedge: u32) -> String {
        if self.is_named { format!("e{hyperedge}") } else { hyperedge.to_string() }
    }

    /// Few vertices make twins. Named hyperedges may be those that there are already.
    fn draw(&mut self, next_position: &mut u32) -> Model {
        let mut added = Model::new();
        for _ in 0..self.random.random_range(0..12) {
            let hyperedge = if self.is_named { self.random.random_range(0..30) } else { *next_position };
            *next_position += 1;
            let size = self.random.random_range(0..5);
            added
                .entry(hyperedge)
                .or_default()
                .extend((0..size).map(|_| self.random.random_range(0..9u32).pow(2)));
        }
        added
    }

    fn named(&self, model: &Model) -> Data {
        let rows =
            model.iter().map(|(&hyperedge, vertices)| (self.name(hyperedge), vertices.iter().copied()));
        Data::from_named_hyperedges(rows)
    }

    fn data(&self, model: &Model) -> Data {
        match self.is_named {
            true => self.named(model),
            false => Data::from_hyperedges(model.values().map(|vertices| vertices.iter().copied())),
        }
    }

    fn build(&mut self, data: Data) -> Oracle {
        let mut build = Build::from_data([data.with_vertices([1000])]);
        (build.options, build.input) = (self.options.clone(), self.input.clone());
        build.workers = Some(self.random.random_range(1..4));
        build.run_in_memory(Arc::new(())).unwrap()
    }
}

/// Every name and incidence, and the estimate of every pair.
fn contents(oracle: &Oracle) -> String {
    oracle.verify().unwrap();
    let mut text = format!("{:?}\n", oracle.info().options);
    for vertex in oracle.vertices() {
        writeln!(text, "{}", oracle.vertex_name(vertex).unwrap()).unwrap();
    }
    for a in oracle.hyperedges() {
        let name = oracle.hyperedge_name(a).unwrap();
        writeln!(text, "{name} {:?}", oracle.hyperedge_vertices(a).unwrap()).unwrap();
        for b in oracle.hyperedges() {
            write!(text, "{:?}", [1, 2].map(|s| oracle.distance((a, b), s).unwrap())).unwrap();
        }
    }
    text
}

#[test]
fn any_sequence_of_updates_gives_the_oracle_of_a_fresh_build() {
    for seed in 0..2 * u64::from(crate::common::seeded(16).cases) {
        let mut case = Case::new(seed);
        let mut next_position = 0;
        let mut model = case.draw(&mut next_position);
        let mut oracle = case.build(case.data(&model));
        for step in 0..4 {
            let mut update = Update::default();
            let share = [0.0, 0.3, 1.0][case.random.random_range(0..5) / 2];
            let removed: Vec<u32> =
                model.keys().copied().filter(|_| case.random.random_bool(share)).collect();
            model.retain(|hyperedge, _| !removed.contains(hyperedge));
            update.remove = removed.iter().map(|&hyperedge| case.name(hyperedge)).collect();
            let added = case.draw(&mut next_position);
            update.data.push(case.data(&added));
            for (hyperedge, vertices) in added {
                model.entry(hyperedge).or_default().extend(vertices);
            }
            update.workers = Some(case.random.random_range(1..4));
            oracle = update.run_in_memory(oracle.into(), Arc::new(())).unwrap();
            let fresh = case.build(case.named(&model));
            assert_eq!(contents(&oracle), contents(&fresh), "seed {seed}, step {step}");
        }
    }
}

/// Large enough for every worker to read a part of the oracle.
#[test]
fn workers_share_the_reading_of_a_large_oracle() {
    for seed in [0, 3, 12, 14] {
        let mut case = Case::new(seed);
        case.options.s_max = 1;
        let row = |at: u32| (at, BTreeSet::from_iter([at / 3, at * 7 % 9001, at % 4 * (at % 1000)]));
        let mut model: Model = (0..20_000).map(row).collect();
        let oracle = case.build(case.data(&model));

        let mut update = Update::default();
        update.workers = Some(3);
        update.remove = (0..20_000).step_by(5).map(|hyperedge| case.name(hyperedge)).collect();
        model.retain(|hyperedge, _| hyperedge % 5 != 0);
        let added: Model = (20_000..21_000).map(row).collect();
        update.data.push(case.data(&added));
        model.extend(added);

        let incidences = |oracle: Oracle| -> Vec<_> {
            let row =
                |e| (oracle.hyperedge_name(e).unwrap().into_owned(), oracle.hyperedge_vertices(e).unwrap());
            oracle.hyperedges().map(row).collect()
        };
        let updated = update.run_in_memory(oracle.into(), Arc::new(())).unwrap();
        assert!(incidences(updated) == incidences(case.build(case.named(&model))), "seed {seed}");
    }
}

fn people() -> Oracle {
    let mut build = Build::from_data([Data::from_pairs([("p1", "Ada"), ("p1", "Grace")])]);
    build.options.dual = true;
    build.run_in_memory(Arc::new(())).unwrap()
}

#[test]
fn an_oracle_that_is_built_again_from_a_dual_still_takes_data_that_is_not_swapped() {
    let mut again = Build::from_data([Data::from_oracle(people())]);
    again.options.s_max = 2;
    let mut update = Update::default();
    update.data.push(Data::from_pairs([("p2", "Grace"), ("p2", "Alan")]));
    let oracle =
        update.run_in_memory(again.run_in_memory(Arc::new(())).unwrap().into(), Arc::new(())).unwrap();
    let names: Vec<_> = oracle.hyperedges().map(|person| oracle.hyperedge_name(person).unwrap()).collect();
    assert_eq!(names, ["Ada", "Alan", "Grace"]);
    assert_eq!(oracle.info().options.s_max, 2);
}

#[test]
fn what_cannot_be_joined_or_removed_is_refused() {
    let refusal = |change: fn(&mut Update)| {
        let mut update = Update::default();
        change(&mut update);
        update.run_in_memory(people().into(), Arc::new(())).unwrap_err()
    };
    let unknown = refusal(|update| update.remove.push("Ada".into()));
    assert!(matches!(unknown, Error::UnknownHyperedge(name) if name == "Ada"));
    let unnamed = refusal(|update| update.data.push(Data::from_hyperedges([["Ada", "Alan"]])));
    assert!(unnamed.to_string().contains("the new ones have none"), "{unnamed}");
    let swapped = refusal(|update| update.data.push(Data::from_oracle(people())));
    assert!(swapped.to_string().contains("its hyperedges are the vertices of its input"), "{swapped}");
}
