//! An input that is not sure gets one message, whose flags are pasted into a shell and give the right hypergraph.

use std::path::Path;
use std::process::{Command, Output};

/// Runs the program through a shell, on the files in a folder.
fn run(folder: &Path, command: &str, flags: &str) -> Output {
    let line = format!("\"$0\" {command} in {flags}");
    Command::new("sh")
        .args(["-c", &line, env!("CARGO_BIN_EXE_hyperdist")])
        .current_dir(folder)
        .output()
        .unwrap()
}

/// Checks the question that `shards` raise under the `given` flags. It must name its `cause`, be the same on any
/// number of workers, and offer flags that end in `answer` and give the `expected` hyperedges.
#[track_caller]
fn check(ending: &str, shards: &[&str], given: &str, cause: &str, answer: &str, expected: &str) {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    std::fs::create_dir(folder.join("in")).unwrap();
    for (at, text) in shards.iter().enumerate() {
        std::fs::write(folder.join(format!("in/{at}.{ending}")), text).unwrap();
    }
    let [question, again] = [1, 3].map(|workers| {
        let done = run(folder, "build", &format!("{given} --out o --quiet --workers {workers}"));
        assert_eq!(done.status.code(), Some(1));
        String::from_utf8(done.stderr).unwrap()
    });
    assert_eq!(question, again);
    assert!(question.contains(cause) && question.contains(shards[0].lines().next().unwrap()), "{question}");
    assert!(question.lines().any(|line| line.strip_prefix("    ") == Some(answer)), "{question}");

    let done = run(folder, "inspect", &format!("{given} {answer}"));
    assert_eq!(String::from_utf8_lossy(&done.stderr), "");
    let shown = String::from_utf8(done.stdout).unwrap().replace('"', "");
    let hyperedges: Vec<_> = shown.lines().filter_map(|line| line.strip_prefix("hyperedge  ")).collect();
    assert_eq!(hyperedges.join(" "), expected);
}

#[test]
fn names_that_may_be_none_or_one() {
    for (one, other, cause, answer, merged) in [
        ("2", "2.00", "how a number", "--merge-names numbers", "2"),
        ("ann", "Ann", "letter case", "--merge-names case", "ann"),
        ("ann", "\" ann\"", "outer spaces", "--merge-names spaces", "ann"),
        ("\\N", "\\N", "missing value", "--null '\\N'", ""),
        ("-", "-", "missing value", "--null=-", ""),
        ("[deleted]", "[deleted]", "missing value", "--null '[deleted]'", ""),
    ] {
        let shards = [format!("edge,node\np,{one}\n"), format!("edge,node\nq,{other}\n")];
        check(
            "csv",
            &[&shards[0], &shards[1]],
            "",
            cause,
            answer,
            &format!("p = {{{merged}}} q = {{{merged}}}"),
        );
    }
    check("csv", &["edge,node\nNA,a\nNA,b\np,a\n"], "", "missing value", "--null NA", "p = {a}");
    let forms = "NA é\nNA e\u{301}\n";
    check(
        "hg",
        &[forms],
        "",
        "missing value",
        "--exact-names --merge-names unicode",
        "0 = {NA, é} 1 = {NA, é}",
    );
}

#[test]
fn cells_that_may_be_lists() {
    let table = |first: &str, second: &str| format!("edge,node\np,\"{first}\"\nq,\"{second}\"\nr,x\n");
    for (first, second, given, cause, answer, expected) in [
        ("a b, c", "c", "", "may be lists", "--list-separator ,", "p = {a b, c} q = {c}"),
        ("a/b", "b/c", "", "may be lists", "--list-separator /", "p = {a, b} q = {b, c}"),
        ("{'a', 'b'}", "set()", "", "may be lists", "--list-separator ,", "p = {a, b} q = {}"),
        (
            "Lee, A; Wu, B",
            "Wu, B",
            "",
            "may be lists",
            "--list-separator ';'",
            "p = {Lee, A, Wu, B} q = {Wu, B}",
        ),
        ("a|b", "b", "--list-separator ';'", "in no cell", "--list-separator '|'", "p = {a, b} q = {b}"),
        (
            "Lee, A., Wu, B.",
            "Wu, B.",
            "--list-separator ,",
            "initials",
            "--list-separator .,",
            "p = {Lee, A., Wu, B.} q = {Wu, B.}",
        ),
    ] {
        check("csv", &[&table(first, second)], given, cause, answer, &format!("{expected} r = {{x}}"));
    }
}

#[test]
fn rows_that_may_be_other_things() {
    let shards = ["Up: a b\nHeat: c d\n", "Up: e f\n"];
    check("txt", &shards, "", "\"Up\"", "--number-rows", "0 = {a, b} 1 = {c, d} 2 = {e, f}");
    check("txt", &shards, "", "\"Up\"", "--merge-rows", "Up = {a, b, e, f} Heat = {c, d}");
    let links = ["From,To\nann,go\n", "From,To\nbo,go\n"];
    check("csv", &links, "", "two kinds", "--edge-column To --vertex-column From", "go = {ann, bo}");
    check(
        "csv",
        &links,
        "",
        "two kinds",
        "--vertex-column From --vertex-column To",
        "0 = {ann, go} 1 = {bo, go}",
    );
    let films = "{\"id\": 1, \"actor\": \"a\", \"genres\": [\"x\"]}\n{\"id\": 1, \"actor\": \"b\", \"genres\": [\"x\"]}\n";
    check("jsonl", &[films], "", "same name", "--vertex-column actor --edge-column id", "1 = {a, b}");
}

#[test]
fn all_questions_come_in_one_message() {
    let export = "Who's `s = 1`,Title,Year\n\"Lee A.; Wu B.\",Tides,2020\n[No author],Sand,2021\n\
                  \"LEE A.; Ito C.\",Mud,2021\n[No author],Salt,2022\n";
    let answer = "--edge-column Title --vertex-column 'Who'\\''s `s = 1`' --list-separator ';' \
                  --null '[No author]' --merge-names case";
    check(
        "txt",
        &[export],
        "",
        "which column",
        answer,
        "tides = {lee a., wu b.} sand = {} mud = {lee a., ito c.} salt = {}",
    );
}

#[test]
fn what_the_whole_input_settles_is_no_question() {
    // The two ends share a name, and a hyperedge has several rows, only across the shards.
    for shards in
        [["from,to\na,b\na,c\n", "from,to\nc,d\n"], ["edge,node\np,\"Lee, A\"\n", "edge,node\np,\"Wu, B\"\n"]]
    {
        let scratch = tempfile::tempdir().unwrap();
        std::fs::create_dir(scratch.path().join("in")).unwrap();
        for (at, text) in shards.iter().enumerate() {
            std::fs::write(scratch.path().join(format!("in/{at}.csv")), text).unwrap();
        }
        let done = run(scratch.path(), "build", "--out o --quiet --workers 2");
        assert!(done.status.success() && done.stderr.is_empty(), "{done:?}");
    }
}
