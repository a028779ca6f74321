//! The commands and flags that go across s.

use super::{Place, assert_has};

/// With a hypergraph in `big.hg` whose hyperedges 0 and 1 share 300 vertices, 1 and 2 share 20, and 2 and 3 share one.
/// Its oracle in `o` ends at s = 3.
fn place_with_large_overlaps() -> Place {
    let place = Place::new();
    let line = |run: std::ops::Range<u32>| String::from_iter(run.map(|vertex| format!("v{vertex} "))) + "\n";
    place.write("big.hg", String::from_iter([0..310, 10..400, 380..410, 409..412, 500..501].map(line)));
    place.ok("build big.hg --out o --s-max 3");
    place
}

/// The rows as CSV, without the header.
fn rows(place: &Place, line: &str) -> String {
    place.ok(&format!("{line} --format csv")).split_once('\n').unwrap().1.into()
}

#[test]
fn the_hierarchy_is_the_same_from_an_oracle_and_from_a_file() {
    let place = place_with_large_overlaps();
    let expected = "node,parent,first_s,last_s,size,example\n0,,1,1,4,1\n1,0,2,20,3,1\n2,1,21,300,2,1\n";
    for input in ["o", "big.hg"] {
        assert_eq!(place.ok(&format!("hierarchy {input} --format csv")), expected);
    }
    assert_eq!(rows(&place, "hierarchy o --min-component 3"), "0,,1,1,4,1\n1,0,2,20,3,1\n");
    assert_has(&place.run("hierarchy o --min-component 5", 0).1, &["no component has 5"]);
}

#[test]
fn max_s_takes_pairs_of_any_kind_and_no_s() {
    let place = place_with_large_overlaps();
    assert_eq!(place.ok("query big.hg 0 1 --max-s --format csv"), "source,target,max_s\n0,1,300\n");
    assert_eq!(rows(&place, "query o v0 v400 --max-s --kind vertex"), "v0,v400,20\n");
    place.write("pairs", "0 3\n0 4 999\n2 2\n0 nobody\n");
    let answers = rows(&place, "query o --pairs pairs --max-s --on-unknown null");
    assert_eq!(answers, "0,3,1\n0,4,0\n2,2,30\n0,nobody,\n");
    for flags in ["--s 2", "--labels-only", "--plot p.svg", "--format hyped"] {
        assert_has(&place.run(&format!("query o 0 1 --max-s {flags}"), 2).1, &["choose one of --max-s"]);
    }
}

#[test]
fn only_estimates_end_at_s_max() {
    let place = place_with_large_overlaps();
    place.write("pairs", "0 2 20\n0 2 21\n");
    assert_eq!(rows(&place, "query o --pairs pairs --exact"), "0,2,20,2,2,2\n0,2,21,inf,inf,inf\n");
    place.fails("query o 0 2 --s 20", &["s = 20", "--exact", "--s-max"]);
    for input in ["o", "big.hg"] {
        assert_eq!(rows(&place, &format!("query {input} 0 1 --s 300 --exact")), "0,1,300,1,1,1\n");
        assert_eq!(rows(&place, &format!("distances {input} 0 --s 300")), "0,0,300,0\n0,1,300,1\n");
        assert_eq!(rows(&place, &format!("components {input} --s 301 --summary")), "301,2,2,1\n");
        assert_eq!(rows(&place, &format!("extract {input} --s 300 --largest")).lines().count(), 700);
    }
    assert_eq!(rows(&place, "distances o 0 2 --s 20 --within 1"), "0,0,20,0\n0,1,20,1\n2,2,20,0\n2,1,20,1\n");
    assert_eq!(rows(&place, "components o --s 21"), "21,0,0\n21,1,0\n21,2,2\n");

    place.ok("build big.hg --out o --s-max 3 --labels-only --force");
    place.fails("hierarchy o", &["--labels-only", "the hierarchy"]);
    place.fails("query o 0 1 --max-s", &["--labels-only"]);
    place.fails("components o --s 4", &["s = 4", "--s-max"]);
}

#[test]
fn a_build_that_shows_no_split_points_to_the_hierarchy() {
    let place = Place::new();
    place.write("dense.hg", "a b c\na b d\na b e\n");
    assert_has(&place.run("build dense.hg --out o --s-max 2", 0).1, &["At s = 2", "`hierarchy`"]);
    assert!(!place.run("build dense.hg --out o --s-max 3 --force", 0).1.contains("hierarchy"));
}

#[test]
fn s_may_be_a_range_or_a_list() {
    let place = place_with_large_overlaps();
    for input in ["o", "big.hg"] {
        let summary = rows(&place, &format!("components {input} --summary --s 300,20..21,1"));
        assert_eq!(summary, "1,5,2,4\n20,3,1,3\n21,3,2,2\n300,2,1,2\n");
    }
    assert_eq!(rows(&place, "betweenness o --s 20..21 --mean --top 2"), "1,0.5\n0,0\n");
    assert_has(&place.run("closeness o --s 1,2,5 --mean", 0).1, &["at s = 1..2,5 is exact"]);
    assert_has(&place.run("stats o --s 5..2", 2).1, &["write 2..5"]);
    assert_has(&place.run("stats o --s 1..4000000000", 2).1, &["--s must have", "100000"]);
    place.fails("closeness o --s 0..2", &["s = 0"]);
}

