//! What all requests share: names and their types, mistakes, cancelling, and reading one from JSON.

use std::sync::Arc;

use arrow::array::{ArrayRef, Float64Array, Int64Array, LargeStringArray, StringArray, StringViewArray};
use arrow::datatypes::DataType;
use hyperdist::report::{Ids, Levels, LineGraph, NAMES_KEY, Query, Request, explain};
use hyperdist::{Build, Data, Error, InputFormat, Oracle, Progress};
use serde_json::{Value, json};

use super::{oracle_of, rows, spell};

/// Hyperedges with integer names that are not their ids, over vertices with text names.
fn papers() -> Oracle {
    oracle_of(Data::from_named_hyperedges([
        (-7i64, ["Ada", "Grace"]),
        (20, ["Grace", "Edsger"]),
        (300, ["Edsger", "<Barbara & co>"]),
    ]))
}

fn request(json: Value) -> Request {
    serde_json::from_value(json).unwrap()
}

fn one_of_each() -> [Request; 6] {
    [
        json!({"command": "query", "sources": [-7, "20"], "targets": 300, "exact": true}),
        json!({"command": "path", "source": -7, "target": 300, "plot": true}),
        json!({"command": "components", "kind": "vertex"}),
        json!({"command": "nearest", "sources": ["Ada"], "kind": "vertex"}),
        json!({"command": "distances", "sources": ["Ada"], "kind": "vertex-edge"}),
        json!({"command": "extract", "largest": true, "plot": true}),
    ]
    .map(request)
}

#[test]
fn names_are_marked_and_come_back_with_their_type() {
    let oracle = papers();
    for request in one_of_each() {
        let report = request.run(&oracle, &()).unwrap();
        assert!(!spell(&report).is_empty());
        assert!(report.schema.fields().iter().any(|field| field.metadata().contains_key(NAMES_KEY)));
        for field in report.schema.fields() {
            match (field.metadata().get(NAMES_KEY).map(String::as_str), field.data_type()) {
                (Some("hyperedge"), found) => assert_eq!(found, &DataType::Int64),
                (Some(_), DataType::List(element)) => assert_eq!(element.data_type(), &DataType::Utf8),
                (Some(_), found) => assert_eq!(found, &DataType::Utf8),
                (None, _) => {}
            }
        }
        if let Some(svg) = report.svg {
            assert!(svg.contains(">&lt;Barbara &amp; co&gt;</text>") && svg.contains(">-7</text>"), "{svg}");
        }
    }
}

#[test]
fn every_form_of_ids_gives_the_same_rows() {
    let oracle = papers();
    let arrays: [ArrayRef; 4] = [
        Arc::new(Int64Array::from(vec![5, -7, 20]).slice(1, 2)),
        Arc::new(StringArray::from(vec!["-7", "20"])),
        Arc::new(LargeStringArray::from(vec!["-7", "20"])),
        Arc::new(StringViewArray::from(vec!["-7", "20"])),
    ];
    let found = Ids::from(vec![oracle.hyperedge("-7").unwrap(), oracle.hyperedge("20").unwrap()]);
    for sources in arrays.into_iter().map(|array| Ids::try_from(array).unwrap()).chain([found]) {
        let mut query = Query::new(sources, "300");
        query.s = Levels::One(1);
        query.exact = true;
        assert_eq!(rows(&oracle, Request::Query(query)), ["-7 300 1 2 2 2", "20 300 1 1 1 1"]);
    }
    let refused = |array: ArrayRef| Ids::try_from(array).unwrap_err().to_string();
    assert!(refused(Arc::new(Int64Array::from(vec![Some(1), None]))).contains("position 1"));
    assert!(refused(Arc::new(Float64Array::from(vec![1.0]))).contains("Float64"));
    let of_a_vertex = Query::new(vec![oracle.vertex("Ada").unwrap()], "20");
    assert!(matches!(of_a_vertex.distances(&oracle, &()), Err(Error::InvalidOption(_))));
}

#[test]
fn a_long_batch_keeps_its_order_and_names_its_first_unknown() {
    let oracle = papers();
    let mut targets: Vec<i64> = (0..40_000).map(|at| [-7, 20, 300][at * at / 7 % 3]).collect();
    let mut query = Query::new("-7", targets.clone());
    query.s = Levels::One(1);
    let answered = rows(&oracle, Request::Query(query.clone()));
    assert!(
        answered.iter().map(|row| row.split(' ').nth(1).unwrap().parse::<i64>().unwrap()).eq(targets.clone())
    );

    targets[19_999] = 1;
    targets[20_000..].fill(2);
    query.targets = targets.into();
    let errors =
        [query.distances(&oracle, &()).unwrap_err(), Request::Query(query).run(&oracle, &()).unwrap_err()];
    assert!(errors.iter().all(|error| matches!(error, Error::UnknownHyperedge(name) if name == "1")));
}

#[test]
fn no_rows_still_have_their_columns() {
    let oracle = papers();
    for command in ["query", "nearest", "distances"] {
        let report = request(json!({"command": command})).run(&oracle, &()).unwrap();
        assert_eq!((report.batches.len(), report.schema.field(0).name().as_str()), (0, "source"));
    }
}

