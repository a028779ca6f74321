//! Arguments on their way into the library's types, by serde.

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::errors::invalid_value;

/// The key that says which request the others belong to.
const TAG: &str = "command";

/// Reads an object with a key for each keyword. The error names the keyword that is at fault.
pub(crate) fn request<T: DeserializeOwned>(text: &str) -> pyo3::PyResult<T> {
    serde_json::from_str(text).map_err(|error| {
        let fields: Map<String, Value> = serde_json::from_str(text).unwrap_or_default();
        let fault_of = |keyword: &String| {
            let alone = fields.iter().filter(|(key, _)| *key == keyword || *key == TAG);
            let object = alone.map(|(key, value)| (key.clone(), value.clone())).collect();
            let fault = serde_json::from_value::<T>(Value::Object(object)).err()?;
            Some(complaint(keyword, &fault))
        };
        invalid_value(fields.keys().find_map(fault_of).unwrap_or_else(|| error.to_string()))
    })
}

/// Reads a keyword whose value is one of a few words.
pub(crate) fn word<T: DeserializeOwned>(keyword: &str, word: &str) -> pyo3::PyResult<T> {
    serde_json::from_value(word.into()).map_err(|fault| invalid_value(complaint(keyword, &fault)))
}

fn complaint(keyword: &str, fault: &serde_json::Error) -> String {
    let whole = "a whole number that is not negative";
    let respellings = [
        ("`", "\""),
        ("unknown variant", "unknown value"),
        ("a nonzero usize", "a whole number from 1"),
        ("usize", whole),
        ("u32", whole),
        ("u64", whole),
        ("f64", "a number"),
    ];
    let problem = respellings.iter().fold(fault.to_string(), |text, (rust, plain)| text.replace(rust, plain));
    format!("{keyword}= cannot be used: {problem}")
}
