//! What a build says of its input: the audit of names, the sizes that it leaves out, and an inspection.

use std::sync::Arc;

use hyperdist::{Build, InputOptions, Oracle, Spelling};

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
fn look_alikes_and_null_markers_are_found_across_workers() {
    type Settle = fn(&mut InputOptions);
    let cases: [(&str, &str, &str, Settle); 6] = [
        ("2", "2.00", "`merge_names = numbers`", |input| input.merge_names = vec![Spelling::Numbers]),
        ("Zoé", "Zoe\u{301}", "`merge_names = unicode`", |input| {
            input.merge_names = vec![Spelling::Unicode]
        }),
        ("ann", "Ann", "`merge_names = case`", |input| input.merge_names = vec![Spelling::Case]),
        ("ann", "\" ann\"", "`merge_names = spaces`", |input| input.merge_names = vec![Spelling::Spaces]),
        ("Ann", "\"ann \"", "`merge_names = case,spaces`", |input| {
            input.merge_names = vec![Spelling::Case, Spelling::Spaces]
        }),
        ("\\N", "\\N", "`null = '\\N'`", |input| input.null = vec!["\\N".into()]),
    ];
    for (one, other, advice, settle) in cases {
        let shards = [format!("edge,node\np,{one}\n"), format!("edge,node\nq,{other}\n")];
        let shards = [shards[0].as_str(), shards[1].as_str()];
        let warnings = |workers| build("csv", &shards, workers, |_| {}).info().warnings.clone();
        let said = warnings(1);
        assert!(said.len() == 1 && said[0].contains(advice), "{said:?}");
        assert_eq!(warnings(3), said);

        let settled = build("csv", &shards, 2, |build| settle(&mut build.input));
        assert_eq!(
            (settled.info().vertices, settled.info().warnings.len()),
            (u64::from(one != other), 0),
            "{advice}"
        );
        let confirmed = build("csv", &shards, 2, |build| build.input.exact_names = true);
        assert_eq!((confirmed.info().incidences, confirmed.info().warnings.len()), (2, 0));
    }
}

#[test]
fn names_that_only_resemble_each_other_get_no_warning() {
    let oracle = build("hg", &["007 7 2.5 2.50 Ann NA\n", "7 Ann anna é e\n"], 2, |_| {});
    assert_eq!(oracle.info().warnings, [""; 0]);
}

#[test]
fn rows_of_one_name_are_merged_with_a_warning_or_numbered() {
    let shards = ["Up: a b\nHeat: c d\n", "Up: e f\n"];
    let merged = build("txt", &shards, 2, |_| {});
    assert_eq!(merged.info().hyperedges, 2);
    assert!(
        matches!(&merged.info().warnings[..], [one] if one.contains("\"Up\"") && one.contains("number_rows"))
    );
    let numbered = build("txt", &shards, 2, |build| build.input.number_rows = true);
    assert_eq!((numbered.info().hyperedges, numbered.info().warnings.len()), (3, 0));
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
