//! Times on their way in and out, and the flags that use them.

use super::{Place, assert_has};

/// Only the last mail lets a walk in time reach Di from Ann.
const MAILS: [(&str, [&str; 2], &str); 4] = [
    ("m1", ["ann", "bo"], "2004-03-02"),
    ("m2", ["bo", "cy"], "2004-03-31"),
    ("m3", ["cy", "di"], "2004-01-15"),
    ("m4", ["cy", "di"], "2005-06-01"),
];

/// Each incidence of [`MAILS`] as `spell` writes it, with something `between` them.
fn incidences(between: &str, spell: impl Fn(&str, &str, &str) -> String) -> String {
    let rows = MAILS.iter().flat_map(|(mail, people, day)| people.map(|person| spell(mail, person, day)));
    Vec::from_iter(rows).join(between)
}

fn table(header: &str, spell_day: impl Fn(&str) -> String) -> String {
    format!(
        "{header}\n{}\n",
        incidences("\n", |mail, person, day| format!("{mail},{person},{}", spell_day(day)))
    )
}

/// With [`MAILS`] in `in.csv`, and their oracle in `o`.
fn place() -> Place {
    let place = Place::new();
    place.write("in.csv", table("edge,node,sent", str::to_owned));
    place.ok("build in.csv --time-column sent --out o --s-max 2");
    place
}

/// The rows as CSV, without the header and with spaces between them.
#[track_caller]
fn rows(place: &Place, line: &str) -> String {
    Vec::from_iter(place.ok(&format!("{line} --format csv")).lines().skip(1)).join(" ")
}

/// The hyperedges of an input with their times, as far as they are connected.
#[track_caller]
fn times(place: &Place, input: &str) -> String {
    let rows = rows(place, &format!("extract {input} --s 1 --largest"));
    let ends = |row: &str| format!("{}@{}", row.split(',').next().unwrap(), row.rsplit(',').next().unwrap());
    let mut all = Vec::from_iter(rows.split(' ').map(ends));
    all.dedup();
    all.join(" ")
}

const DAYS: &str = "m1@2004-03-02 m2@2004-03-31 m3@2004-01-15 m4@2005-06-01";

