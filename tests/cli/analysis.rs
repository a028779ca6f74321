//! `path`, `closeness`, `betweenness`, `nearest`, `stats`, and the plots.

use super::{Place, assert_has};

/// What a command prints, with spaces for tabs.
#[track_caller]
fn rows(place: &Place, line: &str) -> String {
    place.ok(line).replace('\t', " ")
}

#[test]
fn a_path_lists_what_each_step_shares() {
    let place = Place::built();
    assert_eq!(rows(&place, "path o 0 2 --s 2"), "step hyperedge shared\n0 0 \n1 1 b,c\n2 2 c,d\n");
    assert_eq!(rows(&place, "path o a e --s 1 --kind vertex"), "step hyperedge shared\n0 0 \n1 2 c\n");
    let (out, said) = place.run("path o 0 3 --s 1", 0);
    assert_eq!((out.lines().count(), said.as_str()), (1, "\"0\" and \"3\" are not connected at s = 1\n"));
    place.fails("path o 0 9 --s 1", &["unknown hyperedge \"9\""]);
}

#[test]
fn closeness_has_a_row_for_each_item_or_for_the_top() {
    let place = Place::built();
    let header = "id s closeness mean_distance harmonic eccentricity_lower eccentricity_upper\n";
    for exact in ["", "--exact"] {
        let rows = |flags| rows(&place, &format!("closeness o {flags} {exact}")).replace(header, "");
        assert_eq!(rows("--top 1"), "0 1 1 1 2 1 1\n1 2 1 1 2 1 1\n0 3 0 0 0 0 0\n");
        assert_eq!(rows("").lines().count(), 4 + 4 + 3);
        assert_has(&rows("--s 2 --kind vertex"), &["b 2 1 1.5 2 2 2\n", "x 2 0 0 0 0 0\n"]);
    }
    place.write("two.hg", "1 2\n2 3\n3 4\n4 5\n8 9\n9 0\n");
    place.ok("build two.hg --out two --labels-only");
    assert_eq!(place.json("closeness two --s 1 --top 1")[0]["id"], "4");
    assert_eq!(place.json("closeness two --s 1 --top 1 --by harmonic")[0]["id"], "1");
    for line in
        ["closeness two --exact", "closeness two --kind vertex", "stats two --exact", "path two 0 1 --s 1"]
    {
        place.fails(line, &["--labels-only", "build it again"]);
    }
}

#[test]
fn a_ranking_hints_at_the_flags_that_pass_over_small_components() {
    let place = Place::new();
    place.write("two.hg", "1 2\n2 3\n3 4\n4 5\n5 6\n8 9\n9 0\n");
    let (_, said) = place.run("closeness two.hg --s 1 --top 1", 0);
    assert_has(&said, &["is exact", "only 2 hyperedges", "--largest", "--min-component", "--by harmonic"]);
    for flag in ["--largest", "--min-component 3"] {
        let line = format!("closeness two.hg --s 1 --top 1 {flag}");
        assert_eq!(place.json(&line)[0]["id"], "2");
        assert!(!place.run(&line, 0).1.contains("only 2"));
    }
    assert_has(&place.run("betweenness two.hg --min-component 6", 0).1, &["no component has 6"]);
}

#[test]
fn betweenness_has_a_row_for_each_hyperedge_or_for_the_top() {
    let place = Place::built();
    let header = "id s betweenness betweenness_lower betweenness_upper";
    let all = format!("{header}\n0 2 0 0 0\n1 2 1 1 1\n2 2 0 0 0\n3 2 0 0 0\n");
    assert_eq!(rows(&place, "betweenness o --s 2"), all);
    assert_eq!(rows(&place, "betweenness o --top 1"), format!("{header}\n0 1 0 0 0\n1 2 1 1 1\n0 3 0 0 0\n"));
    place.ok("build in.hg --out light --labels-only");
    place.fails("betweenness light", &["--labels-only", "build it again"]);
}

#[test]
fn a_sample_states_its_error() {
    let place = Place::new();
    place.write("forum.hg", place.ok("generate forum --hyperedges 1500"));
    assert_has(&place.run("stats forum.hg --s 1", 0).1, &["distances are exact"]);
    assert_has(&place.run("stats forum.hg --s 1 --sample", 0).1, &["10000 pairs were drawn at s = 1", "95%"]);
    for (command, words) in [
        ("closeness", "sampled sources, with a mean error"),
        ("betweenness", "sampled sources, with a relative error"),
    ] {
        let line = |error| format!("{command} forum.hg --s 1 --sample --error {error}");
        let (out, said) = place.run(&line("50%"), 0);
        assert_has(&said, &[words]);
        assert_eq!(place.run(&line("0.5"), 0).0, out);
        for wrong in ["0", "1", "100%", "nan", "much"] {
            assert_has(&place.run(&line(wrong), 2).1, &["between 0 and 1"]);
        }
    }
}

