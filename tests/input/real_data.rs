//! The HIF standard's own test files, and Benson's folders as they are shipped.

use std::collections::HashMap;

use super::build;
use crate::common::shared;

#[test]
#[cfg_attr(not(shared_data), ignore = "set HYPERDIST_SHARED")]
fn compliant_hif_files_build_without_complaint() {
    let files: Vec<_> = shared("data/hif/compliant").read_dir().unwrap().flatten().collect();
    assert_eq!(files.len(), 15);
    for file in files {
        let (oracle, _kept) = build(&file.path(), |_| {}).unwrap();
        let expected =
            |warning: &String| warning.contains("directions or weights") || warning.contains("empty");
        assert!(oracle.info().warnings.iter().all(expected), "{file:?}: {:?}", oracle.info().warnings);
    }
}

#[test]
#[cfg_attr(not(shared_data), ignore = "set HYPERDIST_SHARED")]
fn other_hif_files_are_refused_or_warned_of() {
    let cases = [
        ("bad_edge_field", Ok("\"test\"")),
        ("bad_edge_without_id", Err("no \"edge\"")),
        ("bad_incidence_field", Ok("\"test\"")),
        ("bad_network_type", Ok("\"network-type\"")),
        ("bad_node_field", Ok("\"test\"")),
        ("bad_node_float", Err("1.23")),
        ("bad_node_without_id", Err("no \"node\"")),
        ("bad_top_level_field", Ok("\"test\"")),
        ("empty", Err("no \"incidences\"")),
        ("extra_fields_with_direction", Ok("\"extra_field\"")),
        ("invalid_direction_value", Ok("\"direction\"")),
        ("metadata_as_list", Ok("\"metadata\"")),
        ("missing_required_field_incidence", Err("no \"node\"")),
        ("missing_required_fields_with_direction", Err("no \"edge\"")),
        ("single_incidence_with_direction_not_in_enum", Ok("\"direction\"")),
        ("single_incidence_with_weight_as_string", Ok("\"weight\"")),
    ];
    assert_eq!(shared("data/hif/non-compliant").read_dir().unwrap().count(), cases.len());
    for (name, expected) in cases {
        let built = build(&shared(&format!("data/hif/non-compliant/{name}.json")), |_| {});
        match (
            built.map(|(oracle, _)| oracle.info().warnings.join("\n")).map_err(|e| e.to_string()),
            expected,
        ) {
            (Ok(said), Ok(cause)) | (Err(said), Err(cause)) => {
                assert!(said.contains(cause), "{name}: {said}")
            }
            (found, _) => panic!("{name}: {found:?}"),
        }
    }
}

#[test]
#[cfg_attr(not(shared_data), ignore = "set HYPERDIST_SHARED")]
fn real_data_sets_have_their_published_sizes() {
    for (path, size) in [
        ("hif/lesmis.hif.json", (402, 80)),
        ("hif/publications.hif.json", (533, 1960)),
        ("hif/e-coli.json", (141, 72)),
        ("benson/NDC-classes", (49_724, 1161)),
        ("benson/email-Enron", (10_883, 143)),
    ] {
        let (oracle, _kept) = build(&shared("data").join(path), |_| {}).unwrap();
        assert_eq!((oracle.info().hyperedges, oracle.info().vertices), size, "{path}");
    }
}

#[test]
#[cfg_attr(not(shared_data), ignore = "set HYPERDIST_SHARED")]
fn benson_without_repeats_has_the_known_components() {
    let (oracle, _kept) = build(&shared("data/benson/NDC-classes"), |build| {
        (build.options.s_max, build.options.dedup, build.input.node_labels) = (10, true, true);
    })
    .unwrap();
    oracle.vertex("antiarrhythmic [epc]").unwrap();
    let summary = |s| {
        let mut sizes = HashMap::new();
        let components = oracle.hyperedges().filter_map(|hyperedge| oracle.component(hyperedge, s).unwrap());
        components.for_each(|component| *sizes.entry(component).or_insert(0) += 1);
        format!(
            "{s}\t{}\t{}\t{}",
            sizes.values().sum::<u32>(),
            sizes.len(),
            sizes.values().max().unwrap_or(&0)
        )
    };
    let known = std::fs::read_to_string(shared("answers/NDC-classes.components.tsv")).unwrap();
    assert_eq!((1..=10).map(summary).collect::<Vec<_>>(), known.lines().skip(1).collect::<Vec<_>>());
}
