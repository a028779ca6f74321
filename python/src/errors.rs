//! The library's errors as the exceptions of `hyperdist._errors`.

use std::any::Any;
use std::io::ErrorKind;

use hyperdist::{Error, Message, Wording};
use pyo3::prelude::*;

/// An exception of the class that has this name.
pub(crate) fn raise(class: &str, message: String) -> PyErr {
    Python::attach(|py| {
        let exception =
            py.import("hyperdist._errors").and_then(|module| module.call_method1(class, (message,)));
        exception.map_or_else(|error| error, PyErr::from_value)
    })
}

pub(crate) fn invalid_value(message: impl ToString) -> PyErr {
    raise("InvalidValueError", message.to_string())
}

pub(crate) fn from_library(error: Error) -> PyErr {
    explained(&error, Message::from(&error))
}

/// The exception for an error, with another message than its own.
pub(crate) fn explained(error: &Error, message: Message) -> PyErr {
    raise(class(error), Wording::Python.apply(message))
}

pub(crate) fn from_panic(payload: Box<dyn Any + Send>) -> PyErr {
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    let message = owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
    raise("HyperdistError", format!("a bug in hyperdist, so please report it: {message}"))
}

fn class(error: &Error) -> &'static str {
    match error {
        Error::UnknownHyperedge(_) | Error::UnknownVertex(_) => "UnknownIdError",
        Error::Io { source, .. } => match source.kind() {
            ErrorKind::NotFound => "NotFoundError",
            ErrorKind::PermissionDenied => "AccessError",
            _ => "StorageError",
        },
        Error::NotAnOracle { path, .. } if !path.exists() => "NotFoundError",
        Error::MissingShards { .. } | Error::Remote { is_missing: true, .. } => "NotFoundError",
        Error::OutputRefused { .. } => "OutputRefusedError",
        Error::Remote { .. } | Error::Damaged { .. } => "StorageError",
        Error::OutOfMemory(_) => "OutOfMemoryError",
        Error::Input { .. }
        | Error::InvalidData(_)
        | Error::InvalidOption(_)
        | Error::BudgetTooSmall { .. }
        | Error::NotAnOracle { .. }
        | Error::NewerFormat { .. }
        | Error::LevelOutOfRange { .. }
        | Error::LabelsOnly { .. } => "InvalidValueError",
        _ => "HyperdistError",
    }
}
