//! Hive's layout, in which a folder named `key=value` stands for a column of all rows below it.

use std::ffi::OsStr;
use std::path::Path;

use crate::input::file::Partition;

/// What stands for a value that is null or empty.
const NULL: &str = "__HIVE_DEFAULT_PARTITION__";

/// The key and the value in a folder's name, as they are spelt there.
pub(super) fn split(name: &OsStr) -> Option<(&str, &str)> {
    name.to_str()?.split_once('=').filter(|(key, _)| !key.is_empty())
}

/// The columns that the folders above a file stand for. Of two with one key, the inner counts.
pub(super) fn partition(file: &Path) -> Partition {
    let mut columns = Partition::new();
    for (key, value) in file.parent().into_iter().flatten().filter_map(split) {
        let key = unescape(key);
        columns.retain(|(other, _)| *other != key);
        columns.push((key, (value != NULL && !value.is_empty()).then(|| unescape(value))));
    }
    columns
}

/// Turns each `%2F` into its byte. Text that would not stay UTF-8 is left as it is.
pub(super) fn unescape(text: &str) -> String {
    let mut bytes = Vec::new();
    let mut at = 0;
    while let Some(&byte) = text.as_bytes().get(at) {
        let digits = text.get(at + 1..at + 3).filter(|digits| byte == b'%' && !digits.starts_with('+'));
        let escaped = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(escaped.unwrap_or(byte));
        at += if escaped.is_some() { 3 } else { 1 };
    }
    String::from_utf8(bytes).unwrap_or_else(|_| text.to_owned())
}