#[test]
fn times_come_from_tables_json_and_hif() {
    let place = place();
    let records = |between| {
        incidences(between, |mail, person, day| {
            format!(r#"{{"edge":"{mail}","node":"{person}","sent":"{day}"}}"#)
        })
    };
    place.write("a.jsonl", records("\n"));
    place.write("a.json", format!("[{}]", records(",")));
    let plain = incidences(",", |mail, person, _| format!(r#"{{"edge":"{mail}","node":"{person}"}}"#));
    let edges =
        MAILS.map(|(mail, _, day)| format!(r#"{{"attrs":{{"sent":"{day}"}},"edge":"{mail}"}}"#)).join(",");
    place.write("a.hif", format!(r#"{{"incidences":[{plain}],"edges":[{edges}]}}"#));
    let lists = MAILS.map(|(mail, [one, other], day)| format!("{day},{mail},{one};{other}\n"));
    place.write("lists.csv", format!("sent,edge,members\n{}", lists.concat()));
    place.write("zoned.csv", table("edge,node,sent", |day| format!("{day}T02:00+02:00")));
    for input in ["in.csv", "a.jsonl", "a.json", "a.hif", "lists.csv --list-separator ;", "zoned.csv"] {
        assert_eq!(times(&place, &format!("{input} --time-column sent")), DAYS, "{input}");
    }
}

#[test]
fn what_extract_and_export_write_is_read_back_with_its_times() {
    let place = place();
    for file in ["x.csv", "x.tsv", "x.jsonl", "x.hif", "x.parquet", "x.arrow"] {
        place.ok(&format!("extract o --s 1 --largest --out {file}"));
        assert_eq!(times(&place, file), DAYS, "{file}");
    }
    place.ok("export o --out tables");
    assert_eq!(times(&place, "tables/incidences.parquet"), DAYS);
    assert_eq!(rows(&place, "extract x.csv --time-column none --s 1 --around m1 --within 0"), "m1,bo m1,ann");
}

#[test]
fn benson_konect_and_sociopatterns_have_their_own_places_for_times() {
    let place = Place::new();
    for (role, text) in [("nverts", "2\n2\n"), ("simplices", "1\n2\n2\n3\n"), ("times", "40\n1.5\n")] {
        place.write(&format!("set/set-{role}.txt"), text);
    }
    place.write("out.contacts", "% sym positive\n1 2 1 40\n2 3 1 1.5\n");
    place.write("tij.csv", "t,i,j\n40,1,2\n1.5,2,3\n");
    place.write("tij.dat", "40\t1\t2\tA\tB\n1.5\t2\t3\tB\tB\n");
    let positions = "tij.dat --time-column 1 --vertex-column 2 --vertex-column 3";
    for input in ["set", "out.contacts", "tij.csv --time-column t", positions] {
        assert_eq!(times(&place, input), "0@40 1@1.5", "{input}");
    }
    place.write("set/set-times.txt", "40\n");
    assert_has(&place.run("inspect set", 1).1, &["fewer times", "--time-column none"]);
}

#[test]
fn an_ambiguous_date_a_missing_time_and_two_times_each_get_a_question() {
    let place = Place::new();
    let asks = |rows: &str, parts: &[&str]| {
        place.write("a.csv", format!("edge,node,day\n{rows}"));
        assert_has(&place.run("components a.csv --time-column day", 1).1, parts);
    };
    asks("p,a,03/04/2020\n", &["2020-04-03", "%d/%m/%Y", "2020-03-04", "%m/%d/%Y"]);
    assert_eq!(times(&place, "a.csv --time-column day --time-format %d/%m/%Y"), "p@2020-04-03");

    asks("p,a,7\np,b,\nq,a,NA\n", &["\"q\" has no time", "--drop-untimed"]);
    assert_eq!(times(&place, "a.csv --time-column day --drop-untimed"), "p@7");

    asks("p,a,7\nq,a,7\np,a,8\n", &["\"p\"", "7 and 8", "--edge-column edge --edge-column day"]);
    let each_day = "a.csv --time-column day --edge-column edge --edge-column day";
    assert_eq!(rows(&place, &format!("components {each_day} --s 1 --summary")), "1,3,1,3");

    asks("p,a,2004\nq,a,2004-03\n", &["numbers", "dates", "%Y"]);
    assert_eq!(times(&place, "a.csv --time-column day --time-format %Y"), "p@2004-01-01 q@2004-03-01");
}

#[test]
fn a_window_is_the_same_of_a_file_of_an_oracle_and_after_an_update() {
    let place = place();
    let window = "--since 2004-03 --until 2005";
    for input in ["o", "in.csv --time-column sent"] {
        assert_eq!(times(&place, &format!("{input} {window}")), "m1@2004-03-02 m2@2004-03-31");
        assert_eq!(rows(&place, &format!("query {input} m1 m2 --s 1 {window}")), "m1,m2,1,1,1,1");
    }
    assert_eq!(rows(&place, &format!("line-graph in.csv --time-column sent {window}")), "m1,m2,1");
    place.write("new.csv", "edge,node,sent\nm5,di,2006-01-01\n");
    place.ok("update o new.csv --since 2004-03-15");
    assert_eq!(times(&place, "o"), "m2@2004-03-31 m4@2005-06-01 m5@2006-01-01");
    assert_has(&place.run("components o --since yesterday", 2).1, &["ISO 8601"]);
    assert_has(&place.run("components in.hg --since 3", 2).1, &["--time-column"]);
}

#[test]
fn windows_tumble_slide_or_grow_from_the_start_of_their_unit() {
    let place = place();
    let of = |flags: &str| rows(&place, &format!("components o --s 1 --summary {flags}"));
    assert_eq!(of("--every 1y"), "2004-01-01,2005-01-01,1,3,1,3 2005-01-01,2006-01-01,1,1,1,1");
    assert_eq!(of("--every 1y --window 2mo"), "2004-01-01,2004-03-01,1,1,1,1 2005-01-01,2005-03-01,1,0,0,0");
    assert_eq!(
        of("--every 1y --cumulative --since 2004-03"),
        "2004-03-01,2005-03-01,1,2,1,2 2004-03-01,2006-03-01,1,3,1,3"
    );
    place.ok("stats in.csv --time-column sent --every 6mo --plot a.svg");
    assert_has(&place.read("a.svg"), &["over time", ">2004-07<"]);
    assert_has(&place.run("stats o --every 7", 2).1, &["7d"]);
}

#[test]
fn a_walk_that_runs_backwards_says_so_and_one_in_time_has_its_times() {
    let place = place();
    let ends = "o ann di --kind vertex --s 1";
    assert_has(&place.run(&format!("path {ends}"), 0).1, &["backwards", "2004-01-15", "--respect-time"]);
    assert_eq!(
        rows(&place, &format!("path {ends} --respect-time --plot a.svg")),
        "0,m1,,2004-03-02 1,m2,bo,2004-03-31 2,m4,cy,2005-06-01"
    );
    assert_has(&place.read("a.svg"), &["2005-06-01"]);
    assert_eq!(rows(&place, &format!("query {ends} --respect-time --max-wait 1y")), "ann,di,1,inf,inf,inf");
    assert_has(&place.run(&format!("path {ends} --respect-time --max-wait 1y"), 0).1, &["at most 1y"]);
    assert_eq!(
        rows(&place, "distances o m3 --s 1 --respect-time --max-wait 3mo"),
        "m3,m3,1,0,2004-01-15 m3,m2,1,1,2004-03-31"
    );
    assert_eq!(rows(&place, "closeness o --s 1 --respect-time --top 1"), "m3,1,2,2");
    assert_has(&place.run("path in.hg 0 1 --s 1 --respect-time", 2).1, &["--time-column"]);
}
