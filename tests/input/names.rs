//! What a build says of its input: its names, the sizes that it leaves out, and an inspection.

use std::sync::Arc;

use hyperdist::{Build, Data, Oracle};

/// Builds from a shard for each text, so that workers see different names.
fn build(extension: &str, shards: &[&str], workers: usize, change: impl Fn(&mut Build)) -> Oracle {
    let folder = tempfile::tempdir().unwrap();
    for (at, text) in shards.iter().enumerate() {
        std::fs::write(folder.path().join(format!("{at}.{extension}")), text).unwrap();
    }
    let mut build = Build::new([folder.path()], "");
    build.options.s_max = 1;
    build.workers = Some(workers);
    change(&mut build);
    build.run_in_memory(Arc::new(())).unwrap()
}

#[test]
fn names_that_only_resemble_each_other_raise_no_question() {
    let oracle = build("hg", &["007 7 2.5 2.50 Ann NA\n", "7 Ann anna é e\n"], 2, |_| {});
    assert_eq!(oracle.info().warnings, [""; 0]);
}

#[test]
fn true_ids_stay_as_they_are_beside_text() {
    let (composed, decomposed) = ("Zo\u{e9}", "Zoe\u{301}");
    let ids = [("p", decomposed), ("p", "NA"), ("q", "NA"), ("q", "Ann"), ("q", "a;b")];
    let old = Arc::new(Build::from_data([Data::from_pairs(ids)]).run_in_memory(Arc::new(())).unwrap());
    assert_eq!(old.vertex_name(old.vertex(decomposed).unwrap()).unwrap(), decomposed);

    let text = "edge,node\nr,Rene\u{301}e\u{a0}Li\ns,Ren\u{e9}e Li\ns,ann\ns,Zoe\u{301}\n";
    for workers in [1, 3] {
        let both =
            build("csv", &[text], workers, |build| build.data = vec![Data::from_oracle(Arc::clone(&old))]);
        assert_eq!(both.info().vertices, 7);
        assert_ne!(both.vertex(composed).unwrap(), both.vertex(decomposed).unwrap());
        assert_eq!(both.vertex("Rene\u{301}e\u{a0}Li").unwrap(), both.vertex("Ren\u{e9}e Li").unwrap());
    }
}

#[test]
fn sizes_count_distinct_vertices_over_all_shards() {
    let limit = |build: &mut Build| (build.input.min_size, build.input.max_size) = (Some(2), Some(3));
    let tables =
        ["edge,node\nsplit,a\nrepeat,a\nbig,a\nbig,b\n", "edge,node\nsplit,b\nrepeat,a\nbig,c\nbig,d\n"];
    let info = build("csv", &tables, 2, limit).info().clone();
    assert_eq!((info.hyperedges, info.vertices, info.incidences), (1, 4, 2));
    let lines = ["hyperedges left out: 1 too small, 1 too large", r#"first hyperedge: "split" = {"a", "b"}"#];
    let said: Vec<String> = serde_json::from_value(serde_json::json!(info)["input"].take()).unwrap();
    assert!(said.ends_with(&lines.map(String::from)), "{said:?}");

    let oracle = build("hg", &["a\na b\nb c d e\nb c\n"], 2, limit);
    let [second, last] = ["1", "3"].map(|position| oracle.hyperedge(position).unwrap());
    assert_eq!(oracle.exact((second, last), 1).unwrap(), Some(1));
    assert!(oracle.hyperedge("0").is_err());
    assert_eq!(oracle.exact((oracle.vertex("d").unwrap(), last), 1).unwrap(), None);
}

#[test]
fn an_inspection_reads_only_the_start() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.hg");
    let line = format!("a b {}\n", "c".repeat(2000));
    std::fs::write(&path, line.repeat(2000) + "\"never reached\n").unwrap();
    let inspection = Build::new([&path], "").inspect(2).unwrap();
    assert!(!inspection.is_whole && inspection.input[0].contains("a hyperedge a line"));
    assert_eq!(inspection.hyperedges.len(), 2);
    assert_eq!(
        (&*inspection.hyperedges[1].0, &inspection.hyperedges[1].1[..2]),
        ("1", &["a", "b"].map(String::from)[..])
    );
}
