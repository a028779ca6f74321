//! `export`. `tests/analytics` reads its files with the tools that they are for.

use super::{Place, assert_has};

#[test]
fn the_tables_have_the_users_names_and_true_distances() {
    let place = Place::built();
    place.ok("export o --out t --format csv");
    assert_eq!(place.read("t/hyperedges.csv"), "hyperedge,size\n0,3\n1,3\n2,3\n3,2\n");
    assert_has(&place.read("t/vertices.csv"), &["\nc,3\n", "\ny,1\n"]);
    assert_has(&place.read("t/incidences.csv"), &["\n0,a\n", "\n2,e\n"]);
    assert_eq!(place.read("t/components.csv"), place.ok("components o --format csv"));

    let labels = place.read("t/labels.csv");
    assert_eq!(place.json("info o")["label_entries"], labels.lines().count() - 1);
    assert!(labels.lines().count() > 1);
    for label in labels.lines().skip(1) {
        let [s, hyperedge, landmark, distance] = label.split(',').collect::<Vec<_>>()[..] else { panic!() };
        assert_eq!(
            place.json(&format!("query o {hyperedge} {landmark} --s {s} --exact"))[0]["upper"].to_string(),
            distance
        );
        assert_has(&place.read("t/landmarks.csv"), &[&format!("\n{s},0,{landmark}\n")]);
    }
}

#[test]
fn an_earlier_export_is_replaced_whole_and_other_files_stay() {
    let place = Place::built();
    place.write("t/incidences.csv", "mine");
    place.ok("export o --out t");
    place.fails("export o --out t --format csv", &["incidences.csv", "not from an earlier export"]);
    place.ok("build in.hg --out o --force --labels-only");
    place.ok("export o --out t --format arrow");
    let files = "component_summary.arrow components.arrow hyperedges.arrow incidences.csv labels.arrow landmarks.arrow";
    assert_eq!(place.list("t").join(" "), format!("{files} views.sql"));
    assert_eq!(place.read("t/incidences.csv"), "mine");
    place.fails("export o --out o", &["it is an oracle"]);
    place.fails("export o --out in.hg", &["it is a file"]);
}