#[test]
fn the_figure_of_the_hierarchy_names_each_branch_and_keeps_names_as_text() {
    let place = Place::new();
    let groups =
        [("<a&>", "1 2 3 x"), ("a2", "1 2 3"), ("a3", "1 2"), ("b", "4 5 x"), ("b2", "4 5"), ("c", "6")];
    let incidences = |(name, vertices): (&'static str, &'static str)| {
        vertices.split(' ').map(move |vertex| format!("{name},{vertex}\n"))
    };
    place.write(
        "in.csv",
        "hyperedge,vertex\n".to_owned() + &String::from_iter(groups.into_iter().flat_map(incidences)),
    );
    assert_eq!(place.ok("hierarchy in.csv --plot h.svg"), place.ok("hierarchy in.csv"));
    let svg = place.read("h.svg");
    assert_has(
        &svg,
        &[">&lt;a&amp;&gt;<", "5 hyperedges at s = 1; ends at 3", ">b<", "2 hyperedges at s = 2; ends at 2"],
    );
    assert_eq!([svg.matches("<polygon").count(), svg.matches("<path").count()], [2, 1]);
    place.ok("hierarchy in.csv --plot h.svg --min-component 3");
    assert_eq!(place.read("h.svg").matches("<polygon").count(), 1);
    place.ok("hierarchy in.csv --plot h.svg --min-component 6");
    assert_has(&place.read("h.svg"), &["No component has 6"]);
}

#[test]
fn every_figure_takes_a_title_or_none() {
    let place = Place::built();
    for line in ["hierarchy o", "stats o", "query o 0 2", "path o 0 2 --s 1", "extract o --s 1 --largest"] {
        place.ok(&format!("{line} --plot a.svg --title <mine&>"));
        assert_has(&place.read("a.svg"), &[">&lt;mine&amp;&gt;</text>"]);
        place.ok(&format!("{line} --plot a.svg --title="));
        assert!(!place.read("a.svg").contains(r#"font-size="18""#));
        assert_has(&place.run(&format!("{line} --title mine"), 2).1, &["--plot"]);
    }
}

#[test]
fn one_panel_of_many_levels_has_a_few_curves_from_the_first_to_the_last() {
    let place = place_with_large_overlaps();
    place.ok("stats o --s 1..50 --plot a.svg --panel distances");
    let svg = place.read("a.svg");
    assert_has(&svg, &["Distances (exact)", ">s = 1<", ">s = 50<"]);
    assert_eq!(svg.matches("<polyline").count(), 6);
}

#[test]
fn an_extract_with_many_vertices_is_drawn_as_hyperedges_alone() {
    let place = place_with_large_overlaps();
    place.ok("extract o --s 20 --largest --plot a.svg");
    assert_has(&place.read("a.svg"), &["3 hyperedges and their 2 links"]);
    assert!(!place.read("a.svg").contains("v10"));
    let (_, said) = place.run("extract o --s 20 --largest --plot a.svg --view incidences", 2);
    assert_has(&said, &["too many", "--view hyperedges"]);
    for (flags, subtitle) in [("--s 999 --largest", "0 hyperedges"), ("--s 1 --around 4", "1 hyperedge and")]
    {
        place.ok(&format!("extract o {flags} --plot a.svg --view hyperedges"));
        assert_has(&place.read("a.svg"), &[subtitle]);
        assert!(!place.read("a.svg").contains("NaN"));
    }
    place.write("clique.hg", String::from_iter((0..30).map(|own| format!("hub {own}\n"))));
    place.ok("extract clique.hg --s 1 --largest --plot a.svg --view hyperedges");
    assert_has(&place.read("a.svg"), &["closest of their 435 links"]);
}

#[test]
fn relative_overlap_narrows_a_file_and_stays_with_an_oracle() {
    let place = Place::new();
    // The first two share one vertex of five, and the last two one of six.
    place.write("in.hg", "a b c\nc d e\ne f g h\n");
    place.ok("build in.hg --out plain");
    assert_has(&place.run("build in.hg --out o --jaccard 0.2", 0).1, &["jaccard 0.2"]);
    for input in ["o", "in.hg --jaccard 0.2", "plain --jaccard 0.2"] {
        assert_eq!(rows(&place, &format!("components {input} --s 1 --summary")), "1,3,2,2\n");
    }
    assert_eq!(rows(&place, "components o --jaccard 0 --s 1 --summary"), "1,3,1,3\n");
    assert_eq!(rows(&place, "line-graph in.hg --containment 0.34"), "");
    assert_has(&place.run("build in.hg --out x --jaccard 30", 2).1, &["from 0 to 1"]);
}
