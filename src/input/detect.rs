//! Which format each file is in.

use std::path::PathBuf;

use super::file::InputFile;
use super::{InputOptions, Shard, hg, paths};
use crate::error::Result;

pub(super) fn shards(inputs: &[PathBuf], _: &InputOptions, _: &mut Vec<String>) -> Result<Vec<Shard>> {
    let mut shards = Vec::new();
    for input in inputs {
        for path in paths::expand(input, &mut Vec::new())? {
            shards.push(Shard { file: InputFile::open(&path, None)?.0, layout: Some(Box::new(hg::Hg)) });
        }
    }
    Ok(shards)
}
