//! Streams a whole file through the JSON parser, and words what goes wrong.

use std::io::BufReader;

use serde_json::de::IoRead;

use super::lenient::Lenient;
use crate::error::Result;
use crate::input::file::{LEGACY, Portion};
use crate::input::part::Collector;
use crate::text::source::read_error;

/// What to say when an id comes both as a number and as a string.
pub(in crate::input) const BOTH_FORMS: &str =
    "some ids come both as numbers and as strings, such as 2 and \"2\"; each such pair is one name";

pub(in crate::input) type Parser<'p, 'a> = serde_json::Deserializer<IoRead<BufReader<&'p mut Lenient<'a>>>>;

/// Has `read` go through the file of `portion`. It must reach the end.
pub(in crate::input) fn parse(
    portion: &Portion,
    into: &mut Collector,
    read: impl FnOnce(&mut Parser, &mut Collector) -> serde_json::Result<()>,
) -> Result<()> {
    let file = portion.file;
    let mut json = Lenient::new(file.stream(portion.meter)?);
    let mut parser = serde_json::Deserializer::from_reader(BufReader::new(&mut json));
    let outcome = read(&mut parser, into).and_then(|()| parser.end());
    drop(parser);
    if json.met_legacy() {
        into.warn(LEGACY);
    }
    outcome.map_err(|error| match json.problem() {
        Some(problem) if error.is_io() => file.error(None, format!("{problem}; leave out its attributes")),
        _ if error.is_io() => read_error(&file.path, error.into()),
        _ => file.error(Some(error.line() as u64).filter(|&line| line > 0), problem(&error)),
    })
}

/// What is wrong, without the line.
pub(super) fn problem(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    let column = error.column();
    if error.is_data() {
        format!("{cause} (column {column})")
    } else if error.is_eof() {
        "the JSON stops short of its end; is the file cut short?".to_owned()
    } else {
        format!("this is not valid JSON: {cause} at column {column}; mend it")
    }
}
