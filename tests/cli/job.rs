//! Job files.

use super::{Place, assert_has};

#[test]
fn the_example_runs_twice() {
    let place = Place::new();
    place.write("jobs/example.toml", include_str!("../../jobs/example.toml"));
    place.write("jobs/example.csv", include_str!("../../jobs/example.csv"));
    place.ok("build --job jobs/example.toml");
    place.ok("build --job jobs/example.toml");
    let profile = place.json("query jobs/example.oracle shortbread hummus");
    assert_eq!(profile[0]["estimate"], 2);
    assert!(profile[3]["estimate"].is_null());
}

#[test]
fn flags_win_over_the_file_and_the_file_over_a_preset() {
    let place = Place::new();
    let job = "input = ['../in.hg']\nout = 'o'\npreset = 'paper'\nselection = 'random'\n\
               s_max = 2\nbudget = 1_000\nseed = 5\nalpha = 0.25\nlabels-only = true\ndual = false\n";
    place.write("jobs/a.toml", job);
    place.ok("build --budget 7 --job jobs/a.toml");
    let options = &place.json("info jobs/o")["options"];
    assert_eq!([&options["s_max"], &options["budget"], &options["seed"]], [2, 7, 5]);
    assert_eq!(
        [&options["assignment"], &options["selection"], &options["estimator"]],
        ["sampling", "random", "midpoint"]
    );
    assert_eq!([&options["labels_only"], &options["dual"]], [true, false]);
    assert_eq!(options["alpha"], 0.25);

    // Paths on the command line start from where it is typed.
    place.write("one.hg", "p q\n");
    place.ok("build --job=jobs/a.toml --out here -- one.hg");
    assert_eq!(place.json("info here")["hyperedges"], 1);
    assert_eq!(place.json("info here")["options"]["budget"], 1000);
}

#[test]
fn a_mistake_is_given_with_its_line_and_the_way_out() {
    let place = Place::new();
    for (line, parts) in [
        ("bugdet = 3", &["unknown key `bugdet`", "did you mean `budget`"][..]),
        ("output = 'x'", &["did you mean `out`"]),
        ("budget = 'many'", &["`budget`", "many"]),
        ("budget = -1", &["`budget`", "-1"]),
        ("budget = [1, 2]", &["one value"]),
        ("selection = 'degre'", &["degre", "degree"]),
        ("force = 'yes'", &["true or false"]),
        ("inputs = 'in.hg'", &["set twice"]),
        ("seed: 3", &["TOML"]),
        ("[build]\nseed = 3", &["[build]", "remove"]),
    ] {
        place.write("job.toml", format!("input = 'in.hg'\nout = 'o'\n{line}\n"));
        place.fails("build --job job.toml", &[&["job.toml, line 3"], parts].concat());
    }
    place.fails("build --job nowhere.toml", &["nowhere.toml"]);
    place.write("job.toml", "input = 'in.hg'\n");
    assert_has(&place.run("build --job job.toml", 2).1, &["--out"]);
    assert_has(&place.ok("build --job nowhere.toml --help"), &["Examples"]);
}

#[test]
fn a_job_saved_on_windows_is_read() {
    let place = Place::new();
    let text = "\u{feff}input = 'in.hg'\r\nout = 'é'";
    place.write("job.toml", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    place.ok("build --job job.toml");
    place.ok("verify é");
}

#[test]
fn a_switch_of_the_file_can_be_turned_off() {
    let place = Place::new();
    place.write("job.toml", "input = 'in.hg'\nout = 'o'\ndual = true\nlabels-only = true\n");
    place.ok("build --no-dual --job job.toml");
    let options = &place.json("info o")["options"];
    assert_eq!([&options["dual"], &options["labels_only"]], [false, true]);
    place.run("build --job job.toml --no-budget", 2);
}
