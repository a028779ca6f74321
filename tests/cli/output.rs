//! Formats, `--out` and pipes.

use std::fs::File;
use std::io::{BufRead, BufReader};

use arrow::array::AsArray;
use arrow::datatypes::Float64Type;
use parquet::arrow::arrow_reader::ParquetRecordBatchReader;
use serde_json::json;

use super::{Place, assert_has};

#[test]
fn each_format_spells_whole_numbers_and_infinity() {
    let place = Place::built();
    place.write("pairs", "0 2 2\n0 3 1\n");
    let print = |format| place.ok(&format!("query o --pairs pairs --format {format}"));
    let csv = "source,target,s,lower,upper,estimate\n0,2,2,2,2,2\n0,3,1,inf,inf,inf\n";
    assert_eq!(print("csv"), csv);
    assert_eq!(print("tsv"), csv.replace(',', "\t"));
    assert_eq!(place.ok("query o --pairs pairs"), print("tsv"));
    assert_eq!(print("hyped"), "0 2 2 2 2 2 2\n0 3 1 inf inf inf inf\n");
    let table = "\
source  target  s  lower  upper  estimate
0       2       2      2      2         2
0       3       1    inf    inf       inf
";
    assert_eq!(print("table"), table);
    let objects = json!([
        {"source": "0", "target": "2", "s": 2, "lower": 2, "upper": 2, "estimate": 2},
        {"source": "0", "target": "3", "s": 1, "lower": null, "upper": null, "estimate": null},
    ]);
    assert_eq!(place.json("query o --pairs pairs"), objects);
    assert_eq!(place.ok("query o --pairs pairs --out rows.CSV"), "");
    assert_eq!(place.read("rows.CSV"), csv);
}

#[test]
fn parquet_keeps_the_order_over_several_row_groups() {
    let place = Place::built();
    let targets = || (0..300_000u64).map(|line| (line * line / 7 % 4) as usize);
    place.write("pairs", targets().map(|target| format!("0 {target} 2\n")).collect::<String>());
    place.ok("query o --pairs pairs --out rows.parquet");
    let reader =
        ParquetRecordBatchReader::try_new(File::open(place.path("rows.parquet")).unwrap(), 1 << 16).unwrap();
    let upper =
        reader.flat_map(|rows| rows.unwrap()["upper"].as_primitive::<Float64Type>().values().to_vec());
    assert!(upper.eq(targets().map(|target| [0.0, 1.0, 2.0, f64::INFINITY][target])));
}

#[test]
fn names_stay_text() {
    let place = Place::new();
    let names =
        ["007", "=1+1", "'=1", "-5", "@x", "#tag", "a,b", "\"q\" r", "t\tab", "l\nf", "\u{1b}[31m", "名前"];
    let incidences = names.map(|name| json!({"edge": name, "node": "v"}));
    place.write("in.json", json!({"incidences": incidences}).to_string());
    place.ok("build in.json --out o --s-max 1");
    let sorted = |mut names: Vec<String>| {
        names.sort();
        names
    };
    let column = |format, delimiter| {
        let text = place.ok(&format!("components o --format {format}"));
        let rows = csv::ReaderBuilder::new().delimiter(delimiter).from_reader(text.as_bytes()).into_records();
        sorted(rows.map(|row| row.unwrap()[1].to_owned()).collect())
    };
    let exact = sorted(names.map(String::from).to_vec());
    assert_eq!(column("tsv", b'\t'), exact);
    let rows = place.json("components o");
    assert_eq!(
        sorted(
            rows.as_array().unwrap().iter().map(|row| row["hyperedge"].as_str().unwrap().into()).collect()
        ),
        exact
    );
    let guard = |name| if ["=1+1", "'=1", "@x"].contains(&name) { format!("'{name}") } else { name.into() };
    assert_eq!(column("csv", b','), sorted(names.map(guard).to_vec()));
    let table = place.ok("components o --format table");
    assert_has(&table, &["t\\tab", "l\\nf", "\\u{1b}[31m", "\n1  名前        -5\n"]);

    // What one query prints, the next can read.
    let quoted = names.map(|name| format!("\"{0}\"\t\"{0}\"\n", name.replace('"', "\"\"")));
    place.write("pairs", quoted.concat());
    place.ok("query o --pairs pairs --out first.tsv");
    assert_eq!(place.ok("query o --pairs first.tsv"), place.read("first.tsv"));
}

#[test]
fn a_failure_leaves_the_file_as_it_was() {
    let place = Place::built();
    place.write("pairs", "0 1\n".repeat(5000) + "0 nobody\n");
    for file in ["rows.tsv", "rows.parquet"] {
        place.write(file, "earlier");
        place.fails(&format!("query o --pairs pairs --out {file}"), &["line 5001"]);
        assert_eq!(place.read(file), "earlier");
    }
    assert_eq!(place.list("."), ["in.hg", "o", "pairs", "rows.parquet", "rows.tsv"]);
    place.fails("query o 0 1 --out nowhere/rows.tsv", &["cannot write nowhere/rows.tsv"]);
    place.fails("query o 0 1 --out o", &["cannot write o"]);
}

#[cfg(unix)]
#[test]
fn a_link_is_written_through() {
    let place = Place::built();
    place.write("real.tsv", "earlier");
    std::os::unix::fs::symlink("real.tsv", place.path("link.tsv")).unwrap();
    place.ok("query o 0 1 --out link.tsv");
    assert_eq!(place.read("real.tsv"), place.ok("query o 0 1"));
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let place = Place::built();
    place.write("pairs", "0 1\n".repeat(100_000));
    for format in ["tsv", "json", "table"] {
        let mut child = place.spawn(&format!("query o --pairs pairs --format {format}"));
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        let done = child.wait_with_output().unwrap();
        assert_eq!((done.status.code(), &done.stderr[..]), (Some(0), &[][..]));
    }
}