#[test]
fn a_mistake_is_explained_in_the_words_of_the_library() {
    let oracle = papers();
    for (json, cause) in [
        (
            json!({"command": "query", "sources": [20, 20], "targets": [20, 20, 20]}),
            "2 sources and 3 targets",
        ),
        (json!({"command": "query", "sources": [20, 20], "targets": 20, "s": [1]}), "2 pairs and 1 values"),
        (json!({"command": "query", "sources": 20, "targets": 20, "s": [1, 4]}), "a higher `s_max`"),
        (json!({"command": "query", "sources": 20, "targets": 20, "s": 1, "plot": true}), "no `s`"),
        (json!({"command": "query", "sources": "Ada", "targets": 20}), "`kind = vertex`"),
        (json!({"command": "path", "source": "Grase", "target": "Ada", "kind": "vertex"}), "mean \"Grace\"?"),
        (json!({"command": "path", "source": 20, "target": 300, "kind": "vertex"}), "`kind = edge`"),
        (json!({"command": "path", "source": [20, 300], "target": 20}), "one hyperedge, not 2"),
        (json!({"command": "components", "summary": true, "kind": "vertex"}), "`dual = true`"),
        (json!({"command": "nearest", "sources": 20, "k": 0}), "`k`"),
        (json!({"command": "nearest", "sources": 20, "all": true}), "either sources or `all = true`"),
        (json!({"command": "nearest", "sources": 20, "labels": [[300], ["a"]]}), "\"20\" has no label"),
        (json!({"command": "distances", "sources": 20, "s": 0}), "s = 0"),
        (json!({"command": "extract"}), "`largest = true` or `around`"),
        (json!({"command": "extract", "largest": true, "within": 1}), "`within`"),
    ] {
        let message = explain(&oracle, &request(json).run(&oracle, &()).unwrap_err());
        assert!(message.contains(cause) && !message.contains("--"), "{message}");
    }
    assert!(serde_json::from_value::<Request>(json!({"command": "path", "sorce": 1})).is_err());
}

#[test]
fn a_cancelled_request_stops_and_writes_no_file() {
    struct Cancelled;
    impl Progress for Cancelled {
        fn cancelled(&self) -> bool {
            true
        }
    }
    let (oracle, folder) = (papers(), tempfile::tempdir().unwrap());
    for request in one_of_each() {
        assert!(matches!(request.run(&oracle, &Cancelled), Err(Error::Interrupted)), "{request:?}");
        let written = request.write(&oracle, folder.path().join("rows.csv"), &Cancelled);
        assert!(matches!(written, Err(Error::Interrupted)));
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn an_extract_is_written_as_hif_with_its_integers() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("near.json");
    request(json!({"command": "extract", "around": -7, "within": 0})).write(&papers(), &path, &()).unwrap();
    let written: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    let incidences = json!([{"edge": -7, "node": "Ada"}, {"edge": -7, "node": "Grace"}]);
    assert_eq!(written, json!({"network-type": "undirected", "incidences": incidences}));
}

#[test]
fn nothing_is_written_over_what_an_answer_came_from() {
    let folder = tempfile::tempdir().unwrap();
    let [input, pairs, stored] = ["in.svg", "pairs.tsv", "o"].map(|name| folder.path().join(name));
    let contents = [(&input, "a b c\nb c d\n"), (&pairs, "0\t1\n")];
    contents.iter().for_each(|(path, text)| std::fs::write(path, text).unwrap());
    let mut build = Build::new([&input], "");
    build.input.input_format = Some(InputFormat::Hg);
    let oracle = Arc::new(build.run_in_memory(Arc::new(())).unwrap());
    oracle.save(&stored, false, &()).unwrap();

    let query = request(json!({"command": "query", "pairs": pairs}));
    let stats = request(json!({"command": "stats", "plot": true}));
    let mut over_itself = Build::from_data([Data::from_oracle(Oracle::open(&stored).unwrap())]);
    (over_itself.out, over_itself.force) = (stored.clone(), true);
    let outcomes = [
        query.write(&oracle, &pairs, &()).map(drop),
        query.write(&oracle, &input, &()).map(drop),
        query.write(&oracle, stored.join("manifest.json"), &()).map(drop),
        stats.write(&oracle.dual(Arc::new(())).unwrap(), &input, &()).map(drop),
        stats.run(&oracle, &()).unwrap().write_plot(&input),
        LineGraph::default().write(&build, &input, Arc::new(())).map(drop),
        oracle.save(stored.join("labels/copy"), true, &()),
        over_itself.run(Arc::new(())).map(drop),
    ];
    assert!(
        outcomes.iter().all(|outcome| matches!(outcome, Err(Error::OutputRefused { .. }))),
        "{outcomes:?}"
    );
    assert!(contents.iter().all(|(path, text)| std::fs::read_to_string(path).unwrap() == *text));
    Oracle::open(&stored).unwrap().verify().unwrap();
}
