//! `line-graph`, against all pairs.

use std::fs::{self, File};

use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use proptest::prelude::*;

use super::{folder_with, run};
use crate::common::{Hypergraph, hypergraphs, seeded, shared};

fn links(hypergraph: &Hypergraph, s: u32) -> String {
    let count = hypergraph.0.len();
    let pairs = (0..count).flat_map(|e| (e + 1..count).map(move |f| (e, f, hypergraph.overlap(e, f))));
    let rows = pairs.filter(|link| link.2 >= s).map(|(e, f, overlap)| format!("{e}\t{f}\t{overlap}\n"));
    ["source\ttarget\toverlap\n".to_owned()].into_iter().chain(rows).collect()
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn each_pair_that_overlaps_enough_is_listed_once(hypergraph in hypergraphs(), s in 1u32..5) {
        let folder = folder_with(&hypergraph);
        prop_assert_eq!(run(folder.path(), &format!("line-graph in.hg --s {s}"), "", 0).0, links(&hypergraph, s));
    }
}

#[test]
fn links_through_a_hub_span_batches_and_stay_in_order() {
    let hypergraph = Hypergraph((0..800).map(|at| [0, 1 + at % 100, 200 + at % 150].into()).collect());
    let folder = folder_with(&hypergraph);
    for s in [1, 2, 3] {
        run(folder.path(), &format!("line-graph in.hg --s {s} --out links.tsv"), "", 0);
        assert!(fs::read_to_string(folder.path().join("links.tsv")).unwrap() == links(&hypergraph, s), "{s}");
    }
    run(folder.path(), "line-graph in.hg --out links.parquet", "", 0);
    let file = File::open(folder.path().join("links.parquet")).unwrap();
    let reader = ParquetRecordBatchReaderBuilder::try_new(file).unwrap();
    assert_eq!(reader.metadata().file_metadata().num_rows(), 800 * 799 / 2);
}

#[test]
fn the_augmented_graph_tells_a_vertex_from_a_hyperedge_of_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let input = "hyperedge,vertex\na,a\na,x\nb,x\nb,x\n";
    let (rows, _) = run(folder.path(), "line-graph - --augmented --format csv", input, 0);
    let expected =
        "source,target,overlap,kind\na,b,1,edge\na,a,1,vertex-edge\nx,a,1,vertex-edge\nx,b,1,vertex-edge\n";
    assert_eq!(rows, expected);
    let (rows, _) = run(folder.path(), "line-graph - --dual --format csv", input, 0);
    assert_eq!(rows, "source,target,overlap\na,x,1\n");
}

#[test]
fn a_failure_leaves_the_files_as_they_were() {
    let hypergraph = Hypergraph::new(&[&[1, 2], &[2, 3]]);
    let folder = folder_with(&hypergraph);
    assert!(run(folder.path(), "line-graph in.hg --out ./in.hg", "", 1).1.contains("it is an input"));
    assert!(run(folder.path(), "line-graph missing.hg --out in.hg", "", 1).1.contains("missing.hg"));
    run(folder.path(), "line-graph in.hg --s 0", "", 2);
    assert_eq!(fs::read_to_string(folder.path().join("in.hg")).unwrap(), hypergraph.text());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
#[cfg_attr(not(shared_data), ignore = "set HYPERDIST_SHARED")]
fn the_schools_have_as_many_links_as_in_the_paper() {
    for (name, links) in [("high-school", 593_188), ("primary-school", 2_238_167)] {
        let (rows, _) = run(&shared("data/hg"), &format!("line-graph {name}.hg.gz"), "", 0);
        assert_eq!(rows.lines().count() - 1, links);
    }
}
