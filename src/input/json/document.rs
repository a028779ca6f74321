//! Streams a whole file through the JSON parser, and words what goes wrong.

use std::io::BufReader;

use serde_json::de::IoRead;

use super::lenient::Lenient;
use crate::base::error::Result;
use crate::base::message::{Message, message};
use crate::input::file::Portion;
use crate::input::part::Collector;
use crate::input::text::lines::not_text;
use crate::input::text::source::read_error;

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
    outcome.map_err(|error| match json.problem() {
        Some(problem) if error.is_io() => file.error(None, format!("{problem}; leave out its attributes")),
        _ if error.is_io() => read_error(&file.path, error.into()),
        _ => file.error(Some(error.line() as u64).filter(|&line| line > 0), problem(&error)),
    })
}

/// What is wrong, without the line.
pub(super) fn problem(error: &serde_json::Error) -> Message {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    let column = error.column();
    if cause == "invalid unicode code point" {
        not_text()
    } else if error.is_data() {
        message!("{cause} (column {column})")
    } else if error.is_eof() {
        "the JSON stops short of its end; is the file cut short?".into()
    } else {
        message!("this is not valid JSON: {cause} at column {column}; mend it")
    }
}
