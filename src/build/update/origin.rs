//! What a build records of its input for later updates, and what it inherits from an oracle that it reads.

use serde::Serialize;
use serde_json::{Map, Value};

use crate::base::error::{Error, Result};
use crate::base::message::{Message, message, option};
use crate::base::options::Options;
use crate::input::{InputOptions, Plan};
use crate::store::{Info, Origin};

/// The flags that decide which names and hyperedges there are, where the others describe a file.
const LASTING: [&str; 9] = [
    "null",
    "merge-names",
    "exact-names",
    "merge-rows",
    "min-size",
    "max-size",
    "drop-untimed",
    "since",
    "until",
];

/// The record of a build of `plan`, which has so many `rows`, after the `earlier` input of an update.
pub(crate) fn origin(earlier: Option<&Origin>, plan: &Plan, rows: u64, dual: bool) -> Origin {
    let given = changed_fields(plan.options());
    let is_numbered = !plan.names_hyperedges();
    if let Some(earlier) = earlier {
        let mut origin = earlier.clone();
        origin.next_position =
            earlier.next_position.filter(|_| is_numbered || rows == 0).map(|next| next + rows);
        origin.reading.extend(given.into_iter().filter(|(flag, _)| LASTING.contains(&flag.as_str())));
        origin.has_true_ids |= plan.has_true_ids();
        return origin;
    }
    // An oracle that is built again with other options still takes new data as its own input was written.
    if let Some(copied) = plan.sole_oracle().filter(|_| !plan.options().number_rows) {
        let mut origin = Origin { has_lost_hyperedges: false, ..copied.origin.clone() };
        origin.is_swapped ^= dual;
        origin.reading.retain(|flag, _| !flag.ends_with("-size"));
        origin.reading.extend(given);
        return origin;
    }
    Origin {
        is_swapped: dual,
        next_position: is_numbered.then_some(rows),
        reading: given,
        has_true_ids: plan.has_true_ids(),
        has_lost_hyperedges: false,
    }
}

/// How an update reads its input: as it is `given` to, and otherwise as the oracle's input was read.
pub(super) fn reading(given: &InputOptions, info: &Info) -> Result<InputOptions> {
    let malformed =
        |error| Error::InvalidData(message!("the oracle's record of its input is malformed: {error}"));
    let remembered: InputOptions =
        serde_json::from_value(info.origin.reading.clone().into()).map_err(malformed)?;
    let mut options = given.clone();
    options.null.extend(remembered.null.iter().filter(|marker| !given.null.contains(marker)).cloned());
    options.merge_names.extend(remembered.merge_names.iter().filter(|way| !given.merge_names.contains(way)));
    Ok(options.or(remembered))
}

/// Refuses a build that adds data to an oracle, and leaves at its default an option that the oracle was built with.
pub(crate) fn require_same_options(plan: &Plan, options: &Options) -> Result<()> {
    let given = [changed_fields(options), changed_fields(plan.options())];
    for (path, info) in plan.oracles().filter(|_| plan.sole_oracle().is_none()) {
        let stored = changed_fields(&info.options);
        let names = stored.keys().chain(info.origin.reading.keys());
        let forgotten = names.filter(|name| given.iter().all(|fields| !fields.contains_key(*name)));
        let forgotten: Vec<Message> = forgotten.map(|name| option(&name.replace('-', "_"))).collect();
        if !forgotten.is_empty() {
            let problem = message!(
                "this oracle was built with {}, which this build would forget; to add data to it, use \
                 `hyperdist update`",
                Message::join(&forgotten, ", ")
            );
            return Err(Error::input(path, None, problem));
        }
    }
    Ok(())
}

/// The fields that are not at their defaults.
fn changed_fields<T: Serialize + Default>(options: &T) -> Map<String, Value> {
    let defaults = serde_json::json!(T::default());
    let Value::Object(mut fields) = serde_json::json!(options) else { return Map::new() };
    fields.retain(|name, value| *value != defaults[name]);
    fields
}
