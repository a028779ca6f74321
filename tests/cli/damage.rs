//! Oracles that are not as they were written.

use std::fs;

use super::{Place, assert_has};

/// The largest shard of labels, within the place, and its bytes.
fn shard(place: &Place) -> (String, Vec<u8>) {
    let names = place.list("o/labels").into_iter().map(|name| format!("o/labels/{name}"));
    names
        .map(|name| (name.clone(), fs::read(place.path(&name)).unwrap()))
        .max_by_key(|shard| shard.1.len())
        .unwrap()
}

#[test]
fn a_changed_byte_is_found_by_verify_and_by_a_query_that_reads_it() {
    let place = Place::built();
    assert_has(&place.ok("verify o"), &["is whole"]);
    let (name, mut bytes) = shard(&place);
    bytes[20] ^= 1;
    place.write(&name, bytes);
    place.fails("verify o", &[&name, "damaged"]);
    place.fails("query o 0 2", &[&name, "damaged"]);
    place.fails("export o --out tables", &[&name, "damaged"]);
    assert_eq!(place.list("tables"), [""; 0]);
}

#[test]
fn a_truncated_or_missing_shard_is_named() {
    let place = Place::built();
    let (name, bytes) = shard(&place);
    place.write(&name, &bytes[..bytes.len() / 2]);
    place.fails("query o 0 2", &[&name, "truncated"]);
    fs::remove_file(place.path(&name)).unwrap();
    place.fails("info o", &["missing shards", &name["o/".len()..]]);
    place.ok("build in.hg --out o --force");
    place.ok("verify o");
}

#[test]
fn a_manifest_that_is_newer_edited_or_cut_short_is_refused() {
    let place = Place::built();
    let manifest = place.read("o/manifest.json");
    place.write("o/manifest.json", manifest.replace("\"format_version\": 3", "\"format_version\": 99"));
    place.fails("query o 0 2", &["version 99", "upgrade"]);
    place.write("o/manifest.json", manifest.replace("\"budget\": 30", "\"budget\": 31"));
    place.fails("query o 0 2", &["manifest.json", "checksum"]);
    place.write("o/manifest.json", &manifest[..manifest.len() / 2]);
    place.fails("query o 0 2", &["manifest.json", "cut short"]);
}

#[test]
fn other_paths_are_not_oracles() {
    let place = Place::new();
    place.write("killed/.building/0/lock", "");
    for path in ["nowhere", "in.hg", "killed"] {
        // Every other command reads a hypergraph's file in place of an oracle.
        let line = if path == "in.hg" { format!("verify {path}") } else { format!("query {path} 0 1") };
        place.fails(&line, &["is not an oracle", "hyperdist build"]);
    }
}
