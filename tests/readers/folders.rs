//! A folder is more than its files: Hive's columns, Spark's leftovers, and the logs of Delta, Iceberg and Hudi.

use arrow::array::StringArray;
use hyperdist::harness;

use super::columnar::{batch, parquet};
use super::{expect, folder, options, planned, read_folder, read_path, worded};

pub(super) fn table(columns: &[(&str, &str)]) -> Vec<u8> {
    let arrays: Vec<_> = columns.iter().map(|&(name, cell)| (name, StringArray::from(vec![cell]))).collect();
    parquet(&batch(&arrays.iter().map(|(name, array)| (*name, array as _)).collect::<Vec<_>>()), 9)
}

#[test]
fn hive_folders_are_columns() {
    let nodes =
        [("edge=a%2Fb/0.parquet", table(&[("node", "x")])), ("edge=c.md/0.parquet", table(&[("node", "y")]))];
    expect(read_folder(&nodes, ""), "a/b=x c.md=y");
    expect(
        read_folder(&[("_day=1/0.parquet", table(&[("paper", "p"), ("node", "x")]))], ""),
        "error: --edge-column paper … --edge-column _day",
    );
    expect(read_folder(&[("paper=p/0.parquet", table(&[("node", "x")]))], ""), "p=x");
    expect(
        read_folder(&[("edge=__HIVE_DEFAULT_PARTITION__/0.parquet", table(&[("node", "x")]))], ""),
        "=x ! no hyperedge",
    );
    expect(
        read_folder(&[("edge=p/0.csv", "node\nAnn Lee\n"), ("edge=q/0.csv", "node\nBo\n")], ""),
        "p=Ann Lee q=Bo",
    );
    expect(read_folder(&[("edge=p/0.csv", "1\n2\n")], ""), "p=1+2");
    expect(read_folder(&[("paper=p/0.csv", "author\nann\n")], "vertex-column=author"), "p=ann");
    expect(read_folder(&[("edge=p/0.json", "{\"node\": 1}\n{\"node\": 2}\n")], ""), "p=1+2");
    expect(read_folder(&[("year=1/0.csv", "edge,node\np,x\n")], ""), "p=x");
}

#[test]
fn what_spark_skips_is_skipped_under_any_glob() {
    let files =
        [("a.hg", "a\n"), ("_temporary/0/a.hg", "a\n"), ("b.hg._COPYING_", "b"), ("license/c.hg", "c\n")];
    expect(read_folder(&files, ""), "0=a 1=c");
    let folder = folder(&files);
    expect(read_path(folder.path().join("**/*.hg"), "", 1), "0=a 1=c");
    expect(read_path(folder.path().join("_temp*/*/*.hg"), "", 1), "0=a");
    let by_shell = ["_temporary", "a.hg"].map(|name| folder.path().join(name));
    expect(worded(harness::read(&by_shell, &[], &options(""), 1)), "0=a ! left out");
}

#[test]
fn a_delta_table_has_the_files_that_its_log_keeps() {
    let add = |path: &str, more: &str| {
        format!("{{\"add\": {{\"path\": \"{path}\", \"partitionValues\": {{\"edge\": \"p\"}}{more}}}}}\n")
    };
    let with = |version: u32, commit: String| {
        vec![
            ("edge=p/old.parquet".to_owned(), table(&[("node", "gone")])),
            ("edge=p/new one.parquet".to_owned(), table(&[("node", "x")])),
            (format!("_delta_log/{:020}.json", 0), add("edge=p/old.parquet", "").into()),
            (
                format!("_delta_log/{version:020}.json"),
                (commit + "{\"remove\": {\"path\": \"edge=p/old.parquet\"}}").into(),
            ),
        ]
    };
    let read = |files: Vec<(String, Vec<u8>)>, within: &str| {
        let files: Vec<_> = files.iter().map(|(name, bytes)| (name.as_str(), bytes)).collect();
        read_path(folder(&files).path().join(within), "", 2)
    };
    let kept = |more| add("edge=p/new%20one.parquet", more);
    for within in ["", "edge=p", "*/*.parquet"] {
        expect(read(with(1, kept("")), within), "p=x");
    }
    expect(read(with(2, kept("")), ""), "error: lacks commit 1 … export");
    expect(read(with(1, kept(", \"deletionVector\": {}")), ""), "error: as deleted");
    expect(read(with(1, add("lost.parquet", "")), ""), "error: lacks … lost.parquet");
    let mapped = r#"{"metaData": {"configuration": {"delta.columnMapping.mode": "name"}}}"#;
    expect(read(with(1, kept("") + mapped + "\n"), ""), "error: other names");
}

#[test]
fn iceberg_and_hudi_are_refused() {
    let iceberg = folder(&[("data/a.hg", "a\n"), ("metadata/v1.metadata.json", "{}")]);
    for within in ["", "data", "data/*.hg"] {
        expect(read_path(iceberg.path().join(within), "", 1), "error: Iceberg … export");
    }
    expect(read_folder(&[("a.hg", "a\n"), (".hoodie/hoodie.properties", "")], ""), "error: Hudi … export");
}

#[test]
fn an_input_that_changes_after_it_was_listed_is_an_error() {
    for (name, bytes) in [("a.hg", b"a b\n".to_vec()), ("a.parquet", table(&[("edge", "p"), ("node", "x")]))]
    {
        let folder = folder(&[(name, &bytes)]);
        let plan = planned(&folder);
        std::fs::write(folder.path().join(name), bytes.repeat(2)).unwrap();
        let error = plan.incidences(0, 1, &()).unwrap_err().to_string();
        assert!(error.contains(name) && error.contains("changed while"), "{error}");
    }
}

#[test]
#[cfg(not(feature = "cloud"))]
fn a_url_says_which_feature_it_needs() {
    for url in ["s3://bucket/a.csv", "gs://bucket/*.csv", "az://box/folder/"] {
        expect(read_path(url.into(), "", 1), "error: --features cloud");
    }
}

#[test]
#[cfg(unix)]
fn a_loop_of_links_is_refused() {
    let folder = folder(&[("a.hg", "a\n")]);
    for link in ["x", "y", "z"] {
        std::os::unix::fs::symlink(folder.path(), folder.path().join(link)).unwrap();
    }
    expect(read_path(folder.path().to_owned(), "", 1), "error: loop of links");
}
