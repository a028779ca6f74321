//! Any number of workers read what one does, and each reads only its share.

use hyperdist::harness::BytesRead;
use hyperdist::{Error, Progress};
use proptest::prelude::*;

use super::{expect, folder, planned, read_path};
use crate::common::seeded;

/// Enough rows of ten bytes or more for every one of three workers to get some.
const ROWS: usize = 30_000;

fn rows(row: impl Fn(usize) -> String) -> String {
    (0..ROWS).map(row).collect()
}

/// Checks that three parts share the incidences about evenly, and together hold what one part does.
#[track_caller]
pub(super) fn divides_evenly(files: &[(&str, impl AsRef<[u8]>)], hyperedges: usize) {
    let folder = folder(files);
    let whole = read_path(folder.path().to_owned(), "", 1).unwrap();
    assert_eq!(whole.hypergraph.hyperedges.len(), hyperedges);
    assert!(whole == read_path(folder.path().to_owned(), "", 3).unwrap());
    let plan = planned(&folder);
    let progress = BytesRead::default();
    let shares = [0, 1, 2].map(|part| plan.incidences(part, 3, &progress).unwrap());
    assert!(shares.iter().all(|&share| 6 * share > shares.iter().sum()), "{shares:?}");
    assert_eq!(progress.0.into_inner(), plan.bytes());
}

#[test]
fn large_text_files_are_divided() {
    let pairs = rows(|at| format!("{} {}\r\n", at + 100_000, at / 3 + 100_000));
    divides_evenly(&[("a.hg", &pairs)], ROWS);
    divides_evenly(&[("a.txt", format!("node edge\n{pairs}"))], ROWS / 3);
    divides_evenly(&[("a.txt", rows(|at| format!("edge-{at}: v{at} w\n")))], ROWS);
    divides_evenly(&[("a.jsonl", rows(|at| format!("{{\"nodes\": [{at}]}}\n")))], ROWS);
    divides_evenly(&[("a.hgr", format!("{ROWS} 130000\n{pairs}"))], ROWS);
    divides_evenly(&[("a.mtx", format!("130000 110000 {ROWS}\n{pairs}"))], 110_000);
    divides_evenly(
        &[("a-simplices.txt", pairs.replace(' ', "\n")), ("a-nverts.txt", "2\n".repeat(ROWS))],
        ROWS,
    );
}

#[test]
fn small_shards_are_dealt_out_by_size() {
    let names: Vec<_> = (0..9).map(|at| format!("{at}.hg")).collect();
    let files: Vec<_> = (0..9).map(|at| (&*names[at], format!("{at} x\n").repeat(10 * at + 1))).collect();
    divides_evenly(&files, 369);
}

#[test]
fn an_error_has_its_line_in_any_part() {
    let text = rows(|at| format!("edge-{at},vertex{}", ["\n", "\r\n", "\r"][at % 3]));
    let folder = folder(&[("a.csv", format!("edge,node\n{text}lonely\n"))]);
    for parts in [1, 2, 3] {
        expect(read_path(folder.path().join("a.csv"), "", parts), &format!("error: line {}:", ROWS + 2));
    }
}

#[test]
fn a_separator_that_first_comes_late_is_not_taken_for_part_of_a_name() {
    let folder = folder(&[("a.hg", rows(|at| format!("v{at}\n")) + "a,b\n")]);
    expect(read_path(folder.path().join("a.hg"), "", 2), &format!("error: line {} … --separator", ROWS + 1));
}

#[test]
fn a_cancelled_read_is_interrupted() {
    struct Cancelled;
    impl Progress for Cancelled {
        fn cancelled(&self) -> bool {
            true
        }
    }
    for file in [("a.hg", "a b\n"), ("a.json", "{\"incidences\": []}")] {
        let folder = folder(&[file]);
        let plan = planned(&folder);
        assert!(matches!(plan.incidences(0, 1, &Cancelled), Err(Error::Interrupted)));
    }
}

proptest! {
    #![proptest_config(seeded(6))]
    #[test]
    fn no_cut_falls_within_a_quoted_field(every in 1..400usize, parts in 2..7usize) {
        let note = format!("\"{}\"", "false,row,x\n".repeat(10 * every));
        let text: String = (0..3000).map(|at| format!("e{at},v,{}\n", if at % every == 0 { &note } else { "" })).collect();
        let folder = folder(&[("a.csv", format!("edge,node,note\n{text}"))]);
        let read = read_path(folder.path().join("a.csv"), "", parts).unwrap().hypergraph;
        prop_assert_eq!((read.hyperedges.len(), read.vertices.len()), (3000, 1));
    }
}
