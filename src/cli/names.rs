//! Tells the names on a command line from the inputs that stand before them.

use std::path::Path;
use std::sync::Arc;

use super::bar::Bar;
use crate::base::error::{Error, Result};
use crate::report::{Ids, Request, Source};
use crate::store::files;

/// Takes a source and a target off the end of the inputs.
pub(super) fn take_pair(source: &mut Source) -> Result<[Ids; 2]> {
    let names = take_from(source, count_inputs(source, 2));
    match <[String; 2]>::try_from(names) {
        Ok(pair) => Ok(pair.map(Ids::from)),
        Err(names) => Err(Error::InvalidOption(
            format!(
                "give a SOURCE and a TARGET after the input, not {names:?}; quote a name that holds spaces"
            )
            .into(),
        )),
    }
}

/// Refuses any names after the inputs.
pub(super) fn take_none(source: &mut Source) -> Result<()> {
    match take_from(source, count_inputs(source, 0)).first() {
        None => Ok(()),
        Some(name) => Err(Error::InvalidOption(
            format!("{name:?} is no file, and with --pairs there is no SOURCE or TARGET").into(),
        )),
    }
}

/// Takes any number of names off the end of the inputs, and at least `least`.
///
/// Hyperedges may well be named after files. So the second word is a name, and all after it, if the first input has a
/// hyperedge or a vertex of that name.
pub(super) fn take_list(source: &mut Source, least: usize, request: &Request) -> Result<Ids> {
    let mut inputs = count_inputs(source, least);
    let can_be_read_twice =
        files::is_url(&source.inputs[0]) || source.inputs[0].is_file() || source.inputs[0].is_dir();
    if inputs > 1 && can_be_read_twice {
        let first = Source { inputs: source.inputs[..1].to_vec(), ..source.clone() };
        let (oracle, word) =
            (first.oracle(request, Arc::new(Bar::new()))?, source.inputs[1].to_string_lossy());
        if oracle.hyperedge(&word).is_ok() || oracle.vertex(&word).is_ok() {
            inputs = 1;
        }
    }
    let names = take_from(source, inputs);
    if names.len() < least {
        return Err(Error::InvalidOption("give at least one SOURCE after the input".into()));
    }
    Ok(names.into())
}

/// How many of the words can be inputs, if the last `names` are not. The first always is one.
fn count_inputs(source: &Source, names: usize) -> usize {
    let is_input = |word: &Path| match files::is_url(word) {
        true => files::is_url(&source.inputs[0]),
        false => {
            word.exists() || files::is_glob(word) && files::glob(word).is_ok_and(|found| !found.is_empty())
        }
    };
    let candidates = source.inputs.iter().take(source.inputs.len().saturating_sub(names)).skip(1);
    1 + candidates.take_while(|word| is_input(word)).count()
}

fn take_from(source: &mut Source, inputs: usize) -> Vec<String> {
    source.inputs.drain(inputs..).map(|name| name.to_string_lossy().into_owned()).collect()
}
