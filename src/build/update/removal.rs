//! Finds the hyperedges that an update removes, among those of the oracle's input.

use std::collections::HashSet;

use super::Update;
use crate::base::error::{Error, Result};
use crate::base::message::{Message, message, setting};
use crate::input::text::name_list::{self, KnownNames};
use crate::input::{InputOptions, Spelling};
use crate::oracle::Oracle;

/// The hyperedges of the input that an oracle came from.
struct InputHyperedges<'a> {
    oracle: &'a Oracle,
    /// The names of those that the build left out.
    left_out: HashSet<String>,
    merged: &'a [Spelling],
}

/// Their names as they are stored. A name that the input did not have is an error.
pub(super) fn names(update: &Update, oracle: &Oracle, input: &InputOptions) -> Result<Vec<String>> {
    if update.remove.is_empty() && update.remove_file.is_none() {
        return Ok(Vec::new());
    }
    let mut left_out = HashSet::new();
    // An oracle of the dual leaves out vertices of its input.
    if !oracle.info().origin.is_swapped {
        for block in oracle.left_out_blocks() {
            left_out.extend(oracle.left_out(block)?.names.iter().map(str::to_owned));
        }
    }
    let hyperedges = InputHyperedges { oracle, left_out, merged: &input.merge_names };
    let mut names = update.remove.iter().map(|name| hyperedges.find(name)).collect::<Result<Vec<_>>>()?;
    if let Some(path) = &update.remove_file {
        names.extend(name_list::read(path, &hyperedges)?);
    }
    Ok(names)
}

impl KnownNames for InputHyperedges<'_> {
    type Found = String;

    fn noun(&self) -> &'static str {
        "hyperedge"
    }

    fn find(&self, name: &str) -> Result<String> {
        let Oracle { store, hyperedges, vertices, .. } = self.oracle;
        let stored = if self.oracle.info().origin.is_swapped { vertices } else { hyperedges };
        let merged = Spelling::fold(self.merged, name);
        for spelling in [name, &crate::base::spelling::normal_form(&merged)] {
            if self.left_out.contains(spelling) || stored.find(store, spelling)?.is_some() {
                return Ok(spelling.to_owned());
            }
        }
        Err(Error::UnknownHyperedge(name.to_owned()))
    }

    fn explain(&self, unknown: &Error) -> Message {
        match self.oracle.info().origin.is_swapped {
            true => message!(
                "{unknown}; name a hyperedge of the input, as it was before {}",
                setting("dual", true)
            ),
            false => unknown.into(),
        }
    }
}
