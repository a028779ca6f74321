//! Every text parser. The first two bytes choose the file's name and the options, and the rest is the file.

#![no_main]

#[path = "../../tests/readers/exercise.rs"]
mod exercise;

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

fuzz_target!(|data: &[u8]| {
    if let Some((&choice, bytes)) = data.split_first_chunk() {
        exercise::exercise(FOLDER.path(), choice, bytes);
    }
});
