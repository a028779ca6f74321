//! `query`.

use std::io::{BufRead, BufReader, Write};

use super::{Place, assert_has};

const HEADER: &str = "source target s lower upper estimate\n";

/// The rows that a query prints, with spaces for tabs.
#[track_caller]
fn rows(place: &Place, line: &str) -> String {
    place.ok(&format!("query o {line}")).replace('\t', " ").strip_prefix(HEADER).unwrap().to_owned()
}

#[test]
fn each_kind_gives_one_row_or_the_profile() {
    let place = Place::built();
    for exact in ["", "--exact"] {
        let rows = |line| rows(&place, &format!("{line} {exact}"));
        assert_eq!(rows("0 2"), "0 2 1 1 1 1\n0 2 2 2 2 2\n0 2 3 inf inf inf\n");
        assert_eq!(rows("3 3 --s 3"), "3 3 3 0 0 0\n");
        assert_eq!(rows("a e --kind vertex"), "a e 1 2 2 2\na e 2 3 3 3\na e 3 inf inf inf\n");
        assert_eq!(rows("a 2 --kind vertex-edge --s 2"), "a 2 2 2 2 2\n");
        assert_eq!(rows("a 0 --kind both --s 2"), "a 0 2 0 0 0\n");
    }
}

#[test]
fn the_hyped_format_sets_the_real_distance_beside_the_bounds() {
    let place = Place::new();
    place.write("ring.hg", (0..40).map(|at| format!("{at} {}\n", (at + 1) % 40)).collect::<String>());
    place.ok("build ring.hg --out o --s-max 1 --budget 1");
    place.write("pairs", (0..40).map(|at| format!("{at} {}\n", (at + 10) % 40)).collect::<String>());
    let estimated = rows(&place, "--pairs pairs");
    assert_ne!(estimated, rows(&place, "--pairs pairs --exact"));
    for (flag, real) in [("", None), ("--exact", Some("10"))] {
        let with_real = |row: &str| {
            let mut fields: Vec<_> = row.split(' ').collect();
            fields.insert(3, real.unwrap_or(fields[5]));
            fields.join(" ") + "\n"
        };
        let printed = place.ok(&format!("query o --pairs pairs --format hyped {flag}"));
        assert_eq!(printed, estimated.lines().map(with_real).collect::<String>());
    }
}

#[test]
fn a_line_takes_its_own_s_then_the_flag_then_the_profile() {
    let place = Place::built();
    place.write("pairs", "0 2 1\n0 2\n");
    assert_eq!(rows(&place, "--pairs pairs --s 2"), "0 2 1 1 1 1\n0 2 2 2 2 2\n");
    assert_eq!(rows(&place, "--pairs pairs"), "0 2 1 1 1 1\n".to_owned() + &rows(&place, "0 2"));
    place.write("pairs", "");
    assert_eq!(rows(&place, "--pairs pairs"), "");
}

#[test]
fn pair_files_are_read_as_people_save_them() {
    let place = Place::built();
    for text in [
        "0\t2\t2\n1\t3\t1",
        "\u{feff}Source;Target;S\r\n0;2;2;\r\n;;\r\n1;3;1;\r\n",
        "# asked today\r\r\"0\", \"2\", 2.0\r 1 , 3 , 1.0 \r",
        "My pairs\ns,note,target,source\n2,far,2,0\n1,,3,1\n",
    ] {
        place.write("pairs", text);
        assert_eq!(rows(&place, "--pairs pairs"), "0 2 2 2 2 2\n1 3 1 inf inf inf\n", "{text:?}");
    }
}

#[test]
fn rows_of_numerals_mean_what_they_do_in_quotes() {
    let place = Place::built();
    let lines = ["0,2,2", "1,3", "2,0,1", "3,3,3", "0,1,", "2,1,2.0"].repeat(5);
    let quoted = lines.iter().map(|line| format!("\"{}\"", line.replace(',', "\",\"")));
    let quoted = Vec::from_iter(quoted).join("\n");
    for header in ["", "target,source,s\n"] {
        place.write("plain", header.to_owned() + &lines.join("\n"));
        place.write("quoted", header.to_owned() + &quoted);
        assert_eq!(rows(&place, "--pairs plain"), rows(&place, "--pairs quoted"));
    }
}

#[test]
fn a_hashtag_is_not_taken_for_a_comment() {
    let place = Place::new();
    place.write("in.csv", "hyperedge,vertex\n1,#rust\n1,#sql\n");
    place.ok("build in.csv --out o");
    place.write("pairs", "#asked today\n#rust #sql\n");
    assert_eq!(rows(&place, "--pairs pairs --kind vertex --s 1"), "#rust #sql 1 1 1 1\n");
}

