//! `distances`, `extract`, and a hypergraph or its dual in place of an oracle.

use super::{Place, assert_has};

const PAPERS: &str =
    "year,paper,author\n1,p1,Ada L\n1,p1,Grace\n2,p2,Grace\n2,p2,Edsger\n3,p3,Edsger\n3,p3,Barbara\n";
const COLUMNS: &str = "--edge-column paper --vertex-column author";

/// The rows that a command prints, without the header and with spaces for tabs.
#[track_caller]
fn rows(place: &Place, line: &str) -> String {
    place.ok(line).replace('\t', " ").split_once('\n').unwrap().1.to_owned()
}

#[test]
fn distances_go_to_everything_to_targets_or_to_a_radius() {
    let place = Place::built();
    assert!(place.ok("distances o 0 --s 2").starts_with("source\ttarget\ts\tdistance\n"));
    assert_eq!(rows(&place, "distances o 2 3 --s 2"), "2 2 2 0\n2 1 2 1\n2 0 2 2\n3 3 2 0\n");
    assert_eq!(rows(&place, "distances o a --s 2 --kind vertex --within 1"), "a a 2 0\na b 2 1\na c 2 1\n");
    place.write("ids", "\u{feff}Target\r\n# far\r\n\"2\"\r\n\r\n 3 \r\n");
    assert_eq!(rows(&place, "distances o 0 --s 2 --targets ids"), "0 2 2 2\n");
    assert_eq!(rows(&place, "distances o --sources ids --s 1 --within 0"), "2 2 1 0\n3 3 1 0\n");
    place.write("ids", "2\n1 0\n");
    place.fails("distances o 0 --s 2 --targets ids", &["ids, line 2", "one name on each line"]);
    place.write("ids", "# wanted\n#REF!\n2\n");
    place.fails("distances o 0 --s 2 --targets ids", &["ids, line 2", "#REF!"]);
    place.ok("build in.hg --out light --labels-only");
    place.fails("distances light 0 --s 1", &["--labels-only"]);
}

#[test]
fn an_extract_builds_again_from_every_format() {
    let place = Place::built();
    let whole = rows(&place, "extract o --s 2 --largest");
    assert_eq!(whole, "0 a\n0 b\n0 c\n1 b\n1 c\n1 d\n2 c\n2 d\n2 e\n");
    for name in ["x.tsv", "x.csv.gz", "x.pq", "x.arrow", "x.json", "x.hif", "x.hif.json.zst", "x.jsonl"] {
        place.ok(&format!("extract o --s 2 --around 0 --out {name}"));
        assert_eq!(rows(&place, &format!("extract {name} --s 1 --largest")), whole, "{name}");
    }
    assert_has(&place.read("x.json"), &["\"incidences\"", "{\"edge\":0,\"node\":\"a\"}"]);
    assert_eq!(place.json("extract o --s 1 --around x --kind vertex")[1]["vertex"], "y");
    for line in ["extract o --s 1", "extract o --s 1 --largest --within 1", "components o --out y.hif"] {
        place.run(line, 2);
    }
}

#[test]
fn a_path_and_a_small_extract_are_drawn_with_their_names() {
    let place = Place::built();
    for line in ["path o a e --s 2 --kind vertex", "extract o --s 2 --around 1"] {
        assert_eq!(place.ok(&format!("{line} --plot a.svg")), place.ok(line));
        let names = ["0", "1", "2", "a", "b", "c", "d", "e"].map(|name| format!(">{name}</text>"));
        assert_has(&place.read("a.svg"), &names.each_ref().map(String::as_str));
        assert!(!place.read("a.svg").contains(">x</text>"));
    }
    place.ok("path o 0 3 --s 1 --plot a.svg");
    assert_has(&place.read("a.svg"), &["not connected"]);
    place.write("long.hg", (0..1001).map(|at| format!("{at} {}\n", at + 1)).collect::<String>());
    assert_has(&place.run("extract long.hg --s 1 --largest --plot b.svg", 2).1, &["too many", "--within"]);
    assert!(!place.path("b.svg").exists());
}

#[test]
fn a_file_or_a_dual_answers_as_its_oracle_does() {
    let place = Place::new();
    place.write("papers.csv", PAPERS);
    place.ok(&format!("build papers.csv {COLUMNS} --out o"));
    place.ok(&format!("build papers.csv {COLUMNS} --out people --dual"));
    for question in [
        "query @ ONE TWO",
        "path @ ONE TWO --s 1",
        "components @ --summary",
        "closeness @ --s 1 --top 2",
        "betweenness @ --s 1",
        "nearest @ ONE --s 1 --k 3",
        "distances @ ONE --s 1",
        "extract @ --s 1 --largest",
        "stats @ --s 1",
    ] {
        let ask = |source: &str, [one, two]: [&str; 2]| {
            place.ok(&question.replace('@', source).replace("ONE", one).replace("TWO", two))
        };
        let (papers, people) = (["p1", "p3"], ["Grace", "Barbara"]);
        assert_eq!(ask(&format!("papers.csv {COLUMNS}"), papers), ask("o", papers), "{question}");
        assert_eq!(ask(&format!("papers.csv {COLUMNS} --dual"), people), ask("people", people), "{question}");
        assert_eq!(ask("o --dual", people), ask("people", people), "{question}");
    }
    assert_eq!(place.json("info o --dual")["hyperedges"], 4);
    place.ok("export in.hg --out tables --format csv");
    assert_has(&place.read("tables/incidences.csv"), &["3,y"]);
    assert_eq!(place.list("."), ["in.hg", "o", "papers.csv", "people", "tables"]);
}

