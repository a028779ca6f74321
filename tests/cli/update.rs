//! `update`, and `build` with an oracle among its inputs.

use super::{Place, assert_has};

const OLD: &str = "year;title;who\n2001;p1;Ada\n2001;p1;Grace\n2002;p2;Grace\n2002;p2;NA\n2002;p2;Alan\n";
const NEW: &str = "who;year;title\nEdsger;2002;p2\nNA;2003;p3\nBarbara;2003;p3\nAda;2003;p3\n";
const FLAGS: &str = "--edge-column title --vertex-column who --null NA --dual --s-max 3 --budget 7 --seed 5";

fn people() -> Place {
    let place = Place::new();
    place.write("old.csv", OLD);
    place.write("new.csv", NEW);
    place.ok(&format!("build old.csv {FLAGS} --out people"));
    place
}

#[test]
fn an_update_remembers_the_options_the_orientation_and_how_the_input_was_read() {
    let place = people();
    place.ok(&format!("build old.csv new.csv {FLAGS} --out fresh"));
    place.ok("update people new.csv --out copy");
    assert_eq!(place.json("info people")["hyperedges"], 3);
    place.fails("update people new.csv --out copy", &["already holds an oracle", "--force"]);

    assert_has(&place.run("update people new.csv", 0).1, &["Updated people", "5 hyperedges, 3 vertices"]);
    for oracle in ["people", "copy"] {
        assert_eq!(place.json(&format!("info {oracle}"))["options"], place.json("info fresh")["options"]);
        assert_eq!(place.ok(&format!("components {oracle}")), place.ok("components fresh"));
        assert_eq!(place.json(&format!("query {oracle} Barbara Edsger --s 1"))[0]["upper"], 3);
    }
}

#[test]
fn removal_names_hyperedges_as_the_input_did_and_a_failure_changes_nothing() {
    let place = people();
    let manifest = place.read("people/manifest.json");
    place.write("gone.txt", "p1\nAda\n");
    place.fails("update people --remove gone.txt", &["gone.txt, line 2", "\"Ada\"", "before --dual"]);
    place.fails("update people missing.csv", &["missing.csv"]);
    place.fails("update old.csv new.csv", &["old.csv is not an oracle"]);
    assert_eq!(place.read("people/manifest.json"), manifest);

    place.write("gone.txt", "\u{feff}hyperedge\r\n\"p1\"\r\n\r\n");
    place.ok("update people --remove gone.txt");
    assert_eq!(place.ok("components people --s 1 --format csv").lines().count(), 3);
    place.fails("query people Ada Grace", &["unknown hyperedge \"Ada\""]);
}

#[test]
fn a_new_name_that_looks_like_an_old_one_is_asked_about_and_the_answer_lasts() {
    let place = people();
    place.write("new.csv", "title,who\np3,ada\np3,Barbara\n");
    assert_has(&place.run("update people new.csv", 1).1, &["\"Ada\" and \"ada\"", "--merge-names case"]);
    place.ok("update people new.csv --merge-names case --null nobody --separator comma");
    place.write("newer.csv", "title;who\np4;GRACE\np4;NA\np5;NA\np5;nobody\n");
    place.ok("update people newer.csv");
    assert_eq!(place.json("info people")["hyperedges"], 4);
}

#[test]
fn positions_stay_and_are_never_used_again() {
    let place = Place::built();
    place.write("gone.txt", "1\n3\n");
    place.ok("update o --remove gone.txt");
    place.write("more.hg", "a e z\n");
    place.ok("update o more.hg");
    let path = place.json("path o 0 4 --s 1");
    assert_eq!(path.as_array().unwrap().len(), 2);
    assert_eq!(place.json("info o")["vertices"], 6);
    place.fails("query o 0 3", &["unknown hyperedge \"3\""]);
    place.fails("build o more.hg --s-max 3 --out p", &["gaps", "hyperdist update"]);
}

#[test]
fn a_build_that_would_get_an_oracle_and_new_data_wrong_names_update() {
    let place = people();
    for flags in ["", "--dual"] {
        let line =
            format!("build people new.csv --edge-column title --vertex-column who {flags} --out people2");
        place.fails(&line, &["people", "--dual", "hyperdist update"]);
    }
    place.ok("build in.hg --s-max 3 --seed 1 --out o");
    place.write("more.hg", "a e z\n");
    place.fails("build o more.hg --seed 1 --out p", &["built with --s-max, which", "hyperdist update"]);
    place.ok("build o more.hg --s-max 3 --seed 1 --out p");
    place.ok("update o more.hg");
    assert_eq!(place.ok("components p"), place.ok("components o"));
}

#[test]
fn oracles_of_earlier_formats_are_updated() {
    let place = Place::new();
    place.write("more.hg", "1 2 100000\n");
    for name in ["format-1", "format-2"] {
        let fixture = format!("{}/tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"));
        let mut update = hyperdist::Update::new(format!("{fixture}.oracle"));
        update.inputs.push(place.path("more.hg"));
        update.out = Some(place.path(name));
        let info = update.run(std::sync::Arc::new(())).unwrap();

        let mut build = hyperdist::Build::new(
            [format!("{fixture}.hg").into(), place.path("more.hg")],
            place.path("fresh"),
        );
        (build.options, build.force) = (info.options, true);
        build.run(std::sync::Arc::new(())).unwrap();
        assert_eq!(place.ok(&format!("components {name}")), place.ok("components fresh"));
    }
}

#[test]
fn a_name_with_backticks_comes_out_as_it_went_in() {
    let place = Place::built();
    place.fails("query o `force` 1", &["unknown hyperedge \"`force`\""]);
    place.fails("update `out` in.hg", &["`out` is not an oracle"]);
}
