//! The file that `--out` leaves: its format, and what a signal does to it.

use std::fs::{self, File};
use std::io::Read;

use super::{Place, assert_has};

#[test]
fn a_name_gets_the_format_and_the_compression_that_it_asks_for() {
    let place = Place::built();
    for format in ["csv", "tsv", "json", "jsonl"] {
        let plain = place.ok(&format!("components o --format {format}"));
        place.ok(&format!("components o --out x.{format}.gz"));
        let mut unpacked = String::new();
        let packed = File::open(place.path(&format!("x.{format}.gz"))).unwrap();
        flate2::read::GzDecoder::new(packed).read_to_string(&mut unpacked).unwrap();
        assert_eq!(unpacked, plain);

        place.ok(&format!("components o --out x.{format}.ZST"));
        let packed = File::open(place.path(&format!("x.{format}.ZST"))).unwrap();
        assert_eq!(zstd::decode_all(packed).unwrap(), plain.as_bytes());
    }
    let lines = place.ok("components o --format jsonl");
    let objects: Vec<serde_json::Value> =
        lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(place.json("components o"), serde_json::Value::from(objects));

    place.ok("generate chain --hyperedges 2 --out chain.hg.zst");
    assert_eq!(zstd::decode_all(File::open(place.path("chain.hg.zst")).unwrap()).unwrap(), b"0 1\n1 2\n");

    place.ok("components o --out x.pq");
    assert!(fs::read(place.path("x.pq")).unwrap().starts_with(b"PAR1"));
    place.fails("components o --out x.csv.bz2", &["x.csv.bz2", ".gz or .zst"]);
    place.fails("components o --out x.xlsx", &["x.xlsx", ".csv"]);
}

#[cfg(unix)]
#[test]
fn sigterm_clears_up_where_other_signals_are_ignored() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};

    let place = Place::built();
    place.write("rows.tsv", "earlier");
    // This is what `nohup hyperdist ... &` does in a script.
    let script = "trap '' INT HUP; exec \"$0\" query o --pairs /dev/stdin --out rows.tsv --log text";
    let mut child = Command::new("sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_hyperdist")])
        .current_dir(place.path("."))
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(b"0 1\n0 2\n").unwrap();
    let mut said = BufReader::new(child.stderr.take().unwrap()).lines();
    assert_has(&said.next().unwrap().unwrap(), &["stage begins"]);
    assert!(place.list(".")[0].ends_with(".partial"));

    let send =
        |signal| Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
    send("INT");
    send("HUP");
    // More than a pipe holds, so this returns only if the program still reads.
    input.write_all("0 1 1\n".repeat(50_000).as_bytes()).unwrap();
    send("TERM");
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_eq!(said.map(Result::unwrap).collect::<Vec<_>>(), ["error: interrupted"]);
    assert_eq!(place.list("."), ["in.hg", "o", "rows.tsv"]);
    assert_eq!(place.read("rows.tsv"), "earlier");
}