#[test]
fn a_file_is_read_openly_and_never_written_over() {
    let place = Place::new();
    let (out, said) = place.run("components in.hg --s 12 --summary", 0);
    assert_has(&out, &["12\t0\t0\t0"]);
    assert_has(&said, &["in.hg", "4 hyperedges, 7 vertices"]);
    place.fails("components in.hg --out in.hg", &["it is an input"]);
    place.fails("verify in.hg", &["is not an oracle", "hyperdist build"]);

    // An oracle without its manifest is a folder of Parquet files, and still no hypergraph.
    place.ok("build in.hg --out o");
    std::fs::remove_file(place.path("o/manifest.json")).unwrap();
    place.fails("components o", &["no manifest.json"]);
}

#[test]
fn every_command_takes_several_inputs_and_any_folder() {
    let place = Place::new();
    place.write("whole.hg", "1 2\n2 3\n3 4\n");
    place.write("parts/a.hg", "1 2\n");
    place.write("parts/b.hg", "2 3\n3 4\n");
    place.write("set/set-nverts.txt", "2\n2\n2\n");
    place.write("set/set-simplices.txt", "1\n2\n2\n3\n3\n4\n");
    place.write("set/set-times.txt", "7\n8\n9\n");
    place.write("pairs", "0 2\n");
    place.write("ids", "2\n");
    for command in [
        "query INPUT 0 2",
        "query INPUT --pairs pairs",
        "path INPUT 0 2 --s 1",
        "components INPUT",
        "closeness INPUT",
        "betweenness INPUT",
        "nearest INPUT 0 2 --s 1 --k 2",
        "distances INPUT 0 --s 1",
        "distances INPUT --sources ids --s 1",
        "extract INPUT --s 1 --largest",
        "stats INPUT",
        "line-graph INPUT",
    ] {
        let expected = place.ok(&command.replace("INPUT", "whole.hg"));
        for input in ["parts/a.hg parts/b.hg", "parts/a.hg parts/b*", "parts", "parts/*.hg"] {
            assert_eq!(place.ok(&command.replace("INPUT", input)), expected, "{command} of {input}");
        }
        // Only an extract has the times.
        let untimed = if command.starts_with("extract") { " --time-column none" } else { "" };
        assert_eq!(place.ok(&(command.replace("INPUT", "set") + untimed)), expected, "{command}");
    }
    for input in ["parts/a.hg parts/b.hg", "set"] {
        assert_eq!(place.json(&format!("info {input}"))["hyperedges"], 3);
        place.ok(&format!("export {input} --out tables --format csv"));
        assert_has(&place.read("tables/incidences.csv"), &["0,1", "2,4"]);
    }
}

#[test]
fn a_name_stays_a_name_where_a_file_has_it_too() {
    let place = Place::new();
    place.write("words.csv", "hyperedge,vertex\nin.hg,a\nwords.csv,a\n");
    place.ok("build words.csv --out o");
    for input in ["words.csv", "o"] {
        let nearest = rows(&place, &format!("nearest {input} in.hg words.csv --s 1 --k 1"));
        let starts: Vec<_> = nearest.lines().filter_map(|row| row.split(' ').next()).collect();
        assert_eq!(starts, ["in.hg", "words.csv"]);
        assert_eq!(
            rows(&place, &format!("query {input} in.hg words.csv --s 1")),
            "in.hg words.csv 1 1 1 1\n"
        );
    }
    assert_has(&place.run("query o Ada Lovelace Grace", 2).1, &["quote a name"]);
}

#[test]
fn an_unknown_name_comes_with_what_may_have_been_meant() {
    let place = Place::new();
    place.write("papers.csv", PAPERS);
    place.ok(&format!("build papers.csv {COLUMNS} --out o"));
    place.fails("query o Grace Edsger", &["unknown hyperedge \"Grace\"", "--kind vertex", "--dual"]);
    place.fails("nearest o edsgar --s 1 --k 1 --kind vertex", &["did you mean \"Edsger\"?"]);
    place.write("pairs", "p1 p2\np1 P3\n");
    place.fails("query o --pairs pairs", &["line 2", "did you mean \"p3\"?"]);
    place.write("ids", "Ada L\n");
    assert_eq!(rows(&place, "distances o Grace --s 1 --kind vertex --targets ids"), "Grace Ada L 1 1\n");
}

#[test]
fn a_limit_on_the_cache_changes_no_answer() {
    let place = Place::built();
    for line in ["query o a e --kind vertex", "components o --kind vertex", "extract o --s 1 --largest"] {
        assert_eq!(place.ok(&format!("{line} --cache-limit 0")), place.ok(line));
    }
    place.run("components o --cache-limit lots", 2);
}
