//! Puts any bytes through the readers. The tests and the fuzzer share it.

use std::path::Path;

use hyperdist::harness::{self, Planned};
use hyperdist::{InputFormat, InputOptions, Quoting, Separator, Spelling};

/// Reads `bytes` as an input, a pair file and a job file. `choice` picks the file's name and the options.
/// Any of these may fail, but none may panic.
pub fn exercise(folder: &Path, choice: [u8; 2], bytes: &[u8]) {
    #[rustfmt::skip]
    const NAMES: [&str; 16] = [
        "a.hg", "a.txt", "a.csv", "a.json", "a.hgr", "a.mtx", "a.gmt", "a-simplices.txt", "a.tsv", "a.jsonl", "a.hgf",
        "a.spmf", "a.graph", "a.xlsx", "hyperedges-a.txt", "edge=e/a.csv",
    ];
    let name = NAMES[usize::from(choice[0]) % NAMES.len()];
    let path = folder.join(name);
    std::fs::create_dir_all(folder.join("edge=e")).unwrap();
    std::fs::write(folder.join("node-names-a.txt"), "a\nb\na\n").unwrap();
    let mut bytes = bytes;
    if name == "a-simplices.txt" {
        let mut files = bytes.splitn(3, |&byte| byte == b'~');
        for other in ["a-nverts.txt", "a-node-labels.txt"] {
            std::fs::write(folder.join(other), files.next().unwrap_or_default()).unwrap();
        }
        bytes = files.next().unwrap_or_default();
    }
    std::fs::write(&path, bytes).unwrap();
    let mut options = InputOptions::default();
    match choice[1] % 24 {
        1 => options.input_format = Some(InputFormat::Incidences),
        2 => options.input_format = Some(InputFormat::Konect),
        3 => options.edge_column = vec!["2".into()],
        4 => options.vertex_column = vec!["gene".into()],
        5 => options.separator = Some(Separator::Any),
        6 => options.list_separator = Some(",".into()),
        7 => options.header = Some(true),
        8 => options.skip_lines = Some(2),
        9 => options.comment = Some("none".into()),
        10 => options.encoding = Some("shift_jis".into()),
        11 => options.node_labels = true,
        12 => options.input_format = Some(InputFormat::Matrix),
        13 => options.input_format = Some(InputFormat::Named),
        14 => options.input_format = Some(InputFormat::Metis),
        15 => options.quoting = Some(Quoting::Backslash),
        16 => {
            options.merge_names = vec![Spelling::Numbers, Spelling::Unicode, Spelling::Case, Spelling::Spaces]
        }
        17 => options.null = vec!["a".into()],
        18 => options.number_rows = true,
        19 => options.edge_column = vec!["1".into(), "3".into()],
        20 => options.vertex_column = vec!["1".into(), "2".into()],
        21 => options.list_separator = Some(".,".into()),
        _ => {}
    }
    // A few bytes may rightly declare millions of isolated vertices, which are slow to spell out.
    let inputs = [path.clone()];
    if Planned::new(&inputs, &[], &options).and_then(|plan| plan.names()).is_ok_and(|names| names < 10_000) {
        harness::read(&inputs, &[], &options, 2).expect("what one worker reads, two do");
    }
    harness::read_as_side_file(&path);
}