#[test]
fn nearest_says_whether_it_is_exact() {
    let place = Place::built();
    place.ok("build in.hg --out light --labels-only");
    let (out, said) = place.run("nearest o 2 3 --s 2 --k 5", 0);
    assert_eq!(
        out.replace('\t', " "),
        "source rank target s distance overlap jaccard\n2 1 1 2 1 2 0.5\n2 2 0 2 2 1 0.2\n"
    );
    assert_has(&said, &["exact"]);
    let (out, said) = place.run("nearest light 2 3 --s 2 --k 5 --format csv", 0);
    assert_eq!(out, "source,rank,target,s,distance,overlap,jaccard\n2,1,1,2,1,,\n2,2,0,2,2,,\n");
    assert_has(&said, &["estimated"]);
    place.fails("nearest light --all --s 1 --k 1 --kind vertex", &["--labels-only"]);
}

#[test]
fn nearest_takes_sources_from_a_file_or_all_and_tells_of_ties() {
    let place = Place::built();
    place.write("star.hg", "h a b c\nh a\nh d\nh e\n");
    place.write("sources.txt", "2\n1\n");
    let targets = |sources: &str| {
        let (out, said) = place.run(&format!("nearest star.hg {sources} --s 1 --k 1"), 0);
        let targets: String = out.lines().skip(1).filter_map(|row| row.split('\t').nth(2)).collect();
        (targets, said)
    };
    let (all, said) = targets("--all");
    assert_eq!(all, "1011");
    assert_has(&said, &["within a tie for \"2\" and 1 more source:", "--k"]);
    assert_eq!(targets("0 --sources sources.txt").0, "110");
    assert!(!targets("0 1").1.contains("tie"));
    place.write("labels", "0\tp\n3\tp\n");
    assert_eq!(targets("--all --labels labels").0, "30");
    assert_has(&place.run("nearest o --s 1 --k 1", 2).1, &["SOURCE"]);
    assert_has(&place.run("nearest o 0 --all --s 1 --k 1", 2).1, &["either sources or --all"]);
}

#[test]
fn nearest_keeps_what_shares_a_label() {
    let place = Place::built();
    let targets = |labels: &str| {
        place.write("labels", labels);
        let found = place.json("nearest o a --s 2 --k 2 --kind vertex --labels labels");
        found.as_array().unwrap().iter().map(|row| row["target"].as_str().unwrap()).collect::<String>()
    };
    assert_eq!(targets("a\tfilm star\nb\tfilm crew\ne\tfilm\u{a0}star\nx\tfilm star\n"), "e");
    assert_eq!(targets("\u{feff}Label,year,ID\r\n\"p,q\",1,a\r\n,2,b\r\n\"p,q\",3,d\r\n"), "d");
    assert_eq!(targets("a,p\na,q\nc,q\nd,p\ne,p\n"), "cd");

    let line = "nearest o a --s 2 --k 2 --kind vertex --labels labels";
    place.write("labels", "a\tp\nz\tp\n");
    assert_has(
        &place.run(line, 0).1,
        &["warning", "\"z\" on line 2", "no other vertex has the label of \"a\""],
    );
    for (labels, parts) in [
        ("b\tp\n", ["labels", "the source \"a\" has no label"]),
        ("0\tp\n", ["labels no vertex", "--kind"]),
        ("a p\nb film star\n", ["line 2", "3 fields"]),
    ] {
        place.write("labels", labels);
        place.fails(line, &parts);
    }
}

#[test]
fn stats_prints_a_summary_or_a_distribution() {
    let place = Place::built();
    for exact in ["", "--exact"] {
        let rows = |flags| rows(&place, &format!("stats o {flags} {exact}"));
        assert_has(
            &rows(""),
            &[
                "\n1 4 2 3 3 1 1 1 1 1 1 1 1 1 1 1 0.5 0.5 0.5\n",
                " 1 1 2 2 0.41",
                "\n3 3 3 1 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0\n",
            ],
        );
        assert_eq!(rows("--s 2 --show sizes"), "s size components\n2 1 1\n2 3 1\n");
        assert_has(&rows("--s 2 --show distances"), &["s distance pairs share\n2 1 2 0.66", "\n2 2 1 0.33"]);
    }
}

#[test]
fn plots_are_titled_and_leave_the_rows_as_they_are() {
    let place = Place::built();
    for (line, title) in
        [("stats o --exact", "Components and exact distances"), ("query o 0 2", "Connected up to s = 2")]
    {
        assert_eq!(place.ok(&format!("{line} --plot a.svg")), place.ok(line));
        assert_has(&place.read("a.svg"), &["<svg", title, "s-distance", "</svg>"]);
        assert_has(&place.run(&format!("{line} --plot a.png"), 2).1, &["must end in .svg"]);
        place.fails(&format!("{line} --plot missing/a.svg"), &["cannot write missing/a.svg"]);
    }
}
