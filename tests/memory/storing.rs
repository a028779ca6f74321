//! Saving an oracle, and reading one whose files are many or have been replaced.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hyperdist::{Build, Cluster, Data, Error, Oracle, Progress};

use super::{answers, hypergraph, in_memory};

fn oracle(seed: u64) -> Oracle {
    in_memory(Build::from_data([Data::from_named_hyperedges(hypergraph(seed))]), 2)
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(folder) else { return vec![folder.to_owned()] };
    let mut files: Vec<PathBuf> = entries.flat_map(|entry| files(&entry.unwrap().path())).collect();
    files.sort();
    files
}

#[test]
fn a_saved_oracle_answers_as_before_and_replaces_another_only_with_force() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("new/out");
    let (first, second) = (oracle(1), oracle(2));
    assert_eq!(first.location(), None);
    first.save(&out, false, &()).unwrap();
    assert!(matches!(second.save(&out, false, &()), Err(Error::OutputRefused { .. })));

    let opened = Oracle::open(&out).unwrap();
    assert_eq!(opened.location(), Some(&*out));
    second.save(&out, true, &()).unwrap();
    assert_eq!(answers(&Oracle::open(&out).unwrap()), answers(&second));
    if cfg!(unix) {
        assert_eq!(answers(&opened), answers(&first), "an oracle in use outlives its replacement");
    }

    let count = files(&out).len();
    Oracle::open(&out).unwrap().save(&out, true, &()).unwrap();
    assert_eq!(answers(&Oracle::open(&out).unwrap()), answers(&second));
    assert_eq!(files(&out).len(), count);
}

#[test]
fn an_oracle_of_format_1_can_be_saved() {
    let folder = tempfile::tempdir().unwrap();
    let old = Oracle::open(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1.oracle")).unwrap();
    old.save(folder.path(), false, &()).unwrap();
    let copy = Oracle::open(folder.path()).unwrap();
    copy.verify().unwrap();
    for pair in old.hyperedges().zip(old.hyperedges().skip(9)) {
        assert_eq!(copy.profile(pair).unwrap(), old.profile(pair).unwrap());
    }
}

#[test]
fn a_save_that_is_cancelled_or_meets_damage_leaves_the_old_oracle() {
    struct Cancelled;
    impl Progress for Cancelled {
        fn cancelled(&self) -> bool {
            true
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let (out, damaged) = (folder.path().join("out"), folder.path().join("damaged"));
    oracle(1).save(&out, false, &()).unwrap();
    let before = files(&out);
    assert!(matches!(oracle(2).save(&out, true, &Cancelled), Err(Error::Interrupted)));

    oracle(2).save(&damaged, false, &()).unwrap();
    let shard = files(&damaged.join("labels")).remove(0);
    let mut bytes = fs::read(&shard).unwrap();
    bytes[10] ^= 1;
    fs::write(shard, bytes).unwrap();
    assert!(matches!(Oracle::open(damaged).unwrap().save(&out, true, &()), Err(Error::Damaged { .. })));
    assert_eq!(files(&out), before);
}

#[test]
fn a_cluster_cannot_keep_its_oracle_in_memory() {
    let mut build = Build::from_data([Data::from_hyperedges([[1, 2]])]);
    build.cluster = Some(Cluster::new(["127.0.0.1:1"], 0));
    assert!(matches!(build.run_in_memory(Arc::new(())), Err(Error::InvalidOption(_))));
}

/// An empty shard is repeated under new names, since 200 workers would take long.
#[test]
#[cfg(all(unix, feature = "cli"))]
fn a_thousand_shards_are_read_with_256_open_files() {
    use xxhash_rust::xxh3::xxh3_64;

    let folder = tempfile::tempdir().unwrap();
    let out = folder.path();
    // Most of these workers have no rows, so their shards hold no block and can be repeated.
    in_memory(Build::from_data([Data::from_hyperedges([[1, 2], [2, 3], [3, 4]])]), 8)
        .save(out, false, &())
        .unwrap();
    let mut manifest: serde_json::Value =
        serde_json::from_slice(&fs::read(out.join("manifest.json")).unwrap()).unwrap();
    let shards = manifest["shards"].as_array_mut().unwrap();
    let empty = shards.iter().find(|shard| shard["blocks"].as_array().unwrap().is_empty()).unwrap().clone();
    let path = empty["path"].as_str().unwrap();
    while shards.len() < 1000 {
        let mut copy = empty.clone();
        copy["path"] = path.replace("part-", &format!("part-{}", shards.len())).into();
        fs::copy(out.join(path), out.join(copy["path"].as_str().unwrap())).unwrap();
        // In front, so that the shards with rows are among those that are not held open.
        shards.insert(0, copy);
    }
    manifest.as_object_mut().unwrap().retain(|key, _| key != "format" && key != "checksum");
    let body = &manifest.to_string()[1..];
    let seal = format!(
        "{{ \"format\": \"hyperdist-oracle\", \"checksum\": \"{:016x}\",\n",
        xxh3_64(body.as_bytes())
    );
    fs::write(out.join("manifest.json"), seal + body).unwrap();

    let script = r#"ulimit -n 256 && "$0" verify "$1" && "$0" query "$1" 0 2 --s 1 --exact"#;
    let mut shell = std::process::Command::new("sh");
    let output = shell.args(["-c", script, env!("CARGO_BIN_EXE_hyperdist")]).arg(out).output().unwrap();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(printed.contains("1000 shards") && printed.contains("0\t2\t1\t2\t2\t2"), "{printed}");
}