#[test]
fn many_pairs_come_back_in_order() {
    let place = Place::built();
    let asked: Vec<_> =
        (0..30_000u64).map(|at| format!("{} {} {}", at % 4, at * at / 5 % 4, 1 + at / 7 % 3)).collect();
    place.write("pairs", asked.join("\n"));
    let answered = rows(&place, "--pairs pairs");
    assert_eq!(answered.lines().map(|row| &row[..5]).collect::<Vec<_>>(), asked);
    assert_eq!(answered, rows(&place, "--pairs pairs --exact"));
}

#[test]
fn a_pipe_is_answered_line_by_line_and_an_error_does_not_wait_for_its_end() {
    let place = Place::built();
    let mut child = place.spawn("query o --pairs - --s 2 --format hyped");
    let mut input = child.stdin.take().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    for (question, answer) in [("0 1\n", "0 1 2 1 1 1 1"), ("0 2\n\n# more soon\n", "0 2 2 2 2 2 2")] {
        input.write_all(question.as_bytes()).unwrap();
        assert_eq!(output.next().unwrap().unwrap(), answer);
    }
    input.write_all(b"0 9\n").unwrap();
    let done = child.wait_with_output().unwrap();
    assert_eq!(done.status.code(), Some(1));
    assert_has(&String::from_utf8_lossy(&done.stderr), &["standard input, line 5", "unknown hyperedge"]);
}

#[test]
fn a_bad_pair_is_named() {
    let place = Place::built();
    place.fails("query o 0 4", &["unknown hyperedge \"4\""]);
    place.fails("query o 0 01", &["unknown hyperedge \"01\""]);
    place.fails("query o a z --kind vertex", &["unknown vertex \"z\""]);
    place.fails("query o 0 1 --s 4", &["s = 4", "--s-max"]);
    place.fails("query o --pairs nowhere", &["nowhere"]);
    assert_eq!(place.run("query o 0 4", 1).0, "");
    for (line, cause) in [
        ("0 9", "unknown hyperedge"),
        ("#N/A 1", "unknown hyperedge \"#N/A\""),
        ("0", "missing"),
        ("0 1 x", "whole number"),
        ("0 1 1.5", "whole number"),
        ("0 1 0", "s = 0"),
        ("0 1 4294967295", "out of range"),
        ("0 1 2 3", "4 fields"),
    ] {
        place.write("pairs", format!("0 1 1\n\n{line}\n0 2 1\n"));
        place.fails("query o --pairs pairs", &["pairs, line 3", cause]);
        assert_eq!(place.run("query o --pairs pairs --format hyped", 1).0, "0 1 1 1 1 1 1\n");
        place.write("pairs", format!("0 1 1\n0 1\n{line}\n0 2 1\n0 2 1\n"));
        place.fails("query o --pairs pairs", &["pairs, line 3", cause]);
    }
}

#[test]
fn an_oracle_of_labels_alone_says_what_to_rebuild() {
    let place = Place::new();
    place.ok("build in.hg --out o --labels-only");
    assert_eq!(rows(&place, "0 2 --s 2"), "0 2 2 2 2 2\n");
    place.fails("query o 0 2 --exact", &["--labels-only", "exact"]);
    place.fails("query o a b --kind vertex", &["--labels-only", "vertices"]);
}

#[test]
fn the_default_looks_around_both_ends_and_labels_only_does_not() {
    let place = Place::new();
    place.write("ring.hg", String::from_iter((0..40).map(|at| format!("{at} {}\n", (at + 1) % 40))));
    place.ok("build ring.hg --out o --preset paper --s-max 1 --budget 1");
    place.write("pairs", String::from_iter((0..40).map(|at| format!("{at} {} 1\n", (at + 2) % 40))));
    let right = |flags: &str| rows(&place, flags).lines().filter(|row| row.ends_with(" 2 2 2")).count();
    assert_eq!(right("--pairs pairs"), 40);
    assert!(right("--pairs pairs --labels-only") < 10);

    place.ok("build ring.hg --out o --force --labels-only");
    assert_has(&place.run("query o 1 2", 0).1, &["near pairs are often overestimated", "--labels-only"]);
    assert_has(&place.ok("info o --format table"), &["near pairs"]);
}

#[test]
fn an_unknown_id_can_give_an_empty_row() {
    let place = Place::built();
    place.write("pairs", "0 2 2\n0 99 2\nnobody 1\n1 3 1\n");
    place.fails("query o --pairs pairs", &["line 2", "unknown hyperedge \"99\""]);
    let expected = "0,2,2,2,2,2\n0,99,2,,,\nnobody,1,1,,,\nnobody,1,2,,,\nnobody,1,3,,,\n1,3,1,inf,inf,inf\n";
    for flags in ["", "--exact", "--labels-only"] {
        let table = place.ok(&format!("query o --pairs pairs --on-unknown null --format csv {flags}"));
        assert_eq!(table.split_once('\n').unwrap().1, expected, "{flags}");
    }
    assert!(place.json("query o a q --kind vertex --s 1 --on-unknown null")[0]["lower"].is_null());
    place.write("pairs", "0 2 9\n");
    place.fails("query o --pairs pairs --on-unknown null", &["s = 9 is out of range"]);
}
